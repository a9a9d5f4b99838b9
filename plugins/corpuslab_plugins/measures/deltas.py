"""The Delta family, over the z-scores of the n most frequent features, as in R's stylo.

Burrows (2002)               mean |Δz|
Eder (2015)                  Σ |Δz| (n - rank + 2) / n, with the rank from 1
Argamon (2008)               √(Σ Δz²) / n
Smith and Aldridge (2011)    1 - cos
"""

import numpy as np

from corpuslab.hookspecs import Distance, Profiles
from corpuslab_plugins.measures.information import Floats


def burrows(a: Profiles, b: Profiles) -> Floats:
    return np.array([np.abs(b.z - z).mean(axis=1) for z in a.z])


def eder(a: Profiles, b: Profiles) -> Floats:
    n = a.z.shape[1]
    weights = (n - np.arange(1, n + 1) + 2) / n
    return np.array([np.abs(b.z - z) @ weights for z in a.z])


def argamon(a: Profiles, b: Profiles) -> Floats:
    return np.array([np.linalg.norm(b.z - z, axis=1) / len(z) for z in a.z])


def cosine(a: Profiles, b: Profiles) -> Floats:
    length_a, length_b = np.linalg.norm(a.z, axis=1)[:, None], np.linalg.norm(b.z, axis=1)
    lengths = length_a * length_b
    # A row of zeros has no direction: its distance is 0 from another row of zeros, and else 1.
    cosines = np.divide(a.z @ b.z.T, lengths, out=1.0 * (length_a == length_b), where=lengths > 0)
    return np.asarray(1 - cosines).clip(0, 2)


DISTANCES = [
    Distance(name=name, summary=summary, between=between, uses_z=True)
    for name, between, summary in (
        ("cosine", cosine, "Cosine Delta: the most reliable for authorship."),
        ("burrows", burrows, "Burrows's Delta: the classic."),
        ("eder", eder, "Eder's Delta: favours the most frequent features."),
        ("argamon", argamon, "Argamon's Delta: the Euclidean form."),
    )
]
