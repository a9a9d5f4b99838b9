"""Maps token positions back to passages in the original files, with their line numbers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import regex

from corpuslab.runtime.arrays import Integers
from corpuslab.sources.source import Passage
from corpuslab.texts.lines.splitting import SplitDocument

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
        origins = self._origin_indices(starts)
        parts = np.searchsorted(self.split.first_origins, origins, "right") - 1
        columns = (parts, origins, starts, stops)
        return list(map(partial(self._passage, context), *(column.tolist() for column in columns)))

    def line_numbers(self) -> Integers:
        return self._origins[1][self._origin_indices(self.starts)]

    def _origin_indices(self, starts: Integers) -> Integers:
        """For each offset, the index of its file line in the arrays of `Document.origins`."""
        return np.maximum(np.searchsorted(self._origins[0], starts, "right") - 1, 0)

    def _passage(self, context: int, part: int, origin: int, start: int, stop: int) -> Passage:
        """The match is `text[start:stop]`."""
        text, member = self.split.document.text, self.split.parts[part]
        file = f"{self.file}/{member}" if member else self.file
        # The edges of its line, if they are within reach; else those of the text.
        low = text.rfind("\n", max(start - context - 1, 0), start) + 1
        high = text.find("\n", stop, stop + context + 1) % (len(text) + 1)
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


def passages(
    offset_map: Callable[[int], OffsetMap],
    offsets: Integers,
    firsts: Integers,
    lasts: Integers,
    context: int = CONTEXT,
) -> list[Passage]:
    """`OffsetMap.passages`, for positions in the tokens of several files, which start at `offsets`.

    `offset_map(index)` is called only for the files that are quoted.
    """
    results: list[Passage] = []
    order: list[Integers] = [np.zeros(0, np.int64)]
    for index, rows in group_by_stretch(offsets, firsts):
        start = offsets[index]
        results += offset_map(index).passages(firsts[rows] - start, lasts[rows] - start, context)
        order.append(rows)
    return list(map(results.__getitem__, np.argsort(np.concatenate(order)).tolist()))


def group_by_stretch(offsets: Integers, positions: Integers) -> Iterator[tuple[int, Integers]]:
    """For each stretch between two `offsets` that has some of `positions`, yield its index and
    theirs, in rising order of position."""
    order = np.argsort(positions, kind="stable")
    edges = np.searchsorted(positions[order], offsets)
    for index in np.flatnonzero(np.diff(edges)).tolist():
        yield index, order[edges[index] : edges[index + 1]]


def _first_boundary(left: str) -> int:
    """The start of the first whole word, or in unspaced text of the first whole character."""
    space = left.find(" ", 0, len(left) // 2)
    return space + 1 if space >= 0 else next(_CHARACTER.finditer(left)).end()


def _last_boundary(right: str) -> int:
    space = right.rfind(" ", len(right) // 2)
    return space if space >= 0 else len(right) - len(_CHARACTER.findall(right)[-1])
