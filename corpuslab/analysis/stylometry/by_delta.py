"""Attribution by distance: the author whose texts are nearest on average.

No one number of features is best for every language and length, so the distance is the mean over
ten numbers of them. The z-scores are centred on the mean of the authors' means, so that the author
with the most text does not define what is normal. Nothing is learnt from the text being judged.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from corpuslab.analysis.stylometry.measuring import DistanceSettings
from corpuslab.arrays import Floats, Integers
from corpuslab.counts.features import FeatureTable, part_of, standardised
from corpuslab.hookspecs import Profiles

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
