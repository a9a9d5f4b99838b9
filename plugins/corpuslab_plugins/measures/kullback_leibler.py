"""Kullback and Leibler (1951): KL(A‖B) = Σ p log2(p / q), in bits.

α is added to the count a of each n-gram in either text: p = (a + α) / (tokens + α × types).
"""

from corpuslab.hookspecs import Contrast, Divergence, Option
from corpuslab_plugins.measures.information import Floats, relative_entropy


def terms(contrast: Contrast, alpha: float) -> Floats:
    p = (contrast.count_a + alpha) / (contrast.total_a + alpha * contrast.types)
    q = (contrast.count_b + alpha) / (contrast.total_b + alpha * contrast.types)
    return relative_entropy(p, q)


DIVERGENCE = Divergence(
    name="kl",
    summary="Kullback-Leibler divergence: the extra bits to encode one text in the other's code.",
    options=(Option("alpha", "Added to every count.", 0.5, minimum=0, maximum=1e6),),
    terms=terms,
)
