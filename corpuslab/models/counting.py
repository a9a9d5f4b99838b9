"""A training text, counted once for any smoother and for every order up to the highest."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.counts.ngrams import NgramIndex, groups, index_orders
from corpuslab.hookspecs.types import OrderCounts
from corpuslab.models.lexicon import LexiconRules
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Flags, Integers, chunks, id_type
from corpuslab.runtime.workers import thread_for_each
from corpuslab.texts.text import Text

_PIECE = 2**18


@dataclass(frozen=True)
class Ngrams:
    """All the n-grams of one order, by id. At order 1 they are all the lexicon's symbols."""

    keys: Integers
    count: Integers  # raw, in a narrow type; 0 for <s>, which is never predicted
    suffix: Integers  # the id, one order down, of its last n - 1 symbols
    opening: slice  # the ids of those that start with <s>
    contexts: int  # how many ids there are one order down
    size: int  # how many at order 1

    @property
    def context(self) -> Integers:
        """The id, one order down, of its first n - 1 symbols."""
        return self.keys // self.size


@dataclass(frozen=True)
class Order:
    """What a smoother sees of one order, and where that stands among all the ids."""

    ngrams: Ngrams
    counts: OrderCounts
    counted: Integers | slice  # the ids of its n-grams
    contexts: Flags  # for each id one order down, whether it is among the contexts


def require_room(sizes: Sequence[int], besides: int = 0) -> None:
    """For a model with so many n-grams of each order, and for smoothing the largest."""
    memory.require(
        16 * sum(sizes) + 45 * max(sizes) + besides,
        f"A {len(sizes)}-gram model of this text",
        "Choose a lower -n, drop rare symbols with --min-word-count 2 or --max-vocabulary, "
        "or take part of the text with --where.",
    )


class TrainingCounts:
    def __init__(
        self, text: Text, rules: LexiconRules, highest: int, *, reused: bool = False
    ) -> None:
        """If it is `reused`, what a smoother sees is kept for the next."""
        self.lexicon = rules.lexicon_of(text)
        self.text = self.lexicon.encoded(text)
        self.ngrams: list[Ngrams] = []
        self._order = cache(self._new_order) if reused else None
        below = None
        for located in index_orders(self.text, highest):
            self.ngrams.append(self._next(located, below) if below else self._unigrams(located))
            below = located
            self._require_room(highest)

    @property
    def tokens(self) -> int:
        return int(self.ngrams[0].count.sum())

    def order(self, order: int, highest: int, *, continuation: bool) -> Order:
        return (self._order or self._new_order)(order, continuation and order < highest)

    def orders(self, highest: int, *, continuation: bool) -> Sequence[Order]:
        return [self.order(n, highest, continuation=continuation) for n in range(1, highest + 1)]

    def _require_room(self, highest: int) -> None:
        """For all that is still to come, so that a hopeless job is refused early."""
        sizes = [len(each.keys) for each in self.ngrams]
        if not 1 < len(sizes) < highest:
            return
        done = len(sizes)
        while len(sizes) < highest:  # Real growth slows less, so the guess is low.
            growth = sizes[-1] / max(sizes[-2], 1)
            sizes.append(min(int(sizes[-1] * min(growth, growth**0.3)), len(self.text)))
        require_room(sizes, 14 * sum(sizes[done:]))

    def _unigrams(self, located: NgramIndex) -> Ngrams:
        keys, start = located.ngrams.keys, self.lexicon.start
        opening = slice(0, 0) if start is None else slice(start, start + 1)
        count = located.ngrams.counts * (keys != start)
        return Ngrams(keys, count, np.zeros(len(keys), np.int64), opening, 1, len(keys))

    def _next(self, located: NgramIndex, below: NgramIndex) -> Ngrams:
        found, lower, size = located.ngrams, self.ngrams[-1], len(self.lexicon)
        suffix = np.empty(len(found), id_type(len(lower.keys)))
        if located.positions is None:
            wanted = lower.suffix[found.contexts].astype(np.int64) * size + found.keys % size
            suffix[:] = find_sorted(lower.keys, wanted)[0]
        else:  # An n-gram's suffix starts one position after it.
            positions, later_ids = located.positions, below.ids[1:]

            def fill(group: tuple[slice, slice]) -> None:
                lasts = np.cumsum(found.counts[group[0]]) - 1
                suffix[group[0]] = later_ids.take(positions[group[1]].take(lasts))

            thread_for_each(fill, groups(found.counts))
        opening = np.searchsorted(
            found.keys, (lower.opening.start * size, lower.opening.stop * size)
        )
        count = found.counts.astype(id_type(int(found.counts.max(initial=0))))
        return Ngrams(found.keys, count, suffix, slice(*opening.tolist()), len(lower.keys), size)

    def _new_order(self, order: int, adjusted: bool) -> Order:
        ngrams = self.ngrams[order - 1]
        count = self._count(order, adjusted)
        counted = slice(None) if count.all() else np.flatnonzero(count)
        count, keys, suffix = count[counted], ngrams.keys[counted], ngrams.suffix[counted]
        # With <s> before every line, only a unigram can lack a left neighbour.
        may_lack = order == 2 or (order > 2 and adjusted and self.lexicon.start is None)
        if may_lack and not (below := self._count(order - 1, adjusted)).all():
            suffix = (np.cumsum(below > 0) - 1)[suffix]
        contexts, opens = np.zeros(ngrams.contexts, bool), np.ones(len(keys), bool)

        def mark(piece: slice) -> None:
            own = keys[piece.start : piece.stop + 1] // ngrams.size
            contexts[own], opens[piece.start + 1 : piece.stop + 1] = True, own[1:] != own[:-1]

        thread_for_each(mark, list(chunks(len(keys), _PIECE)))
        starts, narrow = np.flatnonzero(opens), "i4" if len(keys) < 2**31 else "i8"
        total, followers = np.add.reduceat(count, starts), np.empty(len(starts), narrow)
        np.subtract(starts[1:], starts[:-1], out=followers[:-1], casting="unsafe")
        followers[-1:], opens[:1] = len(count) - starts[-1:], False
        context: Integers = opens.astype(narrow)
        arrays = count, np.cumsum(context, out=context), suffix, total, followers
        for array in arrays:
            array.flags.writeable = False
        return Order(ngrams, OrderCounts(order, self.lexicon.size, *arrays), counted, contexts)

    def _count(self, order: int, adjusted: bool) -> Integers:
        """Adjusted, it is the number of distinct left neighbours, unless nothing can precede it."""
        ngrams = self.ngrams[order - 1]
        if not adjusted:
            return ngrams.count.astype(np.int64)
        neighbours = np.bincount(self.ngrams[order].suffix, minlength=len(ngrams.keys))
        neighbours[ngrams.opening] = ngrams.count[ngrams.opening]
        return neighbours
