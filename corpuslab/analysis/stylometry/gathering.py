"""Reads many texts one at a time, and keeps only what is needed of each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from corpuslab.analysis import flags
from corpuslab.analysis.phrasing import ngram_noun
from corpuslab.analysis.request import Input, Request
from corpuslab.library.preparing import Work, prepare_works
from corpuslab.library.reading import FileReport
from corpuslab.library.works import works_of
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


def settle_unit(request: Request, texts: Sequence[Input], unit: str | None) -> None:
    """Unless one was asked for: words, or characters if any of them begins with unspaced text."""
    if unit is None:
        firsts = (next(works_of(each.found, each.reading, [])) for each in texts)
        unspaced = request.recipe.no_spaces or any(map(is_unspaced, firsts))
        request.recipe = replace(request.recipe, unit="char" if unspaced else "word")


def feature_order(order: int | str | None, unit: str) -> int:
    return int(flags.ORDER.parse(flags.FEATURE_ORDERS[unit] if order is None else order, "-n"))


def prepared_texts(
    request: Request, texts: Sequence[Input], order: int
) -> Iterator[tuple[WorkInfo, Text]]:
    """Those that have an n-gram of this order."""
    for source in texts:
        reports: list[FileReport] = []
        works = works_of(source.found, source.reading, reports)
        for work, done in prepare_works(source.found, works, request.recipe, source.reading.split):
            text = done.text
            if len(text) and (text.line_offsets[1:] - text.line_offsets[:-1]).max() >= order:
                yield describe_work(work), text
            else:
                noun = ngram_noun(request.recipe.unit, order)
                request.warnings.append(
                    f"{work.name} was left out: it has no {noun} once it is prepared."
                )
        request.record(source, reports)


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
