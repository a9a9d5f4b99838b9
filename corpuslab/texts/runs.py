"""Tells which runs of ids are the same, such as the words among a text's characters."""

import numpy as np

from corpuslab.arrays import Integers, factorize

_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
_FEW = 200  # runs; so many are told apart sooner by a dict


def distinct_runs(ids: Integers, starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """The number of each run's kind, and for each kind the index of one run. No run has a 0.

    Runs are compared eight bytes at a time, each read as one integer. Most words end in the first.
    """
    data = ids.astype(ids.dtype.newbyteorder("<")).tobytes() + bytes(8)
    eights = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
    at, ends = starts * ids.itemsize, stops * ids.itemsize
    kinds, open_, known = np.zeros(len(starts), np.int64), np.arange(len(starts)), 0
    while len(open_) > _FEW:
        distinct, found = factorize(eights[at] & _MASKS[np.minimum(ends - at, 8)])
        if known:
            distinct, found = factorize(kinds[open_] * len(distinct) + found)
        kinds[open_], known = known + found, known + len(distinct)
        longer = ends - at > 8
        open_, at, ends = open_[longer], at[longer] + 8, ends[longer]
    numbers: dict[tuple[int, bytes], int] = {}
    rests = zip(kinds[open_].tolist(), map(data.__getitem__, map(slice, at, ends)), strict=True)
    kinds[open_] = [known + numbers.setdefault(rest, len(numbers)) for rest in rests]
    # A kind that only opened longer runs is none.
    examples = np.full(known + len(numbers), -1)
    examples[kinds] = np.arange(len(kinds))
    new_numbers = np.cumsum(examples >= 0) - 1
    return new_numbers[kinds], examples[examples >= 0]
