"""The two sides of a comparison, A and B: two texts, or two groups of one text's documents."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.counts.ngrams import MEMORY_REMEDY, NgramIndex, index_ngrams
from corpuslab.counts.stretches import Sparse
from corpuslab.hookspecs import Contrast, Passage
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Floats, Integers, tally
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import Session, TextName
from corpuslab.sdk.options import Conditions
from corpuslab.sdk.results import ngram_noun, order_too_high
from corpuslab.sdk.texts import (
    Corpus,
    HiddenWords,
    Input,
    TextLoader,
    condition_strings,
    parse_conditions,
    store_counts,
)
from corpuslab.texts.examples import Examples
from corpuslab.texts.passages import passages
from corpuslab.texts.text import concatenate
from corpuslab_plugins.comparison import units

A, B = 0, 1
SIDES = {A: "a", B: "b"}
_FEWEST_SEGMENTS = 4  # `_spread` cuts the shorter text into at least this many segments.


def find_sides(
    session: Session, a: TextName, b: TextName | None, where_a: Conditions, where_b: Conditions
) -> list[Input]:
    """Find two texts, or two groups within `a`. A group with no condition is the rest of `a`."""
    texts = session.texts
    groups = parse_conditions(where_a, "--where-a"), parse_conditions(where_b, "--where-b")
    if b is not None:
        return [texts.subset(texts.find(a), where_a), texts.subset(texts.find(b), where_b)]
    if not any(groups):
        raise UsageError(
            f"{session.command} needs a second text, or --where-a KEY=VALUE and --where-b "
            "KEY=VALUE to set two groups of one corpus against each other."
        )
    whole, pairs = texts.find(a), ((where_a, where_b), (where_b, where_a))
    return [texts.subset(whole, where, None if where else other) for where, other in pairs]


def read_words_if_any(session: Session, sides: list[Input]) -> list[Corpus]:
    """Without --unit, read words; or characters, if no tokenizer can find a text's words."""
    texts = session.texts
    if "unit" not in texts.options and not texts.recipe.no_spaces:
        texts.configure({"unit": "word"})
        with suppress(InputError):  # If the cause is another, it is raised again below.
            return texts.read_all(sides)
        texts.configure({"unit": "char"})
        session.warn("No words were found, so characters were counted. --unit word says why.")
    return texts.read_all(sides)


