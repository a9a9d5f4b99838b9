"""The probability of a new word: a Pitman-Yor n-gram model of its symbols, corrected for length.

An n-gram model makes short words far too likely. So a word of k symbols gets

    p(word) = p_ngram(word) / p_ngram(k) × Poisson(k - 1; λ)

`pitman_yor.seating` explains the terms franchise, restaurant and dish.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from corpuslab.runtime.arrays import spans
from corpuslab_plugins.compiling import compiled
from corpuslab_plugins.pitman_yor import seating
from corpuslab_plugins.pitman_yor.seating import NO_PARENT, Array, Franchise

SYMBOL, ENDING = 0, 1
_BEFORE, _AFTER = -1, -2  # the markers around a word
# For each n-gram in `_sum_by_length`. `mass` is the probability of the unfinished words that end in
# it; longer contexts have `taken` a part of that, and the rest is `reaching` it as a context.
_FLOW = [(name, "f8") for name in ("kept", "passed", "probability", "mass", "taken", "reaching")]


class Spelling(NamedTuple):
    """The spelling model. An n-gram has one id as dish and as restaurant; 0 is the empty n-gram."""

    franchise: Franchise
    # Shape (positions, 2, order): the dish of the SYMBOL at a position, and of a word's ENDING
    # after it, by the number of the word's symbols before that position.
    dishes_at: Array
    last_symbols: Array  # of each n-gram; below 0 for the markers around a word
    opening: int  # the context of a word's first symbol
    base: float  # the uniform probability of a symbol
    length_weights: Array  # by k: Poisson(k - 1) / p_ngram(k)
    lengths: Array  # by k: the number of words drawn from this model


def empty_model(symbols: Array, alphabet: int, order: int, longest: int) -> Spelling:
    """Build a model with a dish for every n-gram that any word in `symbols` could need."""
    windows = np.full((order, len(symbols), 2, order), _BEFORE, np.int32)
    for back in range(order):
        earlier = np.roll(symbols, back)[:, None]
        windows[order - 1 - back, :, SYMBOL, back:] = earlier
        if back < order - 1:
            windows[order - 2 - back, :, ENDING, back:] = earlier
    windows[-1, :, ENDING] = _AFTER
    columns, size = windows.reshape(order, -1) - _AFTER, int(symbols.max()) + 1 - _AFTER
    ids = np.zeros((order + 1, columns.shape[1]), np.int32)  # of the n-gram from each column on
    parts = [np.array([[NO_PARENT], [0], [_BEFORE], [0]])]
    for length in range(1, order + 1):
        keys = ids[:-1] * np.int64(size) + columns[length - 1 :]
        distinct, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        suffixes = ids[1:].ravel()[first] if length > 1 else np.full(len(first), NO_PARENT)
        ids = (inverse.reshape(keys.shape) + sum(part.shape[1] for part in parts)).astype(np.int32)
        levels = np.full(len(first), min(length, order - 1))
        parts.append(np.stack([suffixes, distinct // size, distinct % size + _AFTER, levels]))
    parents, restaurants, last_symbols, levels = np.concatenate(parts, axis=1)
    franchise = seating.empty_franchise(parents, restaurants, levels, 2 * order * len(symbols))
    dishes_at = ids.reshape(-1, 2, order)
    return Spelling(
        franchise,
        dishes_at,
        last_symbols,
        int(restaurants[dishes_at[0, SYMBOL, 0]]),
        1 / (alphabet + 2),  # 2 more, for the ending and for any new symbol
        np.ones(longest + 1),
        np.zeros(longest + 1, np.int64),
    )


def dishes_of_words(spelling: Spelling, starts: Array, lengths: Array) -> Array:
    """Return the dishes of the words' symbols, then of their endings, then all their ancestors."""
    order = spelling.dishes_at.shape[2]
    positions = spans(starts, starts + lengths)
    within = positions - np.repeat(starts, lengths)
    symbols = spelling.dishes_at[positions, SYMBOL, within.clip(max=order - 1)]
    endings = spelling.dishes_at[starts + lengths - 1, ENDING, lengths.clip(max=order) - 1]
    by_level = [np.concatenate((symbols, endings))]
    while len(by_level) < order:
        by_level.append(spelling.franchise.dishes["parent"][by_level[-1]])
    return np.concatenate(by_level)


