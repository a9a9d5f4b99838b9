"""The constraints of `pseudowords`, checked.

What a word must look like: for each length, the symbols allowed at each position.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import regex

from corpuslab.models.lexicon import Lexicon
from corpuslab.runtime.arrays import Flags, Integers
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import parse_range
from corpuslab.texts.characters import is_vowel
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import compile_pattern, query_symbols
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import matching

LONGEST = 60  # characters


@dataclass(frozen=True)
class WordConstraints:
    lengths: tuple[int, int] | None
    prefix: list[str]
    suffix: list[str]
    template: list[str]
    vowels: list[str] | None
    pattern: "regex.Pattern[str] | None"
    limits: dict[str, float]

    @classmethod
    def of(
        cls, given: Mapping[str, Any], limits: dict[str, float], recipe: Recipe
    ) -> "WordConstraints":
        def symbols(name: str) -> list[str]:
            return (
                query_symbols(typed, recipe) if (typed := (given.get(name) or "").strip()) else []
            )

        typed = (given.get("template") or "").strip()
        typed = typed.upper() if re.fullmatch("[cv.]+", typed) else typed
        template = [
            symbol
            for part in re.findall("[CV.]|[^CV.]+", typed)
            for symbol in ([part] if part in "CV." else query_symbols(part, recipe))
        ]
        if max(len(template), len(symbols("prefix")) + len(symbols("suffix"))) > LONGEST:
            raise UsageError(
                f"A word has at most {LONGEST} characters. Shorten --template, "
                "--prefix or --suffix."
            )
        return cls(
            None
            if given.get("length") is None
            else parse_range(given["length"], "--length", LONGEST),
            symbols("prefix"),
            symbols("suffix"),
            template,
            symbols("vowels") or None,
            compile_pattern(given["pattern"], recipe) if given.get("pattern") else None,
            limits,
        )

    def templates(self, words: Text) -> Sequence[Sequence[str]]:
        """One for each length that is allowed; by default, those of nine words in ten."""
        if self.template:
            fits = not self.lengths or self.lengths[0] <= len(self.template) <= self.lengths[1]
            return [self.template] * fits
        sizes = np.sort(np.diff(words.line_offsets))
        low, high = int(sizes[len(sizes) // 20]), int(sizes[len(sizes) * 19 // 20])
        fixed = len(self.prefix) + len(self.suffix)
        low, high = max(low, 2, fixed + 1), max(high, 2, fixed + 3 * bool(fixed))
        if self.pattern:  # It may ask for any length.
            low, high = 2, max(high, min(int(sizes[-1]), 20))
        low, high = self.lengths or (min(low, LONGEST), min(max(low, high), LONGEST))
        return ["." * length for length in range(low, high + 1)]

    def without_each(self) -> dict[str, "WordConstraints"]:
        """For each constraint on the shape that was given, the others."""
        empty: dict[str, Any] = {
            "lengths": None,
            "prefix": [],
            "suffix": [],
            "template": [],
            "pattern": None,
        }
        return {
            f"--{name.removesuffix('s')}": replace(self, **{name: nothing})
            for name, nothing in empty.items()
            if getattr(self, name)
        }


_NEVER_FIRST = (
    r"[ーｰっッぁぃぅぇぉゃゅょゎゕゖァィゥェォャュョヮヵヶㇰ-ㇿｧ-ｯゝゞヽヾ々\p{M}\u200c\u200d]"
)


@dataclass(frozen=True)
class Shapes:
    lexicon: Lexicon
    prefix: Sequence[str] = ()
    suffix: Sequence[str] = ()
    vowels: Sequence[str] | None = None

    def is_vowel(self, symbol: str) -> bool:
        if self.vowels is not None:
            return symbol.lower() in map(str.lower, self.vowels)
        return is_vowel(symbol)

    def template_of(self, word: Sequence[str]) -> str:
        return "".join("V" if self.is_vowel(symbol) else "C" for symbol in word)

    def masks(self, templates: Sequence[Sequence[str]]) -> list[Flags]:
        """(positions, ids) for each. In a template C is a consonant, V a vowel and a dot either."""
        letters, ids = self.lexicon.vocabulary.symbols, np.arange(len(self.lexicon))
        any_letter, vowel = ids < self.lexicon.ordinary, np.array(list(map(self.is_vowel, letters)))
        classes = {".": any_letter, "V": any_letter & vowel, "C": any_letter & ~vowel}
        may_open, found = ~matching(letters, _NEVER_FIRST), []
        for template in templates:
            mask = np.array([classes[s] if s in classes else self._only(s) for s in template])
            mask[0] &= may_open
            mask &= max(len(self.prefix), len(self.suffix)) <= len(mask)
            for row, symbol in (
                *zip(mask, self.prefix, strict=False),
                *zip(mask[::-1], self.suffix[::-1], strict=False),
            ):
                row &= self._only(symbol)
            found.append(mask)
        return found

    def pairs(self, encoded: Text, *, attested: bool) -> Integers:
        """The keys of the bigrams that a word may have: the lexicon's, and those asked for."""
        lexicon, size = self.lexicon, len(self.lexicon)
        assert lexicon.start is not None and lexicon.end is not None
        if not attested:
            firsts = np.array([*range(lexicon.ordinary), lexicon.start])
            return np.ravel(firsts[:, None] * size + np.flatnonzero(lexicon.writable()))
        asked = (
            [lexicon.start, *lexicon.ids_of(self.prefix)],
            [*lexicon.ids_of(self.suffix), lexicon.end],
        )
        keys = np.sort(
            np.concatenate(
                [
                    np.array(ids[:-1], np.int64) * size + np.array(ids[1:], np.int64)
                    for ids in (encoded.symbols, *asked)
                ]
            )
        )
        return np.compress((np.diff(keys, prepend=-1) > 0) & (keys // size != lexicon.end), keys)

    def check(self, template: Sequence[str]) -> None:
        letters = self.lexicon.vocabulary.symbols[: self.lexicon.ordinary]
        literal = [symbol for symbol in template if symbol not in ("C", "V", ".")]
        for flag, symbols in (
            ("--prefix", self.prefix),
            ("--suffix", self.suffix),
            ("--template", literal),
        ):
            if missing := [symbol for symbol in symbols if symbol not in letters]:
                raise UsageError(
                    f"{flag}: no word of the lexicon has “{missing[0]}”. Use only its letters."
                )
        if "V" in template and not any(map(self.is_vowel, letters)):
            raise UsageError(
                "--template: none of the lexicon's letters is known as a vowel. "
                "Name them with --vowels."
            )

    def _only(self, symbol: str) -> Flags:
        only: Flags = np.arange(len(self.lexicon)) == self.lexicon.vocabulary.id_of(symbol)
        return only
