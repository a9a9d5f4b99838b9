"""The feature table of stylometry: the rates of the most frequent n-grams in texts or stretches."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from corpuslab.counts.ngrams import index_orders
from corpuslab.counts.stretches import Sparse, add_rows, count_stretches
from corpuslab.hookspecs import Profiles
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, chunks, tally
from corpuslab.runtime.errors import InputError
from corpuslab.sdk.texts import HiddenWords
from corpuslab.texts.text import Text

DEFAULT_ORDERS = {"word": 1, "char": 2}
Stretches = tuple[Integers, Integers]  # where each starts, and where it stops, in tokens


class FeatureTable:
    """Sparse counts of each n-gram type (feature) in each row: a text, or a stretch of one.

    The n-grams are of lengths `lowest` to `order`. Add all the rows first.
    """

    def __init__(
        self, order: int, lowest: int | None = None, hidden: HiddenWords | None = None
    ) -> None:
        self.hidden = (
            hidden or HiddenWords()
        )  # They count towards a row's size, but are no features.
        self.order, self._lowest = order, lowest or order
        self.sizes: list[int] = []  # each row's n-gram tokens
        self.texts: list[int] = []  # for each row, which of the added texts it is from
        self._ids: dict[str, int] = defaultdict(count().__next__)
        self._added: list[Sparse] = []

    def blank(self) -> "FeatureTable":
        """Return a table with no rows, in which a feature has the same id as here."""
        table = FeatureTable(self.order, self._lowest, self.hidden)
        table._ids = self._ids
        return table

    def add(self, text: Text, stretches: Stretches | None = None) -> Integers:
        """Add a row for the text, or for each of the stretches. Return the rows' numbers."""
        return self.append(*self.count(text, stretches))

    def count(self, text: Text, stretches: Stretches | None) -> tuple[Sparse, list[str]]:
        """Return the counts that `add` would store, and the n-gram of each column."""
        from scipy.sparse import csr_array, hstack

        if self.order == 1 and stretches is None:  # A work uses every symbol of its vocabulary.
            counts, size = tally(text.symbols, len(text.vocabulary)), len(text.vocabulary)
            row = csr_array(
                (counts.astype(np.int32), np.arange(size, dtype=np.int32), [0, size]), (1, size)
            )
            return row, text.vocabulary.escape(list(text.vocabulary.symbols))
        edges = np.array([0, len(text)])
        if stretches is not None:
            text = text.select_stretches(*stretches)
            edges = np.append(0, np.cumsum(stretches[1] - stretches[0]))
        by_order, spellings = [], []
        with progress.silenced():
            for index in index_orders(text, self.order):
                if index.ngrams.order >= self._lowest:
                    seen = np.flatnonzero(index.ngrams.counts)
                    by_order.append(
                        count_stretches(index.ids, edges, len(index.ngrams) + 1)[:, seen]
                    )
                    spellings += index.ngrams.spell(seen)
        return hstack(by_order, format="csr"), spellings

    def append(self, counts: Sparse, spellings: Sequence[str]) -> Integers:
        from scipy.sparse import csr_array

        ids = np.fromiter(map(self._ids.__getitem__, spellings), np.int32, len(spellings))
        shape = counts.shape[0], len(self._ids)
        self._added.append(csr_array((counts.data, ids[counts.indices], counts.indptr), shape))
        self.sizes += counts.sum(axis=1).tolist()
        self.texts += [len(self._added) - 1] * shape[0]
        return np.arange(len(self.sizes) - shape[0], len(self.sizes))

    @cached_property
    def spellings(self) -> list[str]:
        return list(self._ids)

    @cached_property
    def counts(self) -> Sparse:
        """The counts, with shape (rows, features)."""
        from scipy.sparse import vstack

        for part in self._added:
            part.resize((part.shape[0], len(self._ids)))
        counts, self._added = vstack(self._added, format="csr"), []
        return counts

    @cached_property
    def _by_feature(self) -> Sparse:
        """The same counts, stored so that a few features' columns are quick to take."""
        return self.counts.tocsc()

    @cached_property
    def _is_shown(self) -> Flags:
        return ~self.hidden.in_any(self.spellings)

    def most_frequent(self, rows: Flags, limit: int, culling: float) -> Integers:
        """Return the commonest features in the flagged rows, if `culling`% of texts have them."""
        pooled = rows.astype(np.int32) @ self.counts
        if self.hidden:
            pooled *= self._is_shown[: len(pooled)]
        if culling:
            texts = np.unique(np.array(self.texts)[rows], return_inverse=True)[1]
            present = add_rows(self.counts if rows.all() else self.counts[rows], texts).indices
            ranges = np.bincount(present, minlength=len(pooled))
            pooled *= 100 * ranges >= culling * (texts.max() + 1)
        threshold = np.partition(pooled, -limit)[-limit] if limit < len(pooled) else 0
        top = np.flatnonzero((pooled >= threshold) & (pooled > 0))
        by_spelling = np.array(sorted(top.tolist(), key=self.spellings.__getitem__), np.int64)
        return by_spelling[np.argsort(-pooled[by_spelling], kind="stable")[:limit]]

    def frequencies(self, features: Integers, rows: Integers | None = None) -> Floats:
        """Return each feature's share of each row's tokens, with shape (rows, features)."""
        counts, sizes = (
            self._by_feature if rows is None else self.counts[rows],
            np.maximum(self.sizes, 1),
        )
        sizes = sizes if rows is None else sizes[rows]
        shares: Floats = counts[:, features].toarray("C") / sizes[:, None]
        return shares

    def rates(self, features: Integers, rows: Integers) -> Floats:
        """Return each feature's rate per 1,000 in these rows together, as if of one length."""
        tokens = sum(map(self.sizes.__getitem__, rows.tolist())) / (self.order - self._lowest + 1)
        return np.asarray(1000 * self.counts[rows][:, features].sum(axis=0) / max(tokens, 1))


