"""Tells a text's language by its script, or else by its commonest words. It would rather not say.

In running text, most of the ten commonest words are function words. So a language is named only if
its list has those, and no other list explains the text nearly as well.
"""

import re
import unicodedata
from collections import Counter
from functools import cache, lru_cache

from corpuslab_plugins.languages import function_words

_SCRIPTS = {  # the languages that have a script to themselves
    "ko": "[\uac00-\ud7a3]",
    "th": "[\u0e01-\u0e5b]",
    "lo": "[\u0e81-\u0edf]",
    "km": "[\u1780-\u17dd]",
    "my": "[\u1000-\u109f]",
    "bo": "[\u0f40-\u0fbc]",
    "hy": "[\u0561-\u0587]",
    "ka": "[\u10d0-\u10f0]",
}
# These languages put much of their grammar into affixes, so that their commonest words say little.
# Each has: letters that it uses often, letters of its neighbours that it lacks, and some words.
_SIGNATURES = {
    "az": ("ı [şğ] ə", "", "və bir bu da də ilə"),
    "tr": ("ı [şğ]", "", "ve bir bu da de ile için çok"),
    "ru": ("ы [ья]", "[іїєўјәғқңөұү]", "и в не на что или как с он"),
    "ar": ("ل ة", "[پچژگکیےٹ]", "في من على أن إلى أو لا عن"),
    "he": ("ת ל", "[ײװ]", "של את על לא או כל כי אשר"),
}
_NOT_LATIN = ("ar", "bg", "el", "fa", "grc", "gu", "he", "hi", "ru", "uk")
_KANA, _HAN = "[ぁ-ヺ]", "[\u3400-\u9fff]"
_MARKS = "\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0a81-\u0acd"
_WORD = rf"(?:[^\W\d_]|[{_MARKS}])++['’]?"
_IGNORED_MARKS = dict.fromkeys([*range(0x591, 0x5C8), *range(0x64B, 0x660), 0x640])  # vowel points
_FEWEST_WORDS, _TOP_WORDS = 5, 10  # distinct function words needed; commonest words looked at
_SHORT = 300  # words


@lru_cache(64)
def identify(sample: str) -> str | None:
    sample = unicodedata.normalize("NFC", sample).lower()
    return (None if sample.isascii() else _by_script(sample)) or _by_words(sample)


def _by_script(sample: str) -> str | None:
    letters = sum(map(str.isalpha, sample))

    def share(pattern: str) -> float:
        return len(re.findall(pattern, sample)) / max(letters, 1)

    if (kana := share(_KANA)) + share(_HAN) > 0.5:
        # A few characters without kana may well be Japanese.
        return "ja" if kana >= 0.1 else "zh" if not kana and letters >= 20 else None
    return next((code for code, pattern in _SCRIPTS.items() if share(pattern) > 0.5), None)


def _by_words(sample: str) -> str | None:
    counts: Counter[str] = Counter()
    for word, count in Counter(re.findall(_WORD, sample)).items():
        counts[_key(word)] += count
    if not sample.isascii() and (code := _by_signature(sample, counts)):
        return code
    is_latin = not re.search("[\u0370-\u1dff\u1f00-\u1fff]", sample)
    found = {code: words & counts.keys() for code, words in _lists(is_latin).items()}

    def tokens(words: set[str]) -> int:
        return sum(map(counts.__getitem__, words))

    best, *others = sorted(found, key=lambda code: -tokens(found[code]))
    words = found[best]
    top = [word for word, count in counts.most_common(_TOP_WORDS) if count > 1]
    if len(words) < _FEWEST_WORDS or tokens(words) < 0.2 * counts.total():
        return None
    # In a few lines, a name or a noun may well be among the commonest words.
    is_short_and_plain = counts.total() < _SHORT and tokens(words) >= 0.4 * counts.total()
    if tokens(words & set(top)) < 0.7 * tokens(set(top)) and not is_short_and_plain:
        return None
    # Related languages share many of these words, so only the others can tell them apart.
    margins = ((tokens(words - found[each]), tokens(found[each] - words)) for each in others[:3])
    return best if all(own >= max(3 * rival, _FEWEST_WORDS) for own, rival in margins) else None


def _by_signature(sample: str, counts: Counter[str]) -> str | None:
    for code, (own, foreign, words) in _SIGNATURES.items():
        if len(counts.keys() & words.split()) < 1 + 2 * bool(foreign):
            continue
        has_own = all(len(re.findall(each, sample)) > len(sample) / 200 for each in own.split())
        if has_own and not (foreign and len(re.findall(foreign, sample)) > len(sample) / 1000):
            return code
    return None


@cache
def _lists(only_latin: bool) -> dict[str, set[str]]:
    needless = ("ja", "zh", "ko", "tr", *_NOT_LATIN * only_latin)
    codes = (code for code in function_words.LANGUAGES if code not in needless)
    return {code: set(_key(" ".join(function_words.of(code))).split()) for code in codes}


def _key(text: str) -> str:
    """Spell words alike across editions: without ſ, vowel points or Greek accents."""
    if text.isascii():
        return text
    text = text.replace("’", "'").replace("ſ", "s").translate(_IGNORED_MARKS)
    if re.search("[\u0370-\u03ff\u1f00-\u1fff]", text):
        return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    return text
