"""How far all the occurrences of an n-gram go on alike, inside their lines."""

from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Integers
from corpuslab.texts.text import Text

_MOST_COMPARISONS = 2**22  # in one step


@dataclass(frozen=True)
class Occurrences:
    text: Text
    positions: Integers  # (occurrences,) by n-gram, then in the order of the text
    groups: Integers  # (occurrences,) which n-gram, counted from 0
    firsts: Integers  # (n-grams,) the first position of each
    counts: Integers  # (n-grams,)

    @classmethod
    def of(cls, text: Text, positions: Integers, ids: Integers) -> "Occurrences":
        _, first, groups, counts = np.unique(
            ids, return_index=True, return_inverse=True, return_counts=True
        )
        order = np.argsort(groups, kind="stable")
        return cls(text, positions[order], groups[order], positions[first], counts)

    def grown(self, order: int) -> tuple[Integers, Integers, Integers]:
        """Each n-gram grown for as long as all its occurrences go on alike; a phrase only once.

        Gives which n-grams those are, and where each phrase first starts and stops.
        """
        firsts, counts = self.firsts, self.counts
        # One that grows back as far as an earlier one with the same count is in its phrase.
        ranked = np.lexsort((firsts, counts))
        to_earlier = np.full(len(firsts), len(self.text))
        same_count = counts[ranked[1:]] == counts[ranked[:-1]]
        to_earlier[ranked[1:][same_count]] = np.diff(firsts[ranked])[same_count]
        before = self._shared_before(to_earlier)
        leading = before < to_earlier
        after = self._shared_after(order, np.where(leading, len(self.text), 0))
        return (
            np.flatnonzero(leading),
            (firsts - before)[leading],
            (firsts + order + after)[leading],
        )

    def _shared_before(self, most: Integers) -> Integers:
        """For each n-gram, how many symbols before it are always the same, up to `most`."""
        line_starts = self.text.line_offsets[self.text.line_of(self.positions)]
        return self._shared(-1, -1, self.positions - line_starts, most)

    def _shared_after(self, order: int, most: Integers) -> Integers:
        line_stops = self.text.line_offsets[self.text.line_of(self.positions) + 1]
        return self._shared(order, 1, line_stops - self.positions - order, most)

    def _shared(self, offset: int, direction: int, room: Integers, most: Integers) -> Integers:
        shared = most.astype(np.int64)  # An upper bound, which each difference found brings down.
        np.minimum.at(shared, self.groups, room)
        later = self.positions != self.firsts[self.groups]
        positions, groups = self.positions[later], self.groups[later]
        done = 0
        while (open_ := shared[groups] > done).any():
            positions, groups = positions[open_], groups[open_]
            # Doubling the window keeps the steps few where two long passages are the same.
            width = max(1, min(done, _MOST_COMPARISONS // len(groups)))
            window = offset + direction * np.arange(done, done + width)
            here = self.text.symbols.take(positions[:, None] + window, mode="clip")
            there = self.text.symbols.take(self.firsts[groups][:, None] + window, mode="clip")
            differs = here != there
            ended = differs.any(axis=1)
            np.minimum.at(shared, groups[ended], done + differs[ended].argmax(axis=1))
            done += width
        return shared
