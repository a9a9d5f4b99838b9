"""Draws each level's discount d and strength θ from their posterior, by slice sampling.

The priors are Teh's: d uniform, and θ exponential with mean 1. A restaurant with c customers at
t tables is seated as it is with probability

    (θ + d)(θ + 2d)...(θ + (t-1)d) / (θ + 1)(θ + 2)...(θ + c-1)  ×  Π (1 - d)(2 - d)...(size-1 - d)
"""

import math

import numpy as np
from numpy.random import Generator

from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.franchise import Array, Franchise

_BOUNDS = {"discount": (1e-4, 1 - 1e-4), "strength": (1e-4, 1e6)}


def resample(
    franchise: Franchise, random: Generator, names: tuple[str, ...] = tuple(_BOUNDS)
) -> None:
    """Those of `names`; the others stay as they are."""
    if not names:
        return
    largest = np.zeros(len(franchise.levels), np.int32)
    np.maximum.at(largest, franchise.restaurants["level"], franchise.restaurants["customers"])
    starts = np.concatenate(([0], np.cumsum(largest + 1)))
    _tally(franchise, starts, tallies := np.zeros((starts[-1], 3), np.int32))
    for level, pair in enumerate(franchise.levels.view("f8").reshape(-1, 2)):
        own = tallies[starts[level] + 2 : starts[level + 1]]  # 0 and 1 give no factor.
        values, kinds = np.nonzero(own)
        terms = np.column_stack((kinds, values + 2.0, own[values, kinds]))
        for which, (name, (low, high)) in enumerate(_BOUNDS.items()):
            if name in names:
                _slice(terms, pair, which, math.log(low), math.log(high), random)


@compiled
def _tally(franchise: Franchise, starts: Array, tallies: Array) -> None:
    """From each level's start, for each number: the restaurants with so many customers, those with
    so many tables, and the tables of that size."""
    dishes, restaurants, bins, _ = franchise
    for index in range(len(restaurants)):
        room = restaurants[index]
        tallies[starts[room["level"]] + room["customers"], 0] += 1
        tallies[starts[room["level"]] + room["tables"], 1] += 1
    for dish in range(len(dishes)):
        here, level = (
            int(dishes[dish]["first_bin"]),
            restaurants[dishes[dish]["restaurant"]]["level"],
        )
        while here:
            tallies[starts[level] + bins[here]["size"], 2] += bins[here]["tables"]
            here = int(bins[here]["next"])


@compiled
def _log_posterior(terms: Array, pair: Array) -> float:
    discount, strength = float(pair[0]), float(pair[1])
    found, ratio = -strength, strength / discount
    for kind, value, number in terms:
        if kind == 0:
            term = math.lgamma(strength + 1) - math.lgamma(strength + value)
        elif kind == 1:
            term = math.lgamma(ratio + value) - math.lgamma(ratio + 1)
            term += (value - 1) * math.log(discount)
        else:
            term = math.lgamma(value - discount) - math.lgamma(1 - discount)
        found += number * term
    return found


@compiled
def _slice(
    terms: Array, pair: Array, which: int, low: float, high: float, random: Generator
) -> None:
    """Neal's shrinking slice, over the logarithm; hence the density's factor of the value."""
    now = math.log(pair[which])
    height = _log_posterior(terms, pair) + now + math.log(1 - random.random())
    while high - low > 1e-12:
        tried = low + (high - low) * random.random()
        pair[which] = math.exp(tried)
        if _log_posterior(terms, pair) + tried >= height:
            return
        low, high = (tried, high) if tried < now else (low, tried)
