"""The Document that a reader returns, and the Passage that leads a result back to its file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Integers


@dataclass(frozen=True)
class Document:
    r"""A text that a reader has taken from a file. One file may give many.

    Attributes:
        text: The text without markup, with \n between lines and a blank line between paragraphs.
        line_numbers: Each line's number in the file, from 1. Omit it if the lines are the file's.
        offsets: Only needed if a line of `text` spans several lines of the file: for each of
            `line_numbers`, the offset in `text` from which it applies, in rising order.
        metadata: Values that `--where` can select by, such as author and title.
        marked_up: Whether markup set the line breaks, so that they cannot be hard wrapping.
        part: The member of the file's zip archive that the line numbers refer to, if any.

    Example:
        >>> from corpuslab.hookspecs import Document
        >>> poem = Document("The sea [1]\nis calm", line_numbers=[12, 14])
        >>> poem.edited([(7, 11, "")]).text
        'The sea\nis calm'
    """

    text: str
    line_numbers: Sequence[int] | Integers | None = None
    offsets: Sequence[int] | Integers | None = None
    metadata: Mapping[str, str] = field(default_factory=dict)
    marked_up: bool = False
    part: str = ""

    def origins(self) -> tuple[Integers, Integers]:
        """Return `offsets` and `line_numbers` as arrays, working out any that were omitted."""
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
        """Return a copy with spans of the text replaced, and with its line numbers still right.

        Args:
            edits: A (start, stop, replacement) for each span, in order and without overlaps.
        """
        import numpy as np

        columns = list(zip(*edits, strict=True))
        if not columns:
            return self
        starts, stops, insertions = columns
        parts = [""] * (2 * len(starts) + 1)
        parts[::2] = map(self.text.__getitem__, map(slice, (0, *stops), (*starts, None)))
        parts[1::2] = insertions
        lengths = np.fromiter(map(len, parts), np.int64, len(parts))
        # Where each unedited span starts in the old text, and in the new.
        old_starts, new_starts = np.array((0, *stops)), (np.cumsum(lengths) - lengths)[::2]
        offsets, numbers = self.origins()
        span = np.searchsorted(np.array(starts), offsets, "left")
        moved = new_starts[span] + np.maximum(offsets - old_starts[span], 0)
        return replace(self, text="".join(parts), line_numbers=numbers, offsets=moved)


@dataclass(frozen=True, slots=True)
class Passage:
    """A match with the text around it, and its place in the file.

    Attributes:
        file: The file's name, inside its folder or archive.
        line: The line of the file in which the match starts, from 1.
        text: The match and its context, in the file's own spelling.
        match_start: The offset in `text` at which the match starts.
        match_stop: The offset in `text` just after the match.

    Example:
        >>> from corpuslab.hookspecs import Passage
        >>> passage = Passage("poem.txt", 12, "The sea is calm", 4, 7)
        >>> passage.text[passage.match_start : passage.match_stop]
        'sea'
    """

    file: str
    line: int
    text: str
    match_start: int
    match_stop: int
