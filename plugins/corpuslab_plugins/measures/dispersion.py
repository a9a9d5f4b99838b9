"""Egbert and Biber (2019), text dispersion keyness: G² of the numbers of works with the n-gram.

G² = 2 Σ observed ln(observed / expected), over the two sides. A side's expected number is its
share of all the works, times the number of works that have the n-gram.
"""

import math

import numpy as np

from corpuslab.hookspecs import Contrast, Keyness
from corpuslab_plugins.measures.information import Floats, relative_entropy


def score(contrast: Contrast) -> Floats:
    assert contrast.works is not None
    (a, m), (b, n) = (((side > 0).sum(axis=0) * 1.0, side.shape[0]) for side in contrast.works())
    bits = relative_entropy(a, m * (a + b) / (m + n)) + relative_entropy(b, n * (a + b) / (m + n))
    scores: Floats = np.sign(a * n - b * m) * np.maximum(2 * math.log(2) * bits, 0)
    return scores


KEYNESS = Keyness(
    name="dispersion",
    summary="Egbert and Biber's text dispersion keyness: G² of how many works have the n-gram.",
    score=score,
)
