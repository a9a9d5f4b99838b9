"""A table to scroll through, sorted and filtered, whose rows are made only as they are seen."""

import numpy as np

from corpuslab.output.table import Cells, Table
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, chunks

MOST_ROWS = 20_000
"""Of a table that cannot pick single rows."""


class TableBrowser:
    def __init__(
        self, table: Table, sort: str | None = None, descending: bool = False, containing: str = ""
    ) -> None:
        self.table, self.sort, self.descending = table, sort, descending
        self._cells = None if table.pick else table.cells(MOST_ROWS)
        self.is_cut = not table.pick and table.length > MOST_ROWS
        self.ranks: Integers = np.arange(MOST_ROWS if self.is_cut else table.length)
        if containing:
            self.ranks = self.ranks[self._having(containing)]
        if sort:
            keys = self._keys(sort)
            self.ranks = self.ranks[np.argsort(-keys if descending else keys, kind="stable")]

    def __len__(self) -> int:
        return len(self.ranks)

    def window(self, start: int, stop: int) -> Cells:
        return self._picked(self.ranks[start:stop])

    def _picked(self, ranks: Integers) -> Cells:
        if self.table.pick:
            return self.table.pick(ranks)
        rows = ranks.tolist()
        return {name: [values[row] for row in rows] for name, values in (self._cells or {}).items()}

    def _having(self, text: str) -> Integers:
        names = [each.name for each in self.table.columns if each.is_text and each.on_screen][:1]
        found: list[bool] = []
        for piece in progress.track(list(chunks(len(self))), "Filtering"):
            cells = self._picked(self.ranks[piece])
            found += [text in (value or "") for name in names for value in cells[name]]
        return np.flatnonzero(found)

    def _keys(self, name: str) -> Floats:
        values = []
        for piece in progress.track(list(chunks(len(self))), "Sorting"):
            values += self._picked(self.ranks[piece])[name]
        if next(each for each in self.table.columns if each.name == name).is_text:
            distinct = {text: rank for rank, text in enumerate(sorted({v or "" for v in values}))}
            values = [distinct[value or ""] for value in values]
        return np.array(values, float)
