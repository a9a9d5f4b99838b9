"""The formats that programs read: JSON, CSV, TSV, Parquet and lines of plain text."""

import codecs
import csv
import io
import json
import re
from typing import Any, BinaryIO

from corpuslab.output.view import METADATA_KEYS, Rows, View
from corpuslab.runtime.errors import UsageError

# JSON escapes the control codes below 0x20 itself. A terminal would also obey the following codes.
_UPPER_CONTROL = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_compact_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def as_dict(view: View) -> dict[str, Any]:
    tables = {}
    for name, rows in view.fetch_tables().items():
        columns = rows.names
        tables[name] = [dict(zip(columns, row, strict=True)) for row in rows]
    return _metadata(view) | {"tables": tables, "warnings": view.warnings}


def write_json(view: View, stream: BinaryIO) -> None:
    text = _indented_json(as_dict(view), "")
    stream.write(_UPPER_CONTROL.sub(lambda match: f"\\u{ord(match[0]):04x}", text).encode() + b"\n")


def write_delimited(
    view: View, stream: BinaryIO, *, delimiter: str, for_spreadsheet: bool = False
) -> None:
    """Write the main table as CSV or TSV. The values are exact unless `for_spreadsheet`."""
    rows, is_csv = view.one_table(), delimiter == ","
    if for_spreadsheet:
        rows = _escape_formulas(rows)
        if is_csv:
            stream.write(codecs.BOM_UTF8)  # Without it, Excel guesses a legacy encoding.
    text = io.StringIO()
    header = map(_as_text, rows.names) if for_spreadsheet else rows.names
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerow(header)
    # In CSV every string is quoted, so that a reader which trims or guesses keeps " " and "1e5".
    quoting: Any = csv.QUOTE_NONNUMERIC if is_csv else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting).writerows(rows)
    stream.write(text.getvalue().encode())


def write_parquet(view: View, stream: BinaryIO) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    rows = view.one_table()
    types = {"integer": "int64", "number": "float64", "share": "float64", "boolean": "bool"}
    schema = pa.schema(
        [(column.name, types.get(column.kind, "string")) for column in rows.table.columns],
        metadata={"corpuslab": json.dumps(_metadata(view) | {"warnings": view.warnings})},
    )
    pq.write_table(pa.table({name: rows.cells[name] for name in rows.names}, schema=schema), stream)


def write_lines(view: View, stream: BinaryIO) -> None:
    if not (view.layout.lines_table or view.layout.savable_as_text):
        raise UsageError(f"{view.command}'s result is not a text. Save it as .md, .csv or .html.")
    stream.write("".join(f"{line}\n" for line, *_ in view.one_table()).encode())


def _metadata(view: View) -> dict[str, Any]:
    return {key: getattr(view, key) for key in METADATA_KEYS}


def _indented_json(value: Any, indent: str) -> str:
    """Encode a value with a line for each key, and a single line for each row of a table."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        items = [f"{_compact_json(key)}: {_indented_json(v, inner)}" for key, v in value.items()]
        opening, closing = "{", "}"
    elif isinstance(value, list) and value and isinstance(value[0], dict | str):
        items = list(map(_compact_json, value))
        opening, closing = "[", "]"
    else:
        return _compact_json(value)
    return f"{opening}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{closing}"


def _escape_formulas(rows: Rows) -> Rows:
    cells = dict(rows.cells)
    for name in (column.name for column in rows.table.columns if column.is_text):
        cells[name] = [value and _as_text(value) for value in cells[name]]
    return Rows(rows.table, cells)


def _as_text(cell: str) -> str:
    """Put an apostrophe before a string that a spreadsheet would run as a formula."""
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
