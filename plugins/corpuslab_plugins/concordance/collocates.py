"""`collocates`: the words that stand near a word more often than chance would have them."""

from collections.abc import Sequence
from typing import Annotated

from corpuslab.hookspecs import Association
from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import HIDING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import WORDS_IF_ANY
from corpuslab_plugins.concordance.kwic import QUERY_HELP, WINDOW, Left, Right, check_window

_WHERE_IS_FOR_BOTH = (
    "--where selects from both texts. To select from one, name that part with "
    "`corpuslab corpus add NAME FOLDER --where KEY=VALUE`, and give the name."
)


@command(READING, WORDS_IF_ANY, HIDING)
def collocates(
    session: Session,
    text: TextName,
    query: Annotated[str, f"A word or a phrase. {QUERY_HELP}"],
    *,
    left: Left = WINDOW,
    right: Right = WINDOW,
    min_count: Annotated[
        int, Parameter("List only the words that are in the windows N times or more.", minimum=1)
    ] = 3,
    measure: Annotated[str, Parameter("How to rank the words.", plugin="association")] = "log-dice",
    collocate_pos: Annotated[
        Sequence[str],
        Parameter("List only these parts of speech. The text stays whole.", metavar="TAG[,TAG]"),
    ] = (),
    against: Annotated[TextName | None, "Show the collocates in this text too."] = None,
) -> Result:
    """List the words that keep company with a word or a phrase.

    `kwic TEXT QUERY --unit word --near WORD` shows all the passages of one row.

    Example:
        >>> corpuslab.collocates("harbour", "went", left=1, right=0).tables["collocates"]["word"][0]
        'i'
    """
    from dataclasses import replace

    from corpuslab_plugins.concordance.collocate_result import Collocates, collocates_result
    from corpuslab_plugins.concordance.searching import search
    from corpuslab_plugins.concordance.windows import WindowCounts

    check_window(left, right)
    texts, (association, options) = session.texts, session.plugins.choose(Association, measure)
    tags = sorted({tag.strip() for each in collocate_pos for tag in each.split(",")} - {""})
    if tags:
        texts.configure({"unit": texts.options.get("unit", "word")})
        if session.unit == "char":
            raise UsageError("--collocate-pos is for words. Use --unit word, or drop it.")
        if texts.recipe.pos:
            raise UsageError(
                "--pos takes words out of the text, and --collocate-pos only out of the list. "
                "Drop one of them."
            )
    if against is not None and texts.options.get("where"):
        session.warn(_WHERE_IS_FOR_BOTH)
    sources = list(map(texts.find, [text] if against is None else [text, against]))
    if tags:
        corpora = [texts.read(s, recipe=replace(texts.recipe, tagged=True)) for s in sources]
    else:
        corpora = texts.read_words_if_any(sources)
    sides = []
    for source, corpus in zip(sources, corpora, strict=True):
        found = search(session, query, corpus, texts.recipe_for(source))
        counts = WindowCounts(found, left, right, tags)
        is_ambiguous = len({each.name for each in sources}) < len(sources)
        name = source.resolved.given_name if is_ambiguous else source.name
        sides.append(Collocates.of(name, counts, association, options))
    return collocates_result(session, sides, min_count, measure, {"collocate_pos": tags})
