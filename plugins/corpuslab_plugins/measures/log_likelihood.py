"""Dunning (1993): G² = 2 Σ observed ln(observed / expected).

The sum is over all four cells of the table (this n-gram, any other) × (A, B).
"""

import math

import numpy as np

from corpuslab.hookspecs import Contrast, Keyness
from corpuslab_plugins.measures.information import Floats, direction, relative_entropy


def score(contrast: Contrast) -> Floats:
    tokens = contrast.total_a + contrast.total_b
    pooled = contrast.count_a + contrast.count_b

    def column(count: Floats, total: float | Floats) -> Floats:
        others = relative_entropy(total - count, total * (tokens - pooled) / tokens)
        return relative_entropy(count, total * pooled / tokens) + others

    bits = column(contrast.count_a, contrast.total_a) + column(contrast.count_b, contrast.total_b)
    return direction(contrast) * np.maximum(2 * math.log(2) * bits, 0)


KEYNESS = Keyness(
    name="log-likelihood", summary="Dunning's G²: the significance of the difference.", score=score
)
