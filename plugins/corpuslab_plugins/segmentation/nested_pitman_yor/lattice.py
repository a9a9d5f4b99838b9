"""All the ways to cut one stretch into words: forward filtering, and the way back.

    forward(t, k) = Σ_j forward(t - k, j) p(the k symbols before t | the j before those)

Most pairs have never been seen, and their probability is a weight of the first word times the
second's own. So the sum is taken once for each t, and mended for the pairs that have been seen.
With a maximum for the sum, this is Viterbi's algorithm.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.franchise import Array, kept_share, passed_share, probability
from corpuslab_plugins.segmentation.nested_pitman_yor.spelling import ENDING, SYMBOL, Spelling
from corpuslab_plugins.segmentation.nested_pitman_yor.words import Words, pair_dish, slot_at


class Lattice(NamedTuple):
    """Row 0 is where the stretch starts; a column is a word's length."""

    forward: Array  # each row scaled to sum to 1
    alone: Array  # each word's probability with no context
    rows: Array  # each one's `scale`, and what it has `passed` to the pairs never seen
    scratch: Array  # by length: a word so far; its symbol; its ending; its weight going back


class Stretch(NamedTuple):
    """The words from `first` to `start` and from `stop` to `last` stay as they are."""

    first: int
    start: int
    low: int  # Cuts may fall only from here...
    high: int  # ...to here, inclusive.
    stop: int
    last: int


def empty_lattice(symbols: int, spelling: Spelling) -> Lattice:
    longest, order = len(spelling.lengths) - 1, spelling.dishes_at.shape[2]
    forward, alone = np.zeros((2, symbols + 1, longest + 1))
    rows = np.zeros(symbols + 1, [("scale", "f8"), ("passed", "f8")])
    return Lattice(forward, alone, rows, np.zeros((4, max(longest + 1, order))))


def best_cuts(words: Words, spelling: Spelling, symbols: Array) -> Array:
    """Of `symbols`, which are the last of those that the model was built over."""
    cuts, offset = np.ones(len(words.ids), bool), len(words.ids) - 1 - len(symbols)
    ends = np.flatnonzero(symbols == 0) + offset
    lattice = empty_lattice(int(np.diff(ends).max()), spelling)
    _cut_lines(lattice, words, spelling, ends, cuts, np.random.default_rng(0))
    return cuts[offset:]


@compiled
def _cut_lines(
    lattice: Lattice, words: Words, spelling: Spelling, ends: Array, cuts: Array, unused: Generator
) -> None:
    for line in range(len(ends) - 1):
        first, stop = ends[line], ends[line + 1]
        stretch = Stretch(first, first + 1, first + 2, stop - 1, stop, stop + 1)
        filter_forward(lattice, words, spelling, stretch, True)
        cut_backward(lattice, words, stretch, cuts, True, unused)


@compiled
def filter_forward(
    lattice: Lattice, words: Words, spelling: Spelling, stretch: Stretch, best: bool
) -> float:
    """The log probability of all from `start` to `last`: by any cuts, or by the `best`."""
    forward, alone, rows, scratch = lattice
    franchise, longest, order = words.franchise, forward.shape[1] - 1, spelling.dishes_at.shape[2]
    unfinished, log_total = scratch[0], 0.0
    for row in range(stretch.last - stretch.start + 1):
        here = stretch.start + row
        for length in range(longest + 1):
            forward[row, length] = 0.0
        if row:
            for depth in range(order):
                for kind in (SYMBOL, ENDING):
                    dish = spelling.dishes_at[here - 1, kind, depth]
                    scratch[1 + kind, depth] = probability(spelling.franchise, dish, spelling.base)
            unfinished[0] = 1.0
            for length in range(min(row, longest), 0, -1):
                symbol = scratch[1 + SYMBOL, min(length, order) - 1]
                unfinished[length] = unfinished[length - 1] * symbol
        else:
            forward[0, stretch.start - stretch.first] = 1.0
        total, scale = 0.0, 1.0
        is_cut = stretch.low <= here <= stretch.high or here in (stretch.stop, stretch.last)
        for length in range(1, min(row, longest) * is_cut + 1):
            if not words.ids[here, length] or here - length < stretch.stop < here:
                break
            word, before = slot_at(words, here, length), row - length
            own = unfinished[length] * scratch[1 + ENDING, min(length, order) - 1]
            own *= spelling.length_weights[length] * passed_share(franchise, 0)
            own += kept_share(franchise, word)
            found = rows[before]["passed"] * own
            for earlier in range(1, longest * (word > 0) + 1):
                weight = forward[before, earlier]
                slot = slot_at(words, here - length, earlier) if weight else 0
                dish = pair_dish(words, slot, word) if slot else 0
                if dish:
                    kept = weight * kept_share(franchise, dish)
                    if best:
                        found = max(found, kept + weight * passed_share(franchise, slot) * own)
                    else:
                        found += kept
            alone[row, length], forward[row, length] = own, found / scale
            total, scale = total + found / scale, scale * rows[before]["scale"]
        total, passed = total or 1.0, 0.0
        for length in range(1, longest + 1):
            if forward[row, length]:
                forward[row, length] /= total
                share = forward[row, length] * _passed(words, slot_at(words, here, length))
                passed = max(passed, share) if best else passed + share
        rows[row]["scale"], rows[row]["passed"] = total, passed
        log_total += math.log(total)
    return log_total


@compiled
def cut_backward(
    lattice: Lattice, words: Words, stretch: Stretch, cuts: Array, best: bool, random: Generator
) -> None:
    """Draws each word given the one after it, or takes the `best`."""
    for position in range(stretch.low, stretch.high + 1):
        cuts[position] = False
    here, length, weights = stretch.stop, stretch.last - stretch.stop, lattice.scratch[3]
    columns = lattice.forward.shape[1]
    while here > stretch.start:
        row, total, likeliest = here - stretch.start, 0.0, 1
        word, own = slot_at(words, here + length, length), lattice.alone[row + length, length]
        for length in range(1, columns):
            weights[length] = lattice.forward[row, length]
            if weights[length]:
                slot = slot_at(words, here, length)
                kept = kept_share(words.franchise, pair_dish(words, slot, word))
                weights[length] *= kept + _passed(words, slot) * own
                total += weights[length]
                likeliest = length if weights[length] > weights[likeliest] else likeliest
        length = likeliest
        if not best:
            draw = random.random() * total
            for tried in range(1, columns):
                draw -= weights[tried]
                if draw < 0:
                    length = tried
                    break
        cuts[here] = True
        here -= length
    cuts[here] = True


@compiled
def _passed(words: Words, slot: int) -> float:
    return passed_share(words.franchise, slot) if slot else 1.0
