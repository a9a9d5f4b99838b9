"""Frequency lists: the n-grams of one order with their counts, and how they are ranked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from corpuslab.counts.ngrams import MEMORY_REMEDY, NgramCounts, index_ngrams
from corpuslab.runtime import arrays, memory, progress
from corpuslab.runtime.arrays import Floats, Integers, id_type, look_up, run_starts, tally
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import END, START, Text, Vocabulary

_CHUNK_TOKENS = 2**23  # counted at once
_MIN_PENDING_ROWS = 2**21  # fewer unmerged rows than this are not worth merging yet
_MERGE_ROWS = 2**18  # merged at once


@dataclass(frozen=True)
class FrequencyList:
    vocabulary: Vocabulary
    symbols: Integers  # shape (n-grams, order): each n-gram's character or word ids; rows sorted
    counts: Integers  # the count of each n-gram, always above 0

    @classmethod
    def of(cls, ngrams: NgramCounts, counts: Integers) -> "FrequencyList":
        seen = np.flatnonzero(counts)
        return cls(ngrams.vocabulary, ngrams.symbols(seen), counts[seen])

    def __len__(self) -> int:
        return len(self.counts)

    def spell(self, rows: Integers | slice) -> list[str]:  # these n-grams as strings
        return self.vocabulary.spell(self.symbols[rows])

    def ngrams(self) -> list[str]:
        return self.spell(slice(None))

    def context_totals(self, rows: Integers) -> Integers:
        """For each of these rows, the total count of the n-grams with the same context."""
        starts, totals = self._contexts
        return totals[np.searchsorted(starts, rows, "right") - 1]

    @cached_property
    def _contexts(self) -> tuple[Integers, Integers]:
        """The first row of each context (first n - 1 symbols), and its total count."""
        new_context = np.zeros(len(self), bool)
        new_context[:1] = True
        for column in self.symbols.T[:-1]:
            new_context[1:] |= column[1:] != column[:-1]
        starts = np.flatnonzero(new_context)
        return starts, np.add.reduceat(self.counts, starts)


class CountAccumulator:
    """Adds up frequency lists, in memory proportional to the number of distinct n-grams."""

    def __init__(self) -> None:
        self._lists: list[FrequencyList] = []

    def add(self, counts: FrequencyList) -> None:
        self._lists.append(counts)
        # Merging only when the pending rows reach a third of the total keeps the work linear.
        if sum(map(len, self._lists[1:])) > max(_MIN_PENDING_ROWS, len(self._lists[0]) // 3):
            self._lists = [_merge(self._lists)]

    def add_text(self, text: Text, order: int, boundaries: str) -> None:
        firsts = run_starts(text.line_offsets[:-1] // _CHUNK_TOKENS).tolist()
        for first, stop in progress.track(list(pairwise([*firsts, text.line_count])), "Counting"):
            offsets = text.line_offsets[first : stop + 1]
            symbols = text.symbols[offsets[0] : offsets[-1]]
            part = Text(text.vocabulary, symbols, offsets - offsets[0])
            with progress.silenced():
                ngrams = index_ngrams(part.with_boundaries(boundaries), order).ngrams
            self.add(FrequencyList.of(ngrams, ngrams.counts))

    def total(self) -> FrequencyList | None:
        if len(self._lists) > 1:
            self._lists = [_merge(self._lists)]
        return self._lists[0] if self._lists else None


def _merge(lists: Sequence[FrequencyList]) -> FrequencyList:
    """Add up frequency lists. Their vocabularies are sorted, so new ids keep the rows sorted."""
    present = set(chain.from_iterable(part.vocabulary.symbols for part in lists))
    markers = [marker for marker in (END, START) if marker in present]
    vocabulary = Vocabulary((*sorted(present - {END, START}), *markers), lists[0].vocabulary.unit)
    new_ids = [vocabulary.ids_of(part.vocabulary.symbols) for part in lists]
    rows, order, dtype = sum(map(len, lists)), lists[0].symbols.shape[1], id_type(len(vocabulary))
    memory.require(rows * (8 + order * dtype.itemsize), "Adding up the counts", MEMORY_REMEDY)
    # For each list and each id, the first row whose n-gram starts with that id or a higher one.
    first_rows = []
    for part, ids in zip(lists, new_ids, strict=True):
        ends = np.cumsum(tally(part.symbols[:, 0], len(part.vocabulary)))
        first_rows.append(np.append(0, ends)[np.searchsorted(ids, np.arange(len(vocabulary) + 1))])

    def merge_range(bounds: tuple[int, int]) -> tuple[Integers, Integers]:
        spans = [slice(firsts[bounds[0]], firsts[bounds[1]]) for firsts in first_rows]
        parts = list(zip(lists, new_ids, spans, strict=True))
        columns = [
            np.concatenate([look_up(ids, part.symbols[span, column]) for part, ids, span in parts])
            for column in range(order)
        ]
        keys, ranked = arrays.sorted_with_order(_sort_keys(columns, len(vocabulary)))
        counts = np.concatenate([part.counts[span] for part, _, span in parts])
        starts = run_starts(keys)
        return np.array(columns)[:, ranked[starts]].T, np.add.reduceat(counts[ranked], starts)

    # Allocated for every row, but memory pages that are never written cost nothing.
    symbols, counts, filled = np.empty((rows, order), dtype, "F"), np.empty(rows, np.int64), 0
    edges = run_starts(np.sum(first_rows, axis=0)[:-1] // _MERGE_ROWS).tolist()
    for ngrams, sums in thread_map(merge_range, list(pairwise([*edges, len(vocabulary)]))):
        symbols[filled : filled + len(sums)], counts[filled : filled + len(sums)] = ngrams, sums
        filled += len(sums)
    return FrequencyList(vocabulary, symbols[:filled], counts[:filled])


def _sort_keys(columns: Sequence[Integers], size: int) -> Integers:
    """Encode each row of ids as one integer, keeping their sort order. Ids are below `size`."""
    keys: Integers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if (int(keys.max(initial=0)) + 1) * size >= 2**63:
            _, keys = arrays.factorize(keys)
        keys *= size
        keys += column
        keys -= keys.min(initial=2**63 - 1)
    return keys


def top_k_candidates(values: Floats | Integers, limit: int) -> Integers:
    """The indices of the `limit` highest values, and of any that tie with them."""
    if not 0 < limit < len(values):
        return np.arange(len(values) if limit else 0)
    return np.flatnonzero(values >= np.partition(values, -limit)[-limit])


def top_k(
    rows: Integers, values: Floats | Integers, spell: Callable[[Integers], list[str]], limit: int
) -> tuple[Integers, list[str]]:
    """Return the `limit` rows with the highest `values[row]`, and their strings.

    Ties are sorted by string. `spell` makes the strings, for the top rows only, to save time.
    """
    rows = rows[top_k_candidates(values[rows], limit)]
    spellings = spell(rows)
    by_spelling = np.array(sorted(range(len(rows)), key=spellings.__getitem__), np.int64)
    order = by_spelling[np.argsort(-values[rows[by_spelling]], kind="stable")[:limit]]
    return rows[order], list(map(spellings.__getitem__, order.tolist()))
