"""The hidden Markov model, held to a sum over all paths and to hmmlearn."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx
from scipy.stats import multivariate_normal

from corpuslab_plugins.stylometry.hand_models import gaussian_emissions
from corpuslab_plugins.stylometry.markov import MarkovChain, baum_welch
from corpuslab_plugins.stylometry.symbol_classes import Run, improve


def random_chain(random, states):
    return MarkovChain(random.dirichlet(np.ones(states)), random.dirichlet(np.ones(states), states))


def over_all_paths(chain, emissions):
    """The log-likelihood, the posteriors, the expected moves and the best path."""
    steps, states = emissions.shape
    logs = {
        path: math.log(
            chain.start[path[0]] * math.prod(chain.transitions[move] for move in pairwise(path))
        )
        + emissions[range(steps), path].sum()
        for path in product(range(states), repeat=steps)
    }
    total = np.logaddexp.reduce(list(logs.values()))
    posterior, moves = np.zeros((steps, states)), np.zeros((states, states))
    for path, value in logs.items():
        posterior[range(steps), path] += math.exp(value - total)
        for move in pairwise(path):
            moves[move] += math.exp(value - total)
    return total, posterior, moves, list(max(logs, key=logs.get))


@pytest.mark.parametrize(
    ("states", "steps", "scale"), [(1, 3, 1), (2, 1, 1), (2, 8, 1), (3, 6, 3), (4, 4, 2000)]
)
def test_it_equals_a_sum_over_all_paths(states, steps, scale):
    random = np.random.default_rng(steps)
    chain, emissions = random_chain(random, states), scale * random.normal(size=(steps, states))
    total, posterior, moves, path = over_all_paths(chain, emissions)
    found = chain.posterior(emissions)
    assert found.log_likelihood == approx(total)
    assert found.states == approx(posterior) and found.moves == approx(moves)
    assert chain.best_path(emissions).tolist() == path


def test_sequences_are_independent():
    random = np.random.default_rng(0)
    chain, emissions = random_chain(random, 2), random.normal(size=(9, 2))
    totals, posteriors, moves, _ = zip(
        *(over_all_paths(chain, part) for part in np.split(emissions, [4, 5])), strict=True
    )
    found = chain.posterior(emissions, np.array([0, 4, 5, 9]))
    assert found.log_likelihood == approx(sum(totals))
    assert found.states == approx(np.vstack(posteriors)) and found.moves == approx(sum(moves))


def test_gaussian_emissions_have_one_covariance():
    points, labels = np.random.default_rng(0).normal(size=(30, 3)), np.arange(30) // 20
    means = np.array([points[labels == state].mean(axis=0) for state in (0, 1)])
    covariance = np.cov((points - means[labels]).T, bias=True)
    expected = [multivariate_normal(mean, covariance).logpdf(points) for mean in means]
    assert approx(np.array(expected)) == gaussian_emissions(points, np.eye(2)[labels]).T


def test_discrete_training_equals_hmmlearns():
    hmm = pytest.importorskip("hmmlearn.hmm")
    random = np.random.default_rng(0)
    chain, emitted = random_chain(random, 3), random.dirichlet(np.ones(6), 3)
    ids, offsets = (
        random.integers(6, size=3000) * (np.arange(3000) % 3 > 0),
        np.array([0, 1, 900, 3000]),
    )
    model = hmm.CategoricalHMM(3, n_iter=5, tol=-1, init_params="")
    model.startprob_, model.transmat_, model.emissionprob_ = chain.start, chain.transitions, emitted
    model.fit(ids[:, None], np.diff(offsets))
    found = improve(Run(chain, emitted, 0), ids, offsets, 5)
    assert found.emitted == approx(model.emissionprob_)
    assert found.chain.transitions == approx(model.transmat_)
    assert found.chain.start == approx(model.startprob_, abs=1e-9)
    assert found.log_likelihood == approx(model.score(ids[:, None], np.diff(offsets)))


def test_gaussian_training_and_decoding_equal_hmmlearns():
    hmm = pytest.importorskip("hmmlearn.hmm")
    random, chain = np.random.default_rng(0), MarkovChain.sticky(2, 0.02)
    points = random.normal(size=(600, 3)) + 0.6 * (np.arange(600) // 75 % 2)[:, None]
    labels = (points.sum(axis=1) > 1).astype(int)
    means = np.array([points[labels == state].mean(axis=0) for state in (0, 1)])
    model = hmm.GaussianHMM(
        2, "tied", covars_prior=0, n_iter=4, tol=-1, params="mc", init_params=""
    )
    model.startprob_, model.transmat_, model.means_ = chain.start, chain.transitions, means
    model.covars_ = np.cov((points - means[labels]).T, bias=True)
    model.fit(points)
    _, emissions, found = baum_welch(
        chain,
        gaussian_emissions(points, np.eye(2)[labels]),
        lambda shares: gaussian_emissions(points, shares),
        learn_chain=False,
        iterations=4,
        tolerance=-1,
    )
    assert found.log_likelihood == approx(model.score(points))
    assert found.states == approx(model.predict_proba(points), abs=1e-6)
    assert chain.best_path(emissions).tolist() == model.predict(points).tolist()
