"""A distance with its features chosen.

Distances as a table, a tree and a map.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from corpuslab.hookspecs import Distance, Points, Profiles, Tree
from corpuslab.hookspecs.charts import Chart
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import as_keywords
from corpuslab.sdk.results import ngram_noun, quantity
from corpuslab_plugins.stylometry.features import FeatureTable, part_of, standardised

SHORT = {"word": 1000, "char": 2000}  # tokens, under which a text's profile is mostly noise


@dataclass(frozen=True)
class DistanceSettings:
    distance: Distance
    options: Mapping[str, Any]
    features: int
    culling: float = 0

    def chosen(self, table: FeatureTable, among: Flags) -> Integers:
        if not len(features := table.most_frequent(among, self.features, self.culling)):
            raise InputError(f"No feature is in {self.culling:g}% of the texts. Lower --culling.")
        return features

    def between(self, a: Profiles, b: Profiles) -> Floats:
        with plugin_errors(self.distance):
            found = np.asarray(self.distance.between(a, b, **as_keywords(self.options)), float)
            if found.shape != (len(a.z), len(b.z)) or not np.isfinite(found).all():
                raise ValueError("it must give a finite number for each text of a and each of b")
        return found

    def phrase(self, features: int, unit: str, order: int, *, at_most: bool = False) -> str:
        noun = ngram_noun(unit, order)
        over = "over up to" if at_most else "over"
        return f"the {self.distance.name} distance {over} the {features:,} most frequent {noun}s"


def shortness_warnings(names: list[str], sizes: list[int], unit: str) -> list[str]:
    short = [name for name, size in zip(names, sizes, strict=True) if size < SHORT[unit]]
    if not short:
        return []
    subject = (
        f"{short[0]} has" if len(short) == 1 else f"{short[0]} and {len(short) - 1:,} more have"
    )
    return [
        f"{subject} under {quantity(SHORT[unit], ngram_noun(unit, 1))}, "
        "so their frequencies are largely chance. Use longer texts."
    ]


RESAMPLINGS = 100


class DistanceMatrix:
    def __init__(
        self,
        table: FeatureTable,
        distance_settings: DistanceSettings,
        names: Sequence[str],
        authors: Sequence[str | None],
        seed: int,
    ) -> None:
        self._settings, self._names, self._seed = distance_settings, names, seed
        self._authors = [author or "" for author in authors]
        features = distance_settings.chosen(table, np.ones(len(names), bool))
        self.features = len(features)
        self._profiles = standardised(table.frequencies(features), [np.arange(len(names))])
        self._pairs = np.triu_indices(len(names), 1)

    @cached_property
    def matrix(self) -> Floats:
        found = self._settings.between(self._profiles, self._profiles)
        return np.where(np.abs(found) < 1e-14, 0, found)

    def rows(self) -> list[dict[str, Any]]:
        """The nearest pair first."""
        found = sorted(
            (distance, self._names[a], self._names[b])
            for distance, a, b in zip(
                self.matrix[self._pairs].tolist(), *map(np.ndarray.tolist, self._pairs), strict=True
            )
        )
        return [{"a": a, "b": b, "distance": distance} for distance, a, b in found]

    def charts(self) -> list[Chart]:
        return [self._tree(), self._map()] if len(self._names) > 2 else [self._tree()]

    def _tree(self) -> Tree:
        random, support = np.random.default_rng(self._seed), Counter[frozenset[int]]()
        for _ in progress.track(range(RESAMPLINGS), "Resampling the tree"):
            drawn = np.sort(random.integers(self.features, size=self.features))
            resampled = part_of(self._profiles, slice(None), drawn)
            support.update(
                branch for *_, branch in self._merges(self._settings.between(resampled, resampled))
            )
        merges = [
            (a, b, height, support[branch] / RESAMPLINGS)
            for a, b, height, branch in self._merges(self.matrix)
        ]
        label = f"{self._settings.distance.name} distance; numbers are bootstrap support in %"
        return Tree("Which texts are alike", label, self._names, merges, self._authors)

    def _merges(self, matrix: Floats) -> list[tuple[int, int, float, frozenset[int]]]:
        """By average linkage, which unlike Ward's suits any distance."""
        from scipy.cluster.hierarchy import linkage

        branches, merges = [frozenset([leaf]) for leaf in range(len(matrix))], []
        for a, b, height, _ in linkage(matrix[self._pairs].clip(0), "average").tolist():
            branches.append(branches[int(a)] | branches[int(b)])
            merges.append((int(a), int(b), height, branches[-1]))
        return merges

    def _map(self) -> Points:
        """Classical multidimensional scaling (Torgerson 1952)."""
        squares = self.matrix**2
        centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
        values, vectors = np.linalg.eigh(-centred / 2)
        values, vectors = values[::-1].clip(0), vectors[:, ::-1]
        places = vectors[:, :2] * np.sqrt(values[:2]) * np.where(vectors[0, :2] < 0, -1, 1)
        groups: dict[str, list[tuple[float, float, str]]] = {}
        crowded = len(self._names) > 30 and all(self._authors)
        for (x, y), name, author in zip(places.tolist(), self._names, self._authors, strict=True):
            label = (
                (author if author not in groups else "") if crowded else name.removesuffix(".txt")
            )
            groups.setdefault(author, []).append(
                (x, y, label * (crowded or not author or len(self._names) <= 30))
            )
        x_label, y_label = (
            f"axis {n + 1} ({values[n] / (values.sum() or 1):.0%} of the variation)" for n in (0, 1)
        )
        return Points("A map of the distances", x_label, y_label, groups)
