"""A discrete hidden Markov model of a text's symbols, as in Cave and Neuwirth (1980).

Each line is a sequence. EM stalls near a uniform start, and may end at a poor optimum from any, so
it runs from several random starts on a sample, and the best run goes on with more of the text.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, chunks, tally
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import Text
from corpuslab_plugins.stylometry.markov import MarkovChain, Posterior, baum_welch, normalised

STARTS = 8
_FIRST_SAMPLE, _SECOND_SAMPLE = 20_000, 200_000  # tokens
_FIRST_ITERATIONS, _SECOND_ITERATIONS = (50, 300), 30  # the first as (fewest, most)
_CELLS_OF_A_START = 2 * 10**7  # tokens × states × iterations
_TOLERANCE = 2e-6  # nats a token. EM crosses long plateaus on its way.
_MAX_TYPES = 2000  # All rarer symbols are modelled as one.
_SAME_CLASSES = 0.95  # Two runs agree if they put this share of the tokens in the same classes.
_CELLS_AT_ONCE = 2**21


@dataclass(frozen=True)
class SymbolClasses:
    counts: Integers  # of each symbol in the text
    shares: Floats  # P(class | symbol), with shape (symbols, classes); the largest class is first
    transitions: Floats  # P(next class | class)
    log_likelihood: float  # of the whole text
    agreeing: int  # how many starts, with the best, found these classes


@dataclass(frozen=True)
class Run:
    chain: MarkovChain
    emitted: Floats  # P(symbol | state), with shape (states, symbols)
    log_likelihood: float


def find_classes(name: str, text: Text, states: int, seed: int) -> SymbolClasses:
    counts = tally(text.symbols, len(text.vocabulary))
    if len(counts) < states or len(text) == text.line_count:
        problem = (
            f"only {len(counts)} different symbols"
            if len(counts) < states
            else "no two symbols in one line"
        )
        raise InputError(
            f"{name} has {problem}, so it has no {states} classes. "
            "Give a longer text, or another --unit."
        )
    types = min(len(counts), _MAX_TYPES)
    new_ids = np.minimum(np.argsort(np.argsort(-counts, kind="stable")), types - 1)
    shares = np.bincount(new_ids, counts) / len(text)
    # A large vocabulary needs more text for each of its types.
    sizes = max(_FIRST_SAMPLE, 30 * types), _SECOND_SAMPLE
    first, second = (text if len(text) <= size else text.sample(size) for size in sizes)
    random = np.random.default_rng(seed)

    def random_start() -> Run:
        chain = MarkovChain(np.full(states, 1 / states), random.dirichlet(np.ones(states), states))
        return Run(chain, normalised(random.dirichlet(np.ones(types), states) * shares), -np.inf)

    first_ids = new_ids[first.symbols]
    iterations = int(np.clip(_CELLS_OF_A_START // (len(first) * states), *_FIRST_ITERATIONS))

    def run(start: Run) -> Run:
        return improve(start, first_ids, first.line_offsets, iterations)

    results = thread_map(run, [random_start() for _ in range(STARTS)])
    runs = [next(results) for _ in progress.track(range(STARTS), "Trying starts")]
    best = max(runs, key=lambda each: each.log_likelihood)
    agreeing = sum(_agreement(best, each, shares) >= _SAME_CLASSES for each in runs)
    if second is not first:
        # Symbols that the first sample lacks start alike in every state.
        best = Run(best.chain, normalised(best.emitted + 1e-3 * shares), -np.inf)
        best = improve(best, new_ids[second.symbols], second.line_offsets, _SECOND_ITERATIONS)
    expected, log_likelihood = _expected_counts(best, text, new_ids, shares)
    order = np.argsort(-expected.sum(axis=1), kind="stable")
    transitions = best.chain.transitions[np.ix_(order, order)]
    return SymbolClasses(
        counts, normalised(expected[order].T), transitions, log_likelihood, agreeing
    )


def improve(start: Run, ids: Integers, offsets: Integers, iterations: int) -> Run:
    """Refit the model by EM (Baum-Welch) to the symbol `ids`, cut into lines at `offsets`."""
    emitted, ids = start.emitted, ids.astype(np.int64)

    def refit(posterior: Floats) -> Floats:
        nonlocal emitted
        emitted = normalised(_by_symbol(ids, posterior, emitted.shape[1]))
        return _emissions(emitted, ids)

    chain, _, posterior = baum_welch(
        start.chain,
        _emissions(emitted, ids),
        refit,
        offsets,
        iterations=iterations,
        tolerance=_TOLERANCE,
    )
    return Run(chain, emitted, posterior.log_likelihood)


def _expected_counts(
    run: Run, text: Text, new_ids: Integers, shares: Floats
) -> tuple[Floats, float]:
    """Return how often each state emits each symbol in the whole text, and its log-likelihood."""
    states = len(run.emitted)
    emitted = normalised(run.emitted + 1e-9 * shares)  # for symbols that no sample has
    expected, log_likelihood = np.zeros((states, len(new_ids))), 0.0
    for piece in chunks(len(text), _CELLS_AT_ONCE // states):
        part = text.select_stretches(np.array([piece.start]), np.array([piece.stop]))
        posterior: Posterior = run.chain.posterior(
            _emissions(emitted, new_ids[part.symbols]), part.line_offsets
        )
        expected += _by_symbol(part.symbols, posterior.states, len(new_ids))
        log_likelihood += posterior.log_likelihood
    return expected, log_likelihood


def _emissions(emitted: Floats, ids: Integers) -> Floats:
    return np.log(emitted.T).take(ids, axis=0)


def _by_symbol(ids: Integers, posterior: Floats, types: int) -> Floats:
    return np.array([np.bincount(ids, weights, types) for weights in posterior.T])


def _agreement(a: Run, b: Run, shares: Floats) -> float:
    """Return the share of the tokens whose types two runs class alike, under the best renaming."""
    table = np.zeros_like(a.chain.transitions)
    np.add.at(table, (_likeliest_states(a), _likeliest_states(b)), shares)
    return float(table[linear_sum_assignment(table, maximize=True)].sum())


def _likeliest_states(run: Run) -> Integers:
    occupancy = run.chain.start @ np.linalg.matrix_power(
        (run.chain.transitions + np.eye(len(run.emitted))) / 2, 256
    )
    return np.asarray((occupancy[:, None] * run.emitted).argmax(axis=0))
