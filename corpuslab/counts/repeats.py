"""Extends repeated n-grams into the longest phrases that all their occurrences share."""

from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Integers
from corpuslab.texts.text import Text

_MAX_COMPARISONS = 2**22  # in one step


@dataclass(frozen=True)
class Occurrences:
    """The positions of some n-grams in a text, grouped by n-gram."""

    text: Text
    positions: Integers  # (occurrences,) by n-gram, then in the order of the text
    groups: Integers  # (occurrences,) which n-gram, counted from 0
    firsts: Integers  # (n-grams,) the first position of each
    counts: Integers  # (n-grams,)

    @classmethod
    def of(cls, text: Text, positions: Integers, ids: Integers) -> "Occurrences":
        """Group the start `positions` by `ids`, the id of the n-gram at each."""
        _, first, groups, counts = np.unique(
            ids, return_index=True, return_inverse=True, return_counts=True
        )
        order = np.argsort(groups, kind="stable")
        return cls(text, positions[order], groups[order], positions[first], counts)

    def extend_to_phrases(self, order: int) -> tuple[Integers, Integers, Integers]:
        """Extend each n-gram both ways, inside its lines, while all its occurrences agree.

        Return one n-gram for each distinct phrase, and the start and stop of its first occurrence.
        """
        firsts, counts = self.firsts, self.counts
        # An n-gram that extends back to an earlier one with the same count is in the same phrase.
        ranked = np.lexsort((firsts, counts))
        to_earlier = np.full(len(firsts), len(self.text))
        same_count = counts[ranked[1:]] == counts[ranked[:-1]]
        to_earlier[ranked[1:][same_count]] = np.diff(firsts[ranked])[same_count]
        before = self._shared_before(to_earlier)
        is_first = before < to_earlier
        after = self._shared_after(order, np.where(is_first, len(self.text), 0))
        rows = np.flatnonzero(is_first)
        return rows, (firsts - before)[rows], (firsts + order + after)[rows]

    def _shared_before(self, limits: Integers) -> Integers:
        """For each n-gram, how many tokens before it are always the same, up to its limit."""
        line_starts = self.text.line_offsets[self.text.line_of(self.positions)]
        return self._shared(-1, -1, self.positions - line_starts, limits)

    def _shared_after(self, order: int, limits: Integers) -> Integers:
        line_stops = self.text.line_offsets[self.text.line_of(self.positions) + 1]
        return self._shared(order, 1, line_stops - self.positions - order, limits)

    def _shared(
        self, offset: int, direction: int, to_line_edge: Integers, limits: Integers
    ) -> Integers:
        """For each n-gram, how many tokens are always the same, from `offset` in `direction`."""
        shared = limits.astype(np.int64)  # An upper bound, which each difference found brings down.
        np.minimum.at(shared, self.groups, to_line_edge)
        later = self.positions != self.firsts[self.groups]
        positions, groups = self.positions[later], self.groups[later]
        done = 0
        while (unfinished := shared[groups] > done).any():
            positions, groups = positions[unfinished], groups[unfinished]
            # Doubling the window keeps the steps few where two long passages are the same.
            width = max(1, min(done, _MAX_COMPARISONS // len(groups)))
            window = offset + direction * np.arange(done, done + width)
            here = self.text.symbols.take(positions[:, None] + window, mode="clip")
            there = self.text.symbols.take(self.firsts[groups][:, None] + window, mode="clip")
            differs = here != there
            ended = differs.any(axis=1)
            np.minimum.at(shared, groups[ended], done + differs[ended].argmax(axis=1))
            done += width
        return shared
