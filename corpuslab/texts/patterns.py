"""Finds a user's regular expression in the prepared lines of a text."""

import math
import time
from collections.abc import Iterator

import numpy as np
import regex

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, look_up
from corpuslab.runtime.errors import CorpuslabError, UsageError
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.queries import prepared_string
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import NO_HITS, Hits, joined_hits
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import STRAIGHT_QUOTES, normalise

_MAX_REPEATS = 10**6  # The regex module expands each {n} when it compiles, which takes memory.
_PIECE = 2**20  # tokens that are turned into strings at once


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
        prepared = non_ascii.sub(lambda m: regex.escape(prepared_string(m[0], folding)), prepared)
    try:
        return regex.compile(prepared, flags)
    except (regex.error, RecursionError, ValueError, OverflowError) as error:
        raise UsageError(
            f"'{pattern[:60]}' is not a regular expression ({error}). Mend it, "
            "or put \\ before a special character."
        ) from None


def find_pattern(text: JoinedText, pattern: "regex.Pattern[str]", timeout: float) -> Hits:
    """Find a regular expression. A hit on part of a token is widened to the whole token."""
    found, remaining = [NO_HITS], timeout
    for part, offset in zip(progress.track(text.parts, "Searching"), text.offsets, strict=False):
        for start, piece in part.text().pieces(_PIECE):
            lines, began = piece.lines(piece.line_count), time.monotonic()
            try:
                spans = np.fromiter(_spans(pattern, lines, began + remaining), np.int64)
            except TimeoutError:
                raise CorpuslabError(
                    f"The pattern was still running after {timeout:g} seconds. Simplify it (a "
                    "repeat inside a repeat is the usual cause), or raise --timeout."
                ) from None
            remaining -= time.monotonic() - began
            if len(spans):
                firsts, lasts = _tokens_covering(piece, spans[::2], spans[1::2])
                found.append((firsts + offset + start, lasts + offset + start))
    return joined_hits(found)


def _spans(pattern: "regex.Pattern[str]", lines: list[str], deadline: float) -> Iterator[int]:
    """Yield each match's start and stop in the lines joined by \\n. None crosses a line's end."""
    offset = 0
    for line in lines:
        if (remaining := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        for match in pattern.finditer(line, timeout=remaining):
            if match.end() > match.start():
                yield from (offset + match.start(), offset + match.end())
        offset += len(line) + 1


def _tokens_covering(text: Text, starts: Integers, stops: Integers) -> Hits:
    if text.vocabulary.code_points is not None:  # Only the line breaks are no tokens.
        lines = np.searchsorted(text.line_offsets + np.arange(text.line_count + 1), starts, "right")
        return starts - lines + 1, stops - lines
    sizes = np.fromiter(map(len, text.vocabulary.symbols), np.int32)
    lengths, counts_words = look_up(sizes, text.symbols), text.vocabulary.unit == "word"
    steps = lengths + counts_words
    steps[text.line_offsets[1:] - 1] += not counts_words
    token_starts = np.cumsum(steps, dtype=np.int64) - steps
    firsts = np.searchsorted(token_starts, starts, "right") - 1
    lasts = np.searchsorted(token_starts, stops, "left") - 1
    firsts += starts >= token_starts[firsts] + lengths[firsts]  # Skip a space between words.
    hits = np.unique(np.stack([firsts, lasts], 1)[firsts <= lasts], axis=0)
    return hits[:, 0], hits[:, 1]
