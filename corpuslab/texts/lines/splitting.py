"""`--split`: makes each line a paragraph, a sentence or a line of the file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags, Integers, following
from corpuslab.sources.source import Document
from corpuslab.texts.lines import wrapping
from corpuslab.texts.lines.wrapping import MAX_WIDTH, SENTENCE_END, UNSPACED, Page
from corpuslab.texts.quotations import Quotations, find_quotations, keep_only

_BREAK, _SPACE, _NOTHING = range(3)
_SEPARATORS = np.array(["\n", " ", ""], object)
_WORD = regex.compile(r"[\p{L}\p{M}]+(?:-[\p{L}\p{M}]+)*")
_LAST_WORD = regex.compile(rf"(?r){_WORD.pattern}(?=-\Z)")
_SOFT_HYPHEN = "\u00ad"
_BROKEN_WORD = regex.compile(
    r"(?P<break>\xad(?<=[\w\p{Pd}]\xad{1,3}) *+\n[ \t]*+)[^\s\xad]++(?P<space> *+(?=\S)(?<= ))?"
)
_DASHES = ("--", "—", "–")
_CONJUNCTIONS = ("and ", "or ", "und ", "oder ", "og ", "och ")  # as in "pre- and post-war"


@dataclass(frozen=True)
class SplitDocument:
    """A file's documents after `--split`, joined into one for speed: a CSV may have a million."""

    document: Document
    unit: str  # the value of --split, with `auto` resolved
    parts: Sequence[str]  # for each original document, the archive member it came from, or ""
    first_origins: Integers  # for each original document, its first index in `document.origins()`
    paragraphs: str = ""  # after --split sentence: the same text, with a space between sentences

    def quotations(self) -> Quotations:
        is_intact = len(self.paragraphs) == len(self.document.text)  # `restore` edits the text.
        return find_quotations(self.paragraphs if is_intact else self.document.text)

    def counted(self, only: str | None) -> str:
        """The text, with line breaks in place of what `--only` leaves out."""
        text = self.document.text
        return keep_only(text, self.quotations(), only) if only else text

    @property
    def document_starts(self) -> Integers:
        """For each original document, the offset in `document.text` at which it starts."""
        if len(self.parts) == 1:
            return np.zeros(1, np.int64)
        offsets = np.append(self.document.origins()[0], len(self.document.text))
        return offsets[self.first_origins]


def split_lines(documents: Sequence[Document], unit: str, *, raw: bool = False) -> SplitDocument:
    """Unless `raw`, a word that a soft hyphen breaks at the end of a line is always joined."""
    unwrapped = [None if unit == "line" else _unwrap(document, unit) for document in documents]
    if unit == "auto":
        unit = "paragraph" if any(unwrapped) else "line"
    documents = [new or old for new, old in zip(unwrapped, documents, strict=True)]
    documents = documents if raw else list(map(_join_soft_hyphens, documents))
    document, first_origins = documents[0], np.zeros(1, np.int64)
    if len(documents) > 1:
        offsets, numbers = zip(*(part.origins() for part in documents), strict=True)
        sizes = np.array([len(part.text) + 1 for part in documents])
        counts = np.array(list(map(len, offsets)))
        moved = np.concatenate(offsets) + np.repeat(np.cumsum(sizes) - sizes, counts)
        text = "\n".join(part.text for part in documents)
        places = _chained([part.places for part in documents], counts, "")
        annotations = _chained([part.annotations for part in documents], counts, None)
        document = Document(text, np.concatenate(numbers), moved)
        document = replace(document, places=places, annotations=annotations)
        first_origins = np.cumsum(counts) - counts
    paragraphs = ""
    if unit == "sentence":
        from corpuslab.texts.lines.sentences import split_sentences

        document, paragraphs = split_sentences(document)
    parts = [part.part for part in documents]
    return SplitDocument(document, unit, parts, first_origins, paragraphs)


def _chained(lists: Sequence[Sequence[Any]], lengths: Integers, blank: object) -> list[Any]:
    """Join the documents' lists, each padded to its length. Empty if all of them are."""
    pairs = zip(lists, lengths.tolist(), strict=True) if any(lists) else ()
    return [value for values, length in pairs for value in [*values, *[blank] * length][:length]]


def _join_soft_hyphens(document: Document) -> Document:
    """Move the rest of each broken word up to the line in which it starts."""
    if _SOFT_HYPHEN not in document.text:
        return document
    edits: list[tuple[int, int, str]] = []
    for match in _BROKEN_WORD.finditer(document.text):
        edits.append((*match.span("break"), ""))
        if match["space"]:
            edits.append((*match.span("space"), "\n"))
    return document.edited(edits)


def _unwrap(document: Document, unit: str) -> Document | None:
    """Join a document's lines into paragraphs. None if its lines should stay as they are."""
    if "\n" not in document.text or (unit == "auto" and document.marked_up):
        return None
    if unit == "auto" and wrapping.has_long_lines(document.text):
        return None
    if not len(page := Page(document.text)):
        return None
    if not document.marked_up:
        spaced_page = page if page.followed.any() else Page(document.text, spacing=2)
        if layout := wrapping.detect_wrapping(spaced_page):
            return _join_lines(document, spaced_page, wrapping.paragraph_ends(spaced_page, layout))
    if unit == "sentence":
        return _join_lines(document, page, _hard_line_ends(page, marked_up=document.marked_up))
    if unit == "paragraph" and (document.marked_up or not page.followed[:-1].all()):
        return _join_lines(document, page, ~page.followed)
    return None


