"""`count --spectrum`: Good's (1953) table of how many n-grams occur how often.

Counts in a picture.
"""

import math
from functools import cache as once
from functools import partial

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.counts.ranking import top_k, top_k_candidates
from corpuslab.hookspecs import Bars, Hinton
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk.results import (
    Cells,
    Column,
    Table,
    format_ngram,
    ngram_column,
)

_COLUMNS = (
    Column("r", "integer"),
    Column("n_r", "integer", "n(r)"),
    Column("r_star", "number", "r*", decimals=3),
)


def unseen_share(counts: Integers) -> float | None:
    """n(1) / N: the chance that the next token is of a kind not yet seen."""
    return float((counts == 1).sum() / counts.sum()) if len(counts) else None


def spectrum_table(counts: Integers) -> Table:
    """r* = (r + 1) n(r + 1) / n(r). Where n(r + 1) is 0 that would be 0, which is no estimate."""
    numbers = dict(
        zip(*(each.tolist() for each in np.unique(counts, return_counts=True)), strict=True)
    )
    rows = [
        {"r": r, "n_r": n, "r_star": (r + 1) * numbers[r + 1] / n if r + 1 in numbers else None}
        for r, n in numbers.items()
    ]
    title = "n(r) kinds occur r times; in as much new text each is expected r* times"
    return Table.of_rows(title, _COLUMNS, rows, ranking=True)


_BARS, _MOST_SYMBOLS = 25, {"char": 50, "word": 30}


def charts_of(name: str, frequencies: FrequencyList, table: Table, kind: str) -> list[Chart]:
    vocabulary = frequencies.vocabulary
    shown = format_ngram if vocabulary.unit == "char" else str
    if not len(frequencies):
        return []
    if kind == "bars":
        cells = table.cells(_BARS)
        counts = dict(zip(map(shown, cells["ngram"]), cells["count"], strict=True))
        return [Bars(f"{table.title} of {name}", "count", {"": counts})]
    first, second = frequencies.symbols.T
    used = sum(
        np.bincount(column, frequencies.counts, len(vocabulary)) for column in (first, second)
    )
    # Ids are in the order of the code points, which for kana is that of the gojūon.
    chosen = np.sort(
        np.argsort(-used, kind="stable")[
            : min(np.count_nonzero(used), _MOST_SYMBOLS[vocabulary.unit])
        ]
    )
    place, values = np.full(len(vocabulary), len(chosen)), np.zeros((len(chosen) + 1,) * 2)
    place[chosen] = np.arange(len(chosen))
    totals = frequencies.counts.sum()
    if kind == "conditional":
        totals = frequencies.context_totals(np.arange(len(frequencies)))
    values[place[first], place[second]] = frequencies.counts / totals
    title = f"What follows each symbol in {name}" if kind == "conditional" else f"Pairs in {name}"
    return [
        Hinton(
            title, list(map(shown, vocabulary.spell(chosen[:, None]))), values[:-1, :-1].tolist()
        )
    ]


def ngram_table(frequencies: FrequencyList, noun: str) -> Table:
    counts, tokens = frequencies.counts, frequencies.counts.sum()
    # Ties stay in the order of the ids, which but for markers is that of the code points.
    ranked = once(partial(np.argsort, -counts, kind="stable"))

    def cells(rows: Integers, ngrams: list[str]) -> Cells:
        return {
            "ngram": ngrams,
            "count": counts[rows].tolist(),
            "probability": (counts[rows] / tokens).tolist(),
            "conditional": (counts[rows] / frequencies.context_totals(rows)).tolist(),
        }

    def fetch(limit: int) -> Cells:
        return cells(*top_k(top_k_candidates(counts, limit), counts, frequencies.spell, limit))

    def pick(ranks: Integers) -> Cells:
        return cells(rows := ranked()[ranks], frequencies.spell(rows))

    columns = (
        ngram_column("ngram", frequencies.vocabulary.unit),
        Column("count", "integer"),
        Column("probability", "number"),
        # With no context, it only repeats the probability.
        Column("conditional", "number", on_screen=frequencies.symbols.shape[1] > 1),
    )
    return Table(
        f"The most frequent {noun}s", columns, len(frequencies), fetch, ranking=True, pick=pick
    )


def entropy(counts: Integers) -> float | None:
    """In bits. It is summed by count, so the last digits do not depend on the n-grams' order."""
    values, types = np.unique(counts, return_counts=True)
    tokens = int(counts.sum())
    return abs(math.fsum(types * values / tokens * np.log2(values / tokens))) if tokens else None
