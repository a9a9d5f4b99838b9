"""Puts lines together again, as they were before they were broken."""

from collections import Counter
from dataclasses import replace

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags, Integers, following
from corpuslab.sources.document import Document
from corpuslab.texts.lines.page import UNSPACED, Page

_BREAK, _SPACE, _NOTHING = range(3)
_GLUE = np.array(["\n", " ", ""], object)
_WORD = regex.compile(r"[\p{L}\p{M}]+(?:-[\p{L}\p{M}]+)*")
_LAST_WORD = regex.compile(rf"(?r){_WORD.pattern}(?=-\Z)")
_DASHES = ("--", "—", "–")
_CONJUNCTIONS = ("and ", "or ", "und ", "oder ", "og ", "och ")  # as in "pre- and post-war"


def joined(document: Document, page: Page, ends: Flags) -> Document:
    """Each line that is not one of the `ends` joined to the next."""
    glue = np.where(ends, _BREAK, np.where(_without_space(page), _NOTHING, _SPACE))
    lines, lengths = list(page.lines), page.lengths.copy()
    for index in _syllable_breaks(page, (glue == _NOTHING) & page.ends_with("-")):
        lines[index], lengths[index] = lines[index][:-1], lengths[index] - 1
    parts = [""] * (2 * len(page))
    parts[::2], parts[1::2] = lines, _GLUE[glue].tolist()
    steps = lengths + (glue != _NOTHING)
    starts = np.cumsum(steps) - steps
    numbers: Integers
    if document.line_numbers is None:
        offsets, numbers = starts, page.numbers + 1
    else:
        offsets, numbers = document.origins()
        # An origin in the white space between two lines belongs to the second.
        line = np.searchsorted(page.starts + page.lengths, offsets, "right").clip(0, len(page) - 1)
        offsets = starts[line] + np.maximum(offsets - page.starts[line], 0)
    return replace(document, text="".join(parts), offsets=offsets, line_numbers=numbers)


def _without_space(page: Page) -> Flags:
    """After each line, whether the text goes on with no space."""
    if page.unspaced:
        alphabetic = rf"(?!{UNSPACED})[\p{{L}}\p{{N}}]"
        return ~(page.ends_with(alphabetic + "|[,.;:]") & following(page.opens_with(alphabetic)))
    tight = page.ends_with("\u00ad")
    between = page.ends_with(UNSPACED) & following(page.opens_with(UNSPACED))
    if between.any() and not regex.search(rf"(?V1){UNSPACED} {UNSPACED}", page.sample):
        tight |= between  # a quotation from an unspaced script
    for index in np.flatnonzero(page.ends_with(r"[\-\u2010]") & page.followed).tolist():
        after_letter = page.lines[index][-2:-1].strip() != ""
        tight[index] = after_letter and not page.lines[index + 1].startswith(_CONJUNCTIONS)
    # A dash is joined as the text spaces its other dashes.
    after, before = (_mostly_tight(page.sample, spaced) for spaced in ("{} ", " {}"))
    for index in np.flatnonzero(page.ends_with(r"[\-—–]")).tolist():
        if page.lines[index].endswith(_DASHES):
            tight[index] = after
    for index in np.flatnonzero(following(page.opens_with(r"[\-—–]")) & before).tolist():
        tight[index] |= page.lines[index + 1].startswith(_DASHES)
    return tight


def _mostly_tight(sample: str, spaced: str) -> bool:
    with_space = sum(sample.count(spaced.format(dash)) for dash in _DASHES)
    at_an_edge = sum(sample.count(spaced.replace(" ", "\n").format(dash)) for dash in _DASHES)
    return 2 * with_space <= sum(map(sample.count, _DASHES)) - at_an_edge


def _syllable_breaks(page: Page, hyphenated: Flags) -> list[int]:
    """The lines whose last hyphen is only the printer's.

    There are none unless the text, elsewhere, writes most such words whole. Then a hyphen stays
    only where the text also has the word with it.
    """
    if hyphenated.sum() < len(page) / 50:
        return []
    halves = {}
    for index in np.flatnonzero(hyphenated).tolist():
        first, second = _LAST_WORD.search(page.lines[index]), _WORD.match(page.lines[index + 1])
        if first and second:
            halves[index] = first[0].lower(), second[0].lower()
    words = Counter(_WORD.findall(page.text.lower()))
    leaning = {index: words[a + b] - words[f"{a}-{b}"] for index, (a, b) in halves.items()}
    whole = sum(lean > 0 for lean in leaning.values())
    if whole <= max(2 * sum(lean < 0 for lean in leaning.values()), len(halves) / 5):
        return []
    return [index for index, lean in leaning.items() if lean >= 0]
