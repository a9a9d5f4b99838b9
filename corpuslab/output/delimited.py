"""CSV, TSV and bare lines."""

import codecs
import csv
import io
from typing import Any, BinaryIO

from corpuslab.output.view import Rows, View
from corpuslab.runtime.errors import UsageError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(view: View, stream: BinaryIO) -> None:
    """Exact, for programs."""
    _write(view.one_table(), stream, ",")


def write_tsv(view: View, stream: BinaryIO) -> None:
    _write(view.one_table(), stream, "\t")


def write_spreadsheet_csv(view: View, stream: BinaryIO) -> None:
    stream.write(codecs.BOM_UTF8)  # Without it, Excel guesses a legacy encoding.
    _write(_guarded(view.one_table()), stream, ",")


def write_spreadsheet_tsv(view: View, stream: BinaryIO) -> None:
    _write(_guarded(view.one_table()), stream, "\t")


def write_lines(view: View, stream: BinaryIO) -> None:
    if not (view.layout.plain or view.layout.as_lines):
        raise UsageError(
            f"The result of {view.result.command} is not a text. Save it as .md, .csv or .html."
        )
    stream.write("".join(f"{line}\n" for line, *_ in view.one_table()).encode())


def _guarded(rows: Rows) -> Rows:
    """An apostrophe before each text that a spreadsheet would run as a formula."""
    cells = dict(rows.cells)
    for name in (column.name for column in rows.columns if column.is_text):
        cells[name] = [f"'{v}" if v and v.startswith(_FORMULA_STARTS) else v for v in cells[name]]
    return Rows(rows.table, cells)


def _write(rows: Rows, stream: BinaryIO, delimiter: str) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerow(rows.names)
    # In CSV every text is quoted, so that a reader which trims or guesses keeps " " and "1e5".
    quoting: Any = csv.QUOTE_NONNUMERIC if delimiter == "," else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting).writerows(rows)
    stream.write(text.getvalue().encode())
