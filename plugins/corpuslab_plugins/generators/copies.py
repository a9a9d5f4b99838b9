"""Measures how much of a generated text is copied verbatim from the training text."""

import numpy as np

from corpuslab.counts.matching import find_sorted
from corpuslab.runtime.arrays import Flags, Integers, sums_between
from corpuslab.sdk.results import Cells
from corpuslab.texts.text import Text

_LARGE_ALPHABET = 500  # In a larger alphabet, a character carries about twice the information.
_MANY_MATCHES = 200_000  # With more matches of 12 symbols than this, the source repeats itself.
_HASH_BASE = 0x9E3779B97F4A7C15  # odd, so that it has an inverse modulo 2**64


def shortest_copy(unit: str, vocabulary_size: int) -> int:
    """Return how many symbols a stretch must share with the training text to count as copied."""
    if unit == "word":
        return 5
    return 10 if vocabulary_size > _LARGE_ALPHABET else 20


def measure_copying(text: Text, source: Text | None, shortest: int) -> tuple[Cells, float | None]:
    """Return each line's copied share and longest copy, and the whole text's copied share.

    A line of under `shortest` symbols counts as copied if all of it occurs in the source.
    """
    if source is None or not len(text):
        return dict.fromkeys(("copied", "longest_copy"), [None] * text.line_count), None
    lengths, offsets = _match_lengths(text, source), text.line_offsets
    positions, sizes = np.arange(len(text)), np.diff(offsets)
    lines = np.repeat(np.arange(len(sizes)), sizes)
    long_enough = lengths >= np.minimum(sizes, shortest)[lines]
    covered = np.maximum.accumulate(np.where(long_enough, positions + lengths, 0)) > positions
    longest = np.zeros(len(sizes), np.int64)
    np.maximum.at(longest, lines, lengths)
    shares = sums_between(covered, offsets[:-1], offsets[1:]) / np.maximum(sizes, 1)
    return {"copied": shares.tolist(), "longest_copy": longest.tolist()}, float(covered.mean())


def _match_lengths(text: Text, source: Text) -> Integers:
    """For each position, the length of the longest n-gram that starts there and is in `source`.

    The two texts share a vocabulary, and no n-gram crosses the end of a line.
    """
    size, lengths = len(text.vocabulary), np.zeros(len(text), np.int64)
    in_text, in_source = _GrowingMatches(text), _GrowingMatches(source)
    length = 0
    while len(in_text.ends) and len(in_source.ends):
        keys, text_ids = np.unique(in_text.next_keys(size), return_inverse=True)
        source_ids, shared = find_sorted(keys, in_source.next_keys(size))
        matched = np.bincount(source_ids[shared], minlength=len(keys))[text_ids] > 0
        lengths[in_text.ends[matched] - length] = length + 1
        in_text.extend(matched, text_ids)
        in_source.extend(shared, source_ids)
        length += 1
        if length == 12 and len(in_source.ends) > _MANY_MATCHES:
            in_source.drop_duplicates(int(np.diff(text.line_offsets).max()))
    return lengths


class _GrowingMatches:
    """The n-gram tokens of one text that also occur in the other, as n grows from 0."""

    def __init__(self, text: Text) -> None:
        self._symbols, self._at_line_start = text.symbols, np.zeros(len(text) + 1, bool)
        self._at_line_start[text.line_offsets] = True
        self.ends: Integers = np.arange(len(text))  # the position just after each n-gram
        self._ids: Integers = np.zeros(len(text), np.int64)  # equal for equal n-grams

    def next_keys(self, vocabulary_size: int) -> Integers:  # equal for equal (n + 1)-grams
        return self._ids * vocabulary_size + self._symbols[self.ends]

    def extend(self, matched: Flags, ids: Integers) -> None:
        kept = matched & ~self._at_line_start[self.ends + 1]
        self.ends, self._ids = self.ends[kept] + 1, ids[kept]

    def drop_duplicates(self, reach: int) -> None:
        """Keep one of the equal n-grams whose next `reach` symbols agree, by a rolling hash."""
        values = (2 * self._symbols.astype(np.uint64) + 1) * 2 + self._at_line_start[:-1]
        powers = np.cumprod(np.full(len(values), _HASH_BASE, np.uint64))
        inverses = np.cumprod(np.full(len(values), pow(_HASH_BASE, -1, 2**64), np.uint64))
        sums = np.concatenate((np.zeros(1, np.uint64), np.cumsum(values * powers)))
        windows = sums[np.minimum(self.ends + reach, len(values))] - sums[self.ends]
        hashes = windows * inverses[self.ends] + self._ids.astype(np.uint64) * inverses[-1]
        _, firsts = np.unique(hashes, return_index=True)
        self.ends, self._ids = self.ends[firsts], self._ids[firsts]
