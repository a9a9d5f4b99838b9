"""The two hierarchical Pitman-Yor smoothers, which are fitted by Gibbs sampling.

Teh (2006): each context's distribution is a Pitman-Yor draw around that of the shorter context.
Mochihashi and Sumita (2007): the same, but each token uses only as much context as it needs.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother, Training

if TYPE_CHECKING:
    from corpuslab_plugins.pitman_yor.franchise import Array
    from corpuslab_plugins.pitman_yor.gibbs import NgramTree

_SWEEPS_HELP = "Passes over the text; the last two thirds are averaged."
_HYPERPARAMETERS = (
    Option("discount", "One discount for all orders; sampled if unset.", None, 0.001, 0.999),
    Option("strength", "One strength for all orders; sampled if unset.", None, 0, 1e6),
)


def smooth(counts: OrderCounts, shares: Shares) -> Shares:
    return shares


def fit_fixed_order(
    training: Training, sweeps: int, **fixed: float | None
) -> list[dict[str, Shares]]:
    from corpuslab_plugins.pitman_yor.gibbs import NgramTree, reseat, seat_at_one_table_each

    tree = NgramTree(training.orders)
    seat_at_one_table_each(tree.franchise, tree.tokens)
    sweep = partial(reseat, tree.franchise, tree.tokens, tree.base, training.chain.random)
    return _sample(training, tree, sweep, sweeps, fixed)


def fit_variable_order(
    training: Training, sweeps: int, stop: float, pass_: float, keep: float, **fixed: float | None
) -> list[dict[str, Shares]]:
    from corpuslab_plugins.pitman_yor.gibbs import LatentOrders, NgramTree

    tree = NgramTree(training.orders)
    orders = LatentOrders(tree, stop, pass_, training.chain.random)
    return _sample(training, tree, orders.reseat, sweeps, fixed, orders.pass_probabilities, keep)


def _sample(
    training: Training,
    tree: NgramTree,
    reseat: Callable[[], float],
    sweeps: int,
    fixed: dict[str, float | None],
    pass_probabilities: Callable[[], Array | None] = lambda: None,
    least_occupied: float = 0,
) -> list[dict[str, Shares]]:
    """Run the sampler and average its samples. A hyperparameter that is None is sampled too."""
    from corpuslab_plugins.pitman_yor.gibbs import Average
    from corpuslab_plugins.pitman_yor.hyperparameters import resample

    average, free = Average(tree), tuple(name for name in fixed if fixed[name] is None)
    for name in fixed.keys() - free:
        tree.franchise.levels[name] = fixed[name]

    def sweep(number: int) -> float:
        log_likelihood = reseat()
        resample(tree.franchise, training.chain.random, free)
        if number >= sweeps // 3:
            average.add(pass_probabilities())
        return log_likelihood

    training.chain.run(sweep, sweeps)
    if not average.samples:  # Ctrl-C came during the burn-in.
        average.add(pass_probabilities())
    fitted = [{"shares": shares} for shares in average.shares(least_occupied)]
    return fitted + [{}] * (len(training.orders) - len(fitted))  # for orders with no n-gram


PITMAN_YOR = Smoother(
    name="pitman-yor",
    summary="The Bayesian model that Kneser-Ney approximates. Sampled, and so slow.",
    options=(Option("sweeps", _SWEEPS_HELP, 45, 1), *_HYPERPARAMETERS),
    smooth=smooth,
    fit=fit_fixed_order,
    form="backoff",
    sampled=True,
)
VARIABLE_ORDER = Smoother(
    name="variable-order",
    summary="Pitman-Yor that learns how long each context should be, up to -n (10). Sampled.",
    options=(
        Option("sweeps", _SWEEPS_HELP, 60, 1),
        Option("stop", "The prior's weight for stopping at a context.", 1.0, 0.001, 1e6),
        Option("pass", "The prior's weight for passing on to a longer context.", 3.0, 0.001, 1e6),
        Option("keep", "Keep the contexts used in at least this share of samples.", 0.5, 0, 1),
        *_HYPERPARAMETERS,
    ),
    smooth=smooth,
    fit=fit_variable_order,
    form="backoff",
    sampled=True,
    default_order=10,
)
