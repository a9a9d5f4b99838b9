"""`count`: how often each n-gram occurs."""

from functools import partial
from typing import Annotated

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import HIDING, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import BOUNDARIES, order_parameter
from corpuslab.sdk.results import Layout, ngram_noun, order_too_high, quantity, quoted

Boundaries = Annotated[
    str,
    Parameter(
        "Also count line markers: 'end' adds </s> to each line, and 'both' adds <s> too.",
        choices=BOUNDARIES,
    ),
]
_MEANINGS = {
    "tokens": "n-grams in all",
    "types": "distinct n-grams",
    "entropy": "bits per n-gram; higher is more varied",
    "unseen_share": "n(1) / tokens: the chance that the next n-gram is a new one",
}


@command(READING, PREPARING, HIDING)
def count(
    session: Session,
    text: TextName,
    *,
    order: Annotated[int, order_parameter("The length of an n-gram.")] = 1,
    boundaries: Boundaries = "none",
    spectrum: Annotated[
        bool, Parameter("Show the frequency spectrum, with Good-Turing estimates.", setting=False)
    ] = False,
    figure: Annotated[
        str | None,
        Parameter(
            "The chart for -o x.svg. 'joint' and 'conditional' are Hinton diagrams of bigrams.",
            choices=("bars", "joint", "conditional"),
            default_help="joint for -n 2, else bars",
            setting=False,
        ),
    ] = None,
) -> Result:
    """Count a text's characters, words or n-grams.

    Example:
        >>> corpuslab.count("harbour", unit="word").tables["ngrams"]["ngram"][0]
        'the'
    """
    from corpuslab.sdk.texts import count_ngrams
    from corpuslab_plugins.concordance import frequency_tables

    figure = figure or ("joint" if order == 2 else "bars")
    if figure != "bars" and order != 2:
        raise UsageError(f"--figure {figure} is a diagram of pairs. Add -n 2.")
    source = session.texts.find(text)
    frequencies = count_ngrams(session.texts, source, order, boundaries)

    unit, counts = session.unit, frequencies.counts
    tokens, noun = int(counts.sum()), ngram_noun(unit, order)
    table = frequency_tables.ngram_table(frequencies, noun, hidden := session.texts.hidden_words())
    headline = f"{source.name} has {quantity(tokens, noun)}"
    if table.length:
        first = table.cells(1)
        headline += (
            f", {len(frequencies):,} of them distinct; the most frequent "
            f"{'shown ' * bool(hidden)}is {quoted(first['ngram'], unit)} "
            f"({first['probability'][0]:.1%})"
        )
    elif not tokens:
        session.warn(order_too_high(source.name, unit, order))
    summary = {"tokens": tokens, "types": len(counts), "entropy": frequency_tables.entropy(counts)}
    tables = {"ngrams": table}
    if spectrum:
        summary["unseen_share"] = frequency_tables.unseen_share(counts)
        tables = {"spectrum": frequency_tables.spectrum_table(counts), **tables}
    charts = partial(frequency_tables.charts, source.name, frequencies, table, figure, hidden)
    layout = Layout(meanings=_MEANINGS, off_screen=("ngrams",) if spectrum else (), charts=charts)
    return session.result(headline + ".", summary=summary, tables=tables, _layout=layout)
