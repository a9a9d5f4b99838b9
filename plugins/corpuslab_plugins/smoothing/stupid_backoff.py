"""Brants and others (2007): S(w | h) = c(hw)/c(h) if hw was seen, else factor × S(w | h')"""

import numpy as np

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother


def smooth(counts: OrderCounts, factor: float) -> Shares:
    kept = counts.count / counts.total[counts.context]
    return Shares(kept, np.full(len(counts.total), factor), {"factor": factor})


SMOOTHER = Smoother(
    name="stupid-backoff",
    summary="A score, not a probability: no discounts, and a fixed penalty to back off.",
    options=(Option("factor", "The penalty for each back-off.", 0.4, 0, 1),),
    smooth=smooth,
    form="score",  # The values do not sum to 1.
)
