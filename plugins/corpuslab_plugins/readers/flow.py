"""Joins runs of text into a document that remembers the line and the place of each."""

import re
from collections.abc import Mapping

from corpuslab.hookspecs import Annotation, Document

# The gaps (separators) between two runs of text, weakest first. WRAP is a line end in the source
# file: it becomes a space, or nothing in a script that is written without spaces.
NOTHING, SPACE, WRAP, LINE, PARAGRAPH = range(5)
_BLANKS = " \t\r\f"
PRIVATE_USE = "[\ue000-\uf8ff\U000f0000-\U0010ffff]"
UNSPACED = (
    "[\u0e00-\u109f\u1780-\u17ff\u2e80-\u312f\u3190-\ua4cf\uf900-\ufaff\ufe00-\ufe0f\uff01-\uff9f"
    "\U0001b000-\U0001b16f\U00020000-\U000323af\U000e0100-\U000e01ef]"
)


class Flow:
    """Collects runs of text with their source lines. Of several gaps in a row, the largest wins."""

    def __init__(self) -> None:
        self.size = 0  # characters so far
        self.place = ""  # how the edition cites the text that comes next
        self._places: list[str] = []
        self._annotation: Annotation | None = None  # of the token that is being added
        self._annotations: list[Annotation | None] = []
        self._starts_token = False
        self._parts: list[str] = []
        self._offsets: list[int] = []  # where the text of each source line starts
        self._numbers: list[int] = []  # each source line's number
        self._gap, self._glued = NOTHING, False
        self._is_unspaced = re.compile(UNSPACED).match

    def text(self, text: str, line: int) -> None:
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

    def annotate(self, annotation: Annotation | None) -> None:
        """Start a token with this annotation, or with None, end it."""
        self._annotation, self._starts_token = annotation, True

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

    def last_run(self) -> str:
        return self._parts[-1] if self._parts else ""

    def append(self, mark: str) -> None:
        """Add a mark straight after the last run, before any gap that has been asked for."""
        self._parts[-1] += mark
        self.size += len(mark)

    def drop_last_character(self) -> None:
        self._parts[-1] = self._parts[-1][:-1]
        self.size -= 1

    def document(
        self, metadata: Mapping[str, str], *, marked_up: bool = True, part: str = ""
    ) -> Document:
        text = "".join(self._parts)
        numbers, offsets = self._numbers or [1], self._offsets or [0]
        places = self._places if any(self._places) else ()
        annotations = (
            self._annotations if any(each is not None for each in self._annotations) else ()
        )
        return Document(text, numbers, offsets, metadata, marked_up, part, places, annotations)

    def _add(self, run: str, line: int) -> None:
        separator = self._separator(run) if self._parts else ""
        has_moved = not self._numbers or (line, self.place) != (self._numbers[-1], self._places[-1])
        if self._starts_token or (has_moved and self._annotation is None):
            self._offsets.append(self.size + len(separator))
            self._numbers.append(line)
            self._places.append(self.place)
            self._annotations.append(self._annotation)
            self._starts_token = False
        self._parts.append(separator + run)
        self.size += len(self._parts[-1])
        self._gap, self._glued = NOTHING, False

    def _separator(self, run: str) -> str:
        if self._gap >= LINE:
            return "\n" if self._gap == LINE else "\n\n"
        if self._gap == NOTHING or self._glued:
            return ""
        unspaced = self._is_unspaced(run) or self._is_unspaced(self._parts[-1][-1:])
        return "" if self._gap == WRAP and unspaced else " "
