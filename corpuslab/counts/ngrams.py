"""Counts the n-grams inside lines, one order on top of the last."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Integers, chunks, id_type, run_starts, sorted_with_order, tally
from corpuslab.runtime.workers import thread_for_each, thread_map
from corpuslab.texts.text import Text, Vocabulary

_MOST_DENSE_KEYS = 2**24
_PIECE = 2**17
SMALLER_COUNTS = "Choose a lower -n, or take part of the text with --where or --script."


@dataclass(frozen=True)
class NgramCounts:
    """The n-grams of one order, and through `lower` those of every lower order.

    An n-gram's id is its index in `keys`. Its key is context * V + last symbol, where `context`
    is the id in `lower` of its first n - 1 symbols (0 at order 1).
    """

    vocabulary: Vocabulary
    keys: Integers  # (types,) sorted
    counts: Integers  # (types,)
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
        """(len(ids), order): the symbols of the n-grams with these ids."""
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
    positions: Integers | None = None  # if they were sorted: those of each n-gram in turn

    @cached_property
    def ids(self) -> Integers:
        """(tokens,) len(ngrams) where the line ends too soon."""
        return self._find_ids()


def index_orders(text: Text, highest: int) -> Iterator[NgramIndex]:
    """Orders 1 to `highest` in turn."""
    size = len(text.vocabulary)
    unigrams = NgramCounts(text.vocabulary, np.arange(size), tally(text.symbols, size))
    located = NgramIndex(unigrams, lambda: text.symbols)
    yield located
    # The symbols as they continue an n-gram: V where a new line starts, and past the end.
    onward = np.full(len(text) + highest, size, id_type(size))
    onward[: len(text)] = text.symbols
    onward[text.line_offsets] = size
    for done in range(1, highest):
        progress.report("Counting", done, highest)
        is_dense = len(located.ngrams) * size <= min(_MOST_DENSE_KEYS, 4 * len(text))
        # An id for each token; sorted, also its position, and a key and a count for each n-gram.
        each_token = 4 if is_dense else 24 if located.positions is None else 8
        needed = each_token * len(text) + 16 * (not is_dense) * len(located.ngrams)
        memory.require(needed, f"Counting {done + 1}-grams", SMALLER_COUNTS)
        located = (_by_table if is_dense else _by_sorting)(located, onward[done:][: len(text)])
        yield located


def index_ngrams(text: Text, order: int) -> NgramIndex:
    return next(found for found in index_orders(text, order) if found.ngrams.order == order)


def _by_table(lower: NgramIndex, onward: Integers) -> NgramIndex:
    """A cell for every possible key. The last row and column take what crosses a line's end."""
    below, lower_ids, size = lower.ngrams, lower.ids, len(lower.ngrams.vocabulary)
    cells = (len(below) + 1) * (size + 1)

    def cells_of(piece: slice) -> Integers:
        found = np.multiply(lower_ids[piece], size + 1, dtype=np.int64)
        found += onward[piece]
        return found

    def counted(piece: slice) -> Integers:
        return np.bincount(cells_of(piece), minlength=cells)

    table = np.zeros(cells, np.int64)
    for part in thread_map(counted, list(chunks(len(onward), max(_PIECE, cells)))):
        table += part
    by_key = table.reshape(-1, size + 1)[:-1, :-1].ravel()
    keys = np.flatnonzero(by_key)

    def find_ids() -> Integers:
        id_of_cell: Integers = np.full(cells, len(keys), id_type(len(keys)))
        id_of_cell[keys + keys // size] = np.arange(len(keys))
        ids = np.empty(len(onward), id_of_cell.dtype)

        def fill(piece: slice) -> None:
            ids[piece] = id_of_cell.take(cells_of(piece))

        thread_for_each(fill, list(chunks(len(ids), _PIECE)))
        return ids

    return NgramIndex(NgramCounts(below.vocabulary, keys, by_key[keys], below), find_ids)


def _by_sorting(lower: NgramIndex, onward: Integers) -> NgramIndex:
    """The places of each context are sorted by the next symbol, in pieces that fit the cache."""
    below, size = lower.ngrams, len(lower.ngrams.vocabulary)
    places = _sorted_positions(lower) if lower.positions is None else lower.positions
    symbol_bits = size.bit_length()

    def refined(group: tuple[slice, slice]) -> tuple[Integers, Integers, Integers]:
        contexts, own = group[0], places[group[1]]
        keys: Integers = np.arange(contexts.stop - contexts.start).repeat(below.counts[contexts])
        keys <<= symbol_bits
        keys |= (following := onward.take(own))
        inside = following != size
        keys, order = sorted_with_order(keys[inside])
        starts = run_starts(keys)
        distinct = keys[starts]
        distinct = ((distinct >> symbol_bits) + contexts.start) * size + (
            distinct & 2**symbol_bits - 1
        )
        return own[inside].take(order), distinct, np.diff(starts, append=len(keys))

    # What is never written to takes no memory.
    whole = [np.empty(len(places), kind) for kind in (places.dtype, np.int64, np.int64)]
    filled = [0, 0, 0]
    for parts in thread_map(refined, groups(below.counts)):
        for index, part in enumerate(parts):
            whole[index][filled[index] : filled[index] + len(part)] = part
            filled[index] += len(part)
    positions, keys, counts = (array[:length] for array, length in zip(whole, filled, strict=True))

    def find_ids() -> Integers:
        ids: Integers = np.full(len(onward), len(keys), id_type(len(keys)))

        def fill(group: tuple[slice, slice]) -> None:
            own = np.arange(group[0].start, group[0].stop, dtype=ids.dtype)
            ids[positions[group[1]].astype(np.int64)] = own.repeat(counts[group[0]])

        thread_for_each(fill, groups(counts))
        return ids

    return NgramIndex(NgramCounts(below.vocabulary, keys, counts, below), find_ids, positions)


def _sorted_positions(located: NgramIndex) -> Integers:
    _, order = sorted_with_order(located.ids.astype(np.int64))
    return order[: located.ngrams.counts.sum()].astype(id_type(len(order)))


def groups(counts: Integers) -> list[tuple[slice, slice]]:
    """Runs of n-grams that have about a piece's worth of positions, and the run of those."""
    found, done = [], 0
    for piece in chunks(len(counts), _PIECE):
        stops = np.cumsum(counts[piece])
        lasts = np.append(run_starts(stops // _PIECE)[1:] - 1, len(stops) - 1)
        ngrams = pairwise([piece.start, *(lasts + piece.start + 1).tolist()])
        places = pairwise([done, *(stops[lasts] + done).tolist()])
        found += [(slice(*a), slice(*b)) for a, b in zip(ngrams, places, strict=True)]
        done += int(stops[-1])
    return found
