"""Finds known n-grams in a text, and extends repeated n-grams into whole phrases."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers, look_up, sorted_with_order
from corpuslab.texts.text import Text


@dataclass(frozen=True)
class Matches:
    """Where a text has the contexts and n-grams of one order that a table of counts knows."""

    context_positions: Integers  # the positions that follow a known context
    contexts: Integers  # the id of each of those contexts
    ngram_positions: Integers  # the positions of the last tokens of known n-grams
    ngrams: Integers  # the id of each of those n-grams


def match_ngrams(
    keys_by_order: Iterable[Integers], size: int, symbols: Integers, depths: Integers
) -> Iterator[Matches]:
    """Yield the matches in a text, whose token ids are `symbols`, at each order from 2 up.

    `keys_by_order` has each order's known n-grams, as context_id * size + last_id, sorted. `size`
    is the vocabulary's size. `depths` has the number of tokens before each token in its line.
    """
    continues = np.append(depths[1:] > 0, False)
    ids: Integers
    positions, ids = np.arange(len(symbols)), symbols.astype(np.int64)
    for keys in keys_by_order:
        has_next = continues[positions]
        next_positions, contexts = positions[has_next] + 1, ids[has_next]
        ids, is_known = find_sorted(keys, contexts * size + symbols[next_positions])
        positions, ids = next_positions[is_known], ids[is_known]
        yield Matches(next_positions, contexts, positions, ids)


def find_ngrams(
    symbols: Integers,
    ngrams: Integers,
    size: int,
    advance: Callable[[Integers], Integers] = lambda positions: positions + 1,
) -> tuple[Integers, Integers, Integers]:
    """Find some `ngrams`, of shape (n-grams, order), among the ids `symbols`, across lines too.

    Return where each occurrence ends, a number for its n-gram, and the number of each of `ngrams`.
    Ids are below `size`, and -1 is a symbol that the text lacks. `advance` gives the next position.
    """
    # For speed, keep only the positions whose first two tokens each stand there in some n-gram.
    possible = np.zeros((places := min(ngrams.shape[1], 2), size + 1), bool)
    possible[np.arange(places), ngrams[:, :places]] = True
    positions: Integers = np.flatnonzero(look_up(possible[0], symbols))
    if places > 1:
        positions = positions[look_up(possible[1], symbols.take(advance(positions), mode="clip"))]
    # The numbers are those of the prefixes matched so far.
    numbers = np.zeros(len(ngrams), np.int64)
    found: Integers = np.zeros(len(positions), np.int64)
    for place, column in enumerate(ngrams.T):
        positions = advance(positions) if place else positions
        keys, numbers = np.unique(numbers * (size + 1) + column + 1, return_inverse=True)
        here = symbols.take(positions, mode="clip")
        found, matched = find_sorted(keys, found * (size + 1) + here + 1)
        positions, found = positions[matched], found[matched]
    return positions, found, numbers


def find_sorted(keys: Integers, queries: Integers) -> tuple[Integers, Flags]:
    """The index of each of `queries` in the sorted `keys`, and whether it is there at all."""
    if not len(keys):
        return np.zeros(len(queries), np.int64), np.zeros(len(queries), bool)
    if keys[-1] < 8 * len(queries):  # A lookup table is then small enough to beat binary search.
        table = np.zeros(keys[-1] + 1, np.int64)
        table[keys] = np.arange(len(keys))
        indices = table.take(queries, mode="clip")
    else:
        # Searches in rising order stay in the processor's cache.
        ascending, order = sorted_with_order(np.maximum(queries, 0, dtype=np.int64))
        indices = np.empty(len(queries), np.int64)
        indices[order] = np.searchsorted(keys, ascending).clip(max=len(keys) - 1)
    return indices, keys[indices] == queries


def depths_in_lines(line_offsets: Integers, start: int, stop: int) -> Integers:
    """For each position from `start` to `stop`, the number of tokens before it in its line."""
    first, last = np.searchsorted(line_offsets, (start, stop - 1), "right") - 1
    offsets = line_offsets[first : last + 2]
    line_starts = np.repeat(offsets[:-1], np.diff(offsets.clip(start, stop)))
    depths: Integers = np.arange(start, stop) - line_starts
    return depths


_MAX_COMPARISONS = 2**22  # in one step


@dataclass(frozen=True)
class Occurrences:
    """The positions of some n-grams in a text, grouped by n-gram."""

    text: Text
    positions: Integers  # where each occurrence starts, sorted by n-gram and then by position
    groups: Integers  # for each occurrence, the index of its n-gram
    firsts: Integers  # for each n-gram, where it first occurs
    counts: Integers  # for each n-gram, how often it occurs

    @classmethod
    def of(cls, text: Text, positions: Integers, ids: Integers) -> "Occurrences":
        _, first, groups, counts = np.unique(
            ids, return_index=True, return_inverse=True, return_counts=True
        )
        order = np.argsort(groups, kind="stable")
        return cls(text, positions[order], groups[order], positions[first], counts)

    def extend_to_phrases(self, order: int) -> tuple[Integers, Integers, Integers]:
        """Extend each n-gram both ways, inside its lines, while all its occurrences agree.

        For each distinct phrase, return one n-gram's index, and the phrase's first start and stop.
        """
        firsts, counts = self.firsts, self.counts
        # An n-gram that extends back to an earlier one with the same count is in the same phrase.
        ranked = np.lexsort((firsts, counts))
        to_earlier = np.full(len(firsts), len(self.text))
        same_count = counts[ranked[1:]] == counts[ranked[:-1]]
        to_earlier[ranked[1:][same_count]] = np.diff(firsts[ranked])[same_count]
        offsets, lines = self.text.line_offsets, self.text.line_of(self.positions)
        before = self._shared(-1, -1, self.positions - offsets[lines], to_earlier)
        is_first = before < to_earlier
        to_line_end = offsets[lines + 1] - self.positions - order
        after = self._shared(order, 1, to_line_end, np.where(is_first, len(self.text), 0))
        rows = np.flatnonzero(is_first)
        return rows, (firsts - before)[rows], (firsts + order + after)[rows]

    def _shared(
        self, offset: int, direction: int, to_line_edge: Integers, limits: Integers
    ) -> Integers:
        """For each n-gram, how many tokens are the same in all its occurrences, up to its limit.

        Counting begins `offset` tokens from the n-gram's start. `direction` is 1 (right) or -1.
        """
        shared = limits.astype(np.int64)  # An upper bound, which each difference found brings down.
        np.minimum.at(shared, self.groups, to_line_edge)
        later = self.positions != self.firsts[self.groups]
        positions, groups = self.positions[later], self.groups[later]
        done = 0
        while (unfinished := shared[groups] > done).any():
            positions, groups = positions[unfinished], groups[unfinished]
            # Doubling the window keeps the steps few where two long passages are the same.
            width = max(1, min(done, _MAX_COMPARISONS // len(groups)))
            window = offset + direction * np.arange(done, done + width)
            here = self.text.symbols.take(positions[:, None] + window, mode="clip")
            there = self.text.symbols.take(self.firsts[groups][:, None] + window, mode="clip")
            differs = here != there
            ended = differs.any(axis=1)
            np.minimum.at(shared, groups[ended], done + differs[ended].argmax(axis=1))
            done += width
        return shared
