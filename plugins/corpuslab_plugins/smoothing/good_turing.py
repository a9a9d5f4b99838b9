"""Katz (1987): a count r up to k keeps the share (r*/r - A) / (1 - A), and the rest backs off.

    r* = (r + 1) n(r + 1) / n(r)  (Good 1953),   A = (k + 1) n(k + 1) / n(1)

n(r) n-grams occur r times. If an n(r) is 0, or a share falls outside 0 to 1, a fitted power law
replaces the n(r) (Gale and Sampson 1995). If a context h frees no mass, c(h) is raised by 1.
"""

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother

_ZIPF_SLOPE = -2.0  # the slope that Zipf's law predicts, used when no slope can be fitted


def smooth(counts: OrderCounts, threshold: int) -> Shares:
    shares, note = _kept_shares(np.array(counts.spectrum(threshold + 1)[1:], float)), ""
    if shares is None:
        slope = _slope(counts)
        shares = _kept_shares(np.arange(1.0, threshold + 2) ** slope)
        note = f"the n(r) are too irregular, so the power law r^{slope:.2f} replaces them"
    assert shares is not None  # A power law always gives shares from 0 to 1.
    kept = counts.count * np.append(shares, 1)[np.minimum(counts.count, threshold + 1) - 1]
    freed = counts.per_context(counts.count - kept)
    total = counts.total + (freed == 0)
    parameters = {f"d{r}": share for r, share in enumerate(shares.tolist(), 1)}
    return Shares(kept / total[counts.context], (freed + (freed == 0)) / total, parameters, note)


def _kept_shares(spectrum: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """Return the share kept by each count from 1 to k, given n(1) to n(k + 1); None if invalid."""
    tokens = np.arange(1, len(spectrum) + 1) * spectrum
    if not tokens.all() or tokens[-1] == tokens[0]:
        return None
    a = tokens[-1] / tokens[0]
    shares: NDArray[np.float64] = (tokens[1:] / tokens[:-1] - a) / (1 - a)
    return shares if ((shares >= 0) & (shares <= 1)).all() else None


def _slope(counts: OrderCounts) -> float:
    """Fit the slope of ln n(r) on ln r, with each n(r) spread over the gap around r."""
    r, spectrum = np.unique(counts.count, return_counts=True)
    if len(r) < 2:
        return _ZIPF_SLOPE
    neighbours = np.concatenate(([0], r, [2 * r[-1] - r[-2]]))
    spread = 2 * spectrum / (neighbours[2:] - neighbours[:-2])
    slope = float(np.polyfit(np.log(r), np.log(spread), 1)[0])
    # With a slope flatter than -1, r* would exceed r, which leaves no mass for unseen n-grams.
    return max(slope, -10) if slope < -1.001 else _ZIPF_SLOPE


SMOOTHER = Smoother(
    name="good-turing",
    summary="Katz back-off: discounts small counts by Good-Turing's estimate.",
    options=(Option("threshold", "The highest count discounted.", 5, 1, 1000, search=(2, 10)),),
    smooth=smooth,
    form="backoff",
)
