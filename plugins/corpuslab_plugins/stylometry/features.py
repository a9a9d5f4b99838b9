"""Many texts' n-gram counts in one sparse table, from which the most frequent are chosen."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import count

import numpy as np

from corpuslab.counts.ngrams import index_ngrams
from corpuslab.hookspecs import Profiles
from corpuslab.runtime.arrays import Flags, Floats, Integers
from corpuslab.texts.text import Text


class FeatureTable:
    """Add every text before asking for anything."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.sizes: list[int] = []  # each text's n-gram tokens
        self._numbers: dict[str, int] = defaultdict(count().__next__)
        self._dense: tuple[Integers, Floats] | None = None  # each feature's column, and the table
        self._parts: list[tuple[Integers, Integers]] = []

    def add(self, text: Text) -> None:
        ngrams, numbers = index_ngrams(text, self.order).ngrams, self._numbers
        seen = np.flatnonzero(ngrams.counts)
        ids = np.fromiter(map(numbers.__getitem__, ngrams.spell(seen)), np.int64, len(seen))
        self._parts.append((ids, ngrams.counts[seen]))
        self.sizes.append(int(ngrams.counts.sum()))

    @cached_property
    def spellings(self) -> list[str]:
        return list(self._numbers)

    def most_frequent(self, among: Flags, most: int, culling: float) -> Integers:
        """By their count in those texts together, of the features that `culling` per cent have."""
        rows, ids, counts = self._cells
        inside, size = among[rows], len(self._numbers)
        pooled = np.bincount(ids, counts * inside, size)
        if culling:
            pooled *= 100 * np.bincount(ids, inside, size) >= culling * among.sum()
        least = np.partition(pooled, -most)[-most] if most < size else 0
        leading = np.flatnonzero((pooled >= least) & (pooled > 0))
        return leading[np.lexsort((self._ranks[leading], -pooled[leading]))[:most]]

    def frequencies(self, features: Integers) -> Floats:
        """(texts, features)"""
        if self._dense is None or (self._dense[0][features] < 0).any():
            rows, ids, counts = self._cells
            # With room to spare, since the next choice is likely to differ in a few.
            likely = self.most_frequent(np.ones(len(self.sizes), bool), 2 * len(features), 0)
            wanted, columns = np.union1d(features, likely), np.full(len(self._numbers), -1)
            columns[wanted] = np.arange(len(wanted))
            table = np.zeros((len(self.sizes), len(wanted) + 1))
            table[rows, columns[ids]] = counts
            self._dense = columns, table / np.maximum(self.sizes, 1)[:, None]
        return self._dense[1][:, self._dense[0][features]]

    @cached_property
    def _cells(self) -> tuple[Integers, Integers, Floats]:
        ids, counts = zip(*self._parts, strict=True)
        rows = np.repeat(np.arange(len(ids)), list(map(len, ids)))
        return rows, np.concatenate(ids), np.concatenate(counts).astype(float)

    @cached_property
    def _ranks(self) -> Integers:
        """By code point, to break ties."""
        return np.argsort(sorted(range(len(self.spellings)), key=self.spellings.__getitem__))


def standardised(frequencies: Floats, groups: Sequence[Integers]) -> Profiles:
    """Centred on the mean of the groups' means, in the sample deviations of all their texts.

    A feature that is the same in all those texts tells nothing, and is 0.
    """
    centre = np.mean([frequencies[group].mean(axis=0) for group in groups], axis=0)
    deviation = frequencies[np.concatenate(groups)].std(axis=0, ddof=1)
    varies = deviation > 1e-12 * centre
    return Profiles(frequencies, (frequencies - centre) * varies / np.where(varies, deviation, 1))


def part_of(profiles: Profiles, texts: Integers | slice, features: Integers | slice) -> Profiles:
    return Profiles(profiles.frequencies[texts][:, features], profiles.z[texts][:, features])
