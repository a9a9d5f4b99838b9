"""Counts a text as the options of `count` require, and builds that command's result."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    Layout,
    join_with_and,
    ngram_noun,
    order_too_high,
    quantity,
    quoted,
)
from corpuslab.sdk.texts import Input, count_ngrams
from corpuslab_plugins.concordance import clusters, frequency_tables, searching
from corpuslab_plugins.concordance.group_counts import GroupCounts

_MEANINGS = {
    "tokens": "n-grams in all",
    "types": "distinct n-grams",
    "entropy": "bits per n-gram; higher is more varied",
    "unseen_share": "n(1) / tokens: the chance that the next n-gram is a new one",
}


class Counted(NamedTuple):
    name: str
    frequencies: FrequencyList
    grouped: GroupCounts | None
    found: searching.Found | None  # the hits of --containing

    @classmethod
    def of(
        cls,
        session: Session,
        source: Input,
        order: int,
        boundaries: str,
        *,
        containing: str | None,
        by: str | None,
        in_groups: bool,
        needs_all: bool,
    ) -> Counted:
        """With `needs_all`, the n-grams that lack the string `containing` are counted too."""
        texts, found = session.texts, None
        if containing is not None:
            recipe = texts.recipe_for(source)
            found = searching.search(session, containing, texts.peek(source, recipe), recipe)
            session.warn(*clusters.length_warnings(found, order))
            session.warn(*searching.character_warnings(session, "--containing", containing))
        if in_groups:
            grouped = GroupCounts.of(session, source, by, order, boundaries)
            return cls(source.name, grouped.frequencies, grouped, found)
        if found is None or needs_all or order == 1 or found.corpus.is_short:
            return cls(source.name, count_ngrams(texts, source, order, boundaries), None, found)
        texts.record(source, found.corpus.reports)
        return cls(source.name, clusters.ClusterList.around(found, order, boundaries), None, found)


def count_result(
    session: Session, counted: Counted, min_count: int, min_range: int, spectrum: bool, figure: str
) -> Result:
    name, frequencies, grouped, found = counted
    unit, counts, order = session.unit, frequencies.counts, frequencies.symbols.shape[1]
    tokens, noun, hidden = frequencies.tokens, ngram_noun(unit, order), session.texts.hidden_words()
    summary: dict[str, Any] = {"tokens": tokens, "types": None, "entropy": None}
    if not isinstance(frequencies, clusters.ClusterList):
        summary |= {"types": len(counts), "entropy": frequency_tables.entropy(counts)}

    headline, title = f"{name} has {quantity(tokens, noun)}", f"The most frequent {noun}s"
    is_listed, searches = counts >= min_count, [] if found is None else [found]
    if found is not None:
        is_listed &= (is_cluster := clusters.rows_containing(frequencies, found))
        own_tokens, own_types = int(counts[is_cluster].sum()), int(is_cluster.sum())
        summary |= {"cluster_tokens": own_tokens, "cluster_types": own_types}
        headline += f". {found.quoted} is in {own_tokens:,} of them, {own_types:,} distinct"
        title += f" with {found.quoted}"
    elif tokens:
        headline += f", {len(counts):,} of them distinct"
    if hidden:
        is_listed &= ~hidden.flags(frequencies.vocabulary, frequencies.symbols).any(axis=1)
    if grouped:
        is_listed &= grouped.ranges >= min_range
        if min_range > len(grouped.groups):
            session.warn(
                f"{name} has only {grouped.groups.describe()}, fewer than --min-range. A work is "
                "a file; --by KEY makes groups of the documents inside files."
            )
    if len(ranking := frequency_tables.Ranking(frequencies, is_listed)):
        (row,), ngram = ranking.top(1)
        figures = quantity(int(counts[row]), "time") if searches else f"{counts[row] / tokens:.1%}"
        shown = "shown " * (bool(hidden) or min_range > 1)
        headline += f"; the most frequent {shown}is {quoted(ngram, unit)} ({figures})"
    elif tokens:
        filters = {"the options that hide words": hidden, "--min-count": min_count > 1}
        used = [
            name for name, is_used in (filters | {"--min-range": min_range > 1}).items() if is_used
        ]
        headline += f"; none is left after {join_with_and(used)}" * bool(used)
    else:
        session.warn(order_too_high(name, unit, order))

    table = frequency_tables.ngram_table(ranking, title, grouped.dispersion if grouped else None)
    tables = {"ngrams": table} | searching.match_tables(searches)
    notes = searching.match_notes(searches)
    if spectrum:
        summary["unseen_share"] = frequency_tables.unseen_share(counts)
        tables = {"spectrum": frequency_tables.spectrum_table(counts), **tables}
    if grouped:
        summary["groups"], tables["groups"] = len(grouped.groups), grouped.table(ranking)
        notes += (grouped.note,)
    layout = Layout(
        notes,
        meanings=_MEANINGS,
        off_screen=("groups", "matches", *["ngrams"] * spectrum),
        in_sentence=tuple(summary.keys() - {"unseen_share"}) if searches else ("groups",),
        charts=partial(frequency_tables.charts, name, ranking, table, figure),
    )
    return session.result(headline + ".", summary=summary, tables=tables, _layout=layout)
