"""Finds a string or a pattern in tokenized text. A `Recipe` says how that text was normalised."""

import math
import time
from collections.abc import Iterator
from itertools import chain

import numpy as np
import regex

from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Integers, look_up
from corpuslab.runtime.errors import CorpuslabError, UsageError
from corpuslab.texts.preparation import prepared_characters
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab.texts.tokenizing import UNSPACED_LETTER
from corpuslab.texts.tokens import STRAIGHT_QUOTES, normalise
from corpuslab.texts.words import tokenize

_MAX_REPEATS = 10**6  # The regex module expands each {n} when it compiles, which takes memory.


class Search:
    """Searches one text. A search returns the positions of each hit's first and last token."""

    def __init__(self, text: Text) -> None:
        needed = 26 * len(text)  # bytes for each token: its string, length and offset
        memory.require(needed, "Searching this text", "Take part of it with --where.")
        self._lines = text.lines(text.line_count)
        self._counts_words = text.vocabulary.unit == "word"
        sizes = np.fromiter(map(len, text.vocabulary.symbols), np.int32)
        self._lengths = look_up(sizes, text.symbols)
        # Where each token starts when the lines are joined by \n.
        steps = self._lengths + self._counts_words
        steps[text.line_offsets[1:] - 1] += not self._counts_words
        self._starts = np.cumsum(steps, dtype=np.int64) - steps
        self._line_starts = self._starts[text.line_offsets[:-1]]

    def string(self, query: str) -> tuple[Integers, Integers]:
        """Find `query` as whole tokens. Overlapping hits count, as they do among n-grams."""
        pattern = regex.escape(query, literal_spaces=True)
        if self._counts_words:  # In scripts without spaces, a word may end after any letter.
            between = rf"(?V1)(?<={UNSPACED_LETTER}\p{{M}}*)(?={UNSPACED_LETTER})"
            pattern = regex.sub(between, " ?", pattern)
        matches = regex.finditer(pattern, "\n".join(self._lines), overlapped=True)
        starts, stops = _starts_and_stops(chain.from_iterable(map(regex.Match.span, matches)))
        firsts, lasts = self._tokens_covering(starts, stops)
        whole = (self._starts[firsts] == starts) & (self._stops(lasts) == stops)
        return firsts[whole], lasts[whole]

    def pattern(self, pattern: "regex.Pattern[str]", timeout: float) -> tuple[Integers, Integers]:
        """Find a regular expression. A hit on part of a token is widened to the whole token."""
        try:
            starts, stops = _starts_and_stops(self._spans(pattern, time.monotonic() + timeout))
        except TimeoutError:
            raise CorpuslabError(
                f"The pattern was still running after {timeout:g} seconds. Simplify it (a repeat "
                "inside a repeat is the usual cause), or raise --timeout."
            ) from None
        not_empty = stops > starts
        firsts, lasts = self._tokens_covering(starts[not_empty], stops[not_empty])
        firsts += starts[not_empty] >= self._stops(firsts)  # Skip a leading space between words.
        hits = np.unique(np.stack([firsts, lasts], 1)[firsts <= lasts], axis=0)
        return hits[:, 0], hits[:, 1]

    def _spans(self, pattern: "regex.Pattern[str]", deadline: float) -> Iterator[int]:
        # Line by line, so that no hit crosses the end of a line.
        for offset, line in zip(self._line_starts.tolist(), self._lines, strict=True):
            if (remaining := deadline - time.monotonic()) <= 0:
                raise TimeoutError
            for match in pattern.finditer(line, timeout=remaining):
                yield from (offset + match.start(), offset + match.end())

    def _tokens_covering(self, starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
        firsts = np.searchsorted(self._starts, starts, "right") - 1
        return firsts, np.searchsorted(self._starts, stops, "left") - 1

    def _stops(self, positions: Integers) -> Integers:
        return self._starts[positions] + self._lengths[positions]


def prepared_query(query: str, recipe: Recipe) -> str:
    """Normalise a search string like the text. With `--unit char`, keep a space at either end."""
    if recipe.unit == "word":
        # In scripts without spaces, `Search` ignores word boundaries, so leave the query unsplit.
        has_unspaced = bool(regex.search(f"(?V1){UNSPACED_LETTER}", query))
        prepared = " ".join(_query_words(query, recipe, cut_inside_runs=not has_unspaced))
    elif recipe.raw:
        prepared = query
    else:
        prepared = _prepared_string(query, recipe)
        if not recipe.no_spaces and (prepared or query.isspace()):
            before = " " if query[0].isspace() else ""
            after = " " if prepared and query[-1].isspace() else ""
            prepared = before + prepared + after
    if not prepared:
        cause = " ".join(recipe.removals()) or ("--unit word" if recipe.unit == "word" else "")
        remedy = f"Drop {cause}, or give another." if query and cause else "Give one."
        raise UsageError(f"Nothing is left of the string to look for. {remedy}")
    if "\n" in prepared:
        raise UsageError("The string to look for would run over the end of a line. Give a part.")
    return prepared


def query_symbols(query: str, recipe: Recipe) -> list[str]:
    prepared = prepared_query(query, recipe)
    if recipe.unit == "char":
        return list(prepared) if recipe.raw else regex.findall(r"\X", prepared)
    return _query_words(query, recipe, cut_inside_runs=True)


def _query_words(query: str, recipe: Recipe, *, cut_inside_runs: bool) -> list[str]:
    if recipe.layer != "form":  # The query is then lemmas or tags, as they stand.
        return query.split() if recipe.layer == "pos" else _prepared_string(query, recipe).split()
    query = " ".join(query.split()) if recipe.raw else query
    tokens = prepared_characters(query, recipe)
    words = tokenize(tokens, query, recipe, is_query=True, cut_inside_runs=cut_inside_runs).words
    return words.spell(words.ids)


def as_in_text(query: str, symbols: list[str], text: Text, recipe: Recipe) -> list[str]:
    """Respell a query's `symbols` if a tagged text has other tokens: "u.s.", or "NN" for "nn"."""
    if recipe.layer == "pos":
        by_case = {tag.upper(): tag for tag in text.vocabulary.symbols}
        known = text.vocabulary.id_of
        return [tag if known(tag) is not None else by_case.get(tag.upper(), tag) for tag in symbols]
    typed = _prepared_string(query, recipe).split() if recipe.unit == "word" else []
    if typed and all(text.vocabulary.id_of(word) is not None for word in typed):
        return typed
    return symbols


def compile_pattern(pattern: str, recipe: Recipe) -> "regex.Pattern[str]":
    """Compile a user's regular expression, with the recipe's case and folds applied to it."""
    counts = regex.findall(r"(?<!\\[pPNx]?)\{(\d{1,30})(?:,\d*)?\}", pattern)
    if math.prod(max(int(count), 1) for count in counts) > _MAX_REPEATS:
        raise UsageError("The pattern repeats too often. Lower the numbers in its { }.")
    flags = 0 if recipe.raw or recipe.keep_case else regex.IGNORECASE
    prepared = pattern if recipe.raw else normalise(pattern).translate(STRAIGHT_QUOTES)
    if folds := tuple(name for name in recipe.fold if name != "iteration-marks"):
        folding = Recipe(
            keep_case=True, fold=folds, language="none"
        )  # Pattern syntax is all ASCII.
        non_ascii = regex.compile(r"[^\0-\x7f\s]\p{M}*")
        prepared = non_ascii.sub(lambda m: regex.escape(_prepared_string(m[0], folding)), prepared)
    try:
        return regex.compile(prepared, flags)
    except (regex.error, RecursionError, ValueError, OverflowError) as error:
        raise UsageError(
            f"'{pattern[:60]}' is not a regular expression ({error}). Mend it, "
            "or put \\ before a special character."
        ) from None


def _starts_and_stops(spans: Iterator[int]) -> tuple[Integers, Integers]:
    flat = np.fromiter(spans, np.int64)
    return flat[::2], flat[1::2]


def _prepared_string(text: str, recipe: Recipe) -> str:
    tokens = prepared_characters(text, recipe)
    return "".join(tokens.spell(tokens.ids))
