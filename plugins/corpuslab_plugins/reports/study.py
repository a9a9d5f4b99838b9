"""Reads the texts of a style report, and offers them to its sections as a `hookspecs.Study`."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, chain
from typing import Any, cast

import numpy as np

from corpuslab.hookspecs import Distance, NotApplicableError, StudiedText
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime import memory
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import parse_names
from corpuslab.runtime.version import __version__
from corpuslab.sdk import Session, TextName
from corpuslab.sdk.texts import FileReport, Input, Work, describe_inputs, group_names
from corpuslab.texts.text import concatenate
from corpuslab_plugins.comparison import editions
from corpuslab_plugins.reports.keyness import StudyKeyness
from corpuslab_plugins.reports.sections.per_text import FEW, Quoted
from corpuslab_plugins.reports.symbols import TextSymbols
from corpuslab_plugins.reports.texts import PooledText, StudyText
from corpuslab_plugins.stylometry.distance_matrix import DistanceMatrix, DistanceSettings
from corpuslab_plugins.stylometry.distances import DEFAULT_DISTANCE, DEFAULT_FEATURES
from corpuslab_plugins.stylometry.features import DEFAULT_ORDERS, FeatureTable
from corpuslab_plugins.stylometry.works import (
    WorkInfo,
    distinct_labels,
    distinct_names,
    is_unspaced,
)

_LISTED_ORDERS = {"word": (1, 3), "char": (2, 4)}
_MIN_NGRAMS_FOR_DISTANCES, _MAX_LEAVES = 100, 150
_MIN_FOR_EDITIONS = 2000  # characters


class StyleStudy:
    """Each work (a file, or a table's row) is a text, but all of --against is one text."""

    def __init__(
        self,
        session: Session,
        texts: Sequence[TextName],
        against: TextName | None,
        by: str | None,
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
        read: list[tuple[WorkInfo, list[Work], Input]] = []
        for number, (source, reports) in enumerate(self._inputs):
            works = list(loader.works(source, reports, by or ""))
            if number < len(texts):
                read += [(WorkInfo.from_work(work), [work], source) for work in works]
            else:
                reference = replace(WorkInfo.from_work(works[0]), name=source.name)
                if len(works) > 1 or reference.label == works[0].name:
                    reference = replace(reference, label=source.name)
                read.append((reference, works, source))
        infos = [info for info, _, _ in read]
        names, labels = distinct_names(infos), distinct_labels(infos)
        self.texts = [
            StudyText(session, name, shown, works, source)
            for name, shown, (_, works, source) in zip(names, labels, read, strict=True)
        ]
        self.groups = self._group([source for _, _, source in read], by)
        unspaced = self._recipe.no_spaces or any(is_unspaced(text.works[0]) for text in self.texts)
        self.unit: str = loader.options.get("unit") or ("char" if unspaced else "word")
        self.orders = _LISTED_ORDERS[self.unit] if order is None else (order,)
        self.settings = {"sections": section_names, "order": order, "seed": seed, "unit": self.unit}
        session.warn(*self._edition_warnings())
        distance = registry.get(Distance, DEFAULT_DISTANCE)
        self._distance = DistanceSettings(distance, {}, DEFAULT_FEATURES)
        self._keyness: tuple[int, StudyKeyness] | None = None  # of the last order asked for

    def pool(self, texts: Sequence[StudiedText], name: str) -> PooledText:
        return PooledText(name, cast("Sequence[StudyText]", texts))

    def distinctive(self, order: int, count: int, *, by_group: bool = False) -> list[Quoted]:
        texts, reference = self._usable(self.unit), self.texts[-1]
        if len(texts) < 2 or (self.has_reference and reference not in texts):
            raise NotApplicableError(
                "there is nothing to compare it with; give --against or more texts"
            )
        if not self._keyness or self._keyness[0] != order:
            labels = [text.label for text in texts]
            self._keyness = (
                order,
                StudyKeyness([*texts.values()], labels, order, self.has_reference),
            )
        keyness, numbers = self._keyness[1], dict(zip(texts, range(len(texts)), strict=True))
        if self.has_reference:
            del numbers[reference]
        if by_group:
            column, found = (
                "group",
                {
                    name: keyness.of_group(
                        [numbers[text] for text in members if text in numbers], count
                    )
                    for name, members in self.groups.items()
                },
            )
        else:
            column, found = "text", {t.name: keyness.of_text(n, count) for t, n in numbers.items()}
        rows = [({column: name} | row, quotes) for name in found for row, quotes in found[name]]
        if order == self.orders[0] and by_group == bool(self.groups):
            self._session.warn(*keyness.spelling_warnings())
        return rows

    def distances(self) -> tuple[list[dict[str, Any]], Sequence[Chart], str]:
        if len(usable := self._usable(self.unit)) < 3:
            raise NotApplicableError("it needs three or more texts")
        hidden = next(iter(usable.values())).hidden
        table, texts = FeatureTable(DEFAULT_ORDERS[self.unit], hidden=hidden), []
        for text, symbols in usable.items():
            ngrams = np.maximum(np.diff(symbols.line_offsets) - table.order + 1, 0).sum()
            if ngrams >= _MIN_NGRAMS_FOR_DISTANCES:
                texts.append(text)
                table.add(symbols.text)
        if len(texts) < 3:
            raise NotApplicableError(
                f"fewer than three of the texts have {_MIN_NGRAMS_FOR_DISTANCES} n-grams"
            )
        group_of = {text: name for name, members in self.groups.items() for text in members}
        colours = [group_of.get(text, text.author) for text in texts]
        matrix = DistanceMatrix(table, self._distance, [t.label for t in texts], colours, self.seed)
        measure = self._distance.describe(matrix.feature_count, self.unit, table.order)
        charts = matrix.charts() if len(texts) <= _MAX_LEAVES else [matrix.map()]
        return matrix.rows([text.name for text in texts]), charts, measure

    def provenance(self) -> dict[str, Any]:
        tokenizers = (report.tokenizer for _, reports in self._inputs for report in reports)
        inputs = (describe_inputs(source.resolved, reports) for source, reports in self._inputs)
        sections = ",".join(parse_names(self._session.arguments["sections"]))
        tokenizer = next(filter(None, tokenizers), {})
        return {
            "version": __version__,
            "settings": self._session.texts.settings() | tokenizer | self.settings,
            "inputs": [file for files in inputs for file in files],
            "command": self._session.command_line(sections=sections, output="report.html"),
        }

    def record_inputs(self) -> None:
        """Tell the session how the files were read, which is known only after the sections ran."""
        for source, reports in self._inputs:
            self._session.texts.record(source, reports)
        self._session.texts.configure({"unit": self.unit})

    def _group(self, sources: Sequence[Input], by: str | None) -> dict[str, list[StudyText]]:
        """Group the texts by the metadata key, or else by their folders if there are several."""
        own = self.texts[: len(self.texts) - self.has_reference]
        given = {id(source): source for source in sources[: len(own)]}
        if by is not None:
            metadata = [text.works[0].metadata for text in own]
            values = group_names(list(chain(*metadata)), by)  # A work's documents have one value.
            names = [values[end - 1] or f"no {by}" for end in accumulate(map(len, metadata))]
        elif sum(source.resolved.is_collection for source in given.values()) > 1:
            uses = Counter(source.name for source in given.values())
            names = [s.name if uses[s.name] == 1 else s.resolved.given_name for s in sources]
        else:
            return {}
        groups: dict[str, list[StudyText]] = {}
        for text, name in zip(own, names, strict=False):
            groups.setdefault(name, []).append(text)
        for text in self.texts[len(own) :]:
            groups[f"{text.label} (reference)" if text.label in groups else text.label] = [text]
        return groups

    def _usable(self, unit: str) -> dict[StudyText, TextSymbols]:
        usable = {}
        for text in self.texts:
            with suppress(NotApplicableError):
                usable[text] = text.symbols(unit)
        return usable

    def _edition_warnings(self) -> list[str]:
        """Warn if the texts were edited differently. Raise if all are empty."""
        if not (usable := self._usable("char")):
            removals = " ".join(self._recipe.removals())
            remedy = f"Drop {removals}." if removals else "Give another file."
            raise InputError(f"Nothing is left of {self.texts[0].name}. {remedy}")
        texts = {text.label: symbols.text for text, symbols in usable.items()}
        if len(texts) > FEW:  # Among many short texts, some always seem odd.
            texts = {name: text for name, text in texts.items() if len(text) >= _MIN_FOR_EDITIONS}
        if len(texts) < 2:
            members = (
                [usable[t].text for t in group if t in usable] for group in self.groups.values()
            )
            texts = {n: concatenate(m) for n, m in zip(self.groups, members, strict=True) if m}
        profiles = [editions.CharacterProfile.of(*item) for item in texts.items()]
        return editions.edition_warnings(profiles, [], replace(self._recipe, unit="char"))
