"""The lattice of all segmentations of a stretch of text: forward filtering, backward sampling.

    forward(t, k) = Σ_j forward(t - k, j) p(the k symbols before t | the j before those)

Most word pairs are unseen, and their probability is the first word's back-off weight times the
second's unigram probability. So the sum is taken once for each t, and then corrected for the pairs
that have been seen. With a maximum in place of the sum, this is Viterbi's algorithm.
A cut is a word boundary. `word_model` explains slots, and `seating` dishes.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from corpuslab_plugins.compiling import compiled
from corpuslab_plugins.pitman_yor import seating
from corpuslab_plugins.pitman_yor.seating import Array
from corpuslab_plugins.segmentation.nested_pitman_yor import word_model
from corpuslab_plugins.segmentation.nested_pitman_yor.spelling import ENDING, SYMBOL, Spelling
from corpuslab_plugins.segmentation.nested_pitman_yor.word_model import WordModel


class Lattice(NamedTuple):
    """A row is a position, from the start of the stretch. A column is a word's length."""

    forward: Array  # each row is scaled to sum to 1
    unigram: Array  # each word's probability with no context
    rows: Array  # each row's `scale`, and the mass that it has `passed` to unseen pairs
    # Four work rows, by length: the probability of an unfinished word, of its last symbol and of
    # its ending; and its weight in the backward pass.
    scratch: Array


class Stretch(NamedTuple):
    """The positions to segment. One fixed word spans `first`:`start`, another `stop`:`last`."""

    first: int
    start: int
    low: int  # Cuts may fall only from here...
    high: int  # ...to here, inclusive.
    stop: int
    last: int


def empty_lattice(symbols: int, spelling: Spelling) -> Lattice:
    longest, order = len(spelling.lengths) - 1, spelling.dishes_at.shape[2]
    forward, unigram = np.zeros((2, symbols + 1, longest + 1))
    rows = np.zeros(symbols + 1, [("scale", "f8"), ("passed", "f8")])
    return Lattice(forward, unigram, rows, np.zeros((4, max(longest + 1, order))))


def best_cuts(words: WordModel, symbols: Array) -> Array:
    """Return the likeliest cuts of `symbols`, the last part of the text that `words` indexes."""
    cuts, offset = np.ones(len(words.ids), bool), len(words.ids) - 1 - len(symbols)
    ends = np.flatnonzero(symbols == 0) + offset
    lattice = empty_lattice(int(np.diff(ends).max()), words.spelling)
    _cut_lines(lattice, words, ends, cuts, np.random.default_rng(0))
    return cuts[offset:]


@compiled
def _cut_lines(
    lattice: Lattice, words: WordModel, ends: Array, cuts: Array, unused_random: Generator
) -> None:
    for line in range(len(ends) - 1):
        first, stop = ends[line], ends[line + 1]
        stretch = Stretch(first, first + 1, first + 2, stop - 1, stop, stop + 1)
        filter_forward(lattice, words, stretch, best=True)
        cut_backward(lattice, words, stretch, cuts, best=True, random=unused_random)


@compiled
def filter_forward(lattice: Lattice, words: WordModel, stretch: Stretch, best: bool) -> float:
    """Fill the lattice. Return ln p of `start`:`last`, summed over cuts or, if `best`, the max."""
    forward, unigram, rows, scratch = lattice
    franchise, spelling = words.franchise, words.spelling
    longest, order = forward.shape[1] - 1, spelling.dishes_at.shape[2]
    unfinished, log_total = scratch[0], 0.0
    for row in range(stretch.last - stretch.start + 1):
        here = stretch.start + row
        for length in range(longest + 1):
            forward[row, length] = 0.0
        if row:
            for depth in range(order):
                for event in (SYMBOL, ENDING):
                    dish = spelling.dishes_at[here - 1, event, depth]
                    p = seating.probability(spelling.franchise, dish, spelling.base)
                    scratch[1 + event, depth] = p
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
            word, before = word_model.slot_at(words, here, length), row - length
            p_word = unfinished[length] * scratch[1 + ENDING, min(length, order) - 1]
            p_word *= spelling.length_weights[length] * seating.passed_share(franchise, 0)
            p_word += seating.kept_share(franchise, word)
            mass = rows[before]["passed"] * p_word
            for earlier in range(1, longest * (word > 0) + 1):
                weight = forward[before, earlier]
                slot = word_model.slot_at(words, here - length, earlier) if weight else 0
                dish = word_model.pair_dish(words, slot, word) if slot else 0
                if dish:
                    kept = weight * seating.kept_share(franchise, dish)
                    if best:
                        mass = max(mass, kept + weight * _backoff_weight(words, slot) * p_word)
                    else:
                        mass += kept
            unigram[row, length], forward[row, length] = p_word, mass / scale
            total, scale = total + mass / scale, scale * rows[before]["scale"]
        total, passed = total or 1.0, 0.0
        for length in range(1, longest + 1):
            if forward[row, length]:
                forward[row, length] /= total
                slot = word_model.slot_at(words, here, length)
                share = forward[row, length] * _backoff_weight(words, slot)
                passed = max(passed, share) if best else passed + share
        rows[row]["scale"], rows[row]["passed"] = total, passed
        log_total += math.log(total)
    return log_total


@compiled
def cut_backward(
    lattice: Lattice, words: WordModel, stretch: Stretch, cuts: Array, best: bool, random: Generator
) -> None:
    """Set `cuts` from right to left: draw each word given the next; if `best`, the likeliest."""
    for position in range(stretch.low, stretch.high + 1):
        cuts[position] = False
    here, length, weights = stretch.stop, stretch.last - stretch.stop, lattice.scratch[3]
    columns = lattice.forward.shape[1]
    while here > stretch.start:
        row, total, likeliest = here - stretch.start, 0.0, 1
        word = word_model.slot_at(words, here + length, length)
        p_word = lattice.unigram[row + length, length]
        for length in range(1, columns):
            weights[length] = lattice.forward[row, length]
            if weights[length]:
                slot = word_model.slot_at(words, here, length)
                kept = seating.kept_share(words.franchise, word_model.pair_dish(words, slot, word))
                weights[length] *= kept + _backoff_weight(words, slot) * p_word
                total += weights[length]
                likeliest = length if weights[length] > weights[likeliest] else likeliest
        length = likeliest
        if not best:
            draw = random.random() * total
            for candidate in range(1, columns):
                draw -= weights[candidate]
                if draw < 0:
                    length = candidate
                    break
        cuts[here] = True
        here -= length
    cuts[here] = True


@compiled
def _backoff_weight(words: WordModel, slot: int) -> float:
    return seating.passed_share(words.franchise, slot) if slot else 1.0
