"""`--split`: makes a file's lines the units that n-grams never cross."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers
from corpuslab.sources.document import Document
from corpuslab.texts.lines.joining import joined
from corpuslab.texts.lines.page import Page
from corpuslab.texts.lines.wrapping import (
    SENTENCE_END,
    WIDEST,
    has_long_lines,
    paragraph_ends,
    wrapping_of,
)


@dataclass(frozen=True)
class SplitDocument:
    """The documents of one file as one, since a table may have a million."""

    document: Document
    unit: str  # what `auto` came to
    parts: Sequence[str]  # each document's
    first_origins: Integers  # (documents,) where its origins start among those of `document`


def split_lines(documents: Sequence[Document], unit: str) -> SplitDocument:
    whole = [None if unit == "line" else _rejoined(document, unit) for document in documents]
    if unit == "auto":
        unit = "paragraph" if any(whole) else "line"
    documents = [new or old for new, old in zip(whole, documents, strict=True)]
    document, first_origins = documents[0], np.zeros(1, np.int64)
    if len(documents) > 1:
        offsets, numbers = zip(*(each.origins() for each in documents), strict=True)
        sizes = np.array([len(each.text) + 1 for each in documents])
        counts = np.array(list(map(len, offsets)))
        moved = np.concatenate(offsets) + np.repeat(np.cumsum(sizes) - sizes, counts)
        text = "\n".join(each.text for each in documents)
        document = Document(text, np.concatenate(numbers), moved)
        first_origins = np.cumsum(counts) - counts
    if unit == "sentence":
        from corpuslab.texts.lines.sentences import one_a_line

        document = one_a_line(document)
    return SplitDocument(document, unit, [each.part for each in documents], first_origins)


def _rejoined(document: Document, unit: str) -> Document | None:
    """None if its lines stay as they are."""
    if "\n" not in document.text or (unit == "auto" and document.marked_up):
        return None
    if unit == "auto" and has_long_lines(document.text):
        return None
    if not len(page := Page(document.text)):
        return None
    if not document.marked_up:
        typed = page if page.followed.any() else Page(document.text, spacing=2)
        if wrapping := wrapping_of(typed):
            return joined(document, typed, paragraph_ends(typed, wrapping))
    if unit == "sentence":
        return joined(document, page, _sure_ends(page, marked_up=document.marked_up))
    if unit == "paragraph" and (document.marked_up or not page.followed[:-1].all()):
        return joined(document, page, ~page.followed)
    return None


def _sure_ends(page: Page, *, marked_up: bool) -> Flags:
    """A sentence may run over lines of verse, but not over long lines or the items of a list."""
    has_sentences = marked_up or page.closes_with(SENTENCE_END).mean() >= 0.05
    if not has_sentences or (page.lengths[page.followed] > WIDEST).sum() > len(page) / 20:
        return np.ones(len(page), bool)
    ends: Flags = ~page.followed | page.ends_with("[」』]")
    return ends
