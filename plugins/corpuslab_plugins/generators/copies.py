"""How much of one text stands word for word in another."""

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.runtime.arrays import Flags, Integers, sums_between
from corpuslab.sdk.results import Cells
from corpuslab.texts.text import Text

_CROWD = 200_000  # places in the source that still match after many symbols
_BASE = 0x9E3779B97F4A7C15


def copied_lengths(text: Text, source: Text) -> Integers:
    """At each position, the longest stretch from there, inside its line, that a line of the source
    has too. They share a vocabulary."""
    size, lengths = len(text.vocabulary), np.zeros(len(text), np.int64)
    ours, theirs = _Places(text), _Places(source)
    length = 0
    while len(ours.at) and len(theirs.at):
        keys, our_ids = np.unique(ours.keys(size), return_inverse=True)
        their_ids, shared = find_sorted(keys, theirs.keys(size))
        found = np.bincount(their_ids[shared], minlength=len(keys))[our_ids] > 0
        lengths[ours.at[found] - length] = length + 1
        ours.advance(found, our_ids)
        theirs.advance(shared, their_ids)
        length += 1
        if length == 12 and len(theirs.at) > _CROWD:
            theirs.drop_repeats(int(np.diff(text.line_offsets).max()))
    return lengths


class _Places:
    """Where the stretches that still match go on, and the id of each so far."""

    def __init__(self, text: Text) -> None:
        self._symbols, self._stops = text.symbols, np.zeros(len(text) + 1, bool)
        self._stops[text.line_offsets] = True
        self.at: Integers = np.arange(len(text))
        self._ids: Integers = np.zeros(len(text), np.int64)

    def keys(self, size: int) -> Integers:
        return self._ids * size + self._symbols[self.at]

    def advance(self, matched: Flags, ids: Integers) -> None:
        going_on = matched & ~self._stops[self.at + 1]
        self.at, self._ids = self.at[going_on] + 1, ids[going_on]

    def drop_repeats(self, reach: int) -> None:
        """Of places that go on alike for `reach` symbols one is enough. By a rolling hash."""
        values = (2 * self._symbols.astype(np.uint64) + 1) * 2 + self._stops[:-1]
        powers, inverses = (
            np.cumprod(np.full(len(values), base, np.uint64))
            for base in (_BASE, pow(_BASE, -1, 2**64))
        )
        sums = np.concatenate((np.zeros(1, np.uint64), np.cumsum(values * powers)))
        hashes = (sums[np.minimum(self.at + reach, len(values))] - sums[self.at]) * inverses[
            self.at
        ]
        _, firsts = np.unique(
            hashes + self._ids.astype(np.uint64) * inverses[-1], return_index=True
        )
        self.at, self._ids = self.at[firsts], self._ids[firsts]


def copy_columns(written: Text, source: Text | None, shortest: int) -> tuple[Cells, float | None]:
    """A sample under that length is copied if it is a whole stretch of the source."""
    if source is None or not len(written):
        return dict.fromkeys(("copied", "longest_copy"), [None] * written.line_count), None
    lengths, offsets = copied_lengths(written, source), written.line_offsets
    positions, sizes = np.arange(len(written)), np.diff(offsets)
    lines = np.repeat(np.arange(len(sizes)), sizes)
    long_enough = lengths >= np.minimum(sizes, shortest)[lines]
    covered = np.maximum.accumulate(np.where(long_enough, positions + lengths, 0)) > positions
    longest = np.zeros(len(sizes), np.int64)
    np.maximum.at(longest, lines, lengths)
    shares = sums_between(covered, offsets[:-1], offsets[1:]) / np.maximum(sizes, 1)
    return {"copied": shares.tolist(), "longest_copy": longest.tolist()}, float(covered.mean())
