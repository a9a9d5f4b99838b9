"""An infinite mixture of spherical Gaussians, by collapsed Gibbs sampling (Neal 2000, algorithm 3).

The partition has the Chinese restaurant prior. A cluster's variance and mean have conjugate priors,
σ² ~ InverseGamma(a, b) and μ ~ N(0, σ²/κ), and are integrated out. For n points in d
dimensions, with s = Σ |x|² - |Σ x|² / (κ + n):

    p(points) = (2π)^(-nd/2) (κ / (κ + n))^(d/2) b^a Γ(a + nd/2) / (Γ(a) (b + s/2)^(a + nd/2))
"""

import math
from typing import NamedTuple

import numpy as np

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab_plugins.compiling import compiled

SWEEPS, _BURN_IN = 1000, 200


class Prior(NamedTuple):
    concentration: float  # α: how readily a point starts a cluster
    kappa: float
    a: float
    b: float

    @classmethod
    def around(cls, points: Floats, variance: float) -> "Prior":
        """Expect clusters of about this variance, as firmly as 32 points would show it.

        Their means may lie far apart: the prior of a mean has ten times the points' variance.
        """
        a, spread = 16.0 * points.shape[1], float(points.var(axis=0).mean())
        return cls(1.0, variance / (10 * spread), a, a * variance)


class Samples(NamedTuple):
    labels: Integers  # each point's cluster, with shape (sweeps, points)
    clusters: Integers  # the number of clusters in each sweep
    log_posteriors: Floats  # of each sweep's partition, up to a constant


def sample_partitions(
    points: Floats,
    start: Integers,
    prior: Prior,
    seed: int,
    *,
    fixed: bool = False,
    sweeps: int = SWEEPS,
) -> Samples:
    """Run the sampler from the partition `start`. `fixed` keeps its number of clusters."""
    random, points = np.random.default_rng(seed), np.ascontiguousarray(points, float)
    labels = np.unique(start, return_inverse=True)[1].astype(np.int64)
    # A row for each possible cluster: its size, Σ |x|², and Σ x. Those in use come first.
    statistics = np.column_stack((np.ones(len(points)), (points**2).sum(axis=1), points))
    clusters, weights = np.zeros((len(points) + 1, statistics.shape[1])), np.empty(len(points) + 1)
    np.add.at(clusters, labels, statistics)
    samples = Samples(
        np.empty((sweeps, len(points)), np.int32), np.empty(sweeps, int), np.empty(sweeps)
    )
    for sweep in progress.track(range(-_BURN_IN, sweeps), "Sampling clusters"):
        draws = random.random(len(points))
        count, value = _sweep(statistics, labels, clusters, weights, draws, prior, fixed)
        if sweep >= 0:
            samples.labels[sweep], samples.clusters[sweep] = labels, count
            samples.log_posteriors[sweep] = value
    return samples


@compiled
def _log_marginal(cluster: Floats, point: Floats, added: float, prior: Prior) -> float:
    """Return log p(points) of a cluster, with `point` if `added` is 1, but for the factor of 2π."""
    size, dimensions = cluster[0] + added * point[0], len(cluster) - 2
    spread = cluster[1] + added * point[1]
    for column in range(2, len(cluster)):
        spread -= (cluster[column] + added * point[column]) ** 2 / (prior.kappa + size)
    shape = prior.a + size * dimensions / 2
    value: float = (
        dimensions / 2 * math.log(prior.kappa / (prior.kappa + size))
        + prior.a * math.log(prior.b)
        - shape * math.log(prior.b + spread / 2)
        + math.lgamma(shape)
        - math.lgamma(prior.a)
    )
    return value


@compiled
def _sweep(
    statistics: Floats,
    labels: Integers,
    clusters: Floats,
    weights: Floats,
    draws: Floats,
    prior: Prior,
    fixed: bool,
) -> tuple[int, float]:
    """Draw each point's cluster anew. Return the number of clusters, and the log posterior."""
    count, width = 0, statistics.shape[1]
    while clusters[count, 0] > 0:
        count += 1
    for row in range(len(labels)):
        point, old = statistics[row], labels[row]
        if fixed and clusters[old, 0] == 1:
            continue
        for column in range(width):
            clusters[old, column] -= point[column]
        if clusters[old, 0] == 0:  # The last cluster takes the place of the empty one.
            count -= 1
            for column in range(width):
                clusters[old, column] = clusters[count, column]
                clusters[count, column] = 0.0
            for other in range(len(labels)):
                if labels[other] == count:
                    labels[other] = old
        choices, largest, total = count if fixed else count + 1, -np.inf, 0.0
        for k in range(choices):
            gain = _log_marginal(clusters[k], point, 1.0, prior) - _log_marginal(
                clusters[k], point, 0.0, prior
            )
            weights[k] = gain + math.log(clusters[k, 0] if k < count else prior.concentration)
            largest = max(largest, weights[k])
        for k in range(choices):
            total += math.exp(weights[k] - largest)
            weights[k] = total
        new = 0
        while new < choices - 1 and weights[new] < draws[row] * total:
            new += 1
        labels[row], count = new, max(count, new + 1)
        for column in range(width):
            clusters[new, column] += point[column]
    value = count * math.log(prior.concentration)
    for k in range(count):
        value += math.lgamma(clusters[k, 0]) + _log_marginal(clusters[k], clusters[k], 0.0, prior)
    return count, value
