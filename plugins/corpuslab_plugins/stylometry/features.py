"""The features of stylometry: the relative frequencies of many texts' most frequent n-grams."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import count

import numpy as np

from corpuslab.counts.ngrams import index_ngrams
from corpuslab.hookspecs import Profiles
from corpuslab.runtime.arrays import Flags, Floats, Integers
from corpuslab.texts.text import Text

DEFAULT_ORDERS = {"word": 1, "char": 2}


class FeatureTable:
    """Sparse counts of each n-gram type (feature) in each text. Add all the texts first."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.sizes: list[int] = []  # each text's n-gram tokens
        self._ids: dict[str, int] = defaultdict(count().__next__)
        self._rows: list[tuple[Integers, Integers]] = []  # each text's feature ids and counts
        self._dense: tuple[Integers, Floats] | None = None  # each feature's column, and the table

    def add(self, text: Text) -> None:
        ngrams = index_ngrams(text, self.order).ngrams
        seen = np.flatnonzero(ngrams.counts)
        ids = np.fromiter(map(self._ids.__getitem__, ngrams.spell(seen)), np.int64, len(seen))
        self._rows.append((ids, ngrams.counts[seen]))
        self.sizes.append(int(ngrams.counts.sum()))

    @cached_property
    def spellings(self) -> list[str]:
        return list(self._ids)

    def most_frequent(self, texts: Flags, limit: int, culling: float) -> Integers:
        """Return the commonest features in the flagged texts, if `culling` per cent have them."""
        rows, ids, counts = self._cells
        included, size = texts[rows], len(self._ids)
        pooled = np.bincount(ids, counts * included, size)
        if culling:
            pooled *= 100 * np.bincount(ids, included, size) >= culling * texts.sum()
        threshold = np.partition(pooled, -limit)[-limit] if limit < size else 0
        top = np.flatnonzero((pooled >= threshold) & (pooled > 0))
        return top[np.lexsort((self._code_point_ranks[top], -pooled[top]))[:limit]]

    def frequencies(self, features: Integers) -> Floats:
        """Return each feature's share of each text's tokens, with shape (texts, features)."""
        if self._dense is None or (self._dense[0][features] < 0).any():
            rows, ids, counts = self._cells
            # Cache spare columns too, since the next call is likely to want a few other features.
            spare = self.most_frequent(np.ones(len(self.sizes), bool), 2 * len(features), 0)
            wanted, columns = np.union1d(features, spare), np.full(len(self._ids), -1)
            columns[wanted] = np.arange(len(wanted))
            table = np.zeros((len(self.sizes), len(wanted) + 1))  # The last column takes the rest.
            table[rows, columns[ids]] = counts
            self._dense = columns, table / np.maximum(self.sizes, 1)[:, None]
        return self._dense[1][:, self._dense[0][features]]

    @cached_property
    def _cells(self) -> tuple[Integers, Integers, Floats]:
        """The text, the feature and the count of each cell that is not 0."""
        ids, counts = zip(*self._rows, strict=True)
        rows = np.repeat(np.arange(len(ids)), list(map(len, ids)))
        return rows, np.concatenate(ids), np.concatenate(counts).astype(float)

    @cached_property
    def _code_point_ranks(self) -> Integers:
        return np.argsort(sorted(range(len(self.spellings)), key=self.spellings.__getitem__))


def standardise(frequencies: Floats, groups: Sequence[Integers]) -> Profiles:
    """Add z-scores, by the mean of the groups' means and the sample deviation of all their texts.

    A feature that is the same in all those texts gets a z-score of 0.
    """
    centre = np.mean([frequencies[group].mean(axis=0) for group in groups], axis=0)
    deviation = frequencies[np.concatenate(groups)].std(axis=0, ddof=1)
    varies = deviation > 1e-12 * centre
    return Profiles(frequencies, (frequencies - centre) * varies / np.where(varies, deviation, 1))


def select_features(profiles: Profiles, columns: Integers | slice) -> Profiles:
    return Profiles(profiles.frequencies[:, columns], profiles.z[:, columns])
