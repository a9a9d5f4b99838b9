"""Gibbs sampling where every token is seated in its longest context."""

import math

from numpy.random import Generator

from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.franchise import (
    NO_PARENT,
    Array,
    Franchise,
    probability,
    resize_table,
    seat,
    unseat,
)


def seat_at_one_table_each(franchise: Franchise, tokens: Array) -> None:
    """The seating that Kneser-Ney assumes, and a good start."""
    _seat_together(franchise, tokens.copy())


@compiled
def _seat_together(franchise: Franchise, customers: Array) -> None:
    for dish in range(len(customers) - 1, -1, -1):
        resize_table(franchise, dish, 0, customers[dish])
        if customers[dish] and franchise.dishes[dish]["parent"] != NO_PARENT:
            customers[franchise.dishes[dish]["parent"]] += 1


@compiled
def reseat(franchise: Franchise, tokens: Array, base: float, random: Generator) -> float:
    """Gives the sum of each token's log probability, given all the others."""
    log_likelihood = 0.0
    for dish in range(len(tokens)):
        for _ in range(tokens[dish]):
            unseat(franchise, dish, random)
            whole = probability(franchise, dish, base)
            seat(franchise, dish, whole, random)
            log_likelihood += math.log(whole)
    return log_likelihood
