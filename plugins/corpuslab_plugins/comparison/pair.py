"""The two sides of a comparison, A and B: two texts, or two groups of one text's documents."""

from functools import partial

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.counts.ngrams import MEMORY_REMEDY, NgramIndex, index_ngrams
from corpuslab.runtime import memory
from corpuslab.runtime.arrays import CHUNK, Floats, Integers, tally
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import TextName
from corpuslab.sdk.options import Conditions
from corpuslab.sdk.results import Cells, example_cells, ngram_noun, order_too_high, quantity
from corpuslab.sdk.texts import Input, TextLoader, parse_conditions, store_counts
from corpuslab.texts.passages import passages
from corpuslab.texts.text import concatenate

A, B = 0, 1
SIDES = {A: "a", B: "b"}
_FEWEST_SEGMENTS = 4  # `spread` cuts the shorter text into at least this many segments.


def find_sides(
    texts: TextLoader, a: TextName, b: TextName | None, where_a: Conditions, where_b: Conditions
) -> list[Input]:
    """Find two texts, or two groups within `a`. A group with no condition is the rest of `a`."""
    groups = parse_conditions(where_a, "--where-a"), parse_conditions(where_b, "--where-b")
    if b is not None:
        return [texts.subset(texts.find(a), where_a), texts.subset(texts.find(b), where_b)]
    if not any(groups):
        raise UsageError(
            "compare needs a second text, or --where-a KEY=VALUE and --where-b KEY=VALUE to "
            "set two groups of one corpus against each other."
        )
    whole, pairs = texts.find(a), ((where_a, where_b), (where_b, where_a))
    return [texts.subset(whole, where, None if where else other) for where, other in pairs]


class Pair:
    """Both texts' n-grams, counted over one vocabulary so that an n-gram has one id in both."""

    def __init__(self, texts: TextLoader, sides: list[Input], order: int, boundaries: str) -> None:
        self._loader, self._sides, self._boundaries = texts, sides, boundaries
        a, b = sides
        self.names = (
            [a.name, b.name] if a.name != b.name else [a.resolved.given_name, b.resolved.given_name]
        )
        self.corpora = [texts.read(side, with_offsets=True) for side in sides]
        self.texts = [corpus.text for corpus in self.corpora]
        self._unbounded = concatenate(self.texts)  # without <s> and </s>
        self.text = self._unbounded.with_boundaries(boundaries)  # A's lines, then B's
        self.unit = self.text.vocabulary.unit
        self.noun = ngram_noun(self.unit, order)
        self.segment_size: int | None = None  # the size that `spread` last used
        b_start = int(self.text.line_offsets[self.texts[A].line_count])
        self._spans = (slice(0, b_start), slice(b_start, len(self.text)))

        self.index = index_ngrams(self.text, order)
        needed_bytes = 8 * len(self.text) + 120 * len(self.index.ngrams)  # per token, per type
        memory.require(needed_bytes, "Comparing these texts", MEMORY_REMEDY)
        self.counts = self.count(self.index)
        for side in SIDES:
            if not self.counts[side].any():
                raise InputError(order_too_high(self.names[side], self.unit, order))

    def cache_counts(self) -> None:
        """Store each side's counts, for the command `count` to reuse."""
        ngrams = self.index.ngrams
        for side in SIDES:
            key = self._loader.counts_key(self._sides[side], ngrams.order, self._boundaries)
            frequencies = partial(FrequencyList.of, ngrams, self.counts[side])
            store_counts(key, self.corpora[side].reports, frequencies)

    def count(self, index: NgramIndex) -> tuple[Integers, Integers]:
        in_a = tally(index.ids[self._spans[A]], len(index.ngrams) + 1)[:-1]
        return in_a, index.ngrams.counts - in_a  # each n-gram's count in A, and in B

    def tokens(self, side: int) -> Integers:
        ids = self.index.ids[self._spans[side]]
        return ids[ids < len(self.index.ngrams)]  # A larger id means that no n-gram starts there.

    def spread(self, size: int) -> tuple[Floats, Floats]:
        """Return the share of A's, and of B's, segments with each n-gram. Sets `segment_size`."""
        tokens, ngrams = [self.tokens(side) for side in SIDES], self.index.ngrams
        self.segment_size = size = max(min(size, min(map(len, tokens)) // _FEWEST_SEGMENTS), 1)
        shares = []
        for ids in tokens:
            segments = np.sort(ids[: len(ids) // size * size].reshape(-1, size))
            is_new = np.diff(segments, prepend=len(ngrams)) != 0
            shares.append(tally(segments[is_new], len(ngrams))[ngrams.counts > 0] / len(segments))
        return shares[A], shares[B]

    def first_positions(self, index: NgramIndex, side: int, ids: Integers) -> Integers:
        """Return where each of these n-grams first occurs in one side. All must occur there."""
        start, end, length = self._spans[side].start, self._spans[side].stop, CHUNK
        first = np.full(len(index.ngrams) + 1, end)
        # The few n-grams on a screen are frequent, so the scan usually stops long before the end.
        while start < end and (first[ids] == end).any():
            stop = min(start + length, end)
            np.minimum.at(first, index.ids[start:stop], np.arange(start, stop))
            start, length = stop, min(2 * length, 64 * CHUNK)
        return first[ids]

    def examples(self, positions: Integers, lengths: Integers | int) -> Cells:
        """Return the source passages around the spans of `text` that start at `positions`."""
        lines = self.text.line_of(positions)
        low, high = self._unbounded.line_offsets[lines], self._unbounded.line_offsets[lines + 1] - 1
        firsts = positions - self.text.line_offsets[lines] - (self._boundaries == "both") + low
        offset_maps = [offset_map for corpus in self.corpora for offset_map in corpus.offset_maps]
        # <s> and </s> are not in the file, so the nearest real token stands in for them.
        firsts, lasts = firsts.clip(low, high), (firsts + lengths - 1).clip(low, high)
        return example_cells(passages(offset_maps, firsts, lasts))

    def group_warnings(self) -> list[str]:
        """Warn if "the rest" includes unlabelled documents, or if the two groups overlap."""
        for side, letter in SIDES.items():
            if unlabelled := self.corpora[side].unlabelled:
                key = self._sides[side].reading.selection.unless[0].key
                return [
                    f"The rest includes {quantity(unlabelled, 'document')} with no {key}. "
                    f"To leave those out, name the other group with --where-{letter}."
                ]
        a, b = self._sides
        if a.resolved.place != b.resolved.place or a.reading.selection == b.reading.selection:
            return []
        if not (shared := self.corpora[A].selected & self.corpora[B].selected):
            return []
        return [
            f"Both groups have the same {quantity(len(shared), 'document')}, which makes them look "
            "more alike than they are. Narrow --where-a or --where-b; KEY!=VALUE leaves some out."
        ]
