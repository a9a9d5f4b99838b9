"""Sort and filter a table by its row indices, so that only the rows on screen are fetched."""

import numpy as np

from corpuslab.output.table import Cells, Table
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, chunks

_MAX_ROWS = 20_000  # of a table with no `fetch_rows`, whose rows must all be fetched at once


class TableBrowser:
    def __init__(
        self, table: Table, sort: str | None = None, descending: bool = False, containing: str = ""
    ) -> None:
        self.table, self.sort, self.descending = table, sort, descending
        self._cells = None if table.fetch_rows else table.cells(_MAX_ROWS)
        length = table.length if table.fetch_rows else min(table.length, _MAX_ROWS)
        self.ranks: Integers = np.arange(length)  # the index in `table` of each row that is shown
        if containing:
            self.ranks = self.ranks[self._rows_containing(containing)]
        if sort:
            keys = self._sort_keys(sort)
            self.ranks = self.ranks[np.argsort(-keys if descending else keys, kind="stable")]

    def __len__(self) -> int:
        return len(self.ranks)

    def window(self, start: int, stop: int) -> Cells:
        return self._fetch(self.ranks[start:stop])

    def _fetch(self, ranks: Integers) -> Cells:
        if self.table.fetch_rows:
            return self.table.fetch_rows(ranks)
        rows = ranks.tolist()
        return {name: [values[row] for row in rows] for name, values in (self._cells or {}).items()}

    def _rows_containing(self, text: str) -> Integers:
        """Return the rows whose first visible text column contains the string."""
        names = [c.name for c in self.table.columns if c.is_text and c.on_screen][:1]
        matches: list[bool] = []
        for chunk in progress.track(list(chunks(len(self))), "Filtering"):
            cells = self._fetch(self.ranks[chunk])
            matches += [text in (value or "") for name in names for value in cells[name]]
        return np.flatnonzero(matches)

    def _sort_keys(self, name: str) -> Floats:
        """Return a column as numbers. A string's number is its rank in code point order."""
        values = []
        for chunk in progress.track(list(chunks(len(self))), "Sorting"):
            values += self._fetch(self.ranks[chunk])[name]
        if next(column for column in self.table.columns if column.name == name).is_text:
            distinct = {text: rank for rank, text in enumerate(sorted({v or "" for v in values}))}
            values = [distinct[value or ""] for value in values]
        return np.array(values, float)
