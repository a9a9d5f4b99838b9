"""The probability of a new word: a Pitman-Yor n-gram model of its symbols, corrected for length.

An n-gram model makes short words far too likely. So a word of k symbols gets

    p(word) = p_ngram(word) / p_ngram(k) × Poisson(k - 1; λ)
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.franchise import (
    NO_PARENT,
    Array,
    Franchise,
    empty_franchise,
    kept_share,
    passed_share,
    probability,
    seat,
    unseat,
)

SYMBOL, ENDING = 0, 1
_BEFORE, _AFTER = -1, -2  # the marks around a word
# `mass` is the probability of the unfinished words that end in an n-gram.
_FLOW = [(name, "f8") for name in ("kept", "passed", "whole", "mass", "taken", "reaching")]


class Spelling(NamedTuple):
    """An n-gram has one number, as a dish and as a restaurant. 0 is the empty one."""

    franchise: Franchise
    # (positions, 2, order) the dish of the symbol there, and of a word's ending after it, by how
    # many symbols of the word stand before it.
    dishes_at: Array
    last_symbols: Array  # of each n-gram; below 0 for the marks around a word
    opening: int  # the context of a word's first symbol
    base: float
    length_weights: Array  # by k: Poisson(k - 1) / p_ngram(k)
    lengths: Array  # by k: how many words have been spelt


def empty_spelling(symbols: Array, alphabet: int, order: int, longest: int) -> Spelling:
    """With a dish for whatever any word in `symbols` could need."""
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
    franchise = empty_franchise(parents, restaurants, levels, 2 * order * len(symbols))
    dishes_at = ids.reshape(-1, 2, order)
    return Spelling(
        franchise,
        dishes_at,
        last_symbols,
        int(restaurants[dishes_at[0, SYMBOL, 0]]),
        1 / (alphabet + 2),  # with the ending, and any symbol that is new
        np.ones(longest + 1),
        np.zeros(longest + 1, np.int64),
    )


def dishes_of_words(spelling: Spelling, starts: Array, lengths: Array) -> Array:
    """Those of each symbol and then of each ending; then their parents, and so on down."""
    order = spelling.dishes_at.shape[2]
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    symbols = spelling.dishes_at[
        np.repeat(starts, lengths) + within, SYMBOL, within.clip(max=order - 1)
    ]
    endings = spelling.dishes_at[starts + lengths - 1, ENDING, lengths.clip(max=order) - 1]
    found = [np.concatenate((symbols, endings))]
    while len(found) < order:
        found.append(spelling.franchise.dishes["parent"][found[-1]])
    return np.concatenate(found)


@compiled
def _dish_of(spelling: Spelling, start: int, length: int, index: int) -> int:
    """Of a word's symbol; at index `length`, of its ending."""
    place = min(index, length - 1)
    depth = min(place, spelling.dishes_at.shape[2] - 1)
    return int(spelling.dishes_at[start + place, index - place, depth])


@compiled
def spelt(spelling: Spelling, start: int, length: int) -> float:
    found = float(spelling.length_weights[length])
    for index in range(length + 1):
        dish = _dish_of(spelling, start, length, index)
        found *= probability(spelling.franchise, dish, spelling.base)
    return found


@compiled
def count_spelling(
    spelling: Spelling, start: int, length: int, change: int, random: Generator
) -> None:
    spelling.lengths[length] += change
    for index in range(length + 1):
        dish = _dish_of(spelling, start, length, index)
        if change > 0:
            whole = probability(spelling.franchise, dish, spelling.base)
            seat(spelling.franchise, dish, whole, random)
        else:
            unseat(spelling.franchise, dish, random)


def correct_lengths(spelling: Spelling, random: Generator) -> float:
    """Draws the mean length 1 + λ, and gives it. The prior of λ is Gamma(2, 1)."""
    extra, counts = np.arange(len(spelling.lengths) - 1), spelling.lengths[1:]
    mean = 1 + float(random.gamma(2 + counts @ extra, 1 / (1 + counts.sum())))
    logs = extra * math.log(mean - 1) - np.cumsum(np.log(np.maximum(extra, 1)))
    poisson = np.exp(logs - logs.max())
    spelling.length_weights[1:] = poisson / poisson.sum() / ngram_lengths(spelling)[1:]
    return mean


def ngram_lengths(spelling: Spelling) -> Array:
    """p_ngram(k) for each k, summed exactly over all strings."""
    found = np.zeros(len(spelling.lengths))
    _follow_mass(spelling, np.zeros(len(spelling.last_symbols), _FLOW), found)
    return found


@compiled
def _follow_mass(spelling: Spelling, flows: Array, found: Array) -> None:
    franchise, dishes = spelling.franchise, spelling.franchise.dishes
    for ngram in range(len(flows)):
        flow = flows[ngram]
        flow["kept"], flow["passed"] = kept_share(franchise, ngram), passed_share(franchise, ngram)
        flow["whole"] = probability(franchise, ngram, spelling.base)
    context, unfinished = spelling.opening, 1.0
    while context > 0:
        flows[context]["mass"], context = 1.0, int(dishes[context]["parent"])
    for length in range(len(found)):
        flows[0]["mass"] = unfinished
        # What reaches a context is all that ends in it, less what the longer contexts keep.
        for ngram in range(len(flows) - 1, -1, -1):
            flow = flows[ngram]
            flow["reaching"] = flow["mass"] - flow["taken"]
            if ngram:
                taken = flow["taken"] + flow["reaching"] * (1 - flow["passed"])
                flows[max(dishes[ngram]["parent"], 0)]["taken"] += taken
            flow["mass"] = flow["taken"] = 0.0
        unfinished = flows[0]["reaching"] * flows[0]["passed"] * spelling.base  # a new symbol's
        for ngram in range(len(flows) - 1, 0, -1):
            flow, dish = flows[ngram], dishes[ngram]
            reaching = flows[dish["restaurant"]]["reaching"]
            if dish["parent"] != NO_PARENT:
                flows[dish["parent"]]["mass"] += flow["mass"] + reaching * flow["kept"]
            flow["mass"] += reaching * flow["whole"]
            if spelling.last_symbols[ngram] == _AFTER and dish["parent"] == NO_PARENT:
                found[length] = flow["mass"]
            if spelling.last_symbols[ngram] < 0:
                flow["mass"] = 0.0
            elif dish["parent"] == NO_PARENT:
                unfinished += flow["mass"]
