"""Tables whose rows are computed on demand, so that showing 20 of a million rows is cheap."""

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
    from corpuslab.sources.source import Passage

Cells = dict[str, list[Any]]
"""For each column, its values as plain Python objects."""

_BYTES_PER_CELL = 80  # including the memory that sorting and writing it take

ColumnKind = Literal["characters", "text", "passage", "integer", "number", "share", "boolean"]
"""The kind "characters" shows a space as ␣. A "share", from 0 to 1, is shown as a percentage."""
MATCHES = "matches"
"""An extra key of `Cells`, beside a passage column: each match's (start, stop) in its passage."""
PASSAGES = "passages"
"""An extra key of `Cells`: each row's list of passages, if rows have more than one example."""


@dataclass(frozen=True)
class Column:
    """A column's name and type. The other fields affect only how it is shown to people."""

    name: str
    kind: ColumnKind
    heading: str = ""  # default: the name
    on_screen: bool = True
    decimals: int | None = None  # default: as many as the values need
    max_lines: int = 12  # the most terminal lines that a wrapped cell takes
    bar: bool = False  # whether the terminal draws a bar beside each number
    full_bar: float = 1  # the value that fills a bar

    @property
    def is_text(self) -> bool:
        return self.kind in ("characters", "text", "passage")

    @property
    def is_real(self) -> bool:
        return self.kind in ("number", "share")


@dataclass(frozen=True)
class Table:
    """A table of `length` rows, which are computed only by `fetch` or `fetch_rows`."""

    title: str
    columns: tuple[Column, ...]
    length: int
    fetch: Callable[[int], Cells]  # fetch(n) returns the first n rows
    ranking: bool = False  # Whether the best rows come first. --top cuts only such a table.
    show_if_empty: bool = False  # Show the title even with no rows, since that is a finding.
    concordance: bool = False  # The columns are file, line, left, match, right and place.
    several_files: bool = False  # Each row then names its file, even if those shown share one.
    show_surprisal: bool = False  # The terminal colours the first column's text by `surprisal`.
    fetch_rows: Callable[[Integers], Cells] | None = None  # returns only the rows at these indices
    source: Callable[[int], tuple[str, int, int]] | None = None  # row -> (full text, start, stop)

    @classmethod
    def from_columns(
        cls, title: str, columns: Mapping[str, Iterable[Any]], ranking: bool = False
    ) -> Table:
        """Build a table from a DataFrame or a dict of columns, inferring each column's kind."""
        cells = {str(name): list(map(json_value, values)) for name, values in columns.items()}
        lengths = set(map(len, cells.values()))
        if len(lengths) > 1:
            raise ValueError(f"The columns of the table '{title}' differ in length")
        typed_columns = tuple(Column(name, _infer_kind(values)) for name, values in cells.items())
        for column in typed_columns:
            if column.is_text:
                cells[column.name] = [v if v is None else str(v) for v in cells[column.name]]
        return cls.from_cells(title, typed_columns, cells, ranking=ranking)

    @classmethod
    def from_rows(
        cls, title: str, columns: tuple[Column, ...], rows: Sequence[Mapping[str, Any]], **more: Any
    ) -> Table:
        cells = {column.name: [row.get(column.name) for row in rows] for column in columns}
        return cls.from_cells(title, columns, cells, **more)

    @classmethod
    def from_cells(
        cls, title: str, columns: tuple[Column, ...], cells: Cells, **more: Any
    ) -> Table:
        def fetch(limit: int) -> Cells:
            return {name: values[:limit] for name, values in cells.items()}

        return cls(title, columns, max(map(len, cells.values()), default=0), fetch, **more)

    def cells(self, limit: int | None = None) -> Cells:
        """Return the first `limit` rows, or all of them. NaN and infinity become None."""
        rows = self.length if limit is None else min(limit, self.length)
        size = rows * len(self.columns) * _BYTES_PER_CELL
        memory.require(size, f"A table of {rows:,} rows", "Ask for fewer rows with --top.")
        cells = self.fetch(rows)
        for name in (column.name for column in self.columns if column.is_real):
            if None in cells[name] or not math.isfinite(sum(cells[name])):
                cells[name] = list(map(json_value, cells[name]))
        return cells

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        cells, series = self.cells(), {}
        for column in self.columns:
            values, dtype = cells[column.name], "float64" if column.is_real else None
            if column.kind == "integer" and None not in values:
                dtype = "int64"
            series[column.name] = pd.Series(values, dtype=dtype)
        return pd.DataFrame(series)


PLACE = Column("place", "text")
"""How the edition cites a passage. People are shown this column only if some row has a place."""
EXAMPLE_COLUMNS = (
    Column("example", "passage"),
    Column("file", "text"),
    Column("line", "integer"),
    PLACE,
)


def shown_columns(columns: Iterable[Column], cells: Cells) -> list[Column]:
    return [column for column in columns if column != PLACE or any(cells.get("place", ()))]


def location_cells(passages: Sequence[Passage | None]) -> Cells:
    """A row with no passage gets an empty file and place, and no line."""
    return {
        "file": [passage.file if passage else "" for passage in passages],
        "line": [passage.line if passage else None for passage in passages],
        "place": [passage.place if passage else "" for passage in passages],
    }


def citation(location: object, place: str) -> str:
    """A line number or "file:line", followed by the place if there is one."""
    return f"{location} ({place})" if place else str(location)


def example_cells(passages: Sequence[Passage | None]) -> Cells:
    return {
        "example": [passage.text if passage else "" for passage in passages],
        **location_cells(passages),
        MATCHES: [(each.match_start, each.match_stop) if each else (0, 0) for each in passages],
    }


def ngram_column(name: str, unit: str, heading: str = "", *, on_screen: bool = True) -> Column:
    return Column(name, "characters" if unit == "char" else "text", heading, on_screen)


def json_value(value: Any) -> Any:
    """Convert a value to plain Python that JSON can hold. NaN and infinity become None."""
    if value is None or type(value) in (str, int):  # the commonest, and quickest to tell
        return value
    if isinstance(value, Mapping):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(json_value, value))
    if hasattr(value, "tolist"):
        return json_value(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str) else str(value)


def _infer_kind(values: list[Any]) -> ColumnKind:
    present = [value for value in values if value is not None]
    kinds: dict[ColumnKind, type] = {"boolean": bool, "integer": Integral, "number": Real}
    for kind, base in kinds.items():
        if present and all(isinstance(value, base) for value in present):
            return kind
    return "text"
