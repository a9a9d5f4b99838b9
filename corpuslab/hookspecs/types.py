"""Two texts' counts side by side.

What runs a plugin's sampler.

What a smoother is given, and what it gives back.

What a query and a generator are given.

What a segmenter is given.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    import numpy as np
    from numpy.random import Generator

    from corpuslab.runtime.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Contrast:
    """One entry for each n-gram that at least one of the texts has.

    Use `total_a`, `total_b` and `types`, not the arrays' sums and length: where the entries are
    the followers of many contexts at once, each entry has its own context's figures.
    """

    count_a: Floats
    count_b: Floats
    total_a: float | Floats
    total_b: float | Floats
    types: float | Floats
    # Given to a keyness score. For a size, the share of each text's segments that have each n-gram.
    spread: Callable[[int], tuple[Floats, Floats]] | None = None

    @classmethod
    def of(cls, count_a: Integers | Floats, count_b: Integers | Floats) -> Contrast:
        """From two numpy arrays of counts. Entries that are 0 in both are left out."""
        seen = (count_a + count_b) > 0
        a, b = count_a[seen].astype(float), count_b[seen].astype(float)
        return cls(a, b, float(a.sum()), float(b.sum()), len(a))

    def swapped(self) -> Contrast:
        return Contrast(self.count_b, self.count_a, self.total_b, self.total_a, self.types)


class Chain(Protocol):
    @property
    def random(self) -> np.random.Generator:
        """Seeded by --seed."""

    def run(self, sweep: Callable[[int], float], sweeps: int) -> None:
        """Calls `sweep(0)`, `sweep(1)`... with a progress bar. Each gives its log-likelihood.

        After Ctrl-C it returns early, with at least one sweep done: use what there is.
        """


_PIECE = 2**16


@dataclass(frozen=True)
class OrderCounts:
    """The n-grams hw of one order that have a count, grouped by their context h. Read-only."""

    order: int
    vocabulary: int  # V
    count: Integers  # (n-grams,) c(hw), at least 1
    context: Integers  # (n-grams,) the index of h among the contexts
    suffix: Integers  # (n-grams,) the index of h'w among the next lower order's; 0 at order 1
    total: Integers  # (contexts,) c(h)
    followers: Integers  # (contexts,) u(h), the number of distinct w

    def per_context(self, values: Floats | Integers) -> Floats:
        """(contexts,) the sum of each context's n-grams' `values`."""
        import numpy as np

        # In runs of whole contexts: bincount would copy all of a read-only array.
        sums, firsts = np.zeros(len(self.total)), np.unique(self.context[::_PIECE])
        starts = [*np.searchsorted(self.context, firsts).tolist(), len(self.context)]
        for first, (start, stop) in zip(firsts, pairwise(starts), strict=True):
            own = np.bincount(self.context[start:stop] - first, values[start:stop])
            sums[first : first + len(own)] = own
        return sums

    def spectrum(self, highest: int) -> list[int]:
        """n(r), the number of n-grams whose count is r, for r from 0 (always 0) to `highest`."""
        import numpy as np

        numbers = np.zeros(highest + 2, np.int64)
        for start in range(0, len(self.count), _PIECE):
            clipped = np.minimum(self.count[start : start + _PIECE], highest + 1)
            numbers += np.bincount(clipped, minlength=highest + 2)
        return list(map(int, numbers[:-1]))


@dataclass(frozen=True)
class Shares:
    """In each context, what its n-grams keep and what it passes down sum to 1."""

    kept: Floats  # (n-grams,)
    passed: Floats  # (contexts,)
    parameters: Mapping[str, float] = field(default_factory=dict)  # those used, for the result
    note: str = ""  # such as a fallback that was taken, and why
    unseen_is_zero: bool = False  # in the flat form: a context never seen gives 0, not 1/V


@dataclass(frozen=True)
class HeldOut:
    """At one order, what the rest of the training text knows of each held-out token."""

    count: Integers  # (tokens,) c(hw)
    total: Integers  # (tokens,) c(h); 0 also where the line offers no context this long


class Training(Protocol):
    @property
    def orders(self) -> Sequence[OrderCounts]:
        """From order 1 up."""

    @property
    def chain(self) -> Chain:
        """For a smoother that samples."""

    def held_out(self) -> Sequence[HeldOut]:
        """For each order, raw counts for the same tokens: those of every tenth line.

        In a short text the other tenths are held out in turn too.
        """


@dataclass(frozen=True)
class Neighbours:
    """Each x that stands, or may stand, on one side of a string S."""

    count: Integers  # how often x stands there
    anywhere: Integers  # how often x stands anywhere in the text
    occurrences: int  # of S
    places: int  # in the text: its symbols, and one marker a line
    predicted: Floats | None = None  # the probability of x there, if a model was asked for


class NextSymbols(Protocol):
    """What a model expects next in each of the samples that are still being written."""

    @property
    def spellings(self) -> Sequence[str]:
        """Of each id."""

    def draw(self, random: Generator, temperature: float = 1.0) -> Integers:
        """An id for each sample, in proportion to p ** (1 / temperature); -1 if there is none."""

    def likeliest(self, count: int = 0, mass: float = 1.0) -> list[tuple[Integers, Floats]]:
        """For each sample, ids and their probabilities, the likeliest first: the fewest that hold
        this share of the mass, but at most `count` (0: any number)."""


@dataclass(frozen=True)
class Unsplit:
    """Lines without their spaces. Symbol 0 stands before each line, and after the last.

    The symbols of the text that is learnt from are numbered from 1 with none left out. In any other
    text they keep those numbers, and new symbols have higher ones.
    """

    ids: Integers  # (positions,)
    known: Flags  # (positions + 1,) A word surely starts here. True on both sides of each 0.
