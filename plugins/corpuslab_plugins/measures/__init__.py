"""The built-in divergences, distances and keyness scores."""

from corpuslab.hookspecs import Distance, Divergence, Keyness, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_divergences() -> list[Divergence]:
    return load(__name__, "kullback_leibler.DIVERGENCE", "jensen_shannon.DIVERGENCE")


@hookimpl
def corpuslab_keyness_scores() -> list[Keyness]:
    return load(
        __name__,
        "log_likelihood.KEYNESS",
        "log_ratio.KEYNESS",
        "log_odds.KEYNESS",
        "jensen_shannon.KEYNESS",
        "zeta.KEYNESS",
    )


@hookimpl
def corpuslab_distances() -> list[Distance]:
    from corpuslab_plugins.measures import deltas, jensen_shannon, min_max

    return [*deltas.DISTANCES, min_max.DISTANCE, jensen_shannon.DISTANCE]
