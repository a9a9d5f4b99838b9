"""A distance with its features chosen."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from corpuslab.analysis.phrasing import ngram_noun, quantity
from corpuslab.arrays import Flags, Floats, Integers
from corpuslab.counts.features import FeatureTable
from corpuslab.errors import InputError
from corpuslab.hookspecs import Distance, Profiles
from corpuslab.host import plugin_errors
from corpuslab.options import as_keywords

SHORT = {"word": 1000, "char": 2000}  # tokens, under which a text's profile is mostly noise


@dataclass(frozen=True)
class DistanceSettings:
    distance: Distance
    options: Mapping[str, Any]
    features: int
    culling: float = 0

    def chosen(self, table: FeatureTable, among: Flags) -> Integers:
        if not len(features := table.most_frequent(among, self.features, self.culling)):
            raise InputError(f"No feature is in {self.culling:g}% of the texts. Lower --culling.")
        return features

    def between(self, a: Profiles, b: Profiles) -> Floats:
        with plugin_errors(self.distance):
            found = np.asarray(self.distance.between(a, b, **as_keywords(self.options)), float)
            if found.shape != (len(a.z), len(b.z)) or not np.isfinite(found).all():
                raise ValueError("it must give a finite number for each text of a and each of b")
        return found

    def phrase(self, features: int, unit: str, order: int) -> str:
        noun = ngram_noun(unit, order)
        return f"the {self.distance.name} distance over the {features:,} most frequent {noun}s"


def shortness_warnings(names: list[str], sizes: list[int], unit: str) -> list[str]:
    short = [name for name, size in zip(names, sizes, strict=True) if size < SHORT[unit]]
    if not short:
        return []
    subject = (
        f"{short[0]} has" if len(short) == 1 else f"{short[0]} and {len(short) - 1:,} more have"
    )
    return [
        f"{subject} under {quantity(SHORT[unit], ngram_noun(unit, 1))}, "
        "so their frequencies are largely chance. Use longer texts."
    ]
