"""Teh (2006): each context's distribution is a Pitman-Yor draw around that of the shorter one."""

from corpuslab.hookspecs import Shares, Smoother, Training
from corpuslab_plugins.smoothing import sampled


def fit(training: Training, sweeps: int, **fixed: float | None) -> list[dict[str, Shares]]:
    from corpuslab_plugins.pitman_yor.fixed_order import reseat, seat_at_one_table_each
    from corpuslab_plugins.pitman_yor.ngram_tree import NgramTree

    tree, random = NgramTree(training.orders), training.chain.random
    seat_at_one_table_each(tree.franchise, tree.tokens)
    return sampled.averaged(
        training,
        tree,
        lambda: reseat(tree.franchise, tree.tokens, tree.base, random),
        sweeps,
        fixed,
    )


SMOOTHER = Smoother(
    name="pitman-yor",
    summary="The Bayesian model that Kneser-Ney approximates. Sampled, and so slow.",
    options=(sampled.sweeps_option(45), *sampled.HYPERPARAMETERS),
    smooth=sampled.smooth,
    fit=fit,
    form="backoff",
    sampled=True,
)
