"""Lay a result out for the terminal, as lines of rich segments, which are never read as markup."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from corpuslab.output import widths
from corpuslab.output.cells import SplitPassage, format_bar, format_column, format_text
from corpuslab.output.document import split_passages, summary_rows
from corpuslab.output.table import EXAMPLE_COLUMNS, citation, shown_columns
from corpuslab.output.view import Rows, View

Line = list[Segment]

_BOLD, _DIM = Style(bold=True), Style(dim=True)
MATCH_STYLE = Style(bold=True, underline=True)
_GAP = "  "
# Widths, in terminal cells.
_BAR_WIDTH, _MIN_TEXT, _MIN_LABEL, _MIN_PASSAGE, _MAX_PASSAGE, _MAX_PROSE = 6, 6, 16, 26, 84, 100

_HEAT_BARS = "▁▂▃▄▅▆▇█"
# The colours of surprisal run from light to dark, so their order is clear to the colour-blind.
_HEAT_COLOURS = "#ffffff #fff5c8 #fee391 #fec44f #fe9929 #d95f0e #a63603 #662506"
_HEAT_STYLES = [
    Style(color="#000000" if level < 5 else "#ffffff", bgcolor=colour)
    for level, colour in enumerate(_HEAT_COLOURS.split())
]


# Tables are laid out here because rich's `Table` is too slow. With it, an ordinary `compare` took
# 40 ms longer, and all the Brown corpus's word pairs took 175 s and 1.6 GB, not 7 s and 0.3 GB.
@dataclass(frozen=True)
class _ScreenColumn:
    heading: str
    cells: Sequence[str]
    width: int
    numeric: bool = False  # aligned to the right, and never narrowed
    max_lines: int = 12


def lines(view: View, width: int, *, preview: bool = False) -> Iterator[Line]:
    """Yield the result's opening sentence, summary and tables, for a terminal of this width."""
    yield from paragraph(view.sentence, width, _BOLD)
    for note in view.layout.paragraphs:
        yield []
        yield from paragraph(note, width)
    if summary := [row for row in summary_rows(view) if row[0] not in view.layout.in_sentence]:
        keys, values, meanings = zip(*summary, strict=True)
        columns = [_measure("", keys), _measure("", values, numeric=True), _measure("", meanings)]
        yield []
        yield from _body(_narrow(columns, width))
    tables = view.fetch_tables(screen=True, preview=preview)
    for chapter in view.chapters:
        yield []
        yield from paragraph(chapter.title, width, _BOLD)
        yield from paragraph(chapter.sentence, width)
        for name in chapter.tables:
            if rows := tables.pop(name, None):
                yield from _table(rows, width)
        for remark in chapter.remarks:
            yield from paragraph(remark, width, _DIM)
    if view.chapters:
        yield []
        hint = "-o report.html saves the whole report, with charts and passages."
        yield from paragraph(hint, width, _DIM)
    for rows in tables.values():
        if not (rows or rows.table.show_if_empty):
            continue
        yield []
        yield from paragraph(rows.table.title, width, _BOLD)
        if rows.table.show_surprisal:
            yield from _surprisal_lines(rows, width)
            continue
        if rows:
            yield from _table(rows, width)
        hint = "; --top 0 shows all" if len(rows) < rows.table.length and not preview else ""
        yield from paragraph(f"({rows.describe_length()}{hint})", width, _DIM)


def paragraph(text: str, width: int, style: Style | None = None) -> Iterator[Line]:
    for line in widths.wrap(format_text(text), min(width, _MAX_PROSE)):
        yield [Segment(line, style)]


def as_string(view: View, width: int = 80) -> str:
    all_lines = list(lines(view, width, preview=True))
    for label, messages in ("Note", view.layout.reading_notes), ("Warning", view.warnings):
        for message in messages:
            all_lines += [[], *paragraph(f"{label}: {message}", width)]
    return "\n".join("".join(segment.text for segment in line) for line in all_lines)


