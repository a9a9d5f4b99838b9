"""A result as a sequence of paragraphs and grids, for Markdown and HTML to mark up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter
from typing import Any, Literal

from corpuslab.hookspecs.charts import Chart
from corpuslab.output.cells import format_column, format_text, format_value
from corpuslab.output.table import EXAMPLE_COLUMNS, MATCHES, PASSAGES
from corpuslab.output.view import Rows, View
from corpuslab.sources.document import Passage

_LONGEST_OPEN = 30  # rows

Marked = tuple[str, str, str]
"""A passage: what stands before the match, the match, and what stands after it."""


@dataclass(frozen=True)
class Paragraph:
    role: Literal["title", "heading", "lead", "note", "remark", "warning"]
    text: str


@dataclass(frozen=True)
class Opening:
    """A cell that opens onto more passages than its first. Each has its place."""

    passages: Sequence[tuple[str, Marked]]


Cell = str | Marked | Opening


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    numeric: Sequence[bool]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""  # of one of several, which a reader opens in turn
    folded: bool = False


def blocks(
    view: View, *, preview: bool = False, drawn: bool = False
) -> Iterator[Paragraph | Grid | Chart]:
    result, chapters = view.result, view.chapters()
    yield Paragraph("title" if chapters else "lead", format_text(result.sentence))
    yield from (Paragraph("note", format_text(note)) for note in view.layout.notes)
    yield from (Paragraph("warning", f"Warning: {format_text(each)}") for each in result.warnings)
    if result.summary and not chapters:
        yield Grid(("figure", "value", "meaning"), (False, True, False), summary_rows(view))
    tables = dict(view.tables(preview=preview))
    yield from view.layout.figures() if drawn and not preview else ()
    for chapter in chapters:
        yield Paragraph("heading", format_text(chapter.title))
        yield Paragraph("note", format_text(chapter.sentence))
        yield from chapter.figures if drawn and not preview else ()
        if rows := tables.pop(chapter.table, None):
            yield from _report_grids(rows)
        yield from (Paragraph("remark", format_text(remark)) for remark in chapter.remarks)
    for rows in tables.values():
        if len(rows) or rows.table.say_if_empty:
            yield Paragraph("heading", f"{format_text(rows.table.title)}: {rows.extent()}")
            yield _grid(rows)
    if chapters:
        yield from (Paragraph("remark", format_text(remark)) for remark in view.layout.remarks)
    if preview or chapters:
        return
    yield Paragraph("heading", f"Made by corpuslab {result.version}: {result.command}")
    if result.settings:
        yield _records([{"setting": key, "value": value} for key, value in result.settings.items()])
    if result.inputs:
        yield _records([{k: v for k, v in each.items() if k != "path"} for each in result.inputs])


def asides(view: View) -> list[str]:
    """What a person should read beside the result."""
    remarks = [f"Note: {remark}" for remark in view.layout.remarks]
    return remarks + [f"Warning: {warning}" for warning in view.result.warnings]


def summary_rows(view: View) -> list[tuple[str, str, str]]:
    meanings, figures = view.layout.meanings, view.result.summary.items()
    return [
        (format_text(key), format_value(value), meanings.get(key, "")) for key, value in figures
    ]


def marked_passages(rows: Rows, name: str) -> list[Marked]:
    return [
        (format_text(text[:start]), format_text(text[start:stop]), format_text(text[stop:]))
        for text, (start, stop) in zip(rows.cells[name], rows.cells[MATCHES], strict=True)
    ]


def _grid(rows: Rows) -> Grid:
    columns: list[Sequence[Cell]] = [
        marked_passages(rows, column.name)
        if column.kind == "passage"
        else format_column(column, rows.cells[column.name])
        for column in rows.columns
    ]
    numeric = [not column.is_text for column in rows.columns]
    if rows.table.concordance:
        numeric[rows.names.index("left")] = True  # so that it stands against the match
        columns[rows.names.index("match")] = [("", format_text(m), "") for m in rows.cells["match"]]
    return Grid(list(map(format_text, rows.names)), numeric, list(zip(*columns, strict=True)))


def _report_grids(rows: Rows) -> Iterator[Grid]:
    """A long table of passages is one for each text; another long one is folded away."""
    grid = _report_grid(rows)
    if PASSAGES not in rows.cells or grid.headings[0] != "text":
        folded = len(rows) > _LONGEST_OPEN
        yield replace(grid, caption=f"The table ({rows.extent()})" * folded, folded=folded)
        return
    for index, (name, own) in enumerate(groupby(grid.rows, itemgetter(0))):
        yield Grid(
            grid.headings[1:], grid.numeric[1:], [row[1:] for row in own], str(name), index > 0
        )


def _report_grid(rows: Rows) -> Grid:
    """For reading: with the headings of a screen, and each row's passages in one cell."""
    has_passages = PASSAGES in rows.cells
    shown = [c for c in rows.columns if c.on_screen and not (has_passages and c in EXAMPLE_COLUMNS)]
    columns: list[Sequence[Cell]] = [format_column(each, rows.cells[each.name]) for each in shown]
    headings = [format_text(each.heading or each.name) for each in shown]
    if has_passages:
        columns.append([Opening(list(map(_placed, each))) for each in rows.cells[PASSAGES]])
    numeric = [not each.is_text for each in shown] + [False] * has_passages
    return Grid(headings + ["passage"] * has_passages, numeric, list(zip(*columns, strict=True)))


def _placed(passage: Passage) -> tuple[str, Marked]:
    text, start, stop = passage.text, passage.match_start, passage.match_stop
    marked = format_text(text[:start]), format_text(text[start:stop]), format_text(text[stop:])
    return format_text(f"{passage.file}:{passage.line}"), marked


def _records(records: Sequence[Mapping[str, Any]]) -> Grid:
    names = list(records[0])
    rows = [[format_value(record.get(name)) for name in names] for record in records]
    return Grid(names, [False] * len(names), rows)
