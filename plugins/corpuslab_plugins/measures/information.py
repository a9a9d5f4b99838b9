"""Functions shared by the measures that are built on relative entropy."""

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import Contrast

Floats = NDArray[np.float64]


def relative_entropy(p: Floats, q: Floats) -> Floats:
    """Return p log2(p / q), which is 0 where p is 0 and infinite where only q is 0."""
    with np.errstate(divide="ignore"):
        return p * np.log2(np.divide(p, q, out=np.ones_like(p), where=p > 0))


def direction(contrast: Contrast) -> Floats:
    """Return 1 where A has the higher relative frequency, -1 where B has, else 0."""
    return np.sign(contrast.count_a * contrast.total_b - contrast.count_b * contrast.total_a)
