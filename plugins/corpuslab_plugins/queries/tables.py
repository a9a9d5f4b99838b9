"""An answer as tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from corpuslab.counts.ranking import top_k
from corpuslab.hookspecs import Passage
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Table,
    example_cells,
    ngram_column,
)
from corpuslab.sdk.texts import Corpus
from corpuslab_plugins.queries.answers import Answer

_HEADINGS = {
    "lift_low": "from",
    "lift_high": "to",
    "count_against": "count B",
    "probability_against": "probability B",
}
_OFF_SCREEN = ("probability_low", "probability_high")


def context_table(
    title: str, answer: Answer, against: Answer | None, corpus: Corpus | None, unit: str
) -> Table:
    ranked_by = next(iter(answer.figures))
    contexts, spans = answer.contexts, answer.examples
    figures: dict[str, Floats | Integers] = dict(answer.figures)
    counts = {"count": answer.counts}
    if against:
        contexts = list(dict.fromkeys(answer.contexts + against.contexts))
        ours, theirs = (_places(contexts, each) for each in (answer, against))
        figures = {name: np.append(values, np.nan)[ours] for name, values in figures.items()}
        for name, each, places in ("", answer, ours), ("_against", against, theirs):
            # What a text never has there has the figure 0, if the text has the string at all.
            # A model gives it some part of <unk>'s share, which cannot be told.
            absent = 0 if each.contexts and each.whole and not each.modelled else np.nan
            figures[ranked_by + name] = np.append(each.figures[ranked_by], absent)[places]
            counts["count" + name] = (
                None if each.counts is None else np.append(each.counts, 0)[places]
            )
        spans = np.vstack((spans, [-1, -1]))[ours]

    def fetch(limit: int) -> Cells:
        key = np.nan_to_num(figures[ranked_by].astype(float))
        if against:  # What only the other text has comes last, by its own figure.
            key = np.where(
                key == 0, -1 / (1 + np.abs(np.nan_to_num(figures[f"{ranked_by}_against"]))), key
            )
        rows, spelt = top_k(
            np.arange(len(contexts)), key, lambda r: [contexts[i] for i in r.tolist()], limit
        )
        cells: Cells = {"context": spelt}
        for name, values in (counts | figures).items():
            cells[name] = [None] * len(rows) if values is None else values[rows].tolist()
        return cells | (_examples(corpus, spans[rows]) if corpus else {})

    shown = {ranked_by, f"{ranked_by}_against"} if against else set(figures) - set(_OFF_SCREEN)
    if "likelihood" not in figures or np.isnan(figures["likelihood"]).all():
        shown -= {"prior", "likelihood"}
    numbers = [
        Column(
            name,
            "number",
            _HEADINGS.get(name, ""),
            name in shown,
            1 if "lift" in name else None,
            bar=name in (ranked_by, f"{ranked_by}_against"),
        )
        for name in figures
    ]
    whole = [
        Column(name, "integer", _HEADINGS.get(name, ""), values is not None)
        for name, values in counts.items()
    ]
    columns = [whole[0], *numbers[:-1], *whole[1:], numbers[-1]]
    examples = EXAMPLE_COLUMNS if corpus else ()
    return Table(
        title,
        (ngram_column("context", unit), *columns, *examples),
        len(contexts),
        fetch,
        ranking=True,
    )


def explanation_table(
    symbols: Sequence[str], given: Sequence[str], orders: Iterable[Mapping[str, Any]], unit: str
) -> Table:
    """`given` is the context of each order, from 1."""
    levels = list(orders)

    def fetch(limit: int) -> Cells:
        cells: Cells = {
            name: np.column_stack([level[name] for level in levels]).ravel()[:limit].tolist()
            for name in levels[0]
        }
        cells["context"] = [symbols[row // len(levels)] for row in range(limit)]
        return cells | {"given": [given[order - 1] for order in cells["order"]]}

    columns = (
        ngram_column("context", unit),
        Column("order", "integer", on_screen=False),
        ngram_column("given", unit),
        Column("count", "integer"),
        Column("adjusted_count", "integer", "adjusted"),
        *(Column(name, "number") for name in ("kept", "backoff", "lower", "probability")),
    )
    return Table(
        "How each was made, order by order",
        columns,
        len(symbols) * len(levels),
        fetch,
        ranking=True,
    )


def _places(contexts: Sequence[str], answer: Answer) -> Integers:
    index = dict(zip(answer.contexts, range(len(answer.contexts)), strict=True))
    return np.array([index.get(context, -1) for context in contexts], np.int64)


def _examples(corpus: Corpus, spans: Integers) -> Cells:
    has_one = spans[:, 0] >= 0
    found = iter(corpus.passages(*spans[has_one].T))
    cells = example_cells(
        [next(found) if has else Passage("", 0, "", 0, 0) for has in has_one.tolist()]
    )
    return cells | {"line": [line or None for line in cells["line"]]}
