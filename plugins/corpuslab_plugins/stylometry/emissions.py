"""The emission models of `hands --known`: how likely a window of text is under each author.

Each takes the known windows' vectors, their authors (0, 1...), the windows to score and a seed. It
returns log-likelihoods of shape (windows, authors), up to a constant for each window.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import log_softmax

from corpuslab.runtime.arrays import Floats, Integers
from corpuslab_plugins.stylometry.features import principal_components
from corpuslab_plugins.stylometry.mixtures import Mixture

Emission = Callable[[Floats, Integers, Floats, int], Floats]
_HIDDEN_UNITS, _EPOCHS = 64, 30
_INVERSE_PENALTY = 100
# A text's windows are not independent, and an author's new book is unlike the known ones. So these
# models are too sure, and their log-likelihoods are scaled down to avoid false changes.
_NEURAL_WEIGHT, _MIXTURE_WEIGHT, _DELTA_WEIGHT = 0.6, 0.4, 0.3
_SPARE_DIMENSIONS = 2  # beyond one for each author. Later components are mostly noise.
_COMPONENTS = 3  # of an author's mixture


def neural(known: Floats, authors: Integers, windows: Floats, seed: int) -> Floats:
    """A hybrid (Bourlard and Morgan 1994): p(window | author) ∝ a network's posterior / prior."""
    from sklearn.neural_network import MLPClassifier

    # A network learns slowly from few windows, so it gets more passes over those.
    batch = int(np.clip(len(known) // 10, 1, 64))
    network = MLPClassifier(
        (_HIDDEN_UNITS,),
        batch_size=batch,
        max_iter=_EPOCHS,
        random_state=seed % 2**32,
        learning_rate_init=0.003,
    )
    log_prior = np.log(np.bincount(authors) / len(authors))
    return np.asarray(
        _NEURAL_WEIGHT * (_log_posterior(network, known, authors, windows) - log_prior)
    )


def logistic(known: Floats, authors: Integers, windows: Floats, seed: int) -> Floats:
    """Logistic regression. The authors are weighted alike, so their priors are equal."""
    from sklearn.linear_model import LogisticRegression

    return _log_posterior(
        LogisticRegression(C=_INVERSE_PENALTY, class_weight="balanced"), known, authors, windows
    )


def mixture(known: Floats, authors: Integers, windows: Floats, seed: int) -> Floats:
    """A mixture of Gaussians for each author, over the principal components."""
    from scipy.cluster.hierarchy import fcluster, ward

    components = principal_components(known, int(authors.max()) + 1 + _SPARE_DIMENSIONS)
    points, scored = (components.transform(each).astype(float) for each in (known, windows))
    floor, densities = points.var(axis=0).mean() / 4, []
    for author in range(authors.max() + 1):
        own = points[authors == author]
        count = min(_COMPONENTS, len(own) // 10)
        labels = (
            fcluster(ward(own), count, "maxclust") - 1 if count > 1 else np.zeros(len(own), int)
        )
        densities.append(
            Mixture.of_partition(own, labels, floor).improved(own, floor).log_densities(scored)
        )
    return _MIXTURE_WEIGHT * np.column_stack(densities)


def delta(known: Floats, authors: Integers, windows: Floats, seed: int) -> Floats:
    """Rolling Cosine Delta (Eder 2016), to each author's mean vector.

    A distance is no likelihood. It is scaled so that its softmax best fits the known windows.
    """
    from scipy.optimize import minimize_scalar

    means = np.array([known[authors == author].mean(axis=0) for author in range(authors.max() + 1)])
    means /= np.maximum(np.linalg.norm(means, axis=1, keepdims=True), 1e-12)
    cosines = (known @ means.T).astype(float)

    def loss(scale: float) -> float:
        return float(-log_softmax(scale * cosines, axis=1)[np.arange(len(known)), authors].mean())

    return np.asarray(
        _DELTA_WEIGHT * minimize_scalar(loss, bounds=(1, 100)).x * (windows @ means.T), float
    )


def _log_posterior(classifier: Any, known: Floats, authors: Integers, windows: Floats) -> Floats:
    from sklearn.exceptions import ConvergenceWarning

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # Stopping early is regularisation.
        classifier.fit(known, authors)
    return np.asarray(np.log(classifier.predict_proba(windows).astype(float) + 1e-7))


EMISSIONS: dict[str, Emission] = {
    each.__name__: each for each in (neural, logistic, mixture, delta)
}
