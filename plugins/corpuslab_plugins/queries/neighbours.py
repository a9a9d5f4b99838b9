"""Finds a string in a text, and counts the contexts beside it.

A `direction` is 1 for the context after the string, and -1 for the context before it. A context is
a row of ids that leads away from the string. If it reaches <s> or </s>, that marker pads the row.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import regex

from corpuslab.counts.matching import find_sorted
from corpuslab.hookspecs import UNSPACED_LETTER
from corpuslab.runtime.arrays import Integers, look_up, tally
from corpuslab.texts.search import Search
from corpuslab.texts.text import END, START, Text


class NeighbourIndex:
    """A text indexed for many queries. Callers' positions do not count <s> and </s>."""

    def __init__(self, text: Text) -> None:
        self.text, self._marked = text, text.with_boundaries("both")
        self.vocabulary = self._marked.vocabulary
        self.context_tokens = len(text) + text.line_count  # every symbol, and one marker a line

    def find(self, symbols: Sequence[str]) -> tuple[Integers, Integers]:
        """Return the first and the last position of each occurrence, including overlapping ones."""
        joined = "".join(symbols)
        if self.vocabulary.unit == "word" and regex.search(f"(?V1){UNSPACED_LETTER}", joined):
            # A tokenizer may split the string alone differently from the same string in the text.
            all_unspaced = regex.fullmatch(rf"(?V1)[{UNSPACED_LETTER}\p{{M}}]+", joined)
            return self._search.string(joined if all_unspaced else " ".join(symbols))
        ids = [self.vocabulary.id_of(symbol) for symbol in symbols]
        if None in ids:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        tokens = self._marked.symbols
        rarest = int(np.argmin(self._symbol_counts[np.array(ids)]))
        starts = np.flatnonzero(tokens == ids[rarest]) - rarest
        for offset, id_ in enumerate(ids):
            if offset != rarest:
                starts = starts[tokens.take(starts + offset, mode="clip") == id_]
        firsts = starts - 2 * self._marked.line_of(starts) - 1  # less the markers before each
        return firsts, firsts + len(symbols) - 1

    def count_beside(
        self, edges: Integers, lines: Integers, direction: int, width: int
    ) -> tuple[Integers, Integers, Integers]:
        """Count the contexts beside the positions `edges`, which are in `lines`.

        Return the distinct contexts, their counts, and the index of each edge's context.
        """
        at, size = edges + 2 * lines + 1, len(self.vocabulary)
        if width == 1:  # The usual query is faster, since a symbol's id identifies its context.
            symbols = self._marked.symbols.take(at + direction)
            present = np.flatnonzero(counts := tally(symbols, size))
            indexes = (np.cumsum(counts > 0) - 1).astype(symbols.dtype)
            return present[:, None], counts[present], look_up(indexes, symbols)
        contexts = np.zeros((1, 0), np.int64)
        context_ids: Integers = np.zeros(len(at), np.int64)
        for _ in range(width):
            at = self._advance(at, direction)
            keys = context_ids * size + self._marked.symbols.take(at)
            dense = len(contexts) * size < 2**20  # few enough possible keys to count in an array
            distinct = np.flatnonzero(np.bincount(keys)) if dense else np.unique(keys)
            context_ids = find_sorted(distinct, keys)[0]
            shorter, added = np.divmod(distinct, size)
            contexts = np.column_stack((contexts[shorter], added))
        return contexts, np.bincount(context_ids, minlength=len(contexts)), context_ids

    def count_anywhere(self, contexts: Integers, direction: int) -> Integers:
        """Count each context in the whole text. The id -1 is a symbol that the text lacks."""
        if contexts.shape[1] == 1:
            return np.append(self._symbol_counts, 0)[contexts[:, 0]]
        size, tokens = len(self.vocabulary) + 1, self._marked.symbols
        at: Integers = np.flatnonzero(np.isin(tokens, contexts[:, 0], kind="table"))
        # Ids of the prefixes matched so far, for each context and for each position in `at`.
        context_ids = np.zeros(len(contexts), np.int64)
        token_ids: Integers = np.zeros(len(at), np.int64)
        for column in contexts.T:
            keys, context_ids = np.unique(context_ids * size + column + 1, return_inverse=True)
            token_ids, matched = find_sorted(keys, token_ids * size + tokens[at] + 1)
            at, token_ids = self._advance(at[matched], direction), token_ids[matched]
        return np.bincount(token_ids, minlength=len(contexts))[context_ids]

    def marker(self, direction: int) -> int:
        return int(self.vocabulary.ids_of([END if direction > 0 else START])[0])

    def _advance(self, at: Integers, direction: int) -> Integers:
        return np.asarray(at + direction * (self._marked.symbols[at] != self.marker(direction)))

    @cached_property
    def _symbol_counts(self) -> Integers:
        return tally(self._marked.symbols, len(self.vocabulary))

    @cached_property
    def _search(self) -> Search:
        return Search(self.text)
