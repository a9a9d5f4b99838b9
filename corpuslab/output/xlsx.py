"""Excel: a sheet for each table, and one about the result."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

from corpuslab.output.cells import format_value
from corpuslab.output.view import View
from corpuslab.runtime.errors import CorpuslabError

_MOST_ROWS, _MOST_CHARACTERS = 2**20 - 1, 2**15 - 1


def write(view: View, stream: BinaryIO) -> None:
    import xlsxwriter

    tables = dict(view.tables())
    for name, rows in tables.items():
        if len(rows) > _MOST_ROWS:
            raise CorpuslabError(
                f"The table {name} has {len(rows):,} rows, and an Excel sheet holds "
                f"{_MOST_ROWS:,}. Use --top, or save it as .csv or .parquet."
            )
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    bold = book.add_format({"bold": True})
    for name, rows in tables.items():
        sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", "_", name)[:31])
        _fill(sheet, [rows.names, *rows], bold)
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(rows.columns):
            wide = column.kind == "passage" or view.layout.plain
            sheet.set_column(index, index, 80 if wide else 16)
    about = book.add_worksheet("about this result")
    about.set_column(0, 1, 24)
    _fill(about, _about(view), bold)
    book.close()
    stream.write(buffer.getbuffer())


def _about(view: View) -> list[tuple[Any, ...]]:
    result = view.result
    return [
        (f"corpuslab {result.version}", result.command),
        ("sentence", result.sentence),
        *(("warning", warning) for warning in result.warnings),
        *result.summary.items(),
        *result.settings.items(),
        *(("input", *source.values()) for source in result.inputs),
    ]


def _fill(sheet: Any, rows: Iterable[Sequence[Any]], heading: Any) -> None:
    sheet.set_row(0, None, heading)
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, int | float):
                sheet.write_number(row, column, value)
            elif value is not None:
                text = value if isinstance(value, str) else format_value(value)
                _write_text(sheet, row, column, text)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Never through `write`, which makes formulas and links of some strings."""
    if len(text) > _MOST_CHARACTERS:
        raise CorpuslabError(
            f"Row {row} has a text of {len(text):,} characters, and an Excel cell holds "
            f"{_MOST_CHARACTERS:,}. Save it as .csv or .parquet."
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, unless it comes in parts.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text)
