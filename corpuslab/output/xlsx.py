"""Write a result as an Excel workbook: a sheet for each table, and one for everything else."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

from corpuslab.output.cells import format_value
from corpuslab.output.view import View
from corpuslab.runtime.errors import CorpuslabError

_MAX_ROWS, _MAX_CHARACTERS = 2**20 - 1, 2**15 - 1  # Excel's limits, less a row for the headings


def write(view: View, stream: BinaryIO) -> None:
    import xlsxwriter

    tables = view.fetch_tables()
    for name, rows in tables.items():
        if len(rows) > _MAX_ROWS:
            raise CorpuslabError(
                f"The table {name} has {len(rows):,} rows, and an Excel sheet holds "
                f"{_MAX_ROWS:,}. Use --top, or save it as .csv or .parquet."
            )
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    bold = book.add_format({"bold": True})
    for name, rows in tables.items():
        sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", "_", name)[:31])  # Excel's rules
        _fill(sheet, [rows.names, *rows], bold)
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(rows.table.columns):
            wide = column.kind == "passage" or view.layout.lines_table
            sheet.set_column(index, index, 80 if wide else 16)
    about = [
        (f"corpuslab {view.version}", view.command),
        ("sentence", view.sentence),
        *(("warning", warning) for warning in view.warnings),
        *view.summary.items(),
        *view.settings.items(),
        *(("input", *source.values()) for source in view.inputs),
    ]
    sheet = book.add_worksheet("about this result")
    sheet.set_column(0, 1, 24)
    _fill(sheet, about, bold)
    book.close()
    stream.write(buffer.getbuffer())


def _fill(sheet: Any, rows: Iterable[Sequence[Any]], heading_format: Any) -> None:
    sheet.set_row(0, None, heading_format)
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, bool | int | float):
                sheet.write(row, column, value)
            elif value is not None:
                text = value if isinstance(value, str) else format_value(value)
                _write_text(sheet, row, column, text)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Write a string literally. XlsxWriter's `write` turns some into formulas or links."""
    if len(text) > _MAX_CHARACTERS:
        raise CorpuslabError(
            f"Row {row} has a text of {len(text):,} characters, and an Excel cell holds "
            f"{_MAX_CHARACTERS:,}. Save it as .csv or .parquet."
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, unless it comes in parts.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text)
