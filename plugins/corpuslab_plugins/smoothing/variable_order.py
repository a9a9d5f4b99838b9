"""Mochihashi and Sumita (2007): Pitman-Yor, where each token uses as much context as it needs."""

from corpuslab.hookspecs import Option, Shares, Smoother, Training
from corpuslab_plugins.smoothing import sampled


def fit(
    training: Training, sweeps: int, stop: float, pass_: float, keep: float, **fixed: float | None
) -> list[dict[str, Shares]]:
    from corpuslab_plugins.pitman_yor.latent_order import LatentOrders
    from corpuslab_plugins.pitman_yor.ngram_tree import NgramTree

    tree = NgramTree(training.orders)
    orders = LatentOrders(tree, stop, pass_, training.chain.random)
    return sampled.averaged(training, tree, orders.reseat, sweeps, fixed, orders.passing, keep)


SMOOTHER = Smoother(
    name="variable-order",
    summary="Pitman-Yor that learns how long each context should be, up to -n (10). Sampled.",
    options=(
        sampled.sweeps_option(60),
        Option("stop", "The prior's weight for stopping at a context.", 1.0, 0.001, 1e6),
        Option("pass", "Its weight for passing on to a longer one.", 3.0, 0.001, 1e6),
        Option("keep", "List the contexts that this share of the samples use.", 0.5, 0, 1),
        *sampled.HYPERPARAMETERS,
    ),
    smooth=sampled.smooth,
    fit=fit,
    form="backoff",
    sampled=True,
    default_order=10,
)
