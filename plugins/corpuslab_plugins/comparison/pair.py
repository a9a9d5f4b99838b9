"""Two texts over one vocabulary, so that an n-gram has the same id in both.

What A and B are: two texts, or two groups of the documents of one.
"""

from collections.abc import Sequence

import numpy as np

from corpuslab.counts.ngrams import NgramIndex
from corpuslab.runtime.arrays import CHUNK, Floats, Integers, tally
from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import TextName
from corpuslab.sdk.options import Conditions
from corpuslab.sdk.results import Cells, example_cells, quantity
from corpuslab.sdk.texts import (
    Corpus,
    Input,
    TextLoader,
    parse_conditions,
)
from corpuslab.texts.passages import passages
from corpuslab.texts.text import concatenate

A, B = 0, 1
SIDES = {A: "a", B: "b"}


class Pair:
    def __init__(self, names: Sequence[str], corpora: Sequence[Corpus], boundaries: str) -> None:
        self.names, self.corpora = names, corpora
        self._unbounded = concatenate([corpus.text for corpus in corpora])
        self._starts_marked = boundaries == "both"
        self.text = self._unbounded.bounded(boundaries)  # A's lines, then B's
        self.unit = self.text.vocabulary.unit
        self.segment_size: int | None = None  # the size that `spread` last used
        b_starts = int(self.text.line_offsets[corpora[A].text.line_count])
        self._stretches = (slice(0, b_starts), slice(b_starts, len(self.text)))

    def counts(self, located: NgramIndex) -> tuple[Integers, Integers]:
        """How often A and B have each n-gram."""
        in_a = tally(located.ids[self._stretches[A]], len(located.ngrams) + 1)[:-1]
        return in_a, located.ngrams.counts - in_a

    def tokens(self, located: NgramIndex, side: int) -> Integers:
        """The ids of one text's n-grams, in the order of the text."""
        ids = located.ids[self._stretches[side]]
        return ids[ids < len(located.ngrams)]

    def spread(self, located: NgramIndex, size: int) -> tuple[Floats, Floats]:
        """For each n-gram that occurs, the share of each text's whole segments that have it."""
        tokens, types = [self.tokens(located, side) for side in SIDES], len(located.ngrams)
        size, shares = max(min(size, min(map(len, tokens)) // 4), 1), []
        self.segment_size = size
        for ids in tokens:
            segments = np.sort(ids[: len(ids) // size * size].reshape(-1, size))
            is_new = np.diff(segments, prepend=types) != 0
            shares.append(tally(segments[is_new], types)[located.ngrams.counts > 0] / len(segments))
        return shares[A], shares[B]

    def first_positions(self, located: NgramIndex, side: int, ids: Integers) -> Integers:
        """Where one text first has each of these n-grams. It must have them all."""
        stretch = self._stretches[side]
        first = np.full(len(located.ngrams) + 1, stretch.stop)
        start, length = stretch.start, CHUNK
        # The few n-grams on a screen are frequent, and all turn up long before the end.
        while start < stretch.stop and (first[ids] == stretch.stop).any():
            stop = min(start + length, stretch.stop)
            np.minimum.at(first, located.ids[start:stop], np.arange(start, stop))
            start, length = stop, min(2 * length, 64 * CHUNK)
        return first[ids]

    def examples(self, positions: Integers, lengths: Integers | int) -> Cells:
        """The passages around the stretches of `text` that start at `positions`."""
        lines = self.text.line_of(positions)
        low, high = self._unbounded.line_offsets[lines], self._unbounded.line_offsets[lines + 1] - 1
        firsts = positions - self.text.line_offsets[lines] - self._starts_marked + low
        offset_maps = [offset_map for corpus in self.corpora for offset_map in corpus.offset_maps]
        # A marker stands nowhere in the file, so the symbol next to it stands for it.
        firsts, lasts = firsts.clip(low, high), (firsts + lengths - 1).clip(low, high)
        return example_cells(passages(offset_maps, firsts, lasts))


def names_of(sides: Sequence[Input]) -> list[str]:
    a, b = sides
    return [a.name, b.name] if a.name != b.name else [a.found.typed, b.found.typed]


def group_warnings(sides: Sequence[Input], corpora: Sequence[Corpus]) -> list[str]:
    a, b = sides
    for side, corpus, letter in zip(sides, corpora, "ab", strict=True):
        if corpus.unlabelled:
            key = side.reading.selection.unless[0].key
            return [
                f"The rest includes {quantity(corpus.unlabelled, 'document')} with no {key}. "
                f"To leave those out, name the other group with --where-{letter}."
            ]
    if a.found.place != b.found.place or a.reading.selection == b.reading.selection:
        return []
    if not (shared := corpora[0].selected & corpora[1].selected):
        return []
    return [
        f"Both groups have the same {quantity(len(shared), 'document')}, which makes them look "
        "more alike than they are. Narrow --where-a or --where-b; KEY!=VALUE leaves some out."
    ]


def find_sides(
    texts: TextLoader, a: TextName, b: TextName | None, where_a: Conditions, where_b: Conditions
) -> list[Input]:
    """Two texts, or two groups of the documents of `a`. A group that is not named is the rest."""
    groups = parse_conditions(where_a, "--where-a"), parse_conditions(where_b, "--where-b")
    if b is not None:
        return [texts.subset(texts.find(a), where_a), texts.subset(texts.find(b), where_b)]
    if not any(groups):
        raise UsageError(
            "compare needs a second text, or --where-a KEY=VALUE and --where-b KEY=VALUE to "
            "set two groups of one corpus against each other."
        )
    whole, pairs = texts.find(a), ((where_a, where_b), (where_b, where_a))
    return [texts.subset(whole, own, None if own else other) for own, other in pairs]
