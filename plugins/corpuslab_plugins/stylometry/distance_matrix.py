"""The distances between every two texts, as a table, a dendrogram and a map."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from corpuslab.hookspecs import Distance, Points, Profiles, Tree
from corpuslab.hookspecs.charts import Chart
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import as_keywords
from corpuslab.sdk.results import ngram_noun
from corpuslab_plugins.stylometry.features import FeatureTable, select_features, standardise

_BOOTSTRAP_SAMPLES = 100
_MAX_LABELS = 30  # on the map


@dataclass(frozen=True)
class DistanceSettings:
    """A distance plugin with its options, and the rule for choosing the features (n-grams)."""

    distance: Distance
    options: Mapping[str, Any]
    max_features: int
    culling: float = 0  # the percentage of the texts that must have a feature

    def choose_features(self, table: FeatureTable, texts: Flags) -> Integers:
        if not len(features := table.most_frequent(texts, self.max_features, self.culling)):
            raise InputError(f"No feature is in {self.culling:g}% of the texts. Lower --culling.")
        return features

    def between(self, a: Profiles, b: Profiles) -> Floats:
        """Return the plugin's distances, with shape (texts of a, texts of b)."""
        with plugin_errors(self.distance):
            matrix = np.asarray(self.distance.between(a, b, **as_keywords(self.options)), float)
            if matrix.shape != (len(a.z), len(b.z)) or not np.isfinite(matrix).all():
                raise ValueError("it must give a finite number for each text of a and each of b")
        return matrix

    def describe(self, features: int, unit: str, order: int, *, at_most: bool = False) -> str:
        noun, over = ngram_noun(unit, order), "over up to" if at_most else "over"
        return f"the {self.distance.name} distance {over} the {features:,} most frequent {noun}s"


class DistanceMatrix:
    def __init__(
        self,
        table: FeatureTable,
        settings: DistanceSettings,
        names: Sequence[str],
        authors: Sequence[str | None],
        seed: int,
    ) -> None:
        self._settings, self._names, self._seed = settings, names, seed
        self._authors = [author or "" for author in authors]
        features = settings.choose_features(table, np.ones(len(names), bool))
        self.feature_count = len(features)
        self._profiles = standardise(table.frequencies(features), [np.arange(len(names))])
        matrix = settings.between(self._profiles, self._profiles)
        self._matrix = np.where(np.abs(matrix) < 1e-14, 0, matrix)  # without rounding errors
        self._pairs = np.triu_indices(len(names), 1)

    def rows(self, names: Sequence[str]) -> list[dict[str, Any]]:
        """Return a row for each pair of texts, the nearest pair first."""
        firsts, seconds = ([names[i] for i in side.tolist()] for side in self._pairs)
        pairs = sorted(zip(self._matrix[self._pairs].tolist(), firsts, seconds, strict=True))
        return [{"a": a, "b": b, "distance": distance} for distance, a, b in pairs]

    def charts(self) -> list[Chart]:
        return [self._tree(), self.map()] if len(self._names) > 2 else [self._tree()]

    def _tree(self) -> Tree:
        """Draw a dendrogram, with each cluster's support in bootstrap samples of the features."""
        random, support = np.random.default_rng(self._seed), Counter[frozenset[int]]()
        for _ in progress.track(range(_BOOTSTRAP_SAMPLES), "Resampling the tree"):
            columns = np.sort(random.integers(self.feature_count, size=self.feature_count))
            sample = select_features(self._profiles, columns)
            matrix = self._settings.between(sample, sample)
            support.update(cluster for *_, cluster in self._merges(matrix))
        merges = [
            (a, b, height, support[cluster] / _BOOTSTRAP_SAMPLES)
            for a, b, height, cluster in self._merges(self._matrix)
        ]
        label = f"{self._settings.distance.name} distance; numbers are bootstrap support in %"
        return Tree("Which texts are alike", label, self._names, merges, self._authors)

    def _merges(self, matrix: Floats) -> list[tuple[int, int, float, frozenset[int]]]:
        """Return the merges of average linkage, which unlike Ward's suits any distance."""
        from scipy.cluster.hierarchy import linkage

        clusters, merges = [frozenset([leaf]) for leaf in range(len(matrix))], []
        for a, b, height, _ in linkage(matrix[self._pairs].clip(0), "average").tolist():
            clusters.append(clusters[int(a)] | clusters[int(b)])
            merges.append((int(a), int(b), height, clusters[-1]))
        return merges

    def map(self) -> Points:
        """Place the texts in a plane by classical multidimensional scaling (Torgerson 1952)."""
        squares = self._matrix**2
        centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
        values, vectors = np.linalg.eigh(-centred / 2)
        values, vectors = values[::-1].clip(0), vectors[:, ::-1]
        points = vectors[:, :2] * np.sqrt(values[:2]) * np.where(vectors[0, :2] < 0, -1, 1)
        groups: dict[str, list[tuple[float, float, str]]] = {}
        for (x, y), name, author in zip(points.tolist(), self._names, self._authors, strict=True):
            label = name.removesuffix(".txt")
            if author and len(self._names) > _MAX_LABELS:
                # A crowded map names the anonymous texts or, if there are none, each author once.
                label = author if author not in groups and all(self._authors) else ""
            groups.setdefault(author, []).append((x, y, label))
        x_label, y_label = (
            f"axis {n + 1} ({values[n] / (values.sum() or 1):.0%} of the variation)" for n in (0, 1)
        )
        return Points("A map of the distances", x_label, y_label, groups)
