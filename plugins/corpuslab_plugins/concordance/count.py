"""`count`: how often each n-gram occurs."""

from typing import Annotated

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import HIDING, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import BOUNDARIES, order_parameter
from corpuslab_plugins.concordance.kwic import QUERY_HELP

Boundaries = Annotated[
    str,
    Parameter(
        "Also count line markers: 'end' adds </s> to each line, and 'both' adds <s> too.",
        choices=BOUNDARIES,
    ),
]


@command(READING, PREPARING, HIDING)
def count(
    session: Session,
    text: TextName,
    *,
    order: Annotated[int, order_parameter("The length of an n-gram.")] = 1,
    boundaries: Boundaries = "none",
    min_count: Annotated[
        int, Parameter("List only the n-grams that occur N times or more.", minimum=1)
    ] = 1,
    min_range: Annotated[
        int,
        Parameter("List only the n-grams in N files or more; with --by, in N groups.", minimum=1),
    ] = 1,
    containing: Annotated[
        str | None,
        Parameter(f"List only the n-grams that contain this. {QUERY_HELP}", metavar="QUERY"),
    ] = None,
    by: Annotated[
        str | None,
        Parameter("Count each value of this metadata apart, and add range and dp.", metavar="KEY"),
    ] = None,
    spectrum: Annotated[
        bool, Parameter("Show the frequency spectrum, with Good-Turing estimates.", setting=False)
    ] = False,
    figure: Annotated[
        str | None,
        Parameter(
            "The chart for -o x.svg. 'joint' and 'conditional' are Hinton diagrams of bigrams.",
            choices=("bars", "joint", "conditional"),
            default_help="joint for -n 2 without --containing, else bars",
            setting=False,
        ),
    ] = None,
) -> Result:
    """Count a text's characters, words or n-grams.

    Example:
        >>> corpuslab.count("harbour", unit="word").tables["ngrams"]["ngram"][0]
        'the'
    """
    from corpuslab_plugins.concordance.count_result import Counted, count_result

    figure = figure or ("joint" if order == 2 and containing is None else "bars")
    if figure != "bars" and order != 2:
        raise UsageError(f"--figure {figure} is a diagram of pairs. Add -n 2.")
    counted = Counted.of(
        session,
        session.texts.find(text),
        order,
        boundaries,
        containing=containing,
        by=by,
        in_groups=by is not None or min_range > 1,
        needs_all=spectrum or figure != "bars",
    )
    return count_result(session, counted, min_count, min_range, spectrum, figure)
