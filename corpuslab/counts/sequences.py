"""A whole collection as a sequence of n-gram ids, made piece by piece and kept out of memory."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corpuslab.counts.ngrams import MEMORY_REMEDY, NgramCounts, index_ngrams
from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Integers, id_type, look_up, run_starts
from corpuslab.runtime.long_arrays import LongArray
from corpuslab.runtime.scratch import ScratchFile
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.text import Text

_Stored = tuple[ScratchFile, int, int, str]  # a file, and an array's offset, size and dtype in it


@dataclass(frozen=True)
class NgramSequence:
    ngrams: NgramCounts
    ids: LongArray  # of every n-gram of the text, in turn
    line_offsets: Integers  # of the text's lines, in tokens; <s> and </s> do not count
    boundaries: str

    @classmethod
    def of(cls, text: JoinedText, order: int, boundaries: str) -> "NgramSequence":
        line_starts = []

        def pieces() -> Iterator[Text]:
            for start, piece in text.pieces("Counting"):
                line_starts.append(piece.line_offsets[:-1] + start)
                yield piece.with_boundaries(boundaries)

        def count(piece: Text) -> tuple[NgramCounts, Integers]:
            with progress.silenced():
                index = index_ngrams(piece, order)
                ids = index.ids
            return index.ngrams, ids[ids < len(index.ngrams)] if order > 1 else ids

        if text.is_short:
            line_starts.append(text.text.line_offsets[:-1])
            ngrams, ids = count(text.text.with_boundaries(boundaries))
            sequence = LongArray.of(ids)
        else:
            ngrams, sequence = _merged(thread_map(count, pieces()), order)
        return cls(ngrams, sequence, np.concatenate([*line_starts, [len(text)]]), boundaries)

    @cached_property
    def line_starts(self) -> Integers:
        """The index of each line's first n-gram, and then the number of n-grams."""
        markers = {"none": 0, "end": 1, "both": 2}[self.boundaries]
        by_line = np.maximum(np.diff(self.line_offsets) + markers - self.ngrams.order + 1, 0)
        return np.append(0, np.cumsum(by_line))

    def index_at(self, positions: Integers) -> Integers:
        """The number of n-grams before each of these positions, at which lines start."""
        return self.line_starts[np.searchsorted(self.line_offsets, positions)]

    def spans(self, indexes: Integers) -> tuple[Integers, Integers]:
        """The first and last token of these n-grams. The nearest token stands in for a marker."""
        lines = np.searchsorted(self.line_starts, indexes, "right") - 1
        low, high = self.line_offsets[lines], self.line_offsets[lines + 1] - 1
        firsts = indexes - self.line_starts[lines] - (self.boundaries == "both") + low
        return firsts.clip(low, high), (firsts + self.ngrams.order - 1).clip(low, high)


def _merged(
    counted: Iterable[tuple[NgramCounts, Integers]], order: int
) -> tuple[NgramCounts, LongArray]:
    """Give the n-grams of all the pieces one set of ids. The pieces share a vocabulary."""
    scratch, symbol_counts = ScratchFile(), np.int64(0)

    def put(values: Integers) -> _Stored:
        return scratch, scratch.append(values.view(np.uint8).data), values.nbytes, values.dtype.str

    # For each piece: its ids, and for each order from 2 up its keys and counts.
    piece_ids, levels = [], [list[tuple[_Stored, _Stored]]() for _ in range(order - 1)]
    for ngrams, ids in counted:
        piece_ids.append(put(ids))
        for level in reversed(levels):
            level.append((put(ngrams.keys), put(ngrams.counts)))
            ngrams = ngrams.lower or ngrams
        symbol_counts = symbol_counts + ngrams.counts  # type: ignore[assignment]
    vocabulary, size = ngrams.vocabulary, len(ngrams.vocabulary)
    total = NgramCounts(vocabulary, np.arange(size), np.asarray(symbol_counts))
    new_ids = [put(total.keys)] * len(piece_ids)  # of each piece's n-grams at the order reached
    for level in levels:

        def keys_of(piece: int) -> Integers:  # They stay sorted, since new ids keep the order.
            contexts, symbols = np.divmod(_get(level[piece][0]), size)  # noqa: B023
            return np.asarray(_get(new_ids[piece])[contexts] * size + symbols)

        keys = _union(map(keys_of, range(len(level))))
        counts = np.zeros(len(keys), np.int64)
        for piece, (_, own_counts) in enumerate(level):
            ids = np.searchsorted(keys, keys_of(piece))
            counts[ids] += _get(own_counts)
            new_ids[piece] = put(ids)
        total = NgramCounts(vocabulary, keys, counts, total)
    if order == 1:
        return total, LongArray.in_file(scratch, id_type(size)).part(0, int(total.counts.sum()))
    sequence, dtype = ScratchFile(), id_type(len(total))

    def renumber(piece: int) -> Integers:
        return look_up(_get(new_ids[piece]).astype(dtype), _get(piece_ids[piece]))

    for ids in thread_map(renumber, range(len(piece_ids))):
        sequence.append(ids.view(np.uint8).data)
    return total, LongArray.in_file(sequence, dtype)


def _get(stored: _Stored) -> Integers:
    file, offset, size, dtype = stored
    return np.frombuffer(file.read(offset, size), dtype)


def _union(arrays: Iterable[Integers]) -> Integers:
    """The distinct values of sorted arrays, in memory proportional to their number."""

    def merge(parts: list[Integers]) -> Integers:
        memory.require(24 * sum(map(len, parts)), "Adding up the counts", MEMORY_REMEDY)
        values = np.sort(np.concatenate(parts))
        return values[run_starts(values)]

    parts: list[Integers] = []
    for array in arrays:
        parts.append(array)
        if sum(map(len, parts)) > 3 * len(parts[0]):
            parts = [merge(parts)]
    return merge(parts)
