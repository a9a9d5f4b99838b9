"""Finds a string in a text, and counts the contexts beside it.

A `direction` is 1 for the context after the string, and -1 for the context before it. A context is
a row of ids that leads away from the string. If it reaches <s> or </s>, that marker pads the row.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np
import regex

from corpuslab.counts.matching import find_ngrams, find_sorted
from corpuslab.hookspecs import UNSPACED_LETTER
from corpuslab.runtime.arrays import Integers, look_up, tally
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.search import Hits, Phrase, StringSearch
from corpuslab.texts.text import END, START, Text


class NeighbourIndex:
    """A text, for many queries. Callers' positions do not count <s> and </s>."""

    def __init__(self, text: JoinedText, respell: Callable[[Text], Text] = lambda t: t) -> None:
        """Contexts are counted in what `respell` makes of the text, token for token."""
        self.text, self._respell = text, respell
        nothing = Text(text.vocabulary, np.zeros(0, np.int64), np.zeros(1, np.int64))
        self.vocabulary = self._marked(nothing).vocabulary
        self.context_tokens = len(text) + text.line_count  # every symbol, and one marker a line

    def find(self, symbols: Sequence[str], wildcards: Phrase, *, line_start: bool) -> Hits:
        """Return the first and the last position of each occurrence, including overlapping ones.

        A query with `wildcards` is searched for in place of `symbols`.
        """
        if not symbols:
            pieces = self.text.pieces("Searching")
            firsts = np.concatenate([start + piece.line_offsets[:-1] for start, piece in pieces])
            return firsts, firsts - 1
        # A tokenizer may split an unspaced string alone otherwise than in the text.
        is_unspaced = regex.fullmatch(rf"(?V1)[{UNSPACED_LETTER}\p{{M}}]+", "".join(symbols))
        string = ("" if is_unspaced else self.vocabulary.separator).join(symbols)
        firsts, lasts = StringSearch(wildcards or string, self.text.unit).in_works(self.text)
        kept = self.text.surroundings(firsts, lasts)[1] < 0 if line_start else slice(None)
        return firsts[kept], lasts[kept]

    def count_beside(
        self, firsts: Integers, lasts: Integers, direction: int, width: int
    ) -> tuple[Integers, Integers, Integers]:
        """Return the spans' distinct contexts, their counts, and the index of each span's."""
        excerpts, firsts, lasts = self.text.excerpts(firsts, lasts, width)
        tokens = self._marked(excerpts).symbols
        edges, lines = lasts if direction > 0 else firsts, excerpts.line_of(firsts)
        at, size = edges + 2 * lines + 1, len(self.vocabulary)
        if width == 1:  # The usual query is faster, since a symbol's id identifies its context.
            symbols = tokens.take(at + direction)
            present = np.flatnonzero(counts := tally(symbols, size))
            indexes = (np.cumsum(counts > 0) - 1).astype(symbols.dtype)
            return present[:, None], counts[present], look_up(indexes, symbols)
        contexts = np.zeros((1, 0), np.int64)
        context_ids: Integers = np.zeros(len(at), np.int64)
        for _ in range(width):
            at = self._advance(tokens, at, direction)
            keys = context_ids * size + tokens.take(at)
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
        counts = np.zeros(len(contexts), np.int64)
        for _, piece in self.text.pieces("Counting the contexts"):
            tokens = self._marked(piece).symbols
            advance = partial(self._advance, tokens, direction=direction)
            _, found, numbers = find_ngrams(tokens, contexts, len(self.vocabulary), advance)
            counts += np.bincount(found, minlength=len(contexts))[numbers]
        return counts

    def marker(self, direction: int) -> int:
        return int(self.vocabulary.ids_of([END if direction > 0 else START])[0])

    def _advance(self, tokens: Integers, at: Integers, direction: int) -> Integers:
        return np.asarray(at + direction * (tokens[at] != self.marker(direction)))

    def _marked(self, text: Text) -> Text:
        return self._respell(text).with_boundaries("both")

    @cached_property
    def _symbol_counts(self) -> Integers:
        counts, size = self.text.symbol_counts(range(len(self.text.parts))), len(self.vocabulary)
        each_once = Text(self.text.vocabulary, np.arange(len(counts)), np.array([0, len(counts)]))
        counts = np.bincount(self._respell(each_once).symbols, counts, size).astype(np.int64)
        counts[[self.marker(1), self.marker(-1)]] = self.text.line_count
        return counts
