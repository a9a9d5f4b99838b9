"""Runs the plugins' measures, and refuses an answer that cannot be right."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from corpuslab.arrays import Floats, Integers
from corpuslab.counts.contrast import Contrast
from corpuslab.hookspecs import Divergence, Keyness
from corpuslab.host import plugin_errors
from corpuslab.options import as_keywords


@dataclass(frozen=True)
class Measure:
    """A divergence or a keyness score, with its options set."""

    contribution: Divergence | Keyness
    options: Mapping[str, Any]

    def values(self, contrast: Contrast) -> Floats:
        """One for each entry: a divergence's terms, or the scores."""
        contribution = self.contribution
        is_score = isinstance(contribution, Keyness)
        function: Callable[..., Floats] = (
            contribution.score if isinstance(contribution, Keyness) else contribution.terms
        )
        with plugin_errors(contribution):
            values = np.asarray(function(contrast, **as_keywords(self.options)), float)
            if values.shape != contrast.count_a.shape:
                raise ValueError("it must give one number for each n-gram")
            if is_score and not np.isfinite(values).all():
                raise ValueError("it gave a score that is not finite")
        return values

    def total(self, contrast: Contrast) -> float:
        # Rounding must not take a sum that is 0 below it, or one that is 1 above it.
        total = float(self.values(contrast).sum())
        return next((edge for edge in (0.0, 1.0) if abs(total - edge) < 1e-15), total)

    def between(self, count_a: Integers, count_b: Integers) -> float:
        return self.total(Contrast.of(count_a, count_b))
