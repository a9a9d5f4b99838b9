"""The two extremes: a model that ignores the counts, and a model that does not smooth them."""

import numpy as np

from corpuslab.hookspecs import OrderCounts, Shares, Smoother


def uniform(counts: OrderCounts) -> Shares:
    """p(w | h) = 1/V, where V is the size of the vocabulary."""
    return Shares(np.zeros(len(counts.count)), np.ones(len(counts.total)))


def maximum_likelihood(counts: OrderCounts) -> Shares:
    """p(w | h) = c(hw) / c(h), and 0 after an unseen context."""
    kept = counts.count / counts.total[counts.context]
    return Shares(kept, np.zeros(len(counts.total)), unseen_is_zero=True)


UNIFORM = Smoother(
    name="uniform", summary="Every symbol is equally likely.", smooth=uniform, form="flat"
)
MLE = Smoother(
    name="mle",
    summary="Relative frequencies: an unseen n-gram has probability 0.",
    smooth=maximum_likelihood,
    form="flat",  # No lower order is used.
)
