"""`before` and `after`: what precedes or follows a string."""

from typing import Annotated

from corpuslab.sdk import (
    HIDING,
    MODEL,
    PREPARING,
    READING,
    Parameter,
    Result,
    Session,
    TextName,
    command,
)
from corpuslab.sdk.options import FileName, SavedModel
from corpuslab_plugins.concordance.kwic import QUERY_HELP
from corpuslab_plugins.modelling.train import ModelSeed

String = Annotated[str | None, f"The string to look up. {QUERY_HELP}"]
Width = Annotated[int, Parameter("How many symbols of context.", minimum=1, maximum=32)]
Against = Annotated[TextName | None, "Show the count and probability in this text too."]
Explain = Annotated[bool, Parameter("Show a model's smoothing; needs --width 1.", setting=False)]
_OPTIONAL_MODEL = MODEL.changed(
    "model", help="Use a model with this smoothing method instead of raw counts.", default=None
).changed(
    "order", help="The model's order; at most one more than the length of STRING.", default_help=""
)


@command(_OPTIONAL_MODEL, READING, PREPARING, HIDING)
def before(
    session: Session,
    text: TextName,
    string: String = None,
    *,
    width: Width = 1,
    against: Against = None,
    explain: Explain = False,
    line_start: Annotated[bool, Parameter("Only `after` can use this.", hidden=True)] = False,
    from_: Annotated[FileName | None, Parameter("Only `after` can use this.", hidden=True)] = None,
    seed: ModelSeed = 0,
) -> Result:
    """Show what stands before a string, by Bayes' rule.

    With --model, show what a model of the reversed lines predicts before the string.

    Example:
        >>> corpuslab.before("harbour", "he ").tables["contexts"]["context"][0]
        't'
    """
    from corpuslab_plugins.queries.context_queries import run_query

    return run_query(session, **session.arguments)


@command(_OPTIONAL_MODEL, READING, PREPARING, HIDING)
def after(
    session: Session,
    text: TextName | None,
    string: String = None,
    *,
    width: Width = 1,
    against: Against = None,
    explain: Explain = False,
    line_start: Annotated[bool, "Only where STRING, which may be empty, starts a line."] = False,
    from_: SavedModel = None,
    seed: ModelSeed = 0,
) -> Result:
    """Show what stands after a string.

    With a saved model (--from), give only the string. With --line-start, STRING does not limit -n.

    Example:
        >>> corpuslab.after("harbour", "th").tables["contexts"]["context"][0]
        'e'
    """
    from corpuslab_plugins.queries.context_queries import run_query

    return run_query(session, **session.arguments)
