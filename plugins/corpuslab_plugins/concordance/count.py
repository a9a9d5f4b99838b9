"""`count`: how often each n-gram occurs."""

from functools import partial
from typing import Annotated

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import HIDING, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import BOUNDARIES, order_parameter
from corpuslab.sdk.results import Layout, ngram_noun, order_too_high, quantity, quoted
from corpuslab_plugins.concordance.kwic import QUERY_HELP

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
    source, grouped = session.texts.find(text), None
    if by is None and min_range == 1:
        frequencies = count_ngrams(session.texts, source, order, boundaries)
    else:
        from corpuslab_plugins.concordance.group_counts import GroupCounts

        grouped = GroupCounts.of(session, source, by, order, boundaries)
        frequencies = grouped.frequencies

    unit, counts, hidden = session.unit, frequencies.counts, session.texts.hidden_words()
    tokens, noun = int(counts.sum()), ngram_noun(unit, order)
    is_listed, title, clusters = counts >= min_count, f"The most frequent {noun}s", None
    if hidden:
        is_listed &= ~hidden.flags(frequencies.vocabulary, frequencies.symbols).any(axis=1)
    if grouped:
        is_listed &= grouped.ranges >= min_range
    if containing is not None:
        from corpuslab_plugins.concordance.clusters import Clusters

        clusters = Clusters.of(session, source, frequencies, containing)
        is_listed &= clusters.rows
        title += f" with {clusters.quoted}"
    ranking = frequency_tables.Ranking(frequencies, is_listed)
    table = frequency_tables.ngram_table(ranking, title, grouped.dispersion if grouped else None)
    headline = f"{source.name} has {quantity(tokens, noun)}"
    if table.length:
        first, is_cut = table.cells(1), bool(hidden) or min_range > 1
        which = f"{'shown ' * is_cut}{f'with {clusters.quoted} ' if clusters else ''}"
        headline += (
            f", {len(frequencies):,} of them distinct; the most frequent {which}is "
            f"{quoted(first['ngram'], unit)} ({first['probability'][0]:.{3 if clusters else 1}%})"
        )
    elif tokens:
        headline += ", but the options leave none to list"
    else:
        session.warn(order_too_high(source.name, unit, order))
    summary = {"tokens": tokens, "types": len(counts), "entropy": frequency_tables.entropy(counts)}
    tables, notes = {"ngrams": table}, list[str]()
    if spectrum:
        summary["unseen_share"] = frequency_tables.unseen_share(counts)
        tables = {"spectrum": frequency_tables.spectrum_table(counts), **tables}
    if clusters:
        tables, notes = tables | clusters.tables, list(clusters.notes)
    if grouped:
        summary["groups"] = len(grouped.groups)
        tables["groups"] = grouped.table(ranking)
        notes.append(grouped.note)
    layout = Layout(
        tuple(notes),
        meanings=_MEANINGS,
        off_screen=("groups", "matches", *["ngrams"] * spectrum),
        in_sentence=("groups",),
        charts=partial(frequency_tables.charts, source.name, ranking, table, figure),
    )
    return session.result(headline + ".", summary=summary, tables=tables, _layout=layout)
