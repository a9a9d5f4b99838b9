"""Counts n-grams in many stretches of a text at once, such as its works or its chunks."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from corpuslab.runtime.arrays import Integers, Sliceable, look_up, run_starts, tally
from corpuslab.runtime.workers import thread_map

Sparse = Any  # a scipy.sparse array
_CHUNK = 2**21  # tokens counted at once


def count_stretches(
    ids: Sliceable, offsets: Integers, types: int, new_ids: Integers | None = None
) -> Sparse:
    """Count the ids between each two offsets. The result has shape (stretches, types).

    With `new_ids`, each id is counted as `new_ids[id]`, or left out if that is -1.
    """
    from scipy.sparse import vstack

    counted = list(count_in_chunks(ids, offsets, types, new_ids))
    return vstack(counted, format="csr") if counted[1:] else counted[0]


def count_chosen(ids: Sliceable, offsets: Integers, types: int, chosen: Integers) -> Sparse:
    """`count_stretches` for some distinct ids only. The result has a column for each of them."""
    new_ids = np.full(types, -1, np.int32)
    new_ids[chosen] = np.arange(len(chosen))
    return count_stretches(ids, offsets, len(chosen), new_ids)


def count_in_chunks(
    ids: Sliceable, offsets: Integers, types: int, new_ids: Integers | None = None
) -> Iterator[Sparse]:
    """Like `count_stretches`, but yield the table a few stretches at a time, to save memory."""
    from scipy.sparse import csr_array, eye_array

    def count(bounds: tuple[int, int]) -> Sparse:
        own = offsets[bounds[0] : bounds[1] + 1]
        rows, size = len(own) - 1, types if new_ids is None else len(new_ids)
        if rows * size < own[-1] - own[0]:  # A table of all the types is quicker to fill.
            table = np.array([tally(ids, size, *edges) for edges in pairwise(own.tolist())])
            if new_ids is not None:
                table = np.array([np.bincount(new_ids + 1, row, types + 1)[1:] for row in table])
            return csr_array(table.astype(np.int32 if own[-1] - own[0] < 2**31 else np.int64))
        columns, edges = ids[own[0] : own[-1]], own - own[0]
        if new_ids is not None:
            kept = np.flatnonzero((columns := look_up(new_ids, columns)) >= 0)
            columns, edges = columns[kept], np.searchsorted(kept, edges)
        # A row may list a column many times. A matrix product adds those up, in linear time.
        columns, edges = columns.astype(np.int32, copy=False), edges.astype(np.int32)
        listed = csr_array((np.ones_like(columns), columns, edges), (rows, types))
        return eye_array(rows, dtype=np.int32, format="csr") @ listed

    firsts = run_starts(offsets[:-1] // _CHUNK).tolist()
    return thread_map(count, list(pairwise([*firsts, len(offsets) - 1])))


def add_rows(counts: Sparse, targets: Integers) -> Sparse:
    """Add each row of `counts` to the row of the result that `targets` names."""
    from scipy.sparse import csr_array

    sources = np.arange(len(targets), dtype=np.int32)
    ones = np.ones(len(targets), np.int64)
    return csr_array((ones, (targets.astype(np.int32), sources))) @ counts
