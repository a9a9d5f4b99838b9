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

from corpuslab.counts.stretches import Sparse, add_rows, count_chosen
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, chunks, run_starts, spans
from corpuslab.runtime.workers import thread_map
from corpuslab_plugins.comparison.units import MAX_ENTRIES, Division, comes_first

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
    blocks = cuts.count(0)
    is_few = len(cuts.passes) == 1 and cuts.entries(blocks) <= _MANY_COUNTS
    count = _PERMUTATIONS if is_few else _FEWER_PERMUTATIONS
    if is_exact := _combinations(len(a), len(b)) <= count + 1:
        groups = list(combinations(range(units), len(a)))[1:]  # The first is the real side.
        count = len(groups)

    def group(number: int) -> Integers:
        if is_exact:
            return np.array(groups[number])
        return np.random.default_rng([seed, number]).choice(units, len(a), replace=False)

    def measure(batch: slice) -> Floats:
        return cuts.terms(blocks, list(map(group, range(batch.start, batch.stop))))

    batches = list(chunks(count, min(max(_BATCH_LAYERS // cuts.layer_count, 1), _BATCH)))
    sums = np.ones((2, count))
    for done in range(len(cuts.passes)):
        if done:
            blocks.clear()
            blocks += cuts.count(done)
        for batch, terms in zip(batches, thread_map(measure, batches), strict=True):
            sums[:, batch] += terms
            progress.report(
                "Permuting the works", done * count + batch.stop, len(cuts.passes) * count
            )
    real, exchanged = np.where(sums > 1e-13, sums, 0)
    scaled = np.where(real > 0, js * exchanged / np.where(real > 0, real, 1), exchanged + js)
    values = np.append(js, scaled)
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
        self.layer_count, self._layer_sizes = len(keys), np.bincount(rows, np.diff(edges))
        middle, self._rows = int(np.searchsorted(edges, len(a.tokens))), rows
        self._sides = (a.tokens, edges[: middle + 1]), (b.tokens, edges[middle:] - len(a.tokens))

        # An n-gram that occurs in only one unit is never shared by the two sides, however the
        # units are permuted. Only shared n-grams lower js from 1, so it need not be counted.
        ranges = a.ranges + b.ranges
        self._types, shared = len(ranges), np.flatnonzero(ranges > 1)
        firsts = run_starts(np.cumsum(ranges[shared]) // MAX_ENTRIES)
        self.passes = np.split(shared, firsts[1:])  # the n-grams that are held in memory together

    def count(self, number: int) -> list[Sparse]:
        """Count one pass's n-grams, in blocks of shape (n-grams, layers of all the units)."""
        from scipy.sparse import vstack

        ids = self.passes[number]
        by_stretch = [count_chosen(tokens, own, self._types, ids) for tokens, own in self._sides]
        by_ngram = add_rows(vstack(by_stretch, format="csr"), self._rows)
        del by_stretch
        by_ngram = by_ngram.T.tocsr()
        by_ngram.data = by_ngram.data.astype(float)
        return [by_ngram[rows] for rows in chunks(len(ids), _BLOCK)]

    def entries(self, blocks: list[Sparse]) -> int:
        """The number of counts to add up, with one for each layer's other n-grams."""
        counted = sum((block.sum(axis=0) for block in blocks), np.zeros(self.layer_count))
        return int(sum(block.nnz for block in blocks) + (counted < self._layer_sizes).sum())

    def terms(self, blocks: list[Sparse], groups: list[Integers]) -> Floats:
        """For each new first side, return what these n-grams add to js: a row for the real sides,
        and one for the exchanged. js is 1 if the sides share nothing, so the terms are negative."""
        in_group = np.zeros((len(self._in_a), len(groups)), bool)
        for column, group in enumerate(groups):
            in_group[group, column] = True
        last_layers = np.column_stack([self._last_layers(flags) for flags in in_group.T])
        used = self._layers[:, None] <= last_layers[self._units]  # shape (layers, groups)
        # For each group, the layers of A as it is; then those of A after the exchange.
        in_a = np.hstack((used & self._in_a[self._units, None], used & in_group[self._units]))
        both = np.hstack((in_a, used), dtype=float)
        size_a, size = np.split(self._layer_sizes @ both, [in_a.shape[1]])
        size_b, js = np.tile(size, 2) - size_a, np.zeros(in_a.shape[1])
        for block in blocks:
            a, totals = np.split(block @ both, [in_a.shape[1]], axis=1)
            p, q = a / size_a, (np.tile(totals, 2) - a) / size_b
            js += (_plogp(p) + _plogp(q) - _plogp(p + q)) / 2
        return js.reshape(2, -1)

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
