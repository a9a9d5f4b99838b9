"""Pages of lines, and the removal of their running heads, footers and page numbers.

Such a line stands at the top or the foot of its page. Either it comes back on nearby pages, or it
has a number that rises with the pages.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from corpuslab.hookspecs import Source

_DEPTH = 3  # the most lines that are removed from one edge of a page
_REACH = 4  # how many pages on each side are compared
_ROMAN = r"(?=[ivxlc])c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})"
_NUMBER = rf"(\d{{1,5}}|{_ROMAN})"
_PAGE_WORD = r"(?:page|pg|p|seite|s|p[aá]gina|p[aá]g|стр|第)"
_LONE_NUMBER = (
    rf"(?i)\W*{_PAGE_WORD}?\W*{_NUMBER}(?:\s*(?:/|of|von|de|sur|di)\s*\d+)?\s*(?:[頁页]|ページ)?\W*"
)
_OUTER_NUMBERS = rf"(?i)\A\W*{_NUMBER}\b", rf"(?i)\b{_NUMBER}(?:\s*(?:/|of)\s*\d+)?\W*\Z"
_HEADING = r"""(?ix)  # A number in such a line is no page number.
    \W*(?:chapter|chapitre|kapitel|cap[ií]t[ou]lo|part|book|act|scene|canto|letter|poem|sonnet|psalm
      |hymn|song|ode|stanza|day|week|lesson|section|article|table|fig|figure|no|nr)\b
  | \W*\d+[.)]\s
  | (?:\d+\w*\W+)?(?:jan|febr?|m[aä]r|apr|ma[iy]|jun|jul|aug|sept?|o[ck]t|nov|de[cz])
    (?:uary?|ch|z|il|[eiy]|ust|ember|ober)?\W+\d"""
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}


class Box(NamedTuple):
    """A line's position. `start` and `end` run along the line, `top` and `bottom` down the page."""

    start: float
    end: float
    top: float
    bottom: float


@dataclass(eq=False)
class Line:
    text: str
    number: int  # in the file
    gap: int = 0  # how many blank lines come before it; 1 for any space or new block
    box: Box | None = None


@dataclass
class Page:
    label: str  # the page's number, as it is cited
    lines: list[Line] = field(default_factory=list)


@dataclass
class _EdgeLine:
    """One of the first or last lines of a page."""

    line: Line
    page: int  # the page's index
    at_top: bool
    set_off: bool  # whether space parts it from the next line inwards
    key: str = field(init=False)  # its letters, without a number at either end
    numbers: dict[int, str] = field(init=False)  # the value and spelling of each such number
    is_lone_number: bool = field(init=False)

    def __post_init__(self) -> None:
        text = self.line.text.strip()[:200]
        lone = re.fullmatch(_LONE_NUMBER, text) if len(text) < 40 else None
        matches = [lone] if lone else [re.search(pattern, text) for pattern in _OUTER_NUMBERS]
        self.numbers = {_value(match[1]): match[1] for match in matches if match and match[1]}
        if self.page < 1000:  # These are years.
            self.numbers = {n: spelt for n, spelt in self.numbers.items() if not 1500 <= n <= 2100}
        self.is_lone_number, self.key = bool(lone and self.numbers), _key(text)

    @property
    def offsets(self) -> set[int]:
        """Each number less the page's index. This is the same for all the page numbers."""
        return {number - self.page for number in self.numbers}


def remove_margins(pages: list[Page], source: Source) -> None:
    """Remove the running heads, footers and page numbers, and label each page with its number."""
    edges = [[_edge_lines(page, i, top) for i, page in enumerate(pages)] for top in (True, False)]
    finder = _MarginFinder(pages, edges)
    found = [[finder.margin(edge, index) for index in range(len(pages))] for edge in edges]
    margins = [{each.line: each for each in top + foot} for top, foot in zip(*found, strict=True)]
    emptied = sum(0 < len(page.lines) == len(m) for page, m in zip(pages, margins, strict=True))
    if emptied > sum(bool(page.lines) for page in pages) / 2:  # The pages are simply alike.
        margins = [{k: each for k, each in m.items() if each.is_lone_number} for m in margins]
    printed: dict[int, tuple[int, str]] = {}
    for index, (page, margin) in enumerate(zip(pages, margins, strict=True)):
        page.lines = [line for line in page.lines if line not in margin]
        for each in sorted(margin.values(), key=lambda each: each.is_lone_number):
            source.removed("page number" if each.is_lone_number else "running head")
            if (number := finder.page_number(each)) is not None:
                printed[index] = number, each.numbers[number]
    for index, page in enumerate(pages):  # A chapter's first page often has no number.
        if index in printed:
            page.label = printed[index][1]
        elif near := next((i for i in (index + 1, index - 1, index + 2) if i in printed), None):
            number, spelling = printed[near]
            if spelling.isdecimal() and number + index - near > 0:
                page.label = str(number + index - near)


