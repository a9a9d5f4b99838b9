"""Joins tokens into a document with a line for each sentence."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import accumulate, pairwise

from corpuslab.hookspecs import Annotation, Document
from corpuslab_plugins import tagsets

CLOSING = r"(?:[.,;:!?…%)\]}”’]+|''|(?i:n['’]t|['’](?:s|d|m|ll|re|ve)))\Z"
"""Matches a token that takes no space before it."""
OPENING = frozenset(("(", "[", "{", "“", "‘", "„", "``", "¿", "¡"))
"""The tokens that take no space after them."""
_NO_LEMMA = ("<unknown>", "@card@", "@ord@", "_", "--", "UNKNOWN")
_BRACKETS = dict(zip(("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"), "()[]{}", strict=True))


def annotator(sample: Iterable[Sequence[str]]) -> Callable[[tuple[str, ...]], Annotation]:
    """Return a function that makes an `Annotation` of the cells that follow a word.

    Files differ in whether the tag or the lemma comes first, so that is judged from a `sample`,
    whose rows start with the word. A lemma resembles its word, and a tag does not.
    """
    columns = list(zip(*(rows := [row for row in sample if len(row) > 1]), strict=False))
    likeness = [
        sum(a[:2].lower() == b[:2].lower() for a, b in zip(columns[0], column, strict=True))
        for column in columns[1:]
    ]
    lemma = next((i for i, count in enumerate(likeness) if count > 0.5 * len(rows)), None)
    others = (i for i, column in enumerate(columns[1:]) if not all(map(str.isdigit, column)))
    tag = next((i for i in others if i != lemma), None)
    is_mecab = tag is not None and all("," in cell for cell in columns[tag + 1])
    universal = tagsets.to_universal([] if tag is None else [row[tag + 1] for row in rows])

    @cache
    def annotate(cells: tuple[str, ...]) -> Annotation:
        pos, base = ("" if i is None or i >= len(cells) else cells[i] for i in (tag, lemma))
        if is_mecab and pos:
            return tagsets.mecab_annotation(pos)
        return Annotation("" if base in _NO_LEMMA else base, pos, universal(pos))

    return annotate


class Sentences:
    """Collects sentences. Each token has its own line number, and its sentence's place."""

    def __init__(self, metadata: Mapping[str, str]) -> None:
        self._metadata = metadata
        self._pieces: list[str] = []  # each token, with the space or line break after it
        self._numbers: list[int] = []
        self._places: list[str] = []
        self._annotations: list[Annotation] = []

    def add(
        self,
        forms: Sequence[str],
        numbers: Sequence[int],
        annotations: Sequence[Annotation],
        place: str,
        spaces: Sequence[bool] = (),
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
        self._annotations += annotations
        self._places += [place] * len(forms)

    def end_paragraph(self) -> None:
        if self._pieces and not self._pieces[-1].endswith("\n\n"):
            self._pieces[-1] += "\n"

    def document(self) -> Document:
        offsets = list(accumulate(map(len, self._pieces[:-1]), initial=0))
        places = self._places if any(self._places) else ()
        text, numbers = "".join(self._pieces), self._numbers or [1]
        return Document(text, numbers, offsets, self._metadata, True, "", places, self._annotations)
