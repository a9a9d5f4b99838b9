"""The permutation test for sides of several units (works, or groups of works).

A permutation exchanges some units of one side for as many of the other. But js grows as a side gets
smaller, so a side of short works would always seem odd. Each two exchanged units are therefore cut
to one length, and js is measured on those texts twice: as they really lie, and exchanged.

    the permutation's value = js × exchanged / real

Units of equal length are not cut, and the value is then simply js of the exchanged sides.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from corpuslab.counts.stretches import add_rows, count_stretches
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, chunks, spans
from corpuslab.runtime.workers import thread_map
from corpuslab_plugins.comparison.units import Division, comes_first

LEVEL = 0.05
_PERMUTATIONS, _FEWER_PERMUTATIONS = 999, 199  # beside the real sides
_MANY_COUNTS = 10**6  # With more counts than this to add up, the fewer are drawn.
_STEP = 1.25  # The lengths that units are cut to differ by at least this factor, to be few.
_BATCH_LAYERS = 2**19  # held at once, for several permutations
_BATCH, _BLOCK = 16, 2**11  # permutations and n-grams at once, which fit the processor's cache


@dataclass(frozen=True)
class UnitTest:
    p_value: float
    floor: float | None  # js is above this if p_value ≤ LEVEL; None if p_value can never be
    permutations: int  # including the real sides
    is_exact: bool  # whether these are all that there are


def lowest_p_value(units_a: int, units_b: int) -> float:
    """Exchanging two equal sides whole gives the same js, so that p is then twice as large."""
    return (2 if units_a == units_b else 1) / _combinations(units_a, units_b)


def _combinations(units_a: int, units_b: int) -> int:
    """The number of ways to choose the sides; too low, but still huge, beyond ten units a side."""
    return math.comb(units_a + units_b, min(units_a, units_b, 10))


def permute_units(a: Division, b: Division, js: float, seed: int) -> UnitTest:
    if len(a) > len(b) or (len(a) == len(b) and not comes_first(a.tokens, b.tokens)):
        a, b = b, a
    units, cuts = len(a) + len(b), _CutUnits(a, b)
    count = _PERMUTATIONS if cuts.entries <= _MANY_COUNTS else _FEWER_PERMUTATIONS
    if is_exact := _combinations(len(a), len(b)) <= count + 1:
        groups = list(combinations(range(units), len(a)))[1:]  # The first is the real side.
        count = len(groups)

    def group(number: int) -> Integers:
        if is_exact:
            return np.array(groups[number])
        return np.random.default_rng([seed, number]).choice(units, len(a), replace=False)

    def measure(batch: slice) -> Floats:
        real, exchanged = cuts.divergences(list(map(group, range(batch.start, batch.stop))))
        return np.where(real > 0, js * exchanged / np.where(real > 0, real, 1), exchanged + js)

    batches = list(chunks(count, min(max(_BATCH_LAYERS // cuts.layer_count, 1), _BATCH)))
    measured = thread_map(measure, batches)
    parts = [next(measured) for _ in progress.track(batches, "Permuting the works")]
    values = np.concatenate([[js], *parts])
    values[np.isclose(values, js, 1e-9, 1e-13)] = js  # A tie may differ in the last digits.
    values = np.sort(values)[::-1]
    can_reject = lowest_p_value(len(a), len(b)) <= LEVEL
    floor = float(values[int(LEVEL * len(values) + 1e-9)]) if can_reject else None
    return UnitTest(float((values >= js).mean()), floor, len(values), is_exact)


class _CutUnits:
    """Counts from which any unit can be added up, whole or cut to its middle stretch.

    `lengths` are the lengths that a unit can be cut to. Layer k of a unit is what its middle
    stretch of lengths[k] has beyond the next shorter one, and its last layer is all the rest.
    """

    def __init__(self, a: Division, b: Division) -> None:
        from scipy.sparse import vstack

        sizes = np.concatenate((a.sizes, b.sizes))
        self._in_a = np.arange(len(sizes)) < len(a)
        self._by_size = np.argsort(sizes, kind="stable")
        lengths = np.array(list(_spaced(np.unique(sizes).tolist())))
        self._longest = np.searchsorted(lengths, sizes, "right") - 1  # of each unit, as an index
        self._whole = len(lengths)

        # Arrays with an entry for each cut, and then for each stretch between two cuts.
        offsets = np.append(0, np.cumsum(sizes))
        units = np.repeat(np.arange(len(sizes)), self._longest + 1)
        kept = lengths[spans(np.zeros_like(sizes), self._longest + 1)]
        starts = offsets[units] + (sizes[units] - kept) // 2
        edges = np.unique(np.concatenate((offsets, starts, starts + kept)))
        units = np.searchsorted(offsets, edges[:-1], "right") - 1
        # A stretch's layer is the shortest length that reaches it when centred on its unit.
        # `distance` is twice its first token's offset from that centre, so as to be whole.
        distance = 2 * (edges[:-1] - offsets[units]) + 1 - sizes[units]
        layers = np.searchsorted(lengths, np.maximum(-distance, distance + 1))
        keys, rows = np.unique(units * (self._whole + 1) + layers, return_inverse=True)
        self._units, self._layers = np.divmod(keys, self._whole + 1)
        self.layer_count = len(keys)

        # An n-gram of a single unit is on one side only in any permutation. All such share id 0.
        is_shared = a.ranges + b.ranges > 1
        new_ids = (np.cumsum(is_shared) * is_shared).astype(np.int32)
        types, middle = int(is_shared.sum()) + 1, int(np.searchsorted(edges, len(a.tokens)))
        sides = (a, edges[: middle + 1]), (b, edges[middle:] - len(a.tokens))
        by_stretch = [count_stretches(side.tokens, own, types, new_ids) for side, own in sides]
        by_ngram = add_rows(vstack(by_stretch, format="csr"), rows).T.tocsr()
        del by_stretch
        self.entries, self._layer_sizes = by_ngram.nnz, np.bincount(rows, np.diff(edges))
        # Each has shape (n-grams, layers of all the units). Id 0 adds nothing but its size.
        self._blocks = [
            by_ngram[1 + each.start : 1 + each.stop] for each in chunks(types - 1, _BLOCK)
        ]
        for block in self._blocks:
            block.data = block.data.astype(float)

    def divergences(self, groups: list[Integers]) -> tuple[Floats, Floats]:
        """For each new first side, return js of the real sides and of the exchanged ones."""
        in_group = np.zeros((len(self._in_a), len(groups)), bool)
        for column, group in enumerate(groups):
            in_group[group, column] = True
        last_layers = np.column_stack([self._last_layers(flags) for flags in in_group.T])
        used = self._layers[:, None] <= last_layers[self._units]  # shape (layers, groups)
        # For each group, the layers of A as it is; then those of A after the exchange.
        in_a = np.hstack((used & self._in_a[self._units, None], used & in_group[self._units]))
        both = np.hstack((in_a, used), dtype=float)
        size_a, size = np.split(self._layer_sizes @ both, [in_a.shape[1]])
        size_b, js = np.tile(size, 2) - size_a, np.ones(in_a.shape[1])
        for block in self._blocks:
            a, totals = np.split(block @ both, [in_a.shape[1]], axis=1)
            p, q = a / size_a, (np.tile(totals, 2) - a) / size_b
            js += (_plogp(p) + _plogp(q) - _plogp(p + q)) / 2
        real, exchanged = np.split(np.where(js > 1e-13, js, 0), 2)
        return real, exchanged

    def _last_layers(self, in_group: Flags) -> Integers:
        """Pair the exchanged units in order of size, and cut both of a pair to the shorter."""
        moved = self._by_size[(in_group != self._in_a)[self._by_size]]
        leaving, entering = moved[self._in_a[moved]], moved[~self._in_a[moved]]
        last_layers = np.full(len(in_group), self._whole)
        shorter = np.minimum(self._longest[leaving], self._longest[entering])
        last_layers[leaving] = last_layers[entering] = shorter
        return last_layers


def _spaced(sizes: list[int]) -> Iterator[int]:
    last = 0
    for size in sizes:
        if size >= _STEP * last:
            yield (last := size)


def _plogp(shares: Floats) -> Floats:
    """Return Σ p log2 p for each column, with 0 for p = 0."""
    logs = shares + 1e-300
    sums: Floats = np.einsum("ij,ij->j", shares, np.log2(logs, out=logs))
    return sums
