"""MacKay and Peto (1995): p(w | h) = (c(hw) + α p(w | h')) / (c(h) + α)

By default, each order's α maximises the leave-one-out likelihood (h' is h minus its oldest symbol):

    Σ c(hw) ln q(w | h),   q(w | h) = (c(hw) - 1 + α q(w | h')) / (c(h) - 1 + α)
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother, Training

_MIN_ALPHA, _MAX_ALPHA = 0.01, 1e7


def smooth(counts: OrderCounts, alpha: float, note: str = "") -> Shares:
    total = counts.total + alpha
    return Shares(counts.count / total[counts.context], alpha / total, {"alpha": alpha}, note)


def fit(training: Training, alpha: float | None) -> list[dict[str, Any]]:
    if alpha is not None:
        return [{"alpha": alpha} for _ in training.orders]
    by_order, left_out = [], np.array([1 / training.orders[0].vocabulary])
    for counts in training.orders:
        lower = left_out[counts.suffix]
        alpha, note = _best_alpha(counts, lower)
        left_out = (counts.count - 1 + alpha * lower) / (counts.total - 1 + alpha)[counts.context]
        by_order.append({"alpha": alpha, "note": note})
    return by_order


def _best_alpha(counts: OrderCounts, lower: NDArray[np.float64]) -> tuple[float, str]:
    """Return the best α and a note on any fallback. `lower` is q(w | h') for each n-gram."""
    repeated, totals = counts.count > 1, counts.total[counts.total > 1]
    count, lower = counts.count[repeated], lower[repeated]
    singletons = int(totals.sum() - count.sum())  # in contexts seen more than once
    if not singletons or not len(count):
        return 1.0, "alpha is 1, as estimating it needs both single and repeated n-grams"
    low, high = _MIN_ALPHA, _MAX_ALPHA
    while high > low * 1.0001:  # Bisection on the slope of the likelihood.
        alpha = (low * high) ** 0.5
        gain = singletons / alpha + (count * lower / (count - 1 + alpha * lower)).sum()
        low, high = (alpha, high) if gain > (totals / (totals - 1 + alpha)).sum() else (low, alpha)
    return low, ""


SMOOTHER = Smoother(
    name="dirichlet",
    summary="Adds counts in the proportions of the lower order.",
    options=(Option("alpha", "The weight of the lower order.", None, 0, 1e12, search=(0.01, 1e4)),),
    smooth=smooth,
    fit=fit,
)
