"""A scrolling table that formats and draws only the visible rows, so it can hold millions."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from corpuslab.output import widths
from corpuslab.output.cells import format_bar, format_column, format_text, split_passage
from corpuslab.output.table import MATCHES, Cells, Column, shown_columns
from corpuslab.output.terminal import MATCH_STYLE, passage_segments

if TYPE_CHECKING:
    from corpuslab.tui.browsing import TableBrowser

_PAGE_ROWS, _MAX_CACHED_PAGES = 200, 20
_GAP, _MIN_TEXT_WIDTH = 2, 12  # terminal cells

OpenRow = Callable[[dict[str, Any], int], None]  # a row, and its index before sorting and filtering
SortBy = Callable[[str | None, bool], None]  # a column (None: unsorted), and whether descending


class TableWidget(ScrollView, can_focus=True):
    """Shows a `TableBrowser`. Line 0 holds the headings, and does not scroll."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Open"),
        Binding("s", "sort", "Sort"),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(0, -1)", show=False),
        Binding("pagedown", "move(0, 1)", show=False),
        Binding("home", f"move({-(10**12)})", show=False),
        Binding("end", f"move({10**12})", show=False),
    ]
    COMPONENT_CLASSES: ClassVar[set[str]] = {"table--cursor", "table--heading"}

    opens_on_click = True
    bar_width = 6
    only_columns: tuple[str, ...] = ()  # default: all that are `on_screen`

    def __init__(self, open_row: OpenRow, sort_by: SortBy) -> None:
        super().__init__()
        self._open_row, self._sort_by = open_row, sort_by
        self.browser: TableBrowser | None = None
        self.cursor = 0
        self._columns: list[Column] = []
        self._widths: list[int] = []
        self._page = lru_cache(_MAX_CACHED_PAGES)(self._fetch_page)

    def show(self, browser: TableBrowser | None) -> None:
        self.browser, self.cursor = browser, 0
        self._page.cache_clear()
        columns = browser.table.columns if browser is not None else ()
        if self.only_columns:
            columns = tuple(column for column in columns if column.name in self.only_columns)
        cells = self._page(0)[0] if browser else {}
        files, shown = set(filter(None, cells.get("file", ()))), shown_columns(columns, cells)
        names_file = len(files) > 1 or bool(browser and browser.table.several_files)
        self._columns = [c for c in shown if c.on_screen and (c.name != "file" or names_file)]
        self._fit_columns()
        self.scroll_to(0, 0, animate=False)

    def row(self, index: int) -> dict[str, Any]:
        page, offset = divmod(index, _PAGE_ROWS)
        return {name: values[offset] for name, values in self._page(page)[0].items()}

    def current_row(self) -> dict[str, Any] | None:
        return self.row(self.cursor) if self.browser else None

    def on_resize(self) -> None:
        self._fit_columns()

    def on_click(self, event: events.Click) -> None:
        if not self.browser:
            return
        if event.y == 0:  # Sort by the column. A second click reverses the order.
            x = event.x + self.scroll_offset.x
            for column, heading in zip(self._columns, self._headings(), strict=True):
                if (x := x - heading.cell_length) < 0:
                    is_sorted = self.browser.sort == column.name
                    ascending = self.browser.descending if is_sorted else column.is_text
                    self._sort_by(column.name, not ascending)
                    return
        elif (index := event.y - 1 + self.scroll_offset.y) < len(self.browser):
            self.action_move(index - self.cursor)
            if self.opens_on_click or event.chain > 1:
                self.action_choose()

    def action_move(self, rows: int, screens: int = 0) -> None:
        last = max(len(self.browser or ()) - 1, 0)
        self.cursor = max(min(self.cursor + rows + screens * (self.size.height - 2), last), 0)
        region = Region(self.scroll_offset.x, self.cursor, 1, 2)
        self.scroll_to_region(region, animate=False, immediate=True)
        self.refresh()

    def action_choose(self) -> None:
        if self.browser:
            self._open_row(self.row(self.cursor), int(self.browser.ranks[self.cursor]))

    def action_sort(self) -> None:
        if self.browser:
            names = [None, *(column.name for column in self._columns), None]  # None: unsorted
            name = names[names.index(self.browser.sort) + 1]
            is_number = any(c.name == name and not c.is_text for c in self._columns)
            self._sort_by(name, is_number)

    def render_line(self, y: int) -> Strip:
        index, style = y - 1 + self.scroll_offset.y, self.rich_style
        segments: list[Segment] = []
        if y == 0 and self.browser is not None:
            style += self.get_component_rich_style("table--heading")
            segments = self._headings()
        elif self.browser and index < len(self.browser):
            if index == self.cursor:
                style += self.get_component_rich_style("table--cursor")
            for column, width in zip(self._columns, self._widths, strict=True):
                segments += self._cell(index, column, width)
        left = self.scroll_offset.x
        return Strip(segments).crop_extend(left, left + self.size.width, None).apply_style(style)

    def _cell(self, index: int, column: Column, width: int) -> list[Segment]:
        page, offset = divmod(index, _PAGE_ROWS)
        values, formatted = self._page(page)
        if column.kind == "passage":
            passage = split_passage(values[column.name][offset], *values[MATCHES][offset])
            return Segment.adjust_line_length(passage_segments(passage, width), width + _GAP)
        text = formatted[column.name][offset]
        if self.browser and self.browser.table.concordance:  # No gap on either side of the match.
            if column.name == "left":
                return [Segment(widths.align_tail(text, width))]
            if column.name == "match":
                return [Segment(widths.head(text, width), MATCH_STYLE)]
        return [_aligned(text, column, width)]

    def _headings(self) -> list[Segment]:
        texts = list(map(self._heading, self._columns))
        headings = list(map(_aligned, texts, self._columns, self._widths))
        if self.browser and self.browser.table.concordance:
            # The last three headings are "left", "match" and "right". "match" ends where the
            # longest match ends, so that "right" stands over its text.
            longest = min(max(map(cell_len, self._page(0)[1]["match"])), self._widths[-2])
            match = widths.pad(f"{texts[-2]} ", longest)
            left = widths.pad(f"{texts[-3]} ", self._widths[-3] + longest - cell_len(match))
            headings[-3:-1] = Segment(left), Segment(match)
        return headings

    def _heading(self, column: Column) -> str:
        heading = format_text(column.heading or column.name)
        if self.browser is not None and self.browser.sort == column.name:
            heading += "↓" if self.browser.descending else "↑"
        return heading

    def _fetch_page(self, number: int) -> tuple[Cells, Cells]:
        """Return a page of rows twice: as values, and as formatted strings."""
        assert self.browser is not None
        cells = self.browser.window(number * _PAGE_ROWS, (number + 1) * _PAGE_ROWS)
        return cells, {c.name: self._format(c, cells[c.name]) for c in self.browser.table.columns}

    def _format(self, column: Column, values: list[Any]) -> list[str]:
        texts = format_column(column, values)
        if not column.bar:
            return texts
        bars = (format_bar(self.bar_width * min((v or 0) / column.full_bar, 1)) for v in values)
        return [f"{text} {bar}" for text, bar in zip(texts, bars, strict=True)]

    def _fit_columns(self) -> None:
        if self.browser is None:
            self._widths, self.virtual_size = [], Size(0, 0)
        else:
            last_page = max(len(self.browser) - 1, 0) // _PAGE_ROWS
            (_, first), (_, last) = self._page(0), self._page(last_page)
            measured = []
            for column in self._columns:
                texts = [self._heading(column), *first[column.name], *last[column.name]]
                spare = 1 if column.name == "line" else 0  # for a longer number on another page
                measured.append((max(map(cell_len, texts)) + spare, column.is_text))
            gaps = _GAP * (len(measured) - 1)
            self._widths = widths.fit_columns(measured, self.size.width - 2 - gaps, _MIN_TEXT_WIDTH)
            self.virtual_size = Size(sum(self._widths) + gaps, len(self.browser) + 1)
        self.refresh()


def _aligned(text: str, column: Column, width: int) -> Segment:
    right = not (column.is_text or column.bar)
    return Segment(widths.pad(widths.head(text, width), width, right=right) + " " * _GAP)
