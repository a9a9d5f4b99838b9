"""Turn a result into paragraphs, tables and charts, which the Markdown and HTML writers mark up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter
from typing import Any, Literal

from corpuslab.hookspecs.charts import Chart
from corpuslab.output import cells
from corpuslab.output.cells import SplitPassage, format_column, format_text, format_value
from corpuslab.output.table import EXAMPLE_COLUMNS, MATCHES, PASSAGES, citation, shown_columns
from corpuslab.output.view import Rows, View
from corpuslab.sources.source import Passage

_MAX_EXPANDED_ROWS, _MAX_CHAPTER_ROWS = 30, 3000

Cell = str | SplitPassage | list[tuple[str, SplitPassage]]
"""A string, one passage, or several passages, each paired with its "file:line"."""


@dataclass(frozen=True)
class Paragraph:
    role: Literal["title", "heading", "lead", "note", "remark", "warning"]
    text: str


@dataclass(frozen=True)
class Grid:
    """A table whose cells are formatted for display."""

    headings: Sequence[str]
    align_right: Sequence[bool]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""  # In HTML, a click on the caption expands or collapses the table.
    collapsed: bool = False


def blocks(
    view: View, *, preview: bool = False, charts: bool = False
) -> Iterator[Paragraph | Grid | Chart]:
    """Yield the document's parts in order. A result with sections (`chapters`) is a report."""
    is_report = bool(view.chapters)
    yield Paragraph("title" if is_report else "lead", format_text(view.sentence))
    yield from (Paragraph("note", format_text(note)) for note in view.layout.paragraphs)
    yield from (Paragraph("warning", f"Warning: {format_text(text)}") for text in view.warnings)
    if view.summary and not is_report:
        yield Grid(("statistic", "value", "meaning"), (False, True, False), summary_rows(view))
    tables = view.fetch_tables(preview=preview)
    yield from view.layout.charts() if charts else ()
    for chapter in view.chapters:
        yield Paragraph("heading", format_text(chapter.title))
        yield Paragraph("note", format_text(chapter.sentence))
        yield from chapter.charts if charts else ()
        shown = [rows for name in chapter.tables if (rows := tables.pop(name, None))]
        for number, rows in enumerate(shown):
            yield from _chapter_grids(rows, is_main=number == 0)
        yield from (Paragraph("remark", format_text(remark)) for remark in chapter.remarks)
    for rows in tables.values():
        if rows or rows.table.show_if_empty:
            yield Paragraph("heading", f"{format_text(rows.table.title)}: {rows.describe_length()}")
            yield _full_grid(rows)
    if is_report:
        yield from (
            Paragraph("remark", format_text(remark)) for remark in view.layout.reading_notes
        )
    elif not preview:
        yield Paragraph("heading", f"Made by corpuslab {view.version}: {view.command}")
        settings = [{"setting": name, "value": value} for name, value in view.settings.items()]
        yield from (_records_grid(records) for records in (settings, view.inputs) if records)


def summary_rows(view: View) -> list[tuple[str, str, str]]:
    return [
        (format_text(key), format_value(value), view.layout.meanings.get(key, ""))
        for key, value in view.summary.items()
    ]


def split_passages(rows: Rows, column: str) -> list[SplitPassage]:
    pairs = zip(rows.cells[column], rows.cells[MATCHES], strict=True)
    return [cells.split_passage(text, start, stop) for text, (start, stop) in pairs]


def _full_grid(rows: Rows) -> Grid:
    """Format every column, under the name that it has in JSON and CSV."""
    shown = shown_columns(rows.table.columns, rows.cells)
    columns: list[Sequence[Cell]] = [
        split_passages(rows, column.name)
        if column.kind == "passage"
        else format_column(column, rows.cells[column.name])
        for column in shown
    ]
    align_right = [not column.is_text for column in shown]
    if rows.table.concordance:
        align_right[rows.names.index("left")] = True  # so that it ends at the match
        columns[rows.names.index("match")] = [("", format_text(m), "") for m in rows.cells["match"]]
    return Grid(
        [format_text(column.name) for column in shown],
        align_right,
        list(zip(*columns, strict=True)),
    )


def _chapter_grids(rows: Rows, *, is_main: bool) -> Iterator[Grid]:
    """Yield a grid for each text or group if the table has passages, else one grid.

    Only a chapter's main table is ever shown expanded.
    """
    if PASSAGES not in rows.cells and len(rows) > _MAX_CHAPTER_ROWS:
        rows = Rows(rows.table, rows.table.cells(_MAX_CHAPTER_ROWS))
    grid = _readable_grid(rows)
    if PASSAGES in rows.cells and grid.headings[0] in ("text", "group"):
        for i, (name, group) in enumerate(groupby(grid.rows, itemgetter(0))):
            body, collapsed = [row[1:] for row in group], i > 0 or not is_main
            yield Grid(grid.headings[1:], grid.align_right[1:], body, str(name), collapsed)
    elif len(rows) > _MAX_EXPANDED_ROWS or not is_main:
        hint = "; .xlsx and .json have all" if len(rows) < rows.table.length else ""
        yield replace(
            grid, caption=f"{rows.table.title} ({rows.describe_length()}{hint})", collapsed=True
        )
    else:
        yield grid


def _readable_grid(rows: Rows) -> Grid:
    """Format the columns that the terminal shows, with all of a row's passages in one cell."""
    hidden = EXAMPLE_COLUMNS if PASSAGES in rows.cells else ()
    shown = shown_columns(rows.table.columns, rows.cells)
    visible = [column for column in shown if column.on_screen and column not in hidden]
    columns: list[Sequence[Cell]] = [format_column(c, rows.cells[c.name]) for c in visible]
    headings = [format_text(column.heading or column.name) for column in visible]
    align_right = [not column.is_text for column in visible]
    if PASSAGES in rows.cells:
        columns.append([list(map(_cite, passages)) for passages in rows.cells[PASSAGES]])
        headings.append("passage")
        align_right.append(False)
    return Grid(headings, align_right, list(zip(*columns, strict=True)))


def _cite(passage: Passage) -> tuple[str, SplitPassage]:
    location = format_text(citation(f"{passage.file}:{passage.line}", passage.place))
    return location, cells.split_passage(passage.text, passage.match_start, passage.match_stop)


def _records_grid(records: Sequence[Mapping[str, Any]]) -> Grid:
    names = [name for name in records[0] if name != "path"]
    rows = [[format_value(record.get(name)) for name in names] for record in records]
    return Grid(names, [False] * len(names), rows)
