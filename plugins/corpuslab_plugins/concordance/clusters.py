"""Finds the clusters around a query: the n-grams that contain it, for `count --containing`."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from corpuslab.counts.frequencies import FrequencyList, count_rows
from corpuslab.counts.matching import find_ngrams
from corpuslab.counts.ngrams import MEMORY_REMEDY
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Flags, Integers, look_up
from corpuslab.runtime.workers import thread_map
from corpuslab.sdk.results import ngram_noun, quantity
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.search import StringSearch
from corpuslab.texts.text import Text
from corpuslab_plugins.concordance.searching import Found


def rows_containing(frequencies: FrequencyList, found: Found) -> Flags:
    """For each n-gram of a frequency list, whether a hit of the query lies wholly inside it."""
    vocabulary, (size, order) = frequencies.vocabulary, frequencies.symbols.shape
    if isinstance(frequencies, ClusterList):
        return np.ones(size, bool)
    finder, flags = StringSearch(found.query.phrase, vocabulary.unit), np.zeros(size, bool)
    can_start = finder.first_symbols(vocabulary)
    for column in frequencies.symbols.T:
        flags |= look_up(can_start, column)
    # Only those n-grams can contain a hit. They are searched as a text, with a line for each.
    rows = np.flatnonzero(flags)
    lines = Text(vocabulary, frequencies.symbols[rows].ravel(), np.arange(len(rows) + 1) * order)
    flags[:] = False
    flags[rows[finder.in_text(lines)[0] // order]] = True
    return flags


def length_warnings(found: Found, order: int) -> list[str]:
    if not found or (shortest := int((found.lasts - found.firsts).min()) + 1) <= order:
        return []
    length = quantity(shortest, ngram_noun(found.corpus.unit, 1))
    return [f"{found.quoted} is {length} long, so no n-gram contains it. Raise -n."]


@dataclass(frozen=True)
class ClusterList(FrequencyList):
    """Only the n-grams that contain a hit. In a large collection, counting all would take long."""

    all_tokens: int  # the number of n-grams in the whole text
    corpus: Corpus
    boundaries: str

    @classmethod
    def around(cls, found: Found, order: int, boundaries: str) -> "ClusterList":
        def collect(item: tuple[int, Text]) -> tuple[Integers, int]:
            """Return a piece's clusters, one in each column, and the piece's number of n-grams."""
            (start, piece), text = item, item[1].with_boundaries(boundaries)
            hits = slice(*np.searchsorted(found.firsts, [start, start + len(piece)]))
            firsts, lasts = found.firsts[hits] - start, found.lasts[hits] - start
            lines = piece.line_of(firsts)
            # Boundary markers, in the hit's line and earlier ones, shift its position.
            shifts = (text.line_offsets - piece.line_offsets)[lines] + (boundaries == "both")
            earliest = np.maximum(lasts + shifts - order + 1, text.line_offsets[lines])
            latest = np.minimum(firsts + shifts, text.line_offsets[lines + 1] - order)
            starts_cluster = np.zeros(len(text), bool)
            for step in range(order):
                starts_cluster[earliest[earliest + step <= latest] + step] = True
            starts = np.flatnonzero(starts_cluster)
            columns = [text.symbols.take(starts + step) for step in range(order)]
            tokens = np.maximum(np.diff(text.line_offsets) - order + 1, 0).sum()
            return np.array(columns), int(tokens)

        corpus = found.corpus
        memory.require(len(found) * order * (24 + 8 * order), "Counting clusters", MEMORY_REMEDY)
        columns, tokens = zip(*thread_map(collect, corpus.pieces("Counting")), strict=True)
        vocabulary = corpus.vocabulary.with_markers(boundaries)
        total = count_rows(vocabulary, list(np.hstack(columns)))
        return cls(vocabulary, total.symbols, total.counts, sum(tokens), corpus, boundaries)

    @property
    def tokens(self) -> int:
        return self.all_tokens

    def context_totals(self, rows: Integers) -> Integers:
        """Count the contexts in the text itself, since this list lacks most of their n-grams."""
        contexts = self.symbols[rows, :-1]

        def count(text: Text) -> Integers:
            ends, found_ids, ids = find_ngrams(text.symbols, contexts, len(self.vocabulary))
            firsts = ends - contexts.shape[1] + 1
            goes_on = ends + 1 < text.line_offsets[text.line_of(firsts) + 1]
            return np.bincount(found_ids[goes_on], minlength=len(rows))[ids]

        return sum(thread_map(count, self._pieces() if len(rows) else ()), np.zeros(len(rows), int))

    def _pieces(self) -> Iterator[Text]:
        pieces = self.corpus.pieces("Counting the contexts")
        return (piece.with_boundaries(self.boundaries) for _, piece in pieces)