def _hard_line_ends(page: Page, *, marked_up: bool) -> Flags:
    """Flag the lines that must end a sentence, such as long lines and list items, but not verse."""
    has_sentences = marked_up or page.closes_with(SENTENCE_END).mean() >= 0.05
    if not has_sentences or (page.lengths[page.followed] > MAX_WIDTH).sum() > len(page) / 20:
        return np.ones(len(page), bool)
    ends: Flags = ~page.followed | page.ends_with("[」』]")
    return ends


def _join_lines(document: Document, page: Page, ends: Flags) -> Document:
    """Join each line that is not flagged in `ends` to the next, keeping the file's line numbers."""
    ends = ends & ~(page.ends_with(_SOFT_HYPHEN) & page.followed)
    separators = np.where(ends, _BREAK, np.where(_joins_without_space(page), _NOTHING, _SPACE))
    lines, lengths = list(page.lines), page.lengths.copy()
    joined = separators == _NOTHING
    soft = np.flatnonzero(joined & page.ends_with(_SOFT_HYPHEN)).tolist()
    for index in soft + _hyphenated_words(page, joined & page.ends_with("-")):
        lines[index], lengths[index] = lines[index][:-1], lengths[index] - 1
    parts = [""] * (2 * len(page))
    parts[::2], parts[1::2] = lines, _SEPARATORS[separators].tolist()
    steps = lengths + (separators != _NOTHING)
    starts = np.cumsum(steps) - steps
    numbers: Integers
    if document.line_numbers is None and not document.places:
        offsets, numbers = starts, page.numbers + 1
    else:
        offsets, numbers = document.origins()
        # An offset in the white space between two lines belongs to the second line.
        line = np.searchsorted(page.starts + page.lengths, offsets, "right").clip(0, len(page) - 1)
        offsets = starts[line] + np.maximum(offsets - page.starts[line], 0)
    return replace(document, text="".join(parts), offsets=offsets, line_numbers=numbers)


def _joins_without_space(page: Page) -> Flags:
    """For each line, whether the next should be joined to it with no space."""
    if page.unspaced:
        alphabetic = rf"(?!{UNSPACED})[\p{{L}}\p{{N}}]"
        return ~(page.ends_with(alphabetic + "|[,.;:]") & following(page.opens_with(alphabetic)))
    no_space = page.ends_with(_SOFT_HYPHEN)
    between = page.ends_with(UNSPACED) & following(page.opens_with(UNSPACED))
    if between.any() and not regex.search(rf"(?V1){UNSPACED} {UNSPACED}", page.sample):
        no_space |= between  # a quotation from an unspaced script
    for index in np.flatnonzero(page.ends_with(r"[\-\u2010]") & page.followed).tolist():
        after_letter = page.lines[index][-2:-1].strip() != ""
        no_space[index] = after_letter and not page.lines[index + 1].startswith(_CONJUNCTIONS)
    # A dash at the edge of a line gets a space only if the text's other dashes have one.
    after, before = (_dashes_lack_space(page.sample, spaced) for spaced in ("{} ", " {}"))
    for index in np.flatnonzero(page.ends_with(r"[\-—–]")).tolist():
        if page.lines[index].endswith(_DASHES):
            no_space[index] = after
    for index in np.flatnonzero(following(page.opens_with(r"[\-—–]")) & before).tolist():
        no_space[index] |= page.lines[index + 1].startswith(_DASHES)
    return no_space


def _dashes_lack_space(sample: str, spaced: str) -> bool:
    """Whether most dashes lack the space that the template `spaced` shows: "{} " or " {}"."""
    with_space = sum(sample.count(spaced.format(dash)) for dash in _DASHES)
    at_an_edge = sum(sample.count(spaced.replace(" ", "\n").format(dash)) for dash in _DASHES)
    return 2 * with_space <= sum(map(sample.count, _DASHES)) - at_an_edge


def _hyphenated_words(page: Page, hyphenated: Flags) -> list[int]:
    """The indices of the lines whose final hyphen only breaks a word, and should be dropped.

    Hyphens are dropped only if the text elsewhere tends to write these words without one. Even
    then, a hyphen stays if the text has that word more often with a hyphen than without.
    """
    if hyphenated.sum() < len(page) / 50:
        return []
    halves = {}
    for index in np.flatnonzero(hyphenated).tolist():
        first, second = _LAST_WORD.search(page.lines[index]), _WORD.match(page.lines[index + 1])
        if first and second:
            halves[index] = first[0].lower(), second[0].lower()
    words = Counter(_WORD.findall(page.text.lower()))
    preference = {index: words[a + b] - words[f"{a}-{b}"] for index, (a, b) in halves.items()}
    written_whole = sum(margin > 0 for margin in preference.values())
    if written_whole <= max(2 * sum(margin < 0 for margin in preference.values()), len(halves) / 5):
        return []
    return [index for index, margin in preference.items() if margin >= 0]
