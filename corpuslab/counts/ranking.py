"""Finds the rows with the highest values. Ties are ordered by code point."""

from collections.abc import Callable

import numpy as np

from corpuslab.runtime.arrays import Floats, Integers


def top_k_candidates(values: Floats | Integers, limit: int) -> Integers:
    """The indices of the `limit` highest values, and of any that tie with them."""
    if not 0 < limit < len(values):
        return np.arange(len(values) if limit else 0)
    return np.flatnonzero(values >= np.partition(values, -limit)[-limit])


def top_k(
    rows: Integers, values: Floats | Integers, spell: Callable[[Integers], list[str]], limit: int
) -> tuple[Integers, list[str]]:
    """Return the `limit` of `rows` with the highest `values[row]`, and their strings.

    `spell` gives the strings of rows. It is called only on the candidates: there can be millions.
    """
    rows = rows[top_k_candidates(values[rows], limit)]
    spellings = spell(rows)
    by_spelling = np.array(sorted(range(len(rows)), key=spellings.__getitem__), np.int64)
    order = by_spelling[np.argsort(-values[rows[by_spelling]], kind="stable")[:limit]]
    return rows[order], list(map(spellings.__getitem__, order.tolist()))
