"""The methods of `cluster`, which divide rows of features and choose the number of clusters."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.spatial.distance import squareform
from sklearn.metrics import euclidean_distances, silhouette_score

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, run_starts
from corpuslab_plugins.stylometry.features import principal_components
from corpuslab_plugins.stylometry.mixtures import Mixture

_MAX_CLUSTERS, _MAX_COMPONENTS, _ROWS_FOR_A_COMPONENT = 40, 8, 3
_FLOOR_FOR_CHUNKS, _FLOOR_FOR_TEXTS = 0.25, 0.1  # a cluster's least variance, of the mean variance
_PRIOR_BREADTH = 1.5  # Clusters are no spheres, so `infinite` expects wider ones than EM finds.
_PATIENCE = 4  # The search for the best BIC ends after so many worse numbers of clusters.
# Another number of clusters is about as good if it is this near the best, by each criterion.
_NEAR_SILHOUETTE, _NEAR_BIC, _NEAR_POSTERIOR = 0.9, 6, 0.2

# `auto` finds several clusters only if the rows differ more than one English novelist's mostly do.
# A gain is the fall in BIC from one cluster to the best number, for each row.
_MIN_GAIN_OF_A_TEXT, _MIN_ROWS_FOR_BIC = 0.5, 12
_MIN_GAIN_OF_A_CHUNK, _AT_CHUNKS_OF_A_TEXT = 2.1, 20  # With fewer, it is lower in proportion.
# Each of these bars scales as a power of the number of features, or of a chunk's length.
_MIN_SILHOUETTE, _AT_FEATURES, _SILHOUETTE_POWER = 0.12, 1000, -0.2
_MIN_EFFECT, _AT_TOKENS, _EFFECT_POWER = 0.5, 5000, 0.85
_TYPICAL_PAIR, _MAX_COMPARED_TEXTS, _SHORT_TEXT = 0.6, 40, 10_000  # a quantile; texts; tokens
_MEDIAN_OF_CHI_SQUARED = 0.455  # with one degree of freedom


@dataclass(frozen=True)
class Partition:
    labels: Integers  # each row's cluster, numbered from 0 in order of appearance
    criteria: dict[str, dict[int, float]]  # by column name, the value for each number of clusters
    plausible: list[int]  # the numbers of clusters that are about as good, with the chosen one
    weaker: int = 0  # if `auto` chose one cluster, how many the mixture would see


class Partitioner:
    """Divides the rows of a feature table.

    `vectors` are the rows, scaled, and `roots` their square-rooted rates. `texts` says which
    text each row is from.
    """

    def __init__(self, vectors: Floats, roots: Floats, texts: Integers, chunk: int | None) -> None:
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

        start = self.mixture(count, seed).labels
        found = Mixture.of_partition(self._points, start, floor=0)
        within = (
            found.weights @ found.variances * len(start) / max(len(start) - len(found.weights), 1)
        )
        prior = Prior.around(self._points, _PRIOR_BREADTH * max(float(within), self._floor))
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
        rows, features = self._vectors.shape
        if self._chunk:
            per_text = min(rows / (self._texts.max() + 1) / _AT_CHUNKS_OF_A_TEXT, 1)
            is_divided = gain > _MIN_GAIN_OF_A_CHUNK * per_text or self._effect() > 1
        else:
            least = _MIN_SILHOUETTE * (features / _AT_FEATURES) ** _SILHOUETTE_POWER
            is_divided = max(tree.criteria["silhouette"].values()) >= least
            is_divided |= rows >= _MIN_ROWS_FOR_BIC and gain > _MIN_GAIN_OF_A_TEXT
        if is_divided:
            return Partition(tree.labels, criteria, tree.plausible)
        has_weaker = gain > 0 and rows >= _MIN_ROWS_FOR_BIC
        return Partition(0 * tree.labels, criteria, [1], int(mixture.labels.max() + 1) * has_weaker)

    def _effect(self) -> float:
        """Return how far apart the chunks of a typical pair of texts are, as a multiple of the bar.

        Whole texts are compared, since within one, speech and narration could pass for two styles.
        """
        by_text = np.split(self._roots, run_starts(self._texts)[1:])
        texts = [rows for rows in by_text if len(rows) >= _ROWS_FOR_A_COMPONENT]
        if len(texts) < 2 or not self._chunk:
            return 0.0
        pairs = combinations(texts[:: -(-len(texts) // _MAX_COMPARED_TEXTS)], 2)
        effect = np.quantile([_effect_size(a, b) for a, b in pairs], _TYPICAL_PAIR)
        bar = _MIN_EFFECT * (self._chunk / _AT_TOKENS) ** _EFFECT_POWER
        # Short texts differ more, since each keeps to one scene or subject.
        tokens = self._chunk * np.median(list(map(len, texts)))
        return float(effect / bar / min(1 + (_SHORT_TEXT / tokens) ** 2, 2))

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


def _effect_size(a: Floats, b: Floats) -> float:
    """Return Cohen's d² between two sets of rows, less what chance gives.

    It is the median over the features, which ignores the few that a narrator or a subject moves.
    """
    variances = (len(a) * a.var(axis=0) + len(b) * b.var(axis=0)) / (len(a) + len(b) - 2)
    squares = (a.mean(axis=0) - b.mean(axis=0)) ** 2 / np.maximum(variances, 1e-12)
    chance = 1 / len(a) + 1 / len(b)
    effect = float(np.median(squares)) / _MEDIAN_OF_CHI_SQUARED - chance
    return effect if effect > chance / 2 else 0.0  # A smaller excess may still be chance.


def in_order_of_appearance(labels: Integers) -> Integers:
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[inverse]
