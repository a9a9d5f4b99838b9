"""Goes through the files that a command names. Each is read and prepared only if the cache lacks
it, and those that it lacks are shared among processes."""

from collections import defaultdict, deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

from corpuslab.corpus.documents import OpenedFile, SelectedFile, Work
from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.packs import LostRecordError, Record, RecordStore
from corpuslab.corpus.prepared import Preparation, PreparedWork, PreparedWorks, cached_numbering
from corpuslab.corpus.reading import FileReader, FileReport, file_warnings
from corpuslab.corpus.selection import MetadataCounts
from corpuslab.runtime import progress, workers
from corpuslab.runtime.arrays import Integers, tally
from corpuslab.runtime.errors import InputError
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import describe_shares, script_shares
from corpuslab.texts.text import Vocabulary

PARALLEL_BYTES = 6_000_000  # Less text than this is not worth starting processes for.
_BATCH_BYTES = 2**20  # the total size of the files that a process is given at once
_Loaded = tuple[SelectedFile, list[PreparedWork]]


@dataclass(frozen=True, eq=False)
class Input:
    """A text's files, with the options for reading them."""

    resolved: ResolvedInput
    reading: FileReader
    store: RecordStore
    options: dict[str, Any]  # the options saved by `corpus add`, overridden by this command's
    whole: "Input | None" = None  # the text from which `TextLoader.subset` selected it

    @property
    def is_subset(self) -> bool:
        return self.whole is not None

    @property
    def name(self) -> str:
        return self.resolved.name

    def select(self, opened: OpenedFile) -> SelectedFile:
        return SelectedFile.of(opened, self.reading.selection, self.resolved.is_collection)

    def open(self, file: File) -> SelectedFile:
        return self.select(OpenedFile.open(file, self.reading, self.store))


class Corpus(JoinedText):
    """The tokens of all the selected documents, as one text. Implements `sdk.OpenedText`."""

    parts: Sequence[PreparedWork]  # one for each file used

    def __init__(self, name: str, parts: Sequence[PreparedWork], reports: list[FileReport]) -> None:
        super().__init__(parts)
        self.name, self.reports = name, reports  # a report for each file, whether used or not

    @cached_property
    def files(self) -> list[Work]:
        return [part.work for part in self.parts]

    @property
    def spellings(self) -> Sequence[str]:
        return self.vocabulary.symbols

    @property
    def ids(self) -> Integers:
        return self.text.symbols

    @property
    def line_offsets(self) -> Integers:
        return self.text.line_offsets

    def _number_symbols(self) -> tuple[Vocabulary, list[Integers]]:
        return cached_numbering(self.parts, super()._number_symbols)

    def lines(self, limit: int | None = None) -> list[str]:
        lines: list[str] = []
        wanted = self.line_count if limit is None else limit
        for part in self.parts:
            lines += part.text().lines(wanted - len(lines)) if len(lines) < wanted else ()
        return lines


def read_corpus(text: Input, preparation: Preparation) -> Corpus:
    reports: list[FileReport] = []
    parts = list(prepared_works(text, preparation, reports))
    if not any(part.size for part in parts):
        raise nothing_left_error(text, preparation.recipe, reports)
    return Corpus(text.name, parts, reports)


def selected_files(text: Input) -> Iterator[SelectedFile]:
    """Yield each file in turn. After the last, raise `InputError` if nothing was selected."""
    return (selected for selected, _ in _load(text, None, None))


def prepared_works(
    text: Input, preparation: Preparation, reports: list[FileReport], key: str | None = None
) -> Iterator[PreparedWork]:
    """Yield each work (see `SelectedFile.works`), and add each file's report to `reports`."""
    for selected, works in _load(text, PreparedWorks(preparation, text.store), key):
        reports.append(selected.work.report)
        for work in works:
            work.update_report()
            yield work


def first_work(text: Input) -> Work:
    works = (work for file in text.resolved.files for work in text.open(file).works(""))
    if (work := next(works, None)) is None:
        deque(selected_files(text), maxlen=0)  # This raises the error that says why.
    assert work
    return work


