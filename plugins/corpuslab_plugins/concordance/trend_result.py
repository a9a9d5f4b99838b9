"""The tables, charts and opening sentence of `trend`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from corpuslab.hookspecs import Bars, Curves, Dots, Passage, Strips
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime.arrays import Floats, Integers, run_starts
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Layout,
    Table,
    example_cells,
    format_ngram,
    format_number,
    ngram_column,
    ngram_noun,
    quantity,
    quoted,
)
from corpuslab_plugins.concordance.groups import (
    DP_MEANING,
    Groups,
    deviation_by_chance,
    deviation_of_proportions,
)
from corpuslab_plugins.concordance.searching import Found, match_notes, match_tables

_SCREEN_ROWS, _QUOTED_ROWS = 200, 40  # the most rows that the terminal shows, and that it quotes
_CHART_ROWS, _IN_SENTENCE = 100, 3
_TICKS = 1000  # A strip is drawn so finely. Hits that are closer together share a tick.
_FEW_HITS = 5


def trend_result(
    session: Session, searches: Sequence[Found], groups: Groups, settings: Mapping[str, Any]
) -> Result:
    corpus, sizes = searches[0].corpus, groups.sizes()
    # A row for each query, and a column for each group.
    counts = np.array([np.bincount(groups.at(f.firsts), minlength=len(groups)) for f in searches])
    rates, noun = 1000 * counts / sizes, ngram_noun(corpus.unit, 1)
    tables = {
        "trend": _trend_table(searches, groups, counts, rates),
        "dispersion": _dispersion_table(searches, groups, counts),
    }
    sentences = []
    for found, own_counts, own_rates in zip(searches, counts, rates, strict=True):
        if not found:
            sentences.append(f"{found.quoted} has no hits.")
            continue
        peak = int(own_rates.argmax())
        label = f"{groups.noun} " * (peak < len(groups.numbers)) + str(groups.labels[peak])
        sentences.append(
            f"{found.quoted} occurs {quantity(len(found), 'time')}, in "
            f"{np.count_nonzero(own_counts):,} of them, at the highest rate in {label} "
            f"({format_number(own_rates[peak], 3)} per 1,000 {noun}s)."
        )
        if own_counts[peak] < _FEW_HITS and len(groups) > 1:
            session.warn(
                f"The highest rate of {found.quoted} rests on "
                f"{quantity(int(own_counts[peak]), 'hit')}, and may be chance. Make fewer groups."
            )
    notes = (
        *match_notes(searches),
        f"{DP_MEANING} “by chance” is the dp of as many hits, placed at random.",
    )
    is_long = counts.size > _SCREEN_ROWS
    if is_long:
        notes += (f"--table trend shows the {counts.size:,} rates, and -o trend.html draws them.",)
    summary = {"tokens": len(corpus), "groups": len(groups)}
    opening = f"{corpus.name} has {quantity(len(corpus), noun)}, in {groups.describe()}."
    return session.result(
        " ".join([opening, *sentences[:_IN_SENTENCE]]),
        summary=summary,
        tables=tables | match_tables(searches),
        settings=settings,
        _layout=Layout(
            notes,
            off_screen=("matches", *["trend"] * is_long),
            in_sentence=tuple(summary),
            charts=partial(_charts, searches, groups, rates),
        ),
    )


def _trend_table(
    searches: Sequence[Found], groups: Groups, counts: Integers, rates: Floats
) -> Table:
    corpus = searches[0].corpus

    def fetch(limit: int) -> Cells:
        spans = np.hstack(list(map(partial(_typical_hits, groups), searches, counts)))
        has_hit = counts.ravel()[:limit] > 0
        examples = iter(corpus.passages(*spans[:, : has_hit.sum()]))
        passages: list[Passage | None] = [
            next(examples) if has else None for has in has_hit.tolist()
        ]
        cells: Cells = {
            "query": [str(found.query) for found in searches for _ in groups.labels],
            "group": [*groups.labels] * len(searches),
            "count": counts.ravel().tolist(),
            "tokens": groups.sizes().tolist() * len(searches),
            "rate": rates.ravel().tolist(),
        }
        return {name: values[:limit] for name, values in cells.items()} | example_cells(passages)

    is_quoted, is_part = counts.size <= _QUOTED_ROWS, groups.noun == "part"
    columns = (
        ngram_column("query", corpus.unit, on_screen=len(searches) > 1),
        Column("group", "integer" if is_part else "text", groups.noun),
        Column("count", "integer"),
        Column("tokens", "integer", on_screen=not is_part),
        Column("rate", "number", bar=True, full_bar=rates.max() or 1),
        *(replace(column, on_screen=is_quoted) for column in EXAMPLE_COLUMNS),
    )
    title = f"Rates per 1,000 {ngram_noun(corpus.unit, 1)}s"
    return Table(title, columns, counts.size, fetch)


def _typical_hits(groups: Groups, found: Found, counts: Integers) -> Integers:
    """The first and last token of a typical hit in each group that has any, as two rows."""
    chosen = found.corpus.examples.choose(
        groups.at(found.firsts),
        np.flatnonzero(counts),
        lambda hits: (found.firsts[hits], found.lasts[hits]),
        counts,
    )
    return np.array([found.firsts[chosen], found.lasts[chosen]])


def _dispersion_table(searches: Sequence[Found], groups: Groups, counts: Integers) -> Table:
    shares, totals = groups.sizes() / groups.offsets[-1], counts.sum(axis=1)
    queries, present = np.nonzero(counts)
    cells: Cells = {
        "query": [str(found.query) for found in searches],
        "count": totals.tolist(),
        "range": np.count_nonzero(counts, axis=1).tolist(),
        "dp": deviation_of_proportions(
            queries, counts[queries, present], shares[present], totals
        ).tolist(),
        "dp_by_chance": [deviation_by_chance(total, shares) for total in totals.tolist()],
    }
    columns = (
        ngram_column("query", searches[0].corpus.unit),
        Column("count", "integer"),
        Column("range", "integer"),
        Column("dp", "number", decimals=3),
        Column("dp_by_chance", "number", "by chance", decimals=3),
    )
    return Table.from_cells(f"Dispersion over {groups.describe()}", columns, cells)


def _charts(searches: Sequence[Found], groups: Groups, rates: Floats) -> list[Chart]:
    corpus = searches[0].corpus
    label = format_ngram if corpus.unit == "char" else str
    names = [label(str(found.query)) for found in searches]
    subject = quoted(names, "word") if len(names) <= _IN_SENTENCE else "each query"
    title, axis = f"Rate of {subject} in {corpus.name}", f"per 1,000 {ngram_noun(corpus.unit, 1)}s"
    strips = _strips(f"Hits of {subject} in {corpus.name}", searches, names, groups)
    numbers = groups.numbers
    # A line needs distinct numbers. It leaves out the groups that have none, if they are few.
    if len(set(numbers)) == len(numbers) > max(1, len(groups) / 2):
        lines = [dict(zip(numbers, row, strict=False)) for row in rates.tolist()]
        ticks = dict(zip(numbers, map(str, groups.labels), strict=False))
        series = dict(zip(names, lines, strict=True))
        return [strips, Curves(title, groups.noun, axis, series, x_ticks=ticks, from_zero=True)]
    shown = _highest(rates.sum(axis=0))
    title += f": the highest {len(shown)}" * (len(shown) < len(groups))
    bars = {
        name: {str(groups.labels[group]): row[group] for group in shown}
        for name, row in zip(names, rates.tolist(), strict=True)
    }
    if len(bars) == 1:
        return [strips, Bars(title, axis, bars)]
    dots = {name: {k: [(rate, "")] for k, rate in row.items()} for name, row in bars.items()}
    return [strips, Dots(title, axis, dots)]


def _strips(title: str, searches: Sequence[Found], names: Sequence[str], groups: Groups) -> Strips:
    """A strip for each work, in the order of the groups. A single work has one for each query."""
    corpus = searches[0].corpus
    sizes = np.diff(corpus.offsets)
    first_hits = [np.searchsorted(found.firsts, corpus.offsets) for found in searches]
    works = np.flatnonzero(sizes)
    works = works[np.argsort(groups.at(corpus.offsets[works]), kind="stable")]
    shown = works[_highest(np.diff(first_hits).sum(axis=0)[works])].tolist()
    title += f": the {len(shown)} works with most" * (len(shown) < len(works))
    series: dict[str, dict[str, list[float]]] = {name: {} for name in names}
    for name, found, firsts in zip(names, searches, first_hits, strict=True):
        for work in shown:
            positions = found.firsts[firsts[work] : firsts[work + 1]] - corpus.offsets[work]
            places = (positions + 0.5) / sizes[work]
            ticks = places[run_starts((places * _TICKS).astype(np.int64))]
            series[name][corpus.parts[work].name if shown[1:] else name] = ticks.tolist()
    return Strips(title, "place in the work", series)


def _highest(values: Floats | Integers) -> list[int]:
    """The indexes of as many of the highest values as a chart has room for, in rising order."""
    return sorted(np.argsort(-values, kind="stable")[:_CHART_ROWS].tolist())
