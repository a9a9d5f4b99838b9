"""The constraints of `pseudowords`, checked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypedDict

import numpy as np
import regex

from corpuslab.analysis import flags
from corpuslab.errors import UsageError
from corpuslab.options import Option, parse_range
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import compile_pattern, query_symbols
from corpuslab.texts.text import Text

LONGEST = 60  # characters
_LENGTH = Option("length", "", 1, 1, LONGEST)
_LIMIT = Option("limit", "", 0.0)


class Constraints(TypedDict, total=False):
    length: int | str | tuple[int, int] | None
    prefix: str | None
    suffix: str | None
    pattern: str | None
    template: str | None
    vowels: str | None
    min_log_probability: float | None
    max_log_probability: float | None
    min_old20: float | None
    max_old20: float | None
    min_neighbours: int | None
    max_neighbours: int | None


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
    def of(cls, given: Mapping[str, Any], recipe: Recipe) -> "WordConstraints":
        def symbols(name: str) -> list[str]:
            return (
                query_symbols(typed, recipe) if (typed := (given.get(name) or "").strip()) else []
            )

        limits = {
            key: replace(_LIMIT, name=key).parse(given[key])
            for name in flags.WORD_MEASURES
            for key in (f"min_{name}", f"max_{name}")
            if given.get(key) is not None
        }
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
            else parse_range(given["length"], _LENGTH, "--length"),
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
