"""Many works as one text, which is gone through piece by piece and need not fit in memory.

A position counts the tokens from the start of the first work.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np

from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Integers, id_type, look_up, run_starts, tally
from corpuslab.sources.source import Passage
from corpuslab.texts.examples import Examples
from corpuslab.texts.lines.splitting import SplitDocument
from corpuslab.texts.passages import CONTEXT, OffsetMap, group_by_stretch, passages
from corpuslab.texts.text import Text, Vocabulary, renumbered, sorted_vocabulary

PIECE = 2**22  # tokens


class Part(Protocol):
    """One work. Its methods may load what they return."""

    name: str  # of its file
    unit: str
    size: int  # in tokens
    line_count: int

    def vocabulary(self) -> Vocabulary: ...

    def tokens(self) -> tuple[Integers, Integers]:
        """Return each token's id in the work's own vocabulary, and the offsets of the lines."""

    def text(self) -> Text: ...

    def source(self) -> SplitDocument: ...

    def offset_map(self) -> OffsetMap: ...


class JoinedText:
    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts, self.unit = parts, parts[0].unit
        self.offsets = np.cumsum([0, *(part.size for part in parts)])  # of each part, then the end
        self.line_count = sum(part.line_count for part in parts)

    def __len__(self) -> int:
        return int(self.offsets[-1])

    @property
    def is_short(self) -> bool:
        """Whether it takes no more memory whole than in pieces."""
        return len(self) <= 2 * PIECE

    @property
    def vocabulary(self) -> Vocabulary:
        """The symbols of all the works."""
        return self._numbering[0]

    @cached_property
    def text(self) -> Text:
        """The whole text in memory, for what cannot be done piece by piece."""
        needed = len(self) * id_type(len(self.vocabulary)).itemsize + 16 * self.line_count
        memory.require(needed, "Holding the text", "Take part of it with --where.")
        return self._join(range(len(self.parts)))

    @property
    def examples(self) -> Examples:
        return Examples(self.offsets, self.line_count, self.surroundings)

    def pieces(self, activity: str) -> Iterator[tuple[int, Text]]:
        """Yield the position and the text of each piece: whole lines, in the one `vocabulary`."""
        if self.is_short:
            yield 0, self.text
            return
        firsts = run_starts(self.offsets[:-1] // PIECE).tolist()
        for first, stop in progress.track(list(pairwise([*firsts, len(self.parts)])), activity):
            text = self._join(range(first, stop))
            for start, piece in text.pieces(PIECE if len(text) > 2 * PIECE else 2 * PIECE):
                yield int(self.offsets[first]) + start, piece

    def symbol_counts(self, indexes: Iterable[int]) -> Integers:
        """How often each symbol occurs in these works."""
        vocabulary, new_ids = self._numbering
        counts = np.zeros(len(vocabulary), np.int64)
        for index in indexes:
            counts[new_ids[index]] += tally(self.parts[index].tokens()[0], len(new_ids[index]))
        return counts

    def ids_of_part(self, index: int) -> Integers:
        """For each symbol of one work's own vocabulary, its id in `vocabulary`."""
        return self._numbering[1][index]

    def line_bounds(self, positions: Integers) -> tuple[Integers, Integers]:
        """Where the line of each position starts, and where it stops (exclusive)."""
        starts, stops = np.empty((2, len(positions)), np.int64)
        for index, rows in group_by_stretch(self.offsets, positions):
            offsets = self.parts[index].tokens()[1] + self.offsets[index]
            following = np.searchsorted(offsets, positions[rows], "right")
            starts[rows], stops[rows] = offsets[following - 1], offsets[following]
        return starts, stops

    def symbols_beside(self, positions: Integers, distance: int) -> Integers:
        """The id of the token at this distance from each position; -1 if that is past its line."""
        found = np.empty(len(positions), np.int64)
        for rows, start, text, new_ids in self._parts_at(positions):
            own = positions[rows] - start
            found[rows] = new_ids.take(text.symbols.take(own + distance, mode="clip"))
            if distance:
                edges = text.line_offsets[text.line_of(own) + (distance > 0)]
                found[rows[(own + distance >= edges) == (distance > 0)]] = -1
        return found

    def surroundings(self, firsts: Integers, lasts: Integers) -> Integers:
        """`Text.surroundings`."""
        found = np.empty((3, len(firsts)), np.int64)
        for rows, start, text, new_ids in self._parts_at(firsts):
            own = text.surroundings(firsts[rows] - start, lasts[rows] - start)
            own[1:] = np.where(own[1:] < 0, -1, new_ids[own[1:]].astype(np.int64))
            found[:, rows] = own
        return found

    def excerpts(
        self, firsts: Integers, lasts: Integers, reach: int
    ) -> tuple[Text, Integers, Integers]:
        """Return a text of these rising spans and the `reach` tokens beside each, and the spans'
        positions in it. A line also ends wherever something was left out."""
        symbols = [np.zeros(0, id_type(len(self.vocabulary)))]
        offsets: list[Integers] = [np.zeros(1, np.int64)]
        moved, size = np.empty(len(firsts), np.int64), 0
        for rows, start, text, new_ids in self._parts_at(firsts):
            starts = np.maximum(firsts[rows] - start - reach, 0)
            stops = np.minimum(np.maximum.accumulate(lasts[rows]) - start + reach + 1, len(text))
            opens = np.append(True, starts[1:] > stops[:-1])  # Overlapping stretches are merged.
            starts, stops = starts[opens], stops[np.append(opens[1:], True)]
            shifts = size + np.cumsum(stops - starts) - stops - start
            moved[rows] = firsts[rows] + shifts[np.cumsum(opens) - 1]
            kept = text.select_stretches(starts, stops)
            symbols.append(look_up(new_ids, kept.symbols))
            offsets.append(kept.line_offsets[1:] + size)
            size += len(kept)
        text = Text(self.vocabulary, np.concatenate(symbols), np.concatenate(offsets))
        return text, moved, moved + lasts - firsts

    def passages(self, firsts: Integers, lasts: Integers, context: int = CONTEXT) -> list[Passage]:
        spans = np.asarray(firsts, int), np.asarray(lasts, int)
        return passages(lambda at: self.parts[at].offset_map(), self.offsets, *spans, context)

    def source_span(self, first: int, last: int) -> tuple[str, int, int]:
        """The whole text of the work with tokens `first` to `last`, and their span in that text."""
        index = int(np.searchsorted(self.offsets, first, "right")) - 1
        offset_map, start = self.parts[index].offset_map(), self.offsets[index]
        first, last = first - start, last - start
        stop = offset_map.starts[last] + 1 if offset_map.stops is None else offset_map.stops[last]
        return offset_map.split.document.text, int(offset_map.starts[first]), int(stop)

    @cached_property
    def _numbering(self) -> tuple[Vocabulary, list[Integers]]:
        """The vocabulary, and for each work the ids in it of the work's own symbols."""
        return self._number_symbols()

    def _number_symbols(self) -> tuple[Vocabulary, list[Integers]]:
        return sorted_vocabulary((part.vocabulary() for part in self.parts), self.unit)

    def _parts_at(self, positions: Integers) -> Iterator[tuple[Integers, int, Text, Integers]]:
        """For each work with some of `positions`, yield their indexes, the work's position, its
        text in its own ids, and what those are in `vocabulary`."""
        vocabulary, new_ids = self._numbering
        for index, rows in group_by_stretch(self.offsets, positions):
            text = Text(vocabulary, *self.parts[index].tokens())
            yield rows, int(self.offsets[index]), text, new_ids[index]

    def _join(self, indexes: range) -> Text:
        vocabulary, new_ids = self._numbering
        parts = ((new_ids[index], *self.parts[index].tokens()) for index in indexes)
        size = self.offsets[indexes.stop] - self.offsets[indexes.start]
        return renumbered(vocabulary, parts, size)