def passage_segments(passage: SplitPassage, width: int) -> Line:
    """Cut a passage to `width`, with its match highlighted and centred as in a concordance."""
    before, match, after = passage
    room = width - cell_len(match)
    if room < 2:
        return [Segment(widths.head(match, width), MATCH_STYLE)]
    before, after = widths.align_tail(before, room // 2), widths.head(after, room - room // 2)
    return [Segment(before), Segment(match, MATCH_STYLE), Segment(after)]


def _table(rows: Rows, width: int) -> Iterator[Line]:
    if rows.table.concordance:
        yield from _concordance(rows, width)
        return
    has_examples = EXAMPLE_COLUMNS[0] in rows.table.columns
    columns = []
    for column in shown_columns(rows.table.columns, rows.cells):
        if not column.on_screen or (has_examples and column in EXAMPLE_COLUMNS):
            continue
        heading, values = format_text(column.heading or column.name), rows.cells[column.name]
        measured = _measure(heading, format_column(column, values), numeric=not column.is_text)
        columns.append(replace(measured, max_lines=column.max_lines))
        if column.bar:
            columns.append(_measure("", _bars([(v or 0) / column.full_bar for v in values])))
    if has_examples and any(rows.cells["example"]):
        yield from _table_with_examples(rows, columns, width)
        return
    for part in _split_columns(columns, width):
        yield from _header(part)
        yield from _body(part)


def _bars(values: Sequence[float]) -> list[str]:
    """Draw probabilities on a scale from 0 to 1, and other values against the largest."""
    full = 1 if all(0 <= value <= 1 for value in values) else max(map(abs, values))
    return [format_bar(abs(value) * (_BAR_WIDTH / full)) for value in values]


def _table_with_examples(rows: Rows, columns: list[_ScreenColumn], width: int) -> Iterator[Line]:
    """Put each row's example passage beside the row if there is room, else below it."""
    passages = split_passages(rows, "example")
    files = list(map(format_text, rows.cells["file"]))
    numbers = _line_citations(rows)
    locations = [file and f"{file}:{number}" for file, number in zip(files, numbers, strict=True)]
    if len(set(files) - {""}) == 1:
        place_column, heading = _measure("line", numbers, numeric=True), f"example in {max(files)}"
    else:
        place_column, heading = _measure("where", locations), "example"
    left_columns = [*columns, place_column]
    room = min(width - _total_width(left_columns) - len(_GAP), _MAX_PASSAGE)
    longest_match = max(cell_len(match) for _, match, _ in passages)
    # The match needs 7 cells of context on each side.
    if room >= max(_MIN_PASSAGE, cell_len(heading), min(longest_match, _MIN_PASSAGE) + 14):
        yield from _header([*left_columns, _ScreenColumn(heading, (), room)])
        for (line, *_), passage in zip(_row_lines(left_columns), passages, strict=True):
            if any(passage):
                yield [Segment(line + _GAP), *passage_segments(passage, room)]
            else:
                yield [Segment(line.rstrip())]
        return
    columns = _narrow(columns, width)
    yield from _header(columns)
    location_width = min(max(map(cell_len, locations)), width // 2)
    room = min(width - location_width - 2 * len(_GAP), _MAX_PASSAGE)
    for row, location, passage in zip(_row_lines(columns), locations, passages, strict=True):
        yield from ([Segment(line.rstrip())] for line in row)
        if location:
            location = widths.pad(widths.tail(location, location_width), location_width)
            yield [Segment(_GAP + location + _GAP, _DIM), *passage_segments(passage, room)]


def _line_citations(rows: Rows) -> list[str]:
    pairs = zip(rows.cells["line"], rows.cells["place"], strict=True)
    return [format_text(citation(line or "", place)) for line, place in pairs]


def _concordance(rows: Rows, width: int) -> Iterator[Line]:
    files, lefts, matches, rights = (
        list(map(format_text, rows.cells[name])) for name in ("file", "left", "match", "right")
    )
    locations = _line_citations(rows)
    if rows.table.several_files or len(set(files)) > 1:
        locations = [f"{file}:{line}" for file, line in zip(files, locations, strict=True)]
    location_width = min(max(map(cell_len, locations)), width // 3)
    room = max(width - location_width - len(_GAP), _MIN_TEXT)
    match_width = min(max(map(cell_len, matches)), room // 2)
    left_width = max(min((room - match_width) // 2, max(map(cell_len, lefts))), 1)
    for location, left, match, right in zip(locations, lefts, matches, rights, strict=True):
        match = widths.head(match, room - left_width - 1)
        yield [
            Segment(widths.align_tail(location, location_width) + _GAP, _DIM),
            Segment(widths.align_tail(left, left_width)),
            Segment(match, MATCH_STYLE),
            Segment(widths.head(right, room - left_width - cell_len(match))),
        ]


def _surprisal_lines(rows: Rows, width: int) -> Iterator[Line]:
    """Yield running text with each token coloured by its surprisal, and then a legend.

    A bar below each token repeats its colour, for a screen or a reader without colours.
    """
    column, top_level = rows.table.columns[0], len(_HEAT_BARS) - 1
    gap, bits_per_level = ("", 1) if column.kind == "characters" else (" ", 2)
    text: Line = []  # Its last segment is a gap, which is not printed.
    bars = ""
    tokens = format_column(column, rows.cells[column.name])
    for token, bits in zip(tokens, rows.cells["surprisal"], strict=True):
        token = widths.head(token, width - 1)
        level = top_level if bits is None else min(int(bits / bits_per_level), top_level)
        if len(bars) + cell_len(token + gap) > width:
            yield from (text[:-1], [Segment(bars.rstrip())])
            text, bars = [], ""
        text += [Segment(token, _HEAT_STYLES[level]), Segment(gap)]
        bars += _HEAT_BARS[level] * cell_len(token) + gap
    yield from (text[:-1], [Segment(bars.rstrip())])
    legend = [Segment("bits:")]
    for level, bar in enumerate(_HEAT_BARS):
        label = f"{level * bits_per_level}{'+' if level == top_level else ''}"
        legend += [Segment(f" {bar}"), Segment(label, _HEAT_STYLES[level])]
    yield legend


def _measure(heading: str, cells: Sequence[str], *, numeric: bool = False) -> _ScreenColumn:
    return _ScreenColumn(heading, cells, max(map(cell_len, [heading, *cells])), numeric)


def _total_width(columns: Sequence[_ScreenColumn]) -> int:
    return sum(column.width + len(_GAP) for column in columns) - len(_GAP)


def _narrow(
    columns: Sequence[_ScreenColumn], width: int, minimum: int = _MIN_TEXT
) -> list[_ScreenColumn]:
    room = width - len(_GAP) * (len(columns) - 1)
    fitted = widths.fit_columns([(c.width, not c.numeric) for c in columns], room, minimum)
    return [replace(column, width=w) for column, w in zip(columns, fitted, strict=True)]


def _split_columns(columns: Sequence[_ScreenColumn], width: int) -> Iterator[list[_ScreenColumn]]:
    """Split a table that is too wide into several, each of which repeats the first column."""
    first, *others = columns
    minimum = _MIN_LABEL if all(column.numeric for column in others) else _MIN_TEXT
    part = [first]
    for column in others:
        if len(part) > 1 and _total_width(_narrow([*part, column], width, minimum)) > width:
            yield _narrow(part, width)
            part = [first]
        part.append(column)
    yield _narrow(part, width)


def _header(columns: Sequence[_ScreenColumn]) -> Iterator[Line]:
    yield from _body([replace(column, cells=[column.heading]) for column in columns], _BOLD)
    yield [Segment(_GAP.join("─" * column.width for column in columns), _DIM)]


def _body(columns: Sequence[_ScreenColumn], style: Style | None = None) -> Iterator[Line]:
    return ([Segment(line.rstrip(), style)] for row in _row_lines(columns) for line in row)


def _row_lines(columns: Sequence[_ScreenColumn]) -> Iterator[list[str]]:
    """Yield each row's padded lines. A row has several if one of its cells was wrapped."""
    for cells in zip(*(column.cells for column in columns), strict=True):
        wrapped = map(_wrap_cell, cells, columns)
        yield [
            _GAP.join(
                widths.pad(part, column.width, right=column.numeric)
                for column, part in zip(columns, line, strict=True)
            )
            for line in zip_longest(*wrapped, fillvalue="")
        ]


def _wrap_cell(cell: str, column: _ScreenColumn) -> list[str]:
    if cell_len(cell) <= column.width:
        return [cell]
    return widths.wrap(widths.head(cell, column.max_lines * column.width), column.width)
