"""Finds a text's n-grams among those that were counted from another."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers, sorted_with_order


@dataclass(frozen=True)
class Matches:
    """Where a text has known contexts and known n-grams, at one order."""

    context_positions: Integers  # the positions that follow a known context
    contexts: Integers  # the id of each of those contexts
    ngram_positions: Integers  # the positions of the last tokens of known n-grams
    ngrams: Integers  # the id of each of those n-grams


def match_ngrams(
    keys_by_order: Iterable[Integers], size: int, symbols: Integers, depths: Integers
) -> Iterator[Matches]:
    """Yield the matches of the text `symbols` at each order, from 2 up.

    `keys_by_order` has the `NgramCounts.keys` of those orders, `size` is the vocabulary's size,
    and `depths` comes from `depths_in_lines`.
    """
    continues = np.append(depths[1:] > 0, False)
    ids: Integers
    positions, ids = np.arange(len(symbols)), symbols.astype(np.int64)
    for keys in keys_by_order:
        has_next = continues[positions]
        next_positions, contexts = positions[has_next] + 1, ids[has_next]
        ids, found = find_sorted(keys, contexts * size + symbols[next_positions])
        positions, ids = next_positions[found], ids[found]
        yield Matches(next_positions, contexts, positions, ids)


def find_sorted(keys: Integers, wanted: Integers) -> tuple[Integers, Flags]:
    """The index of each of `wanted` in the sorted `keys`, and whether it is there at all."""
    if not len(keys):
        return np.zeros(len(wanted), np.int64), np.zeros(len(wanted), bool)
    if keys[-1] < 8 * len(wanted):
        table = np.zeros(keys[-1] + 1, np.int64)
        table[keys] = np.arange(len(keys))
        indices = table.take(wanted, mode="clip")
    else:
        # Searches in rising order stay in the processor's cache.
        ascending, order = sorted_with_order(np.maximum(wanted, 0, dtype=np.int64))
        indices = np.empty(len(wanted), np.int64)
        indices[order] = np.searchsorted(keys, ascending).clip(max=len(keys) - 1)
    return indices, keys[indices] == wanted


def depths_in_lines(line_offsets: Integers, start: int, stop: int) -> Integers:
    """For each position from `start` to `stop`, the number of tokens before it in its line."""
    first, last = np.searchsorted(line_offsets, (start, stop - 1), "right") - 1
    offsets = line_offsets[first : last + 2]
    line_starts = np.repeat(offsets[:-1], np.diff(offsets.clip(start, stop)))
    depths: Integers = np.arange(start, stop) - line_starts
    return depths
