"""Reads Excel workbooks. Each row is a document, and its row number is its line number."""

import datetime
import io
import re
import warnings
from bisect import bisect
from dataclasses import replace
from typing import Any, cast

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.tables import OPTIONS, MergedCell, Row, from_rows

_MAX_ROWS = 2**20  # Excel's own limit
_MERGED_RANGE = rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"'


def claims(source: Source) -> int:
    return 90 if source.archive and "xl/workbook.xml" in source.archive else 0  # confidence, 0-100


def read(source: Source, column: str) -> list[Document]:
    sheets, documents, failures = _sheets(source), [], {}
    for title, rows in sheets.items():
        try:
            row_documents = from_rows(rows, column, source)
        except InputError as error:
            failures[title] = error
            continue
        label = {"sheet": title} if len(sheets) > 1 else {}
        for row in row_documents:
            documents.append(replace(row, metadata={**label, **row.metadata}, part=title))
    if failures and not documents:
        raise next(iter(failures.values()))
    for title, failure in failures.items():
        source.warn(f"its sheet '{title}' was left out: {failure}")
    return documents


def _sheets(source: Source) -> dict[str, list[Row]]:
    import openpyxl

    if not (archive := source.archive):
        raise InputError("it is not an Excel workbook (.xlsx). Drop --reader, or name another.")
    # `archive.read` also checks each zip member's declared size, which openpyxl would not.
    for name in archive.names:
        if b"<!ENTITY" in archive.read(name).replace(b"\0", b""):
            raise InputError("it has XML entities, which no spreadsheet writes. Save it again.")
    source.encoding = "utf-8"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            source.removed("hidden sheet", len(book.worksheets) - len(visible))
            return {
                sheet.title: _fill_merged_cells(rows, archive.read(sheet._worksheet_path))
                for sheet in cast("list[Any]", visible)
                if (rows := _rows(sheet))
            }
    except MemoryError:
        raise
    except Exception:  # openpyxl raises errors of many types for a damaged file.
        raise InputError("it is a damaged workbook. Open it and save it again.") from None


def _rows(sheet: Any) -> list[Row]:
    from openpyxl.utils.escape import unescape

    sheet.reset_dimensions()  # A sheet's declared size is often wrong.
    rows = zip(range(1, _MAX_ROWS + 1), sheet.iter_rows(values_only=True), strict=False)
    cells = ((n, [unescape(_cell_text(v)) for v in values]) for n, values in rows if values)
    return [row for row in cells if "".join(row[1]).strip()]


def _fill_merged_cells(rows: list[Row], sheet: bytes) -> list[Row]:
    """Copy the value of each vertically merged cell into all the rows that it spans."""
    from openpyxl.utils.cell import column_index_from_string

    numbers, by_number = [number for number, _ in rows], dict(rows)
    for letters, top, bottom in re.findall(_MERGED_RANGE, sheet):
        column = column_index_from_string(letters.decode()) - 1
        value = MergedCell("".join(by_number.get(int(top), [])[column : column + 1]))
        for _, cells in rows[bisect(numbers, int(top)) : bisect(numbers, int(bottom))]:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = value
    return rows


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


_SUMMARY = "An Excel workbook: a row is a document."
READER = Reader(name="xlsx", summary=_SUMMARY, options=OPTIONS, claims=claims, read=read)
