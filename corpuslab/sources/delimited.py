"""Rows of cells from text, as spreadsheets and people save them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from corpuslab.runtime.errors import InputError

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""

_DELIMITERS = "\t,;|"


def delimited_rows(text: str, default: str = ",") -> list[Row]:
    """The rows that are not empty. The delimiter is the one that gives the steadiest columns."""
    csv.field_size_limit(2**31 - 1)  # A cell may hold a whole book.
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(default + _DELIMITERS, key=lambda each: _steadiness(text, each))
    try:
        rows = list(_rows(text, delimiter, csv.QUOTE_MINIMAL))
        if delimiter != "\t" or not any(_has_rows_inside(cells) for _, cells in rows):
            return rows
    except InputError:
        if delimiter == ",":
            raise
    # Many programs never quote, so a quotation mark that opens a cell is part of its text.
    return list(_rows(text, delimiter, csv.QUOTE_NONE))


def _has_rows_inside(cells: list[str]) -> bool:
    lines = "\t".join(cells).split("\n")
    whole = (line.count("\t") == len(cells) - 1 and line[:1] != "\t" for line in lines)
    return len(lines) > 1 and len(cells) > 1 and all(whole)


def _rows(text: str, delimiter: str, quoting: int) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(text),
        delimiter=delimiter,
        quoting=quoting,  # type: ignore[arg-type]
        skipinitialspace=delimiter != " ",
        strict=True,
    )
    line = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"the quotation marks of the row in line {line} do not pair up. "
            "Mend it, or save the table again from a spreadsheet."
        ) from None


def _steadiness(text: str, delimiter: str) -> float:
    """The share of the first rows that have the usual number of cells, if that is two or more."""
    rows = islice(filter(any, csv.reader(io.StringIO(text), delimiter=delimiter)), 50)
    try:
        lengths = list(map(len, rows))
    except csv.Error:
        return 0
    several = Counter(length for length in lengths if length > 1)
    if not several:
        return 0
    usual, count = several.most_common(1)[0]
    # A header has no stray delimiters, so its agreement with the rows weighs as much as they do.
    header = next(length for length in lengths if length > 1) == usual
    share = count / len(lengths)
    return share + header + (lengths[0] > 1) if share >= 0.5 or lengths[0] > 1 else 0
