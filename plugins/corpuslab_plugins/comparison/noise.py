"""The noise floor: a permutation test of how large a Jensen-Shannon divergence chance gives."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, Sliceable, id_type, tally
from corpuslab_plugins.comparison.pair import A, B, Pair
from corpuslab_plugins.comparison.permutation import LEVEL, UnitTest, lowest_p_value, permute_units
from corpuslab_plugins.comparison.units import comes_first

PERMUTATIONS = 200
BLOCKS = 8  # The shorter text is cut into this many. Words are bursty, so blocks must be large.
FEWEST_TOKENS = 200  # A shorter text gets no noise floor.

JensenShannon = Callable[[Integers, Integers], float]


def noise_statistics(
    pair: Pair, observed: float, js: JensenShannon, seed: int
) -> tuple[dict[str, Any], UnitTest | None]:
    """Permute the blocks of two single texts, or else whole units. Return any test of units too."""
    a, b = (side.works.tokens for side in pair.sides)
    units_a, units_b = (side.units for side in pair.sides)
    floor, test = None, None
    if not pair.has_groups:
        floor = _noise_floor(a, b, pair.ngrams.counts, js, seed)
    elif lowest_p_value(len(units_a), len(units_b)) <= LEVEL:
        floor = (test := permute_units(units_a, units_b, observed, seed)).floor
    # The floor is summed in another order, so a tie may differ in the last digits.
    beyond = None if floor is None else observed > floor and not math.isclose(observed, floor)
    statistics = {
        "js_noise": floor,
        "beyond_noise": beyond,
        "js_within_a": _between_halves(a, pair.counts[A], js),
        "js_within_b": _between_halves(b, pair.counts[B], js),
        "units_a": len(units_a),
        "units_b": len(units_b),
        "p_value": test and test.p_value,
    }
    return statistics, test


def _noise_floor(
    a: Sliceable, b: Sliceable, totals: Integers, js: JensenShannon, seed: int
) -> float | None:
    """Return the 95th percentile of `js` over random splits of both texts' blocks into two groups.

    The groups have as many blocks as the texts have, so the texts themselves are one such split.
    `a` and `b` are n-gram ids, and `totals` counts each id in both together.
    """
    shorter, longer = (a, b) if comes_first(a, b) else (b, a)
    if len(shorter) < FEWEST_TOKENS:
        return None
    longer_blocks = round(BLOCKS * len(longer) / len(shorter))

    # Merging n-grams that occur only in one group does not change js. So, for speed, the n-grams
    # are renumbered, and all hapaxes (most of the word n-grams) share the last id.
    repeated = np.flatnonzero(totals > 1)
    new_ids = np.full(len(totals), len(repeated), id_type(len(repeated)))
    new_ids[repeated] = np.arange(len(repeated))
    repeated_totals, types = totals[repeated], len(repeated) + 1

    @cache
    def count_block(number: int) -> tuple[Integers, Integers]:
        text, blocks = (shorter, BLOCKS) if number < BLOCKS else (longer, longer_blocks)
        nth = number if number < BLOCKS else number - BLOCKS
        start, stop = nth * len(text) // blocks, (nth + 1) * len(text) // blocks
        if len(totals) < stop - start:  # It is quicker to renumber the counts than the tokens.
            counts = np.bincount(new_ids, tally(text, len(totals), start, stop), types).astype(int)
        else:
            counts = tally(new_ids.take(text[start:stop]), types)
        present = np.flatnonzero(counts)
        return present, counts[present]  # the new ids that occur in the block, and their counts

    def js_against_rest(block_numbers: list[int]) -> float:
        group = np.zeros(types, np.int64)
        for present, counts in map(count_block, block_numbers):
            group[present] += counts
        size, group = group.sum(), group[:-1]
        shared = (group > 0) & (group < repeated_totals)
        inside, outside = group[shared], repeated_totals[shared] - group[shared]
        only_inside, only_outside = size - inside.sum(), len(a) + len(b) - size - outside.sum()
        return js(np.append(inside, (only_inside, 0)), np.append(outside, (0, only_outside)))

    random = np.random.default_rng(seed)
    permutations = progress.track(range(PERMUTATIONS), "Measuring the noise")
    groups = (random.choice(BLOCKS + longer_blocks, BLOCKS, replace=False) for _ in permutations)
    divergences = np.sort([js_against_rest(group.tolist()) for group in groups])
    # The same as np.percentile, whose imports take longer than the permutations.
    return float(np.interp(0.95 * (PERMUTATIONS - 1), np.arange(PERMUTATIONS), divergences))


def _between_halves(tokens: Sliceable, totals: Integers, js: JensenShannon) -> float | None:
    """Return `js` between a text's two halves. `totals` counts each id in the whole text."""
    if len(tokens) < 2:
        return None
    first = tally(tokens, len(totals), 0, len(tokens) // 2)
    return js(first, totals - first)
