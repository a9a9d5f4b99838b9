"""`trend`: how often words occur through a work, across works, or over the years."""

from collections.abc import Sequence
from typing import Annotated

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import HIDING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import WORDS_IF_ANY
from corpuslab_plugins.concordance.kwic import QUERY_HELP

_PARTS = 20


@command(READING, WORDS_IF_ANY, HIDING)
def trend(
    session: Session,
    text: TextName,
    queries: Annotated[
        Sequence[str], Parameter(f"Words or phrases. {QUERY_HELP}", metavar="QUERY")
    ],
    *,
    parts: Annotated[
        int | None,
        Parameter(
            "Cut the text into N parts of equal length.",
            minimum=1,
            maximum=10_000,
            default_help=f"{_PARTS} for one file, else a group for each file",
        ),
    ] = None,
    by: Annotated[
        str | None, Parameter("Group the documents by this metadata, such as year.", metavar="KEY")
    ] = None,
) -> Result:
    """Follow words through a work, across works or over time, and measure their dispersion.

    The options that hide words keep a wildcard from matching those words.

    Example:
        >>> corpuslab.trend("harbour", "the", parts=4).tables["trend"]["tokens"].tolist()
        [377, 377, 377, 378]
    """
    from corpuslab_plugins.concordance import groups
    from corpuslab_plugins.concordance.searching import search
    from corpuslab_plugins.concordance.trend_result import trend_result

    if not queries:
        raise UsageError("trend needs a word to follow: corpuslab trend TEXT QUERY")
    if parts and by is not None:
        raise UsageError("--parts and --by are two ways to divide the text. Drop one of them.")
    texts = session.texts
    source = texts.find(text)
    corpus = groups.in_natural_order(*texts.read_words_if_any([source]))
    if by is not None:
        divided = groups.by_metadata(session, corpus, by)
    elif parts or sum(part.size > 0 for part in corpus.parts) == 1:
        divided = groups.equal_parts(corpus, parts or _PARTS)
        parts = len(divided)
    else:
        divided = groups.works(corpus)
    recipe, hidden = texts.recipe_for(source), texts.hidden_words()
    distinct = {}
    for query in queries:
        found = search(session, query, corpus, recipe)
        distinct[found.query.phrase] = shown = found.without(hidden)
        if len(shown) < len(found):
            session.warn(
                f"{len(found) - len(shown):,} of the {len(found):,} hits of {found.quoted} are "
                "left out, since a wildcard matched a hidden word."
            )
    return trend_result(session, list(distinct.values()), divided, {"parts": parts})
