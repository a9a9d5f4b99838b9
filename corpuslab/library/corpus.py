"""The files of one TEXT argument, read, selected and prepared."""

from collections.abc import Iterator
from dataclasses import dataclass

from corpuslab import budget, progress
from corpuslab.arrays import tally
from corpuslab.errors import CorpuslabError, InputError
from corpuslab.library import metadata
from corpuslab.library.files import File, ResolvedInput
from corpuslab.library.preparing import Rewrite, Work, prepare_works
from corpuslab.library.provenance import file_warnings
from corpuslab.library.reading import FileReader, FileReport, OpenedFile
from corpuslab.library.selection import MetadataCounts
from corpuslab.sources.document import Document
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import describe_shares, script_shares
from corpuslab.texts.text import Text, concatenate

_LESS_TEXT = "Take part of it with --where. `count` can do without holding it."


@dataclass(frozen=True)
class Corpus:
    text: Text
    reports: list[FileReport]  # one for each file
    offset_maps: list[OffsetMap]  # one for each file that was used, if they were asked for
    selected: set[tuple[int, int]]  # the numbers of each file and document that were used
    unlabelled: int  # of "the rest", the documents with no value for a key that defines it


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
    budget.require(size * (14 if with_offsets else 5), f"Holding {found.typed}", _LESS_TEXT)
    for _, done in prepare_works(
        found, works(), recipe, reading.split, with_offsets=with_offsets, rewrite=rewrite
    ):
        texts.append(done.text)
        offset_maps += [done.offset_map] if done.offset_map else []
    if not any(map(len, texts)):
        raise nothing_left(found, reading, recipe, reports)
    return Corpus(concatenate(texts), reports, offset_maps, numbers, unlabelled)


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
    budget.require(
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
        unused = [warning for warning in found.warnings if "was not used" in warning]
        raise InputError("\n".join([f"{found.typed}: {fault}", *unused[:1]]))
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
