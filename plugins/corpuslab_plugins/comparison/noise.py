"""How large a Jensen-Shannon divergence chance alone gives."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from corpuslab.counts.ngrams import NgramIndex
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, id_type, tally
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.comparison.pair import (
    SIDES,
    A,
    B,
    Pair,
)

PERMUTATIONS = 200
BLOCKS = 8  # in the shorter text. Words come in bursts, so small blocks give a floor far too low.
FEWEST_TOKENS = 200

JensenShannon = Callable[[Integers, Integers], float]


def noise_floor(
    tokens_a: Integers, tokens_b: Integers, totals: Integers, js: JensenShannon, seed: int
) -> float | None:
    """The 95th percentile of `js` over random deals of both texts' blocks into two piles.

    The piles have as many blocks as the texts have, so the texts themselves are one such deal.
    `totals` counts each id in both texts together.
    """
    shorter, longer = _by_size(tokens_a, tokens_b)
    if len(shorter) < FEWEST_TOKENS:
        return None
    longer_blocks = round(BLOCKS * len(longer) / len(shorter))

    # N-grams that lie wholly in the same pile can be counted as one without changing js. So those
    # that occur once need no ids of their own, and they are most of the word n-grams.
    repeated = np.flatnonzero(totals > 1)
    new_ids = np.full(len(totals), len(repeated), id_type(len(repeated)))
    new_ids[repeated] = np.arange(len(repeated))
    repeated_totals, all_tokens = totals[repeated], len(shorter) + len(longer)

    @cache
    def block(number: int) -> tuple[Integers, Integers]:
        """Its distinct new ids, and their counts."""
        text, of = (shorter, BLOCKS) if number < BLOCKS else (longer, longer_blocks)
        index = number if number < BLOCKS else number - BLOCKS
        ids = text[index * len(text) // of : (index + 1) * len(text) // of]
        if len(totals) < len(ids):  # It is quicker to renumber the counts than the tokens.
            counts = np.bincount(new_ids, tally(ids, len(totals)), len(repeated) + 1).astype(
                np.int64
            )
        else:
            counts = tally(new_ids.take(ids), len(repeated) + 1)
        present = np.flatnonzero(counts)
        return present, counts[present]

    def deal(numbers: list[int]) -> float:
        pile = np.zeros(len(repeated) + 1, np.int64)
        for present, counts in map(block, numbers):
            pile[present] += counts
        size, pile = pile.sum(), pile[:-1]
        shared = (pile > 0) & (pile < repeated_totals)
        here, there = pile[shared], repeated_totals[shared] - pile[shared]
        only_here, only_there = size - here.sum(), all_tokens - size - there.sum()
        return js(np.append(here, (only_here, 0)), np.append(there, (0, only_there)))

    random = np.random.default_rng(seed)
    divergences = [
        deal(random.choice(BLOCKS + longer_blocks, BLOCKS, replace=False).tolist())
        for _ in progress.track(range(PERMUTATIONS), "Measuring the noise")
    ]
    # As np.percentile, whose imports take longer than the deals.
    return float(
        np.interp(0.95 * (PERMUTATIONS - 1), np.arange(PERMUTATIONS), np.sort(divergences))
    )


def between_halves(tokens: Integers, totals: Integers, js: JensenShannon) -> float | None:
    """`js` between a text's first and second half. `totals` counts each id in the whole text."""
    if len(tokens) < 2:
        return None
    first = tally(tokens[: len(tokens) // 2], len(totals))
    return js(first, totals - first)


def _by_size(a: Integers, b: Integers) -> tuple[Integers, Integers]:
    """In an order that does not depend on which is called A, so that the deals do not."""
    a_first = a.tobytes() <= b.tobytes() if len(a) == len(b) else len(a) < len(b)
    return (a, b) if a_first else (b, a)


def noise_statistics(
    pair: Pair,
    located: NgramIndex,
    counts: Sequence[Integers],
    js: float,
    measure: Measure,
    seed: int,
) -> dict[str, Any]:
    tokens = [pair.tokens(located, side) for side in SIDES]
    floor = noise_floor(tokens[A], tokens[B], located.ngrams.counts, measure.between, seed)
    return {
        "js_noise": floor,
        # The floor is summed in another order, so a tie may differ in the last digits.
        "beyond_noise": None if floor is None else js > floor and not math.isclose(js, floor),
        "js_within_a": between_halves(tokens[A], counts[A], measure.between),
        "js_within_b": between_halves(tokens[B], counts[B], measure.between),
    }
