"""What stands next to each occurrence of a string."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.runtime.arrays import Integers, chunks, tally
from corpuslab.texts.text import END, START, Text


class NeighbourIndex:
    """A text made ready for many questions. Positions are those of the text without markers."""

    def __init__(self, text: Text) -> None:
        self._text, self._bounded = text, text.bounded("both")
        self.vocabulary = self._bounded.vocabulary
        self.places = len(text) + text.line_count  # every symbol, and one marker a line

    def occurrences(self, symbols: Sequence[str]) -> Integers:
        """The first position of each, overlaps counted."""
        ids = [self.vocabulary.id_of(symbol) for symbol in symbols]
        if None in ids:
            return np.zeros(0, np.int64)
        tokens = self._bounded.symbols
        rarest = int(np.argmin(self._frequencies[np.array(ids)]))
        found = np.flatnonzero(tokens == ids[rarest]) - rarest
        for offset, id_ in enumerate(ids):
            found = (
                found[tokens.take(found + offset, mode="clip") == id_]
                if offset != rarest
                else found
            )
        unmarked: Integers = found - 2 * self._bounded.line_of(found) - 1
        return unmarked

    def beside(
        self, edges: Integers, lines: Integers, step: int, width: int
    ) -> tuple[Integers, Integers, Integers]:
        """The distinct rows of `width` ids that lead away from `edges` in their `lines`,
        their counts, and the index of the first edge of each.

        A row that meets the line's marker repeats it."""
        at = edges + 2 * lines + 1
        if width == 1:  # The usual question, and a symbol is then its own row's number.
            symbols = self._bounded.symbols.take(at + step)
            counts, firsts = (
                tally(symbols, len(self.vocabulary)),
                np.zeros(len(self.vocabulary), int),
            )
            for piece in reversed(list(chunks(len(symbols)))):
                firsts[symbols[piece][::-1]] = np.arange(piece.stop - 1, piece.start - 1, -1)
            present = np.flatnonzero(counts)
            return present[:, None], counts[present], firsts[present]
        kinds: Integers
        rows, kinds = np.zeros((1, 0), np.int64), np.zeros(len(at), np.int64)
        for _ in range(width):
            at = self._moved(at, step)
            keys = kinds * len(self.vocabulary) + self._bounded.symbols.take(at)
            dense = len(rows) * len(self.vocabulary) < 2**20
            distinct = np.flatnonzero(np.bincount(keys)) if dense else np.unique(keys)
            kinds = find_sorted(distinct, keys)[0]
            earlier, added = np.divmod(distinct, len(self.vocabulary))
            rows = np.column_stack((rows[earlier], added))
        firsts = np.zeros(len(rows), np.int64)
        firsts[kinds[::-1]] = np.arange(len(kinds))[::-1]
        return rows, np.bincount(kinds, minlength=len(rows)), firsts

    def frequencies(self, rows: Integers, step: int) -> Integers:
        """How often each such row stands anywhere in the text. -1 is a symbol that it lacks."""
        if rows.shape[1] == 1:
            return np.append(self._frequencies, 0)[rows[:, 0]]
        size, tokens = len(self.vocabulary) + 1, self._bounded.symbols
        at: Integers = np.flatnonzero(np.isin(tokens, rows[:, 0], kind="table"))
        theirs: Integers
        ours, theirs = np.zeros(len(rows), np.int64), np.zeros(len(at), np.int64)
        for column in rows.T:
            keys, ours = np.unique(ours * size + column + 1, return_inverse=True)
            theirs, found = find_sorted(keys, theirs * size + tokens[at] + 1)
            at, theirs = self._moved(at[found], step), theirs[found]
        return np.bincount(theirs, minlength=len(rows))[ours]

    def marker(self, step: int) -> int:
        return int(self.vocabulary.ids_of([END if step > 0 else START])[0])

    def _moved(self, at: Integers, step: int) -> Integers:
        moved: Integers = at + step * (self._bounded.symbols[at] != self.marker(step))
        return moved

    @cached_property
    def _frequencies(self) -> Integers:
        return tally(self._bounded.symbols, len(self.vocabulary))
