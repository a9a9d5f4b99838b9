"""`distances`: the stylometric distance between every two texts."""

from collections.abc import Sequence
from typing import Annotated

from corpuslab.hookspecs import Distance
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import HIDING, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import Seed, order_parameter
from corpuslab.sdk.results import Column, Layout, Table, format_number

DEFAULT_DISTANCE, DEFAULT_FEATURES = "cosine", 500
WORDS_IF_SPACED = PREPARING.changed(
    "unit", default=None, default_help="words, but characters for text without spaces"
)
Works = Annotated[
    Sequence[TextName],
    Parameter("Files, or folders in which each file is a text of its own.", metavar="TEXT"),
]
Culling = Annotated[
    float,
    Parameter(
        "Use only n-grams that occur in at least this percentage of the texts.",
        minimum=0,
        maximum=100,
        setting=False,
    ),
]
FeatureOrder = Annotated[
    int | None, order_parameter("The length of an n-gram.", "1 for words, 2 for characters")
]
_COLUMNS = Column("a", "text"), Column("b", "text"), Column("distance", "number")


@command(READING, WORDS_IF_SPACED, HIDING)
def distances(
    session: Session,
    texts: Works,
    *,
    distance: Annotated[str, Parameter("The distance.", plugin="distance")] = DEFAULT_DISTANCE,
    features: Annotated[
        int, Parameter("How many of the most frequent n-grams to use.", minimum=1)
    ] = DEFAULT_FEATURES,
    culling: Culling = 0,
    order: FeatureOrder = None,
    seed: Seed = 0,
) -> Result:
    """Measure the distance between texts; with -o tree.svg, draw a tree.

    Example:
        >>> nearest = corpuslab.distances(["harbour", "essay", "tabi"]).tables["distances"].iloc[0]
        >>> nearest["a"], nearest["b"]
        ('harbour.txt', 'essay.txt')
    """
    from corpuslab_plugins.stylometry import works
    from corpuslab_plugins.stylometry.distance_matrix import DistanceMatrix, DistanceSettings
    from corpuslab_plugins.stylometry.features import DEFAULT_ORDERS, FeatureTable

    measure = DistanceSettings(*session.plugins.choose(Distance, distance), features, culling)
    if not (sources := list(map(session.texts.find, texts))):
        raise UsageError("distances needs two or more texts, or a folder of them.")
    works.choose_unit(session.texts, sources)
    unit, all_works = session.unit, []
    table = FeatureTable(order or DEFAULT_ORDERS[unit], hidden=session.texts.hidden_words())
    for work in works.read_works(session, sources, table.order):
        all_works.append(work.info)
        table.add(work.text)
    if len(all_works) < 2:
        raise InputError(
            "distances needs two or more texts that are not empty. Name another, or a folder."
        )
    names = works.distinct_names(all_works)
    matrix = DistanceMatrix(table, measure, names, [work.author for work in all_works], seed)
    rows = matrix.rows(names)
    session.warn(*works.short_text_warnings(names, table.sizes, unit))
    if len(names) == 2 and measure.distance.uses_z:
        session.warn(
            "The z-scores of only two texts are always equally far apart, so their Delta means "
            "nothing. Add more texts, or use --distance js."
        )
    return session.result(
        f"Of {len(names):,} texts, {rows[0]['a']} and {rows[0]['b']} are the most alike "
        f"({format_number(rows[0]['distance'], 3)}), "
        f"by {measure.describe(matrix.feature_count, unit, table.order)}.",
        settings={"culling": culling, "order": table.order},
        summary={"texts": len(names), "features": matrix.feature_count},
        tables={"distances": Table.from_rows("The nearest first", _COLUMNS, rows, ranking=True)},
        _layout=Layout(in_sentence=("texts", "features"), charts=matrix.charts),
    )
