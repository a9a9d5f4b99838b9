"""Counts in a picture."""

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.figures import Bars, Chart, Hinton
from corpuslab.output.cells import format_ngram
from corpuslab.output.table import Table

_BARS, _MOST_SYMBOLS = 25, {"char": 50, "word": 30}


def figures_of(name: str, frequencies: FrequencyList, table: Table, kind: str) -> list[Chart]:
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
