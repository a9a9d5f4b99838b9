"""Finds the one language of a text: from its metadata, or else from samples of its files."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from corpuslab.corpus import metadata
from corpuslab.corpus.collection import Input
from corpuslab.corpus.documents import OpenedFile
from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.selection import Selection
from corpuslab.hookspecs import Language
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.runtime.errors import CorpuslabError, UsageError, suggestion
from corpuslab.sources.source import Document

UNKNOWN = "und"  # ISO 639's code for an undetermined language
_KEYS = ("language", "lang")
_FILES, _MOST_TRIED, _LARGE_FILE = 7, 40, 2**23  # files sampled; files opened for that; bytes
_EXCERPT = 2_000  # characters, from each of three places in a file
_AGREEMENT = 0.8  # the share of a collection that must be in one language


@dataclass(frozen=True)
class FoundLanguage:
    language: Language | None = None
    origin: str = ""  # how it is known, for the note
    is_short: bool = False  # whether it is unknown only for lack of text
    warning: str = ""

    @property
    def code(self) -> str:
        return self.language.name if self.language else UNKNOWN


class Languages:
    """The installed languages, and those found for the texts of one run."""

    def __init__(self, registry: PluginRegistry) -> None:
        self._registry = registry
        self._found: dict[Input, FoundLanguage] = {}

    @cached_property
    def _by_name(self) -> dict[str, Language]:
        languages = self._registry.all(Language)
        aliases = {alias: each for each in languages for alias in each.aliases}
        return aliases | {each.name.lower(): each for each in languages}

    def get(self, name: str) -> Language | None:
        """Look up a code, a tag such as "fr-CA", or a name such as "French"."""
        name = name.strip().lower().replace("_", "-")
        return self._by_name.get(name) or self._by_name.get(name.partition("-")[0])

    def require(self, name: str) -> Language:
        if language := self.get(name):
            return language
        codes = [each.name for each in self._registry.all(Language)]
        raise UsageError(f"--language: there is no language '{name}'. {suggestion(name, codes)}")

    def of(self, text: Input, neighbours: Iterable[Input]) -> FoundLanguage:
        """A text that is too short to show its language takes that of the command's other texts."""
        found = self._own(text)
        for other in neighbours if found.is_short else ():
            if language := self._own(other).language:
                return FoundLanguage(language, f"like {other.name}")
        return found

    def _own(self, text: Input) -> FoundLanguage:
        if text not in self._found:
            # The groups of one collection follow its rule, unless it has none.
            found = self._own(text.whole) if text.whole else FoundLanguage()
            found = found if found.language else self._find(text, text.reading.selection)
            if found.is_short and text.reading.selection.keys:  # Look beyond what --where keeps.
                whole = self._find(text, Selection())
                found = whole if whole.language else found
            self._found[text] = found
        return self._found[text]

    def _find(self, source: Input, selection: Selection) -> FoundLanguage:
        resolved = source.resolved
        files = [file for file in resolved.files if _may_be_selected(file, selection)]
        sizes: dict[str, int] = Counter()
        for file in files:
            if language := self._declared(file.outside_metadata):
                sizes[language.name] += file.size
        if sizes:
            return self._agreed(sizes, "from its metadata", resolved)
        samples = list(islice(_samples(source, files, selection), _FILES))
        detected = [self._detect(text) for text, _ in samples]
        declared = [self._declared(values) for _, values in samples]
        if any(declared):
            votes = Counter(each.name for each in declared if each)
            found = self._agreed(votes, "from its metadata", resolved)
            others = {each.summary for each in detected if each}
            if found.language and len(others) == 1 and found.language.summary not in others:
                return FoundLanguage(
                    found.language,
                    found.origin,
                    warning=(
                        f"The metadata of {resolved.given_name} says {found.language.summary}, but "
                        f"the text looks like {others.pop()}. --language names the right one."
                    ),
                )
            return found
        pooled = "\n".join(text for text, _ in samples)
        if len(samples) > 1 and not any(detected):
            detected = [self._detect(pooled)]
        if votes := Counter(each.name for each in detected if each):
            return self._agreed(votes, "from its text", resolved)
        return FoundLanguage(is_short=len(pooled) < _EXCERPT)

    def _agreed(
        self, votes: Mapping[str, int], origin: str, resolved: ResolvedInput
    ) -> FoundLanguage:
        ranked = [
            self._by_name[code.lower()] for code in sorted(votes, key=lambda code: -votes[code])
        ]
        if votes[ranked[0].name] >= _AGREEMENT * sum(votes.values()):
            return FoundLanguage(ranked[0], origin)
        names = ", ".join(each.summary for each in ranked[:4])
        return FoundLanguage(
            warning=(
                f"{resolved.given_name} is in several languages ({names}), so the rules of none "
                "were used. Choose one with --language, or take part of it with --where."
            )
        )

    def _declared(self, values: Mapping[str, str]) -> Language | None:
        return self.get(next(filter(None, map(values.get, _KEYS)), ""))

    def _detect(self, sample: str) -> Language | None:
        best, best_claim = None, 0
        for language in self._registry.all(Language):
            with suppress(Exception):  # Nobody asked for this language, so its fault is not fatal.
                if language.claims and (claim := int(language.claims(sample))) > best_claim:
                    best, best_claim = language, claim
        return best


def _may_be_selected(file: File, selection: Selection) -> bool:
    """False if the metadata table already shows that `--where` leaves the file out."""
    known = file.outside_metadata
    return all(each.holds(known) for each in selection.conditions if each.key in known)


def _samples(
    source: Input, files: Sequence[File], selection: Selection
) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield an excerpt and the metadata of the largest file, and of others from all through."""
    files = [file for file in files if file.size < _LARGE_FILE] or files[:1]
    # Multiples of the golden ratio fall evenly, however few of them are taken.
    spread = (files[int(step * 0.618034 % 1 * len(files))] for step in range(3 * _MOST_TRIED))
    order = dict.fromkeys([max(files, key=lambda file: file.size), *spread]) if files else {}
    for file in islice(order, _MOST_TRIED):
        try:
            documents = OpenedFile.open(file, source.reading, source.store).documents()
        except CorpuslabError:  # It is reported when the text is read.
            continue
        selected: list[tuple[Document, dict[str, str]]] = []
        for document in documents[:: 1 if selection.keys else len(documents) // 300 + 1]:
            own = metadata.normalised(document.metadata)
            values = metadata.from_name(file) | own | file.outside_metadata
            selected += [(document, values)] * selection.matches(values)
        if selected := selected[:: len(selected) // 300 + 1]:
            text = "\n".join(document.text for document, _ in selected)
            starts = [len(text) * n // 4 for n in (1, 2, 3)] if len(text) > 4 * _EXCERPT else []
            excerpt = "\n".join(text[start : start + _EXCERPT] for start in starts) or text
            yield excerpt, metadata.in_common([values for _, values in selected])
