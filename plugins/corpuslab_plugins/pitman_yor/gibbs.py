"""Gibbs sampling of an n-gram model's seating, at a fixed order or at a variable order.

At a fixed order, every token is seated in its longest context. At a variable order (Mochihashi and
Sumita 2007), its context length is sampled too. A token starts at the empty context, and at each
context either stops or passes on to one a symbol longer. Each context has its own probability of
stopping, with a beta prior. At its longest context a token must stop.
`seating` explains the terms restaurant, dish, table and customer.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from corpuslab.hookspecs import OrderCounts, Shares
from corpuslab_plugins.compiling import compiled
from corpuslab_plugins.pitman_yor import seating
from corpuslab_plugins.pitman_yor.seating import NO_PARENT, Array, Franchise

_LEAST_PASSED = 1e-12  # Below this, 1 - Σ kept is only rounding error.
_STOPS, _PASSES = 0, 1
_DISCOUNT = 0.75  # of the absolute discounting that chooses the initial context lengths


class NgramTree:
    """The n-grams of a text as dishes, numbered from order 1 up, so that parents come first."""

    def __init__(self, orders: Sequence[OrderCounts]) -> None:
        self.orders = orders = [order for order in orders if len(order.count)]
        self.base = 1 / orders[0].vocabulary
        dish_starts = np.cumsum([0, *(len(order.count) for order in orders)])
        starts = np.cumsum([0, *(len(order.total) for order in orders)])
        self.dish_spans = [slice(*pair) for pair in pairwise(dish_starts)]
        self.restaurant_spans = [slice(*pair) for pair in pairwise(starts)]
        parents = np.concatenate(
            [o.suffix + first for o, first in zip(orders, [NO_PARENT, *dish_starts], strict=False)]
        )
        restaurants = np.concatenate([o.context + n for o, n in zip(orders, starts, strict=False)])
        counts = np.concatenate([order.count for order in orders])
        levels = np.repeat(np.arange(len(orders)), np.diff(starts))
        # Tables of k different sizes take at least k(k + 1)/2 customers.
        bins = int(np.sqrt(2 * counts).astype(np.int64).sum())
        self.franchise = seating.empty_franchise(parents, restaurants, levels, bins)
        longer = slice(dish_starts[1], None)
        # For each dish, the number of tokens whose longest n-gram it is.
        self.tokens = counts - np.bincount(parents[longer], counts[longer], len(counts)).astype(int)
        self.shorter = np.zeros(len(levels), np.int64)  # each restaurant's next shorter context
        self.shorter[restaurants[longer]] = restaurants[parents[longer]]


class LatentOrders(NamedTuple):
    """Each token's context length in the variable-order model, and the counts that sample it."""

    longest: Array  # for each token, the dish of its longest n-gram
    lengths: Array  # for each token, the length of the context now in use
    choices: Array  # for each restaurant, how many tokens stop there and how many pass on
    prior: Array  # the beta prior's two weights, for stopping and for passing on
    scratch: tuple[Array, ...]  # work arrays, since compiled code cannot allocate


class Average:
    """The mean over samples of the probability of each n-gram that the text has."""

    def __init__(self, tree: NgramTree) -> None:
        self._tree, self.samples = tree, 0
        self._probability = np.zeros(len(tree.franchise.dishes))
        self._passed, self._occupied = np.zeros((2, len(tree.franchise.restaurants)))
        self._levels = np.zeros((len(tree.orders), 2))

    def add(self, latent: LatentOrders | None) -> None:
        """Add the current seating as one sample. Without `latent`, a token always passes on."""
        tree, (dishes, restaurants, _, levels) = self._tree, self._tree.franchise
        probability, stopped, reach = np.array([tree.base]), np.zeros(1), np.ones(len(restaurants))
        for counts, level, dish_span, span in zip(
            tree.orders, levels, tree.dish_spans, tree.restaurant_spans, strict=True
        ):
            (discount, strength), ngrams, contexts = level, dishes[dish_span], restaurants[span]
            occupied, lower = contexts["customers"] > 0, probability[counts.suffix]
            total = np.where(occupied, strength + contexts["customers"], 1)
            passed = np.where(occupied, (strength + discount * contexts["tables"]) / total, 1)
            kept = (ngrams["customers"] - discount * ngrams["tables"]) / total[counts.context]
            mixed = probability = kept + passed[counts.context] * lower
            if latent is not None:
                shorter = tree.shorter[span]
                weights = latent.choices[shorter] + latent.prior
                going_on = weights[:, _PASSES] / weights.sum(axis=1) if counts.order > 1 else 1
                stopping = reach[shorter] * (1 - going_on)
                reach[span] = reach[shorter] * going_on
                stopped = stopped[counts.suffix] + stopping[counts.context] * lower
                mixed = stopped + reach[span][counts.context] * probability
            self._probability[dish_span] += mixed
            self._passed[span] += passed
            self._occupied[span] += occupied
        self._levels += levels.view("f8").reshape(-1, 2)
        self.samples += 1

    def shares(self, least_occupied: float = 0) -> list[Shares]:
        """Return each order's means as the probability kept by n-grams and passed down by contexts.

        A context keeps nothing if it had customers in under `least_occupied` of the samples.
        """
        tree, by_order, below = self._tree, [], np.array([self._tree.base])
        means = self._levels / self.samples
        for counts, (discount, strength), dish_span, span in zip(
            tree.orders, means, tree.dish_spans, tree.restaurant_spans, strict=True
        ):
            mean, lower = self._probability[dish_span] / self.samples, below[counts.suffix]
            used = self._occupied[span] >= least_occupied * self.samples
            # If every symbol follows a context, `estimate` adds the passed share back to each.
            spread = (counts.followers == counts.vocabulary) * self._passed[span] / self.samples
            np.minimum.at(spread, counts.context, mean / lower)
            kept = np.maximum(mean - spread[counts.context] * lower, 0) * used[counts.context]
            passed = np.maximum(1 - counts.per_context(kept), _LEAST_PASSED)
            by_order.append(Shares(kept, passed, {"discount": discount, "strength": strength}))
            below = mean
        return by_order


