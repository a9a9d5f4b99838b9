"""What a reader makes of a file.

A stretch of a file, with the place in it that is meant.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Integers


@dataclass(frozen=True)
class Document:
    """Decoded text without markup, with \\n between lines and a blank line between paragraphs.

    `line_numbers` gives each line's number in the file, counted from 1; leave it out where the
    lines are the file's own. Where one line runs over several of the file's, also give `offsets`:
    the place in `text` from which each number holds, in rising order.
    """

    text: str
    line_numbers: Sequence[int] | Integers | None = None
    offsets: Sequence[int] | Integers | None = None
    metadata: Mapping[str, str] = field(default_factory=dict)
    marked_up: bool = False  # Its lines were set by markup, so they are never hard wrapping.
    part: str = ""  # the member of an archive that the line numbers refer to

    def origins(self) -> tuple[Integers, Integers]:
        """`offsets` and `line_numbers` as arrays, also where they were left out."""
        import numpy as np

        if self.offsets is not None:
            offsets = np.asarray(self.offsets, np.int64)
        else:
            lengths = np.fromiter(map(len, self.text.split("\n")), np.int64) + 1
            offsets = np.cumsum(lengths) - lengths
        if self.line_numbers is None:
            return offsets, np.arange(1, len(offsets) + 1)
        return offsets, np.asarray(self.line_numbers, np.int64)

    def edited(self, edits: Iterable[tuple[int, int, str]]) -> Document:
        """With each (start, stop) of its text replaced. They are in order, and do not overlap."""
        import numpy as np

        columns = list(zip(*edits, strict=True))
        if not columns:
            return self
        starts, stops, insertions = columns
        parts = [""] * (2 * len(starts) + 1)
        parts[::2] = map(self.text.__getitem__, map(slice, (0, *stops), (*starts, None)))
        parts[1::2] = insertions
        lengths = np.fromiter(map(len, parts), np.int64, len(parts))
        # The stretches that stay: where each began, and where it now begins.
        before, after = np.array((0, *stops)), (np.cumsum(lengths) - lengths)[::2]
        offsets, numbers = self.origins()
        stretch = np.searchsorted(np.array(starts), offsets, "left")
        moved = after[stretch] + np.maximum(offsets - before[stretch], 0)
        return replace(self, text="".join(parts), line_numbers=numbers, offsets=moved)


@dataclass(frozen=True, slots=True)
class Passage:
    file: str
    line: int
    text: str  # in the file's own spelling
    match_start: int  # in `text`
    match_stop: int
