"""A mixture of spherical Gaussians, fitted by EM (Dempster, Laird and Rubin 1977).

No variance may fall below a floor. Without one, a few rows that happen to lie close together make
a cluster of their own, and BIC never chooses a single cluster.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from corpuslab.runtime.arrays import Floats, Integers

_ITERATIONS, _TOLERANCE = 200, 1e-5  # EM stops when a row's log-likelihood gains less.


@dataclass(frozen=True)
class Mixture:
    weights: Floats  # shape (clusters,)
    means: Floats  # shape (clusters, dimensions)
    variances: Floats  # shape (clusters,)

    @classmethod
    def estimate(cls, points: Floats, shares: Floats, floor: float) -> "Mixture":
        """The M step. `shares` has shape (points, clusters), and each row sums to 1."""
        sizes = shares.sum(axis=0) + 1e-12
        means = shares.T @ points / sizes[:, None]
        spread = (shares * _squared_distances(points, means)).sum(axis=0)
        return cls(sizes / sizes.sum(), means, np.maximum(spread / sizes / points.shape[1], floor))

    @classmethod
    def of_partition(cls, points: Floats, labels: Integers, floor: float) -> "Mixture":
        return cls.estimate(points, np.eye(labels.max() + 1)[labels], floor)

    def improved(self, points: Floats, floor: float) -> "Mixture":
        """Run EM from here."""
        mixture, before = self, -math.inf
        for _ in range(_ITERATIONS):
            joint = mixture.log_joint(points)
            totals = logsumexp(joint, axis=1)
            if totals.mean() - before < _TOLERANCE:
                break
            mixture = self.estimate(points, np.exp(joint - totals[:, None]), floor)
            before = totals.mean()
        return mixture

    def log_joint(self, points: Floats) -> Floats:
        """Return log p(point, cluster), with shape (points, clusters)."""
        normaliser = points.shape[1] * np.log(2 * math.pi * self.variances)
        scaled = _squared_distances(points, self.means) / self.variances
        joint: Floats = np.log(self.weights) - (normaliser + scaled) / 2
        return joint

    def log_densities(self, points: Floats) -> Floats:
        return np.asarray(logsumexp(self.log_joint(points), axis=1))

    def posterior(self, points: Floats) -> Floats:
        return np.asarray(softmax(self.log_joint(points), axis=1))

    def bic(self, points: Floats) -> float:
        """Schwarz's criterion: -2 log-likelihood + parameters × log(points). Lower is better."""
        parameters = self.means.size + 2 * len(self.weights) - 1
        return float(-2 * self.log_densities(points).sum() + parameters * math.log(len(points)))


def _squared_distances(points: Floats, means: Floats) -> Floats:
    squares = (points**2).sum(axis=1)[:, None] - 2 * points @ means.T + (means**2).sum(axis=1)
    return np.asarray(np.maximum(squares, 0))
