"""Looks in a lexicon's table for what its reader leaves out: frequencies and marked syllables."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from corpuslab.hookspecs import InputError, Source, UsageError, delimited_rows, workbook_sheets
from corpuslab.sdk.texts import Input, TextLoader, first_work
from corpuslab_plugins.generators.notation import Notation, is_comment
from corpuslab_plugins.readers.wordlist import NUMBER, WORD_HEADINGS, split_cells

_SAMPLE = 500  # rows
_FREQUENCY_HEADING = r"(?i)freq|count|zipf|頻度|häufig|fréq|frec|^(?:n|f|fpm|wf)$"


class LexiconTable:
    """The cells of a text that is one file. It has no rows if the text is anything else."""

    def __init__(self, source: Input) -> None:
        self._name, self._source, files = source.resolved.given_name, None, source.resolved.files
        if not source.resolved.is_collection:
            encoding = source.options.get("encoding")
            self._source = Source(files[0].name, files[0].data, encoding=encoding)
        self._sample = self._read(_SAMPLE)

    def headword_column(self) -> str | None:
        """The heading that names the words, such as "headword", if there are other columns too."""
        header, names = self._header, WORD_HEADINGS.split()
        is_regular = sum(len(row) == len(header) for row in self._sample) > len(self._sample) / 2
        if not is_regular or "text" in map(str.lower, header):
            return None
        named = [cell for cell in header if cell.lower() in names]
        return min(named, key=lambda cell: cell.lower() != "word", default=None)

    def marked_spellings(self, entries: Sequence[str]) -> tuple[Notation, dict[str, str]] | None:
        """Find a column that has the `entries` again with syllable marks, as in "as-pic"."""
        if (words := self._column_of(entries)) is None:
            return None
        for column in range(max(map(len, self._sample))):
            pairs = list(_pairs(self._sample, words, column))
            notation = Notation.of([cell for _, cell in pairs])
            same = sum(notation.parse(cell).word.lower() == word.lower() for word, cell in pairs)
            if notation.syllable_mark and column != words and same > 0.8 * len(pairs):
                return notation, dict(_pairs(self._rows, words, column))
        return None

    def frequencies(self, entries: Sequence[str], name: str | None) -> dict[str, float]:
        """Add up each entry's numbers in the column `name`, or else in a column of frequencies."""
        column, words = self._frequency_column(name), self._column_of(entries)
        totals: dict[str, float] = defaultdict(float)
        for word, cell in _pairs(self._rows, words or 0, column):
            if re.fullmatch(NUMBER, cell):
                totals[word] += _number(cell)
        return totals

    def _frequency_column(self, name: str | None) -> int:
        header, body = [cell.lower() for cell in self._header], self._sample[1:]
        numeric = [
            column
            for column in range(max(map(len, body), default=0))
            if sum(bool(re.fullmatch(NUMBER, "".join(row[column:][:1]))) for row in body)
            > len(body) / 2
        ]
        headings = {column: "".join(header[column:][:1]) or str(column + 1) for column in numeric}
        if name is not None:
            chosen = [at for at in numeric if name.lower() in (headings[at], str(at + 1))]
        else:
            named = [at for at in numeric if re.search(_FREQUENCY_HEADING, headings[at])]
            chosen = named if header else numeric
        if len(chosen) == 1:
            return chosen[0]
        if not numeric:
            raise UsageError(
                f"{self._name} has no column of frequencies. Give a table that has one, or "
                "running text."
            )
        choices = ", ".join(list(headings.values())[:15])
        raise UsageError(
            f"Name the frequencies in {self._name}: --frequency-column is one of {choices}."
        )

    def _column_of(self, entries: Sequence[str]) -> int | None:
        """The column from which the reader took the entries."""
        if (width := max(map(len, self._sample), default=0)) < 2:
            return None
        known = set(entries)
        shared = [len({c for c, _ in _pairs(self._sample, at, at)} & known) for at in range(width)]
        return shared.index(max(shared)) if any(shared) else None

    @cached_property
    def _header(self) -> list[str]:
        """The first row, unless it has a number. A title of one cell may stand above it."""
        first = next((row for row in self._sample[:5] if sum(map(bool, row)) > 1), [])
        return [] if any(re.fullmatch(NUMBER, cell) for cell in first) else first

    @cached_property
    def _rows(self) -> list[list[str]]:
        return self._read(None)

    def _read(self, limit: int | None) -> list[list[str]]:
        with suppress(InputError):  # The reader reports what is wrong with the file.
            if (source := self._source) and source.archive:
                is_workbook = "xl/workbook.xml" in source.archive
                rows = next(iter(workbook_sheets(source).values()), []) if is_workbook else []
            elif source and source.suffix in (".csv", ".tsv"):
                rows = delimited_rows(source.text)
            elif source:
                lines = source.text.split("\n", limit or -1)[:limit]
                return [split_cells(line) for line in lines if not is_comment(line)]
            else:
                rows = []
            return [[cell.strip() for cell in cells] for _, cells in rows[:limit]]
        return []


def with_headwords(texts: TextLoader, source: Input, table: LexiconTable) -> Input:
    """Have a table's words read from its column of headwords, and not from its longest column."""
    options = source.resolved.options
    is_chosen = "column" in source.options["set"] or "reader" in source.options
    if is_chosen or not (heading := table.headword_column()):
        return source
    with suppress(InputError):  # A table's reader may refuse it for want of a column.
        if first_work(source).report.reader not in ("plain", "csv", "xlsx"):
            return source
    settings = {**options.get("set", {}), "column": heading}
    return texts.adopt(replace(source.resolved, options={**options, "set": settings}))


def _pairs(rows: Iterable[Sequence[str]], first: int, second: int) -> Iterable[tuple[str, str]]:
    return ((row[first], row[second]) for row in rows if len(row) > max(first, second))


def _number(cell: str) -> float:
    """Read 1,234 and 1.234,5 with their thousands, and 0,5 with its decimal comma."""
    cell = cell.removesuffix("%")
    if re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", cell):
        cell = cell.replace(",", "")
    elif "," in cell or cell.count(".") > 1:
        cell = cell.replace(".", "").replace(",", ".")
    with suppress(ValueError):
        return max(float(cell), 0)
    return 0
