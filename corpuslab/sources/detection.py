"""Guesses the encoding of a file that does not declare one: a legacy encoding, UTF-16 or UTF-32.

chardet ranks the legacy encodings by the statistics of their languages. It is unreliable on a long
text with few accents, and one broken byte makes it rule out the true encoding. So each candidate
is also checked here for characters that are out of place.
"""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache
from warnings import catch_warnings

import regex

from corpuslab.sources.encodings import BROKEN, count_non_ascii, decode_leniently

# chardet's name for each encoding, and the codec that decodes it. The commonest come first.
_MULTIBYTE = {
    "cp932": "cp932",
    "euc_jis_2004": "euc_jp",
    "gb18030": "gb18030",
    "big5hkscs": "cp950",
    "cp949": "euc_kr",
}
_JAPANESE = ("cp932", "shift_jis", "euc_j")
_WINDOWS = tuple(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874))
_ISO = tuple(f"iso8859-{part}" for part in (2, 5, 6, 7, 13, 15))
_RARE = ("koi8-r", "koi8-u", "cp866", "cp850", "cp852", "mac-roman", "mac-cyrillic", "cp1258")
_SINGLE_BYTE = (
    dict.fromkeys(_WINDOWS, 1.0) | dict.fromkeys(_ISO, 0.9) | dict.fromkeys(_RARE, 0.75)
) | {"cp1252": 1.25}
"""Each single-byte encoding, with a prior weight for how common it is."""
_FILE_NAME_ENCODINGS = (
    *("cp850", "cp437", "cp852", "cp857", "cp1252", "cp866", "cp1251", "cp737"),
    *("cp932", "gb18030", "cp950", "cp949", "euc_jp"),
)
_NATIONAL_STANDARDS = {
    "cp932": "shift_jis",
    "gb18030": "gb2312",
    "cp950": "big5",
    "cp949": "euc_kr",
}
_SAMPLE_BYTES = 2**15
_MIN_EVIDENCE = 20  # With fewer non-ASCII bytes, statistics cannot tell encodings apart.

# The letters beyond a-z of the languages that legacy Latin encodings were made for.
_ALPHABETS = (
    "àâæçèéêëîïôœùûüÿäöñ",  # French, and what English borrows
    "äöüßéàè",
    "áéíóúüñçàèïò",
    "áâãàçéêíóôõúü",
    "àèéìíîòóù",
    "åäöæøéüšž",
    "áðéíóúýþæöø",
    "õäöüšž",
    "áčďéěíňóřšťúůýž",
    "áäčďéíĺľňóôŕšťúýž",
    "ąćęłńóśźż",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîşţ",
    "çğıöşüâîû\u0307",
    "ąčęėįšųūž",
    "āčēģīķļņšūž",
)
_NON_ASCII = r"[^\0-\x7f]"
_LATIN = r"[\p{Latin}--[ªº]]"
_OTHER_LETTER = r"[\p{Cyrillic}\p{Greek}\p{Hebrew}\p{Arabic}\p{Thai}]"
_EAST_ASIAN = r"[\p{Han}\p{Hangul}ｦ-ﾟ]"
# The wrong encoding gives ã inside Cyrillic words, ¹ between letters, or capitals at word ends.
_MISPLACED = regex.compile(
    rf"""(?={_NON_ASCII})(?:
        [\p{{Cc}}\p{{Co}}\p{{Cn}}\ufffd¤¦¨¯¸ˆ˜ˇ˘˙˛˝ƒ]
      | (?<=\p{{L}})[\p{{S}}\p{{No}}§¶¡¿‚„‰•--[´™®°²³ー～\p{{Block=CJK_Symbols_And_Punctuation}}]]
        (?<!{_EAST_ASIAN}.)
      | [\p{{S}}\p{{No}}¶‰†‡--[´°]](?=[\p{{Ll}}\p{{Lu}}])
      | (?<=\p{{Ll}})[«»‹›“”](?=\p{{Ll}})
      | (?<=\p{{Ll}})\p{{Lu}}
      | (?<=\p{{Lu}}{{2}})[\p{{Ll}}--ß]
      | (?<=(?:(?={_NON_ASCII}){_LATIN}){{3}}){_LATIN}
      | (?<={_LATIN}){_OTHER_LETTER} | {_OTHER_LETTER}(?={_LATIN})
      | (?<=[a-z]){_EAST_ASIAN}(?!{_NON_ASCII}) | (?<!{_NON_ASCII}){_EAST_ASIAN}(?=[a-z])
      | (?<![\p{{L}}\p{{M}}])\p{{M}} | ς(?=\p{{L}}) | [ךםןףץ](?=\p{{L}}) | (?<!\p{{L}})[ьЬ]
    )""",
    regex.VERSION1 | regex.VERBOSE,
)
_ACCENTED = regex.compile(rf"(?={_NON_ASCII}){_LATIN}", regex.VERSION1)

