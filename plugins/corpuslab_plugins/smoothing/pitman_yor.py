"""Two hierarchical Pitman-Yor smoothers, fitted by Gibbs sampling (Chinese restaurant franchise).

Teh (2006): each context's distribution is a Pitman-Yor draw around that of the shorter context.
Mochihashi and Sumita (2007): the same, but each token uses only as much context as it needs.
"""

from functools import partial
from typing import Any

from corpuslab.hookspecs import Option, OrderCounts, Shares, Smoother, Training

_SWEEPS_HELP = "Passes over the text; the last two thirds are averaged."
_HYPERPARAMETERS = (
    Option("discount", "One discount for all orders; sampled if unset.", None, 0.001, 0.999),
    Option("strength", "One strength for all orders; sampled if unset.", None, 0, 1e6),
)


def smooth(counts: OrderCounts, shares: Shares) -> Shares:
    return shares  # `fit` has already computed each order's probabilities.


def fit(
    training: Training, sweeps: int, keep: float = 0, **options: Any
) -> list[dict[str, Shares]]:
    """Run the sampler and average its samples. A hyperparameter that is None is sampled too."""
    from corpuslab_plugins.pitman_yor import gibbs, hyperparameters

    tree, random, latent = gibbs.NgramTree(training.orders), training.chain.random, None
    if "stop" in options:  # Only variable-order has this option; `latent` is each token's order.
        latent = gibbs.first_orders(tree, options.pop("stop"), options.pop("pass_"))
        reseat = partial(gibbs.reseat_with_lengths, tree.franchise, latent)
    else:
        gibbs.seat_at_one_table_each(tree.franchise, tree.tokens)
        reseat = partial(gibbs.reseat, tree.franchise, tree.tokens)
    average = gibbs.Average(tree)
    unset_names = tuple(name for name in options if options[name] is None)
    for name in options.keys() - unset_names:
        tree.franchise.levels[name] = options[name]

    def sweep(number: int) -> float:
        log_likelihood = reseat(tree.base, random)
        hyperparameters.resample(tree.franchise, random, unset_names)
        if number >= sweeps // 3:  # The first third is burn-in.
            average.add(latent)
        return log_likelihood

    training.chain.run(sweep, sweeps)
    if not average.samples:  # Ctrl-C came during the burn-in.
        average.add(latent)
    fitted = [{"shares": shares} for shares in average.shares(keep)]
    return fitted + [{}] * (len(training.orders) - len(fitted))  # for orders with no n-gram


PITMAN_YOR = Smoother(
    name="pitman-yor",
    summary="The Bayesian model that Kneser-Ney approximates. Slow: it uses Gibbs sampling.",
    options=(Option("sweeps", _SWEEPS_HELP, 45, 1), *_HYPERPARAMETERS),
    smooth=smooth,
    fit=fit,
    form="backoff",
    sampled=True,
)
VARIABLE_ORDER = Smoother(
    name="variable-order",
    summary="Pitman-Yor that learns how long each context should be, up to -n (10). Slow.",
    options=(
        Option("sweeps", _SWEEPS_HELP, 60, 1),
        Option("stop", "The prior's weight for stopping at a context.", 1.0, 0.001, 1e6),
        Option("pass", "The prior's weight for passing on to a longer context.", 3.0, 0.001, 1e6),
        Option("keep", "Keep the contexts used in at least this share of samples.", 0.5, 0, 1),
        *_HYPERPARAMETERS,
    ),
    smooth=smooth,
    fit=fit,
    form="backoff",
    sampled=True,
    default_order=10,
)
