"""Runs a smoother, and refuses an answer that cannot be right."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from corpuslab.arrays import Flags, Integers
from corpuslab.counts.chain import Chain
from corpuslab.counts.orders import OrderCounts, Shares
from corpuslab.hookspecs import Smoother
from corpuslab.host import plugin_errors
from corpuslab.models.counting import Order, TrainingCounts
from corpuslab.models.held_out import TrainingText
from corpuslab.options import as_keywords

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
