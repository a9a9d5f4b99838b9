"""Runs a smoother on the counts, and checks its `Shares`: the probability kept and passed down."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from corpuslab.counts.matching import Matches, depths_in_lines, match_ngrams
from corpuslab.hookspecs import Smoother
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.hookspecs.types import Chain, HeldOut, OrderCounts, Shares
from corpuslab.models.counting import Order, TrainingCounts
from corpuslab.runtime.arrays import Flags, Integers, tally
from corpuslab.runtime.options import as_keywords
from corpuslab.texts.text import Text

_TOLERANCE = 1e-7
_PARTS = 10  # Every tenth line is held out at a time.
_ENOUGH_TOKENS = 50_000  # No further lines are held out once there are this many tokens.
_BLOCK = 200  # symbols; a text with too few lines is cut into blocks of this size


class Smoothed(NamedTuple):
    shares: Shares
    counted: Integers | slice  # the ids of the n-grams in `shares.kept`
    contexts: Flags  # for each id one order down, whether it is a context in `shares.passed`


@dataclass(frozen=True)
class Method:
    """A smoother with its order and the values of all its options."""

    smoother: Smoother
    order: int
    options: Mapping[str, Any] = field(default_factory=dict)
    backoff: bool = False
    prune: Sequence[int] = ()  # the highest count dropped at each order; the last value repeats
    seed: int = 0

    @property
    def form(self) -> str:
        form = self.smoother.form
        return "backoff" if self.backoff and form == "interpolated" else form

    def pruned_up_to(self, order: int) -> int:
        return self.prune[min(order, len(self.prune)) - 1] if self.prune else 0

    def shares(self, counts: TrainingCounts, chain: Chain) -> Iterator[Smoothed]:
        """Yield each order's shares. Without `fit`, only one order's counts are held at a time."""
        smoother, keywords = self.smoother, as_keywords(self.options)
        if not smoother.fit:
            for n in range(1, self.order + 1):
                yield self._smooth(counts.order(n, self.order, smoother.continuation), keywords)
            return
        orders = counts.orders(self.order, continuation=smoother.continuation)
        with plugin_errors(smoother):
            training = TrainingText(counts, [order.counts for order in orders], chain)
            arguments = list(smoother.fit(training, **keywords))
            if len(arguments) != self.order:
                raise ValueError("fit must give arguments for each order")
        yield from map(self._smooth, orders, arguments)

    def _smooth(self, order: Order, arguments: Mapping[str, Any]) -> Smoothed:
        shares = Shares(np.zeros(0), np.zeros(0), note="no line is this long")
        if len(order.counts.count):
            with plugin_errors(self.smoother):
                shares = self.smoother.smooth(order.counts, **arguments)
                shares = self._validate(shares, order.counts)
        return Smoothed(shares, order.counted, order.contexts)

    def _validate(self, shares: Shares, counts: OrderCounts) -> Shares:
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


@dataclass(frozen=True)
class TrainingText:
    """Implements `hookspecs.Training`, which a smoother's `fit` is given."""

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
            lines = np.arange(first, text.line_count, _PARTS)
            parts.append(self._hold_out(text.select_lines(lines)))
            if sum(len(part[0].count) for part in parts) >= _ENOUGH_TOKENS:
                break
        return [
            HeldOut(np.hstack([p.count for p in order]), np.hstack([p.total for p in order]))
            for order in zip(*parts, strict=True)
        ]

    def _hold_out(self, part: Text) -> list[HeldOut]:
        """Hold out some lines by subtracting their counts, so that nothing is counted again."""
        levels, symbols = self.counted.ngrams[: len(self.orders)], part.symbols
        predicted = np.flatnonzero(symbols != self.counted.lexicon.start)
        unigrams = Matches(predicted, predicted * 0, predicted, symbols[predicted])
        depths = depths_in_lines(part.line_offsets, 0, len(part))
        keys = (level.keys for level in levels[1:])
        higher = match_ngrams(keys, len(part.vocabulary), symbols, depths)
        held_out = []
        for level, matched in zip(levels, [unigrams, *higher], strict=True):
            rest = level.count - tally(matched.ngrams, len(level.keys))
            rest_by_context = np.bincount(level.context, rest, level.contexts)
            count, total = np.zeros((2, len(part)), np.int64)
            count[matched.ngram_positions] = rest[matched.ngrams]
            total[matched.context_positions] = rest_by_context[matched.contexts]
            held_out.append(HeldOut(count[predicted], total[predicted]))
        return held_out
