"""Holds lines out of a training text by taking their counts away, with no second counting."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.arrays import Integers, tally
from corpuslab.counts.chain import Chain
from corpuslab.counts.orders import HeldOut, OrderCounts
from corpuslab.counts.trie import Matches, depths_in_lines, match_ngrams
from corpuslab.models.counting import Ngrams, TrainingCounts
from corpuslab.texts.text import Text

_PARTS = 10
_ENOUGH_TOKENS = 50_000
_BLOCK = 200  # symbols; where there are too few lines, long ones are cut into such blocks


@dataclass(frozen=True)
class TrainingText:
    """What a smoother's `fit` is given."""

    counted: TrainingCounts
    orders: Sequence[OrderCounts]
    chain: Chain

    def held_out(self) -> list[HeldOut]:
        text = self.counted.text
        if text.line_count < 2 * _PARTS:
            offsets = np.union1d(text.line_offsets, np.arange(0, len(text), _BLOCK))
            text = Text(text.vocabulary, text.symbols, offsets)
        parts: list[list[HeldOut]] = []
        for first in reversed(range(min(_PARTS, text.line_count))):
            parts.append(self._without(text.of_lines(np.arange(first, text.line_count, _PARTS))))
            if sum(len(part[0].count) for part in parts) >= _ENOUGH_TOKENS:
                break
        return [
            HeldOut(
                np.concatenate([p.count for p in same]), np.concatenate([p.total for p in same])
            )
            for same in zip(*parts, strict=True)
        ]

    def _without(self, part: Text) -> list[HeldOut]:
        levels, symbols = self.counted.ngrams[: len(self.orders)], part.symbols
        predicted = np.flatnonzero(symbols != self.counted.lexicon.start)
        unigrams = Matches(predicted, predicted * 0, predicted, symbols[predicted])
        depths = depths_in_lines(part.line_offsets, 0, len(part))
        higher = match_ngrams(
            (each.keys for each in levels[1:]), len(part.vocabulary), symbols, depths
        )
        return [
            _remaining(level, matched, len(part), predicted)
            for level, matched in zip(levels, [unigrams, *higher], strict=True)
        ]


def _remaining(level: Ngrams, matched: Matches, length: int, predicted: Integers) -> HeldOut:
    rest = level.count - tally(matched.ngrams, len(level.keys))
    count, total = np.zeros((2, length), np.int64)
    count[matched.after_ngram] = rest[matched.ngrams]
    total[matched.after_context] = np.bincount(level.context, rest, level.contexts)[
        matched.contexts
    ]
    return HeldOut(count[predicted], total[predicted])
