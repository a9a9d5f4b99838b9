"""Reads CSV, TSV, Excel and JSON Lines tables, and finds their header and their text column.

Each row is a document, and its other columns are its metadata.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from corpuslab.hookspecs import (
    Document,
    InputError,
    MergedCell,
    Option,
    Reader,
    Source,
    delimited_rows,
    workbook_sheets,
)

OPTIONS = (Option("column", "The column that holds the text.", ""),)
_TEXT_NAMES = ("text", "本文", "テキスト", "content", "body", "sentence", "texte", "texto", "word")
_BETWEEN_OBJECTS = r"[\s,\[\]]*"
_LONE_SURROGATE = "[\ud800-\udfff]"

Row = tuple[int, list[str]]  # the line on which a row starts, and its cells
_Record = tuple[int, dict[str, str]]  # a row's line, and its cells keyed by heading


def _claims_csv(source: Source) -> int:
    if source.suffix in (".csv", ".tsv", ".tab"):
        return 75  # confidence, from 0 to 100
    header = source.text[:300].partition("\n")[0]
    cells = [cell.strip(' "').lower() for cell in re.split("[\t,;]", header)]
    is_header = len(cells) > 1 and all(re.fullmatch(r"[\w.-]*(?: \w+)?", cell) for cell in cells)
    if not is_header or ", " in header or "; " in header:
        return 0
    # 1 is the weakest claim, which wins only if --column is given.
    return 40 if any(cell in _TEXT_NAMES[:3] for cell in cells) else 1


def _read_csv(source: Source, column: str) -> list[Document]:
    default = "," if source.suffix == ".csv" else "\t"
    return _from_rows(delimited_rows(source.text, default), column, source, is_csv=True)


def _claims_xlsx(source: Source) -> int:
    return 90 if source.archive and "xl/workbook.xml" in source.archive else 0


def _read_xlsx(source: Source, column: str) -> list[Document]:
    """Read every sheet that has the column. A row's number is its line number."""
    sheets, documents, failures = workbook_sheets(source), [], {}
    for title, rows in sheets.items():
        try:
            row_documents = _from_rows(rows, column, source)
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


def _claims_json(source: Source) -> int:
    if re.match(r'\s*(?:\[\s*)?\{\s*"[^"\n]{0,100}"\s*:', source.text[:1000]):
        return 85
    return 60 if source.suffix in (".jsonl", ".ndjson", ".json") else 0


def _read_json(source: Source, column: str) -> list[Document]:
    records = list(_json_records(source.text))
    headings = list(dict.fromkeys(key for _, cells in records for key in cells))
    return _from_records(records, headings, column, source, is_csv=False) if records else []


def _json_records(text: str) -> Iterator[_Record]:
    # Numbers stay strings, so that --where can tell 1.10 from 1.1.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, strict=False)
    between, line, offset, position = re.compile(_BETWEEN_OBJECTS), 1, 0, 0
    while (gap := between.match(text, position)) and gap.end() < len(text):
        line, offset = line + text.count("\n", offset, gap.end()), gap.end()
        try:
            record, position = decoder.raw_decode(text, offset)
            cells = dict(_flatten(record.items()))
        except (ValueError, RecursionError, AttributeError):
            raise InputError(
                f"line {line} does not hold a whole JSON object. Mend it, or remove that line."
            ) from None
        yield line, cells


