"""Recognises how a lexicon writes its entries: with syllable marks, stress marks or phonemes.

Inside `pseudowords`, each phoneme is one private-use character, so that a transcribed word can be
handled like any other string.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import regex

_SAMPLE = 2000  # entries
_USUAL = 0.4  # A mark in this share of the entries is notation, and no part of their spelling.
_SYLLABLE_MARKS, _STRESS_MARKS = "-‐·‧•.=|", "'\"’´`ˈˌ"
_RUSSIAN_STRESS = r"(?<=[аеёиоуыэюяіїєАЕИОУЫЭЮЯІ])\u0301"
_SPACED_STRESS = rf"^[{_STRESS_MARKS}]|(?<=[A-Za-z])[012]$"  # CMUdict writes AH0, AH1 and AH2.
# In an unspaced transcription, signs of length, aspiration and the like belong to the sign before.
_PHONEME = regex.compile(r"(?:\X(?<=[\u035c\u0361]))?\X[ːˑ:~ʰʲʷˠˤ]*")
_MOST_PHONEMES, _PRIVATE_USE = 200, 0x100000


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
    def of(cls, lines: Sequence[str]) -> "Notation":
        sample = [line for line in lines[:: len(lines) // _SAMPLE + 1] if not is_comment(line)]
        rows = list(filter(None, map(_fields, sample)))
        for skipped in 0, 1:
            if _are_phonemes([row[skipped:] for row in rows]):
                marks = Counter(sign for row in rows for sign in {*row} & {*_SYLLABLE_MARKS})
                has_stress = _is_usual(_SPACED_STRESS, [row[skipped:] for row in rows])
                return cls(_usual(marks, len(rows)), has_stress, "spaced", bool(skipped))
        if sum(len(row) == 1 for row in rows) <= 0.8 * len(rows):
            return cls()
        words = [re.sub("['’]s$", "", row[0].strip("/[]")) for row in rows]
        inner = Counter(sign for word in words for sign in {*word[1:-1]} & {*_SYLLABLE_MARKS})
        mark, rows = _usual(inner, len(words)), [[word] for word in words]
        has_stress = _is_usual(f"[{_STRESS_MARKS}]|{_RUSSIAN_STRESS}", rows)
        # SAMPA and DISC use capitals and other signs for phonemes, and the IPA has its own letters.
        signs = r"|[@{$#&\d\u0250-\u02af]" * bool(mark or has_stress)
        is_transcribed = _is_usual(rf"ː|[a-z].?[A-Z]|[A-Z]{{2}}[a-z]{signs}", rows)
        return cls(mark, has_stress, "unspaced" * is_transcribed)

    @property
    def description(self) -> str:
        """Such as "phonemes, with syllable marks (-)". It is empty for a plain list."""
        marks = [f"syllable marks ({self.syllable_mark})"] * bool(self.syllable_mark)
        marks += ["stress marks, which are dropped"] * self.has_stress
        kind = "phonemes" if self.phonemes else "words" * bool(marks)
        return kind + f" with {' and '.join(marks)}" * bool(marks)

    def parse(self, line: str) -> Entry:
        if self.phonemes == "spaced":
            fields = _fields(line)
            headword = (
                re.sub(r"\(\d+\)$", "", fields.pop(0)) if self.has_headwords and fields else ""
            )
            line = " ".join(re.sub(_SPACED_STRESS, "", sign) for sign in fields)
            pieces = line.split(self.syllable_mark) if self.syllable_mark else [line]
            pieces = [" ".join(piece.split()) for piece in pieces]
        else:
            line = re.sub(_RUSSIAN_STRESS, "", line) if self.has_stress else line
            marks = re.escape(self.syllable_mark + _STRESS_MARKS * self.has_stress)
            headword, pieces = "", re.split(f"[{marks}]", line) if marks else [line]
            if self.phonemes:
                pieces = [" ".join(_PHONEME.findall(re.sub(r"[\s/\[\]]", "", p))) for p in pieces]
        syllables = tuple(filter(None, pieces))
        word = (" " if self.phonemes else "").join(syllables)
        return Entry(word, syllables if self.syllable_mark else (), headword)


@dataclass
class Phonemes:
    """Gives each phoneme a character of its own, and spells such strings out again."""

    notation: Notation
    _characters: dict[str, str] = field(default_factory=dict)
    _names: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, notation: Notation, words: Iterable[str]) -> "Phonemes":
        phonemes = cls(notation)
        phonemes.encode(" ".join(sorted(set(" ".join(words).split()))))  # so that ids keep order
        return phonemes

    def encode(self, word: str) -> str:
        """`word` has spaces between its phonemes."""
        return "".join([self._characters.get(name) or self._add(name) for name in word.split()])

    def spell(self, word: str) -> str:
        separator = " " * (self.notation.phonemes == "spaced")
        return separator.join(self._names.get(character, character) for character in word)

    def _add(self, name: str) -> str:
        if self.notation.phonemes == "spaced" and name.upper() in self._characters:
            return self._characters[name.upper()]  # A user may type CMUdict's K AE T as k ae t.
        self._characters[name] = character = chr(_PRIVATE_USE + len(self._characters) % 0xFFFD)
        self._names[character] = name
        return character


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


def _is_usual(pattern: str, rows: Sequence[Sequence[str]]) -> bool:
    search = re.compile(pattern).search
    return sum(any(map(search, row)) for row in rows) >= max(_USUAL * len(rows), 2)


def _usual(marks: Counter[str], entries: int) -> str:
    return next((mark for mark, n in marks.most_common(1) if n >= max(_USUAL * entries, 2)), "")
