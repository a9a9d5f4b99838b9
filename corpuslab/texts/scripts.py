"""Unicode scripts: `--script`, and the share of a text's letters that each script has."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache

import regex

from corpuslab.runtime.arrays import previous, runs, spans
from corpuslab.runtime.errors import UsageError, suggestion
from corpuslab.texts.tokenizing import LOST
from corpuslab.texts.tokens import BREAK, TokenSequence

_ALIASES = {"kana": ("hiragana", "katakana"), "kanji": ("han",)}
_COMMON_SCRIPTS = "latin greek cyrillic hiragana katakana han hangul arabic hebrew"
_KANA = r"[\p{Script=Hiragana}\p{Script=Katakana}]"
_LONG_VOWEL = "[ーｰ]"


def script_names(names: Iterable[str]) -> tuple[str, ...]:
    """Check the names given to `--script`, and return them sorted, with aliases expanded."""
    scripts = {script for name in names for script in _ALIASES.get(name, (name,))}
    for script in sorted(scripts):
        if _pattern(script) is None:
            hint = suggestion(script, [*_COMMON_SCRIPTS.split(), *_ALIASES, "devanagari", "thai"])
            raise UsageError(f"--script: '{script}' is not a Unicode script. {hint}")
    return tuple(sorted(scripts))


def keep_characters(tokens: TokenSequence, scripts: Iterable[str]) -> TokenSequence:
    """Replace each character of another script by a line break. ー stays if its kana does."""
    kept = tokens.flags(_character_class(scripts))
    if tokens.has(_LONG_VOWEL):
        starts, stops = runs(tokens.flags(_LONG_VOWEL))
        after_kana = previous(kept & tokens.flags(_KANA))[starts]
        kept[spans(starts[after_kana], stops[after_kana])] = True
    return tokens.put(~kept, BREAK)


def keep_words(tokens: TokenSequence, scripts: Iterable[str]) -> TokenSequence:
    """Replace each word that is not wholly in `scripts` by a line break."""
    letter = rf"(?:{_character_class(scripts)}|(?<={_KANA}\p{{M}}*{_LONG_VOWEL}*){_LONG_VOWEL})"
    return tokens.put(~tokens.flags(rf"(?:{letter}[^\p{{L}}\p{{N}}]*+)++\Z"), BREAK)


def script_shares(types: Iterable[str], counts: Iterable[int]) -> dict[str, float]:
    letters: Counter[str] = Counter()
    for spelling, count in zip(types, counts, strict=True):
        for letter in spelling:
            letters[letter] += count
    totals: Counter[str] = Counter()
    for letter, count in letters.items():
        if count and (script := _script_of(letter)):
            totals[script] += count
    total = totals.total()
    return {script: count / total for script, count in totals.most_common()}


def describe_shares(shares: dict[str, float]) -> str:
    main = [(script, share) for script, share in shares.items() if share >= 0.01]
    return ", ".join(f"{script} ({share:.0%})" for script, share in main)


def _character_class(scripts: Iterable[str]) -> str:
    # Script, not Script_Extensions, which would also match punctuation such as 、 and 「.
    return "[" + "".join(rf"\p{{Script={script}}}" for script in scripts) + LOST + "]"


@cache
def _pattern(script: str) -> "regex.Pattern[str] | None":
    if not regex.fullmatch("[a-z][a-z_ -]*", script):
        return None
    try:
        return regex.compile(_character_class([script]))
    except regex.error:
        return None


@cache
def _script_of(letter: str) -> str | None:
    """The name of a letter's script. None for a non-letter, or one that scripts share."""
    if not letter.isalpha():
        return None
    # The regex module cannot name a letter's script, so try the first words of its Unicode name.
    words = unicodedata.name(letter, "").lower().split()
    prefixes = ["_".join(words[:length]) for length in (1, 2, 3)]
    for script in [*_COMMON_SCRIPTS.split(), *prefixes, "canadian_aboriginal"]:
        if (pattern := _pattern(script)) and pattern.match(letter):
            return script
    return None