def _flatten(items: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield (heading, cell). Nested keys join as "meta.author"; list items join with newlines."""
    for key, value in items:
        key = _valid_unicode(prefix + key)
        if isinstance(value, dict):
            yield from _flatten(value.items(), f"{key}.")
        else:
            parts = value if isinstance(value, list) else [] if value is None else [value]
            cell = "\n".join(part if isinstance(part, str) else json.dumps(part) for part in parts)
            yield key, _valid_unicode(cell)


def _valid_unicode(text: str) -> str:
    return text if text.isascii() else re.sub(_LONE_SURROGATE, "\ufffd", text)


def _from_rows(
    rows: list[Row], column: str, source: Source, is_csv: bool = False
) -> list[Document]:
    """Make a document of each row below the header. `is_csv` is true for TSV as well."""
    if not rows:
        return []
    heading = "" if _is_column_number(column) else column
    header_at = _header_row([cells for _, cells in rows[:50]], heading)
    source.removed("title row", header_at)
    headings = _headings(rows[header_at][1])
    if _is_data(rows[header_at][1], heading):
        headings, header_at = _headings([""] * len(headings)), header_at - 1
    records = []
    for line, cells in rows[header_at + 1 :]:
        # In a CSV file, extra cells mean that an unquoted delimiter has cut a text short.
        if is_csv and "".join(cells[len(headings) :]).strip():
            raise InputError(
                f"the row in line {line} has more cells than the header. Put quotation marks "
                "around its text, or use --reader plain if this is no table."
            )
        records.append((line, dict(zip(headings, cells, strict=False))))
    return _from_records(records, headings, column, source, is_csv=is_csv)


def _from_records(
    records: list[_Record], headings: list[str], column: str, source: Source, *, is_csv: bool
) -> list[Document]:
    text_column = _text_column(records, headings, column, source)
    source.removed("other column", len(headings) - 1)
    documents = []
    for line, cells in records:
        if isinstance(cells.get(text_column), MergedCell):
            continue
        text = cells.get(text_column, "").replace("\r\n", "\n").replace("\r", "\n")
        count = text.count("\n") + 1
        numbers: Sequence[int] = [line] * count
        if is_csv:  # In CSV, a line break in a cell is also a line break in the file.
            line += "".join(list(cells.values())[: headings.index(text_column)]).count("\n")
            numbers = range(line, line + count)
        metadata = {key: value for key, value in cells.items() if key != text_column}
        documents.append(Document(text, numbers, metadata=metadata))
    return documents


def _heading_key(heading: str) -> str:
    return " ".join(heading.split()).casefold()


def _is_column_number(column: str) -> bool:
    """Return whether --column gives a position. Four digits, such as a year, are a heading."""
    return column.isdecimal() and len(column) < 4


def _header_row(rows: list[list[str]], column: str) -> int:
    """Return the index of the header row, which may have a title or a note above it."""
    cell_counts = [sum(bool(cell.strip()) for cell in cells) for cells in rows]
    min_cells = min(Counter(cell_counts).most_common(1)[0][0], 2)
    full_rows = [index for index, count in enumerate(cell_counts) if count >= min_cells]
    names = {_heading_key(column)} if column else set(_TEXT_NAMES)
    return next((i for i in full_rows[:5] if names & set(map(_heading_key, rows[i]))), full_rows[0])


def _is_data(cells: list[str], column: str) -> bool:
    """Return whether a supposed header is data: no text heading, and a number or prose."""
    if set(map(_heading_key, cells)) & ({_heading_key(column), *_TEXT_NAMES} - {""}):
        return False
    return any(cell.strip().isdecimal() or len(cell.split()) > 6 for cell in cells)


def _headings(cells: list[str]) -> list[str]:
    """Name the columns. A blank or repeated heading becomes column1, column2..."""
    headings: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        heading = " ".join(cell.split())
        headings[heading if heading and heading not in headings else f"column{number}"] = None
    return list(headings)


def _text_column(records: list[_Record], headings: list[str], column: str, source: Source) -> str:
    """Return the text column: by --column, else by a usual name, else the one with most letters."""
    by_key = {_heading_key(heading): heading for heading in reversed(headings)}
    choices = ", ".join(heading[:30] for heading in headings[:15])
    if column:
        if column in headings:
            return column
        if _is_column_number(column) and 0 < int(column) <= len(headings):
            return headings[int(column) - 1]
        if _heading_key(column) in by_key:
            return by_key[_heading_key(column)]
        raise InputError(f"it has no column '{column}'. Give --column one of: {choices}.")
    letters = {
        heading: sum(sum(map(str.isalpha, cells.get(heading, ""))) for _, cells in records[:200])
        for heading in headings[:200]
    }
    longest, *others = sorted(letters, key=letters.__getitem__, reverse=True) or [""]
    if usual_heading := next((by_key[name] for name in _TEXT_NAMES if name in by_key), None):
        if letters.get(longest, 0) > 3 * letters.get(usual_heading, 0):
            source.warn(
                f"the column '{usual_heading}' was taken as its text, though '{longest[:30]}' has "
                "far more. --column names another."
            )
        return usual_heading
    if not letters.get(longest) or (others and letters[longest] < 3 * letters[others[0]]):
        raise InputError(f"it is a table. Name its column of text with --column: {choices}.")
    source.warn(f"the column '{longest[:30]}' was taken as its text. --column names another.")
    return longest


_CSV_SUMMARY = "A CSV or TSV table: a row is a document."
CSV = Reader(name="csv", summary=_CSV_SUMMARY, options=OPTIONS, claims=_claims_csv, read=_read_csv)
_XLSX_SUMMARY = "An Excel workbook: a row is a document."
XLSX = Reader(
    name="xlsx", summary=_XLSX_SUMMARY, options=OPTIONS, claims=_claims_xlsx, read=_read_xlsx
)
_JSON_SUMMARY = "JSON Lines: an object is a document."
JSONL = Reader(
    name="jsonl", summary=_JSON_SUMMARY, options=OPTIONS, claims=_claims_json, read=_read_json
)
