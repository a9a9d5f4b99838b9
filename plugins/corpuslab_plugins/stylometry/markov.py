"""Hidden Markov models: forward-backward, Viterbi and Baum-Welch, as in Rabiner (1989).

The observations enter only as `emissions`, of shape (steps, states): the log-likelihood of each
under each state. Independent sequences lie end to end, and `offsets` says where each starts, and
then where the last ends.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from corpuslab.runtime.arrays import Floats, Integers
from corpuslab_plugins.compiling import compiled


class Posterior(NamedTuple):
    log_likelihood: float
    states: Floats  # P(state at each step | all observations), with shape (steps, states)
    moves: Floats  # the expected number of moves from each state to each


@dataclass(frozen=True)
class MarkovChain:
    start: Floats  # P(first state)
    transitions: Floats  # P(next state | state); a row sums to 1

    @classmethod
    def sticky(cls, states: int, switch: float) -> "MarkovChain":
        """A chain that leaves its state with probability `switch`, for any other alike."""
        transitions = np.full((states, states), switch / max(states - 1, 1))
        np.fill_diagonal(transitions, 1 - switch if states > 1 else 1)
        return cls(np.full(states, 1 / states), transitions)

    def posterior(self, emissions: Floats, offsets: Integers | None = None) -> Posterior:
        edges = np.array([0, len(emissions)] if offsets is None else offsets, np.int64)
        largest = reduce(np.maximum, emissions.T)  # Scaling by it keeps likelihoods from underflow.
        likelihoods = np.exp(emissions - largest[:, None], dtype=float, order="C")
        states, moves = np.empty_like(likelihoods), np.zeros_like(self.transitions)
        sums, scratch = np.empty(len(states)), np.empty((2, len(moves)))
        _forward(self.start, self.transitions, likelihoods, edges, states, sums)
        _backward(self.transitions, likelihoods, edges, sums, states, moves, *scratch)
        return Posterior(float(np.log(sums).sum() + largest.sum()), states, moves)

    def best_path(self, emissions: Floats) -> Integers:
        """Return the likeliest sequence of states, by Viterbi's algorithm."""
        with np.errstate(divide="ignore"):
            scores, transitions = np.log(self.start) + emissions[0], np.log(self.transitions)
        sources = np.zeros(emissions.shape, np.int64)
        for step in range(1, len(emissions)):
            by_source = scores[:, None] + transitions
            sources[step], scores = (
                by_source.argmax(axis=0),
                by_source.max(axis=0) + emissions[step],
            )
        path = [int(scores.argmax())]
        for row in sources[:0:-1]:
            path.append(row[path[-1]])
        return np.array(path[::-1])


def baum_welch(
    chain: MarkovChain,
    emissions: Floats,
    refit: Callable[[Floats], Floats],
    offsets: Integers | None = None,
    *,
    learn_chain: bool = True,
    iterations: int = 100,
    tolerance: float = 1e-4,
) -> tuple[MarkovChain, Floats, Posterior]:
    """Run EM until the log-likelihood gains under `tolerance` a step.

    `refit(states)` estimates the emission model from the posterior, and returns new `emissions`.
    """
    posterior = chain.posterior(emissions, offsets)
    for _ in range(iterations):
        if learn_chain:
            first = posterior.states[[0] if offsets is None else offsets[:-1]].sum(axis=0)
            chain = MarkovChain(normalised(first), normalised(posterior.moves))
        emissions, before = refit(posterior.states), posterior.log_likelihood
        posterior = chain.posterior(emissions, offsets)
        if posterior.log_likelihood - before < tolerance * len(emissions):
            break
    return chain, emissions, posterior


def normalised(counts: Floats) -> Floats:
    """Return each row's shares. None is quite 0, so that no sequence is ever impossible."""
    counts = counts + 1e-12
    shares: Floats = counts / counts.sum(axis=-1, keepdims=True)
    return shares


@compiled
def _forward(
    start: Floats,
    transitions: Floats,
    likelihoods: Floats,
    offsets: Integers,
    forward: Floats,
    sums: Floats,
) -> None:
    """Fill in P(state | observations so far), and the `sums` that those were divided by."""
    states = len(start)
    for sequence in range(len(offsets) - 1):
        first = offsets[sequence]
        for t in range(first, offsets[sequence + 1]):
            sums[t] = 0.0
            for j in range(states):
                prior = start[j] if t == first else 0.0
                for i in range(0 if t == first else states):
                    prior += forward[t - 1, i] * transitions[i, j]
                forward[t, j] = prior * likelihoods[t, j]
                sums[t] += forward[t, j]
            for j in range(states):
                forward[t, j] /= sums[t]


@compiled
def _backward(
    transitions: Floats,
    likelihoods: Floats,
    offsets: Integers,
    sums: Floats,
    forward: Floats,
    moves: Floats,
    backward: Floats,
    ahead: Floats,
) -> None:
    """Turn the `forward` values into posteriors, and add up `moves`. The last two are scratch."""
    states = len(transitions)
    for sequence in range(len(offsets) - 1):
        for j in range(states):
            backward[j] = 1.0
        for t in range(offsets[sequence + 1] - 1, offsets[sequence], -1):
            for j in range(states):
                ahead[j] = likelihoods[t, j] * backward[j] / sums[t]
            for i in range(states):
                backward[i] = 0.0
                for j in range(states):
                    backward[i] += transitions[i, j] * ahead[j]
                    moves[i, j] += forward[t - 1, i] * transitions[i, j] * ahead[j]
                forward[t - 1, i] *= backward[i]
