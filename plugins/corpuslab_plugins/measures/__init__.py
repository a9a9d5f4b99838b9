"""The built-in divergences, distances, keyness scores and measures of association."""

from corpuslab.hookspecs import Association, Distance, Divergence, Keyness, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_divergences() -> list[Divergence]:
    return load(__name__, "kullback_leibler.DIVERGENCE", "jensen_shannon.DIVERGENCE")


@hookimpl
def corpuslab_keyness_scores() -> list[Keyness]:
    modules: tuple[str, ...] = "log_likelihood", "log_ratio", "log_odds", "jensen_shannon", "zeta"
    modules += "quartile_gap", "mann_whitney", "dispersion"
    return load(__name__, *(f"{module}.KEYNESS" for module in modules))


@hookimpl
def corpuslab_distances() -> list[Distance]:
    from corpuslab_plugins.measures import deltas, jensen_shannon, min_max

    return [*deltas.DISTANCES, min_max.DISTANCE, jensen_shannon.DISTANCE]


@hookimpl
def corpuslab_associations() -> list[Association]:
    from corpuslab_plugins.measures import association

    return association.MEASURES
