"""Rows in the order of their figure, ties by code point."""

from collections.abc import Callable

import numpy as np

from corpuslab.runtime.arrays import Floats, Integers


def top_k_candidates(figures: Floats | Integers, limit: int) -> Integers:
    """The rows whose figure is among the `limit` highest, with all that tie."""
    if not 0 < limit < len(figures):
        return np.arange(len(figures) if limit else 0)
    return np.flatnonzero(figures >= np.partition(figures, -limit)[-limit])


def top_k(
    rows: Integers, figures: Floats | Integers, spell: Callable[[Integers], list[str]], limit: int
) -> tuple[Integers, list[str]]:
    """The `limit` of `rows` whose `figures[row]` is highest, and their spellings.

    Only the rows that may be among them are spelt: there can be millions.
    """
    rows = rows[top_k_candidates(figures[rows], limit)]
    spellings = spell(rows)
    by_spelling = np.array(sorted(range(len(rows)), key=spellings.__getitem__), np.int64)
    order = by_spelling[np.argsort(-figures[rows[by_spelling]], kind="stable")[:limit]]
    return rows[order], list(map(spellings.__getitem__, order.tolist()))
