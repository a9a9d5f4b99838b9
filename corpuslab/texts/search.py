"""Finds a string or a pattern in tokenized text, one work at a time."""

import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import regex

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, look_up
from corpuslab.runtime.errors import CorpuslabError
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.text import Text
from corpuslab.texts.tokenizing import UNSPACED_LETTER

_PIECE = 2**20  # tokens that are turned into strings at once
Hits = tuple[Integers, Integers]  # the position of each hit's first token, and of its last
_NO_HITS = np.zeros(0, np.int64), np.zeros(0, np.int64)


class StringSearch:
    """Finds a string as whole tokens. Overlapping hits count, as they do among n-grams."""

    def __init__(self, query: str, unit: str) -> None:
        self._query, stops = query, list(range(1, len(query) + 1))
        if unit == "word":  # In scripts without spaces, a word may end after any letter.
            edge = rf"(?V1)(?= )|\Z|(?<={UNSPACED_LETTER}\p{{M}}*)(?={UNSPACED_LETTER})"
            stops = [match.start() for match in regex.finditer(edge, query)]
        # For each offset in the query at which a token may stop, where the next one then starts.
        self._next = {at: at + (unit == "word" and query[at : at + 1] == " ") for at in stops}

    def in_works(self, text: JoinedText) -> Hits:
        """A work's tokens are loaded only if its vocabulary can spell the string."""
        found, starts = [_NO_HITS], text.offsets.tolist()
        for part, start in zip(progress.track(text.parts, "Searching"), starts, strict=False):
            if steps := self._steps((vocabulary := part.vocabulary()).symbols):
                firsts, lasts = self._follow(steps, Text(vocabulary, *part.tokens()))
                found.append((firsts + start, lasts + start))
        return _joined(found)

    def in_text(self, text: Text) -> Hits:
        steps = self._steps(text.vocabulary.symbols)
        return self._follow(steps, text) if steps else _NO_HITS

    def _steps(self, symbols: Sequence[str]) -> list[tuple[int, int, int]]:
        """List the (start, id, next start) of each of the sorted `symbols` that is in the query,
        by start. The list is empty if they cannot spell all of it."""
        steps, reached = [], {0}
        for start in range(len(self._query)):
            for stop in (at for at in self._next if at > start) if start in reached else ():
                id_ = bisect_left(symbols, token := self._query[start:stop])
                if id_ == len(symbols) or not symbols[id_].startswith(token):
                    break
                if symbols[id_] == token:
                    steps.append((start, id_, self._next[stop]))
                    reached.add(self._next[stop])
        return steps if len(self._query) in reached else []

    def _follow(self, steps: list[tuple[int, int, int]], text: Text) -> Hits:
        matched: dict[int, list[Hits]] = defaultdict(list)  # by how far into the query they reach
        for start, id_, stop in steps:
            if not start:
                matched[stop].append((uses := (text.symbols == id_).nonzero()[0], uses))
            for firsts, lasts in matched[start]:
                goes_on = text.symbols.take(lasts + 1, mode="clip") == id_
                matched[stop].append((firsts[goes_on], lasts[goes_on] + 1))
            if len(matched[stop]) > 1:
                matched[stop] = [_joined(matched[stop])]
        firsts, lasts = matched[len(self._query)][0]
        if not (len(firsts) and len(steps) > 1):
            return firsts, lasts
        in_line = lasts < text.line_offsets[text.line_offsets.searchsorted(firsts, "right")]
        order = firsts[in_line].argsort(kind="stable")
        return firsts[in_line][order], lasts[in_line][order]


def find_pattern(text: JoinedText, pattern: "regex.Pattern[str]", timeout: float) -> Hits:
    """Find a regular expression. A hit on part of a token is widened to the whole token."""
    found, remaining = [_NO_HITS], timeout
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
    return _joined(found)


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


def _joined(parts: Sequence[Hits]) -> Hits:
    firsts, lasts = map(np.concatenate, zip(*parts, strict=True))
    return firsts, lasts
