"""Parses an Excel workbook (.xlsx) into rows of strings."""

import datetime
import io
import re
import warnings
from bisect import bisect
from typing import Any, cast

from corpuslab.runtime.errors import InputError
from corpuslab.sources.delimited import Row
from corpuslab.sources.source import Source

_MAX_ROWS = 2**20  # Excel's own limit
_MERGED_RANGE = rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"'
# The Strict edition of the format differs, for these purposes, only in its namespaces.
_STRICT = rb"http://purl\.oclc\.org/ooxml/(\w+)/"
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class MergedCell(str):
    """A merged cell's value, copied into a later row. It counts as metadata, never as text."""


def workbook_sheets(source: Source) -> dict[str, list[Row]]:
    """Return the rows of each visible sheet that has any, by the sheet's name."""
    import openpyxl

    from corpuslab.sources.archive import zipped

    if not (archive := source.archive):
        raise InputError("it is not an Excel workbook (.xlsx). Drop --reader, or name another.")
    # `archive.read` checks each member's declared size, which openpyxl would not.
    parts = {name: archive.read(name) for name in archive.names}
    if any(b"<!ENTITY" in data.replace(b"\0", b"") for data in parts.values()):
        raise InputError("it has XML entities, which no spreadsheet writes. Save it again.")
    source.encoding, data = "utf-8", source.data
    if re.search(_STRICT, parts.get("xl/workbook.xml", b"")):
        data = zipped({name: re.sub(_STRICT, _TRANSITIONAL, part) for name, part in parts.items()})
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            source.removed("hidden sheet", len(book.worksheets) - len(visible))
            return {
                sheet.title: _fill_merged_cells(rows, parts[sheet._worksheet_path])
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
