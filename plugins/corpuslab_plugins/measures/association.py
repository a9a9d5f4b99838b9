"""Measures of how strongly a collocate is drawn to a query. Evert (2008) surveys the last three."""

import math

import numpy as np

from corpuslab.hookspecs import Association, Cooccurrences
from corpuslab_plugins.measures.information import Floats, relative_entropy


def log_dice(pairs: Cooccurrences) -> Floats:
    """Rychlý (2008). It does not depend on the size of the text."""
    return 14 + np.log2(2 * pairs.count / (pairs.occurrences + pairs.frequency))


def mutual_information(pairs: Cooccurrences) -> Floats:
    """Church and Hanks (1990)."""
    return np.log2(pairs.count / pairs.expected)


def t_score(pairs: Cooccurrences) -> Floats:
    return (pairs.count - pairs.expected) / np.sqrt(pairs.count)


def log_likelihood(pairs: Cooccurrences) -> Floats:
    """Dunning (1993): G² of the table (inside a window, outside) × (this word, any other).

    It is negative for a word that is rarer in the windows than expected.
    """
    if pairs.positions >= pairs.tokens:  # Overlapping windows then leave nothing to be outside.
        return np.full(len(pairs.count), np.nan)
    outside = pairs.tokens - pairs.positions
    # A token counts once for each window that it is in, which can leave fewer than none outside.
    word_outside = np.clip(pairs.frequency - pairs.count, 0, outside)
    share = (pairs.count + word_outside) / pairs.tokens

    def row(word: Floats, total: int) -> Floats:
        others = relative_entropy(total - word, total * (1 - share))
        return relative_entropy(word, total * share) + others

    bits = row(pairs.count, pairs.positions) + row(word_outside, outside)
    return np.sign(pairs.count - pairs.expected) * np.maximum(2 * math.log(2) * bits, 0)


MEASURES = [
    Association(
        name="log-dice",
        summary="Rychlý's logDice: how typical the pair is of both. It compares across texts.",
        score=log_dice,
    ),
    Association(
        name="mi",
        summary="Pointwise mutual information: how exclusive the pair is. It favours rare words.",
        score=mutual_information,
    ),
    Association(
        name="t-score",
        summary="The t-score: how sure the attraction is. It favours frequent words.",
        score=t_score,
    ),
    Association(
        name="log-likelihood",
        summary="Dunning's G², negative for a word that keeps away from the query.",
        score=log_likelihood,
    ),
]
