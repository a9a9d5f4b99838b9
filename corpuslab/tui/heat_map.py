"""A heat map of bigrams: a row for each first token, and a column for each second token."""

import math
from collections.abc import Callable
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from corpuslab.hookspecs.charts import Hinton
from corpuslab.output import widths

_SHADES = " ·░▒▓█"
_MAX_LABEL_WIDTH = 10


class HeatMap(ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Open"),
        Binding("up", "move(-1, 0)", show=False),
        Binding("down", "move(1, 0)", show=False),
        Binding("left", "move(0, -1)", show=False),
        Binding("right", "move(0, 1)", show=False),
    ]

    def __init__(self, open_pair: Callable[[str, str], None]) -> None:
        super().__init__()
        self._open_pair = open_pair
        self.diagram, self.cursor = Hinton("", [], []), (0, 0)
        self._cell_width, self._max_value = 2, 1.0

    def show(self, diagram: Hinton) -> None:
        self.diagram, self.cursor = diagram, (0, 0)
        self._cell_width = min(max([2, *map(cell_len, diagram.symbols)]), _MAX_LABEL_WIDTH)
        self._max_value = max((max(row) for row in diagram.values), default=0) or 1
        size = len(diagram.symbols) + 1  # with the labels
        self.virtual_size = Size(self._cell_width * size + 1, size)
        self.refresh()

    def action_move(self, down: int, across: int) -> None:
        last = len(self.diagram.symbols) - 1
        row = max(min(self.cursor[0] + down, last), 0)
        column = max(min(self.cursor[1] + across, last), 0)
        self.cursor = row, column
        region = Region(column * self._cell_width, row, 2 * self._cell_width + 1, 2)
        self.scroll_to_region(region, animate=False, immediate=True)
        self.refresh()

    def action_choose(self) -> None:
        if self.diagram.symbols:
            self._open_pair(*(self.diagram.symbols[i] for i in self.cursor))

    def on_click(self, event: events.Click) -> None:
        row = event.y - 1 + self.scroll_offset.y
        column = (event.x - 1 + self.scroll_offset.x) // self._cell_width - 1
        if event.y and column >= 0 and max(row, column) < len(self.diagram.symbols):
            self.cursor = row, column
            self.action_choose()

    def render_line(self, y: int) -> Strip:
        symbols, row = self.diagram.symbols, y - 1 + self.scroll_offset.y
        if y == 0:
            label = self._label("", is_current=False)
            cells = [self._label(symbol, i == self.cursor[1]) for i, symbol in enumerate(symbols)]
        elif row < len(symbols):
            label = self._label(symbols[row], row == self.cursor[0])
            cells = [self._shaded_cell(row, column) for column in range(len(symbols))]
        else:
            return Strip.blank(self.size.width, self.rich_style)
        left = self.scroll_offset.x
        body = Strip(cells).crop_extend(left, left + self.size.width - self._cell_width - 1, None)
        return Strip([label, Segment(" "), *body]).apply_style(self.rich_style)

    def _shaded_cell(self, row: int, column: int) -> Segment:
        # The shade follows the square root of the value, like a square's side in a Hinton diagram.
        side = math.sqrt(self.diagram.values[row][column] / self._max_value)
        shade = _SHADES[math.ceil((len(_SHADES) - 1) * side)]
        return Segment(shade * self._cell_width, Style(reverse=(row, column) == self.cursor))

    def _label(self, symbol: str, is_current: bool) -> Segment:
        text = widths.pad(widths.head(symbol, self._cell_width), self._cell_width)
        return Segment(text, Style(bold=True, reverse=is_current))
