"""`kwic`: a keyword-in-context concordance."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import Seed
from corpuslab.sdk.results import Layout, ngram_noun, quantity

QUERY_HELP = "Among words, * is any characters of one word, and eye|eyes is either."
WINDOW = 5
Left = Annotated[int, Parameter("The window: tokens before a hit.", minimum=0, maximum=100)]
Right = Annotated[int, Parameter("The window: tokens after a hit.", minimum=0, maximum=100)]
Sort = Annotated[
    str | Sequence[str],
    Parameter(
        "Sort by the left context, the match, the right context, or a position such as L2 or R1; "
        "or by several in turn: R1,R2.",
        metavar="KEY[,KEY]",
        suggest=lambda: ("text", "left", "match", "right", "L1", "L2", "R1", "R2"),
    ),
]


@command(READING, PREPARING)
def kwic(
    session: Session,
    text: TextName,
    string: Annotated[str, f"The string to search for. {QUERY_HELP}"],
    *,
    regex: Annotated[
        bool, "Treat STRING as a regular expression. It may match part of a word."
    ] = False,
    sort: Sort = "text",
    near: Annotated[
        str | None, Parameter("Keep the hits that have this in their window.", metavar="WORD")
    ] = None,
    left: Left = WINDOW,
    right: Right = WINDOW,
    sample: Annotated[int | None, Parameter("Keep N hits, drawn at random.", minimum=1)] = None,
    seed: Seed = 0,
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
    from corpuslab.texts.patterns import compile_pattern, find_pattern
    from corpuslab.texts.queries import parse_query
    from corpuslab_plugins.concordance import hits, searching
    from corpuslab_plugins.concordance.sorting import parse_sort

    texts, recipe, keys = session.texts, session.texts.first_recipe(), parse_sort(sort)
    # A mistake in a query is reported before the text is read.
    pattern = compile_pattern(string, recipe) if regex else None
    for query in [string] * (not regex) + ([] if near is None else [near]):
        parse_query(query, recipe)
    if near is not None:
        check_window(left, right)
    elif (left, right) != (WINDOW, WINDOW):
        session.warn("--left and --right are for --near. --context sets how much is shown.")
    corpus = texts.read(texts.find(text))
    if pattern:
        subject, searches = f"The pattern “{string}”", []
        firsts, lasts = find_pattern(corpus, pattern, timeout)
        if not len(firsts) and recipe.removals():
            session.warn(searching.removal_warning(recipe))
    else:
        searches = [searching.search(session, string, corpus, recipe)]
        subject, firsts, lasts = searches[0].quoted, searches[0].firsts, searches[0].lasts

    noun, summary = ngram_noun(recipe.unit, 1), {"occurrences": len(firsts)}
    times = f"occurs {quantity(len(firsts), 'time')}" if len(firsts) else "does not occur"
    sentence = f"{subject} {times} in the {quantity(len(corpus), noun)} of {corpus.name}"
    if near is not None:
        other = searching.search(session, near, corpus, recipe)
        kept = hits.have_near(corpus, (firsts, lasts), (other.firsts, other.lasts), left, right)
        firsts, lasts = firsts[kept], lasts[kept]
        searches = [*(replace(found, firsts=firsts, lasts=lasts) for found in searches), other]
        summary = {"occurrences": len(firsts), "occurrences_in_all": len(kept)}
        sentence += f", {len(firsts):,} of them with {other.quoted} {window(left, right, noun)}"
        session.warn(*searching.character_warnings(session, "--near", near))
    if any(len(key.distances) == 1 for key in keys):
        session.warn(*searching.character_warnings(session, "--sort", string))
    if sample is not None:
        chosen = hits.sample(len(firsts), min(sample, len(firsts)), seed)
        sentence += f"; a random {sample:,} are listed" * (sample < len(firsts))
        firsts, lasts, summary["sampled"] = firsts[chosen], lasts[chosen], len(chosen)
    tables = {"hits": hits.concordance_table(corpus, firsts, lasts, keys, context)}
    return session.result(
        f"{sentence}.",
        summary=summary,
        tables=tables | searching.match_tables(searches),
        _layout=Layout(
            searching.match_notes(searches), off_screen=("matches",), in_sentence=tuple(summary)
        ),
    )


def check_window(left: int, right: int) -> None:
    if not (left or right):
        raise UsageError("--left 0 and --right 0 leave no window. Raise one of them.")


def window(left: int, right: int, noun: str) -> str:
    """Describe a window, as in "within 5 words"."""
    if left == right:
        return f"within {quantity(left, noun)}"
    sides = (left, "before"), (right, "after")
    return "within " + " or ".join(f"{quantity(size, noun)} {side}" for size, side in sides if size)
