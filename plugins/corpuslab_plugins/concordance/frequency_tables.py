"""The tables, statistics and charts of `count`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corpuslab.counts.frequencies import FrequencyList, top_k, top_k_candidates
from corpuslab.hookspecs import Bars, Hinton
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime.arrays import Flags, Integers, chunks
from corpuslab.sdk.results import Cells, Column, Table, format_ngram, ngram_column

_SMALL = 1000
_BARS, _HINTON_SYMBOLS = 25, {"char": 50, "word": 30}  # the most that a chart shows


@dataclass(frozen=True)
class Ranking:
    """The n-grams of a frequency list that pass `count`'s filters, the most frequent first."""

    frequencies: FrequencyList
    is_listed: Flags

    def __len__(self) -> int:
        return int(np.count_nonzero(self.is_listed))

    def top(self, limit: int) -> tuple[Integers, list[str]]:
        """Return the first rows, and their n-grams."""
        counts, is_all = self.frequencies.counts, len(self) == len(self.frequencies)
        rows = top_k_candidates(counts, limit) if is_all else np.flatnonzero(self.is_listed)
        return top_k(rows, counts, self.frequencies.spell, limit)

    @cached_property
    def rows(self) -> Integers:
        """Ties stay in id order, which is code point order except for <s> and </s>."""
        listed = np.flatnonzero(self.is_listed)
        return listed[np.argsort(-self.frequencies.counts[listed], kind="stable")]


def ngram_table(
    ranking: Ranking, title: str, dispersion: Callable[[Integers], Cells] | None
) -> Table:
    """`dispersion(rows)` returns the columns range and dp."""
    frequencies = ranking.frequencies
    counts, tokens = frequencies.counts, frequencies.tokens

    def cells(rows: Integers, ngrams: list[str]) -> Cells:
        return {
            "ngram": ngrams,
            "count": counts[rows].tolist(),
            "probability": (counts[rows] / tokens).tolist(),
            "conditional": (counts[rows] / frequencies.context_totals(rows)).tolist(),
            **(dispersion(rows) if dispersion else {}),
        }

    def fetch(limit: int) -> Cells:
        return cells(*ranking.top(limit))

    def fetch_rows(ranks: Integers) -> Cells:
        return cells(rows := ranking.rows[ranks], frequencies.spell(rows))

    columns = (
        ngram_column("ngram", frequencies.vocabulary.unit),
        Column("count", "integer"),
        Column("probability", "number"),
        # A unigram has no context, so this column would only repeat its probability.
        Column("conditional", "number", on_screen=frequencies.symbols.shape[1] > 1),
        *((Column("range", "integer"), Column("dp", "number", decimals=3)) if dispersion else ()),
    )
    return Table(title, columns, len(ranking), fetch, ranking=True, fetch_rows=fetch_rows)


def _spectrum(counts: Integers) -> tuple[Integers, Integers]:
    """Return the distinct counts, and how many types have each. Nearly all counts are small."""
    small = np.zeros(_SMALL + 1, np.int64)
    for chunk in chunks(len(counts)):
        small += np.bincount(np.minimum(counts[chunk], _SMALL), minlength=_SMALL + 1)
    values = np.flatnonzero(small[:_SMALL])
    large, types = np.unique(counts[counts >= _SMALL], return_counts=True)
    return np.append(values, large), np.append(small[values], types)


def entropy(counts: Integers) -> float | None:
    """Return the entropy in bits. Equal counts are grouped, so row order cannot affect rounding."""
    values, types = _spectrum(counts)
    tokens = int(counts.sum())
    return abs(math.fsum(types * values / tokens * np.log2(values / tokens))) if tokens else None


def unseen_share(counts: Integers) -> float | None:
    """Return n(1) / N, the chance that the next token is of a type not yet seen."""
    return float((counts == 1).sum() / counts.sum()) if len(counts) else None


def spectrum_table(counts: Integers) -> Table:
    """List n(r), the number of types that occur r times, and Good's (1953) adjusted count.

    r* = (r + 1) n(r + 1) / n(r). It is left blank where n(r + 1) is 0, since 0 is no estimate.
    """
    values, types = _spectrum(counts)
    n = dict(zip(values.tolist(), types.tolist(), strict=True))
    r_star = [(r + 1) * n[r + 1] / n[r] if r + 1 in n else None for r in n]
    cells: Cells = {"r": list(n), "n_r": list(n.values()), "r_star": r_star}
    columns = (
        Column("r", "integer"),
        Column("n_r", "integer", "n(r)"),
        Column("r_star", "number", "r*", decimals=3),
    )
    title = "n(r) types occur r times; in as much new text each is expected r* times"
    return Table.from_cells(title, columns, cells, ranking=True)


def charts(name: str, ranking: Ranking, table: Table, kind: str) -> list[Chart]:
    """Return a bar chart, or a Hinton diagram of bigrams if `kind` is "joint" or "conditional"."""
    frequencies = ranking.frequencies
    vocabulary, counts = frequencies.vocabulary, frequencies.counts * ranking.is_listed
    label = format_ngram if vocabulary.unit == "char" else str
    if not table.length:
        return []
    if kind == "bars":
        rows, ngrams = ranking.top(_BARS)
        bars = dict(zip(map(label, ngrams), counts[rows].tolist(), strict=True))
        return [Bars(f"{table.title} of {name}", "count", {"": bars})]
    first, second = frequencies.symbols.T
    symbol_counts = sum(np.bincount(column, counts, len(vocabulary)) for column in (first, second))
    size = min(int(np.count_nonzero(symbol_counts)), _HINTON_SYMBOLS[vocabulary.unit])
    # Ids are in code point order, which for kana is the traditional (gojūon) order.
    shown_ids = np.sort(np.argsort(-symbol_counts, kind="stable")[:size])
    # The other symbols go to an extra row and column, which are then cut off.
    slot, matrix = np.full(len(vocabulary), size), np.zeros((size + 1, size + 1))
    slot[shown_ids] = np.arange(size)
    title, totals = f"Pairs in {name}", frequencies.counts.sum()
    if kind == "conditional":
        title = f"What follows each symbol in {name}"
        totals = frequencies.context_totals(np.arange(len(frequencies)))
    matrix[slot[first], slot[second]] = counts / totals
    labels = list(map(label, vocabulary.spell(shown_ids[:, None])))
    return [Hinton(title, labels, matrix[:-1, :-1].tolist())]
