"""A comparison in pictures."""

from collections.abc import Sequence

import numpy as np

from corpuslab.hookspecs import Bars, Contrast, Points
from corpuslab.hookspecs.charts import Chart
from corpuslab.sdk.results import Table, format_ngram, ngram_noun

_LABELLED, _MOST_POINTS = 12, 1500


def charts_of(
    names: Sequence[str],
    contrast: Contrast,
    tables: Sequence[Table],
    keyness: str,
    unit: str,
    order: int,
) -> list[Chart]:
    def place(a: float, b: float) -> tuple[float, float]:
        """A logarithmic axis has no 0, so a count of 0 is drawn as a half."""
        return 1000 * max(a, 0.5) / float(contrast.total_a), 1000 * max(b, 0.5) / float(
            contrast.total_b
        )

    rates = contrast.count_a / contrast.total_a + contrast.count_b / contrast.total_b
    pairs = np.column_stack((contrast.count_a, contrast.count_b))[np.argsort(-rates)[:_MOST_POINTS]]
    groups = {"": [(*place(a, b), "") for a, b in dict.fromkeys(map(tuple, pairs.tolist()))]}
    bars = {}
    for side, name, table in zip("AB", names, tables, strict=True):
        cells = table.cells(_LABELLED)
        labels = [format_ngram(each) if unit == "char" else each for each in cells["ngram"]]
        rows = zip(cells["count_a"], cells["count_b"], labels, strict=True)
        groups[f"{name} ({side})"] = [(*place(a, b), label) for a, b, label in rows]
        bars[f"{name} ({side})"] = dict(
            list(zip(labels, map(abs, cells["score"]), strict=True))[:: 1 if side == "A" else -1]
        )
    x_label, y_label = (f"per 1,000 in {name}" for name in names)
    figures: list[Chart] = [
        Points(
            f"The commonest {ngram_noun(unit, order)}s in the two texts",
            x_label,
            y_label,
            groups,
            rates=True,
        )
    ]
    return figures + [Bars("The most distinctive", keyness, bars, two_sided=True)] * any(
        bars.values()
    )
