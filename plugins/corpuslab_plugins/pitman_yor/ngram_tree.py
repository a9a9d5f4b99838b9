"""A franchise with a dish for each n-gram of a text, and the average of its Gibbs samples."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from corpuslab.hookspecs import OrderCounts, Shares
from corpuslab_plugins.pitman_yor.franchise import NO_PARENT, Array, empty_franchise

_LEAST_PASSED = 1e-12  # Below this, 1 - Σ kept is only rounding error.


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
        self.franchise = empty_franchise(parents, restaurants, levels, bins)
        longer = slice(dish_starts[1], None)
        # For each dish, the number of tokens whose longest n-gram it is.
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
        """Add the current seating as one sample.

        `passing` has, for each restaurant, the probability that a token passes on to a longer
        context. By default a token always does.
        """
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
            if passing is not None:
                shorter = tree.shorter[span]
                going_on = passing[shorter] if counts.order > 1 else 1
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
        """Return each order's mean probabilities in the back-off form.

        A context keeps nothing if it had customers in under `least_occupied` of the samples.
        """
        tree, by_order, below = self._tree, [], np.array([self._tree.base])
        means = self._levels / self.samples
        for counts, (discount, strength), dish_span, span in zip(
            tree.orders, means, tree.dish_spans, tree.restaurant_spans, strict=True
        ):
            mean, lower = self._probability[dish_span] / self.samples, below[counts.suffix]
            used = self._occupied[span] >= least_occupied * self.samples
            # In a context that lists every symbol, the engine adds the passed share to them all.
            spread = (counts.followers == counts.vocabulary) * self._passed[span] / self.samples
            np.minimum.at(spread, counts.context, mean / lower)
            kept = np.maximum(mean - spread[counts.context] * lower, 0) * used[counts.context]
            passed = np.maximum(1 - counts.per_context(kept), _LEAST_PASSED)
            by_order.append(Shares(kept, passed, {"discount": discount, "strength": strength}))
            below = mean
        return by_order
