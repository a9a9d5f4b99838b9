"""Bigrams as a grid of shaded cells."""

import math
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from corpuslab.hookspecs.charts import Hinton
from corpuslab.output import widths

_SHADES = " ·░▒▓█"
_WIDEST_LABEL = 10


class HeatMap(ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Open"),
        *(
            Binding(key, f"move{step}", show=False)
            for key, step in (
                ("up", (-1, 0)),
                ("down", (1, 0)),
                ("left", (0, -1)),
                ("right", (0, 1)),
            )
        ),
    ]

    class Chosen(Message):
        def __init__(self, first: str, second: str) -> None:
            super().__init__()
            self.first, self.second = first, second

    def __init__(self) -> None:
        super().__init__()
        self.diagram, self.cursor, self._cell, self._peak = Hinton("", [], []), (0, 0), 2, 1.0

    def show(self, diagram: Hinton) -> None:
        self.diagram, self.cursor = diagram, (0, 0)
        self._cell = min(max([2, *map(cell_len, diagram.symbols)]), _WIDEST_LABEL)
        self._peak = max((max(row) for row in diagram.values), default=0) or 1
        self.virtual_size = Size(
            self._cell * (len(diagram.symbols) + 1) + 1, len(diagram.symbols) + 1
        )
        self.refresh()

    def action_move(self, down: int, across: int) -> None:
        row, column = (
            max(min(at + step, len(self.diagram.symbols) - 1), 0)
            for at, step in zip(self.cursor, (down, across), strict=True)
        )
        self.cursor = row, column
        self.scroll_to_region(
            Region(column * self._cell, row, 2 * self._cell + 1, 2), animate=False, immediate=True
        )
        self.refresh()

    def action_choose(self) -> None:
        if self.diagram.symbols:
            self.post_message(self.Chosen(*(self.diagram.symbols[at] for at in self.cursor)))

    def on_click(self, event: events.Click) -> None:
        row, column = (
            event.y - 1 + self.scroll_offset.y,
            (event.x - 1 + self.scroll_offset.x) // self._cell - 1,
        )
        if event.y and column >= 0 and max(row, column) < len(self.diagram.symbols):
            self.cursor = row, column
            self.action_choose()

    def render_line(self, y: int) -> Strip:
        symbols, row = self.diagram.symbols, y - 1 + self.scroll_offset.y
        if y and row >= len(symbols):
            return Strip.blank(self.size.width, self.rich_style)
        if y:
            # By the square root, as a Hinton diagram's sides are.
            steps = (
                math.ceil((len(_SHADES) - 1) * math.sqrt(value / self._peak))
                for value in self.diagram.values[row]
            )
            cells = [
                Segment(_SHADES[step] * self._cell, Style(reverse=(row, at) == self.cursor))
                for at, step in enumerate(steps)
            ]
        else:
            cells = [self._label(symbol, at == self.cursor[1]) for at, symbol in enumerate(symbols)]
        label = self._label(symbols[row] if y else "", y > 0 and row == self.cursor[0])
        left = self.scroll_offset.x
        body = Strip(cells).crop_extend(left, left + self.size.width - self._cell - 1, None)
        return Strip([label, Segment(" "), *body]).apply_style(self.rich_style)

    def _label(self, symbol: str, is_current: bool) -> Segment:
        return Segment(
            widths.padded(widths.head(symbol, self._cell), self._cell),
            Style(bold=True, reverse=is_current),
        )
