"""Recognises how a lexicon writes its entries: with syllable marks, stress marks or phonemes.

Inside `pseudowords`, each phoneme is one private-use character, so that a transcribed word can be
handled like any other string.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import regex

from corpuslab.hookspecs import InputError

_SAMPLE = 2000  # entries
_USUAL = 0.4  # A mark in this share of the entries is notation, and no part of their spelling.
_SYLLABLE_MARKS, _STRESS_MARKS = "-‐·‧•.=|", "'\"’´`ˈˌ"
_RUSSIAN_STRESS = r"(?<=[аеёиоуыэюяіїєАЕИОУЫЭЮЯІ])\u0301"
_SPACED_STRESS = rf"^[{_STRESS_MARKS}]|(?<=[A-Za-z])[012]$"  # CMUdict writes AH0, AH1 and AH2.
# In an unspaced transcription, signs of length, aspiration and the like belong to the sign before.
_PHONEME = regex.compile(r"(?:\X(?<=[\u035c\u0361]))?\X[ːˑ:~ʰʲʷˠˤ]*")
_MOST_PHONEMES, _MOST_SIGNS = 200, 5000  # to be guessed as phonemes; to be used as such
_PRIVATE_USE = 0x100000


class Entry(NamedTuple):
    word: str  # without marks; a space parts any phonemes
    syllables: tuple[str, ...] = ()  # if the lexicon marks them
    headword: str = ""  # the spelling that a pronouncing dictionary gives first


@dataclass(frozen=True)
class Notation:
    syllable_mark: str = ""
    has_stress: bool = False
    phonemes: str = ""  # "spaced", "unspaced", or "" for ordinary spelling
    has_headwords: bool = False

    @classmethod
    def of(cls, lines: Sequence[str], stated: str = "auto") -> "Notation":
        """`stated` is the value of --notation."""
        sample = [line for line in lines[:: len(lines) // _SAMPLE + 1] if not is_comment(line)]
        rows = list(filter(None, map(_fields, sample)))
        if stated == "plain":
            return cls()
        for skipped in (0, 1) if stated != "syllables" else ():
            if _are_phonemes([row[skipped:] for row in rows]):
                marks = Counter(sign for row in rows for sign in {*row} & {*_SYLLABLE_MARKS})
                has_stress = _is_usual(_SPACED_STRESS, [row[skipped:] for row in rows])
                return cls(_usual(marks, len(rows)), has_stress, "spaced", bool(skipped))
        is_single = sum(len(row) == 1 for row in rows) > 0.8 * len(rows)
        has_headwords = not is_single and _have_transcriptions(rows)
        if not (is_single or has_headwords):
            return cls(phonemes="spaced" * (stated == "phonemes"))
        cells = ("".join(row[has_headwords:][:1]).strip("/[],") for row in rows)
        words = [re.sub("['’]s$", "", cell) for cell in cells]
        inner = Counter(sign for word in words for sign in {*word[1:-1]} & {*_SYLLABLE_MARKS})
        mark, rows = _usual(inner, len(words) * (stated != "syllables")), [[w] for w in words]
        has_stress = _is_usual(f"[{_STRESS_MARKS}]|{_RUSSIAN_STRESS}", rows)
        # SAMPA and DISC use capitals and other signs for phonemes, and the IPA has its own letters.
        signs = r"|[@{$#&\d\u0250-\u02af]" * bool(mark or has_stress)
        is_transcribed = _is_usual(rf"ː|^[^A-Z].*[A-Z]{signs}", rows) and stated == "auto"
        is_transcribed |= has_headwords or stated == "phonemes"
        return cls(mark, has_stress, "unspaced" * is_transcribed, has_headwords)

    @property
    def description(self) -> str:
        """Such as "phonemes, with syllable marks (-)". It is empty for a plain list."""
        marks = [f"syllable marks ({self.syllable_mark})"] * bool(self.syllable_mark)
        marks += ["stress marks, which are dropped"] * self.has_stress
        kind = "phonemes" if self.phonemes else "words" * bool(marks)
        return kind + f" with {' and '.join(marks)}" * bool(marks)

    def parse(self, line: str) -> Entry:
        fields, headword = _fields(line) if self.phonemes else [], ""
        if self.has_headwords and fields:
            headword = re.sub(r"\(\d+\)$", "", fields.pop(0))
            line = "".join(fields[:1]).removesuffix(",")  # the first of its pronunciations
        if self.phonemes == "spaced":
            line = " ".join(re.sub(_SPACED_STRESS, "", sign) for sign in fields)
            pieces = line.split(self.syllable_mark) if self.syllable_mark else [line]
            pieces = [" ".join(piece.split()) for piece in pieces]
        else:
            line = re.sub(_RUSSIAN_STRESS, "", line) if self.has_stress else line
            marks = re.escape(self.syllable_mark + _STRESS_MARKS * self.has_stress)
            pieces = re.split(f"[{marks}]", line) if marks else [line]
            if self.phonemes:
                pieces = [" ".join(_PHONEME.findall(re.sub(r"[\s/\[\]]", "", p))) for p in pieces]
        syllables = tuple(filter(None, pieces))
        word = (" " if self.phonemes else "").join(syllables)
        return Entry(word, syllables if self.syllable_mark else (), headword)


class Phonemes:
    """Gives each phoneme of a lexicon a character of its own, and spells such strings out again."""

    def __init__(self, notation: Notation, words: Iterable[str]) -> None:
        """Here and in `encode`, a word has spaces between its phonemes."""
        names = sorted(set(" ".join(words).split()))
        if len(names) > _MOST_SIGNS:
            raise InputError(
                f"The lexicon has {len(names):,} different signs, too many to be phonemes. "
                "Use --notation plain."
            )
        self._names = {chr(_PRIVATE_USE + number): name for number, name in enumerate(names)}
        self._characters = {name: character for character, name in self._names.items()}
        self._separator = " " * (notation.phonemes == "spaced")
        if self._separator:  # A user may type CMUdict's K AE T as k ae t.
            self._characters = {
                k.lower(): v for k, v in self._characters.items()
            } | self._characters

    def encode(self, word: str) -> str:
        """Return "" if the lexicon lacks one of the phonemes."""
        characters = [self._characters.get(name, "") for name in word.split()]
        return "".join(characters) if all(characters) else ""

    def spell(self, word: str) -> str:
        return self._separator.join(self._names.get(character, character) for character in word)


def is_comment(line: str) -> bool:
    return not line.strip() or line.startswith((";;;", "# "))


def _fields(line: str) -> list[str]:
    """Split a line at its spaces, without a comment or a frequency at its end."""
    return re.sub(r" # .*|\t[\d.,]+\s*$", "", line).split()


def _are_phonemes(rows: Sequence[Sequence[str]]) -> bool:
    """Whether these are different sequences of a few short signs, unlike the words of a text."""
    signs = Counter(re.sub(_SPACED_STRESS, "", sign) for row in rows for sign in row)
    total = signs.total()
    short = sum(n for sign, n in signs.items() if regex.fullmatch(r"\X{1,2}[ːˑ:ʰʲʷ]*", sign))
    latin = sum(n for sign, n in signs.items() if regex.match(r"[\p{Latin}\p{ASCII}θβχˈˌ]", sign))
    return (
        sum(len(row) > 1 for row in rows) > 0.7 * len(rows)
        and len(set(map(tuple, rows))) > 0.5 * len(rows)
        and total < 20 * len(rows)
        and min(short, latin) > 0.97 * total
        and len(signs) <= min(_MOST_PHONEMES, total / 1.5)
    )


def _have_transcriptions(rows: Sequence[Sequence[str]]) -> bool:
    """Whether each word is followed by its sounds: between slashes, or in the IPA's own letters."""
    if sum(len(row) > 1 for row in rows) <= 0.8 * len(rows):
        return False
    firsts, seconds = ([row[at : at + 1] for row in rows] for at in (0, 1))
    return _is_usual(r"^/.+/,?$|[\u0250-\u02d0]", seconds) and not _is_usual(
        "[\u0250-\u02d0]", firsts
    )


def _is_usual(pattern: str, rows: Sequence[Sequence[str]]) -> bool:
    search = re.compile(pattern).search
    return sum(any(map(search, row)) for row in rows) >= max(_USUAL * len(rows), 2)


def _usual(marks: Counter[str], entries: int) -> str:
    return next((mark for mark, n in marks.most_common(1) if n >= max(_USUAL * entries, 2)), "")
