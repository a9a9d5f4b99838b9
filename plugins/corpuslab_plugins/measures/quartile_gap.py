"""How far most of one side's works are above most of the other's, in their rates of an n-gram.

    gap = A's lower quartile of √rate - B's upper quartile, or 0 if that is negative
    score = gap + z / (10 √works)

One work cannot lift a lower quartile, so a character's name gets no gap. Rare n-grams get none
either, and are ranked by the second term, which is Mann-Whitney's z scaled to stay under 0.1.
"""

import math

import numpy as np

from corpuslab.hookspecs import Contrast, Keyness
from corpuslab_plugins.measures.information import Floats
from corpuslab_plugins.measures.mann_whitney import Sparse, work_rates, z_scores


def score(contrast: Contrast) -> Floats:
    return of_rates(*work_rates(contrast))


def of_rates(a: Sparse, b: Sparse) -> Floats:
    (low_a, high_a), (low_b, high_b) = _quartiles(a), _quartiles(b)
    gap = np.maximum(low_a - high_b, 0) - np.maximum(low_b - high_a, 0)
    scores: Floats = gap + z_scores(a, b) / (10 * math.sqrt(a.shape[0] + b.shape[0]))
    return scores


def _quartiles(rates: Sparse) -> tuple[Floats, Floats]:
    """Return each n-gram's lower and upper quartile of √rate.

    Between two works, the outer one is taken, so that of up to four works every one counts.
    """
    works, columns = rates.shape[0], rates.tocsc()
    present, ends = np.diff(columns.indptr), columns.indptr[1:]
    ngrams = np.repeat(np.arange(len(present)), present)
    roots = np.append(np.sqrt(columns.data[np.lexsort((columns.data, ngrams))]), 0)

    def highest(nth: int) -> Floats:
        values: Floats = roots[np.where(nth <= present, ends - nth, -1)]
        return values

    outside = (works - 1) // 4  # the number of works beyond each quartile
    return highest(works - outside), highest(outside + 1)


KEYNESS = Keyness(
    name="quartile-gap",
    summary="What one side's works do throughout, and the other's do not.",
    score=score,
)
