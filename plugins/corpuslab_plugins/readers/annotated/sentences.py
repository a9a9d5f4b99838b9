"""Joins tokens into a document with a line for each sentence."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from corpuslab.hookspecs import Document

CLOSING = r"(?:[.,;:!?…%)\]}”’]+|''|(?i:n['’]t|['’](?:s|d|m|ll|re|ve)))\Z"
"""Matches a token that takes no space before it."""
OPENING = frozenset(("(", "[", "{", "“", "‘", "„", "``", "¿", "¡"))
"""The tokens that take no space after them."""
_BRACKETS = dict(zip(("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"), "()[]{}", strict=True))


class Sentences:
    """Collects sentences. Each token has its own line number, and its sentence's place."""

    def __init__(self, metadata: Mapping[str, str]) -> None:
        self._metadata = metadata
        self._pieces: list[str] = []  # each token, with the space or line break after it
        self._numbers: list[int] = []
        self._places: list[str] = []

    def add(
        self, forms: Sequence[str], numbers: Sequence[int], place: str, spaces: Sequence[bool] = ()
    ) -> None:
        """`spaces` says whether a space follows each token. By default the punctuation decides."""
        if not forms:
            return
        if not spaces:
            forms, is_closing = [_BRACKETS.get(x, x) for x in forms], re.compile(CLOSING).match
            spaces = [a not in OPENING and not is_closing(b) for a, b in pairwise(forms)]
        self._pieces += [
            form + " " * space for form, space in zip(forms[:-1], spaces, strict=False)
        ]
        self._pieces.append(f"{forms[-1]}\n")
        self._numbers += numbers
        self._places += [place] * len(forms)

    def end_paragraph(self) -> None:
        if self._pieces and not self._pieces[-1].endswith("\n\n"):
            self._pieces[-1] += "\n"

    def document(self) -> Document:
        offsets = list(accumulate(map(len, self._pieces[:-1]), initial=0))
        places = self._places if any(self._places) else ()
        text, numbers = "".join(self._pieces), self._numbers or [1]
        return Document(text, numbers, offsets, self._metadata, marked_up=True, places=places)
