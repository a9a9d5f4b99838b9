"""A franchise with a dish for each n-gram of a text, and the model that its samples average to."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from corpuslab.hookspecs import OrderCounts, Shares
from corpuslab_plugins.pitman_yor.franchise import NO_PARENT, Array, empty_franchise

_LEAST_PASSED = 1e-12  # Below it, 1 less the listed probabilities is only rounding.


class NgramTree:
    """Dishes and restaurants are numbered from order 1 up, so parents come first."""

    def __init__(self, orders: Sequence[OrderCounts]) -> None:
        self.orders = orders = [each for each in orders if len(each.count)]
        self.base = 1 / orders[0].vocabulary
        dishes = np.cumsum([0, *(len(each.count) for each in orders)])
        rooms = np.cumsum([0, *(len(each.total) for each in orders)])
        self.dish_spans = [slice(*pair) for pair in pairwise(dishes)]
        self.room_spans = [slice(*pair) for pair in pairwise(rooms)]
        parents = np.concatenate(
            [each.suffix + first for each, first in zip(orders, [NO_PARENT, *dishes], strict=False)]
        )
        restaurants = np.concatenate([o.context + n for o, n in zip(orders, rooms, strict=False)])
        counts = np.concatenate([each.count for each in orders])
        levels = np.repeat(np.arange(len(orders)), np.diff(rooms))
        # Tables of k different sizes take at least k(k + 1)/2 customers.
        bins = int(np.sqrt(2 * counts).astype(np.int64).sum())
        self.franchise = empty_franchise(parents, restaurants, levels, bins)
        longer = slice(dishes[1], None)
        # For each dish, the tokens that have no longer context.
        self.tokens = counts - np.bincount(parents[longer], counts[longer], len(counts)).astype(int)
        self.shorter = np.zeros(len(levels), np.int64)  # each restaurant's h'
        self.shorter[restaurants[longer]] = restaurants[parents[longer]]


class Average:
    """The mean over samples of each listed n-gram's probability."""

    def __init__(self, tree: NgramTree) -> None:
        self._tree, self.samples = tree, 0
        self._probability = np.zeros(len(tree.franchise.dishes))
        self._passed, self._occupied = np.zeros((2, len(tree.franchise.restaurants)))
        self._levels = np.zeros((len(tree.orders), 2))

    def add(self, passing: Array | None = None) -> None:
        """The seating as it is now. `passing` is the chance that a token goes on from each
        restaurant to a longer context; by default it always does."""
        tree, (dishes, rooms, _, levels) = self._tree, self._tree.franchise
        own, stopped, reach = np.array([tree.base]), np.zeros(1), np.ones(len(rooms))
        for counts, level, of_dishes, of_rooms in zip(
            tree.orders, levels, tree.dish_spans, tree.room_spans, strict=True
        ):
            (discount, strength), served, room = level, dishes[of_dishes], rooms[of_rooms]
            occupied, lower = room["customers"] > 0, own[counts.suffix]
            whole = np.where(occupied, strength + room["customers"], 1)
            passed = np.where(occupied, (strength + discount * room["tables"]) / whole, 1)
            kept = (served["customers"] - discount * served["tables"]) / whole[counts.context]
            mixed = own = kept + passed[counts.context] * lower
            if passing is not None:
                shorter = tree.shorter[of_rooms]
                going_on = passing[shorter] if counts.order > 1 else 1
                stopping = reach[shorter] * (1 - going_on)
                reach[of_rooms] = reach[shorter] * going_on
                stopped = stopped[counts.suffix] + stopping[counts.context] * lower
                mixed = stopped + reach[of_rooms][counts.context] * own
            self._probability[of_dishes] += mixed
            self._passed[of_rooms] += passed
            self._occupied[of_rooms] += occupied
        self._levels += levels.view("f8").reshape(-1, 2)
        self.samples += 1

    def shares(self, least_occupied: float = 0) -> list[Shares]:
        """In the back-off form. A context that had a customer in a smaller share of the samples
        than `least_occupied` keeps nothing."""
        tree, found, below = self._tree, [], np.array([self._tree.base])
        for counts, (discount, strength), of_dishes, of_rooms in zip(
            tree.orders, self._levels / self.samples, tree.dish_spans, tree.room_spans, strict=True
        ):
            mean, lower = self._probability[of_dishes] / self.samples, below[counts.suffix]
            used = self._occupied[of_rooms] >= least_occupied * self.samples
            # Where every symbol is listed, the engine adds the passed share to them all.
            spread = (counts.followers == counts.vocabulary) * self._passed[of_rooms] / self.samples
            np.minimum.at(spread, counts.context, mean / lower)
            kept = np.maximum(mean - spread[counts.context] * lower, 0) * used[counts.context]
            passed = np.maximum(1 - counts.per_context(kept), _LEAST_PASSED)
            found.append(Shares(kept, passed, {"discount": discount, "strength": strength}))
            below = mean
        return found
