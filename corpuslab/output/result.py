"""`Result`, which every command returns."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corpuslab.output import data_formats, destination, html
from corpuslab.output.table import Table, json_value
from corpuslab.output.view import METADATA_KEYS, SCREEN_ROWS, Layout, View
from corpuslab.runtime.errors import UsageError, suggestion
from corpuslab.runtime.options import Option
from corpuslab.runtime.version import __version__

if TYPE_CHECKING:
    import pandas as pd

_TOP = Option("top", "Rows of each ranking; 0 is all.", SCREEN_ROWS, minimum=0)


class Result:
    """The findings of a command, with the settings and the inputs that produced them.

    Args:
        command: The command's name.
        sentence: The main finding, in one plain sentence.
        summary: The main statistics, by name. NaN or infinity becomes None, with a warning.
        tables: Tables by name, each a DataFrame or a dict of columns. `--top` and `top` keep only
            the first rows of such a table, so put the most important rows first.
        settings: The value of each option.
        inputs: A dict for each file that was read, with keys such as `name` and `sha256`.
        warnings: Reasons to distrust the result. Duplicates are dropped.

    Attributes:
        command: The command's name.
        version: The version of corpuslab that made the result.
        sentence: The main finding, with which the printed result opens.
        summary: A dict of the main statistics.
        tables: Maps each table's name to a pandas DataFrame of all its rows, built on first use.
        settings: A dict of the options' values.
        inputs: A list with a dict for each file that was read.
        warnings: A list of messages.

    Example:
        >>> result = corpuslab.Result("pets", "Cats lead.", tables={"pets": {"count": [3, 1]}})
        >>> result.tables["pets"]["count"].tolist()
        [3, 1]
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
        _input_paths: Sequence[Path | int] = (),
    ) -> None:
        self.command = command
        self.version = __version__
        self.sentence = sentence
        self.summary: dict[str, Any] = json_value(summary or {})
        self.settings: dict[str, Any] = json_value(settings or {})
        self.inputs: list[dict[str, Any]] = json_value(list(inputs))
        self.warnings = list(dict.fromkeys(warnings))
        self._tables: dict[str, Table] = dict(tables or {})
        for name, table in (tables or {}).items():
            if not isinstance(table, Table):
                self._tables[name] = Table.from_columns(name, table, ranking=True)
        self.tables: Mapping[str, pd.DataFrame] = _LazyFrames(self._tables)
        self._layout = _layout or Layout()
        self._input_paths = _input_paths
        statistics = {key: value for key, value in (summary or {}).items() if value is not None}
        if not_finite := [key for key, value in statistics.items() if json_value(value) is None]:
            self.warnings.append(f"{', '.join(not_finite)}: no finite value, so none is given.")

    def to_dict(self, *, top: int | None = None) -> dict[str, Any]:
        """Return the result as plain Python data, exactly as `--format json` prints it.

        Args:
            top: The number of rows to keep of each ranked table. None or 0 keeps them all.

        Example:
            >>> rows = corpuslab.count("harbour").to_dict(top=2)["tables"]["ngrams"]
            >>> [row["ngram"] for row in rows]
            [' ', 'e']
        """
        return data_formats.as_dict(self._view(top))

    def save(
        self, path: str | os.PathLike[str], *, top: int | None = None, table: str | None = None
    ) -> None:
        """Write the result to a file, as `-o` does. An input file is never overwritten.

        Args:
            path: The file. Its extension chooses the format: .json, .md, .html or .xlsx for the
                whole result, .csv, .tsv or .parquet for one table, .txt for lines of text, and
                .svg, .png or .pdf for the charts.
            top: The number of rows to keep of each ranked table. None or 0 keeps them all.
            table: The name of the only table to write. By default, a format that holds one table
                gets the main table.

        Example:
            >>> corpuslab.count("essay").save("counts.csv", top=3)
            >>> len(Path("counts.csv").read_text("utf-8").splitlines())  # with the headings
            4
        """
        view, target = self._view(top, table), Path(os.path.expanduser(path))
        destination.save(view, target, destination.choose_writer(target), self._input_paths)

    def _view(self, top: int | None, table: str | None = None) -> View:
        tables, layout = self._tables, self._layout
        if table is not None:
            if table not in tables:
                hint = suggestion(table, tables)
                raise UsageError(f"--table: there is no table '{table}'. {hint}")
            tables, layout = {table: tables[table]}, replace(layout, main_tables=(), off_screen=())
        fields = {key: getattr(self, key) for key in (*METADATA_KEYS, "sentence", "warnings")}
        return View(**fields, layout=layout, tables=tables, top=_TOP.parse(top or 0) or None)

    def __repr__(self) -> str:
        from corpuslab.output.terminal import as_string  # rich is slow to import

        return as_string(self._view(SCREEN_ROWS))

    def _repr_html_(self) -> str:
        return html.fragment(self._view(SCREEN_ROWS), preview=True)


class _LazyFrames(Mapping[str, "pd.DataFrame"]):
    def __init__(self, tables: Mapping[str, Table]) -> None:
        self._tables = tables
        self._frame = cache(lambda name: tables[name].frame())

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self._frame(name)

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        sizes = (f"{name!r}: <{table.length:,} rows>" for name, table in self._tables.items())
        return "{" + ", ".join(sizes) + "}"
