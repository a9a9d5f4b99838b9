"""The way back from prepared symbols to the file that they came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import regex

from corpuslab.runtime.arrays import Integers
from corpuslab.sources.document import Passage
from corpuslab.texts.lines.splitting import SplitDocument
from corpuslab.texts.tokens import code_points

CONTEXT = 40  # code points on either side of the match, before it is rounded to whole words
_CHARACTER = regex.compile(r"\X")


@dataclass(frozen=True)
class OffsetMap:
    """Where each symbol of one file stands in it."""

    file: str
    split: SplitDocument
    starts: Integers
    stops: Integers | None

    def passages(self, firsts: Integers, lasts: Integers, context: int) -> list[Passage]:
        """The passage around the symbols from each of `firsts` to each of `lasts`, inclusive."""
        starts = self.starts[firsts]
        stops = self.starts[lasts] + 1 if self.stops is None else self.stops[lasts]
        lines = np.searchsorted(self._breaks, starts, "right") - 1
        line_starts = self._breaks[lines] + 1
        line_stops = self._breaks[np.searchsorted(self._breaks, stops)]
        origins, numbers = self._origins_of(starts), self._origins[1]
        parts = np.searchsorted(self.split.first_origins, origins, "right") - 1
        columns = (parts, numbers[origins], line_starts, starts, stops, line_stops)
        return list(map(partial(self._passage, context), *(column.tolist() for column in columns)))

    def line_numbers(self) -> Integers:
        """Of each symbol, in the file."""
        return self._origins[1][self._origins_of(self.starts)]

    def _origins_of(self, starts: Integers) -> Integers:
        return np.maximum(np.searchsorted(self._origins[0], starts, "right") - 1, 0)

    def _passage(
        self, context: int, part: int, line: int, low: int, start: int, stop: int, high: int
    ) -> Passage:
        text, inside = self.split.document.text, self.split.parts[part]
        file = f"{self.file}/{inside}" if inside else self.file
        left = text[max(low, start - context) : start]
        right = text[stop : min(high, stop + context)]
        if start - context > low:
            left = left[_opening(left) :]
        if stop + context < high:
            right = right[: _closing(right + text[stop + context])]
        left, match = left.lstrip(), text[start:stop]
        return Passage(file, line, left + match + right.rstrip(), len(left), len(left + match))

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
    """The same, for positions in the files' pooled text."""
    offsets = np.cumsum([0, *(len(offset_map.starts) for offset_map in offset_maps)])
    order = np.argsort(firsts, kind="stable")
    edges = np.searchsorted(firsts[order], offsets)
    found: list[Passage] = []
    for index in np.flatnonzero(np.diff(edges)).tolist():
        rows, offset = order[edges[index] : edges[index + 1]], offsets[index]
        found += offset_maps[index].passages(firsts[rows] - offset, lasts[rows] - offset, context)
    return list(map(found.__getitem__, np.argsort(order).tolist()))


def in_source(offset_maps: Sequence[OffsetMap], first: int, last: int) -> tuple[str, int, int]:
    """The whole text that has these symbols, and where they start and stop in it."""
    for offset_map in offset_maps:
        if first < len(offset_map.starts):
            break
        first, last = first - len(offset_map.starts), last - len(offset_map.starts)
    stop = offset_map.starts[last] + 1 if offset_map.stops is None else offset_map.stops[last]
    return offset_map.split.document.text, int(offset_map.starts[first]), int(stop)


def _opening(left: str) -> int:
    """Where the first whole word starts, or in unspaced text the first whole character."""
    space = left.find(" ", 0, len(left) // 2)
    return space + 1 if space >= 0 else next(_CHARACTER.finditer(left)).end()


def _closing(right: str) -> int:
    space = right.rfind(" ", len(right) // 2)
    return space if space >= 0 else len(right) - len(_CHARACTER.findall(right)[-1])
