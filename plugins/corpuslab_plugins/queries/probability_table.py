"""A small table of probabilities, as people type it or a spreadsheet saves it."""

import re
import unicodedata
from dataclasses import dataclass

from corpuslab.hookspecs import delimited_rows
from corpuslab.runtime.errors import InputError

_DECIMAL = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_NUMBER = re.compile(rf"({_DECIMAL})\s*(?:(%)|/\s*([1-9]\d*))?")


@dataclass(frozen=True)
class Matrix:
    rows: list[list[float]]
    row_labels: list[str]  # empty if it has none
    column_labels: list[str]


def matrix_of(text: str) -> Matrix:
    rows = _cells(text)
    first = next(
        (index for index, (_, cells) in enumerate(rows) if _number(cells[-1]) is not None), None
    )
    if first is None:
        raise InputError("it has no row of numbers. Give a file of probabilities.")
    # Outcomes may be numbers themselves, such as the faces of a die.
    top = rows[first][1]
    numbered = all(map(str.isdecimal, top[1:])) and len(set(top[1:])) == len(top) - 1 > 1
    is_heading = not top[0] or (_number(top[0]) is None and numbered and sum(map(int, top[1:])) > 1)
    first += len(rows) > first + 1 and numbered and is_heading
    header, rows = rows[first - 1][1] if first else [], rows[first:]
    # Labels may be numbers too, such as years.
    labelled = any(
        (value := _number(cells[0])) is None
        or (value > 1 and bool(header) and cells[0].isdecimal())
        for _, cells in rows
    )
    labelled |= bool(header) and not header[0] and len(header) == len(rows[0][1])
    labelled &= len(rows[0][1]) > 1
    numbers = [_numbers(line, cells[labelled:]) for line, cells in rows]
    for (line, _), row in zip(rows, numbers, strict=True):
        if len(row) != len(numbers[0]) or not row:
            raise InputError(
                f"line {line} has {len(row)} numbers, and line {rows[0][0]} has {len(numbers[0])}. "
                "Give each row as many."
            )
    width = len(numbers[0])
    labels = [cells[0] for _, cells in rows] if labelled else []
    if len(set(labels)) < len(labels):
        raise InputError("two of its rows have the same label. Give each its own.")
    return Matrix(numbers, labels, header[-width:] if len(header) in (width, width + 1) else [])


def _cells(text: str) -> list[tuple[int, list[str]]]:
    text = re.sub(r"(?m)^[ \t]*(?:#|```).*", "", unicodedata.normalize("NFKC", text))
    decimal_commas = re.search(r"(?m)\d,\d+ +\d+,\d", text) or re.fullmatch(
        r"(?:\s*0,\d*[1-9]\d*(?<!0,1)\s*\n?)+", text
    )
    if re.search(r"[\t;|]", text) or ("," in text and not decimal_commas):
        rows = delimited_rows(text, ";" if ";" in text else "\t" if "\t" in text else ",")
    else:
        rows = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in rows]
    for _, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return [(line, cells) for line, cells in rows if cells]


def _number(cell: str) -> float | None:
    if not (match := _NUMBER.fullmatch(cell)):
        return None
    return float(match[1].replace(",", ".")) / (100 if match[2] else float(match[3] or 1))


def _numbers(line: int, cells: list[str]) -> list[float]:
    found = []
    for cell in cells:
        if (value := _number(cell)) is None or not 0 <= value <= 1:
            raise InputError(
                f"'{cell[:30]}' in line {line} is no probability. Write one from 0 to 1, "
                "such as 0.25, 25% or 1/4."
            )
        found.append(value)
    return found
