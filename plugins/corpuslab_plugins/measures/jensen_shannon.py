"""Lin (1991): JS = (KL(p‖m) + KL(q‖m)) / 2 with m = (p + q) / 2, in bits, from 0 to 1.

Each n-gram adds a non-negative term to the sum, so its share of the sum is a keyness score.
"""

import numpy as np

from corpuslab.hookspecs import Contrast, Distance, Divergence, Keyness, Profiles
from corpuslab_plugins.measures.information import Floats, direction, relative_entropy


def terms(contrast: Contrast) -> Floats:
    return _terms(contrast.count_a / contrast.total_a, contrast.count_b / contrast.total_b)


def between(a: Profiles, b: Profiles) -> Floats:
    """Return the distances over the features, plus one feature that pools all other tokens."""
    rows_a, rows_b = (
        np.column_stack((texts.frequencies, (1 - texts.frequencies.sum(axis=1)).clip(0)))
        for texts in (a, b)
    )
    return np.array([_terms(*np.broadcast_arrays(p, rows_b)).sum(axis=1) for p in rows_a])


def _terms(p: Floats, q: Floats) -> Floats:
    m = (p + q) / 2
    return np.maximum((relative_entropy(p, m) + relative_entropy(q, m)) / 2, 0)


def share(contrast: Contrast) -> Floats:
    parts = terms(contrast)
    return direction(contrast) * parts / (float(parts.sum()) or 1)


DIVERGENCE = Divergence(
    name="js",
    summary="Jensen-Shannon divergence: 0 for the same frequencies, 1 for nothing in common.",
    terms=terms,
    symmetric=True,
)
DISTANCE = Distance(name="js", summary="Jensen-Shannon divergence, in bits.", between=between)
KEYNESS = Keyness(
    name="js-share", summary="The n-gram's share of the Jensen-Shannon divergence.", score=share
)
