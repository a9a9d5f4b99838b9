"""A line of text on a screen, each symbol coloured by its surprisal, with a bar below it.

The bars say the same as the colours, for a screen or a reader without them.
"""

from collections.abc import Iterator

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from corpuslab.output import widths
from corpuslab.output.cells import format_column
from corpuslab.output.view import Rows

_BARS = "▁▂▃▄▅▆▇█"
# Light to dark, so that their order is plain to colour-blind readers too.
_GROUNDS = ("#ffffff", "#fff5c8", "#fee391", "#fec44f", "#fe9929", "#d95f0e", "#a63603", "#662506")
_STYLES = [
    Style(color="#000000" if step < 5 else "#ffffff", bgcolor=ground)
    for step, ground in enumerate(_GROUNDS)
]


def lines(rows: Rows, width: int) -> Iterator[list[Segment]]:
    column = rows.columns[0]
    gap, bits_a_step = ("", 1) if column.kind == "characters" else (" ", 2)
    text: list[Segment] = []
    bars = ""
    symbols = format_column(column, rows.cells[column.name])
    for symbol, bits in zip(symbols, rows.cells["surprisal"], strict=True):
        symbol = widths.head(symbol, width - 1)
        step = len(_BARS) - 1 if bits is None else min(int(bits / bits_a_step), len(_BARS) - 1)
        if len(bars) + cell_len(symbol + gap) > width:
            yield from (text, [Segment(bars.rstrip())])
            text, bars = [], ""
        text += [Segment(symbol, _STYLES[step]), Segment(gap)]
        bars += _BARS[step] * cell_len(symbol) + gap
    yield from (text, [Segment(bars.rstrip())])
    key = [Segment("bits:")]
    for step, bar in enumerate(_BARS):
        label = f"{step * bits_a_step}{'+' * (bar == _BARS[-1])}"
        key += [Segment(f" {bar}"), Segment(label, _STYLES[step])]
    yield key
