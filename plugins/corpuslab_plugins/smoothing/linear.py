"""Ney, Essen and Kneser (1994): a seen n-gram keeps (1 - d) c(hw)/c(h); the rest backs off.

By default, d is n(1) / N: the share of an order's N tokens whose n-gram occurs only once.
"""

import numpy as np

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother


def smooth(counts: OrderCounts, discount: float | None) -> Shares:
    note = ""
    if discount is None:
        once, tokens = counts.spectrum(1)[1], int(counts.total.sum())
        discount = once / tokens
        if once in (0, tokens):
            discount = (once + 1) / (tokens + 2)
            which = "every" if once else "no"
            note = f"{which} n-gram occurs once, so the discount is (n(1)+1)/(N+2)"
    kept = (1 - discount) * counts.count / counts.total[counts.context]
    return Shares(kept, np.full(len(counts.total), discount), {"discount": discount}, note)


SMOOTHER = Smoother(
    name="linear",
    summary="Takes the same share from every count, and backs off.",
    options=(
        Option("discount", "The share taken from each count.", None, 0, 1, search=(0.01, 0.99)),
    ),
    smooth=smooth,
    form="backoff",
)
