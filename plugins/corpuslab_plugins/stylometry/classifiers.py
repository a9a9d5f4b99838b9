"""Attribution by distance: the author whose texts are nearest on average.

No one number of features is best for every language and length, so the distance is the mean over
ten numbers of them. The z-scores are centred on the mean of the authors' means, so that the author
with the most text does not define what is normal. Nothing is learnt from the text being judged.

Attribution by language model: the author whose model needs the fewest bits for the text.

More training text lowers any cross-entropy, and a smaller vocabulary flatters unknown words. So
every author's model learns from the same amount, and all share one vocabulary size.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from corpuslab.hookspecs import Profiles
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import score_text
from corpuslab.models.training import TrainedModel
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.runtime.errors import InputError
from corpuslab.texts.text import Text, concatenate
from corpuslab_plugins.stylometry.distance_matrix import DistanceSettings
from corpuslab_plugins.stylometry.features import FeatureTable, part_of, standardised

_STEPS = 10
_ROUNDS, _SHARE_OF_FEATURES = 100, 0.1
DECIDING = 10


@dataclass(frozen=True)
class Verdict:
    distances: Floats  # to each author; infinite for one with no other text
    deciding: list[dict[str, Any]] = field(default_factory=list)
    agreement: float | None = None  # the share of the impostors' rounds that the nearest one wins


@dataclass(frozen=True)
class DeltaClassifier:
    table: FeatureTable
    distance_settings: DistanceSettings
    averaged: bool  # over several numbers of features
    open_set: bool
    seed: int

    def verdict(self, text: int, authors: Sequence[Integers]) -> Verdict:
        """`authors` has each one's known texts."""
        present = [group for group in authors if len(group)]
        known, sizes = np.concatenate(present), list(map(len, present))
        features = self.distance_settings.chosen(
            self.table, np.isin(np.arange(len(self.table.sizes)), known)
        )
        profiles = standardised(self.table.frequencies(features), present)
        own, theirs = (part_of(profiles, rows, slice(None)) for rows in (np.array([text]), known))
        everything, has_texts = slice(None), np.array([len(group) > 0 for group in authors])

        def to_authors(chosen: Integers | slice) -> Floats:
            found = self.distance_settings.between(
                part_of(own, everything, chosen), part_of(theirs, everything, chosen)
            )
            return np.asarray(np.add.reduceat(found[0], np.cumsum(sizes) - sizes) / sizes)

        steps = range(1 if self.averaged else _STEPS, _STEPS + 1)
        by_size = np.array(
            [to_authors(slice(-(-len(features) * step // _STEPS))) for step in steps]
        )
        # Some distances grow with the number of features, so each is put on the scale of the last.
        scales = by_size.mean(axis=1, keepdims=True)
        means = (by_size * scales[-1] / np.where(scales > 0, scales, 1)).mean(axis=0)
        best, *rivals = np.argsort(means, kind="stable").tolist()
        agreement = None
        if self.open_set:
            random, size = (
                np.random.default_rng(self.seed),
                max(round(_SHARE_OF_FEATURES * len(features)), 1),
            )
            rounds = (
                np.sort(random.choice(len(features), size, replace=False)) for _ in range(_ROUNDS)
            )
            agreement = float(np.mean([to_authors(chosen).argmin() == best for chosen in rounds]))
        distances = np.full(len(authors), np.inf)
        distances[has_texts] = means
        deciding = (
            self._deciding(profiles, features, text, present[best], present[rivals[0]])
            if rivals
            else []
        )
        return Verdict(distances, deciding, agreement)

    def _deciding(
        self, profiles: Profiles, features: Integers, text: int, best: Integers, rival: Integers
    ) -> list[dict[str, Any]]:
        """Where the two authors differ most, and the text clearly sides with the first.

        The text's z-score is capped, or the list would be its names and topics.
        """
        z, rates = profiles.z, 1000 * profiles.frequencies
        weights = z[text].clip(-1, 1) * (np.median(z[best], axis=0) - np.median(z[rival], axis=0))
        weights *= np.arange(len(features)) < max(len(features) // 4, 100)
        return [
            {
                "feature": self.table.spellings[features[column]],
                "per_1000": rates[text, column].item(),
                "per_1000_nearest": rates[best, column].mean().item(),
                "per_1000_runner_up": rates[rival, column].mean().item(),
            }
            for column in np.argsort(-weights, kind="stable")[:DECIDING].tolist()
            if weights[column] > 0
        ]


_MOST_TRAINING, _MOST_SCORED = 300_000, 20_000  # tokens


class ModelClassifier:
    def __init__(self, texts: Sequence[Text], authors: Sequence[Integers], method: Method) -> None:
        self._texts, self._method = texts, method
        symbols = set().union(*(text.vocabulary.symbols for text in texts))
        self._rules = LexiconRules(len(symbols) + 1)
        sizes = [sorted(len(texts[index]) for index in group.tolist()) for group in authors]
        # What each has when its longest text is left out, if it has another.
        self.size = min(_MOST_TRAINING, *(sum(each[:-1]) or each[0] for each in sizes))
        self._model = lru_cache(len(authors) + 2)(self._trained)

    def verdict(self, text: int, authors: Sequence[Integers]) -> Verdict:
        sample = self._texts[text].thinned(_MOST_SCORED)
        with progress.silenced():
            models = [
                self._model(tuple(group.tolist())) if len(group) else None for group in authors
            ]
            logs = [
                score_text(model, sample).logs if model else np.array([-np.inf]) for model in models
            ]
        distances = np.array([-each.mean() / np.log(2) for each in logs])
        if any(model and np.isinf(each) for model, each in zip(models, distances, strict=True)):
            raise InputError(
                f"{self._method.smoother.name} gives probability zero to part of a text, so the "
                "authors cannot be ranked. Choose a --model that smooths."
            )
        best, rival = np.argsort(distances, kind="stable")[:2].tolist()
        if not np.isfinite(distances[rival]):
            return Verdict(distances)
        ends = sample.bounded("end").line_offsets[1:] - 1
        gains = np.bincount(sample.symbols, np.delete(logs[best] - logs[rival], ends))
        leading = [
            id_ for id_ in np.argsort(-gains, kind="stable")[:DECIDING].tolist() if gains[id_] > 0
        ]
        deciding = [
            {
                "feature": (symbol := sample.vocabulary.symbols[id_]),
                "per_1000": self._rate(symbol, [text]),
                "per_1000_nearest": self._rate(symbol, authors[best].tolist()),
                "per_1000_runner_up": self._rate(symbol, authors[rival].tolist()),
            }
            for id_ in leading
        ]
        return Verdict(distances, deciding)

    def _trained(self, group: tuple[int, ...]) -> TrainedModel:
        text = concatenate([self._texts[index] for index in group]).thinned(self.size)
        return TrainedModel(
            estimate(TrainingCounts(text, self._rules, self._method.order), self._method).model, {}
        )

    def _rate(self, symbol: str, group: Sequence[int]) -> float:
        texts = [self._texts[index] for index in group]
        rates = [np.mean(each.symbols == each.vocabulary.id_of(symbol)) for each in texts]
        return 1000 * float(np.mean(rates))
