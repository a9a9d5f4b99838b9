"""Reads many texts one at a time, and keeps only what is needed of each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import match_key
from corpuslab.sdk import Session
from corpuslab.sdk.results import ngram_noun
from corpuslab.sdk.texts import (
    FileReport,
    Input,
    TextLoader,
    Work,
    prepare_works,
)
from corpuslab.texts.characters import characters
from corpuslab.texts.spacing import spacing_of
from corpuslab.texts.text import Text

_SAMPLE = 20_000  # characters


@dataclass(frozen=True)
class WorkInfo:
    name: str
    author: str | None
    path: str
    identity: tuple[str, str]  # the same for two copies of one text


def is_unspaced(work: Work) -> bool:
    sample = "\n".join(document.text[:_SAMPLE] for document in work.documents[:200])
    spacing = spacing_of(characters(sample[:_SAMPLE], keep_case=True))
    return bool(spacing and spacing.share > 0.5 and (spacing.phrases or not spacing.split))


def choose_unit(loader: TextLoader, texts: Sequence[Input]) -> None:
    """Unless one was asked for: words, or characters if any of them begins with unspaced text."""
    if "unit" not in loader.options:
        firsts = (next(loader.works(each, [])) for each in texts)
        unspaced = loader.recipe.no_spaces or any(map(is_unspaced, firsts))
        loader.configure({"unit": "char" if unspaced else "word"})


def feature_order(order: int | None, unit: str) -> int:
    return order or (1 if unit == "word" else 2)


def prepared_texts(
    session: Session, texts: Sequence[Input], order: int
) -> Iterator[tuple[WorkInfo, Text]]:
    """Those that have an n-gram of this order."""
    for source in texts:
        reports: list[FileReport] = []
        works = session.texts.works(source, reports)
        for work, done in prepare_works(
            source.found, works, session.texts.recipe, source.reading.split
        ):
            text = done.text
            if len(text) and (text.line_offsets[1:] - text.line_offsets[:-1]).max() >= order:
                yield describe_work(work), text
            else:
                noun = ngram_noun(session.unit, order)
                session.warn(f"{work.name} was left out: it has no {noun} once it is prepared.")
        session.texts.record(source, reports)


def describe_work(work: Work) -> WorkInfo:
    number = work.name.removeprefix(work.file.name)
    return WorkInfo(work.name, work.author, work.file.path + number, (work.file.sha256, number))


def distinct_names(members: Sequence[WorkInfo]) -> list[str]:
    """A path where a name would stand for two, and a number where even that would."""
    shared, names, seen = Counter(member.name for member in members), [], Counter[str]()
    for member in members:
        seen[name := member.name if shared[member.name] == 1 else member.path] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def by_author(known: Sequence[WorkInfo]) -> dict[str, Integers]:
    """Each one's texts, under the first spelling of the name."""
    spellings: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for index, member in enumerate(known):
        if member.author:
            groups.setdefault(
                spellings.setdefault(match_key(member.author), member.author), []
            ).append(index)
    if len(groups) < 2:
        has = f"only one author, {next(iter(groups))}" if groups else "no authors"
        raise InputError(
            f"The known texts have {has}. Name the files author_title.txt, or put a metadata.csv "
            "beside them with the columns file and author."
        )
    return {name: np.array(groups[name]) for name in sorted(groups)}


def without_copies(
    authors: dict[str, Integers], members: Sequence[WorkInfo], text: int
) -> list[Integers]:
    same = np.array([member.identity == members[text].identity for member in members])
    return [group[~same[group]] for group in authors.values()]
