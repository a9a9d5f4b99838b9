"""Prepares the files of a TEXT, on every core where there is enough of them.

The files of one TEXT argument, read, selected and prepared.

The texts of a TEXT one by one, for the commands that set them against each other.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from corpuslab.corpus import metadata
from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.metadata import MetadataCounts
from corpuslab.corpus.provenance import file_warnings
from corpuslab.corpus.reading import FileReader, FileReport, OpenedFile
from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Integers, tally
from corpuslab.runtime.errors import CorpuslabError, InputError
from corpuslab.runtime.options import match_key
from corpuslab.runtime.workers import process_map
from corpuslab.sources.document import Document, Passage
from corpuslab.texts.lines.splitting import split_lines
from corpuslab.texts.passages import CONTEXT, OffsetMap, passages
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import describe_shares, script_shares
from corpuslab.texts.text import Text, concatenate

Rewrite = Callable[[Document], Document]
PARALLEL_BYTES = 6_000_000  # bytes


@dataclass(frozen=True)
class Work:
    """What is prepared as one: a file's documents, or one of them."""

    name: str
    author: str | None
    file: File
    documents: list[Document]
    report: FileReport


@dataclass(frozen=True)
class PreparedWork:
    text: Text
    split: str  # what `auto` came to
    tokenizer: dict[str, str]
    warnings: list[tuple[str, str]]  # each problem, with its remedy
    offset_map: OffsetMap | None


def prepare_documents(
    name: str,
    documents: Sequence[Document],
    recipe: Recipe,
    lines: str,
    with_offsets: bool,
    rewrite: Rewrite | None = None,
) -> PreparedWork:
    whole = split_lines(documents, lines)
    whole = replace(whole, document=rewrite(whole.document)) if rewrite else whole
    prepared = prepare(whole.document.text, recipe, with_offsets=with_offsets)
    offset_map = OffsetMap(name, whole, prepared.starts, prepared.stops) if with_offsets else None
    return PreparedWork(
        prepared.text, whole.unit, prepared.tokenizer, prepared.warnings, offset_map
    )


def prepare_works(
    found: ResolvedInput,
    works: Iterable[Work],
    recipe: Recipe,
    lines: str,
    *,
    with_offsets: bool = False,
    rewrite: Rewrite | None = None,
) -> Iterator[tuple[Work, PreparedWork]]:
    """In order, with each one's outcome brought up to date."""
    large = len(found.files) > 1 and sum(file.size for file in found.files) > PARALLEL_BYTES

    def prepare_one(path: str, name: str, documents: list[Document]) -> PreparedWork:
        with _naming_errors(path):
            return prepare_documents(name, documents, recipe, lines, with_offsets, rewrite)

    jobs = ((work, (work.file.path, work.file.name, work.documents)) for work in works)
    # An offset map costs more to send back than to make, and a rewrite may keep notes.
    parallel = large and not (with_offsets or rewrite)
    for work, done in process_map(prepare_one, jobs, parallel=parallel):
        yield work, _noted(done, work.report)


def prepare_work(work: Work, recipe: Recipe, lines: str) -> PreparedWork:
    """The same for one, in this process."""
    with _naming_errors(work.file.path):
        done = prepare_documents(work.file.name, work.documents, recipe, lines, False)
    return _noted(done, work.report)


def _noted(done: PreparedWork, report: FileReport) -> PreparedWork:
    report.split, report.tokenizer = done.split, done.tokenizer
    warnings = (f"{problem}. {remedy}".strip() for problem, remedy in done.warnings)
    report.warnings += [each for each in warnings if each not in report.warnings]
    return done


