"""Reads the texts of a style report, and offers them to its sections as a `hookspecs.Study`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.counts.ngrams import index_ngrams
from corpuslab.hookspecs import Contrast, Distance, Keyness, NotApplicableError, Passage, Smoother
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import tally
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import parse_names
from corpuslab.runtime.version import __version__
from corpuslab.sdk import Session, TextName
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.sdk.texts import FileReport, Work, describe_inputs, prepare_documents
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import concatenate
from corpuslab_plugins.comparison import editions
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.reports.sections.per_text import sample_passages
from corpuslab_plugins.reports.symbols import PASSAGES_PER_NGRAM, TextSymbols
from corpuslab_plugins.stylometry.distance_matrix import DistanceMatrix, DistanceSettings
from corpuslab_plugins.stylometry.distances import DEFAULT_DISTANCE, DEFAULT_FEATURES
from corpuslab_plugins.stylometry.features import DEFAULT_ORDERS, FeatureTable
from corpuslab_plugins.stylometry.works import WorkInfo, distinct_names, is_unspaced

_LISTED_ORDERS = {"word": (1, 3), "char": (2, 4)}
_MAX_SENTENCE_LENGTH = 1500  # characters on average; beyond it, full stops do not end sentences


class StyleStudy:
    """Each work (a file, or a table's row) is a text, but all of --against is one text."""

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
        registry, loader = session.plugins.registry, session.texts
        self._recipe = loader.recipe  # the options that normalise and tokenize a text
        sources = list(map(loader.find, texts if against is None else [*texts, against]))
        size = sum(file.size for source in sources for file in source.resolved.files)
        remedy = "Give fewer texts, or take part of them with --where."
        memory.require(48 * size, "This report", remedy)  # bytes of memory for each byte of input
        self._inputs = [(source, list[FileReport]()) for source in sources]
        groups: list[tuple[WorkInfo, list[Work], str]] = []
        for number, (source, reports) in enumerate(self._inputs):
            works, split = list(loader.works(source, reports)), source.reading.split
            if number < len(texts):
                groups += [(WorkInfo.from_work(work), [work], split) for work in works]
            else:
                reference = replace(WorkInfo.from_work(works[0]), name=source.name)
                groups.append((reference, works, split))
        names = distinct_names([info for info, _, _ in groups])
        self.texts = [
            StudyText(session, name, works, split)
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
        texts = self._usable(self.unit)  # The reference, if it is usable, is the last.
        if len(texts) < 2 or (reference is not None and reference not in texts):
            raise NotApplicableError(
                "there is nothing to compare it with; give --against or more texts"
            )
        index = index_ngrams(concatenate([symbols.text for symbols in texts.values()]), order)
        ngrams, edges = index.ngrams, np.cumsum([len(symbols.ids) for symbols in texts.values()])
        ids_by_text, rows = np.split(index.ids, edges[:-1]), []
        size = len(ngrams) + 1  # The extra id stands for no n-gram.
        last_counts = tally(ids_by_text[-1], size)[:-1]
        for (name, symbols), ids in zip(texts.items(), ids_by_text, strict=True):
            counts = tally(ids, size)[:-1]
            others = ngrams.counts - counts if reference is None else last_counts
            if name == reference or not (counts.any() and others.any()):
                continue
            scores = np.zeros(len(ngrams))
            scores[counts + others > 0] = self._keyness.values(Contrast.of(counts, others))
            best, spellings = top_k(np.flatnonzero(scores > 0), scores, ngrams.spell, count)
            for id_, ngram in zip(best.tolist(), spellings, strict=True):
                row = {
                    "text": name,
                    "order": order,
                    "ngram": ngram,
                    "count": counts[id_],
                    "per_1000": 1000 * counts[id_] / counts.sum(),
                    "per_1000_against": 1000 * others[id_] / others.sum(),
                    "score": float(scores[id_]),
                }
                starts = np.flatnonzero(ids == id_)
                rows.append((row, sample_passages(symbols, starts, order, PASSAGES_PER_NGRAM)))
        return rows

    def distances(self) -> tuple[list[dict[str, Any]], Sequence[Chart], str]:
        if len(texts := self._usable(self.unit)) < 3:
            raise NotApplicableError("it needs three or more texts")
        table = FeatureTable(DEFAULT_ORDERS[self.unit])
        for symbols in texts.values():
            table.add(symbols.text)
        if min(table.sizes) < 100:
            raise NotApplicableError("one of the texts has under 100 n-grams, which is too few")
        authors = [text.author for text in self.texts if text.name in texts]
        matrix = DistanceMatrix(table, self._distance, list(texts), authors, self.seed)
        measure = self._distance.describe(matrix.feature_count, self.unit, table.order)
        return matrix.rows(), matrix.charts(), measure

    def provenance(self) -> dict[str, Any]:
        tokenizers = (report.tokenizer for _, reports in self._inputs for report in reports)
        inputs = (describe_inputs(source.resolved, reports) for source, reports in self._inputs)
        sections = ",".join(parse_names(self._session.arguments["sections"]))
        tokenizer = next(filter(None, tokenizers), {})
        return {
            "version": __version__,
            "settings": self._recipe.settings() | tokenizer | self.settings,
            "inputs": [file for files in inputs for file in files],
            "command": self._session.command_line(sections=sections, output="report.html"),
        }

    def record_inputs(self) -> None:
        """Tell the session how the files were read, which is known only after the sections ran."""
        for source, reports in self._inputs:
            self._session.texts.record(source, reports)
        self._session.texts.configure({"unit": self.unit})

    def _usable(self, unit: str) -> dict[str, TextSymbols]:
        by_name = {}
        for text in self.texts:
            with suppress(NotApplicableError):
                by_name[text.name] = text.symbols(unit)
        return by_name

    def _edition_warnings(self) -> list[str]:
        """Warn if the first and last texts were edited differently. Raise if all are empty."""
        texts = self._usable("char")
        profiles = [editions.CharacterProfile(name, each.text) for name, each in texts.items()]
        if not profiles:
            removals = " ".join(self._recipe.removals())
            remedy = f"Drop {removals}." if removals else "Give another file."
            raise InputError(f"Nothing is left of {self.texts[0].name}. {remedy}")
        if len(profiles) == 1:
            return []
        recipe = replace(self._recipe, unit="char")
        return editions.edition_warnings(profiles[0], profiles[-1], [[], []], recipe)


class StudyText:
    """One text of the report, tokenized once for each unit and kind of line that is asked for."""

    def __init__(self, session: Session, name: str, works: Sequence[Work], split: str) -> None:
        self.name, self.works = name, works
        self.author = works[0].author if len(works) == 1 else None
        self._recipe, self._split = session.texts.recipe, split
        self._smoother = session.plugins.registry.get(Smoother, DEFAULT_MODEL)
        self._seed: int = session.arguments["seed"]
        self._cache: dict[tuple[Recipe, str], TextSymbols | NotApplicableError] = {}

    def symbols(self, unit: str, lines: str = "counted") -> TextSymbols:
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

    def _prepare(self, recipe: Recipe, split: str) -> TextSymbols:
        try:
            parts = [
                prepare_documents(work.file.name, work.documents, recipe, split, with_offsets=True)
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
        return TextSymbols(text, offset_maps, self._smoother, self._seed)

    def _check_sentences(self) -> None:
        characters = self.symbols("char", "written")
        counts = tally(characters.ids, len(characters.spellings))
        full_stops = counts[characters.matching(r"\p{Sentence_Terminal}")].sum()
        if full_stops * _MAX_SENTENCE_LENGTH < len(characters.ids):
            raise NotApplicableError("it has no punctuation that ends sentences")
