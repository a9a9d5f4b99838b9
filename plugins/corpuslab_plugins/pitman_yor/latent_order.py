"""Gibbs sampling of each token's context length too (Mochihashi and Sumita 2007).

A token starts at the empty context, and at each either stops or passes on to one a symbol longer.
The chance of stopping is each context's own, with a beta prior. At the longest it must stop.
"""

import math

import numpy as np
from numpy.random import Generator

from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.fixed_order import seat_at_one_table_each
from corpuslab_plugins.pitman_yor.franchise import (
    NO_PARENT,
    Array,
    Franchise,
    kept_share,
    passed_share,
    seat,
    unseat,
)
from corpuslab_plugins.pitman_yor.ngram_tree import NgramTree

_STOPS, _PASSES = 0, 1
_DISCOUNT = 0.75


class LatentOrders:
    def __init__(self, tree: NgramTree, stop: float, pass_: float, random: Generator) -> None:
        self._tree, self._random = tree, random
        # Of each token, its longest n-gram and the length of the context that it now uses.
        self.longest = np.repeat(np.arange(len(tree.tokens), dtype=np.int32), tree.tokens)
        dishes, restaurants, *_ = tree.franchise
        stops, counts = _first_stops(tree), np.concatenate([each.count for each in tree.orders])
        seats = np.arange(len(dishes))  # where the tokens that end in each n-gram start out
        for span in tree.dish_spans[1:]:
            above = seats[dishes["parent"][span]]
            seats[span] = np.where(stops[dishes["restaurant"][above]], above, seats[span])
        self.lengths = restaurants["level"][dishes["restaurant"][seats[self.longest]]].astype("i1")
        seat_at_one_table_each(tree.franchise, np.bincount(seats[self.longest], None, len(seats)))
        choosing = (counts - tree.tokens) * (seats == np.arange(len(seats)))
        choosers = np.bincount(dishes["restaurant"], choosing).astype(np.int32)
        self._choices = np.column_stack((choosers * stops, choosers * ~stops))
        self._prior = np.array([stop, pass_])

    def reseat(self) -> float:
        """Gives the sum of each token's log probability, given all the others."""
        tree = self._tree
        return _reseat(
            tree.franchise,
            self.longest,
            self.lengths,
            self._choices,
            self._prior,
            tree.base,
            tuple(np.zeros(len(tree.orders), kind) for kind in (int, int, float, float)),
            self._random,
        )

    def passing(self) -> Array:
        weights = self._choices + self._prior
        chance: Array = weights[:, _PASSES] / weights.sum(axis=1)
        return chance


def _first_stops(tree: NgramTree) -> Array:
    """The contexts that predict better than the longer ones do, each token left out in turn.

    A good start matters: the sampler is slow to find a context, and slow to shed a harmless one.
    """
    logs, lower = [], np.array([tree.base])
    for counts in tree.orders:
        others, lower = counts.total[counts.context] - 1, lower[counts.suffix]
        kinds = counts.followers[counts.context] - (counts.count == 1)
        own = np.maximum(counts.count - 1 - _DISCOUNT, 0) + _DISCOUNT * kinds * lower
        lower = np.where(others > 0, own / np.maximum(others, 1), lower)
        logs.append(np.log(lower))
    stops, going_on = np.zeros((2, len(tree.shorter)))
    for level in reversed(range(len(logs))):
        counts, rooms = tree.orders[level], tree.room_spans[level]
        stops[rooms] = counts.per_context(counts.count * logs[level])
        going_on[rooms] += counts.per_context(tree.tokens[tree.dish_spans[level]] * logs[level])
        going_on[rooms] -= np.log(counts.total)  # the price of more contexts
        if level:
            np.add.at(going_on, tree.shorter[rooms], np.maximum(stops, going_on)[rooms])
    return stops > going_on


@compiled
def _reseat(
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
    path, rooms, own, running = scratch
    for token in range(len(longest)):
        dish = longest[token]
        last = length = franchise.restaurants[dishes[dish]["restaurant"]]["level"]
        while dish != NO_PARENT:
            path[length], rooms[length] = dish, dishes[dish]["restaurant"]
            dish, length = dishes[dish]["parent"], length - 1
        unseat(franchise, path[lengths[token]], random)
        _count_choices(choices, rooms, lengths[token], last, -1)
        lower, reach, total = base, 1.0, 0.0
        for length in range(last + 1):
            room = rooms[length]
            lower = kept_share(franchise, path[length]) + passed_share(franchise, room) * lower
            stops = choices[room, _STOPS] + prior[_STOPS]
            passes = (choices[room, _PASSES] + prior[_PASSES]) * (length < last)
            total += reach * stops / (stops + passes) * lower
            reach *= passes / (stops + passes)
            own[length], running[length] = lower, total
        draw, length = random.random() * total, 0
        while length < last and running[length] <= draw:
            length += 1
        seat(franchise, path[length], own[length], random)
        _count_choices(choices, rooms, length, last, 1)
        lengths[token] = length
        log_likelihood += math.log(total)
    return log_likelihood


@compiled
def _count_choices(choices: Array, rooms: Array, length: int, last: int, change: int) -> None:
    for shorter in range(length):
        choices[rooms[shorter], _PASSES] += change
    if length < last:
        choices[rooms[length], _STOPS] += change
