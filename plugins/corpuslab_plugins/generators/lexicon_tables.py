"""Looks in a lexicon's table for what its reader leaves out: frequencies and marked syllables."""

import operator
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from corpuslab.hookspecs import InputError, Source, UsageError, delimited_rows, workbook_sheets
from corpuslab.sdk.texts import Input, TextLoader, first_work
from corpuslab_plugins.generators.notation import Notation, is_comment
from corpuslab_plugins.readers.wordlist import NUMBER, WORD_HEADINGS, split_cells

_SAMPLE = 500  # rows
_LEMMAS = "lemma", "headword", "entry", "type", "item", "見出し", "語彙素"
_NUMBER = re.compile(rf"(?:[-+]?\d{{1,3}}(?:[\s'’]\d{{3}})*[\s'’])?{NUMBER}")
_FREQUENCY_HEADING = r"(?i)freq|count|zipf|頻度|häufig|fréq|frec|^(?:n|f|fpm|wf)$"


class LexiconTable:
    """The cells of a text that is one file. It has no rows if the text is anything else."""

    def __init__(self, source: Input) -> None:
        self._name, self._source, files = source.resolved.given_name, None, source.resolved.files
        if not source.resolved.is_collection:
            encoding = source.options.get("encoding")
            self._source = Source(files[0].name, files[0].data, encoding=encoding)
        self._sample, self.has_logarithms = self._read(_SAMPLE), False

    def headword_column(self) -> str | None:
        """The heading that names the words, such as "headword", if there are other columns too."""
        header, body = self._header, self._sample[1:]
        is_regular = sum(len(row) == len(header) for row in self._sample) > len(self._sample) / 2
        if not is_regular or "text" in map(str.lower, header):
            return None
        names = [*WORD_HEADINGS.split(), "target", "stimulus"]
        named = [
            c for at, c in enumerate(header) if c.lower() in names and not _is_numeric(body, at)
        ]
        # A column of lemmas lacks the inflected forms, so any other is preferred.
        return min(named, key=lambda c: (c.lower() != "word", c.lower() in _LEMMAS), default=None)

    def is_first_of_words(self, heading: str) -> bool:
        """Whether it is the column that the reader of word lists takes by itself."""
        names = WORD_HEADINGS.split()
        return heading == next((cell for cell in self._header if cell.lower() in names), None)

    def is_pronouncing_dictionary(self) -> bool:
        """Whether it has words, tabs and transcriptions, and no header, as WikiPron's files do."""
        is_tabbed = self._source is not None and self._source.suffix == ".tsv"
        return is_tabbed and Notation.of(list(map("\t".join, self._sample))).has_headwords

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
        """Each entry's number in the column `name`, or else in the column of frequencies.

        Those of several rows are added up, unless they are logarithms: then the highest is taken.
        """
        column, words = self._frequency_column(name), self._column_of(entries)
        pairs = [
            pair for pair in _pairs(self._rows, words or 0, column) if _NUMBER.fullmatch(pair[1])
        ]
        is_named_log = bool(re.search("(?i)zipf|log|lg", "".join(self._header[column:][:1])))
        numbers = _numbers([cell for _, cell in pairs], may_have_thousands=not is_named_log)
        self.has_logarithms = is_named_log or min(numbers, default=0) < 0
        return self.totals([word for word, _ in pairs], numbers)

    def totals(self, words: Sequence[str], numbers: Sequence[float]) -> dict[str, float]:
        totals: dict[str, float] = {}
        combine = max if self.has_logarithms else operator.add
        for word, number in zip(words, numbers, strict=True):
            totals[word] = combine(totals[word], number) if word in totals else number
        return totals

    def _frequency_column(self, name: str | None) -> int:
        header, body = [cell.lower() for cell in self._header], self._sample[1:]
        numeric = [at for at in range(max(map(len, body), default=0)) if _is_numeric(body, at)]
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
        return [] if any(map(_NUMBER.fullmatch, first)) else first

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


def with_headwords(texts: TextLoader, source: Input, table: LexiconTable) -> tuple[Input, str]:
    """Return a source that reads the table's column of words, and that column's heading."""
    options, heading = source.resolved.options, table.headword_column()
    if "column" in source.options["set"] or "reader" in source.options:
        return source, ""
    if heading is None:
        if not table.is_pronouncing_dictionary():
            return source, ""
        return texts.adopt(replace(source.resolved, options={**options, "reader": "plain"})), ""
    with suppress(InputError):  # A table's reader may refuse it for want of a column.
        reader = first_work(source).report.reader
        if reader == "wordlist" and table.is_first_of_words(heading):
            return source, heading
        if reader not in ("wordlist", "plain", "csv", "xlsx"):
            return source, ""
    settings = {**options.get("set", {}), "column": heading}
    return texts.adopt(replace(source.resolved, options={**options, "set": settings})), heading


def _pairs(rows: Iterable[Sequence[str]], first: int, second: int) -> Iterable[tuple[str, str]]:
    return ((row[first], row[second]) for row in rows if len(row) > max(first, second))


def _is_numeric(rows: Sequence[Sequence[str]], column: int) -> bool:
    return sum(bool(_NUMBER.fullmatch("".join(row[column:][:1]))) for row in rows) > len(rows) / 2


def _numbers(cells: Sequence[str], may_have_thousands: bool) -> list[float]:
    """Read a column whose points and commas may part thousands or decimals.

    A sign parts thousands if it always has three digits after it, and no number of four digits or
    more goes without it. But if every number is like 1.234, the point is a decimal point.
    """
    cells = [re.sub(r"[\s'’%]", "", cell) for cell in cells]
    for sign in filter("".join(cells).count, ",.") if may_have_thousands else ():
        grouped = rf"[-+]?(?:0|[1-9]\d{{0,2}}(?:[{sign}]\d{{3}})*)(?:[^{sign}\d]\d+)?"
        is_decimal = sign == "." and all(cell.find(".") == len(cell) - 4 > 0 for cell in cells)
        if not is_decimal and all(re.fullmatch(grouped, cell) for cell in cells):
            cells = [cell.replace(sign, "") for cell in cells]
            break
    try:
        return [float(cell.replace(",", ".")) for cell in cells]
    except ValueError as error:
        raise InputError(f"A frequency cannot be read ({error}). Write it like 1234.5.") from None
