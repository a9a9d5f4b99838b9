"""Jelinek and Mercer (1980): p(w | h) = λ c(hw)/c(h) + (1 - λ) p(w | h')

h' is the context h minus its oldest symbol. By default, each λ maximises held-out likelihood.
"""

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother, Training

Floats = NDArray[np.float64]
_GRID = np.arange(1, 20) / 20  # 0.05, 0.10, ..., 0.95
_MAX_ITERATIONS = 300


def smooth(counts: OrderCounts, lambda_: float) -> Shares:
    kept = lambda_ * counts.count / counts.total[counts.context]
    return Shares(kept, np.full(len(counts.total), 1 - lambda_), {"lambda": lambda_})


def fit(training: Training, lambda_: float | None, weights: str) -> list[dict[str, float]]:
    if lambda_ is not None:
        return [{"lambda_": lambda_} for _ in training.orders]
    mixture = _Mixture(training)
    fitted = mixture.fit_by_em() if weights == "em" else mixture.fit_by_grid()
    return [{"lambda_": float(weight)} for weight in fitted]


class _Mixture:
    """The held-out tokens' relative frequencies at each order, to which the λ are fitted."""

    def __init__(self, training: Training) -> None:
        orders = training.held_out()
        self._uniform = 1 / training.orders[0].vocabulary
        # Both have shape (orders, tokens): whether the token's context was seen, and c(hw) / c(h).
        self._seen = np.array([order.total > 0 for order in orders])
        self._frequency = np.array([order.count / np.maximum(order.total, 1) for order in orders])

    def fit_by_em(self) -> Floats:
        """Run EM. An order's λ is its expected share of the tokens left by the higher orders."""
        weights = np.full(len(self._seen), 0.5)
        for _ in range(_MAX_ITERATIONS):
            probabilities, previous = self._probabilities(weights), weights.copy()
            reaching = 1 / probabilities[-1]
            for order in reversed(range(len(weights))):
                explained = previous[order] * (reaching * self._frequency[order]).sum()
                reached = (reaching * probabilities[order] * self._seen[order]).sum()
                # Half a token is added to each outcome, so that λ is never exactly 0 or 1.
                weights[order] = (explained + 0.5) / (reached + 1)
                reaching *= 1 - previous[order] * self._seen[order]
            if np.abs(weights - previous).max() < 1e-5:
                break
        return weights

    def fit_by_grid(self) -> Floats:
        """Choose the best grid value for each order in turn, until no λ changes."""
        weights, previous = np.full(len(self._seen), 0.5), None
        while previous is None or (weights != previous).any():
            previous = weights.copy()
            for order in np.flatnonzero(self._seen.any(axis=1)):
                trials = np.tile(weights, (len(_GRID), 1))
                trials[:, order] = _GRID
                weights = max(
                    trials, key=lambda trial: np.log(self._probabilities(trial)[-1]).sum()
                )
        return weights

    def _probabilities(self, weights: Floats) -> list[Floats]:
        by_order = [np.full(self._seen.shape[1], self._uniform)]
        for weight, frequency, seen in zip(weights, self._frequency, self._seen, strict=True):
            by_order.append(weight * frequency + (1 - weight * seen) * by_order[-1])
        return by_order[1:]  # for each order, each token's interpolated probability


SMOOTHER = Smoother(
    name="interpolated",
    summary="Mixes the orders, with one weight for each.",
    options=(
        Option("lambda", "The weight of the higher order.", None, 0, 1, search=(0.01, 0.99)),
        Option(
            "weights", "How to fit lambda: EM, or a grid of 0.05.", "em", choices=("em", "grid")
        ),
    ),
    smooth=smooth,
    fit=fit,
)
