"""The lines of a PDF page, with their positions, from the text that PDFium extracts."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from corpuslab_plugins.readers.flow import UNSPACED
from corpuslab_plugins.readers.printed.pages import Box, Line, Page

_HYPHEN = "\x02\ufffe"  # PDFium puts one of these for a hyphen and the line end after it.
_FAR = 1e6  # points


class _Run(NamedTuple):
    """A line's text and bounds. As in the PDF, y rises from the foot of the page."""

    text: str
    left: float
    foot: float
    right: float
    top: float

    def joined(self, other: "_Run") -> "_Run":
        low = min(self.left, other.left), min(self.foot, other.foot)
        high = max(self.right, other.right), max(self.top, other.top)
        return _Run(self.text + other.text, *low, *high)

    @property
    def tallness(self) -> float:
        return self.top - self.foot - (self.right - self.left)


def page_lines(text_page: Any, first_number: int) -> list[Line]:
    runs = list(_runs(text_page))
    if (
        sum(len(run.text) == 1 and bool(re.match(UNSPACED, run.text)) for run in runs)
        > len(runs) / 2
    ):
        runs = _stacked(runs)
    columns = [run for run in runs if run.tallness > 0 and len(run.text) > 2]
    if sum(len(run.text) for run in columns) > sum(len(run.text) for run in runs) / 2:
        top, foot = max(run.top for run in columns), min(run.foot for run in columns)
        boxes = [_vertical_box(run, top, foot) for run in runs]
    else:
        boxes = [Box(run.left, run.right, -run.top, -run.foot) for run in runs]
    numbered = enumerate(zip(runs, boxes, strict=True), first_number)
    return [Line(run.text, number, box=box) for number, (run, box) in numbered]


def _runs(text_page: Any) -> Iterator[_Run]:
    from pypdfium2.raw import FPDFText_GetCharIndexFromTextIndex

    def character(text_index: int) -> _Run:
        index = max(FPDFText_GetCharIndexFromTextIndex(text_page, text_index), 0)
        return _Run("", *text_page.get_charbox(index, loose=True))

    text = text_page.get_text_range(errors="surrogatepass")
    position = units = 0  # the same offset, in characters and in the UTF-16 that PDFium counts
    for match in re.finditer(f"[^\r\n{_HYPHEN}]+[{_HYPHEN}]?", text):
        if visible := match[0].strip():
            start = match.start() + match[0].index(visible[0])
            position, units = start, units + _utf16_length(text[position:start])
            bounds = character(units).joined(character(units + _utf16_length(visible) - 1))
            yield bounds._replace(text=re.sub(f"[{_HYPHEN}]", "-", match[0].rstrip()))


def _utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _stacked(runs: list[_Run]) -> list[_Run]:
    """Join the characters of vertical writing, if PDFium took each for a line of its own."""
    columns = runs[:1]
    for run in runs[1:]:
        last, size = columns[-1], min(run.right - run.left, run.top - run.foot)
        is_below = -size < last.foot - run.top < 2 * size
        if (
            is_below
            and len(run.text) < 4
            and abs(last.left + last.right - run.left - run.right) < 1.5 * size
        ):
            columns[-1] = last.joined(run)
        else:
            columns.append(run)
    return columns


def _vertical_box(run: _Run, top: float, foot: float) -> Box:
    """Columns run from right to left. What is above or below them counts as first or last."""
    shift = -_FAR if run.foot >= top else _FAR if run.top <= foot else 0
    return Box(-run.top, -run.foot, shift - run.right, shift - run.left)


def mark_gaps(pages: list[Page]) -> None:
    """Mark each line that has more space above it than is usual."""
    steps = {
        after: after.box.bottom - line.box.bottom
        for page in pages
        for line, after in pairwise(page.lines)
        if line.box and after.box and after.box.bottom > line.box.bottom + 1
    }
    heights = [line.box.bottom - line.box.top for line in steps if line.box]
    if steps:
        # Lines of one paragraph are at most double-spaced.
        common = Counter(map(round, steps.values())).most_common(2)
        usual = min(*(step for step, n in common if n >= common[0][1] / 3), 2.5 * median(heights))
        for line, step in steps.items():
            line.gap = int(step > 1.25 * usual)
