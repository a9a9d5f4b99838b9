"""The texts of one report together: the `Study` of the plugin contract."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from corpuslab.counts.ngrams import index_ngrams
from corpuslab.counts.ranking import top_k
from corpuslab.hookspecs import (
    Contrast,
    NotApplicableError,
    Passage,
)
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime.arrays import tally
from corpuslab.runtime.errors import InputError
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import concatenate
from corpuslab_plugins.comparison import editions
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.reports.symbols import StudyText, TextSymbols
from corpuslab_plugins.stylometry.distance_matrix import DistanceMatrix, DistanceSettings
from corpuslab_plugins.stylometry.features import FeatureTable
from corpuslab_plugins.stylometry.works import feature_order


@dataclass(frozen=True)
class StyleStudy:
    texts: Sequence[StudyText]
    has_reference: bool
    unit: str
    orders: Sequence[int]
    keyness: Measure
    distance_settings: DistanceSettings
    seed: int
    provenance: Callable[[], Mapping[str, Any]]

    def distinctive(self, order: int, count: int) -> list[tuple[dict[str, Any], list[Passage]]]:
        usable = self._usable()
        if len(usable) < 2 or (self.has_reference and self.texts[-1] not in usable):
            raise NotApplicableError(
                "there is nothing to set it against; give --against or more texts"
            )
        located = index_ngrams(concatenate([symbols.text for symbols in usable.values()]), order)
        ngrams, edges = located.ngrams, np.cumsum([0, *(len(each.ids) for each in usable.values())])
        reference, rows = tally(located.ids[edges[-2] :], len(ngrams) + 1)[:-1], []
        for index, (text, symbols) in enumerate(
            list(usable.items())[: len(usable) - self.has_reference]
        ):
            ids = located.ids[edges[index] : edges[index + 1]]
            own = tally(ids, len(ngrams) + 1)[:-1]
            others = reference if self.has_reference else ngrams.counts - own
            if not (own.any() and others.any()):
                continue
            scores = np.zeros(len(ngrams))
            scores[own + others > 0] = self.keyness.values(Contrast.of(own, others))
            best, spelt = top_k(np.flatnonzero(scores > 0), scores, ngrams.spell, count)
            for id_, ngram in zip(best.tolist(), spelt, strict=True):
                rates = {
                    "per_1000": 1000 * own[id_] / own.sum(),
                    "per_1000_against": 1000 * others[id_] / others.sum(),
                }
                row = {
                    "text": text.name,
                    "order": order,
                    "ngram": ngram,
                    "count": own[id_],
                    **rates,
                    "score": float(scores[id_]),
                }
                rows.append((row, symbols.some_passages(ids == id_, order)))
        return rows

    def distances(self) -> tuple[list[dict[str, Any]], Sequence[Chart], str]:
        if len(usable := self._usable()) < 3:
            raise NotApplicableError("it takes three or more texts")
        table = FeatureTable(feature_order(None, self.unit))
        for symbols in usable.values():
            table.add(symbols.text)
        if min(table.sizes) < 100:
            raise NotApplicableError("one of the texts has under 100 n-grams, which is too few")
        authors = [text.works[0].author if len(text.works) == 1 else None for text in usable]
        matrix = DistanceMatrix(
            table, self.distance_settings, [text.name for text in usable], authors, self.seed
        )
        return (
            matrix.rows(),
            matrix.charts(),
            self.distance_settings.phrase(matrix.features, self.unit, table.order),
        )

    def _usable(self) -> dict[StudyText, TextSymbols]:
        usable = {}
        for text in self.texts:
            with suppress(NotApplicableError):
                usable[text] = text.symbols(self.unit)
        return usable


def edition_warnings(subjects: Sequence[StudyText], recipe: Recipe) -> list[str]:
    """Of the first text against the last. Raises an error if no text has anything left."""
    profiles = []
    for subject in subjects:
        try:
            symbols = subject.symbols("char")
        except NotApplicableError:
            continue
        profiles.append(editions.Profile(subject.name, symbols.text))
    if not profiles:
        removals = " ".join(recipe.removals())
        raise InputError(
            f"Nothing is left of {subjects[0].name}. "
            + (f"Drop {removals}." if removals else "Give another file.")
        )
    recipe = replace(recipe, unit="char")
    return (
        editions.edition_warnings(profiles[0], profiles[-1], [[], []], recipe)
        if profiles[1:]
        else []
    )
