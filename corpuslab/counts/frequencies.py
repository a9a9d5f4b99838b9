"""One order's n-grams with their counts: what is cached, and what `count` shows.

Adds up frequency lists as they come, in memory that follows the number of distinct n-grams.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from corpuslab.counts.ngrams import SMALLER_COUNTS, NgramCounts, index_ngrams
from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import (
    Integers,
    factorize,
    id_type,
    look_up,
    run_starts,
    sorted_with_order,
    tally,
)
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import END, START, Text, Vocabulary


@dataclass(frozen=True)
class FrequencyList:
    vocabulary: Vocabulary
    symbols: Integers  # (types, order); in the order of the ids
    counts: Integers  # (types,) all above 0

    @classmethod
    def of(cls, ngrams: NgramCounts, counts: Integers) -> "FrequencyList":
        """Those of `ngrams` that have a count in `counts`."""
        seen = np.flatnonzero(counts)
        return cls(ngrams.vocabulary, ngrams.symbols(seen), counts[seen])

    def __len__(self) -> int:
        return len(self.counts)

    def spell(self, rows: Integers | slice) -> list[str]:
        return self.vocabulary.spell(self.symbols[rows])

    def ngrams(self) -> list[str]:
        return self.spell(slice(None))

    def context_totals(self, rows: Integers) -> Integers:
        """For each of these n-grams, the tokens that have its first n - 1 symbols."""
        starts, totals = self._contexts
        return totals[np.searchsorted(starts, rows, "right") - 1]

    @cached_property
    def _contexts(self) -> tuple[Integers, Integers]:
        new_context = np.zeros(len(self), bool)
        new_context[:1] = True
        for column in self.symbols.T[:-1]:
            new_context[1:] |= column[1:] != column[:-1]
        starts = np.flatnonzero(new_context)
        return starts, np.add.reduceat(self.counts, starts)


_STRETCH = 2**23  # tokens counted at once
_FEWEST_WAITING = 2**21  # rows
_PIECE = 2**18  # rows merged at once


class CountAccumulator:
    def __init__(self) -> None:
        self._lists: list[FrequencyList] = []

    def add(self, counts: FrequencyList) -> None:
        self._lists.append(counts)
        # Waiting for a share of what there is keeps the whole work linear.
        if sum(map(len, self._lists[1:])) > max(_FEWEST_WAITING, len(self._lists[0]) // 3):
            self._lists = [_merged(self._lists)]

    def add_text(self, text: Text, order: int, boundaries: str) -> None:
        firsts = run_starts(text.line_offsets[:-1] // _STRETCH).tolist()
        for first, stop in progress.track(list(pairwise([*firsts, text.line_count])), "Counting"):
            offsets = text.line_offsets[first : stop + 1]
            part = Text(
                text.vocabulary, text.symbols[offsets[0] : offsets[-1]], offsets - offsets[0]
            )
            with progress.silenced():
                ngrams = index_ngrams(part.bounded(boundaries), order).ngrams
            self.add(FrequencyList.of(ngrams, ngrams.counts))

    def whole(self) -> FrequencyList | None:
        """None if there was no text."""
        if len(self._lists) > 1:
            self._lists = [_merged(self._lists)]
        return self._lists[0] if self._lists else None


def _merged(lists: Sequence[FrequencyList]) -> FrequencyList:
    """Each is in the order of its vocabulary, and so stays in order under the joint one."""
    present = set(chain.from_iterable(each.vocabulary.symbols for each in lists))
    markers = [marker for marker in (END, START) if marker in present]
    vocabulary = Vocabulary((*sorted(present - {END, START}), *markers), lists[0].vocabulary.unit)
    new_ids = [vocabulary.ids_of(each.vocabulary.symbols) for each in lists]
    rows, order, kind = sum(map(len, lists)), lists[0].symbols.shape[1], id_type(len(vocabulary))
    memory.require(rows * (8 + order * kind.itemsize), "Adding up the counts", SMALLER_COUNTS)
    # For each list and symbol, the first row that starts with that symbol or a later one.
    ends = [np.cumsum(tally(each.symbols[:, 0], len(each.vocabulary))) for each in lists]
    edges = [
        np.append(0, own)[np.searchsorted(ids, np.arange(len(vocabulary) + 1))]
        for own, ids in zip(ends, new_ids, strict=True)
    ]

    def piece(leading: tuple[int, int]) -> tuple[Integers, Integers]:
        spans = [slice(own[leading[0]], own[leading[1]]) for own in edges]
        parts = list(zip(lists, new_ids, spans, strict=True))
        columns = [
            np.concatenate([look_up(ids, each.symbols[span, place]) for each, ids, span in parts])
            for place in range(order)
        ]
        keys, places = sorted_with_order(_keys(columns, len(vocabulary)))
        counts, starts = np.concatenate([each.counts[s] for each, _, s in parts]), run_starts(keys)
        return np.array(columns)[:, places[starts]].T, np.add.reduceat(counts[places], starts)

    # What is never written to takes no memory.
    symbols, counts, filled = np.empty((rows, order), kind, "F"), np.empty(rows, np.int64), 0
    firsts = run_starts(np.sum(edges, axis=0)[:-1] // _PIECE).tolist()
    for own, added in thread_map(piece, list(pairwise([*firsts, len(vocabulary)]))):
        symbols[filled : filled + len(own)], counts[filled : filled + len(own)] = own, added
        filled += len(own)
    return FrequencyList(vocabulary, symbols[:filled], counts[:filled])


def _keys(columns: Sequence[Integers], size: int) -> Integers:
    """Numbers in the order of the rows, and equal where those are."""
    keys: Integers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if (int(keys.max(initial=0)) + 1) * size >= 2**63:
            _, keys = factorize(keys)
        keys *= size
        keys += column
        keys -= keys.min(initial=2**63 - 1)
    return keys