def _load(text: Input, prepared: PreparedWorks | None, key: str | None) -> Iterator[_Loaded]:
    files, store = text.resolved.files, text.store

    def find(opened: OpenedFile | None) -> _Loaded | None:
        if opened is None:
            return None
        selected = text.select(opened)
        found = list(map(prepared.find, selected.works(key))) if prepared else []
        return (selected, list(filter(None, found))) if all(found) else None

    def add(file: File, opened: OpenedFile | None, made: list[Record | None]) -> _Loaded:
        if documents := made[0]:
            opened = OpenedFile(file, text.reading, store.add(documents), store)
        assert opened
        selected = text.select(opened)
        if not prepared:
            return selected, []
        records = zip(selected.works(key), filter(None, made[1:]), strict=True)
        return selected, [prepared.add(work, record) for work, record in records]

    opened = [OpenedFile.find(file, text.reading, store) for file in files]
    found = list(map(find, opened))
    missing = [(files[at], opened[at]) for at, each in enumerate(found) if each is None]
    counts, reports = MetadataCounts(), []
    try:
        with closing(
            _make(text, missing, prepared.preparation if prepared else None, key)
        ) as making:
            # Start any workers now: a process must not fork once the caller has threads at work.
            made = chain(list(islice(making, 1)), making)
            for index, file in enumerate(progress.track(files, f"Reading {text.name}")):
                selected, works = found[index] or add(file, opened[index], next(made))
                reports.append(selected.work.report)
                for values in selected.all_metadata if text.reading.selection.keys else ():
                    counts.add(values)
                yield selected, works
    finally:
        store.flush()
    _check_selected(text, reports, counts)


def _make(
    text: Input,
    missing: Sequence[tuple[File, OpenedFile | None]],
    preparation: Preparation | None,
    key: str | None,
) -> Generator[list[Record | None], None, None]:
    """For each file, yield the record of its documents if that is new, then those of its works."""
    reading, in_collection = text.reading, text.resolved.is_collection
    size = sum(file.size for file, _ in missing)
    parallel = len(missing) > 1 and workers.is_worth_processes(size, PARALLEL_BYTES)
    parallel &= not (preparation and preparation.rewrite)  # It may have side effects.
    # A forked worker already has the files, and is sent their indices. Any other is sent the files.
    inherited = [file for file, _ in missing] if workers.FORKS else []

    def make(sent: int | File, known: Record | None) -> list[Record | None]:
        file = inherited[sent] if isinstance(sent, int) else sent
        opened = OpenedFile(file, reading, known) if known else OpenedFile.read(file, reading)
        records = [None if known else opened.record]
        if preparation:
            selected = SelectedFile.of(opened, reading.selection, in_collection)
            records += map(preparation.make, selected.works(key))
        return records

    def job(index: int) -> tuple[int | File, Record | None]:
        (file, opened), known = missing[index], None
        with suppress(LostRecordError):
            known = opened.record.loaded() if opened else None
        return index if inherited else file, known

    batches, done = defaultdict(list), 0
    for index, (file, _) in enumerate(missing):
        batches[done // _BATCH_BYTES if parallel else index].append(index)
        done += file.size
    jobs = ((None, (list(map(job, batch)),)) for batch in batches.values())
    for _, made in workers.process_map(
        lambda batch: [make(*each) for each in batch], jobs, parallel=parallel
    ):
        yield from made


def _check_selected(text: Input, reports: list[FileReport], counts: MetadataCounts) -> None:
    """Raise `InputError` if no file could be read, or `--where` is mistyped or keeps nothing."""
    resolved, selection = text.resolved, text.reading.selection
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


def nothing_left_error(text: Input, recipe: Recipe, reports: list[FileReport]) -> InputError:
    """The error for a text left with no tokens. The cause is looked for in the first file used."""
    used = (file for file, each in zip(text.resolved.files, reports, strict=True) if each.selected)
    source = "\n".join(document.text for document in text.open(next(used)).work.documents())
    error = InputError(f"{text.resolved.given_name}: {_why_nothing_is_left(source, recipe)}")
    return error._explained_by(file_warnings(text.resolved, reports))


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
