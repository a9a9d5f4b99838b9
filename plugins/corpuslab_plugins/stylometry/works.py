"""Reads works (files, or rows of a table) one at a time, and groups them by author."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import match_key
from corpuslab.sdk import Session
from corpuslab.sdk.results import ngram_noun, quantity
from corpuslab.sdk.texts import (
    FileReport,
    Input,
    TextLoader,
    Work,
    first_work,
    in_common,
    label,
    prepared_works,
)
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import characters
from corpuslab.texts.words import measure_spacing

_SPACING_SAMPLE = 20_000  # characters
_SHORT_TEXT = {"word": 1000, "char": 2000}  # tokens; a shorter text's frequencies are mostly noise


@dataclass(frozen=True)
class WorkInfo:
    name: str
    author: str | None
    path: str
    identity: tuple[str, str]  # the file's hash and the row; equal for two copies of one work
    label: str  # its author and title, if those are known

    @classmethod
    def from_work(cls, work: Work) -> "WorkInfo":
        number = work.name.removeprefix(work.file.name)  # such as "#3", for a row of a table
        identity, shown = (work.file.sha256, number), label(in_common(work.metadata), work.name)
        return cls(work.name, work.author, work.file.path + number, identity, shown)


@dataclass(frozen=True)
class ReadWork:
    """A prepared work. Its tokens, and their places in its file, are loaded when they are used."""

    info: WorkInfo
    size: int  # in tokens
    load_text: Callable[[], Text]
    load_places: Callable[[], OffsetMap]

    @property
    def text(self) -> Text:
        return self.load_text()

    @property
    def places(self) -> OffsetMap:
        return self.load_places()


def is_unspaced(work: Work) -> bool:
    """Return whether the start of a work is written without spaces between its words."""
    sample = "\n".join(document.text[:_SPACING_SAMPLE] for document in work.documents()[:200])
    spacing = measure_spacing(characters(sample[:_SPACING_SAMPLE], keep_case=True))
    return bool(spacing and spacing.share > 0.5 and (spacing.phrases or not spacing.split))


def choose_unit(loader: TextLoader, sources: Sequence[Input]) -> None:
    """Set a missing --unit to words, or to characters if any source's first work is unspaced."""
    if "unit" not in loader.options:
        unspaced = loader.recipe.no_spaces or any(map(is_unspaced, map(first_work, sources)))
        loader.configure({"unit": "char" if unspaced else "word"})


def read_works(session: Session, sources: Sequence[Input], order: int) -> Iterator[ReadWork]:
    """Yield each work, tokenized. Leave out, with a warning, any with no n-gram of this order."""
    loader = session.texts
    for source in sources:
        reports: list[FileReport] = []
        for each in prepared_works(source, loader.preparation(source), reports, ""):
            if each.longest_line >= order:
                yield ReadWork(WorkInfo.from_work(each.work), each.size, each.text, each.offset_map)
            else:
                noun = ngram_noun(session.unit, order)
                session.warn(
                    f"{each.work.name} was left out: it has no {noun} once it is prepared."
                )
        loader.record(source, reports)


def distinct_names(works: Sequence[WorkInfo]) -> list[str]:
    """Return each work's name; its path if the name is shared; and a number if the path is too."""
    uses, names, seen = Counter(work.name for work in works), [], Counter[str]()
    for work in works:
        name = work.name if uses[work.name] == 1 else work.path
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def distinct_labels(works: Sequence[WorkInfo]) -> list[str]:
    """Return each work's author and title, followed by its name if another has the same."""
    names = distinct_names(works)
    labels = [name if w.label == w.name else w.label for name, w in zip(names, works, strict=True)]
    uses = Counter(labels)
    return [
        shown if uses[shown] == 1 or shown == name else f"{shown} ({name})"
        for name, shown in zip(names, labels, strict=True)
    ]


def group_by_author(works: Sequence[WorkInfo]) -> dict[str, Integers]:
    spellings: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for index, work in enumerate(works):
        if work.author:
            author = spellings.setdefault(match_key(work.author), work.author)
            groups.setdefault(author, []).append(index)
    if len(groups) < 2:
        problem = f"only one author, {next(iter(groups))}" if groups else "no authors"
        raise InputError(
            f"The known texts have {problem}. Name the files author_title.txt, or put a "
            "metadata.csv beside them with the columns file and author."
        )
    return {name: np.array(groups[name]) for name in sorted(groups)}


def hold_out(
    authors: Mapping[str, Integers], works: Sequence[WorkInfo], work: int
) -> list[Integers]:
    """Return the indexes of each author's works, without this work or any copy of it."""
    is_copy = np.array([other.identity == works[work].identity for other in works])
    groups = [group[~is_copy[group]] for group in authors.values()]
    if sum(map(len, groups)) < 2:
        raise InputError(
            "Too few known texts are left when one is held out. Give at least three that differ."
        )
    return groups


def short_text_warnings(
    names: Sequence[str], sizes: Sequence[int], unit: str, remedy: str = "Use longer texts."
) -> list[str]:
    short = [name for name, size in zip(names, sizes, strict=True) if size < _SHORT_TEXT[unit]]
    if not short:
        return []
    verb = "has" if len(short) == 1 else f"and {len(short) - 1:,} more have"
    return [
        f"{short[0]} {verb} under {quantity(_SHORT_TEXT[unit], ngram_noun(unit, 1))}, "
        f"so the frequencies are largely chance. {remedy}"
    ]
