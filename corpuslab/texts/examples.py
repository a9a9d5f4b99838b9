"""Chooses the occurrence of a word or n-gram that a result quotes as its example.

The first occurrence is often on a title page. So these preferences apply, one after another:

1. the file that uses the n-gram most, by count / √length, which weighs count and rate alike;
2. the body of that file: not its opening or its end, and not a short line such as a heading;
3. the n-gram's commonest neighbours on the left and on the right;
4. the middle of the file.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from corpuslab.runtime.arrays import Flags, Floats, Integers, Sliceable, chunks, factorize, look_up
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import Text

# The example of a frequent n-gram is chosen from a sample of its occurrences.
_SAMPLE_BY_FILE = 125  # The sample has about this many for each file of the text.
_SAMPLE = 1000  # the largest sample
_CHUNK = 2**18  # occurrences that are sampled at once
_MARGIN = 0.05  # the share of a file, at either end, that may be front or back matter
_SHORT_LINE = 0.25  # of the mean length of a line
# 2^32 / φ, made even. Its multiples modulo 2^32 are spread evenly, whatever period a text has.
_GOLDEN_RATIO = np.uint32(0x9E3779BA)

Spans = Callable[[Integers], tuple[Integers, Integers]]


@dataclass(frozen=True)
class Examples:
    file_offsets: Integers  # where each file starts, in tokens, then where the last ends
    line_count: int
    surroundings: Callable[[Integers, Integers], Integers]  # as `Text.surroundings`

    @classmethod
    def of(cls, text: Text, file_offsets: Integers | None = None) -> "Examples":
        offsets = np.array([0, len(text)]) if file_offsets is None else file_offsets
        return cls(offsets, text.line_count, text.surroundings)

    def choose(self, ids: Sliceable, wanted: Integers, spans: Spans, counts: Integers) -> Integers:
        """Return, for each id in `wanted`, the index in `ids` of a typical occurrence.

        `ids` says which n-gram each occurrence is, and must have all of `wanted`. `spans(indexes)`
        returns the first and last token of some occurrences. `counts` counts each id in `ids`.
        """
        size = min(_SAMPLE_BY_FILE * max(len(self.file_offsets) - 1, 2), _SAMPLE)
        indexes, rows = _sample(ids, wanted, counts, size)
        return indexes[self._most_typical(rows, *spans(indexes))]

    def choose_one(self, firsts: Integers, lasts: Integers) -> int:
        """Return the index of a typical one of these occurrences of a single n-gram."""
        every = slice(None, None, -(-len(firsts) // _SAMPLE))
        rows = np.zeros(len(firsts[every]), np.int64)
        return int(self._most_typical(rows, firsts[every], lasts[every])[0] * every.step)

    def _most_typical(self, rows: Integers, firsts: Integers, lasts: Integers) -> Integers:
        """Return the index of the best occurrence for each row. Rows are 0, 1... without gaps."""
        files = np.searchsorted(self.file_offsets, firsts, "right") - 1
        file_sizes = np.diff(self.file_offsets)[files]
        off_centre = np.abs((firsts - self.file_offsets[files] + 0.5) / file_sizes - 0.5)
        line_lengths, *beside = self.surroundings(firsts, lasts)
        mean_line = self.file_offsets[-1] / self.line_count
        in_body = (off_centre < 0.5 - _MARGIN) & (line_lengths > _SHORT_LINE * mean_line)

        def alike(values: Integers, weights: Flags | Floats) -> Floats:
            """For each occurrence, sum the weights of those of its row that have the same value."""
            _, keys = factorize(rows * (int(values.max(initial=0)) + 1) + values)
            return np.asarray(np.bincount(keys, weights)[keys], float)

        def neighbours(ids: Integers) -> Floats:  # The edge of a line counts for little.
            return alike(ids + 1, ids >= 0) + 0.5

        uses = alike(files, np.where(in_body, 1, 1e-6)) / np.sqrt(file_sizes)
        company = neighbours(beside[0]) * neighbours(beside[1])
        left, row_count = np.arange(len(rows)), int(rows.max(initial=-1)) + 1
        for preference in uses, in_body * 1.0, company, -off_centre, -1.0 * left:
            best = np.full(row_count, -np.inf)
            np.maximum.at(best, rows[left], preference[left])
            left = left[preference[left] == best[rows[left]]]
        return left[np.argsort(rows[left])]


def _sample(
    ids: Sliceable, wanted: Integers, counts: Integers, size: int
) -> tuple[Integers, Integers]:
    """Return indexes of the wanted ids in `ids`, and each one's index in `wanted`.

    Of a frequent id, about `size` occurrences are taken, from all through the text. Which ones
    does not depend on the other ids in `wanted`.
    """
    # Both tables have a last entry for any id beyond `counts`.
    row_of, limit = np.zeros(len(counts) + 1, np.int64), np.zeros(len(counts) + 1, np.uint32)
    row_of[wanted] = np.arange(len(wanted))
    limit[wanted] = np.minimum(size / counts[wanted], 1) * (2**32 - 1)

    def sample(chunk: slice) -> Integers:
        own, hashes = ids[chunk], _hashes()[: chunk.stop - chunk.start]
        start = np.uint32(chunk.start * int(_GOLDEN_RATIO) % 2**32)
        found = np.flatnonzero(hashes + start < look_up(limit, own))
        return np.array([found + chunk.start, row_of[own[found]]])

    found = thread_map(sample, list(chunks(len(ids) if len(wanted) else 0, _CHUNK)))
    indexes, rows = np.hstack([np.zeros((2, 0), np.int64), *found])
    return indexes, rows


@cache
def _hashes() -> Integers:
    return np.arange(_CHUNK, dtype=np.uint32) * _GOLDEN_RATIO
