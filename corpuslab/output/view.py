"""A result cut down to the tables and rows that were asked for. Every format writes one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from corpuslab.output.table import Cells, Column, Table
from corpuslab.runtime.errors import UsageError, suggestion
from corpuslab.runtime.options import Option

if TYPE_CHECKING:
    from corpuslab.hookspecs.charts import Chart
    from corpuslab.output.result import Result

SCREEN_ROWS = 20
TOP = Option("top", "Rows of each ranking; 0 is all.", SCREEN_ROWS, minimum=0)


@dataclass(frozen=True)
class Chapter:
    table: str
    title: str
    sentence: str
    remarks: Sequence[str]
    figures: Sequence[Chart]


@dataclass(frozen=True)
class Layout:
    """How a result is best shown. None of it is data."""

    notes: tuple[str, ...] = ()  # to follow the opening sentence
    meanings: Mapping[str, str] = field(default_factory=dict)  # of the summary's keys
    main_tables: tuple[str, ...] = ()  # as one, in a format that holds one; by default the first
    plain: str = ""  # a table of lines of text, which is printed as it is if it comes first
    remarks: tuple[str, ...] = ()  # on how the files were read; the same facts are in `inputs`
    off_screen: tuple[str, ...] = ()  # tables that a screen shows only on request
    in_sentence: tuple[
        str, ...
    ] = ()  # keys of the summary that the sentence gives, so a screen need not
    as_lines: bool = False  # A .txt file may hold its first table's first column.
    figures: Callable[[], Sequence[Chart]] = tuple  # made only if they are drawn
    chapters: tuple[Chapter, ...] = ()  # of a report, one for each table


@dataclass(frozen=True)
class Rows:
    table: Table
    cells: Cells

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.table.columns

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def __len__(self) -> int:
        return len(self.cells[self.names[0]]) if self.columns else 0

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(self.cells[name] for name in self.names), strict=True)

    def extent(self) -> str:
        total = f"{self.table.length:,} row{'' if self.table.length == 1 else 's'}"
        return total if len(self) == self.table.length else f"the first {len(self):,} of {total}"


class View:
    def __init__(
        self,
        result: Result,
        layout: Layout,
        tables: Mapping[str, Table],
        top: int | None,
        only: str | None,
    ) -> None:
        if only is not None and only not in tables:
            raise UsageError(f"--table: there is no table '{only}'. {suggestion(only, tables)}")
        self.result, self.layout = result, layout
        self._tables = tables if only is None else {only: tables[only]}
        self._main = layout.main_tables if only is None else ()
        self._off_screen = layout.off_screen if only is None else ()
        self._top: int | None = TOP.parse(top or 0) or None

    def tables(self, *, preview: bool = False, screen: bool = False) -> Iterator[tuple[str, Rows]]:
        """A `preview` cuts every table, not just the rankings."""
        for name, table in self._tables.items():
            if not ((screen or preview) and name in self._off_screen):
                yield name, self._rows(table, preview and not table.heat)

    @property
    def is_plain(self) -> bool:
        shown = (name for name in self._tables if name not in self._off_screen)
        return next(shown, None) == self.layout.plain

    def chapters(self) -> list[Chapter]:
        return [chapter for chapter in self.layout.chapters if chapter.table in self._tables]

    def one_table(self) -> Rows:
        if not self._tables:
            raise UsageError(f"{self.result.command} has no table. Choose JSON or Markdown.")
        names = self._main or list(self._tables)[:1]
        first, *others = (self._rows(self._tables[name]) for name in names)
        for other in others:
            for name, values in first.cells.items():
                values += other.cells[name]
        return first

    def _rows(self, table: Table, preview: bool = False) -> Rows:
        return Rows(table, table.cells(self._top if table.ranking or preview else None))
