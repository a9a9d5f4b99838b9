"""Mann and Whitney (1947), on each work's rate of an n-gram (Kilgarriff 2001).

U counts the pairs of a work of A and a work of B in which A's rate is higher; a tie counts a half.
With m and n works, N = m + n, and t the size of each set of tied rates:

    z = (U - mn / 2) / σ        σ² = mn / 12 × (N + 1 - Σ(t³ - t) / (N (N - 1)))
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import Contrast, Keyness
from corpuslab_plugins.measures.information import Floats

Sparse = Any  # a scipy.sparse array, with a row for each work and a column for each n-gram


def score(contrast: Contrast) -> Floats:
    return z_scores(*work_rates(contrast))


def work_rates(contrast: Contrast) -> tuple[Sparse, Sparse]:
    """Return each work's rate of each n-gram, per 1,000, for A and for B."""
    assert contrast.works is not None
    a, b = (per_thousand(counts, counts.sum(axis=1)) for counts in contrast.works())
    return a, b


def per_thousand(counts: Sparse, sizes: NDArray[np.integer[Any]]) -> Sparse:
    rates = counts.tocsc().astype(float)
    # One division makes equal fractions tie exactly.
    rates.data = 1000 * rates.data / sizes[rates.indices]
    return rates


def z_scores(rates_a: Sparse, rates_b: Sparse, continuity: float = 0.0) -> Floats:
    """Return z for each n-gram, after moving U towards its mean by `continuity`."""
    (m, size), n = rates_a.shape, rates_b.shape[0]
    a, b = rates_a.tocoo(), rates_b.tocoo()
    # Arrays with an entry for each rate above 0, sorted by n-gram and then by rate.
    ngrams, rates = np.concatenate((a.col, b.col)), np.concatenate((a.data, b.data))
    order = np.lexsort((rates, ngrams))
    ngrams, rates, is_a = ngrams[order], rates[order], order < a.nnz
    starts_tie = (np.diff(ngrams, prepend=-1) != 0) | (np.diff(rates, prepend=-1) != 0)
    # Arrays with an entry for each set of tied rates. An n-gram's zeros take its lowest ranks.
    firsts = np.flatnonzero(starts_tie)
    tied, of_ngram = np.diff(firsts, append=len(rates)).astype(float), ngrams[firsts]
    present = np.bincount(ngrams, minlength=size)
    zeros = (m + n - present).astype(float)
    ranks = (m + n - np.cumsum(present))[of_ngram] + firsts + (tied + 1) / 2

    rank_sums = np.bincount(ngrams, is_a * ranks[np.cumsum(starts_tie) - 1], size)
    rank_sums = rank_sums + (m - np.bincount(a.col, minlength=size)) * (zeros + 1) / 2
    excess = rank_sums - m * (m + n + 1) / 2  # U - mn / 2
    ties = np.bincount(of_ngram, tied**3 - tied, size) + zeros**3 - zeros
    variance = m * n / 12 * (m + n + 1 - ties / ((m + n) * (m + n - 1)))
    corrected = np.sign(excess) * np.maximum(np.abs(excess) - continuity, 0)
    z: Floats = corrected / np.sqrt(np.where(corrected != 0, variance, 1))
    return z


KEYNESS = Keyness(
    name="mann-whitney",
    summary="Mann-Whitney's z: how consistently one side's works have the higher rate.",
    score=score,
)
