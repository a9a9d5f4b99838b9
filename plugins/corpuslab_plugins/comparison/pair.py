"""The two sides of a comparison, A and B: two texts, or two groups of one text's documents."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.counts.ngrams import MEMORY_REMEDY
from corpuslab.counts.sequences import NgramSequence
from corpuslab.counts.stretches import Sparse
from corpuslab.hookspecs import Contrast, Passage
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import Floats, Integers, chunks, tally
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
from corpuslab.texts.joined import JoinedText
from corpuslab_plugins.comparison import units

A, B = 0, 1
SIDES = {A: "a", B: "b"}
_CHUNK = 2**22  # n-grams looked through at once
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
        self.inputs, self.corpora, self.boundaries, self.by = sides, corpora, boundaries, by
        a, b = sides
        self.names = (
            [a.name, b.name] if a.name != b.name else [a.resolved.given_name, b.resolved.given_name]
        )
        self.text = JoinedText([part for corpus in corpora for part in corpus.parts])  # A, then B
        self.unit = self.text.unit
        self.noun = ngram_noun(self.unit, order)
        self._segment_size: int | None = None  # the size that `_spread` last used

        self._sequence = sequence = NgramSequence.of(self.text, order, boundaries)
        self.ngrams = sequence.ngrams
        memory.require(120 * len(self.ngrams), "Comparing these texts", MEMORY_REMEDY)
        self._starts = [0, int(sequence.index_at(np.array(len(corpora[A])))), len(sequence.ids)]
        self._ids = [sequence.ids.part(*self._starts[side : side + 2]) for side in SIDES]
        shorter = min(SIDES, key=lambda side: len(self._ids[side]))
        counted = tally(self._ids[shorter], len(self.ngrams))
        rest = self.ngrams.counts - counted
        self.counts = (counted, rest) if shorter == A else (rest, counted)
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
        for side, text in zip(SIDES, self.inputs, strict=True):
            key = loader.counts_key(text, self.ngrams.order, self.boundaries)
            frequencies = partial(FrequencyList.of, self.ngrams, self.counts[side])
            store_counts(text, key, self.corpora[side].reports, frequencies)

    def symbol_counts(self) -> tuple[Integers, Integers]:
        """How often each symbol of `text` occurs in A, and in B."""
        level, parts = self.ngrams, len(self.corpora[A].parts)
        while level.lower:
            level = level.lower
        totals = level.counts[: len(self.text.vocabulary)]  # without <s> and </s>
        if len(self.corpora[A]) <= len(self.corpora[B]):
            return (in_a := self.text.symbol_counts(range(parts))), totals - in_a
        in_b = self.text.symbol_counts(range(parts, len(self.text.parts)))
        return totals - in_b, in_b

    def typical_passages(self, side: int, ids: Integers) -> list[Passage]:
        """Quote a typical use of each of these n-grams. All must occur in the side."""

        def spans(indexes: Integers) -> tuple[Integers, Integers]:
            return self._sequence.spans(self._starts[side] + indexes)

        chosen = self.text.examples.choose(self._ids[side], ids, spans, self.counts[side])
        return self.text.passages(*spans(chosen))

    def some_passages(self, id_: int, count: int) -> list[Passage]:
        """Quote up to `count` uses of an n-gram, from all through both sides."""
        ids, step, seen = self._sequence.ids, int(self.ngrams.counts[id_]) // count + 1, 0
        chosen = []
        for chunk in chunks(len(ids), _CHUNK):
            uses = np.flatnonzero(ids[chunk] == id_)
            chosen.append(uses[-seen % step :: step] + chunk.start)
            seen += len(uses)
        return self.text.passages(*self._sequence.spans(np.concatenate(chosen)))

    def settings(self, where_a: Conditions, where_b: Conditions) -> dict[str, Any]:
        groups = {"where_a": condition_strings(where_a), "where_b": condition_strings(where_b)}
        # Zeta's segments are made smaller for a short text.
        return groups | ({"segment": self._segment_size} if self._segment_size else {})

    def _divide(self, side: int, documents: list[units.Document]) -> units.Side:
        corpus, start = self.corpora[side], side * len(self.corpora[A])
        parts = zip(corpus.parts, corpus.offsets.tolist(), strict=False)
        firsts = [at + first for part, at in parts for first in part.document_offsets]
        sizes = np.diff(self._sequence.index_at(start + np.array([*firsts, len(corpus)])))
        return units.Side(documents, sizes, self._ids[side], len(self.ngrams))

    def _works(self) -> tuple[Sparse, Sparse]:
        return self.sides[A].for_keyness.counts, self.sides[B].for_keyness.counts

    def _spread(self, size: int) -> tuple[Floats, Floats]:
        """Return the share of A's, and of B's, segments with each n-gram."""
        tokens, ngrams = [side.works.tokens for side in self.sides], self.ngrams
        self._segment_size = size = max(min(size, min(map(len, tokens)) // _FEWEST_SEGMENTS), 1)
        shares = []
        for ids in tokens:
            count, ranges = len(ids) // size, np.zeros(len(ngrams), np.int64)
            for chunk in chunks(count * size, max(_CHUNK // size, 1) * size):
                segments = np.sort(ids[chunk].reshape(-1, size))
                is_new = np.diff(segments, prepend=len(ngrams)) != 0
                ranges += tally(segments[is_new], len(ngrams))
            shares.append(ranges[ngrams.counts > 0] / count)
        return shares[A], shares[B]
