"""Reads the texts of a report, and gives them to the sections.

The classes implement `Study`, `StudiedText` and `Symbols`, whose members `corpuslab.hookspecs`
documents. Each statistical method is in `sections`, with the section that shows it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from corpuslab.hookspecs import Distance, Keyness, NotApplicableError, Passage, Smoother
from corpuslab.hookspecs.charts import Chart
from corpuslab.models.scoring import Folds
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Flags, Floats, Integers, tally
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import parse_names
from corpuslab.runtime.version import __version__
from corpuslab.sdk import Session, TextName
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.sdk.texts import FileReport, Work, describe_inputs, prepare_documents
from corpuslab.texts.passages import OffsetMap, passages
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import script_shares
from corpuslab.texts.text import Text, concatenate
from corpuslab.texts.tokens import is_vowel, matching
from corpuslab_plugins.comparison import editions
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.reports.sections.distances import pairwise_distances
from corpuslab_plugins.reports.sections.ngrams import distinctive_ngrams, frequent_ngrams
from corpuslab_plugins.reports.sections.predictability import HeldOutScorer
from corpuslab_plugins.stylometry.distance_matrix import DistanceSettings
from corpuslab_plugins.stylometry.distances import DEFAULT_DISTANCE, DEFAULT_FEATURES
from corpuslab_plugins.stylometry.works import WorkInfo, distinct_names, is_unspaced

_LISTED_ORDERS = {"word": (1, 3), "char": (2, 4)}
_MAX_SENTENCE_LENGTH = 1500  # characters on average; beyond it, full stops do not end sentences


class StyleStudy:
    """Implements `Study`. Each work is a text, but all the works of the reference form one."""

    def __init__(
        self,
        session: Session,
        texts: Sequence[TextName],
        against: TextName | None,
        section_names: Sequence[str],
        order: int | None,
        seed: int,
    ) -> None:
        self._session, self.has_reference, self.seed = session, against is not None, seed
        registry, loader, self._recipe = (
            session.plugins.registry,
            session.texts,
            session.texts.recipe,
        )
        sources = list(map(loader.find, texts if against is None else [*texts, against]))
        size = sum(file.size for source in sources for file in source.resolved.files)
        remedy = "Give fewer texts, or take part of them with --where."
        memory.require(48 * size, "This report", remedy)
        self._inputs = [(source, list[FileReport]()) for source in sources]
        groups: list[tuple[WorkInfo, list[Work], str]] = []
        for number, (source, reports) in enumerate(self._inputs):
            works, split = list(loader.works(source, reports)), source.reading.split
            if number < len(texts):
                groups += [(WorkInfo.from_work(work), [work], split) for work in works]
            else:
                groups.append(
                    (replace(WorkInfo.from_work(works[0]), name=source.name), works, split)
                )
        names = distinct_names([info for info, _, _ in groups])
        scorer = HeldOutScorer(registry.get(Smoother, DEFAULT_MODEL), Folds(seed=seed))
        self.texts = [
            StudyText(name, works, self._recipe, split, scorer)
            for name, (_, works, split) in zip(names, groups, strict=True)
        ]
        session.warn(*self._edition_warnings())
        unspaced = self._recipe.no_spaces or any(is_unspaced(text.works[0]) for text in self.texts)
        self.unit: str = loader.options.get("unit") or ("char" if unspaced else "word")
        self.orders = _LISTED_ORDERS[self.unit] if order is None else (order,)
        self.settings = {"sections": section_names, "order": order, "seed": seed, "unit": self.unit}
        self._keyness = Measure(registry.get(Keyness, "log-likelihood"), {})
        distance = registry.get(Distance, DEFAULT_DISTANCE)
        self._distance = DistanceSettings(distance, {}, DEFAULT_FEATURES)

    def distinctive(self, order: int, count: int) -> list[tuple[dict[str, Any], list[Passage]]]:
        reference = self.texts[-1].name if self.has_reference else None
        return distinctive_ngrams(self._usable(self.unit), reference, self._keyness, order, count)

    def distances(self) -> tuple[list[dict[str, Any]], Sequence[Chart], str]:
        texts = {name: symbols.text for name, symbols in self._usable(self.unit).items()}
        authors = [text.author for text in self.texts if text.name in texts]
        return pairwise_distances(texts, authors, self._distance, self.unit, self.seed)

    def provenance(self) -> dict[str, Any]:
        tokenizers = (report.tokenizer for _, reports in self._inputs for report in reports)
        inputs = (describe_inputs(source.resolved, reports) for source, reports in self._inputs)
        sections = ",".join(parse_names(self._session.arguments["sections"]))
        return {
            "version": __version__,
            "settings": self._recipe.settings()
            | next(filter(None, tokenizers), {})
            | self.settings,
            "inputs": [file for files in inputs for file in files],
            "command": self._session.command_line(sections=sections, output="report.html"),
        }

    def record_inputs(self) -> None:
        """Tell the session how the files were read, which is known only after the sections ran."""
        for source, reports in self._inputs:
            self._session.texts.record(source, reports)
        self._session.texts.configure({"unit": self.unit})

    def _usable(self, unit: str) -> dict[str, "TextSymbols"]:
        usable = {}
        for text in self.texts:
            with suppress(NotApplicableError):
                usable[text.name] = text.symbols(unit)
        return usable

    def _edition_warnings(self) -> list[str]:
        """Warn if the first and last texts were edited differently. Raise if all are empty."""
        profiles = [
            editions.CharacterProfile(name, s.text) for name, s in self._usable("char").items()
        ]
        if not profiles:
            removals = " ".join(self._recipe.removals())
            remedy = f"Drop {removals}." if removals else "Give another file."
            raise InputError(f"Nothing is left of {self.texts[0].name}. {remedy}")
        if len(profiles) == 1:
            return []
        recipe = replace(self._recipe, unit="char")
        return editions.edition_warnings(profiles[0], profiles[-1], [[], []], recipe)


class StudyText:
    """Implements `StudiedText`. It prepares the text once for each way that a section asks for."""

    def __init__(
        self, name: str, works: Sequence[Work], recipe: Recipe, split: str, scorer: HeldOutScorer
    ) -> None:
        self.name, self.works = name, works
        self.author = works[0].author if len(works) == 1 else None
        self._recipe, self._split, self._scorer = recipe, split, scorer
        self._cache: dict[tuple[Recipe, str], TextSymbols | NotApplicableError] = {}

    def symbols(self, unit: str, lines: str = "counted") -> "TextSymbols":
        recipe = replace(self._recipe, unit=unit)
        if lines != "counted" or unit == "word":
            recipe = replace(recipe, no_spaces=False)
        if lines != "counted":
            recipe = replace(recipe, script=(), no_punctuation=False)
        if lines == "sentences":
            self._check_sentences()
        key = recipe, "sentence" if lines == "sentences" else self._split
        if key not in self._cache:
            try:
                self._cache[key] = self._prepare(*key)
            except NotApplicableError as reason:
                self._cache[key] = reason
        if isinstance(symbols := self._cache[key], NotApplicableError):
            raise symbols
        return symbols

    def _prepare(self, recipe: Recipe, split: str) -> "TextSymbols":
        try:
            parts = [
                prepare_documents(work.file.name, work.documents, recipe, split, True)
                for work in self.works
            ]
        except InputError:
            raise NotApplicableError(
                "it is written without spaces, and no installed tokenizer finds its words"
            ) from None
        if problems := [problem for part in parts for problem, _ in part.warnings]:
            raise NotApplicableError(problems[0])
        if not len(text := concatenate([part.text for part in parts])):
            raise NotApplicableError("nothing of it is left once it is prepared")
        for work, part in zip(self.works, parts, strict=True):
            work.report.tokenizer = work.report.tokenizer or part.tokenizer
            if split == self._split:
                work.report.split = part.split
        offset_maps = [part.offset_map for part in parts if part.offset_map]
        return TextSymbols(text, offset_maps, self._scorer)

    def _check_sentences(self) -> None:
        written = self.symbols("char", "written")
        counts = tally(written.ids, len(written.spellings))
        full_stops = counts[written.matching(r"\p{Sentence_Terminal}")].sum()
        if full_stops * _MAX_SENTENCE_LENGTH < len(written.ids):
            raise NotApplicableError("it has no punctuation that ends sentences")


class TextSymbols:
    """Implements `Symbols`: one text, prepared as characters or as words."""

    def __init__(self, text: Text, offset_maps: Sequence[OffsetMap], scorer: HeldOutScorer) -> None:
        self.text, self._offset_maps, self._scorer = text, offset_maps, scorer
        self.unit, self.spellings = text.vocabulary.unit, text.vocabulary.symbols
        self.ids, self.line_offsets = text.symbols, text.line_offsets

    def lines(self) -> list[str]:
        return self.text.lines(self.text.line_count)

    def offsets(self) -> tuple[Integers, Integers]:
        # Offsets run on from one work to the next. An int64 shift widens the narrow offsets.
        starts, stops, shift = [], [], np.int64(0)
        for part in self._offset_maps:
            starts.append(part.starts + shift)
            stops.append((part.starts + 1 if part.stops is None else part.stops) + shift)
            shift += len(part.split.document.text) + 1
        return np.concatenate(starts), np.concatenate(stops)

    def matching(self, pattern: str) -> Flags:
        return matching(self.spellings, pattern)

    def vowels(self) -> Flags:
        return np.array(list(map(is_vowel, self.spellings)))

    def scripts(self) -> dict[str, float]:
        return script_shares(self.spellings, tally(self.ids, len(self.spellings)).tolist())

    def passages(self, firsts: Integers, lasts: Integers, context: int = 30) -> list[Passage]:
        return passages(
            self._offset_maps, firsts, lasts, context // 2 if self._is_wide else context
        )

    def frequent(self, order: int, count: int) -> list[tuple[str, int, float, list[Passage]]]:
        return frequent_ngrams(self, order, count)

    def entropies(self, highest: int, size: int) -> list[float]:
        return self._scorer.entropies(self.text, highest, size)

    def surprisal(self, order: int) -> Floats:
        return self._scorer.surprisal(self.text, order)

    @cached_property
    def _is_wide(self) -> bool:
        """Whether most types take two columns on a screen, as Chinese characters do."""
        return bool(self.matching(r"\p{East_Asian_Width=Wide}").mean() > 0.5)
