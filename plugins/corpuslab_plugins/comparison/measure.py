"""Runs a plugin's divergence or keyness score, and checks the values that it returns."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from corpuslab.hookspecs import Contrast, Divergence, Keyness
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.runtime.options import as_keywords


class Measure(NamedTuple):
    """A plugin's divergence or keyness score (`contribution`), with its option values."""

    contribution: Divergence | Keyness
    options: Mapping[str, Any]

    def values(self, contrast: Contrast) -> Floats:
        """Return a value for each n-gram: its term of the divergence, or its keyness score."""
        contribution = self.contribution
        function: Callable[..., Floats] = (
            contribution.score if isinstance(contribution, Keyness) else contribution.terms
        )
        with plugin_errors(contribution):
            values = np.asarray(function(contrast, **as_keywords(self.options)), float)
            if values.shape != contrast.count_a.shape:
                raise ValueError("it must give one number for each n-gram")
            if isinstance(contribution, Keyness) and not np.isfinite(values).all():
                raise ValueError("it gave a score that is not finite")
        return values

    def total(self, contrast: Contrast) -> float:
        """Sum the values. A sum within rounding error of 0 or 1 is given as exactly that."""
        total = float(self.values(contrast).sum())
        return next((edge for edge in (0.0, 1.0) if abs(total - edge) < 1e-15), total)

    def between(self, count_a: Integers, count_b: Integers) -> float:
        return self.total(Contrast.of(count_a, count_b))


def divergence_statistics(contrast: Contrast, measures: Mapping[str, Measure]) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "tokens_a": int(contrast.total_a),
        "tokens_b": int(contrast.total_b),
        "union_types": int(contrast.types),
    }
    for name, measure in measures.items():
        key = name.replace("-", "_")
        if isinstance(measure.contribution, Divergence) and measure.contribution.symmetric:
            summary[key] = measure.total(contrast)
        else:
            summary[f"{key}_ab"] = measure.total(contrast)
            summary[f"{key}_ba"] = measure.total(contrast.swapped())
    return summary
