"""Slice sampling of each level's discount d and strength θ from their posterior.

A level is a context length. The priors are Teh's: d uniform, and θ exponential with mean 1. The
seating (see `seating`) of a restaurant with c customers at t tables has the probability

    (θ + d)(θ + 2d)...(θ + (t-1)d) / (θ + 1)(θ + 2)...(θ + c-1)  ×  Π (1 - d)(2 - d)...(size-1 - d)
"""

import math

import numpy as np
from numpy.random import Generator

from corpuslab_plugins.compiling import compiled
from corpuslab_plugins.pitman_yor.seating import Array, Franchise

_BOUNDS = {"discount": (1e-4, 1 - 1e-4), "strength": (1e-4, 1e6)}
_CUSTOMERS, _TABLES, _TABLE_SIZE = 0, 1, 2  # the three factors above, and the columns of a tally


def resample(
    franchise: Franchise, random: Generator, names: tuple[str, ...] = tuple(_BOUNDS)
) -> None:
    if not names:
        return
    largest = np.zeros(len(franchise.levels), np.int32)
    np.maximum.at(largest, franchise.restaurants["level"], franchise.restaurants["customers"])
    starts = np.concatenate(([0], np.cumsum(largest + 1)))
    tallies = np.zeros((starts[-1], 3), np.int32)
    _tally(franchise, starts, tallies)
    for level, parameters in enumerate(franchise.levels.view("f8").reshape(-1, 2)):
        tally = tallies[starts[level] + 2 : starts[level + 1]]  # n = 0 and n = 1 give no factor.
        values, factors = np.nonzero(tally)
        terms = np.column_stack((factors, values + 2.0, tally[values, factors]))
        for which, (name, (low, high)) in enumerate(_BOUNDS.items()):
            if name in names:
                _slice(terms, parameters, which, math.log(low), math.log(high), random)


@compiled
def _tally(franchise: Franchise, starts: Array, tallies: Array) -> None:
    """Count the restaurants with n customers, those with n tables, and the tables of size n.

    The three counts go in row `starts[level] + n`.
    """
    dishes, restaurants, bins, _ = franchise
    for restaurant in range(len(restaurants)):
        context = restaurants[restaurant]
        tallies[starts[context["level"]] + context["customers"], _CUSTOMERS] += 1
        tallies[starts[context["level"]] + context["tables"], _TABLES] += 1
    for dish in range(len(dishes)):
        here = int(dishes[dish]["first_bin"])
        level = restaurants[dishes[dish]["restaurant"]]["level"]
        while here:
            tallies[starts[level] + bins[here]["size"], _TABLE_SIZE] += bins[here]["tables"]
            here = int(bins[here]["next"])


@compiled
def _log_posterior(terms: Array, parameters: Array) -> float:
    """Return ln p(d, θ | seating) + const. A row of `terms` is: which factor, n, and how many."""
    discount, strength = float(parameters[0]), float(parameters[1])
    total, ratio = -strength, strength / discount
    for factor, value, number in terms:
        if factor == _CUSTOMERS:
            term = math.lgamma(strength + 1) - math.lgamma(strength + value)
        elif factor == _TABLES:
            term = math.lgamma(ratio + value) - math.lgamma(ratio + 1)
            term += (value - 1) * math.log(discount)
        else:
            term = math.lgamma(value - discount) - math.lgamma(1 - discount)
        total += number * term
    return total


@compiled
def _slice(
    terms: Array, parameters: Array, which: int, low: float, high: float, random: Generator
) -> None:
    """Redraw x = parameters[which] by Neal's slice sampler on ln x. The Jacobian adds ln x."""
    current = math.log(parameters[which])
    height = _log_posterior(terms, parameters) + current + math.log(1 - random.random())
    while high - low > 1e-12:
        proposal = low + (high - low) * random.random()
        parameters[which] = math.exp(proposal)
        if _log_posterior(terms, parameters) + proposal >= height:
            return
        low, high = (proposal, high) if proposal < current else (low, proposal)
