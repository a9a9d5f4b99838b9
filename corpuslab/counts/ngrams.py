"""Counts the n-grams inside lines. Each order is built from the order below."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Integers, chunks, id_type, run_starts, sorted_with_order, tally
from corpuslab.runtime.workers import thread_for_each, thread_map
from corpuslab.texts.text import Text, Vocabulary

_MAX_DENSE_KEYS = 2**24  # the most cells in a table of counts; above this, count by sorting
_CHUNK = 2**17  # positions handled at once, to stay in the processor's cache
MEMORY_REMEDY = "Choose a lower -n, or take part of the text with --where or --script."


@dataclass(frozen=True)
class NgramCounts:
    """The n-grams of one order, and through `lower` those of every lower order.

    A symbol is a character or word. An n-gram's key is context_id * V + last_symbol_id, where V is
    the vocabulary's size and context_id is the id in `lower` of its first n - 1 symbols (0 at
    order 1). An n-gram's id is its index in `keys`.
    """

    vocabulary: Vocabulary
    keys: Integers  # one for each distinct n-gram, sorted
    counts: Integers  # the count of each n-gram
    lower: "NgramCounts | None" = None

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def order(self) -> int:
        return 1 if self.lower is None else self.lower.order + 1

    @property
    def contexts(self) -> Integers:
        return self.keys // len(self.vocabulary)

    def symbols(self, ids: Integers) -> Integers:
        """The symbol ids of the n-grams with these ids, in shape (len(ids), order)."""
        symbols = np.empty((len(ids), self.order), id_type(len(self.vocabulary)), order="F")
        level: NgramCounts | None = self
        while level is not None:
            ids, symbols[:, level.order - 1] = np.divmod(level.keys[ids], len(self.vocabulary))
            level = level.lower
        return symbols

    def spell(self, ids: Integers) -> list[str]:
        return self.vocabulary.spell(self.symbols(ids))


@dataclass(frozen=True)
class NgramIndex:
    """Counts, with the n-gram that starts at each position of the text."""

    ngrams: NgramCounts
    _find_ids: Callable[[], Integers]
    positions: Integers | None = None  # if counted by sorting: the start positions, by n-gram

    @cached_property
    def ids(self) -> Integers:
        """For each token, the id of the n-gram starting there, or len(ngrams) if the line ends."""
        return self._find_ids()


def index_orders(text: Text, highest: int) -> Iterator[NgramIndex]:
    size = len(text.vocabulary)
    unigrams = NgramCounts(text.vocabulary, np.arange(size), tally(text.symbols, size))
    index = NgramIndex(unigrams, lambda: text.symbols)
    yield index
    # The ids, with `size` wherever an n-gram cannot continue: at line starts, and past the end.
    next_symbols = np.full(len(text) + highest, size, id_type(size))
    next_symbols[: len(text)] = text.symbols
    next_symbols[text.line_offsets] = size
    for done in range(1, highest):
        progress.report("Counting", done, highest)
        if len(index.ngrams) * size <= min(_MAX_DENSE_KEYS, 4 * len(text)):
            count, needed = _count_by_table, 4 * len(text)  # bytes, for each token's n-gram id
        else:  # Sorting also needs each token's position, and each n-gram's key and count.
            bytes_per_token = 24 if index.positions is None else 8
            count, needed = _count_by_sorting, bytes_per_token * len(text) + 16 * len(index.ngrams)
        memory.require(needed, f"Counting {done + 1}-grams", MEMORY_REMEDY)
        index = count(index, next_symbols[done:][: len(text)])
        yield index


def index_ngrams(text: Text, order: int) -> NgramIndex:
    return next(index for index in index_orders(text, order) if index.ngrams.order == order)


def _count_by_table(lower: NgramIndex, next_symbols: Integers) -> NgramIndex:
    """Count the next order in a table of contexts by symbols.

    An extra last row and column collect the n-grams that would cross the end of a line.
    """
    contexts, lower_ids, size = lower.ngrams, lower.ids, len(lower.ngrams.vocabulary)
    cells = (len(contexts) + 1) * (size + 1)

    def cells_of(chunk: slice) -> Integers:
        cell_ids = np.multiply(lower_ids[chunk], size + 1, dtype=np.int64)
        cell_ids += next_symbols[chunk]
        return cell_ids

    def count_cells(chunk: slice) -> Integers:
        return np.bincount(cells_of(chunk), minlength=cells)

    table = np.zeros(cells, np.int64)
    for part in thread_map(count_cells, list(chunks(len(next_symbols), max(_CHUNK, cells)))):
        table += part
    by_key = table.reshape(-1, size + 1)[:-1, :-1].ravel()
    keys = np.flatnonzero(by_key)

    def find_ids() -> Integers:
        id_of_cell: Integers = np.full(cells, len(keys), id_type(len(keys)))
        id_of_cell[keys + keys // size] = np.arange(len(keys))
        ids = np.empty(len(next_symbols), id_of_cell.dtype)

        def fill(chunk: slice) -> None:
            ids[chunk] = id_of_cell.take(cells_of(chunk))

        thread_for_each(fill, list(chunks(len(ids), _CHUNK)))
        return ids

    return NgramIndex(NgramCounts(contexts.vocabulary, keys, by_key[keys], contexts), find_ids)


def _count_by_sorting(lower: NgramIndex, next_symbols: Integers) -> NgramIndex:
    """Count the next order by sorting each context's positions by the symbol that follows."""
    contexts, size = lower.ngrams, len(lower.ngrams.vocabulary)
    by_context = _sorted_positions(lower) if lower.positions is None else lower.positions
    symbol_bits = size.bit_length()

    def sort_group(group: tuple[slice, slice]) -> tuple[Integers, Integers, Integers]:
        """The positions, keys and counts of the n-grams that extend one group of contexts."""
        ids, positions = group[0], by_context[group[1]]
        packed: Integers = np.arange(ids.stop - ids.start).repeat(contexts.counts[ids])
        packed <<= symbol_bits
        packed |= (following := next_symbols.take(positions))
        in_line = following != size
        packed, order = sorted_with_order(packed[in_line])
        starts = run_starts(packed)
        distinct = packed[starts]
        keys = ((distinct >> symbol_bits) + ids.start) * size + (distinct & 2**symbol_bits - 1)
        return positions[in_line].take(order), keys, np.diff(starts, append=len(packed))

    # Allocated for every position, but memory pages that are never written cost nothing.
    arrays = [np.empty(len(by_context), dtype) for dtype in (by_context.dtype, np.int64, np.int64)]
    filled = [0, 0, 0]
    for parts in thread_map(sort_group, chunk_by_count(contexts.counts)):
        for index, part in enumerate(parts):
            arrays[index][filled[index] : filled[index] + len(part)] = part
            filled[index] += len(part)
    positions, keys, counts = (array[:length] for array, length in zip(arrays, filled, strict=True))

    def find_ids() -> Integers:
        ids: Integers = np.full(len(next_symbols), len(keys), id_type(len(keys)))

        def fill(group: tuple[slice, slice]) -> None:
            group_ids = np.arange(group[0].start, group[0].stop, dtype=ids.dtype)
            ids[positions[group[1]].astype(np.int64)] = group_ids.repeat(counts[group[0]])

        thread_for_each(fill, chunk_by_count(counts))
        return ids

    return NgramIndex(NgramCounts(contexts.vocabulary, keys, counts, contexts), find_ids, positions)


def _sorted_positions(index: NgramIndex) -> Integers:
    _, order = sorted_with_order(index.ids.astype(np.int64))
    return order[: index.ngrams.counts.sum()].astype(id_type(len(order)))


def chunk_by_count(counts: Integers) -> list[tuple[slice, slice]]:
    """Cut n-grams with these `counts` into groups of about `_CHUNK` occurrences.

    Each group is a slice of the n-gram ids, and the matching slice of the sorted positions.
    """
    slices, done = [], 0
    for chunk in chunks(len(counts), _CHUNK):
        stops = np.cumsum(counts[chunk])
        lasts = np.append(run_starts(stops // _CHUNK)[1:] - 1, len(stops) - 1)
        ngrams = pairwise([chunk.start, *(lasts + chunk.start + 1).tolist()])
        positions = pairwise([done, *(stops[lasts] + done).tolist()])
        slices += [(slice(*a), slice(*b)) for a, b in zip(ngrams, positions, strict=True)]
        done += int(stops[-1])
    return slices
