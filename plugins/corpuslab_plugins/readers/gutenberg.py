"""Project Gutenberg: only the book, without the header, credits, notices and licence."""

import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from corpuslab.hookspecs import Document, Reader, Source
from corpuslab_plugins.readers.plain import warn_if_not_prose

_NAME = r"PROJECT\s+GUTENBERG"
_START = (
    rf"(?im)^[ \t]*\*{{3,9}} ?START OF\b[^\n]{{0,40}}?{_NAME}(?![^\n]{{0,9}}LICEN)"
    r"(?:[^*\n]{0,300}(?:\n[^*\n]{1,200}){0,2}\*{3}|).*"
)
_SMALL_PRINT_END = r"(?im)^[ \t\[\"*]{1,9}(?:END\*? ?THE SMALL PRINT|SMALL PRINT!.{0,80}\*END).*"
_END = (
    rf"(?im)^[ \t*]{{0,20}}(?:The )?END\s+OF\s+(?:TH(?:E|IS)\s+)?(?:COPYRIGHTED\s+)?{_NAME}"
    r"|^[ \t]*End of this E-?text|^[ \t*]{1,20}START: FULL LICENSE"
)
_SMALL_PRINT_START = r"(?im)^[ \t]*\*{1,9}(?:START\*+THE SMALL PRINT|The Legal Small Print)"
_CREDIT = (
    r"(?i)\s*(?:(?:this |the |an? )?(?:e-?text|e-?book|file|html version|text) (?:was |is )?)?"
    r"(?:originally )?(?:produced|prepared|transcribed|scanned|digiti[sz]ed|typed|proofread|proofed"
    r"|created|contributed|provided)(?: and \w+| for Project Gutenberg)? (?:by|from|at)\b"
    r"|.*(?:Project Gutenberg|Distributed Proofread|pgdp\.net|gutenberg\.(?:org|net))"
    r"|\s*\[?Transcriber['’]?s? note|Note: Images of the original pages"
)
_PARAGRAPH = r"\s*(\S.*(?:\n[ \t]*\S.*)*)"
_BRACKETED = r"(?:[^\[\]]|\[[^\[\]]{0,200}\]){0,2000}+\]"
_EDITORIAL = {
    "illustration": rf"\[Illustrations?\b{_BRACKETED}",
    "note": rf"\[(?:Foot|Side)note\b{_BRACKETED}",
    "page": r"\[(?:Pg|Page) [\divxlc]{1,8}\]",
    "notice": (
        rf"(?i:\[Transcriber['’]?s? note){_BRACKETED}|<<THIS ELECTRONIC VERSION[^<>]{{0,1500}}>>"
    ),
}
_FIELD = r"(?m)(?:^|(?<= ))(Title|Author|Language): +(\S.*(?:\n {4,}\S.*)*)"
_OLD_TITLE = (
    r"Project Gutenberg(?:['’]s)? E(?:text|book),? of ([^*\n]{1,200}?)(?:,? by ([^*\n]+))?[*\n]"
)
_MIN_BOOK_SHARE = 0.002  # of the file's characters; the licence alone has 19,000
_LONGEST_HEADER = 20_000  # characters
_END_LENGTH = 40_000  # characters that `claims` searches at each end of the file


def claims(source: Source) -> int:
    ends = source.text[:_END_LENGTH] + "\n" + source.text[-_END_LENGTH:]
    if "gutenberg" not in ends.lower():
        return 0  # confidence, from 0 to 100
    return 50 if any(re.search(mark, ends) for mark in (_START, _SMALL_PRINT_END, _END)) else 0


def read(source: Source) -> list[Document]:
    (book,) = without_boilerplate([Document(source.text)], source)
    # Underscores mark _italics_, but a run of them (Mr ____) is text.
    marks = re.finditer(r"_(?<!__)(?!_)(?:(?<=\S_)|(?=\S))", book.text)
    edits = [(*mark.span(), "") for mark in marks]
    source.removed("emphasis mark", len(edits))
    warn_if_not_prose(source, book := book.edited(edits))
    return [book]


