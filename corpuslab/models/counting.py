"""The n-gram counts of a training text, made once for every order and for any smoother."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from corpuslab.counts.matching import find_sorted
from corpuslab.counts.ngrams import NgramIndex, chunk_by_count, index_orders
from corpuslab.hookspecs.types import OrderCounts
from corpuslab.models.lexicon import LexiconRules
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Flags, Integers, chunks, id_type
from corpuslab.runtime.workers import thread_for_each
from corpuslab.texts.text import Text

_PIECE = 2**18  # n-grams processed at once


@dataclass(frozen=True)
class Ngrams:
    """All the n-grams of one order, by id. At order 1 they are the whole vocabulary."""

    keys: Integers  # sorted; each is context id * size + last symbol's id
    count: Integers  # raw counts, in a narrow dtype; 0 for <s>, which is never predicted
    suffix: Integers  # the id, one order down, of each n-gram's last n - 1 symbols
    opening: slice  # the ids of the n-grams that start with <s>
    contexts: int  # the number of ids one order down
    size: int  # the number of ids at order 1

    @property
    def context(self) -> Integers:
        """The id, one order down, of each n-gram's first n - 1 symbols."""
        return self.keys // self.size


@dataclass(frozen=True)
class Order:
    """One order's counts as a smoother sees them, and how they map back to n-gram ids."""

    ngrams: Ngrams
    counts: OrderCounts
    counted: Integers | slice  # the ids of the n-grams in `counts`
    contexts: Flags  # for each id one order down, whether it is a context in `counts`


def require_memory(sizes: Sequence[int], extra_bytes: int = 0) -> None:
    """Refuse a model that would not fit in memory. `sizes` is each order's number of n-grams."""
    memory.require(
        16 * sum(sizes) + 45 * max(sizes) + extra_bytes,  # bytes: the model, and smoothing an order
        f"A {len(sizes)}-gram model of this text",
        "Choose a lower -n, drop rare symbols with --min-word-count 2 or --max-vocabulary, "
        "or take part of the text with --where.",
    )


class TrainingCounts:
    """The counts of orders 1 to `highest`. If `reused`, each `Order` is cached for later use."""

    def __init__(
        self, text: Text, rules: LexiconRules, highest: int, *, reused: bool = False
    ) -> None:
        self.lexicon = rules.build(text)
        self.text = self.lexicon.encode(text)
        self.ngrams: list[Ngrams] = []
        self._cached_order = cache(self._new_order) if reused else None
        below = None
        for index in index_orders(self.text, highest):
            self.ngrams.append(self._next_order(index, below) if below else self._unigrams(index))
            below = index
            self._require_memory(highest)

    @property
    def tokens(self) -> int:
        return int(self.ngrams[0].count.sum())

    def order(self, order: int, highest: int, continuation: bool) -> Order:
        return (self._cached_order or self._new_order)(order, continuation and order < highest)

    def orders(self, highest: int, *, continuation: bool) -> Sequence[Order]:
        return [self.order(n, highest, continuation) for n in range(1, highest + 1)]

    def _require_memory(self, highest: int) -> None:
        """Extrapolate the sizes of the remaining orders, to refuse a hopeless job early."""
        sizes = [len(ngrams.keys) for ngrams in self.ngrams]
        if not 1 < len(sizes) < highest:
            return
        done = len(sizes)
        while len(sizes) < highest:  # The power 0.3 damps growth enough to underestimate.
            growth = sizes[-1] / max(sizes[-2], 1)
            sizes.append(min(int(sizes[-1] * min(growth, growth**0.3)), len(self.text)))
        require_memory(sizes, 14 * sum(sizes[done:]))  # bytes for the counts still to be made

    def _unigrams(self, index: NgramIndex) -> Ngrams:
        keys, start = index.ngrams.keys, self.lexicon.start
        opening = slice(0, 0) if start is None else slice(start, start + 1)
        count = index.ngrams.counts * (keys != start)
        return Ngrams(keys, count, np.zeros(len(keys), np.int64), opening, 1, len(keys))

    def _next_order(self, index: NgramIndex, below: NgramIndex) -> Ngrams:
        ngrams, lower, size = index.ngrams, self.ngrams[-1], len(self.lexicon)
        suffix = np.empty(len(ngrams), id_type(len(lower.keys)))
        if index.positions is None:
            suffix_keys = lower.suffix[ngrams.contexts].astype(np.int64) * size + ngrams.keys % size
            suffix[:] = find_sorted(lower.keys, suffix_keys)[0]
        else:  # An n-gram's suffix starts one position after it.
            positions, later_ids = index.positions, below.ids[1:]

            def fill(group: tuple[slice, slice]) -> None:
                lasts = np.cumsum(ngrams.counts[group[0]]) - 1
                suffix[group[0]] = later_ids.take(positions[group[1]].take(lasts))

            thread_for_each(fill, chunk_by_count(ngrams.counts))
        opening_keys = lower.opening.start * size, lower.opening.stop * size
        opening = slice(*np.searchsorted(ngrams.keys, opening_keys).tolist())
        count = ngrams.counts.astype(id_type(int(ngrams.counts.max(initial=0))))
        return Ngrams(ngrams.keys, count, suffix, opening, len(lower.keys), size)

    def _new_order(self, order: int, continuation: bool) -> Order:
        ngrams = self.ngrams[order - 1]
        count = self._count(order, continuation)
        counted = slice(None) if count.all() else np.flatnonzero(count)
        count, keys, suffix = count[counted], ngrams.keys[counted], ngrams.suffix[counted]
        # Renumber the suffixes if the lower order has zero counts. With <s> before every line,
        # only a unigram can lack a left neighbour.
        may_have_zeros = order == 2 or (order > 2 and continuation and self.lexicon.start is None)
        if may_have_zeros and not (below := self._count(order - 1, continuation)).all():
            suffix = (np.cumsum(below > 0) - 1)[suffix]
        contexts = np.zeros(ngrams.contexts, bool)
        is_first = np.ones(len(keys), bool)  # whether an n-gram is the first of its context

        def mark(piece: slice) -> None:
            ids = keys[piece.start : piece.stop + 1] // ngrams.size
            contexts[ids] = True
            is_first[piece.start + 1 : piece.stop + 1] = ids[1:] != ids[:-1]

        thread_for_each(mark, list(chunks(len(keys), _PIECE)))
        starts, dtype = np.flatnonzero(is_first), "i4" if len(keys) < 2**31 else "i8"
        total, followers = np.add.reduceat(count, starts), np.empty(len(starts), dtype)
        np.subtract(starts[1:], starts[:-1], out=followers[:-1], casting="unsafe")
        followers[-1:] = len(count) - starts[-1:]
        is_first[:1] = False
        context: Integers = is_first.astype(dtype)
        arrays = count, np.cumsum(context, out=context), suffix, total, followers
        for array in arrays:
            array.flags.writeable = False
        return Order(ngrams, OrderCounts(order, self.lexicon.size, *arrays), counted, contexts)

    def _count(self, order: int, continuation: bool) -> Integers:
        """Return raw counts, or continuation counts: the numbers of distinct left neighbours.

        An n-gram that starts with <s> can have no left neighbour, and keeps its raw count.
        """
        ngrams = self.ngrams[order - 1]
        if not continuation:
            return ngrams.count.astype(np.int64)
        neighbours = np.bincount(self.ngrams[order].suffix, minlength=len(ngrams.keys))
        neighbours[ngrams.opening] = ngrams.count[ngrams.opening]
        return neighbours
