"""Runs a smoother, and refuses an answer that cannot be right.

Holds lines out of a training text by taking their counts away, with no second counting.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from corpuslab.counts.lookup import Matches, depths_in_lines, match_ngrams
from corpuslab.hookspecs import Smoother
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.hookspecs.types import Chain, HeldOut, OrderCounts, Shares
from corpuslab.models.counting import Ngrams, Order, TrainingCounts
from corpuslab.runtime.arrays import Flags, Integers, tally
from corpuslab.runtime.options import as_keywords
from corpuslab.texts.text import Text

_TOLERANCE = 1e-7


class Smoothed(NamedTuple):
    shares: Shares
    counted: Integers | slice  # as in `Order`
    contexts: Flags


@dataclass(frozen=True)
class Method:
    """A smoother with everything set."""

    smoother: Smoother
    order: int
    options: Mapping[str, Any] = field(default_factory=dict)
    backoff: bool = False
    prune: Sequence[int] = ()  # for each order from 1, the highest count dropped; the last repeats
    seed: int = 0

    @property
    def form(self) -> str:
        form = self.smoother.form
        return "backoff" if self.backoff and form == "interpolated" else form

    def pruned_up_to(self, order: int) -> int:
        return self.prune[min(order, len(self.prune)) - 1] if self.prune else 0

    def shares(self, counted: TrainingCounts, chain: Chain) -> Iterator[Smoothed]:
        """Order by order. Without `fit`, only one order's counts are in memory at a time."""
        smoother, keywords = self.smoother, as_keywords(self.options)
        if not smoother.fit:
            for n in range(1, self.order + 1):
                yield self._smoothed(
                    counted.order(n, self.order, continuation=smoother.continuation), keywords
                )
            return
        orders = counted.orders(self.order, continuation=smoother.continuation)
        with plugin_errors(smoother):
            training = TrainingText(counted, [order.counts for order in orders], chain)
            fitted = list(smoother.fit(training, **keywords))
            if len(fitted) != self.order:
                raise ValueError("fit must give arguments for each order")
        yield from map(self._smoothed, orders, fitted)

    def _smoothed(self, order: Order, arguments: Mapping[str, Any]) -> Smoothed:
        shares = Shares(np.zeros(0), np.zeros(0), note="no line is this long")
        if len(order.counts.count):
            with plugin_errors(self.smoother):
                shares = self._checked(
                    self.smoother.smooth(order.counts, **arguments), order.counts
                )
        return Smoothed(shares, order.counted, order.contexts)

    def _checked(self, shares: Shares, counts: OrderCounts) -> Shares:
        kept, passed = np.asarray(shares.kept, float), np.asarray(shares.passed, float)
        if (kept.shape, passed.shape) != (counts.count.shape, counts.total.shape):
            raise ValueError("it must keep a share for each n-gram and pass one for each context")
        if not all(0 <= array.min() <= array.max() < np.inf for array in (kept, passed)):
            raise ValueError(f"at order {counts.order} a share is negative or not finite")
        if self.form != "score":
            sums = counts.per_context(kept)
            sums += passed
            worst = max(sums.min(), sums.max(), key=lambda total: abs(total - 1))
            if abs(worst - 1) > _TOLERANCE:
                raise ValueError(f"at order {counts.order} a context sums to {worst:.9g}, not 1")
        parameters = {str(name): float(value) for name, value in shares.parameters.items()}
        return replace(shares, kept=kept, passed=passed, parameters=parameters)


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
