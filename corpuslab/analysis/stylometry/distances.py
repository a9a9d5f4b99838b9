"""`distances`: how far each text is from each other."""

from typing import Unpack

from corpuslab.analysis import flags
from corpuslab.analysis.request import Request, TextOptions, Texts, names_of
from corpuslab.analysis.stylometry import gathering
from corpuslab.analysis.stylometry.mapping import DistanceMatrix
from corpuslab.analysis.stylometry.measuring import DistanceSettings, shortness_warnings
from corpuslab.counts.features import FeatureTable
from corpuslab.errors import InputError, UsageError
from corpuslab.hookspecs import Distance
from corpuslab.output.cells import format_number
from corpuslab.output.result import Result
from corpuslab.output.table import Column, Table
from corpuslab.output.view import Layout

_COLUMNS = Column("a", "text"), Column("b", "text"), Column("distance", "number")


def distances(
    texts: Texts,
    *,
    distance: str = flags.DEFAULT_DISTANCE,
    features: int = 500,
    culling: float = 0,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[TextOptions],
) -> Result:
    """Measure the distance between each two texts. Each file of a folder is a text."""
    request, seed = Request("distances", options), flags.SEED.parse(seed)
    measure = request.host.get(Distance, distance)
    distance_settings = DistanceSettings(
        measure,
        request.options_of(measure),
        flags.FEATURES.parse(features),
        flags.CULLING.parse(culling),
    )
    if not (found := list(map(request.find, names_of(texts)[0]))):
        raise UsageError("distances needs two or more texts, or a folder of them.")
    gathering.settle_unit(request, found, options.get("unit"))
    unit, members = request.recipe.unit, []
    table = FeatureTable(gathering.feature_order(order, unit))
    for member, text in gathering.prepared_texts(request, found, table.order):
        members.append(member)
        table.add(text)
    if len(members) < 2:
        raise InputError(
            "distances needs two or more texts that are not empty. Name another, or a folder."
        )
    names = gathering.distinct_names(members)
    matrix = DistanceMatrix(
        table, distance_settings, names, [member.author for member in members], seed
    )
    rows = matrix.rows()
    request.warnings += shortness_warnings(names, table.sizes, unit)
    if len(names) == 2 and measure.uses_z:
        request.warnings.append(
            "Two texts are always equally many deviations apart, so their Delta means nothing. "
            "Add more texts, or use --distance js."
        )
    return request.result(
        f"Of {len(names):,} texts, {rows[0]['a']} and {rows[0]['b']} are the most alike "
        f"({format_number(rows[0]['distance'], 3)}), "
        f"by {distance_settings.phrase(matrix.features, unit, table.order)}.",
        settings={
            "distance": distance,
            "features": distance_settings.features,
            "culling": distance_settings.culling,
            "order": table.order,
            "seed": seed,
        },
        summary={"texts": len(names), "features": matrix.features},
        tables={"distances": Table.of_rows("The nearest first", _COLUMNS, rows, ranking=True)},
        layout=Layout(in_sentence=("texts", "features"), figures=matrix.figures),
    )