class Scaler:
    """Turns rows into vectors of length 1, over the commonest features of one or more tables.

    Rates are square-rooted, which evens out their noise, and z-scored. Each table's part of a
    vector has the same length. A feature must occur `fewest` times in all.
    """

    def __init__(
        self, tables: Sequence[FeatureTable], limits: Sequence[int], culling: float, fewest: int = 1
    ) -> None:
        self.features, self._scales = [], []  # for each table; a scale is (means, deviations)
        for table, limit in zip(tables, limits, strict=True):
            features = table.most_frequent(np.ones(len(table.sizes), bool), limit, culling)
            features = features[table.counts[:, features].sum(axis=0) >= fewest]
            roots = _roots(table, features)
            means = roots.sum(axis=0) / len(table.sizes)
            variances = roots.power(2).sum(axis=0) / len(table.sizes) - means**2
            varies = variances > 1e-10 * means**2
            self.features.append(features[varies])
            self._scales.append((means[varies], np.sqrt(variances[varies])))
        if not any(map(len, self.features)):
            raise InputError(
                "The texts have no common n-gram whose rate varies, so there is nothing to compare "
                "them by. Give longer texts, in one language."
            )

    def __call__(self, *tables: FeatureTable) -> Floats:
        """Return a vector for each row, in single precision. The tables must share their ids."""
        vectors = np.empty((len(tables[0].sizes), sum(map(len, self.features))), np.float32)
        parts = np.split(vectors, np.cumsum(list(map(len, self.features)))[:-1], axis=1)
        for part, table, features, (means, deviations) in zip(
            parts, tables, self.features, self._scales, strict=True
        ):
            roots = _roots(table, features).astype(np.float32)
            for rows in chunks(len(part), 256):  # so that no second dense table is made
                part[rows] = roots[rows].toarray()
            part -= means
            part /= deviations
            lengths = np.sqrt(len(tables) * np.einsum("ij,ij->i", part, part))
            part /= np.where(lengths > 0, lengths, 1)[:, None]
        return vectors  # type: ignore[return-value]


def _roots(table: FeatureTable, features: Integers) -> Sparse:
    roots = table.counts[:, features]
    roots.data = np.sqrt(roots.data / np.repeat(table.sizes, np.diff(roots.indptr)))
    return roots


def principal_components(vectors: Floats, count: int) -> Any:
    """Return scikit-learn's exact PCA of the rows, with as many of `count` components as exist."""
    from sklearn.decomposition import PCA

    solver = "arpack" if min(vectors.shape) > 10 * count else "full"
    return PCA(min(count, *vectors.shape), svd_solver=solver, random_state=0).fit(vectors)


def chunks_of(length: int, size: int, most: int | None = None) -> Stretches:
    """Cut a text into chunks of `size` tokens, or take `most` of them from all through it.

    What is left at the end is a chunk of its own if it is half the size, and else joins the last.
    """
    number = max((2 * length + size) // (2 * size), 1)
    edges = np.append(np.arange(number) * size, length)
    taken = min(number, most or number)
    chosen = (2 * np.arange(taken) + 1) * number // (2 * taken)
    return edges[chosen], edges[chosen + 1]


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
