"""The built-in smoothers.

In their formulas h is a context, h' is h without its oldest symbol, c is a count, u(h) is the
number of distinct symbols after h, n(r) is the number of n-grams of count r, and V is the size of
the vocabulary.
"""

from corpuslab.hookspecs import Smoother, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_smoothers() -> list[Smoother]:
    return load(
        __name__,
        "baselines.UNIFORM",
        "baselines.MLE",
        "additive.SMOOTHER",
        "dirichlet.SMOOTHER",
        "interpolated.SMOOTHER",
        "witten_bell.SMOOTHER",
        "linear.SMOOTHER",
        "good_turing.SMOOTHER",
        "absolute.SMOOTHER",
        "kneser_ney.KNESER_NEY",
        "kneser_ney.MODIFIED_KNESER_NEY",
        "stupid_backoff.SMOOTHER",
        "pitman_yor.PITMAN_YOR",
        "pitman_yor.VARIABLE_ORDER",
    )
