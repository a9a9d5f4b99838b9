"""Finds a text's n-grams among those that were counted from another."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers, sorted_with_order


@dataclass(frozen=True)
class Matches:
    """At one order, the positions whose context is known, and those whose n-gram is too."""

    after_context: Integers
    contexts: Integers  # the id of each one's context
    after_ngram: Integers
    ngrams: Integers


def match_ngrams(
    keys_by_order: Iterable[Integers], size: int, symbols: Integers, depths: Integers
) -> Iterator[Matches]:
    """From order 2 up. `depths` is how many symbols of its line stand before each of `symbols`."""
    continues = np.append(depths[1:] > 0, False)
    ids: Integers
    positions, ids = np.arange(len(symbols)), symbols.astype(np.int64)
    for keys in keys_by_order:
        going_on = continues[positions]
        following, contexts = positions[going_on] + 1, ids[going_on]
        ids, found = find_sorted(keys, contexts * size + symbols[following])
        positions, ids = following[found], ids[found]
        yield Matches(following, contexts, positions, ids)


def find_sorted(keys: Integers, wanted: Integers) -> tuple[Integers, Flags]:
    """Where each of `wanted` is among the sorted `keys`, and whether it is there at all."""
    if not len(keys):
        return np.zeros(len(wanted), np.int64), np.zeros(len(wanted), bool)
    if keys[-1] < 8 * len(wanted):
        table = np.zeros(keys[-1] + 1, np.int64)
        table[keys] = np.arange(len(keys))
        places = table.take(wanted, mode="clip")
    else:
        # Searches in rising order stay in the processor's cache.
        rising, order = sorted_with_order(np.maximum(wanted, 0, dtype=np.int64))
        places = np.empty(len(wanted), np.int64)
        places[order] = np.searchsorted(keys, rising).clip(max=len(keys) - 1)
    return places, keys[places] == wanted


def depths_in_lines(line_offsets: Integers, start: int, stop: int) -> Integers:
    """For the positions from `start` to `stop`."""
    first, last = np.searchsorted(line_offsets, (start, stop - 1), "right") - 1
    offsets = line_offsets[first : last + 2]
    depths: Integers = np.arange(start, stop) - np.repeat(
        offsets[:-1], np.diff(offsets.clip(start, stop))
    )
    return depths
