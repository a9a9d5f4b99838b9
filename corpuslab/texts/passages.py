"""Maps token positions back to passages in the original files, with their line numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import regex

from corpuslab.runtime.arrays import Integers
from corpuslab.sources.source import Passage
from corpuslab.texts.lines.splitting import SplitDocument
from corpuslab.texts.tokens import code_points

CONTEXT = 40  # code points on either side of the match, before it is rounded to whole words
_CHARACTER = regex.compile(r"\X")


@dataclass(frozen=True)
class OffsetMap:
    """The offset of each token of one file in that file's text."""

    file: str
    split: SplitDocument
    starts: Integers  # for each token, its offset in `split.document.text`
    stops: Integers | None  # where each token stops (exclusive); None if all are one code point

    def passages(self, firsts: Integers, lasts: Integers, context: int) -> list[Passage]:
        """For each match, the passage around its tokens `firsts[i]` to `lasts[i]`, inclusive."""
        starts = self.starts[firsts]
        stops = self.starts[lasts] + 1 if self.stops is None else self.stops[lasts]
        lines = np.searchsorted(self._breaks, starts, "right") - 1
        line_starts = self._breaks[lines] + 1
        line_stops = self._breaks[np.searchsorted(self._breaks, stops)]
        origins = self._origin_indices(starts)
        parts = np.searchsorted(self.split.first_origins, origins, "right") - 1
        columns = (parts, origins, line_starts, starts, stops, line_stops)
        return list(map(partial(self._passage, context), *(column.tolist() for column in columns)))

    def document_offsets(self) -> Integers:
        """The index of the first token of each of the file's documents."""
        # With another dtype, numpy would first copy all of `starts`.
        return np.searchsorted(self.starts, self.split.document_starts.astype(self.starts.dtype))

    def line_numbers(self) -> Integers:
        return self._origins[1][self._origin_indices(self.starts)]

    def _origin_indices(self, starts: Integers) -> Integers:
        """For each offset, the index of its file line in the arrays of `Document.origins`."""
        return np.maximum(np.searchsorted(self._origins[0], starts, "right") - 1, 0)

    def _passage(
        self, context: int, part: int, origin: int, low: int, start: int, stop: int, high: int
    ) -> Passage:
        """The match is `text[start:stop]`, in a line that runs from offset `low` to `high`."""
        text, member = self.split.document.text, self.split.parts[part]
        file = f"{self.file}/{member}" if member else self.file
        left = text[max(low, start - context) : start]
        right = text[stop : min(high, stop + context)]
        if start - context > low:
            left = left[_first_boundary(left) :]
        if stop + context < high:
            right = right[: _last_boundary(right + text[stop + context])]
        left, match = left.lstrip(), text[start:stop]
        line, places = int(self._origins[1][origin]), self.split.document.places
        place = places[origin] if origin < len(places) else ""
        return Passage(
            file, line, left + match + right.rstrip(), len(left), len(left + match), place
        )

    @cached_property
    def _origins(self) -> tuple[Integers, Integers]:
        return self.split.document.origins()

    @cached_property
    def _breaks(self) -> Integers:
        """The offset of each line break, with one before the text and one after it."""
        text = self.split.document.text
        return np.concatenate(([-1], np.flatnonzero(code_points(text) == ord("\n")), [len(text)]))


def passages(
    offset_maps: Sequence[OffsetMap], firsts: Integers, lasts: Integers, context: int = CONTEXT
) -> list[Passage]:
    """`OffsetMap.passages`, for positions in the concatenated tokens of several files."""
    offsets, order = file_offsets(offset_maps), np.argsort(firsts, kind="stable")
    edges = np.searchsorted(firsts[order], offsets)
    results: list[Passage] = []
    for index in np.flatnonzero(np.diff(edges)).tolist():
        rows, offset = order[edges[index] : edges[index + 1]], offsets[index]
        results += offset_maps[index].passages(firsts[rows] - offset, lasts[rows] - offset, context)
    return list(map(results.__getitem__, np.argsort(order).tolist()))


def file_offsets(offset_maps: Sequence[OffsetMap]) -> Integers:
    """The position of each file's first token, and then the number of tokens."""
    return np.cumsum([0, *(len(offset_map.starts) for offset_map in offset_maps)])


def source_span(offset_maps: Sequence[OffsetMap], first: int, last: int) -> tuple[str, int, int]:
    """The whole text of the file with tokens `first` to `last`, and their span in that text."""
    for offset_map in offset_maps:
        if first < len(offset_map.starts):
            break
        first, last = first - len(offset_map.starts), last - len(offset_map.starts)
    stop = offset_map.starts[last] + 1 if offset_map.stops is None else offset_map.stops[last]
    return offset_map.split.document.text, int(offset_map.starts[first]), int(stop)


def _first_boundary(left: str) -> int:
    """The start of the first whole word, or in unspaced text of the first whole character."""
    space = left.find(" ", 0, len(left) // 2)
    return space + 1 if space >= 0 else next(_CHARACTER.finditer(left)).end()


def _last_boundary(right: str) -> int:
    space = right.rfind(" ", len(right) // 2)
    return space if space >= 0 else len(right) - len(_CHARACTER.findall(right)[-1])
