"""`kwic`: a concordance."""

from functools import partial
from typing import Annotated

from corpuslab.runtime import memo
from corpuslab.sdk import PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.results import ngram_noun, quantity, quoted


@command(READING, PREPARING)
def kwic(
    session: Session,
    text: TextName,
    string: Annotated[str, "What to look for."],
    *,
    regex: Annotated[bool, "STRING is a regular expression."] = False,
    sort: Annotated[
        str,
        Parameter(
            "Order the hits as in the text, or by what stands left of, in or right of them.",
            choices=("text", "left", "match", "right"),
        ),
    ] = "text",
    context: Annotated[
        int, Parameter("Characters on either side of a hit.", minimum=1, maximum=10_000)
    ] = 40,
    timeout: Annotated[
        float, Parameter("Seconds after which a pattern is given up.", minimum=0.01, setting=False)
    ] = 10.0,
) -> Result:
    """Show each occurrence of a string or a pattern in its context.

    Example:
        >>> list(corpuslab.kwic("harbour", "rain", unit="word").tables["hits"])
        ['file', 'line', 'left', 'match', 'right']
    """
    from corpuslab.texts.search import Search, compile_pattern, prepared_query
    from corpuslab_plugins.concordance.hits import concordance_table

    texts, recipe = session.texts, session.texts.recipe
    sought = compile_pattern(string, recipe) if regex else prepared_query(string, recipe)
    found = texts.find(text)
    corpus = texts.read(found, with_offsets=True)
    search = memo.cached("search", partial(texts.identity, found), partial(Search, corpus.text))
    firsts, lasts = (
        search.string(sought) if isinstance(sought, str) else search.pattern(sought, timeout)
    )

    subject = (
        quoted([sought], recipe.unit) if isinstance(sought, str) else f"The pattern “{string}”"
    )
    times = f"occurs {quantity(len(firsts), 'time')}" if len(firsts) else "does not occur"
    if not len(firsts) and recipe.removals():
        session.warn(f"The text was searched after {' '.join(recipe.removals())}. Try without it.")
    size = quantity(len(corpus.text), ngram_noun(recipe.unit, 1))
    return session.result(
        f"{subject} {times} in the {size} of {found.name}.",
        summary={"occurrences": len(firsts)},
        tables={"hits": concordance_table(corpus, firsts, lasts, sort, context)},
    )
