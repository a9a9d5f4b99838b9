"""A `Layout` says how to present a result. A `View` holds the tables and rows to be written."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from corpuslab.hookspecs.charts import Chart
from corpuslab.output.table import Cells, Table
from corpuslab.runtime.errors import UsageError

SCREEN_ROWS = 20
METADATA_KEYS = ("command", "version", "settings", "inputs", "summary")  # in the JSON's order


@dataclass(frozen=True)
class Chapter:
    """A section of a report, built around its tables."""

    tables: tuple[str, ...]  # their names in the result
    title: str
    sentence: str  # the section's finding, shown below its title
    remarks: Sequence[str]  # small print below the table
    charts: Sequence[Chart]


@dataclass(frozen=True)
class Layout:
    """Hints for presenting a result to a person. The JSON contains none of them."""

    paragraphs: tuple[str, ...] = ()  # shown after the opening sentence
    meanings: Mapping[str, str] = field(default_factory=dict)  # an explanation of each summary key
    main_tables: tuple[str, ...] = ()  # concatenated in CSV and Parquet; default: the first table
    lines_table: str = ""  # the name of a table that is printed as bare lines, if it comes first
    reading_notes: tuple[str, ...] = ()  # how the files were read; `inputs` has the same facts
    off_screen: tuple[str, ...] = ()  # tables that the terminal shows only with --table
    in_sentence: tuple[str, ...] = ()  # summary keys that the opening sentence already states
    savable_as_text: bool = False  # whether the main table's first column can be saved as .txt
    charts: Callable[[], Sequence[Chart]] = tuple  # called only if the charts are drawn
    chapters: tuple[Chapter, ...] = ()  # In a report, every table is in a chapter.


@dataclass(frozen=True)
class Rows:
    """The rows that were fetched from a table: all of them, or the first few."""

    table: Table
    cells: Cells

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.table.columns]

    def __len__(self) -> int:
        return len(self.cells[self.names[0]]) if self.names else 0

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(self.cells[name] for name in self.names), strict=True)

    def describe_length(self) -> str:
        total = f"{self.table.length:,} row{'' if self.table.length == 1 else 's'}"
        return total if len(self) == self.table.length else f"the first {len(self):,} of {total}"


@dataclass(frozen=True)
class View:
    """A result's data, limited to the tables and rows that `--table` and `--top` select."""

    command: str
    version: str
    sentence: str
    summary: Mapping[str, Any]
    settings: Mapping[str, Any]
    inputs: Sequence[Mapping[str, Any]]
    warnings: Sequence[str]
    layout: Layout
    tables: Mapping[str, Table]
    top: int | None  # None keeps every row

    @property
    def is_plain(self) -> bool:
        """Whether to print the result as bare lines of text."""
        names = (name for name in self.tables if name not in self.layout.off_screen)
        return next(names, None) == self.layout.lines_table

    @property
    def chapters(self) -> list[Chapter]:
        return [each for each in self.layout.chapters if self.tables.keys() & each.tables]

    def fetch_tables(self, *, screen: bool = False, preview: bool = False) -> dict[str, Rows]:
        """Fetch each table's rows. `screen` leaves out the off-screen tables.

        A `preview`, for Python or a notebook, also leaves them out. It cuts every table to `top`
        rows, ranked or not, except a table of tokens coloured by surprisal.
        """
        hidden = self.layout.off_screen if screen or preview else ()
        return {
            name: self._fetch(table, always_cut=preview and not table.show_surprisal)
            for name, table in self.tables.items()
            if name not in hidden
        }

    def one_table(self) -> Rows:
        """Fetch the main tables joined end to end, for a format that holds only one table."""
        if not self.tables:
            raise UsageError(f"{self.command} has no table. Choose JSON or Markdown.")
        names = self.layout.main_tables or list(self.tables)[:1]
        first, *others = (self._fetch(self.tables[name]) for name in names)
        for other in others:
            for name, values in first.cells.items():
                values += other.cells[name]
        return first

    def _fetch(self, table: Table, always_cut: bool = False) -> Rows:
        return Rows(table, table.cells(self.top if table.ranking or always_cut else None))
