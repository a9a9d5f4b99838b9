"""What the two sampled smoothers share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from corpuslab.hookspecs import Option, OrderCounts, Shares, Training

if TYPE_CHECKING:
    from corpuslab_plugins.pitman_yor.franchise import Array
    from corpuslab_plugins.pitman_yor.ngram_tree import NgramTree

HYPERPARAMETERS = (
    Option("discount", "One for all orders, and not sampled.", None, 0.001, 0.999),
    Option("strength", "Likewise.", None, 0, 1e6),
)


def sweeps_option(default: int) -> Option:
    return Option("sweeps", "Passes over the text; the last two thirds are averaged.", default, 1)


def smooth(counts: OrderCounts, shares: Shares) -> Shares:
    return shares


def averaged(
    training: Training,
    tree: NgramTree,
    reseat: Callable[[], float],
    sweeps: int,
    fixed: dict[str, float | None],
    passing: Callable[[], Array | None] = lambda: None,
    least_occupied: float = 0,
) -> list[dict[str, Shares]]:
    from corpuslab_plugins.pitman_yor.hyperparameters import resample
    from corpuslab_plugins.pitman_yor.ngram_tree import Average

    average, free = Average(tree), tuple(name for name in fixed if fixed[name] is None)
    for name in fixed.keys() - free:
        tree.franchise.levels[name] = fixed[name]

    def sweep(number: int) -> float:
        log_likelihood = reseat()
        resample(tree.franchise, training.chain.random, free)
        if number >= sweeps // 3:
            average.add(passing())
        return log_likelihood

    training.chain.run(sweep, sweeps)
    if not average.samples:  # It was stopped early.
        average.add(passing())
    found = [{"shares": each} for each in average.shares(least_occupied)]
    return found + [{}] * (len(training.orders) - len(found))
