"""Frequency lists: the n-grams of one order with their counts, and how they are ranked."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from corpuslab.counts.ngrams import MEMORY_REMEDY, NgramCounts, index_ngrams
from corpuslab.runtime import arrays, memory, progress
from corpuslab.runtime.arrays import Floats, Integers, id_type, look_up, run_starts, tally
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import END, START, Text, Vocabulary

_CHUNK_TOKENS = 2**22  # counted at once
_MAX_TABLE_BITS = 21  # N-grams of so few bits are counted in a table.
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

    @property
    def tokens(self) -> int:
        return int(self.counts.sum())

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
        self._tokens, self._has_negatives = 0, False

    def add(self, counts: FrequencyList) -> None:
        self._tokens += abs(int(counts.counts.sum()))
        dtype = np.int32 if self._tokens < 2**31 else np.int64  # to spare memory
        self._lists.append(replace(counts, counts=counts.counts.astype(dtype, copy=False)))
        # Merging only when the pending rows reach a third of the total keeps the work linear.
        if sum(map(len, self._lists[1:])) > max(_MIN_PENDING_ROWS, len(self._lists[0]) // 3):
            self._lists = [_merge(self._lists)]

    def add_texts(self, texts: Iterable[Text], order: int, boundaries: str, sign: int = 1) -> None:
        """With a `sign` of -1, take out texts that were added before."""

        def pieces() -> Iterator[Text]:
            for text in texts:
                self._has_negatives |= sign < 0
                is_long = len(text) > 2 * _CHUNK_TOKENS
                for done, piece in text.pieces(_CHUNK_TOKENS * (1 if is_long else 2)):
                    if is_long:
                        progress.report("Counting", done, len(text))
                    yield piece

        def count(piece: Text) -> FrequencyList:
            with progress.silenced():
                return _count(piece.with_boundaries(boundaries), order)

        for counted in thread_map(count, pieces()):
            self.add(replace(counted, counts=sign * counted.counts))

    def total(self) -> FrequencyList | None:
        """Return the sum, and forget it."""
        if not self._lists:
            return None
        total, self._lists = _merge(self._lists) if self._lists[1:] else self._lists[0], []
        if self._has_negatives and not total.counts.all():
            kept = total.counts > 0
            total = FrequencyList(total.vocabulary, total.symbols[kept], total.counts[kept])
        return replace(total, counts=total.counts.astype(np.int64))


def _count(text: Text, order: int) -> FrequencyList:
    bits = len(text.vocabulary).bit_length()
    if order == 1 or not _MAX_TABLE_BITS < bits * order < 63:
        ngrams = index_ngrams(text, order).ngrams
        return FrequencyList.of(ngrams, ngrams.counts)
    # An n-gram fits in one integer, and sorting those is quicker than counting order by order.
    memory.require(32 * len(text), f"Counting {order}-grams", MEMORY_REMEDY)
    length = max(len(text) - order + 1, 0)
    keys = _packed([text.symbols[column:][:length] for column in range(order)], bits)
    crossing = (text.line_offsets[1:, None] - np.arange(1, order)).ravel()  # the end of a line
    keys[crossing[(crossing >= 0) & (crossing < len(keys))]] = beyond = 2 ** (bits * order)
    keys.sort()
    return _unpacked(text.vocabulary, keys[: np.searchsorted(keys, keys.dtype.type(beyond))], order)


def count_rows(vocabulary: Vocabulary, columns: Sequence[Integers]) -> FrequencyList:
    """Count n-grams. `columns[k]` holds the id of the k-th token of every n-gram."""
    if (bits := len(vocabulary).bit_length()) * len(columns) < 63:
        return _unpacked(vocabulary, np.sort(_packed(columns, bits)), len(columns))
    keys, ranked = arrays.sorted_with_order(_sort_keys(columns, len(vocabulary)))
    starts = run_starts(keys)
    symbols = np.array([column.take(ranked[starts]) for column in columns]).T
    return FrequencyList(vocabulary, symbols, np.diff(starts, append=len(keys)))


def _packed(columns: Sequence[Integers], bits: int) -> Integers:
    """Each n-gram as one integer, in which each of its ids has so many bits."""
    keys: Integers = np.zeros(len(columns[0]), id_type(2 ** (bits * len(columns))))
    for column in columns:
        keys <<= bits
        np.bitwise_or(keys, column, out=keys, casting="unsafe")
    return keys


def _unpacked(vocabulary: Vocabulary, sorted_keys: Integers, order: int) -> FrequencyList:
    starts, bits = run_starts(sorted_keys), len(vocabulary).bit_length()
    distinct = sorted_keys[starts]
    symbols = np.empty((len(starts), order), id_type(len(vocabulary)), "F")
    for column in range(order):
        symbols[:, column] = distinct >> bits * (order - 1 - column) & 2**bits - 1
    return FrequencyList(vocabulary, symbols, np.diff(starts, append=len(sorted_keys)))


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
    symbols, filled = np.empty((rows, order), dtype, "F"), 0
    counts = np.empty(rows, lists[-1].counts.dtype)  # The last has the widest.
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
    # The highest of all are among the highest of each chunk, so `values` need not be copied whole.
    chunks = (values[chunk] for chunk in arrays.chunks(len(values), max(2**20, 4 * limit)))
    highest = np.concatenate([np.partition(c, -min(limit, len(c)))[-limit:].copy() for c in chunks])
    return np.flatnonzero(values >= np.partition(highest, -limit)[-limit])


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
