"""What every command returns."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corpuslab.output.table import Table, json_value
from corpuslab.output.view import SCREEN_ROWS, Layout, View
from corpuslab.runtime.version import __version__

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """A command's answer: `sentence`, `summary`, `tables` and `warnings`, with the `settings` and
    `inputs` that made it.

    A plugin's command gives each table as a DataFrame, or as a dict of columns.
    """

    def __init__(
        self,
        command: str,
        sentence: str,
        *,
        summary: Mapping[str, Any] | None = None,
        tables: Mapping[str, Any] | None = None,
        settings: Mapping[str, Any] | None = None,
        inputs: Iterable[Mapping[str, Any]] = (),
        warnings: Iterable[str] = (),
        _layout: Layout | None = None,
        _places: Sequence[Path | int] = (),
    ) -> None:
        self.command = command
        self.version = __version__
        self.sentence = sentence
        self.summary: dict[str, Any] = json_value(summary or {})
        self.settings: dict[str, Any] = json_value(settings or {})
        self.inputs: list[dict[str, Any]] = json_value(list(inputs))
        self.warnings = list(dict.fromkeys(warnings))
        self._tables = {
            name: table if isinstance(table, Table) else Table.of(name, table, ranking=True)
            for name, table in (tables or {}).items()
        }
        self.tables: Mapping[str, pd.DataFrame] = _Frames(self._tables)
        self._layout = _layout or Layout()
        self._places = _places
        lost = [k for k, v in (summary or {}).items() if v is not None and json_value(v) is None]
        if lost:
            self.warnings.append(f"{', '.join(lost)}: no finite value, so none is given.")

    def to_dict(self, *, top: int | None = None) -> dict[str, Any]:
        """What `--format json` prints."""
        from corpuslab.output.json import as_dict

        return as_dict(self._view(top))

    def save(
        self, path: str | os.PathLike[str], *, top: int | None = None, table: str | None = None
    ) -> None:
        """Write a file in the format that its extension names, as `-o` does."""
        from corpuslab.output.destination import format_of, save

        target = Path(os.path.expanduser(path))
        save(self._view(top, table), target, format_of(target), self._places)

    def _view(self, top: int | None, table: str | None = None) -> View:
        return View(self, self._layout, self._tables, top, table)

    def __repr__(self) -> str:
        from corpuslab.output.terminal import as_string

        return as_string(self._view(SCREEN_ROWS))

    def _repr_html_(self) -> str:
        from corpuslab.output.html import fragment

        return fragment(self._view(SCREEN_ROWS), preview=True)


class _Frames(Mapping[str, "pd.DataFrame"]):
    """Each table as a DataFrame, made when it is first asked for."""

    def __init__(self, tables: Mapping[str, Table]) -> None:
        self._tables = tables
        self._frames: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            self._frames[name] = self._tables[name].frame()
        return self._frames[name]

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        sizes = (f"{name!r}: <{table.length:,} rows>" for name, table in self._tables.items())
        return "{" + ", ".join(sizes) + "}"
