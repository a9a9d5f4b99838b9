"""A table that draws only the rows in sight."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from corpuslab.output import widths
from corpuslab.output.cells import bar, format_column, format_text
from corpuslab.output.table import MATCHES, Column

if TYPE_CHECKING:
    from corpuslab.tui.browsing import TableBrowser

_PAGE, _GAP, _NARROWEST_TEXT = 200, 2, 12
_MATCH = Style(bold=True, underline=True)


def _aligned(text: str, column: Column, width: int) -> Segment:
    to_the_right = not (column.is_text or column.bar)
    return Segment(widths.padded(text, width, right=to_the_right) + " " * _GAP)


class Rows(ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Open"),
        Binding("s", "sort", "Sort"),
        *(
            Binding(key, f"move({step}, {pages})", show=False)
            for key, step, pages in (
                ("up", -1, 0),
                ("down", 1, 0),
                ("pageup", 0, -1),
                ("pagedown", 0, 1),
                ("home", -(10**12), 0),
                ("end", 10**12, 0),
            )
        ),
    ]
    COMPONENT_CLASSES: ClassVar[set[str]] = {"rows--cursor", "rows--heading"}

    class Chosen(Message):
        def __init__(self, row: dict[str, Any], rank: int) -> None:
            super().__init__()
            self.row, self.rank = row, rank

    class Sorted(Message):
        def __init__(self, column: str | None, descending: bool) -> None:
            super().__init__()
            self.column, self.descending = column, descending

    def __init__(
        self, *, opens_on_click: bool = True, bar_cells: int = 6, only: tuple[str, ...] = ()
    ) -> None:
        super().__init__()
        self._bar_cells, self._only = bar_cells, only
        self.browser: TableBrowser | None = None
        self.cursor, self._opens_on_click = 0, opens_on_click
        self._columns: list[Column] = []
        self._widths: list[int] = []
        self._pages: dict[int, dict[str, list[Any]]] = {}

    def show(self, browser: TableBrowser | None) -> None:
        self.browser, self.cursor, self._pages = browser, 0, {}
        columns = browser.table.columns if browser is not None else ()
        files = {row for row in self._page(0).get("file", ()) if row} if browser else set()
        self._columns = [c for c in columns if c.on_screen and (c.name != "file" or len(files) > 1)]
        self._columns = [c for c in self._columns if c.name in self._only or not self._only]
        self._fit()
        self.scroll_to(0, 0, animate=False)

    def row(self, index: int) -> dict[str, Any]:
        return {name: values[index % _PAGE] for name, values in self._page(index // _PAGE).items()}

    def on_resize(self) -> None:
        self._fit()

    def on_click(self, event: events.Click) -> None:
        if event.y == 0:
            x = event.x + self.scroll_offset.x
            for column, width in zip(self._columns, self._widths, strict=True):
                if (x := x - width - _GAP) < 0:
                    return self._sort_by(column)
        elif self.browser and (index := event.y - 1 + self.scroll_offset.y) < len(self.browser):
            self.action_move(index - self.cursor, 0)
            if self._opens_on_click or event.chain > 1:
                self.action_choose()
        return None

    def action_move(self, step: int, pages: int) -> None:
        last = max(len(self.browser or ()) - 1, 0)
        self.cursor = max(min(self.cursor + step + pages * (self.size.height - 2), last), 0)
        self.scroll_to_region(
            Region(self.scroll_offset.x, self.cursor, 1, 2), animate=False, immediate=True
        )
        self.refresh()

    def action_choose(self) -> None:
        if self.browser:
            self.post_message(
                self.Chosen(self.row(self.cursor), int(self.browser.ranks[self.cursor]))
            )

    def action_sort(self) -> None:
        """By each column in turn, and then as it came."""
        if self.browser:
            names = [None, *(column.name for column in self._columns), None]
            following = names[names.index(self.browser.sort) + 1]
            is_number = any(c.name == following and not c.is_text for c in self._columns)
            self.post_message(self.Sorted(following, is_number))

    def render_line(self, y: int) -> Strip:
        index, style = y - 1 + self.scroll_offset.y, self.rich_style
        segments: list[Segment] = []
        if y == 0 and self.browser is not None:
            style += self.get_component_rich_style("rows--heading")
            for column, width in zip(self._columns, self._widths, strict=True):
                heading = widths.head(self._heading(column), width)
                segments.append(_aligned(heading, column, width))
        elif self.browser and index < len(self.browser):
            if index == self.cursor:
                style += self.get_component_rich_style("rows--cursor")
            row = self.row(index)
            for column, width in zip(self._columns, self._widths, strict=True):
                segments += self._cell(row, column, width)
        left = self.scroll_offset.x
        return Strip(segments).crop_extend(left, left + self.size.width, None).apply_style(style)

    def _cell(self, row: dict[str, Any], column: Column, width: int) -> list[Segment]:
        text, gap = row[f"shown {column.name}"], " " * _GAP
        if column.kind == "passage":
            start, stop = row[MATCHES]
            whole = row[column.name]
            parts = (
                format_text(whole[:start]),
                format_text(whole[start:stop]),
                format_text(whole[stop:]),
            )
            before, match, after = widths.centred_on_match(parts, width)
            return [
                Segment(before),
                Segment(match, _MATCH),
                Segment(widths.padded(after, width - cell_len(before + match)) + gap),
            ]
        if (
            self.browser is not None
            and self.browser.table.concordance
            and column.name in ("left", "match")
        ):
            if column.name == "match":
                return [Segment(widths.head(text, width), _MATCH)]
            return [Segment(widths.padded(widths.tail(text, width), width, right=True))]
        return [_aligned(widths.head(text, width), column, width)]

    def _heading(self, column: Column) -> str:
        is_sorted = self.browser is not None and self.browser.sort == column.name
        return (
            format_text(column.heading or column.name)
            + ("↓" if self.browser is not None and self.browser.descending else "↑") * is_sorted
        )

    def _sort_by(self, column: Column) -> None:
        if self.browser:
            again = self.browser.sort == column.name
            self.post_message(
                self.Sorted(
                    column.name, not self.browser.descending if again else not column.is_text
                )
            )

    def _page(self, number: int) -> dict[str, list[Any]]:
        assert self.browser is not None
        if number not in self._pages:
            if len(self._pages) > 20:
                self._pages.clear()
            cells = self._pages[number] = self.browser.window(number * _PAGE, (number + 1) * _PAGE)
            for column in self.browser.table.columns:
                shown, values = format_column(column, cells[column.name]), cells[column.name]
                if column.bar:
                    shown = [
                        f"{text} {bar(self._bar_cells * min(v or 0, 1))}"
                        for text, v in zip(shown, values, strict=True)
                    ]
                cells[f"shown {column.name}"] = shown
        return self._pages[number]

    def _fit(self) -> None:
        """The widest texts give way, and never a number."""
        if self.browser is None:
            self._widths, self.virtual_size = [], Size(0, 0)
            self.refresh()
            return
        ends = self._page(0), self._page(max(len(self.browser) - 1, 0) // _PAGE)
        natural = [
            max(
                map(
                    cell_len,
                    [
                        self._heading(c),
                        *(text for page in ends for text in page[f"shown {c.name}"]),
                    ],
                )
            )
            + (c.name == "line")
            for c in self._columns
        ]
        room = self.size.width - 2 - _GAP * (len(natural) - 1)
        for most in range(min(max(natural, default=0), 400), _NARROWEST_TEXT - 1, -1):
            if sum(natural) <= room:
                break
            natural = [
                min(width, most) if c.is_text else width
                for c, width in zip(self._columns, natural, strict=True)
            ]
        self._widths = natural
        self.virtual_size = Size(sum(natural) + _GAP * (len(natural) - 1), len(self.browser) + 1)
        self.refresh()
