"""Finds a string or a pattern in prepared text."""

import math
import time
from collections.abc import Iterator
from itertools import chain

import numpy as np
import regex

from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Integers, look_up
from corpuslab.runtime.errors import CorpuslabError, UsageError
from corpuslab.texts import words
from corpuslab.texts.characters import STRAIGHT_QUOTES, normalise
from corpuslab.texts.preparation import prepared_characters
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab.texts.tokenizing import UNSPACED_LETTER
from corpuslab.texts.tokens import TokenSequence

_MOST_REPEATS = 10**6  # The regex module writes each counted repeat out when it compiles.


def prepared_query(query: str, recipe: Recipe) -> str:
    """As the text is prepared, but it keeps a space at either end."""
    if recipe.unit == "word":
        # `Search` matches unspaced letters however the text was cut, so the query needs no cuts.
        has_unspaced = bool(regex.search(f"(?V1){UNSPACED_LETTER}", query))
        spelt = " ".join(_query_words(query, recipe, cut_inside_runs=not has_unspaced))
    elif recipe.raw:
        spelt = query
    else:
        spelt = "".join(_pieces(prepared_characters(query, recipe)))
        if not recipe.no_spaces and (spelt or query.isspace()):
            spelt = " " * query[0].isspace() + spelt + " " * bool(spelt and query[-1].isspace())
    if not spelt:
        cause = " ".join(recipe.removals()) or ("--unit word" if recipe.unit == "word" else "")
        remedy = f"Drop {cause}, or give another." if query and cause else "Give one."
        raise UsageError(f"Nothing is left of the string to look for. {remedy}")
    if "\n" in spelt:
        raise UsageError("The string to look for would run over the end of a line. Give a part.")
    return spelt


def query_symbols(query: str, recipe: Recipe) -> list[str]:
    spelt = prepared_query(query, recipe)
    if recipe.unit == "char":
        return list(spelt) if recipe.raw else regex.findall(r"\X", spelt)
    return _query_words(query, recipe, cut_inside_runs=True)


def _query_words(query: str, recipe: Recipe, *, cut_inside_runs: bool) -> list[str]:
    query = " ".join(query.split()) if recipe.raw else query
    tokens = TokenSequence.of(query) if recipe.raw else prepared_characters(query, recipe)
    found = words.tokenize(tokens, query, recipe, is_query=True, cut_inside_runs=cut_inside_runs)
    return _pieces(found.words)


def compile_pattern(pattern: str, recipe: Recipe) -> "regex.Pattern[str]":
    counts = regex.findall(r"(?<!\\[pPNx]?)\{(\d{1,30})(?:,\d*)?\}", pattern)
    if math.prod(max(int(count), 1) for count in counts) > _MOST_REPEATS:
        raise UsageError("The pattern repeats too often. Lower the numbers in its { }.")
    flags = 0 if recipe.raw or recipe.keep_case else regex.IGNORECASE
    spelt = pattern if recipe.raw else normalise(pattern).translate(STRAIGHT_QUOTES)
    if folds := tuple(name for name in recipe.fold if name != "iteration-marks"):
        letters = Recipe(keep_case=True, fold=folds)  # No sign of a pattern is beyond ASCII.
        spelt = regex.sub(
            r"[^\0-\x7f\s]\p{M}*",
            lambda found: regex.escape("".join(_pieces(prepared_characters(found[0], letters)))),
            spelt,
        )
    try:
        return regex.compile(spelt, flags)
    except (regex.error, RecursionError, ValueError, OverflowError) as error:
        raise UsageError(
            f"'{pattern[:60]}' is not a regular expression ({error}). Mend it, "
            "or put \\ before a sign."
        ) from None


class Search:
    """Each search gives the positions of the first and the last symbol of every hit."""

    def __init__(self, text: Text) -> None:
        memory.require(26 * len(text), "Searching this text", "Take part of it with --where.")
        self._lines = text.lines(text.line_count)
        self._words = text.vocabulary.unit == "word"
        sizes = np.fromiter(map(len, text.vocabulary.symbols), np.int32)
        self._lengths = look_up(sizes, text.symbols)
        # Where each symbol starts when the lines are joined by \n.
        steps = self._lengths + self._words
        steps[text.line_offsets[1:] - 1] += not self._words
        self._starts = np.cumsum(steps, dtype=np.int64) - steps
        self._line_starts = self._starts[text.line_offsets[:-1]]

    def string(self, query: str) -> tuple[Integers, Integers]:
        """Overlaps count, as they do among n-grams."""
        pattern = regex.escape(query, literal_spaces=True)
        if self._words:  # However a tokenizer cut what was written without spaces.
            between = rf"(?V1)(?<={UNSPACED_LETTER}\p{{M}}*)(?={UNSPACED_LETTER})"
            pattern = regex.sub(between, " ?", pattern)
        matches = regex.finditer(pattern, "\n".join(self._lines), overlapped=True)
        starts, stops = _columns(chain.from_iterable(map(regex.Match.span, matches)))
        firsts, lasts = self._covering(starts, stops)
        whole = (self._starts[firsts] == starts) & (self._stops(lasts) == stops)
        return firsts[whole], lasts[whole]

    def pattern(self, pattern: "regex.Pattern[str]", timeout: float) -> tuple[Integers, Integers]:
        """A hit on part of a symbol is a hit on all of it."""
        try:
            starts, stops = _columns(self._spans(pattern, time.monotonic() + timeout))
        except TimeoutError:
            raise CorpuslabError(
                f"The pattern was still running after {timeout:g} seconds. Simplify it (a repeat "
                "inside a repeat is the usual cause), or raise --timeout."
            ) from None
        filled = stops > starts
        firsts, lasts = self._covering(starts[filled], stops[filled])
        firsts += starts[filled] >= self._stops(firsts)  # It began with the space between words.
        hits = np.unique(np.stack([firsts, lasts], 1)[firsts <= lasts], axis=0)
        return hits[:, 0], hits[:, 1]

    def _spans(self, pattern: "regex.Pattern[str]", deadline: float) -> Iterator[int]:
        # Line by line, so that no hit runs from one into the next.
        for offset, line in zip(self._line_starts.tolist(), self._lines, strict=True):
            if (remaining := deadline - time.monotonic()) <= 0:
                raise TimeoutError
            for match in pattern.finditer(line, timeout=remaining):
                yield from (offset + match.start(), offset + match.end())

    def _covering(self, starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
        firsts = np.searchsorted(self._starts, starts, "right") - 1
        return firsts, np.searchsorted(self._starts, stops, "left") - 1

    def _stops(self, positions: Integers) -> Integers:
        return self._starts[positions] + self._lengths[positions]


def _columns(spans: Iterator[int]) -> tuple[Integers, Integers]:
    flat = np.fromiter(spans, np.int64)
    return flat[::2], flat[1::2]


def _pieces(tokens: TokenSequence) -> list[str]:
    return [tokens.types[index] for index in tokens.ids.tolist()]
