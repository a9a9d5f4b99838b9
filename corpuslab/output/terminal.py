"""A result on a screen. Text goes out as segments, so none of it is ever read as markup."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from corpuslab.output import heat, widths
from corpuslab.output.cells import bar, format_column, format_text
from corpuslab.output.document import Marked, asides, marked_passages, summary_rows
from corpuslab.output.table import EXAMPLE_COLUMNS, Column
from corpuslab.output.view import Rows, View

Line = list[Segment]

_BOLD, _DIM, _MATCH = Style(bold=True), Style(dim=True), Style(bold=True, underline=True)
_GAP = "  "
_BAR = 6  # cells
_LEAST_PASSAGE, _MOST_PASSAGE, _LEAST_TEXT, _MOST_PROSE = 26, 84, 6, 100


@dataclass(frozen=True)
class _Strip:
    """A column as it is shown."""

    heading: str
    cells: Sequence[str]
    right: bool = False
    width: int = 0
    most_lines: int = 12

    def measured(self) -> "_Strip":
        return replace(self, width=max(map(cell_len, [self.heading, *self.cells])))


def lines(view: View, width: int, *, preview: bool = False) -> Iterator[Line]:
    yield from paragraph(view.result.sentence, width, _BOLD)
    for note in view.layout.notes:
        yield []
        yield from paragraph(note, width)
    if shown := [row for row in summary_rows(view) if row[0] not in view.layout.in_sentence]:
        yield []
        keys, values, meanings = zip(*shown, strict=True)
        strips = [_Strip("", keys), _Strip("", values, right=True), _Strip("", meanings)]
        for row in _rows(_fitted(strips, width)):
            yield from ([Segment(line.rstrip())] for line in row)
    tables = dict(view.tables(preview=preview, screen=True))
    for chapter in view.chapters():
        yield []
        yield from paragraph(chapter.title, width, _BOLD)
        yield from paragraph(chapter.sentence, width)
        yield from _table(rows, width) if (rows := tables.pop(chapter.table, None)) else ()
        for remark in chapter.remarks:
            yield from paragraph(remark, width, _DIM)
    if view.chapters():
        yield []
        yield from paragraph(
            "-o report.html writes it all, with figures and passages.", width, _DIM
        )
    for rows in tables.values():
        if len(rows) or rows.table.say_if_empty:
            yield []
            yield from paragraph(rows.table.title, width, _BOLD)
            if rows.table.heat:
                yield from heat.lines(rows, width)
                continue
            yield from _table(rows, width) if len(rows) else ()
            more = "; --top 0 shows all" if len(rows) < rows.table.length and not preview else ""
            yield from paragraph(f"({rows.extent()}{more})", width, _DIM)


def paragraph(text: str, width: int, style: Style | None = None) -> Iterator[Line]:
    for line in widths.wrapped(format_text(text), min(width, _MOST_PROSE)):
        yield [Segment(line, style)]


def as_string(view: View, width: int = 80) -> str:
    shown = list(lines(view, width, preview=True))
    for aside in asides(view):
        shown += [[], *paragraph(aside, width)]
    return "\n".join("".join(segment.text for segment in line) for line in shown)


def _table(rows: Rows, width: int) -> Iterator[Line]:
    if rows.table.concordance:
        yield from _concordance(rows, width)
        return
    has_examples = EXAMPLE_COLUMNS[0] in rows.columns
    strips = [
        strip
        for column in rows.columns
        if column.on_screen and not (has_examples and column in EXAMPLE_COLUMNS)
        for strip in _strips(column, rows.cells[column.name])
    ]
    if has_examples and any(rows.cells["example"]):
        yield from _with_examples(rows, strips, width)
        return
    for panel in _panels(strips, width):
        yield from _headings(panel)
        for row in _rows(panel):
            yield from ([Segment(line.rstrip())] for line in row)


def _strips(column: Column, values: Sequence[Any]) -> Iterator[_Strip]:
    heading, cells = format_text(column.heading or column.name), format_column(column, values)
    yield _Strip(heading, cells, not column.is_text, most_lines=column.most_lines)
    if column.bar:
        scale = _BAR / (
            1 if all(0 <= (v or 0) <= 1 for v in values) else max(abs(v or 0) for v in values)
        )
        yield _Strip("", [bar(abs(value or 0) * scale) for value in values])


def _panels(strips: Sequence[_Strip], width: int) -> Iterator[list[_Strip]]:
    """Columns that cannot fit go in a further table, with the first column again."""
    first, *others = (strip.measured() for strip in strips)
    panel = [first]
    for strip in others:
        if (
            len(panel) > 1
            and _total_width(
                _narrowed([*panel, strip], _LEAST_TEXT + 10 * all(each.right for each in others))
            )
            > width
        ):
            yield _fitted(panel, width)
            panel = [first]
        panel.append(strip)
    yield _fitted(panel, width)


def _with_examples(rows: Rows, strips: list[_Strip], width: int) -> Iterator[Line]:
    """Each example beside its row if there is room, else under it."""
    passages = marked_passages(rows, "example")
    files, numbers = (
        list(map(format_text, rows.cells["file"])),
        [str(n or "") for n in rows.cells["line"]],
    )
    places = [file and f"{file}:{number}" for file, number in zip(files, numbers, strict=True)]
    if len(set(files) - {""}) == 1:
        place, heading = _Strip("line", numbers, True), f"example in {max(files)}"
    else:
        place, heading = _Strip("where", places), "example"
    beside = [strip.measured() for strip in (*strips, place)]
    room = min(width - _total_width(beside) - len(_GAP), _MOST_PASSAGE)
    longest_match = max(cell_len(match) for _, match, _ in passages)
    if room >= max(_LEAST_PASSAGE, cell_len(heading), min(longest_match, _LEAST_PASSAGE) + 14):
        yield from _headings([*beside, _Strip(heading, (), width=room)])
        for (line, *_), passage in zip(_rows(beside), passages, strict=True):
            yield [Segment(line + _GAP), *_passage(passage, room)]
        return
    strips = _fitted(strips, width)
    yield from _headings(strips)
    place_width = min(max(map(cell_len, places)), width // 2)
    room = min(width - place_width - 2 * len(_GAP), _MOST_PASSAGE)
    for row, where, passage in zip(_rows(strips), places, passages, strict=True):
        yield from ([Segment(line.rstrip())] for line in row)
        if where:
            where = widths.padded(widths.tail(where, place_width), place_width)
            yield [Segment(_GAP + where + _GAP, _DIM), *_passage(passage, room)]


def _concordance(rows: Rows, width: int) -> Iterator[Line]:
    """Every match starts in the same column."""
    files, lefts, matches, rights = (
        list(map(format_text, rows.cells[name])) for name in ("file", "left", "match", "right")
    )
    places = list(map(str, rows.cells["line"]))
    if len(set(files)) > 1:
        places = [f"{file}:{line}" for file, line in zip(files, places, strict=True)]
    place_width = min(max(map(cell_len, places)), width // 3)
    room = max(width - place_width - len(_GAP), 6)
    match_width = min(max(map(cell_len, matches)), room // 2)
    left_width = max(min((room - match_width) // 2, max(map(cell_len, lefts))), 1)
    for place, left, match, right in zip(places, lefts, matches, rights, strict=True):
        place = widths.padded(widths.tail(place, place_width), place_width, right=True)
        left = widths.padded(widths.tail(left, left_width), left_width, right=True)
        match = widths.head(match, room - left_width - 1)
        right = widths.head(right, room - left_width - cell_len(match))
        yield [Segment(place + _GAP, _DIM), Segment(left), Segment(match, _MATCH), Segment(right)]


def _passage(passage: Marked, width: int) -> Line:
    before, match, after = widths.centred_on_match(passage, width)
    return [Segment(before), Segment(match, _MATCH), Segment(after)]


def _fitted(strips: Sequence[_Strip], width: int) -> list[_Strip]:
    """Narrows the widest text columns until the table fits. A number is never narrowed."""
    strips = [strip.measured() for strip in strips]
    for most in range(min(width, max(strip.width for strip in strips)), _LEAST_TEXT - 1, -1):
        strips = _narrowed(strips, most)
        if _total_width(strips) <= width:
            break
    return strips


def _narrowed(strips: Sequence[_Strip], most: int) -> list[_Strip]:
    return [each if each.right else replace(each, width=min(each.width, most)) for each in strips]


def _total_width(strips: Sequence[_Strip]) -> int:
    return sum(strip.width + len(_GAP) for strip in strips) - len(_GAP)


def _headings(strips: Sequence[_Strip]) -> Iterator[Line]:
    for line in next(_rows([replace(strip, cells=[strip.heading]) for strip in strips])):
        yield [Segment(line.rstrip(), _BOLD)]
    yield [Segment(_GAP.join("─" * strip.width for strip in strips), _DIM)]


def _rows(strips: Sequence[_Strip]) -> Iterator[list[str]]:
    """Each row's lines: more than one where a text had to be wrapped."""
    for cells in zip(*(strip.cells for strip in strips), strict=True):
        parts = [
            [cell] if cell_len(cell) <= strip.width else _wrapped_cell(cell, strip)
            for strip, cell in zip(strips, cells, strict=True)
        ]
        yield [
            _GAP.join(
                widths.padded(part, strip.width, right=strip.right)
                for strip, part in zip(strips, line, strict=True)
            )
            for line in zip_longest(*parts, fillvalue="")
        ]


def _wrapped_cell(cell: str, strip: _Strip) -> list[str]:
    return widths.wrapped(widths.head(cell, strip.most_lines * strip.width), strip.width)
