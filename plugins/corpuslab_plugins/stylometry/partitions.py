"""The methods of `cluster`, which divide rows of features and choose the number of clusters."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.spatial.distance import squareform
from sklearn.metrics import euclidean_distances, silhouette_score

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab_plugins.stylometry.features import principal_components
from corpuslab_plugins.stylometry.mixtures import Mixture

_MAX_CLUSTERS, _MAX_COMPONENTS, _ROWS_FOR_A_COMPONENT = 40, 8, 3
_FLOOR_FOR_CHUNKS, _FLOOR_FOR_TEXTS = 0.25, 0.1  # a cluster's least variance, of the mean variance
_PATIENCE = 4  # The search for the best BIC ends after so many worse numbers of clusters.
# Another number of clusters is about as good if it is this near the best, by each criterion.
_NEAR_SILHOUETTE, _NEAR_BIC, _NEAR_POSTERIOR = 0.9, 6, 0.2

# `auto` finds several clusters only if the rows differ more than one English novelist's mostly do.
_MIN_SILHOUETTE, _MIN_TEXTS_FOR_BIC, _MIN_GAIN_OF_A_TEXT = 0.15, 12, 0.5
# In BIC for each chunk. With fewer chunks a text, the bar is lower in proportion.
_MIN_GAIN_OF_A_CHUNK, _CHUNKS_FOR_THAT_GAIN = 2.1, 20
_MIN_EFFECT, _SIZE_FOR_THAT_EFFECT, _EFFECT_EXPONENT = 0.45, 5000, 0.85
_MEDIAN_OF_CHI_SQUARED = 0.455  # with one degree of freedom


@dataclass(frozen=True)
class Partition:
    labels: Integers  # each row's cluster, numbered from 0 in order of appearance
    criteria: dict[str, dict[int, float]]  # by column name, the value for each number of clusters
    plausible: list[int]  # the numbers of clusters that are about as good, with the chosen one
    weaker: int = 0  # if `auto` chose one cluster, how many the mixture would see


class Partitioner:
    """`vectors` are the rows, scaled. `roots` are the same features' square-rooted rates."""

    def __init__(self, vectors: Floats, roots: Floats, texts: int, chunk: int | None) -> None:
        self._vectors, self._roots, self._texts, self._chunk = vectors, roots, texts, chunk
        self.dimensions = int(np.clip(len(vectors) // _ROWS_FOR_A_COMPONENT, 1, _MAX_COMPONENTS))
        self.components = principal_components(vectors, max(self.dimensions, 2))
        self.scores: Floats = self.components.transform(vectors).astype(float)
        self._points = self.scores[:, : self.dimensions]
        share = _FLOOR_FOR_CHUNKS if chunk else _FLOOR_FOR_TEXTS
        self._floor = share * float(self._points.var(axis=0).mean())
        self._counts = range(1, min(_MAX_CLUSTERS, len(vectors) - 1) + 1)

    def probabilities(self, labels: Integers) -> Floats:
        """Return each row's posterior for its own cluster, under a Gaussian for each cluster."""
        posterior = Mixture.of_partition(self._points, labels, self._floor).posterior(self._points)
        return np.asarray(posterior[np.arange(len(labels)), labels])

    def ward(self, count: int | None, seed: int) -> Partition:
        """Cut Ward's tree of the whole vectors, by default at the best mean silhouette."""
        if count:
            return Partition(self._cut(count), {}, [count])
        cuts = {count: self._cut(count) for count in self._counts[1:]}
        silhouettes = {
            int(labels.max()) + 1: float(
                silhouette_score(self._distances, labels, metric="precomputed")
            )
            for labels in progress.track(cuts.values(), "Cutting the tree")
        }
        best = max(silhouettes, key=silhouettes.__getitem__)
        near = [
            k for k, value in silhouettes.items() if value >= _NEAR_SILHOUETTE * silhouettes[best]
        ]
        return Partition(self._cut(best), {"silhouette": silhouettes}, near or [best])

    def mixture(self, count: int | None, seed: int) -> Partition:
        """Fit a mixture to the principal components, by default of the size with the best BIC."""
        fitted, bic = {}, dict[int, float]()
        for size in progress.track([count] if count else self._counts, "Fitting mixtures"):
            start = fcluster(self._tree_of_points, size, "maxclust") - 1
            first = Mixture.of_partition(self._points, start, self._floor)
            mixture = first.improved(self._points, self._floor)
            fitted[size], bic[size] = (
                mixture.posterior(self._points).argmax(axis=1),
                mixture.bic(self._points),
            )
            if len(set(fitted[size].tolist())) < size:  # EM merged two clusters into one.
                fitted[size], bic[size] = start, first.bic(self._points)
            best = min(bic, key=bic.__getitem__)
            if size >= best + _PATIENCE:
                break
        near = [size for size, value in bic.items() if value <= bic[best] + _NEAR_BIC]
        return Partition(in_order_of_appearance(fitted[best]), {"bic": bic}, near)

    def infinite(self, count: int | None, seed: int) -> Partition:
        """Return the likeliest sampled partition among those of the likeliest size."""
        from corpuslab_plugins.stylometry.dirichlet_process import Prior, sample_partitions

        prior, start = Prior.around(self._points, self._floor), self.mixture(count, seed).labels
        samples = sample_partitions(self._points, start, prior, seed, fixed=bool(count))
        shares = np.bincount(samples.clusters) / len(samples.clusters)
        best = np.where(
            samples.clusters == shares.argmax(), samples.log_posteriors, -np.inf
        ).argmax()
        posterior = {size: float(shares[size]) for size in np.flatnonzero(shares).tolist()}
        near = np.flatnonzero(shares >= _NEAR_POSTERIOR * shares.max()).tolist()
        return Partition(
            in_order_of_appearance(samples.labels[best]), {"probability": posterior}, near
        )

    def auto(self, count: int | None, seed: int) -> Partition:
        """Cut Ward's tree, which cannot answer "one", if there seems to be more than one."""
        tree = self.ward(count, seed)
        if count:
            return tree
        mixture = self.mixture(None, seed)
        bic, criteria = mixture.criteria["bic"], tree.criteria | mixture.criteria
        gain = (bic[1] - min(bic.values())) / len(self._vectors)
        if self._chunk:
            per_text = len(self._vectors) / self._texts
            least = _MIN_EFFECT * (self._chunk / _SIZE_FOR_THAT_EFFECT) ** _EFFECT_EXPONENT
            is_divided = self._effect(self._cut(2)) > least or (
                gain > _MIN_GAIN_OF_A_CHUNK * min(per_text / _CHUNKS_FOR_THAT_GAIN, 1)
            )
        else:
            is_divided = max(tree.criteria["silhouette"].values()) >= _MIN_SILHOUETTE or (
                len(self._vectors) >= _MIN_TEXTS_FOR_BIC and gain > _MIN_GAIN_OF_A_TEXT
            )
        if is_divided:
            return Partition(tree.labels, criteria, tree.plausible)
        has_weaker = gain > 0 and len(self._vectors) >= _MIN_TEXTS_FOR_BIC
        return Partition(0 * tree.labels, criteria, [1], int(mixture.labels.max() + 1) * has_weaker)

    def _effect(self, labels: Integers) -> float:
        """Return Cohen's d² between two clusters for a typical feature, less what chance gives.

        The median over the features ignores the few that a narrator or a topic moves.
        """
        a, b = self._roots[labels == 0], self._roots[labels == 1]
        if min(len(a), len(b)) < _ROWS_FOR_A_COMPONENT:
            return 0.0
        variances = (len(a) * a.var(axis=0) + len(b) * b.var(axis=0)) / (len(labels) - 2)
        squares = (a.mean(axis=0) - b.mean(axis=0)) ** 2 / np.maximum(variances, 1e-12)
        return float(np.median(squares) / _MEDIAN_OF_CHI_SQUARED - 1 / len(a) - 1 / len(b))

    def _cut(self, count: int) -> Integers:
        """Undo the last count - 1 merges. Unlike a cut at a height, this is exact with ties."""
        ranked = np.column_stack((self._tree[:, :2], np.arange(len(self._tree)), self._tree[:, 3]))
        return in_order_of_appearance(fcluster(ranked, len(self._tree) - count + 0.5, "distance"))

    @cached_property
    def _distances(self) -> Floats:
        return np.asarray(euclidean_distances(self._vectors))

    @cached_property
    def _tree(self) -> Any:
        return ward(squareform(self._distances, checks=False))

    @cached_property
    def _tree_of_points(self) -> Any:
        return ward(self._points)


def in_order_of_appearance(labels: Integers) -> Integers:
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[inverse]
