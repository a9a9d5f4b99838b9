"""`kwic`: a keyword-in-context concordance."""

from typing import Annotated

from corpuslab.sdk import PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.results import ngram_noun, quantity, quoted


@command(READING, PREPARING)
def kwic(
    session: Session,
    text: TextName,
    string: Annotated[str, "The string to search for."],
    *,
    regex: Annotated[bool, "Treat STRING as a regular expression."] = False,
    sort: Annotated[
        str,
        Parameter(
            "Keep the hits in text order, or sort by left context, match or right context.",
            choices=("text", "left", "match", "right"),
        ),
    ] = "text",
    context: Annotated[
        int, Parameter("Characters of context on each side.", minimum=1, maximum=10_000)
    ] = 40,
    timeout: Annotated[
        float, Parameter("Stop a --regex search after X seconds.", minimum=0.01, setting=False)
    ] = 10.0,
) -> Result:
    """Show each occurrence of a string or a pattern in its context.

    Example:
        >>> list(corpuslab.kwic("harbour", "rain", unit="word").tables["hits"])
        ['file', 'line', 'left', 'match', 'right', 'place']
    """
    from corpuslab.texts.near_misses import option_that_finds
    from corpuslab.texts.queries import as_in_text, compile_pattern, prepared_query
    from corpuslab.texts.search import StringSearch, find_pattern
    from corpuslab_plugins.concordance.hits import concordance_table

    texts, recipe = session.texts, session.texts.first_recipe()  # how the query is normalised
    query = compile_pattern(string, recipe) if regex else prepared_query(string, recipe)
    source = texts.find(text)
    corpus = texts.read(source)
    if isinstance(query, str):
        if recipe.unit == "word":
            query = " ".join(as_in_text(string, query.split(" "), corpus, recipe))
        firsts, lasts = StringSearch(query, recipe.unit).in_works(corpus)
    else:
        firsts, lasts = find_pattern(corpus, query, timeout)

    subject = quoted([query], recipe.unit) if isinstance(query, str) else f"The pattern “{string}”"
    times = f"occurs {quantity(len(firsts), 'time')}" if len(firsts) else "does not occur"
    is_plain_miss = not (len(firsts) or regex)
    if hint := is_plain_miss and option_that_finds(string, corpus, recipe):
        session.warn(hint)
    elif not len(firsts) and recipe.removals():
        session.warn(f"The text was searched after {' '.join(recipe.removals())}. Try without it.")
    size = quantity(len(corpus), ngram_noun(recipe.unit, 1))
    return session.result(
        f"{subject} {times} in the {size} of {source.name}.",
        summary={"occurrences": len(firsts)},
        tables={"hits": concordance_table(corpus, firsts, lasts, sort, context)},
    )
