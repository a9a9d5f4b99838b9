"""Parses CSV and similar tables, detecting the delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from corpuslab.runtime.errors import InputError

Row = tuple[int, list[str]]  # the line on which the row starts, and its cells
_DELIMITERS = "\t,;|"


def delimited_rows(text: str, default: str = ",") -> list[Row]:
    r"""Parse a table into (line number, cells) for each row that is not empty.

    The delimiter is the tab, comma, semicolon or bar that gives the most regular columns, unless a
    first line such as `sep=;` names it. Unpaired quotation marks in a comma-separated table raise
    `InputError`.

    Args:
        text: The decoded table.
        default: The delimiter to use if no other gives more regular columns.

    Example:
        >>> from corpuslab.hookspecs import delimited_rows
        >>> delimited_rows("word;count\n\nsea;3\n")
        [(1, ['word', 'count']), (3, ['sea', '3'])]
    """
    csv.field_size_limit(2**31 - 1)  # A cell may hold a whole book.
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    elif _has_one_column(text):
        # Under a heading of one word, even an unquoted comma is text.
        delimiter = "\x1f" if re.match(r'\s*"?\w+"?\n', text) else default
    else:
        delimiter = max(default + _DELIMITERS, key=lambda candidate: _regularity(text, candidate))
    try:
        rows = list(_rows(text, delimiter, csv.QUOTE_MINIMAL))
        if delimiter != "\t" or not any(_has_merged_rows(cells) for _, cells in rows):
            return rows
    except InputError:
        if delimiter == ",":
            raise
    # Many programs never quote, so a quotation mark that opens a cell is part of its text.
    return list(_rows(text, delimiter, csv.QUOTE_NONE))


def _has_one_column(text: str) -> bool:
    """Whether the first line is a lone heading, and no header with several columns follows it.

    A title above a header is a lone cell too. But then the next row is short names, not prose.
    """
    first, *rest = islice(filter(str.strip, io.StringIO(text)), 50) if text.strip() else [""]
    if re.search(f"[{_DELIMITERS}]", re.sub(r'"[^"]*"', "", first)):
        return False
    headers = (re.split(f"[{_DELIMITERS}]", line.strip()) for line in rest[:5])
    return not any(len(cells) > 1 and all(map(_is_heading, cells)) for cells in headers)


def _is_heading(cell: str) -> bool:
    """Whether a cell is a name of a few words. In prose, a space follows a comma or semicolon."""
    return bool(re.fullmatch(r'(?:"?[^\s.!?。、"]+(?:[ .][^\s.!?。、"]+){0,3}"?)?', cell))


def _has_merged_rows(cells: list[str]) -> bool:
    """Whether a stray quotation mark has made one row out of several tab-separated rows."""
    lines = "\t".join(cells).split("\n")
    is_row = (line.count("\t") == len(cells) - 1 and line[:1] != "\t" for line in lines)
    return len(lines) > 1 and len(cells) > 1 and all(is_row)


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


def _regularity(text: str, delimiter: str) -> float:
    """Score a delimiter by the share of the first rows that have the commonest cell count."""
    rows = islice(filter(any, csv.reader(io.StringIO(text), delimiter=delimiter)), 50)
    try:
        lengths = list(map(len, rows))
    except csv.Error:
        return 0
    length_counts = Counter(length for length in lengths if length > 1)
    if not length_counts:
        return 0
    usual, count = length_counts.most_common(1)[0]
    # A header has no stray delimiters, so a header with the usual cell count scores a whole point.
    header_agrees = next(length for length in lengths if length > 1) == usual
    share = count / len(lengths)
    return share + header_agrees + (lengths[0] > 1) if share >= 0.5 or lengths[0] > 1 else 0
