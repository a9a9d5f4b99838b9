"""Counts n-grams in many stretches of a text at once, such as its works or its chunks."""

from itertools import pairwise
from typing import Any

import numpy as np

from corpuslab.runtime.arrays import Integers, run_starts

Sparse = Any  # a scipy.sparse array
_CHUNK = 2**22  # tokens counted at once


def count_stretches(ids: Integers, offsets: Integers, types: int) -> Sparse:
    """Count the ids between each two offsets. The result has shape (stretches, types)."""
    from scipy.sparse import csr_array, eye_array, vstack

    # A row may list a column many times. A matrix product adds those up, in linear time.
    counted, firsts = [], run_starts(offsets[:-1] // _CHUNK).tolist()
    for first, stop in pairwise([*firsts, len(offsets) - 1]):
        edges = (offsets[first : stop + 1] - offsets[first]).astype(np.int32)
        columns = ids[offsets[first] : offsets[stop]].astype(np.int32)
        listed = csr_array((np.ones_like(columns), columns, edges), (stop - first, types))
        counted.append(eye_array(stop - first, dtype=np.int32, format="csr") @ listed)
    return vstack(counted, format="csr")


def add_rows(counts: Sparse, targets: Integers) -> Sparse:
    """Add each row of `counts` to the row of the result that `targets` names."""
    from scipy.sparse import csr_array

    sources = np.arange(len(targets))
    return csr_array((np.ones(len(targets), np.int64), (targets, sources))) @ counts
