"""Joins the text nodes of marked-up text into a document, collapsing space as a browser does."""

import re
from collections.abc import Mapping

from corpuslab.hookspecs import Document

# The gaps between two runs of text, weakest first. WRAP is a line end in the source file. It is
# a space between words, but nothing in a script that is written without spaces.
NOTHING, SPACE, WRAP, LINE, PARAGRAPH = range(5)
_BLANKS = " \t\r\f"
_UNSPACED = (
    "[\u0e00-\u109f\u1780-\u17ff\u2e80-\u312f\u3190-\ua4cf\uf900-\ufaff\ufe00-\ufe0f\uff01-\uff9f"
    "\U0001b000-\U0001b16f\U00020000-\U000323af\U000e0100-\U000e01ef]"
)


class Flow:
    """Collects runs of text with their source lines. Of several gaps in a row, the largest wins."""

    def __init__(self) -> None:
        self.size = 0
        self._parts: list[str] = []
        self._offsets: list[int] = []
        self._numbers: list[int] = []
        self._gap, self._glued = NOTHING, False
        self._unspaced = re.compile(_UNSPACED).match

    def text(self, text: str, line: int) -> None:
        """Add running text that starts on this line of the file."""
        for index, piece in enumerate(text.split("\n")):
            run = piece.strip(_BLANKS)
            self.gap(WRAP if index else SPACE if piece[:1] != run[:1] else NOTHING)
            if run:
                self._add(run, line + index)
                self.gap(SPACE if piece[-1] != run[-1] else NOTHING)

    def preformatted(self, text: str, line: int) -> None:
        for index, piece in enumerate(text.split("\n")):
            if index:
                self.line_break()
            if piece.strip() or (piece and self._gap < LINE):
                self._add(piece, line + index)

    def gap(self, kind: int) -> None:
        self._gap = max(self._gap, kind)

    def line_break(self) -> None:
        """End the line. Two line breaks in a row end a paragraph."""
        self.gap(PARAGRAPH if self._gap >= LINE else LINE)

    def glue(self) -> None:
        """Join the next run to the last one, ignoring any white space between them."""
        self._glued = True

    def ends_with(self, *endings: str) -> bool:
        return bool(self._parts) and self._gap < LINE and self._parts[-1].endswith(endings)

    def last_word(self, stop: int | None = None) -> str:
        """Return the letters at the end of the text so far, or just before the index `stop`."""
        return re.split(r"\W", self._parts[-1][-60:stop])[-1] if self._parts else ""

    def drop_last_character(self) -> None:
        self._parts[-1] = self._parts[-1][:-1]
        self.size -= 1

    def document(
        self, metadata: Mapping[str, str], *, marked_up: bool = True, part: str = ""
    ) -> Document:
        text = "".join(self._parts)
        return Document(text, self._numbers or [1], self._offsets or [0], metadata, marked_up, part)

    def _add(self, run: str, line: int) -> None:
        separator = self._separator(run) if self._parts else ""
        if not self._numbers or line != self._numbers[-1]:
            self._offsets.append(self.size + len(separator))
            self._numbers.append(line)
        self._parts.append(separator + run)
        self.size += len(self._parts[-1])
        self._gap, self._glued = NOTHING, False

    def _separator(self, run: str) -> str:
        if self._gap >= LINE:
            return "\n" if self._gap == LINE else "\n\n"
        if self._gap == NOTHING or self._glued:
            return ""
        unspaced = self._unspaced(run) or self._unspaced(self._parts[-1][-1:])
        return "" if self._gap == WRAP and unspaced else " "