def without_boilerplate(pages: list[Document], source: Source) -> list[Document]:
    """Cut Project Gutenberg's additions from a book in any format. Other books are unchanged."""
    whole = "\n".join(page.text for page in pages)
    if "gutenberg" not in whole.lower():
        return pages
    edges = [*_book_starts(whole), len(whole)]
    books, credits = [], 0
    for first, last in pairwise(edges):
        start, stop = (first + bound for bound in _book_bounds(whole[first:last]))
        start, count = _skip_credits(whole, start, stop)
        books.append((start, stop))
        credits += count
    if books == [(0, len(whole))]:
        return pages
    if sum(len("".join(whole[a:b].split())) for a, b in books) <= _MIN_BOOK_SHARE * len(whole):
        source.warn(
            "next to nothing lies between Project Gutenberg's markers, so all of the file was "
            "kept, licence included. Check it with `corpuslab text`."
        )
        return pages
    if len(books) > 1:
        source.warn(f"it holds {len(books)} books. Check where they meet with `corpuslab text`.")
    source.removed("header", sum(start > 0 for start, _ in books))
    source.removed("credit", credits)
    source.removed("licence", sum(stop not in edges for _, stop in books))
    metadata = _header_metadata(whole[: books[0][0]]) if len(books) == 1 else {}
    cuts, cut_pages, offset, position = [], [], 0, 0
    for start, stop in books:
        cuts += [(position, start), *_editorial_spans(whole, start, stop, source)]
        position = stop
    cuts.append((position, len(whole)))
    for page in pages:
        size = len(page.text)
        edits = [(max(a - offset, 0), min(b - offset, size), "") for a, b in cuts]
        page = page.edited(edit for edit in edits if edit[0] < edit[1])
        cut_pages.append(replace(page, metadata={**page.metadata, **metadata}))
        offset += size + 1
    return cut_pages


def _book_starts(text: str) -> Iterator[int]:
    """Yield the offset of each book, since several may have been pasted into one file."""
    openings = (_START, _SMALL_PRINT_END)
    marks = [(match.start(), mark) for mark in openings for match in re.finditer(mark, text)]
    yield 0
    ends, last = [end.start() for end in re.finditer(_END, text)], None
    for (at, mark), (following, _) in pairwise([*sorted(marks), (len(text), "")]):
        has_end = bisect(ends, following) > bisect(ends, at)
        if last is None:
            last = at
        elif mark == _START or has_end or following - at > _LONGEST_HEADER:
            if bisect(ends, at) > bisect(ends, last) or at - last > _LONGEST_HEADER:
                yield at
            last = at


def _book_bounds(text: str) -> tuple[int, int]:
    """Return the offsets at which the header ends and the licence starts."""
    marker = re.search(_START, text)
    start = marker.end() if marker else 0
    opening = re.compile(_SMALL_PRINT_START).search(text, start)
    closing = re.compile(_SMALL_PRINT_END).search(text, start)
    end = re.compile(_END).search(text, start)
    # The old licence ("small print") may precede or follow the book, which is the longer side.
    if closing and not (end and end.start() < closing.start()):
        before = (opening or closing).start() - start
        rest = len(text[closing.end() :].strip())
        if rest > before or (not marker and before < 12_000 and rest > 0):
            return closing.end(), end.start() if end else len(text)
    stops = [match.start() for match in (opening, closing, end) if match]
    return start, min(stops, default=len(text))


def _skip_credits(text: str, start: int, stop: int) -> tuple[int, int]:
    """Return the offset after the opening paragraphs of credits, and how many there were."""
    count, after_heading = 0, False
    while start and (paragraph := re.compile(_PARAGRAPH).match(text, start, stop)):
        words = " ".join(paragraph[1].split())
        if len(words) > 1500 or not (after_heading or re.match(_CREDIT, words)):
            break
        after_heading = bool(re.fullmatch("(?i)Transcriber['’]?s? notes?[:.]?", words))
        start, count = paragraph.end(), count + 1
    return start, count


def _editorial_spans(text: str, start: int, stop: int, source: Source) -> Iterator[tuple[int, int]]:
    pattern = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _EDITORIAL.items())
    for match in re.compile(pattern).finditer(text, start, stop):
        source.removed("page number" if match["page"] else str(match.lastgroup))
        fills_lines = text[match.start() - 1] == text[match.end() : match.end() + 1] == "\n"
        yield match.start(), min(match.end() + fills_lines, stop)


def _header_metadata(header: str) -> dict[str, str]:
    fields = {key.lower(): " ".join(value.split()) for key, value in re.findall(_FIELD, header)}
    if "title" not in fields and (match := re.search(_OLD_TITLE, header, re.IGNORECASE)):
        return {"title": match[1], "author": match[2] or ""} | fields
    return fields


_SUMMARY = "A Project Gutenberg text, without its header and licence."
READER = Reader(name="gutenberg", summary=_SUMMARY, claims=claims, read=read)
