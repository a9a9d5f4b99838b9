"""Monroe, Colaresi and Quinn (2008): the log-odds ratio under an informative prior, as a z-score.

An n-gram has counts a and b in texts of Na and Nb tokens. α = prior × (a + b), and α0 = Σ α.

    δ = ln((a + α) / (Na + α0 - a - α)) - ln((b + α) / (Nb + α0 - b - α))
    z = δ / √(1 / (a + α) + 1 / (b + α))
"""

import numpy as np

from corpuslab.hookspecs import Contrast, Keyness, Option
from corpuslab_plugins.measures.information import Floats


def score(contrast: Contrast, prior: float) -> Floats:
    if len(contrast.count_a) == 1:  # The only n-gram has no odds against any other.
        return np.zeros(1)
    alpha = prior * (contrast.count_a + contrast.count_b)
    alpha_0 = prior * (contrast.total_a + contrast.total_b)
    a, b = contrast.count_a + alpha, contrast.count_b + alpha
    odds_a = a / (contrast.total_a + alpha_0 - a)
    odds_b = b / (contrast.total_b + alpha_0 - b)
    z: Floats = (np.log(odds_a) - np.log(odds_b)) / np.sqrt(1 / a + 1 / b)
    return z


KEYNESS = Keyness(
    name="log-odds",
    summary="Monroe's z-score: effect size and significance together.",
    options=(Option("prior", "Weight of the pooled counts.", 1.0, minimum=1e-6, maximum=1e3),),
    score=score,
)
