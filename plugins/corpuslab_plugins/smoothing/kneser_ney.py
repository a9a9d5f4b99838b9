"""Kneser and Ney (1995): absolute discounting, with continuation counts below the highest order.

An n-gram's continuation count is the number of distinct symbols that it follows. An n-gram that
starts with <s> keeps its raw count. The modified form (Chen and Goodman 1998) has a discount for
each of the counts k = 1, 2, and 3 or more, where n(k) n-grams have the count k:

    D(k) = k - (k + 1) Y n(k + 1) / n(k),   Y = n(1) / (n(1) + 2 n(2))
"""

import numpy as np

from corpuslab.hookspecs import OrderCounts, Shares, Smoother
from corpuslab_plugins.smoothing import absolute

_FALLBACK = [0.5, 1.0, 1.5]  # KenLM's discounts for when none can be estimated


def smooth_modified(counts: OrderCounts) -> Shares:
    estimated = _discounts(counts.spectrum(4))
    discounts = estimated or _FALLBACK
    taken = np.array([0, *discounts]).take(counts.count, mode="clip")
    passed = counts.per_context(taken)
    passed /= counts.total
    kept = np.subtract(counts.count, taken, out=taken)  # In place, to lower the peak memory.
    kept /= counts.total[counts.context]
    return Shares(
        kept,
        passed,
        dict(zip(("D1", "D2", "D3+"), discounts, strict=True)),
        "" if estimated else "the counts give no discounts, so they fall back to 0.5, 1 and 1.5",
    )


def _discounts(n: list[int]) -> list[float] | None:
    if not all(n[1:4]):
        return None
    y = n[1] / (n[1] + 2 * n[2])
    discounts = [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]
    # A discount of exactly 0 would leave some contexts no mass for unseen symbols.
    return discounts if min(discounts) > 1e-12 else None


KNESER_NEY = Smoother(
    name="kneser-ney",
    summary="Absolute discounting whose lower orders count contexts, not tokens.",
    options=(absolute.DISCOUNT,),
    smooth=absolute.smooth,
    continuation=True,
)
MODIFIED_KNESER_NEY = Smoother(
    name="modified-kneser-ney",
    summary="Kneser-Ney with three discounts per order, as in KenLM. The default.",
    smooth=smooth_modified,
    continuation=True,
)
