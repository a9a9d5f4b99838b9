"""Joins the lines of printed prose into paragraphs, and keeps those of verse and lists.

A line of prose is full: the next line's first word would not have fitted on it.
"""

import re
from collections.abc import Mapping
from itertools import accumulate, pairwise
from statistics import median

from corpuslab.hookspecs import Document, Source
from corpuslab_plugins.readers.flow import LINE, PARAGRAPH, PRIVATE_USE, UNSPACED, WRAP, Flow
from corpuslab_plugins.readers.hyphens import BREAK, HYPHENS, join_broken_words
from corpuslab_plugins.readers.printed.pages import Line, Page

_CLOSERS = "\"'’”»«)]」』） "
_SENTENCE_ENDS = (*".!?:…。！？।؟",)
_PAUSES = (*_SENTENCE_ENDS, *",;、，；—")


def read_pages(pages: list[Page], source: Source, metadata: Mapping[str, str]) -> list[Document]:
    lines = [line for page in pages for line in page.lines]
    labels = [page.label for page in pages for _ in page.lines]
    flow = Flow()
    for line, label, gap in zip(lines, labels, _gaps(lines), strict=True):
        flow.place = label and f"p. {label}"
        flow.text(line.text.strip(), line.number)
        if ends_in_hyphen(line.text):
            flow.append(BREAK)
        flow.gap(gap)
    documents = join_broken_words([flow.document(metadata)])
    if private := re.findall(PRIVATE_USE, documents[0].text):
        source.warn(
            f"it has {len(private):,} private-use characters, such as U+{ord(private[0]):X}. They "
            "may be ligatures of its font, and words are cut at them. Replace them with letters."
        )
    return documents


def ends_in_hyphen(text: str) -> bool:
    text = text.rstrip()
    return text.endswith(HYPHENS) and text[-2:-1].strip() != "" and not text.endswith("--")


def ends_sentence(text: str) -> bool:
    return text.rstrip(_CLOSERS).endswith(_SENTENCE_ENDS) or text.rstrip().endswith(("」", "』"))


def _gaps(lines: list[Line]) -> list[int]:
    """For each line, the kind of gap after it: WRAP, LINE or PARAGRAPH."""
    if not lines:
        return []
    has_boxes = all(line.box for line in lines)
    widths = [abs(x.box.end - x.box.start) if x.box and has_boxes else len(x.text) for x in lines]
    pairs, measure = list(pairwise(lines)), _full_width(widths) or 1
    # For each line, how much of the full width it would fill with the next line's first word.
    fills = [
        (width + _first_word(after.text) * width / len(line.text)) / measure
        for (line, after), width in zip(pairs, widths, strict=False)
    ]
    apart = [after.gap > 0 or _is_indented(line, after) for line, after in pairs]
    is_prose = _is_prose(pairs, fills, apart)
    # If paragraphs are marked, a sentence that ends a fairly full line need not end one.
    marks_paragraphs = sum(apart) >= max(len(lines) / 40, 1)
    gaps = []
    for (line, after), fill, is_apart in zip(pairs, fills, apart, strict=True):
        runs_on = after.text.lstrip()[:1].islower()
        if is_apart:
            joins = runs_on and fill > 0.9 and not ends_sentence(line.text)
        elif ends_sentence(line.text) and not runs_on:
            joins = fill > (0.85 if marks_paragraphs else 0.97)
        else:
            joins = fill > (0.5 if runs_on else 0.8)
        gaps.append(WRAP if joins and is_prose else PARAGRAPH if is_apart or is_prose else LINE)
    return [*gaps, PARAGRAPH]


def _is_prose(pairs: list[tuple[Line, Line]], fills: list[float], apart: list[bool]) -> bool:
    """Whether lines are full and break anywhere. Verse breaks at pauses, and before capitals."""
    inner = [
        (line, after, fill)
        for (line, after), fill, is_apart in zip(pairs, fills, apart, strict=True)
        if not (is_apart or ends_sentence(line.text))
    ]
    full = [(line, after) for line, after, fill in inner if fill > 0.85]
    if len(full) < max(len(inner) / 2, 1):
        return False
    paused = sum(line.text.rstrip(_CLOSERS).endswith(_PAUSES) for line, _ in full)
    capitals = sum(
        after.text.lstrip()[:1].isupper() and not after.text.isupper() for _, after in full
    )
    words = median(
        len(x.text) / 3 if _is_unspaced(x.text) else len(x.text.split()) for x, _ in full
    )
    return paused <= 0.4 * len(full) + 0.5 and capitals <= 0.6 * len(full) and words >= 3


def _full_width(widths: list[float]) -> float:
    """The smallest width such that lines no wider hold 80% of the text."""
    ordered = sorted(widths)
    enough = 0.8 * sum(ordered)
    return next(w for w, total in zip(ordered, accumulate(ordered), strict=True) if total >= enough)


def _first_word(text: str) -> int:
    """The length of a line's first word, with a space."""
    return 2 if _is_unspaced(text) else len(text.split(maxsplit=1)[0]) + 1


def _is_unspaced(text: str) -> bool:
    return bool(re.match(UNSPACED, text[len(text) // 2]))


def _is_indented(line: Line, after: Line) -> bool:
    if not (line.box and after.box and ends_sentence(line.text)):
        return False
    height = line.box.bottom - line.box.top
    return after.text[0] == "\u3000" or 0.6 * height < after.box.start - line.box.start < 8 * height