_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_NATIONAL_SETS = ("cp932", "gb2312", "big5", "euc_kr")
_INVALID_OR_PRIVATE = re.compile("[\ufffd\ue000-\uf8ff]")


@dataclass(frozen=True)
class _Candidate:
    encoding: str
    text: str
    oddity: float  # roughly the share of non-ASCII characters that are out of place
    confidence: float  # chardet's, times the prior weight of a single-byte encoding


def decode_legacy(data: bytes, warnings: list[str]) -> tuple[str, str] | None:
    """Return the text in its likeliest legacy encoding, and that encoding. None if none fits."""
    sample = _non_ascii_sample(data)
    if japanese := _obvious_japanese(sample):
        return decode_leniently(data, japanese)
    candidates = _candidates(sample)
    min_oddity = min(candidate.oddity for candidate in candidates)
    plausible = [candidate for candidate in candidates if candidate.oddity <= min_oddity + 0.03]
    non_ascii_bytes = len(re.findall(rb"[\x80-\xff]", sample))

    def score(candidate: _Candidate) -> float:
        # Related encodings differ in a letter or two, so each misplaced letter, up to 5, costs 20%.
        misplaced = (candidate.oddity - min_oddity) * non_ascii_bytes
        return candidate.confidence * math.pow(0.8, min(misplaced, 5))

    best, *others = sorted(plausible, key=score, reverse=True)
    too_short = non_ascii_bytes < _MIN_EVIDENCE
    if best.oddity > 0.3 and not too_short and best.confidence < 0.1:
        return None
    rivals = [other for other in others if too_short or score(other) > 0.8 * score(best)]
    alternatives = [other.encoding for other in rivals if other.text != best.text][:2]
    # Chinese read as Japanese still gives kanji, but no kana.
    no_kana = best.encoding.startswith(_JAPANESE) and not re.search("[ぁ-ヶ]", best.text)
    text, encoding = decode_leniently(data, best.encoding)
    if alternatives or too_short or no_kana or best.oddity > 0.1:
        also = f" It may also be {' or '.join(alternatives)}." if alternatives else ""
        warnings.append(f"its encoding is not certain, and {encoding} is a guess.{also}")
    return text, encoding


def file_name_encoding(names: bytes) -> str:
    """The likeliest encoding of the names in an archive. Windows uses the old DOS code pages."""
    sample = names[:_SAMPLE_BYTES]
    texts = {encoding: sample.decode(encoding, "replace") for encoding in _FILE_NAME_ENCODINGS}
    oddities = {encoding: _oddity(text) for encoding, text in texts.items()}
    plausible = [each for each in texts if oddities[each] <= min(oddities.values()) + 0.03]
    # Words with more plain letters than others are Latin. In Shift_JIS at most half are plain.
    words = b"".join(
        word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii()
    )
    if 2 * len(re.findall(rb"[A-Za-z]", words)) > len(words):
        return plausible[0]
    chardet_names = {codec: name for name, codec in _MULTIBYTE.items()} | {"cp949": "cp949"}
    confidences = _confidences(sample)
    others = [each for each in plausible if not _ACCENTED.search(texts[each])] or plausible

    def rank(encoding: str) -> tuple[bool, float]:
        # With too few bytes for statistics, the usual characters of a national standard decide.
        standard = _NATIONAL_STANDARDS.get(encoding)
        text = texts[encoding].encode(standard, "replace").decode(standard) if standard else "?"
        is_usual = not re.search("[?ｦ-ﾟ]", text)
        return is_usual, confidences.get(chardet_names.get(encoding, encoding), 0)

    return max(others, key=rank)


def _non_ascii_sample(data: bytes) -> bytes:
    """The parts of `data` that have non-ASCII bytes, cut between words."""
    parts, size, done = [], 0, 0
    while size < _SAMPLE_BYTES and (match := re.compile(rb"[\x80-\xff]").search(data, done)):
        start = max(done, data.rfind(b" ", done, max(done, match.start() - 60)), match.start() - 90)
        # Cut at a byte below 0x30, which is never the second byte of a character.
        gap = re.compile(rb"[\0-/]").search(data, match.start() + 60)
        done = gap.start() if gap else len(data)
        parts.append(data[start : min(done, start + _SAMPLE_BYTES)])
        size += len(parts[-1])
    return b"".join(parts)


