"""A table whose rows are made only when, and as far as, they are wanted."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Literal

from corpuslab.runtime import memory

if TYPE_CHECKING:
    import pandas as pd

    from corpuslab.runtime.arrays import Integers
    from corpuslab.sources.document import Passage

Cells = dict[str, list[Any]]
"""For each column, its values as plain Python objects."""

_CELL = 80  # bytes, with its share of ranking and writing

Kind = Literal["characters", "text", "passage", "integer", "number", "share", "boolean"]
MATCHES = "matches"
"""Not a column: beside a passage column, where in each passage the n-gram starts and stops."""
PASSAGES = "passages"
"""Not a column: all of each row's passages, where it has more than its example."""


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind  # In "characters" a space is a symbol, and is made visible for people.
    heading: str = ""  # for people, if it is not the name
    on_screen: bool = True
    decimals: int | None = None  # for people; by default, as many as the values need
    most_lines: int = 12  # of one cell on a screen
    bar: bool = False  # On a screen a bar beside each number shows its size.

    @property
    def is_text(self) -> bool:
        return self.kind in ("characters", "text", "passage")

    @property
    def is_real(self) -> bool:
        return self.kind in ("number", "share")


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    length: int
    fetch: Callable[[int], Cells]  # the first so many rows
    ranking: bool = False  # Only a ranking is cut by --top.
    say_if_empty: bool = False  # That it has no rows is itself a finding.
    concordance: bool = False  # Its columns are file, line, left, match and right.
    heat: bool = False  # On a screen its first column runs as a line, coloured by `surprisal`.
    pick: Callable[[Integers], Cells] | None = None  # any rows, by their numbers, and no others
    source: Callable[[int], tuple[str, int, int]] | None = None  # a row's text, and its place there

    @classmethod
    def of(cls, title: str, columns: Mapping[str, Iterable[Any]], ranking: bool = False) -> Table:
        """From whole columns; a DataFrame will do."""
        cells = {str(name): list(map(json_value, values)) for name, values in columns.items()}
        lengths = set(map(len, cells.values()))
        if len(lengths) > 1:
            raise ValueError(f"The columns of the table '{title}' differ in length")
        typed = tuple(Column(name, _kind_of(values)) for name, values in cells.items())
        for column in typed:
            if column.is_text:
                cells[column.name] = [v if v is None else str(v) for v in cells[column.name]]
        return cls.of_cells(title, typed, cells, ranking=ranking)

    @classmethod
    def of_rows(
        cls,
        title: str,
        columns: tuple[Column, ...],
        rows: Sequence[Mapping[str, Any]],
        **kind: Any,
    ) -> Table:
        def fetch(limit: int) -> Cells:
            return {each.name: [row.get(each.name) for row in rows[:limit]] for each in columns}

        return cls(title, columns, len(rows), fetch, **kind)

    @classmethod
    def of_cells(cls, title: str, columns: tuple[Column, ...], cells: Cells, **kind: Any) -> Table:
        def fetch(limit: int) -> Cells:
            return {name: values[:limit] for name, values in cells.items()}

        return cls(title, columns, max(map(len, cells.values()), default=0), fetch, **kind)

    def cells(self, limit: int | None = None) -> Cells:
        """The first `limit` rows, or all. A number that is not finite is None."""
        rows = self.length if limit is None else min(limit, self.length)
        remedy = "Ask for fewer rows with --top."
        memory.require(rows * len(self.columns) * _CELL, f"A table of {rows:,} rows", remedy)
        cells = self.fetch(rows)
        for name in (column.name for column in self.columns if column.is_real):
            if None in cells[name] or not math.isfinite(sum(cells[name])):
                cells[name] = list(map(json_value, cells[name]))
        return cells

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        cells = self.cells()

        def series(column: Column) -> pd.Series[Any]:
            values = cells[column.name]
            if column.is_real or (column.kind == "integer" and None not in values):
                return pd.Series(values, dtype=float if column.is_real else "int64")
            return pd.Series(values)

        return pd.DataFrame({column.name: series(column) for column in self.columns})


EXAMPLE_COLUMNS = (Column("example", "passage"), Column("file", "text"), Column("line", "integer"))


def example_cells(passages: Sequence[Passage]) -> Cells:
    return {
        "example": [passage.text for passage in passages],
        "file": [passage.file for passage in passages],
        "line": [passage.line for passage in passages],
        MATCHES: [(passage.match_start, passage.match_stop) for passage in passages],
    }


def ngram_column(name: str, unit: str, heading: str = "", *, on_screen: bool = True) -> Column:
    return Column(name, "characters" if unit == "char" else "text", heading, on_screen)


def json_value(value: Any) -> Any:
    """A value as JSON can hold it: no numpy scalar, NaN or infinity."""
    if isinstance(value, Mapping):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(json_value, value))
    if hasattr(value, "tolist"):
        return json_value(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def _kind_of(values: list[Any]) -> Kind:
    present = [value for value in values if value is not None]
    kinds: dict[Kind, type] = {"boolean": bool, "integer": Integral, "number": Real}
    for kind, base in kinds.items():
        if present and all(isinstance(value, base) for value in present):
            return kind
    return "text"