def seat_at_one_table_each(franchise: Franchise, tokens: Array) -> None:
    """Seat each dish's customers at one table, as Kneser-Ney assumes. This is a good start."""
    _seat_together(franchise, tokens.copy())


@compiled
def _seat_together(franchise: Franchise, customers: Array) -> None:
    for dish in range(len(customers) - 1, -1, -1):
        seating.resize_table(franchise, dish, 0, customers[dish])
        if customers[dish] and franchise.dishes[dish]["parent"] != NO_PARENT:
            customers[franchise.dishes[dish]["parent"]] += 1


@compiled
def reseat(franchise: Franchise, tokens: Array, base: float, random: Generator) -> float:
    """Run a fixed-order sweep. Return the sum of each token's log probability given the others."""
    log_likelihood = 0.0
    for dish in range(len(tokens)):
        for _ in range(tokens[dish]):
            seating.unseat(franchise, dish, random)
            p = seating.probability(franchise, dish, base)
            seating.seat(franchise, dish, p, random)
            log_likelihood += math.log(p)
    return log_likelihood


def first_orders(tree: NgramTree, stop: float, pass_: float) -> LatentOrders:
    """Seat each token at an initial context length. `stop` and `pass_` are the beta prior."""
    dishes, restaurants, *_ = tree.franchise
    stops = _first_stops(tree)
    counts = np.concatenate([order.count for order in tree.orders])
    seats = np.arange(len(dishes))  # for each n-gram, the dish at which its tokens start
    for span in tree.dish_spans[1:]:
        of_parent = seats[dishes["parent"][span]]
        seats[span] = np.where(stops[dishes["restaurant"][of_parent]], of_parent, seats[span])
    longest = np.repeat(np.arange(len(tree.tokens), dtype=np.int32), tree.tokens)
    lengths = restaurants["level"][dishes["restaurant"][seats[longest]]].astype("i1")
    seat_at_one_table_each(tree.franchise, np.bincount(seats[longest], None, len(seats)))
    # A token has a choice at each context that it reaches, other than its longest.
    with_choice = (counts - tree.tokens) * (seats == np.arange(len(seats)))
    choosers = np.bincount(dishes["restaurant"], with_choice).astype(np.int32)
    choices = np.column_stack((choosers * stops, choosers * ~stops))
    scratch = tuple(np.zeros(len(tree.orders), dtype) for dtype in (int, int, float, float))
    return LatentOrders(longest, lengths, choices, np.array([stop, pass_]), scratch)


def _first_stops(tree: NgramTree) -> Array:
    """Flag the contexts that have a higher leave-one-out likelihood than their longer contexts.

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
        tokens = tree.tokens[tree.dish_spans[level]]
        if_passing[contexts] += counts.per_context(tokens * logs[level])
        if_passing[contexts] -= np.log(counts.total)  # a penalty for more contexts
        if level:
            best = np.maximum(if_stopping[contexts], if_passing[contexts])
            np.add.at(if_passing, tree.shorter[contexts], best)
    return if_stopping > if_passing


@compiled
def reseat_with_lengths(
    franchise: Franchise, latent: LatentOrders, base: float, random: Generator
) -> float:
    """Run a variable-order sweep, and return the log likelihood as `reseat` does."""
    longest, lengths, choices, prior, scratch = latent
    dishes, log_likelihood = franchise.dishes, 0.0
    # By context length: the dish, its restaurant, p(w | h), and the running sum of the posterior.
    path, restaurants, probabilities, cumulative = scratch
    for token in range(len(longest)):
        dish = longest[token]
        last = length = franchise.restaurants[dishes[dish]["restaurant"]]["level"]
        while dish != NO_PARENT:
            path[length], restaurants[length] = dish, dishes[dish]["restaurant"]
            dish, length = dishes[dish]["parent"], length - 1
        seating.unseat(franchise, path[lengths[token]], random)
        _count_choices(choices, restaurants, lengths[token], last, -1)
        lower, reach, total = base, 1.0, 0.0
        for length in range(last + 1):
            restaurant = restaurants[length]
            kept = seating.kept_share(franchise, path[length])
            lower = kept + seating.passed_share(franchise, restaurant) * lower
            stops = choices[restaurant, _STOPS] + prior[_STOPS]
            passes = (choices[restaurant, _PASSES] + prior[_PASSES]) * (length < last)
            total += reach * stops / (stops + passes) * lower
            reach *= passes / (stops + passes)
            probabilities[length], cumulative[length] = lower, total
        draw, length = random.random() * total, 0
        while length < last and cumulative[length] <= draw:
            length += 1
        seating.seat(franchise, path[length], probabilities[length], random)
        _count_choices(choices, restaurants, length, last, 1)
        lengths[token] = length
        log_likelihood += math.log(total)
    return log_likelihood


@compiled
def _count_choices(choices: Array, path: Array, length: int, last: int, change: int) -> None:
    for shorter in range(length):
        choices[path[shorter], _PASSES] += change
    if length < last:
        choices[path[length], _STOPS] += change
