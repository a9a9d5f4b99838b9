"""Reads the files that a command names, selects their documents, and turns them into tokens.

To "prepare" is to normalise and tokenize. A `Recipe` holds the options for doing so.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from corpuslab.corpus import metadata
from corpuslab.corpus.duplicates import text_fingerprint
from corpuslab.corpus.files import File, ResolvedInput, errors_with_path
from corpuslab.corpus.metadata import MetadataCounts
from corpuslab.corpus.reading import FileReader, FileReport, OpenedFile, file_warnings
from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Integers, tally
from corpuslab.runtime.errors import CorpuslabError, InputError
from corpuslab.runtime.workers import is_worth_processes, process_map
from corpuslab.sources.source import Document, Passage
from corpuslab.texts.examples import Examples
from corpuslab.texts.layers import Annotated, WordTags
from corpuslab.texts.lines.splitting import split_lines
from corpuslab.texts.passages import CONTEXT, OffsetMap, passages
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import describe_shares, script_shares
from corpuslab.texts.text import Text, concatenate
from corpuslab.texts.tokenizing import Warnings

Rewrite = Callable[[Document], Document]  # an edit before tokenizing, such as marking gaps
PARALLEL_BYTES = 6_000_000  # Less text than this is not worth starting processes for.
_LESS_TEXT = "Take part of it with --where. `count` works without loading all of it."


@dataclass(frozen=True)
class Corpus:
    """The tokens of all the selected documents, as one text. Implements `sdk.OpenedText`."""

    name: str
    text: Text
    reports: list[FileReport]  # one for each file
    offset_maps: list[OffsetMap]  # one for each file used; empty unless read `with_offsets`
    files: list["UsedFile"]  # one for each file used

    @property
    def spellings(self) -> Sequence[str]:
        return self.text.vocabulary.symbols

    @property
    def ids(self) -> Integers:
        return self.text.symbols

    @property
    def line_offsets(self) -> Integers:
        return self.text.line_offsets

    @property
    def examples(self) -> Examples:
        return Examples.of(self.text, self.offset_maps)

    def lines(self, limit: int | None = None) -> list[str]:
        return self.text.lines(self.text.line_count if limit is None else limit)

    def passages(self, firsts: Integers, lasts: Integers, context: int = CONTEXT) -> list[Passage]:
        if not self.offset_maps:
            raise ValueError("the text was opened without its passages")
        return passages(self.offset_maps, np.asarray(firsts, int), np.asarray(lasts, int), context)


@dataclass(frozen=True)
class UsedFile:
    """A file of a `Corpus`, with the documents that were selected from it."""

    file: File
    report: FileReport
    metadata: dict[int, dict[str, str]]  # of each selected document, by its index in the file
    is_book: bool  # whether the documents are the chapters of one book, as in an EPUB


@dataclass(frozen=True)
class Work:
    """Documents that are prepared as one text: all those selected from a file, or a single one."""

    name: str
    author: str | None
    file: File
    documents: list[Document]
    report: FileReport
    metadata: list[dict[str, str]]  # of each of the documents


@dataclass(frozen=True)
class PreparedWork:
    text: Text
    split: str  # the value of --split, with `auto` resolved
    tokenizer: dict[str, str]  # its name and dictionary; empty for the default tokenizer
    warnings: Warnings  # of tokens that cannot be trusted
    cautions: Warnings  # milder ones
    offset_map: OffsetMap | None
    tags: WordTags | None


@dataclass(frozen=True)
class SelectedDocuments:
    """The documents of one file that `--where` keeps."""

    file: File
    opened: OpenedFile
    documents: dict[int, Document]  # by their index in the file
    metadata: list[dict[str, str]]  # of each of those documents

    def work(self, author: str | None = None) -> Work:
        documents, report = list(self.documents.values()), self.opened.report
        return Work(self.file.name, author, self.file, documents, report, self.metadata)

    def used(self) -> UsedFile:
        members = [document.part for document in self.opened.documents]
        is_book = all(members) and len(set(members)) == len(members)
        by_index = dict(zip(self.documents, self.metadata, strict=True))
        return UsedFile(self.file, self.opened.report, by_index, is_book)


def read_corpus(
    resolved: ResolvedInput,
    reading: FileReader,
    recipe: Recipe,
    *,
    with_offsets: bool = False,
    rewrite: Rewrite | None = None,
) -> Corpus:
    reports: list[FileReport] = []
    files: list[UsedFile] = []

    def works() -> Iterator[Work]:
        for selected in selected_documents(resolved, reading):
            reports.append(selected.opened.report)
            if selected.documents:
                files.append(selected.used())
                yield selected.work()

    texts, offset_maps, size = [], [], sum(file.size for file in resolved.files)
    # Memory per byte of input: 5 for the ids (by file, then joined), 14 with offsets and the text.
    memory.require(size * (14 if with_offsets else 5), f"Holding {resolved.given_name}", _LESS_TEXT)
    for _, prepared in prepare_works(
        resolved, works(), recipe, reading.split, with_offsets=with_offsets, rewrite=rewrite
    ):
        texts.append(prepared.text)
        if prepared.offset_map:
            offset_maps.append(prepared.offset_map)
    if not any(map(len, texts)):
        raise nothing_left_error(resolved, reading, recipe, reports)
    return Corpus(resolved.name, concatenate(texts), reports, offset_maps, files)


def read_works(
    resolved: ResolvedInput, reading: FileReader, reports: list[FileReport], key: str = ""
) -> Iterator[Work]:
    """Yield one work for each file, or for each document if they differ in author or in `key`.

    Each file's report is appended to `reports`.
    """
    for selected in selected_documents(resolved, reading):
        file, report = selected.file, selected.opened.report
        reports.append(report)
        authors = list(map(metadata.known_author, selected.metadata))
        if len(set(authors)) == len({values.get(key) for values in selected.metadata}) == 1:
            yield selected.work(authors[0])
            continue
        described = zip(selected.documents.items(), authors, selected.metadata, strict=True)
        for (number, document), author, values in described:
            yield Work(f"{file.name}#{number + 1}", author, file, [document], report, [values])


def selected_documents(resolved: ResolvedInput, reading: FileReader) -> Iterator[SelectedDocuments]:
    """Read each file in turn. After the last, raise `InputError` if nothing was selected."""
    metadata_counts, reports = MetadataCounts(), []
    for file in progress.track(resolved.files, f"Reading {resolved.name}"):
        yield (selected := select_documents(file, resolved.is_collection, reading, metadata_counts))
        reports.append(selected.opened.report)
    check_selected(resolved, reading, reports, metadata_counts)


def select_documents(
    file: File, in_collection: bool, reading: FileReader, metadata_counts: MetadataCounts
) -> SelectedDocuments:
    """Read one file and select its documents. Their metadata is added to `metadata_counts`."""
    remedy = "Cut it into files, and give their folder."
    memory.require(file.size * 4, f"Reading {file.path}", remedy)  # up to 4 bytes a character
    try:
        opened = reading.open(file)
    except CorpuslabError as error:
        if not (in_collection and isinstance(error, InputError)):
            raise type(error)(f"{file.path}: {error}") from error.__cause__
        opened = OpenedFile(FileReport(skipped=str(error)), [], {})
    declared = [metadata.normalised(document.metadata) for document in opened.documents]
    from_name, chosen, chosen_metadata = metadata.from_name(file), {}, []
    for number, from_file in enumerate(declared):
        values = from_name | from_file | file.outside_metadata
        if reading.selection.keys:
            metadata_counts.add(values)
        if reading.selection.matches(values):
            chosen[number] = opened.documents[number]
            chosen_metadata.append(values)
    opened.report.selected, opened.report.declared = len(chosen), metadata.in_common(declared)
    if in_collection:
        opened.report.fingerprint = text_fingerprint(chosen.values())
    return SelectedDocuments(file, opened, chosen, chosen_metadata)


def check_selected(
    resolved: ResolvedInput, reading: FileReader, reports: list[FileReport], counts: MetadataCounts
) -> None:
    """Raise `InputError` if no file could be read, or `--where` is mistyped or keeps nothing."""
    selection = reading.selection
    if not any(report.documents for report in reports):
        reasons = resolved.warnings + file_warnings(resolved, reports)
        remedy = reasons[0] if reasons else "Put the texts in it, or name another."
        error = InputError(f"{resolved.given_name}: it has no text that can be read. {remedy}")
        raise error._explained_by(reasons)
    problem = counts.explain_mismatch(selection.conditions + selection.unless)
    if not (problem or any(report.selected for report in reports)):
        problem = f"no document matches {selection}. Drop a condition."
    if problem:
        error = InputError(f"{resolved.given_name}: {problem}")
        raise error._explained_by(file_warnings(resolved, reports))


def prepare_works(
    resolved: ResolvedInput,
    works: Iterable[Work],
    recipe: Recipe,
    split: str,
    *,
    with_offsets: bool = False,
    rewrite: Rewrite | None = None,
) -> Iterator[tuple[Work, PreparedWork]]:
    """Prepare the works in order, in parallel if they are large, and update their reports."""
    size = sum(file.size for file in resolved.files)
    large = len(resolved.files) > 1 and is_worth_processes(size, PARALLEL_BYTES)

    def prepare_one(path: str, name: str, documents: list[Document]) -> PreparedWork:
        with errors_with_path(path):
            return prepare_documents(name, documents, recipe, split, with_offsets, rewrite)

    jobs = ((work, (work.file.path, work.file.name, work.documents)) for work in works)
    parallel = large and not rewrite  # `rewrite` may have side effects.
    for work, prepared in process_map(prepare_one, jobs, parallel=parallel):
        yield work, _update_report(prepared, work.report)


def prepare_work(work: Work, recipe: Recipe, split: str) -> PreparedWork:
    with errors_with_path(work.file.path):
        name = work.file.name
        prepared = prepare_documents(name, work.documents, recipe, split, with_offsets=False)
    return _update_report(prepared, work.report)


def prepare_documents(
    name: str,
    documents: Sequence[Document],
    recipe: Recipe,
    split: str,
    with_offsets: bool,
    rewrite: Rewrite | None = None,
) -> PreparedWork:
    """Split one file's documents into lines, let `rewrite` edit them, and tokenize the result."""
    joined = split_lines(documents, split, raw=recipe.raw)
    if rewrite:
        joined = replace(joined, document=rewrite(joined.document))
    document, text = joined.document, joined.counted(recipe.only)
    annotated = (
        Annotated.of(document.origins()[0], document.annotations) if document.annotations else None
    )
    prepared = prepare(text, recipe, annotated, with_offsets=with_offsets)
    cautions = prepared.cautions
    if (
        recipe.only
        and (text == document.text or not text.strip("\n"))
        and not joined.quotations().spans
    ):
        cautions = [*cautions, ("it has no quotation marks, so all of it is narration", "")]
    offset_map = OffsetMap(name, joined, prepared.starts, prepared.stops) if with_offsets else None
    return PreparedWork(
        prepared.text,
        joined.unit,
        prepared.tokenizer,
        prepared.warnings,
        cautions,
        offset_map,
        prepared.tags,
    )


def _update_report(prepared: PreparedWork, report: FileReport) -> PreparedWork:
    report.split, report.tokenizer = prepared.split, prepared.tokenizer
    report.warn(prepared.warnings + prepared.cautions)
    return prepared


def nothing_left_error(
    resolved: ResolvedInput, reading: FileReader, recipe: Recipe, reports: list[FileReport]
) -> InputError:
    """The error for a text left with no tokens. The cause is looked for in the first file used."""
    file = next(compress(resolved.files, (report.selected for report in reports)))
    documents = select_documents(file, False, reading, MetadataCounts()).documents.values()
    text = "\n".join(document.text for document in documents)
    error = InputError(f"{resolved.given_name}: {_why_nothing_is_left(text, recipe)}")
    return error._explained_by(file_warnings(resolved, reports))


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
