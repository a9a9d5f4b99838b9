"""Prepares the files of a TEXT, on every core where there is enough of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from corpuslab.errors import InputError
from corpuslab.library.files import File, ResolvedInput
from corpuslab.library.reading import FileReport
from corpuslab.parallel import process_map
from corpuslab.sources.document import Document
from corpuslab.texts.lines.splitting import split_lines
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text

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
    warnings: list[str]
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
    jobs = (
        (w, (w.file.path, w.file.name, w.documents, recipe, lines, with_offsets, rewrite))
        for w in works
    )
    # A trail costs more to send back than to make, and a rewrite may keep notes.
    for work, done in process_map(
        _ready_or_named, jobs, worth_it=large and not (with_offsets or rewrite)
    ):
        yield work, _noted(done, work.report)


def prepare_work(work: Work, recipe: Recipe, lines: str) -> PreparedWork:
    """The same for one, in this process."""
    done = _ready_or_named(work.file.path, work.file.name, work.documents, recipe, lines, False)
    return _noted(done, work.report)


def _noted(done: PreparedWork, report: FileReport) -> PreparedWork:
    report.split, report.tokenizer = done.split, done.tokenizer
    report.warnings += [each for each in done.warnings if each not in report.warnings]
    return done


def _ready_or_named(path: str, *arguments: Any) -> PreparedWork:
    try:
        return prepare_documents(*arguments)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