def _obvious_japanese(sample: bytes) -> str | None:
    """The Japanese encoding that gives many hiragana, if any. This avoids loading chardet."""
    for encoding in "cp932", "euc_jp":
        text = sample.decode(encoding, "replace")
        non_ascii = count_non_ascii(text)
        hiragana = sum(map(len, re.findall("[ぁ-ん]+", text)))
        if hiragana >= max(10, non_ascii / 4) and text.count("\ufffd") <= 1 + hiragana / 50:
            return encoding
    return None


def _candidates(sample: bytes) -> list[_Candidate]:
    """Decode the sample in each encoding, but drop a multibyte one that breaks on many bytes."""
    candidates = []
    confidences = _confidences(sample)
    for chardet_name, encoding in _MULTIBYTE.items():
        text, used = decode_leniently(sample, encoding)
        broken, non_ascii = text.count(BROKEN), count_non_ascii(text)
        if broken > (non_ascii >= 8) + non_ascii / 50:
            continue
        text = text.replace(BROKEN, "")
        ranking = confidences
        if broken or chardet_name not in confidences:
            ranking = _confidences(text.encode(chardet_name, "ignore"))
        penalty = _oddity(text) + broken / (2 * non_ascii or 1)
        candidates.append(_Candidate(used, text, penalty, ranking.get(chardet_name, 0)))
    for encoding, weight in _SINGLE_BYTE.items():
        text = sample.decode(encoding, "replace")
        confidence = confidences.get(encoding, 0) * weight
        candidates.append(_Candidate(encoding, text, _oddity(text), confidence))
    return candidates


def _confidences(sample: bytes) -> dict[str, float]:
    import chardet

    with catch_warnings(action="ignore"):
        ranked = chardet.detect_all(
            sample,
            ignore_threshold=True,
            compat_names=False,
            include_encodings=[*_MULTIBYTE, *_SINGLE_BYTE],
        )
    return {guess["encoding"]: guess["confidence"] for guess in ranked if guess["encoding"]}


def _oddity(text: str) -> float:
    """Roughly the share of the non-ASCII characters that are misplaced, or mix alphabets."""
    accented = Counter("".join(_ACCENTED.findall(text)).lower())
    in_one_alphabet = max(sum(accented[letter] for letter in alphabet) for alphabet in _ALPHABETS)
    misplaced = len(_MISPLACED.findall(text)) + (accented.total() - in_one_alphabet) / 2
    return misplaced / max(count_non_ascii(text), 1)


def unmarked_wide_encoding(head: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 that has no byte-order mark, from the first bytes of a file.

    Nearly any bytes are valid UTF-16, so the decoded text must also keep to one script.
    """
    scores = {name: _wide_score(head, name) for name in _WIDE}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None


def _wide_score(head: bytes, encoding: str) -> float:
    """0 if `head` is nonsense in this encoding; otherwise higher the more Latin text it gives."""
    text = head.decode(encoding, "replace").rstrip("\ufffd\0")
    if len(_INVALID_OR_PRIVATE.findall(text)) > len(text) // 200:  # a quick exit for most files
        return 0
    classes: Counter[str] = Counter()
    for character, count in Counter(text).items():
        classes[_character_class(character)] += count
    plain = classes.pop("plain", 0)
    if len(text) < 2 or classes.pop("wrong", 0) > len(text) // 200:
        return 0
    # Any two 8-bit letters read as a Chinese character in UTF-16, so require other characters too.
    if plain + classes.get("HIRAGANA", 0) + classes.get("CJK PUNCTUATION", 0) < len(text) / 100:
        return 0
    east_asian = sum(classes.pop(name, 0) for name in ("CJK", "HIRAGANA", "CJK PUNCTUATION"))
    rare = classes.pop("rare", 0)
    if east_asian > len(text) / 2 > plain and rare + classes.total() > len(text) / 10:
        return 0
    return 1 + (plain - rare) / len(text) if rare <= len(text) / 10 else 0


@cache
def _character_class(character: str) -> str:
    code = ord(character)
    if character in "\t\n\r\f" or 0x20 <= code < 0x7F or 0xA0 <= code < 0x180:
        return "plain"
    if character == "\ufffd" or unicodedata.category(character) in ("Cc", "Cn", "Co", "Cs"):
        return "wrong"
    if character in "、。，":
        return "CJK PUNCTUATION"
    if 0x3041 <= code <= 0x3096:
        return "HIRAGANA"
    if 0x2E80 <= code <= 0xFFEF:
        usual = any(character.encode(name, "ignore") for name in _NATIONAL_SETS)
        return "CJK" if usual else "rare"
    return "other"