class Pair:
    """Both texts' n-grams, counted over one vocabulary so that an n-gram has one id in both."""

    def __init__(
        self,
        sides: list[Input],
        corpora: list[Corpus],
        order: int,
        boundaries: str,
        by: str | None,
        hidden: HiddenWords,
    ) -> None:
        self.hidden = hidden
        self.inputs, self.corpora, self._boundaries, self.by = sides, corpora, boundaries, by
        a, b = sides
        self.names = (
            [a.name, b.name] if a.name != b.name else [a.resolved.given_name, b.resolved.given_name]
        )
        self.texts = [corpus.text for corpus in self.corpora]
        self._offset_maps = [each for corpus in self.corpora for each in corpus.offset_maps]
        self._unbounded = concatenate(self.texts)  # without <s> and </s>
        self.text = self._unbounded.with_boundaries(boundaries)  # A's lines, then B's
        self.unit = self.text.vocabulary.unit
        self.noun = ngram_noun(self.unit, order)
        self._segment_size: int | None = None  # the size that `_spread` last used
        b_start = int(self.text.line_offsets[self.texts[A].line_count])
        self._spans = (slice(0, b_start), slice(b_start, len(self.text)))

        self.index = index_ngrams(self.text, order)
        needed_bytes = 8 * len(self.text) + 120 * len(self.index.ngrams)  # per token, per type
        memory.require(needed_bytes, "Comparing these texts", MEMORY_REMEDY)
        self.counts = self.count(self.index)
        for side in SIDES:
            if not self.counts[side].any():
                raise InputError(order_too_high(self.names[side], self.unit, order))
        documents = units.list_documents(self.corpora, [side.is_subset for side in sides])
        self.sides = [self._divide(side, documents[side]) for side in SIDES]
        if by is not None:
            units.group_sides(self.sides, by)
        self.contrast = replace(Contrast.of(*self.counts), spread=self._spread, works=self._works)

    @property
    def has_groups(self) -> bool:
        """Whether either side has several works or units, so that two texts are not all."""
        return any(max(len(side.works), len(side.units)) > 1 for side in self.sides)

    def cache_counts(self, loader: TextLoader) -> None:
        """Store each side's counts, for the command `count` to reuse."""
        ngrams = self.index.ngrams
        for side in SIDES:
            key = loader.counts_key(self.inputs[side], ngrams.order, self._boundaries)
            frequencies = partial(FrequencyList.of, ngrams, self.counts[side])
            store_counts(key, self.corpora[side].reports, frequencies)

    def count(self, index: NgramIndex) -> tuple[Integers, Integers]:
        in_a = tally(index.ids[self._spans[A]], len(index.ngrams) + 1)[:-1]
        return in_a, index.ngrams.counts - in_a  # each n-gram's count in A, and in B

    def typical_positions(self, index: NgramIndex, side: int, ids: Integers) -> Integers:
        """Return where a typical use of each of these n-grams is. All must occur in the side."""
        start, length = self._spans[side].start, index.ngrams.order
        counts = (self.counts if index is self.index else self.count(index))[side]
        return start + Examples.of(self._unbounded, self._offset_maps).choose(
            index.ids[self._spans[side]], ids, lambda at: self._in_files(start + at, length), counts
        )

    def passages(self, positions: Integers, lengths: Integers | int) -> list[Passage]:
        """Return the source passages around the spans of `text` that start at `positions`."""
        return passages(self._offset_maps, *self._in_files(positions, lengths))

    def typical_passages(self, side: int, ids: Integers) -> list[Passage]:
        return self.passages(self.typical_positions(self.index, side, ids), self.index.ngrams.order)

    def settings(self, where_a: Conditions, where_b: Conditions) -> dict[str, Any]:
        groups = {"where_a": condition_strings(where_a), "where_b": condition_strings(where_b)}
        # Zeta's segments are made smaller for a short text.
        return groups | ({"segment": self._segment_size} if self._segment_size else {})

    def _divide(self, side: int, documents: list[units.Document]) -> units.Side:
        ngrams, ids = self.index.ngrams, self.index.ids[self._spans[side]]
        lengths = np.split(np.diff(self.text.line_offsets), [self.texts[A].line_count])[side]
        by_line = np.maximum(lengths - ngrams.order + 1, 0)
        sizes = units.document_sizes(self.corpora[side], by_line)
        # A larger id means that no n-gram starts there.
        return units.Side(documents, sizes, ids[ids < len(ngrams)], len(ngrams))

    def _works(self) -> tuple[Sparse, Sparse]:
        return self.sides[A].for_keyness.counts, self.sides[B].for_keyness.counts

    def _spread(self, size: int) -> tuple[Floats, Floats]:
        """Return the share of A's, and of B's, segments with each n-gram."""
        tokens, ngrams = [side.works.tokens for side in self.sides], self.index.ngrams
        self._segment_size = size = max(min(size, min(map(len, tokens)) // _FEWEST_SEGMENTS), 1)
        shares = []
        for ids in tokens:
            segments = np.sort(ids[: len(ids) // size * size].reshape(-1, size))
            is_new = np.diff(segments, prepend=len(ngrams)) != 0
            shares.append(tally(segments[is_new], len(ngrams))[ngrams.counts > 0] / len(segments))
        return shares[A], shares[B]

    def _in_files(self, positions: Integers, lengths: Integers | int) -> tuple[Integers, Integers]:
        """Return the first and last token of some spans of `text`, without <s> and </s>."""
        lines = self.text.line_of(positions)
        low, high = self._unbounded.line_offsets[lines], self._unbounded.line_offsets[lines + 1] - 1
        firsts = positions - self.text.line_offsets[lines] - (self._boundaries == "both") + low
        # The markers are not in the file, so the nearest real token stands in for them.
        return firsts.clip(low, high), (firsts + lengths - 1).clip(low, high)
