"""Array types, and the few operations on them that numpy lacks."""

from collections.abc import Iterator
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Scalar = TypeVar("Scalar", bound=np.generic)

# numpy widens every index array to 64 bits. Chunks of this size stay in the processor's cache.
CHUNK = 2**16
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio


class Sliceable(Protocol):
    """An array of integers, which need not be in memory."""

    def __len__(self) -> int: ...

    def __getitem__(self, span: slice, /) -> Integers: ...


def chunks(length: int, size: int = CHUNK) -> Iterator[slice]:
    for start in range(0, length, size):
        yield slice(start, min(start + size, length))


def id_type(largest: int) -> np.dtype[Any]:
    """The narrowest dtype for ids up to `largest`. Never uint64: with int64 it gives floats."""
    return np.min_scalar_type(largest) if largest < 2**32 else np.dtype(np.int64)


def look_up(
    table: NDArray[Scalar], ids: Integers, out: NDArray[Scalar] | None = None
) -> NDArray[Scalar]:
    """`table[ids]`, without making a 64-bit copy of all of `ids`."""
    values = np.empty(len(ids), table.dtype) if out is None else out
    for chunk in chunks(len(ids)):
        values[chunk] = table.take(ids[chunk])
    return values


def tally(ids: Sliceable, size: int, start: int = 0, stop: int | None = None) -> NDArray[np.int64]:
    """`np.bincount(ids[start:stop], minlength=size)`, without a 64-bit copy of all of those."""
    counts, step = np.zeros(size, np.int64), max(4 * CHUNK, 4 * size)
    stop = len(ids) if stop is None else stop
    for low in range(start, stop, step):
        counts += _bincount(ids[low : min(low + step, stop)], size)
    return counts


def _bincount(ids: Integers, size: int) -> Integers:
    if ids.dtype != np.uint8 or len(ids) < 4 * CHUNK or len(ids) % 2 or size > 256:
        return np.bincount(ids, minlength=size)
    # For speed, two one-byte ids are read as one 16-bit number, and those pairs are counted.
    # An id's count is then its count as the first of a pair, plus its count as the second.
    pairs = np.bincount(np.ascontiguousarray(ids).view(np.uint16), minlength=256 * size)
    by_byte = pairs.reshape(size, 256)[:, :size]
    counts: Integers = by_byte.sum(axis=0) + by_byte.sum(axis=1)
    return counts


def run_starts(values: Integers) -> Integers:
    """The index at which each run of equal values starts."""
    differs = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=differs[1:])
    return np.flatnonzero(differs)


def sorted_with_order(keys: Integers) -> tuple[Integers, Integers]:
    """Return the int64 `keys` sorted, and their stable argsort. `keys` may be overwritten."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    # Packing each position into its key's low bits and sorting is several times as fast as argsort.
    order = np.arange(len(keys))
    keys <<= bits
    keys |= order
    keys.sort()
    np.bitwise_and(keys, 2**bits - 1, out=order)
    keys >>= bits
    return keys, order


def factorize(keys: Integers) -> tuple[Integers, Integers]:
    """`np.unique(keys, return_inverse=True)` for 64-bit keys. A hash table avoids the argsort."""
    distinct = np.sort(keys)
    distinct = distinct[run_starts(distinct)]
    bits = len(distinct).bit_length() + 3  # 8 or more slots for each key, so few collide

    def hashed(values: Integers) -> Integers:
        return (values.view(np.uint64) * _HASH_MULTIPLIER >> np.uint64(64 - bits)).view(np.int64)

    table = np.zeros(2**bits, np.int32)
    table[hashed(distinct)] = np.arange(len(distinct))
    inverse = table.take(hashed(keys)).astype(np.int64)
    collided = np.flatnonzero(distinct.take(inverse) != keys)
    inverse[collided] = np.searchsorted(distinct, keys[collided])
    return distinct, inverse


def previous(flags: Flags) -> Flags:
    """At each position, the flag of the position before it."""
    return np.concatenate(([False], flags))[:-1]


def following(flags: Flags) -> Flags:
    """At each position, the flag of the position after it."""
    return np.concatenate((flags, [False]))[1:]


def runs(flags: Flags) -> tuple[Integers, Integers]:
    """Where each unbroken run of true flags starts, and where it stops (exclusive)."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def spans(starts: Integers, stops: Integers) -> Integers:
    """`range(start, stop)` for each start and stop, concatenated into one array."""
    lengths = stops - starts
    positions: Integers = np.repeat(stops - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
    return positions


def sums_between(values: Integers | Flags, starts: Integers, stops: Integers) -> Integers:
    running = np.concatenate(([0], np.cumsum(values)))
    sums: Integers = running[stops] - running[starts]
    return sums
