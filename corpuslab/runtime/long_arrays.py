"""Arrays of ids that are too long to hold in memory, and are read a slice at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.scratch import ScratchFile


@dataclass(frozen=True)
class LongArray:
    length: int
    read: Callable[[int, int], Integers]  # given a start and a stop

    @classmethod
    def of(cls, values: Integers) -> "LongArray":
        return cls(len(values), lambda start, stop: values[start:stop])

    @classmethod
    def in_file(cls, file: ScratchFile, dtype: np.dtype[Any]) -> "LongArray":
        def read(start: int, stop: int) -> Integers:
            data = file.read(start * dtype.itemsize, (stop - start) * dtype.itemsize)
            return np.frombuffer(data, dtype)

        return cls(file.size // dtype.itemsize, read)

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, span: slice) -> Integers:
        start, stop, _ = span.indices(self.length)
        return self.read(start, max(start, stop))

    def part(self, start: int, stop: int) -> "LongArray":
        return LongArray(stop - start, lambda low, high: self.read(start + low, start + high))

    def stretches(self, starts: Integers, stops: Integers) -> "LongArray":
        """These stretches, one after another. Nothing is read yet."""
        offsets = np.append(0, np.cumsum(stops - starts))

        def read(low: int, high: int) -> Integers:
            first = min(int(np.searchsorted(offsets, low, "right")), len(starts)) - 1
            last = max(int(np.searchsorted(offsets, high)), first + 1)
            shifts, edges = starts[first:last] - offsets[first:last], offsets[first : last + 1]
            edges = edges.clip(low, high)
            bounds = (shifts + edges[:-1]).tolist(), (shifts + edges[1:]).tolist()
            return np.concatenate(list(map(self.read, *bounds)))

        return LongArray(int(offsets[-1]), read)