class _MarginFinder:
    def __init__(self, pages: list[Page], edges: list[list[list[_EdgeLine]]]) -> None:
        self._both = [top + foot for top, foot in zip(*edges, strict=True)]
        outer = {each.line for lines in self._both for each in lines[:_DEPTH] + lines[-_DEPTH:]}
        self._at_edges = Counter(each.key for edge in edges for ls in edge for each in ls[:1])
        inner = (line for page in pages for line in page.lines if line not in outer)
        self._inside = Counter(_key(line.text) for line in inner if len(line.text) < 60)

    def margin(self, edge: list[list[_EdgeLine]], index: int) -> list[_EdgeLine]:
        """The lines to remove from one edge of one page."""
        others = [each for lines in _nearby(edge, index) for each in lines]
        lines = list(takewhile(lambda each: self._is_margin(each, others), edge[index]))
        if len(lines) > _DEPTH:  # The text itself is repeated, so go by the space around it.
            ends = (n for n, each in enumerate(lines[:_DEPTH], 1) if each.set_off)
            return lines[: next(ends, int(lines[0].is_lone_number))]
        return lines

    def page_number(self, line: _EdgeLine) -> int | None:
        """The line's number that rises with the pages, if it has one."""
        return next((n for n in line.numbers if self._in_step(line, n - line.page)), None)

    def _in_step(self, line: _EdgeLine, offset: int) -> int:
        """On how many nearby pages a number has this offset from the page's index."""
        pages = _nearby(self._both, line.page)
        return sum(any(offset in other.offsets for other in lines) for lines in pages)

    def _is_numbered_head(self, line: _EdgeLine, in_step: int) -> bool:
        """Whether a line is a head by its page number alone, since its words may change."""
        text = line.line.text.strip()
        if not line.at_top or len(text) > 80 or not (line.set_off or text.isupper()):
            return False
        is_own = line.page > 0 and text.endswith(f" {line.page + 1}") and len(text.split()) <= 3
        return in_step >= 2 or is_own

    def _is_margin(self, line: _EdgeLine, others: list[_EdgeLine]) -> bool:
        in_step = max((self._in_step(line, offset) for offset in line.offsets), default=0)
        if line.is_lone_number:
            is_own = 1 in line.offsets and line.numbers[line.page + 1].isdecimal()
            # OCR misreads a number now and then.
            is_usual = len({other.page for other in others if other.is_lone_number}) >= _REACH
            return bool(in_step or (line.set_off and (is_own or is_usual)))
        text = line.line.text.strip()
        has_number = any(each.is_lone_number for each in self._both[line.page])
        if has_number or re.match(_HEADING, text):
            in_step = 0  # The number is a chapter's or a poem's.
        elif self._is_numbered_head(line, in_step):
            return True
        repeats = len({other.page for other in others if _is_same(line, other, bool(in_step))})
        if not repeats or self._inside[line.key] > max(self._at_edges[line.key] / 2, 1):
            return False  # A speaker's name or a refrain also stands inside the pages.
        if in_step:
            return True
        if text.endswith((*",;:、，",)):  # as in a letter's greeting
            return False
        is_title = text.isupper() or (line.at_top and len(text.split()) <= 4)
        is_sentence = text.endswith((*"!?\"'”’。」",)) or (text.endswith(".") and not is_title)
        return repeats + line.set_off - 2 * (is_sentence and not line.set_off) >= 2 + is_sentence


def _is_same(line: _EdgeLine, other: _EdgeLine, numbered: bool) -> bool:
    """Whether two lines are the same but for a page number, or for errors of OCR."""
    from rapidfuzz.fuzz import ratio

    if not line.key:
        return line.line.text.strip() == other.line.text.strip()
    if not numbered and (line.numbers.keys() != other.numbers.keys()):
        return False
    is_fuzzy = 12 <= len(line.key) <= 60 and (line.set_off or line.line.text.isupper())
    if is_fuzzy and not re.match(_HEADING, line.line.text):
        return ratio(line.key, other.key) >= 90
    return line.key == other.key


def _nearby(pages: list[list[_EdgeLine]], index: int) -> list[list[_EdgeLine]]:
    return pages[max(index - _REACH, 0) : index] + pages[index + 1 : index + 1 + _REACH]


def _edge_lines(page: Page, index: int, at_top: bool) -> list[_EdgeLine]:
    """The outermost lines, from the edge inwards. A PDF may draw its footer first."""
    lines = page.lines
    if all(line.box for line in lines):
        lines = sorted(lines, key=lambda line: line.box.top if line.box else 0)
    lines = (lines if at_top else lines[::-1])[: _DEPTH + 2]
    inner = [*lines[1:], None]
    return [
        _EdgeLine(
            line,
            index,
            at_top,
            not after or _are_apart(*((line, after) if at_top else (after, line))),
        )
        for line, after in zip(lines[: _DEPTH + 1], inner, strict=False)
    ]


def _are_apart(upper: Line, lower: Line) -> bool:
    if upper.box and lower.box:
        space, height = lower.box.top - upper.box.bottom, upper.box.bottom - upper.box.top
        return space > 0.7 * height or space < -0.7 * height  # The second is side by side.
    return lower.gap > 0


def _key(text: str) -> str:
    bare = text.strip()[:200]
    for pattern in _OUTER_NUMBERS:
        bare = re.sub(pattern, "", bare)
    return re.sub(r"[\W_]+", "", bare.casefold())


def _value(numeral: str) -> int:
    if numeral.isdecimal():
        return int(numeral)
    values = [_ROMAN_VALUES.get(letter, 1) for letter in numeral.lower()]
    return sum(-a if a < b else a for a, b in zip(values, [*values[1:], 0], strict=True))