@compiled
def _dish_of(spelling: Spelling, start: int, length: int, index: int) -> int:
    """Return the dish of a word's symbol, or at index `length` the dish of its ending."""
    place = min(index, length - 1)
    depth = min(place, spelling.dishes_at.shape[2] - 1)
    return int(spelling.dishes_at[start + place, index - place, depth])


@compiled
def probability(spelling: Spelling, start: int, length: int) -> float:
    """Return p(word) for the `length` symbols from `start`."""
    product = float(spelling.length_weights[length])
    for index in range(length + 1):
        dish = _dish_of(spelling, start, length, index)
        product *= seating.probability(spelling.franchise, dish, spelling.base)
    return product


@compiled
def count_word(spelling: Spelling, start: int, length: int, change: int, random: Generator) -> None:
    """Add a word to the spelling model if `change` is 1, or remove it if -1."""
    spelling.lengths[length] += change
    for index in range(length + 1):
        dish = _dish_of(spelling, start, length, index)
        if change > 0:
            p = seating.probability(spelling.franchise, dish, spelling.base)
            seating.seat(spelling.franchise, dish, p, random)
        else:
            seating.unseat(spelling.franchise, dish, random)


def resample_lengths(spelling: Spelling, random: Generator) -> float:
    """Resample the Poisson λ of word length (prior Gamma(2, 1)). Return the mean length, 1 + λ."""
    extra, counts = np.arange(len(spelling.lengths) - 1), spelling.lengths[1:]
    mean = 1 + float(random.gamma(2 + counts @ extra, 1 / (1 + counts.sum())))
    logs = extra * math.log(mean - 1) - np.cumsum(np.log(np.maximum(extra, 1)))
    poisson = np.exp(logs - logs.max())
    spelling.length_weights[1:] = poisson / poisson.sum() / ngram_lengths(spelling)[1:]
    return mean


def ngram_lengths(spelling: Spelling) -> Array:
    """Return p_ngram(k) for each k, summed exactly over all strings."""
    by_length = np.zeros(len(spelling.lengths))
    _sum_by_length(spelling, np.zeros(len(spelling.last_symbols), _FLOW), by_length)
    return by_length


@compiled
def _sum_by_length(spelling: Spelling, flows: Array, by_length: Array) -> None:
    """Extend all unfinished words a symbol at a time, and record the mass that ends each time."""
    franchise, dishes = spelling.franchise, spelling.franchise.dishes
    for ngram in range(len(flows)):
        flow = flows[ngram]
        flow["kept"] = seating.kept_share(franchise, ngram)
        flow["passed"] = seating.passed_share(franchise, ngram)
        flow["probability"] = seating.probability(franchise, ngram, spelling.base)
    context, unfinished = spelling.opening, 1.0
    while context > 0:
        flows[context]["mass"], context = 1.0, int(dishes[context]["parent"])
    for length in range(len(by_length)):
        flows[0]["mass"] = unfinished
        # The mass reaching a context is the mass that ends in it, less what longer contexts keep.
        for ngram in range(len(flows) - 1, -1, -1):
            flow = flows[ngram]
            flow["reaching"] = flow["mass"] - flow["taken"]
            if ngram:
                taken = flow["taken"] + flow["reaching"] * (1 - flow["passed"])
                flows[max(dishes[ngram]["parent"], 0)]["taken"] += taken
            flow["mass"] = flow["taken"] = 0.0
        unfinished = flows[0]["reaching"] * flows[0]["passed"] * spelling.base  # by a new symbol
        for ngram in range(len(flows) - 1, 0, -1):
            flow, dish = flows[ngram], dishes[ngram]
            reaching = flows[dish["restaurant"]]["reaching"]
            if dish["parent"] != NO_PARENT:
                flows[dish["parent"]]["mass"] += flow["mass"] + reaching * flow["kept"]
            flow["mass"] += reaching * flow["probability"]
            if spelling.last_symbols[ngram] == _AFTER and dish["parent"] == NO_PARENT:
                by_length[length] = flow["mass"]
            if spelling.last_symbols[ngram] < 0:
                flow["mass"] = 0.0
            elif dish["parent"] == NO_PARENT:
                unfinished += flow["mass"]
