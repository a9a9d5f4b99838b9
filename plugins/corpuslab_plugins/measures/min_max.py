"""Ružička's distance between the frequencies: 1 - Σ min(a, b) / Σ max(a, b)."""

import numpy as np

from corpuslab.hookspecs import Distance, Profiles
from corpuslab_plugins.measures.information import Floats


def between(a: Profiles, b: Profiles) -> Floats:
    differences = np.array([np.abs(b.frequencies - row).sum(axis=1) for row in a.frequencies])
    maxima = np.array([np.maximum(b.frequencies, row).sum(axis=1) for row in a.frequencies])
    return np.asarray(differences / np.where(maxima > 0, maxima, 1))


DISTANCE = Distance(
    name="min-max", summary="The share of the frequencies that differs.", between=between
)
