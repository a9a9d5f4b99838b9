"""The two ways in which `attribute` measures a text's distance to each author.

One is Delta or another distance, and the other a language model of each author.

Both have `classify(text, authors)`, where `text` is an index, and `authors` has the indexes of each
author's known texts. Neither learns anything from the text that is being classified.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from corpuslab.hookspecs import Profiles
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import score_text
from corpuslab.models.training import TrainedModel, estimate
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.runtime.errors import InputError
from corpuslab.texts.text import concatenate
from corpuslab_plugins.stylometry.distance_matrix import DistanceSettings
from corpuslab_plugins.stylometry.features import (
    FeatureTable,
    Stretches,
    select_features,
    standardise,
)
from corpuslab_plugins.stylometry.works import ReadWork

_FEATURE_STEPS = 10  # how many numbers of features the distance is averaged over
_IMPOSTOR_ROUNDS, _IMPOSTOR_FEATURE_SHARE = 100, 0.1
_KEY_FEATURES = 10  # how many deciding features are listed for each text
_MAX_TRAINING_TOKENS, _MAX_SCORED_TOKENS = 300_000, 20_000


@dataclass(frozen=True)
class Classification:
    distances: Floats  # to each author; infinite for an author with no other text
    key_features: Sequence[dict[str, Any]] = ()  # favouring the nearest author over the runner-up
    agreement: float | None = None  # the share of random feature subsets that the nearest wins


@dataclass(frozen=True)
class DeltaClassifier:
    """Chooses the author whose texts are nearest on average.

    No one number of features is best for every language and length, so by default the distance is
    the mean over ten such numbers. The z-scores are centred on the mean of the authors' means, so
    that the author with the most text does not define what is normal.
    """

    works: Sequence[ReadWork]
    table: FeatureTable  # with a row for each of the works
    settings: DistanceSettings
    averaged: bool  # over several numbers of features
    open_set: bool  # Also run the impostors method: repeat with random subsets of the features.
    seed: int

    def classify(self, text: int, authors: Sequence[Integers]) -> Classification:
        groups = [group for group in authors if len(group)]
        features, profiles = self._profiles(groups)
        (means,) = self._mean_distances(profiles, np.array([text]), groups)
        best, *others = np.argsort(means, kind="stable").tolist()
        agreement = None
        if self.open_set:
            random, wins = np.random.default_rng(self.seed), 0
            size = max(round(_IMPOSTOR_FEATURE_SHARE * len(features)), 1)
            to_authors = self._to_authors(profiles, np.array([text]), groups)
            for _ in range(_IMPOSTOR_ROUNDS):
                columns = np.sort(random.choice(len(features), size, replace=False))
                wins += int(to_authors(columns).argmin() == best)
            agreement = wins / _IMPOSTOR_ROUNDS
        distances = np.full(len(authors), np.inf)
        distances[[len(group) > 0 for group in authors]] = means
        if not others:
            return Classification(distances, (), agreement)
        key_features = self._key_features(profiles, features, text, groups[best], groups[others[0]])
        return Classification(distances, key_features, agreement)

    def nearest_to_samples(
        self, text: int, stretches: Stretches, authors: Sequence[Integers]
    ) -> Integers:
        """Return the nearest author to each of some stretches of a text."""
        samples, present = self.table.blank(), np.flatnonzero(list(map(len, authors)))
        rows = len(self.table.sizes) + samples.add(self.works[text].text, stretches)
        groups = [group for group in authors if len(group)]
        profiles = self._profiles(groups, samples)[1]
        return np.asarray(present[self._mean_distances(profiles, rows, groups).argmin(axis=1)])

    def _profiles(
        self, groups: Sequence[Integers], *more: FeatureTable
    ) -> tuple[Integers, Profiles]:
        """Choose the features, and scale the rows of the table and of any `more`, by the groups."""
        is_known = np.isin(np.arange(len(self.table.sizes)), np.concatenate(groups))
        features = self.settings.choose_features(self.table, is_known)
        frequencies = np.vstack([table.frequencies(features) for table in (self.table, *more)])
        return features, standardise(frequencies, groups)

    def _to_authors(
        self, profiles: Profiles, rows: Integers, groups: Sequence[Integers]
    ) -> Callable[[Integers | slice], Floats]:
        """Return a function from some features to the rows' mean distances to each group."""
        known, sizes = np.concatenate(groups), list(map(len, groups))
        sides = [Profiles(profiles.frequencies[each], profiles.z[each]) for each in (rows, known)]

        def to_authors(columns: Integers | slice) -> Floats:
            to_texts = self.settings.between(*(select_features(side, columns) for side in sides))
            return np.asarray(np.add.reduceat(to_texts, np.cumsum(sizes) - sizes, axis=1) / sizes)

        return to_authors

    def _mean_distances(
        self, profiles: Profiles, rows: Integers, groups: Sequence[Integers]
    ) -> Floats:
        """Return the distances, with shape (rows, groups)."""
        to_authors = self._to_authors(profiles, rows, groups)
        steps = range(1, _FEATURE_STEPS + 1) if self.averaged else [_FEATURE_STEPS]
        counts = (-(-profiles.z.shape[1] * step // _FEATURE_STEPS) for step in steps)
        by_count = np.array([to_authors(slice(count)) for count in counts])  # a layer for each step
        # Some distances grow with the number of features, so each step is scaled like the last.
        scales = by_count.mean(axis=2, keepdims=True)
        return np.asarray((by_count * scales[-1] / np.where(scales > 0, scales, 1)).mean(axis=0))

    def _key_features(
        self, profiles: Profiles, features: Integers, text: int, best: Integers, second: Integers
    ) -> list[dict[str, Any]]:
        """List the frequent features in which the text is like author `best` and unlike `second`.

        The text's z-score is capped, or the list would hold only its names and topics.
        """
        z, rates = profiles.z, 1000 * profiles.frequencies
        weights = z[text].clip(-1, 1) * (np.median(z[best], axis=0) - np.median(z[second], axis=0))
        weights *= np.arange(len(features)) < max(len(features) // 4, 100)  # the top quarter
        return [
            feature_row(
                self.table.spellings[features[column]],
                [rates[group, column].mean() for group in ([text], best, second)],
            )
            for column in largest_positive(weights)
        ]


class ModelClassifier:
    """Chooses the author whose language model gives the text the lowest cross-entropy.

    More training text lowers any cross-entropy, and a smaller vocabulary makes unknown words
    cheaper. So every author's model is trained on the same amount, with one vocabulary size.
    """

    def __init__(
        self, works: Sequence[ReadWork], authors: Sequence[Integers], method: Method
    ) -> None:
        texts = [work.text for work in works]
        self._texts, self._method = texts, method
        symbols = set().union(*(text.vocabulary.symbols for text in texts))
        self._rules = LexiconRules(len(symbols) + 1)
        lengths = [sorted(len(texts[index]) for index in group.tolist()) for group in authors]
        # Each author's tokens when their longest text is held out, unless that is their only text.
        available = (sum(sizes[:-1]) or sizes[0] for sizes in lengths)
        self.training_tokens = min(_MAX_TRAINING_TOKENS, *available)
        self._model = lru_cache(len(authors) + 2)(self._train)

    def classify(self, text: int, authors: Sequence[Integers]) -> Classification:
        sample = self._texts[text].sample(_MAX_SCORED_TOKENS)
        distances, logs = np.full(len(authors), np.inf), {}
        for author, group in enumerate(authors):
            if len(group):
                with progress.silenced():
                    logs[author] = score_text(self._model(tuple(group.tolist())), sample).logs
                distances[author] = -logs[author].mean() / np.log(2)
        if np.isinf(distances[list(logs)]).any():
            raise InputError(
                f"{self._method.smoother.name} gives probability zero to part of a text, so the "
                "authors cannot be ranked. Choose a --model that smooths."
            )
        best, second = np.argsort(distances, kind="stable")[:2].tolist()
        if second not in logs:
            return Classification(distances)
        line_ends = sample.with_boundaries("end").line_offsets[1:] - 1
        gains = np.bincount(sample.symbols, np.delete(logs[best] - logs[second], line_ends))
        groups = [text], authors[best].tolist(), authors[second].tolist()
        symbols = [sample.vocabulary.symbols[id_] for id_ in largest_positive(gains)]
        rows = [feature_row(s, [self._rate(s, group) for group in groups]) for s in symbols]
        return Classification(distances, rows)

    def nearest_to_samples(
        self, text: int, stretches: Stretches, authors: Sequence[Integers]
    ) -> Integers:
        """Return the nearest author to each of some stretches of a text."""
        samples = self._texts[text].select_stretches(*stretches)
        starts = np.cumsum(stretches[1] - stretches[0]) - (stretches[1] - stretches[0])
        firsts = starts + np.searchsorted(samples.line_offsets, starts)  # Each line adds a </s>.
        logs = np.full((len(authors), len(starts)), -np.inf)
        for author, group in enumerate(authors):
            if len(group):
                with progress.silenced():
                    scores = score_text(self._model(tuple(group.tolist())), samples)
                logs[author] = np.add.reduceat(scores.logs, firsts)
        return np.asarray(logs.argmax(axis=0))

    def _train(self, group: tuple[int, ...]) -> TrainedModel:
        text = concatenate([self._texts[index] for index in group]).sample(self.training_tokens)
        counts = TrainingCounts(text, self._rules, self._method.order)
        return TrainedModel(estimate(counts, self._method).model, {})

    def _rate(self, symbol: str, group: Sequence[int]) -> float:
        """Return the symbol's mean rate per 1,000 tokens in these texts."""
        texts = [self._texts[index] for index in group]
        shares = [np.mean(text.symbols == text.vocabulary.id_of(symbol)) for text in texts]
        return 1000 * float(np.mean(shares))


def largest_positive(weights: Floats | Integers) -> list[int]:
    top = np.argsort(-weights, kind="stable")[:_KEY_FEATURES].tolist()
    return [index for index in top if weights[index] > 0]


def feature_row(feature: str, rates: Sequence[float]) -> dict[str, Any]:
    columns = "per_1000", "per_1000_nearest", "per_1000_runner_up"
    return {"feature": feature, **dict(zip(columns, map(float, rates), strict=True))}
