"""The section `distances`: which texts are alike, with a tree and a map."""

from collections.abc import Mapping, Sequence
from typing import Any

from corpuslab.hookspecs import Finding, NotApplicableError, Study
from corpuslab.hookspecs.charts import Chart
from corpuslab.texts.text import Text
from corpuslab_plugins.reports.sections import section
from corpuslab_plugins.stylometry.distance_matrix import DistanceMatrix, DistanceSettings
from corpuslab_plugins.stylometry.features import DEFAULT_ORDERS, FeatureTable


def pairwise_distances(
    texts: Mapping[str, Text],
    authors: Sequence[str | None],
    settings: DistanceSettings,
    unit: str,
    seed: int,
) -> tuple[list[dict[str, Any]], Sequence[Chart], str]:
    """Compute `Study.distances`: a row for each pair of texts, charts, and the measure in words."""
    if len(texts) < 3:
        raise NotApplicableError("it needs three or more texts")
    table = FeatureTable(DEFAULT_ORDERS[unit])
    for text in texts.values():
        table.add(text)
    if min(table.sizes) < 100:
        raise NotApplicableError("one of the texts has under 100 n-grams, which is too few")
    matrix = DistanceMatrix(table, settings, list(texts), authors, seed)
    return (
        matrix.rows(),
        matrix.charts(),
        settings.describe(matrix.feature_count, unit, table.order),
    )


@section("Distances", "A tree and a map of three or more texts.")
def distances(study: Study) -> Finding:
    rows, charts, measure = study.distances()
    return Finding(
        f"The most alike are {rows[0]['a']} and {rows[0]['b']}, "
        f"and the least {rows[-1]['a']} and {rows[-1]['b']}.",
        rows,
        charts,
        [
            f"The measure is {measure}. A number on the tree is the percentage of trees from "
            "resampled features that have that branch; under about 70 it is doubtful."
        ],
    )