@contextmanager
def _naming_errors(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


_LESS_TEXT = "Take part of it with --where. `count` can do without holding it."


@dataclass(frozen=True)
class Corpus:
    """A text, read and prepared. It implements the `OpenedText` of the sdk."""

    name: str
    text: Text
    reports: list[FileReport]  # one for each file
    offset_maps: list[OffsetMap]  # one for each file that was used, if they were asked for
    selected: set[tuple[int, int]]  # the numbers of each file and document that were used
    unlabelled: int  # of "the rest", the documents with no value for a key that defines it

    @property
    def spellings(self) -> Sequence[str]:
        return self.text.vocabulary.symbols

    @property
    def ids(self) -> Integers:
        return self.text.symbols

    @property
    def line_offsets(self) -> Integers:
        return self.text.line_offsets

    def lines(self, limit: int | None = None) -> list[str]:
        return self.text.lines(self.text.line_count if limit is None else limit)

    def passages(self, firsts: Integers, lasts: Integers, context: int = CONTEXT) -> list[Passage]:
        if not self.offset_maps:
            raise ValueError("the text was opened without its passages")
        return passages(self.offset_maps, np.asarray(firsts, int), np.asarray(lasts, int), context)


@dataclass(frozen=True)
class SelectedDocuments:
    file: File
    opened: OpenedFile
    documents: dict[int, Document]  # by their number in the file
    metadata: list[dict[str, str]]  # of each of them

    def work(self) -> Work:
        documents = list(self.documents.values())
        return Work(self.file.name, None, self.file, documents, self.opened.report)


def read_corpus(
    found: ResolvedInput,
    reading: FileReader,
    recipe: Recipe,
    *,
    with_offsets: bool = False,
    rewrite: Rewrite | None = None,
) -> Corpus:
    reports: list[FileReport] = []
    numbers: set[tuple[int, int]] = set()
    keys, unlabelled = [condition.key for condition in reading.selection.unless], 0

    def works() -> Iterator[Work]:
        nonlocal unlabelled
        for index, each in enumerate(selected_documents(found, reading)):
            unlabelled += sum(not all(map(known.get, keys)) for known in each.metadata)
            reports.append(each.opened.report)
            numbers.update((index, number) for number in each.documents)
            if each.documents:
                yield each.work()

    texts, offset_maps, size = [], [], sum(file.size for file in found.files)
    # Its symbols, once in parts and once pooled; traced, also its text and each symbol's place.
    memory.require(size * (14 if with_offsets else 5), f"Holding {found.typed}", _LESS_TEXT)
    for _, done in prepare_works(
        found, works(), recipe, reading.split, with_offsets=with_offsets, rewrite=rewrite
    ):
        texts.append(done.text)
        offset_maps += [done.offset_map] if done.offset_map else []
    if not any(map(len, texts)):
        raise nothing_left(found, reading, recipe, reports)
    return Corpus(found.name, concatenate(texts), reports, offset_maps, numbers, unlabelled)


def selected_documents(found: ResolvedInput, reading: FileReader) -> Iterator[SelectedDocuments]:
    """For each file in turn. At the end, raises `InputError` if none gave any."""
    metadata_counts, reports = MetadataCounts(), []
    for file in progress.track(found.files, f"Reading {found.name}"):
        yield (chosen := selected_in(file, found, reading, metadata_counts))
        reports.append(chosen.opened.report)
    check_selected(found, reading, reports, metadata_counts)


def selected_in(
    file: File, found: ResolvedInput, reading: FileReader, metadata_counts: MetadataCounts
) -> SelectedDocuments:
    memory.require(
        file.size * 4, f"Reading {file.path}", "Cut it into files, and give their folder."
    )
    opened = _opened(file, reading, may_skip=found.is_folder)
    declared = [metadata.declared(document.metadata) for document in opened.documents]
    named, chosen, described = metadata.from_name(file.name), {}, []
    for number, own in enumerate(declared):
        known = named | own | file.stated
        if reading.selection.keys:
            metadata_counts.add(known)
        if reading.selection.admits(known):
            chosen[number] = opened.documents[number]
            described.append(known)
    opened.report.selected, opened.report.declared = len(chosen), _shared(declared)
    return SelectedDocuments(file, opened, chosen, described)


def check_selected(
    found: ResolvedInput,
    reading: FileReader,
    reports: list[FileReport],
    metadata_counts: MetadataCounts,
) -> None:
    selection = reading.selection
    if not any(report.documents for report in reports):
        reasons = found.warnings + file_warnings(found, reports)
        remedy = reasons[0] if reasons else "Put the texts in it, or name another."
        raise InputError(f"{found.typed}: it has no text that can be read. {remedy}")
    if fault := metadata_counts.fault(selection.conditions + selection.unless):
        raise InputError("\n".join([f"{found.typed}: {fault}", *found.unused_metadata[:1]]))
    if not any(report.selected for report in reports):
        raise InputError(f"{found.typed}: no document is left for {selection}. Ask for less.")


def nothing_left(
    found: ResolvedInput, reading: FileReader, recipe: Recipe, reports: list[FileReport]
) -> InputError:
    """Says why, from the first file that was used."""
    file = next(file for file, each in zip(found.files, reports, strict=True) if each.selected)
    documents = selected_in(file, found, reading, MetadataCounts()).documents.values()
    text = "\n".join(document.text for document in documents)
    return InputError(f"{found.typed}: {_why_nothing_is_left(text, recipe)}")


def _opened(file: File, reading: FileReader, *, may_skip: bool) -> OpenedFile:
    try:
        return reading.open(file)
    except CorpuslabError as error:
        if may_skip and isinstance(error, InputError):
            return OpenedFile(FileReport(skipped=str(error)), [], {})
        raise type(error)(f"{file.path}: {error}") from error.__cause__


def _shared(declared: list[dict[str, str]]) -> dict[str, str]:
    first = declared[0] if declared else {}
    return {key: text for key, text in first.items() if all(d.get(key) == text for d in declared)}


def _why_nothing_is_left(text: str, recipe: Recipe) -> str:
    plain = prepare(text, Recipe()).text
    symbols = plain.vocabulary.symbols
    shares = script_shares(symbols, tally(plain.symbols, len(symbols)).tolist())
    if recipe.script and shares:
        return (
            f"nothing is left after --script {','.join(recipe.script)}. Its letters are "
            f"{describe_shares(shares)}; name a script that it has, or drop the option."
        )
    if len(plain) and recipe.removals():
        return f"nothing is left after {' '.join(recipe.removals())}. Try without it."
    if len(plain):
        return "it has no words, only punctuation or symbols. Count characters (--unit char)."
    return "it is empty but for invisible characters. Give another file."


_NOBODY = ("", "?", "anon", "anon.", "anonymous", "disputed", "unknown")


def works_of(
    found: ResolvedInput, reading: FileReader, reports: list[FileReport]
) -> Iterator[Work]:
    """Adds to `reports` what became of each file."""
    for each in selected_documents(found, reading):
        reports.append(report := each.opened.report)
        authors = [
            None if match_key(name := known.get("author", "")) in _NOBODY else name
            for known in each.metadata
        ]
        if len(set(authors)) == 1:
            yield Work(each.file.name, authors[0], each.file, list(each.documents.values()), report)
            continue
        for (number, document), author in zip(each.documents.items(), authors, strict=True):
            yield Work(f"{each.file.name}#{number + 1}", author, each.file, [document], report)
