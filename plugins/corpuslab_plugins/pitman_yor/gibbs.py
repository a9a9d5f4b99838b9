"""Gibbs sampling of an n-gram model's seating, at a fixed order or at a variable order.

At a fixed order, every token is seated in its longest context. At a variable order (Mochihashi and
Sumita 2007), its context length is sampled too. A token starts at the empty context, and at each
context either stops or passes on to one a symbol longer. Each context has its own probability of
stopping, with a beta prior. At its longest context a token must stop.
"""

import math

import numpy as np
from numpy.random import Generator

from corpuslab_plugins.pitman_yor.franchise import (
    NO_PARENT,
    Array,
    Franchise,
    compiled,
    kept_share,
    passed_share,
    probability,
    resize_table,
    seat,
    unseat,
)
from corpuslab_plugins.pitman_yor.ngram_tree import NgramTree

_STOPS, _PASSES = 0, 1
_DISCOUNT = 0.75  # of the model that chooses the first context lengths


def seat_at_one_table_each(franchise: Franchise, tokens: Array) -> None:
    """Seat each dish's customers at one table, as Kneser-Ney assumes. This is a good start."""
    _seat_together(franchise, tokens.copy())


@compiled
def _seat_together(franchise: Franchise, customers: Array) -> None:
    for dish in range(len(customers) - 1, -1, -1):
        resize_table(franchise, dish, 0, customers[dish])
        if customers[dish] and franchise.dishes[dish]["parent"] != NO_PARENT:
            customers[franchise.dishes[dish]["parent"]] += 1


@compiled
def reseat(franchise: Franchise, tokens: Array, base: float, random: Generator) -> float:
    """Run a fixed-order sweep. Return the sum of each token's log probability given the others."""
    log_likelihood = 0.0
    for dish in range(len(tokens)):
        for _ in range(tokens[dish]):
            unseat(franchise, dish, random)
            p = probability(franchise, dish, base)
            seat(franchise, dish, p, random)
            log_likelihood += math.log(p)
    return log_likelihood


class LatentOrders:
    """The variable-order sampler. `stop` and `pass_` are the parameters of the beta prior."""

    def __init__(self, tree: NgramTree, stop: float, pass_: float, random: Generator) -> None:
        self._tree, self._random = tree, random
        dishes, restaurants, *_ = tree.franchise
        stops = _first_stops(tree)
        counts = np.concatenate([order.count for order in tree.orders])
        seats = np.arange(len(dishes))  # for each n-gram, the dish at which its tokens start
        for span in tree.dish_spans[1:]:
            of_parent = seats[dishes["parent"][span]]
            seats[span] = np.where(stops[dishes["restaurant"][of_parent]], of_parent, seats[span])
        # (tokens,) the dish of the longest n-gram, and the length of the context now in use
        self.longest = np.repeat(np.arange(len(tree.tokens), dtype=np.int32), tree.tokens)
        self.lengths = restaurants["level"][dishes["restaurant"][seats[self.longest]]].astype("i1")
        seat_at_one_table_each(tree.franchise, np.bincount(seats[self.longest], None, len(seats)))
        # A token has a choice at each context that it reaches, other than its longest.
        with_choice = (counts - tree.tokens) * (seats == np.arange(len(seats)))
        choosers = np.bincount(dishes["restaurant"], with_choice).astype(np.int32)
        # (restaurants, 2) how many tokens stop there, and how many pass on
        self._choices = np.column_stack((choosers * stops, choosers * ~stops))
        self._prior = np.array([stop, pass_])

    def reseat(self) -> float:
        """Run one sweep. Return the sum of each token's log probability given the others."""
        tree = self._tree
        return _reseat_with_lengths(
            tree.franchise,
            self.longest,
            self.lengths,
            self._choices,
            self._prior,
            tree.base,
            tuple(np.zeros(len(tree.orders), dtype) for dtype in (int, int, float, float)),
            self._random,
        )

    def pass_probabilities(self) -> Array:
        """For each restaurant, the probability that a token passes on to a longer context."""
        weights = self._choices + self._prior
        probabilities: Array = weights[:, _PASSES] / weights.sum(axis=1)
        return probabilities


def _first_stops(tree: NgramTree) -> Array:
    """Flag the contexts whose leave-one-out likelihood beats that of their longer contexts.

    A good start matters: the sampler is slow to find a context, and slow to drop a harmless one.
    """
    logs, lower = [], np.array([tree.base])
    for counts in tree.orders:
        others, lower = counts.total[counts.context] - 1, lower[counts.suffix]
        followers = counts.followers[counts.context] - (counts.count == 1)
        numerator = np.maximum(counts.count - 1 - _DISCOUNT, 0) + _DISCOUNT * followers * lower
        lower = np.where(others > 0, numerator / np.maximum(others, 1), lower)
        logs.append(np.log(lower))
    if_stopping, if_passing = np.zeros((2, len(tree.shorter)))
    for level in reversed(range(len(logs))):
        counts, contexts = tree.orders[level], tree.restaurant_spans[level]
        if_stopping[contexts] = counts.per_context(counts.count * logs[level])
        if_passing[contexts] += counts.per_context(
            tree.tokens[tree.dish_spans[level]] * logs[level]
        )
        if_passing[contexts] -= np.log(counts.total)  # a penalty for more contexts
        if level:
            np.add.at(
                if_passing, tree.shorter[contexts], np.maximum(if_stopping, if_passing)[contexts]
            )
    return if_stopping > if_passing


@compiled
def _reseat_with_lengths(
    franchise: Franchise,
    longest: Array,
    lengths: Array,
    choices: Array,
    prior: Array,
    base: float,
    scratch: tuple[Array, ...],
    random: Generator,
) -> float:
    dishes, log_likelihood = franchise.dishes, 0.0
    # By context length: the dish, its restaurant, p(w | h), and the running sum of the posterior.
    path, restaurants, probabilities, cumulative = scratch
    for token in range(len(longest)):
        dish = longest[token]
        last = length = franchise.restaurants[dishes[dish]["restaurant"]]["level"]
        while dish != NO_PARENT:
            path[length], restaurants[length] = dish, dishes[dish]["restaurant"]
            dish, length = dishes[dish]["parent"], length - 1
        unseat(franchise, path[lengths[token]], random)
        _count_choices(choices, restaurants, lengths[token], last, -1)
        lower, reach, total = base, 1.0, 0.0
        for length in range(last + 1):
            restaurant = restaurants[length]
            lower = (
                kept_share(franchise, path[length]) + passed_share(franchise, restaurant) * lower
            )
            stops = choices[restaurant, _STOPS] + prior[_STOPS]
            passes = (choices[restaurant, _PASSES] + prior[_PASSES]) * (length < last)
            total += reach * stops / (stops + passes) * lower
            reach *= passes / (stops + passes)
            probabilities[length], cumulative[length] = lower, total
        draw, length = random.random() * total, 0
        while length < last and cumulative[length] <= draw:
            length += 1
        seat(franchise, path[length], probabilities[length], random)
        _count_choices(choices, restaurants, length, last, 1)
        lengths[token] = length
        log_likelihood += math.log(total)
    return log_likelihood


@compiled
def _count_choices(choices: Array, path: Array, length: int, last: int, change: int) -> None:
    """Add or remove a token's passes, and its stop, along a path of restaurants."""
    for shorter in range(length):
        choices[path[shorter], _PASSES] += change
    if length < last:
        choices[path[length], _STOPS] += change
