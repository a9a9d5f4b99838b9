"""Counts the tokens in the windows around the hits of a query, one work at a time.

A window is the `left` tokens before a hit and the `right` tokens after it, within the hit's line.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corpuslab.hookspecs import InputError, Passage
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, tally
from corpuslab.texts.examples import Examples
from corpuslab.texts.layers import required_tags
from corpuslab.texts.text import Text
from corpuslab_plugins.concordance.searching import Found


class _Pairs(NamedTuple):
    """The hits of one work that have a token at one distance, and those tokens."""

    is_left: bool
    hit_edges: Integers  # the position of the hit's token that is farthest from the other token
    positions: Integers
    ids: Integers  # in the work's own vocabulary


class WindowCounts:
    """Each array has an entry for each symbol of the text.

    With `tags`, only the tokens with those parts of speech are counted, in a window or anywhere.
    """

    def __init__(self, found: Found, left: int, right: int, tags: Sequence[str]) -> None:
        self.found, self.corpus, self.tags = found, found.corpus, tags
        self.window, size = (left, right), len(found.corpus.vocabulary)
        self._first_hits = np.searchsorted(found.firsts, self.corpus.offsets)  # of each work
        self.left, self.right, self.frequency, self.range = np.zeros((4, size), np.int64)
        self.positions = 0  # the sizes of all the windows, added up
        # Examples come from the work with the highest count / √length, as in other commands.
        self._example_works, highest = np.zeros(size, np.int64), np.zeros(size)
        for index in progress.track(range(len(self.corpus.parts)), "Counting"):
            text, new_ids = self._work(index), self.corpus.ids_of_part(index)
            own_size = len(new_ids) + 1
            self.frequency[new_ids] += tally(text.symbols, own_size)[:-1]
            sides = np.zeros((2, own_size), np.int64)
            for pairs in self._pairs(index, text):
                sides[int(not pairs.is_left)] += tally(pairs.ids, own_size)
                self.positions += len(pairs.ids)
            present = np.flatnonzero(sides[:, :-1].any(axis=0))
            ids, (on_left, on_right) = new_ids[present], sides[:, present]
            self.left[ids] += on_left
            self.right[ids] += on_right
            self.range[ids] += 1
            weights = (on_left + on_right) / np.sqrt(max(len(text), 1))
            is_higher = weights > highest[ids]
            self._example_works[ids[is_higher]], highest[ids[is_higher]] = index, weights[is_higher]
        self.count = self.left + self.right

    def examples(self, ids: Integers) -> list[Passage]:
        """Quote a typical pair of a hit and each of these symbols, which must be in some window."""
        spans, works = np.empty((2, len(ids)), np.int64), self._example_works[ids]
        for index in np.unique(works).tolist():
            rows = np.flatnonzero(works == index)
            own_ids = np.searchsorted(self.corpus.ids_of_part(index), ids[rows])
            spans[:, rows] = self._typical_pairs(index, own_ids) + self.corpus.offsets[index]
        return self.corpus.passages(*spans)

    def _typical_pairs(self, index: int, wanted: Integers) -> Integers:
        """Return the first and last token of a pair for each of a work's `wanted` ids.

        It is one of those in which the symbol stands at its commonest distance from the hit.
        """
        text, size = self._work(index), len(self.corpus.ids_of_part(index)) + 1
        counts, commonest = np.zeros(size, np.int64), np.full(size, -1)
        for number, pairs in enumerate(self._pairs(index, text)):
            here = tally(pairs.ids, size)[wanted]
            commonest[wanted[here > counts[wanted]]] = number
            counts[wanted] = np.maximum(counts[wanted], here)
        candidates = []
        for number, pairs in enumerate(self._pairs(index, text)):
            kept = commonest[pairs.ids] == number
            candidates.append([pairs.ids[kept], pairs.hit_edges[kept], pairs.positions[kept]])
        ids, *ends = np.hstack(candidates)
        firsts, lasts = np.minimum(*ends), np.maximum(*ends)
        chosen = Examples.of(text).choose(ids, wanted, lambda at: (firsts[at], lasts[at]), counts)
        return np.array([firsts[chosen], lasts[chosen]])

    def _work(self, index: int) -> Text:
        """A work in its own ids. A token with none of the `tags` gets the id after the last."""
        part = self.corpus.parts[index]
        symbols, line_offsets = part.tokens()
        if self.tags and part.size:
            try:
                is_tagged = required_tags(part.tags()).matching(self.tags)
            except InputError as error:
                raise InputError(f"{part.work.file.path}: {error}") from None
            symbols = np.where(is_tagged, symbols, np.int64(len(self.corpus.ids_of_part(index))))
        return Text(self.corpus.vocabulary, symbols, line_offsets)

    def _pairs(self, index: int, text: Text) -> Iterator[_Pairs]:
        """Yield the pairs at each distance in turn, the nearest first."""
        hits, start = slice(*self._first_hits[index : index + 2]), self.corpus.offsets[index]
        firsts, lasts = self.found.firsts[hits] - start, self.found.lasts[hits] - start
        lines = text.line_of(firsts)
        before, after = firsts - text.line_offsets[lines], text.line_offsets[lines + 1] - lasts - 1
        for distance in range(1, max(self.window) + 1) if len(firsts) else ():
            if distance <= self.window[0]:
                positions = firsts[fits := before >= distance] - distance
                yield _Pairs(True, lasts[fits], positions, text.symbols.take(positions))
            if distance <= self.window[1]:
                positions = lasts[fits := after >= distance] + distance
                yield _Pairs(False, firsts[fits], positions, text.symbols.take(positions))
