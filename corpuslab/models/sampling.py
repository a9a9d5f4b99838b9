"""Draws the next symbol of many texts at once, in time that does not grow with the vocabulary.

This is rejection sampling. A draw picks an order in proportion to its weighted mass, and then one
of that order's listed symbols. The draw is rejected if a longer context lists the symbol too, and
so has its own probability for it. Accepted draws follow the model exactly, although no sum over the
vocabulary is taken.
"""

import numpy as np

from corpuslab.counts.matching import find_sorted
from corpuslab.models.model import Contexts, Level, Model
from corpuslab.models.scoring import safe_log
from corpuslab.runtime.arrays import Flags, Integers, chunks

NO_SYMBOL = -1
"""Drawn where the model allows no symbol."""

_ATTEMPTS = 40  # After so many rejections, the whole distribution is computed.
_CELLS = 2**22  # probabilities computed at once


class _Table:
    """One order's listed n-grams, weighted by p ** (1 / temperature), ready to draw from."""

    def __init__(self, level: Level, allowed: Flags, temperature: float) -> None:
        contexts, symbols = np.divmod(level.keys, len(allowed))
        logs = safe_log(level.probability * allowed[symbols]) / temperature
        peaks = np.full(len(level.backoff) + 1, -1e300)  # finite, since -inf - -inf is NaN
        np.maximum.at(peaks, contexts, logs)
        weights = np.exp(logs - peaks[contexts])
        sums = np.bincount(contexts, weights, len(peaks)).astype(float)
        sizes = np.bincount(contexts, minlength=len(level.backoff))
        self.keys = level.keys
        self.starts: Integers = np.append(0, np.cumsum(sizes))  # of each context in `keys`
        # 0, and then the cumulative sum of the n-grams' weights, which sum to 1 in each context
        self.cumulative = np.append(0, np.cumsum(weights / np.maximum(sums, 1)[contexts]))
        # The next two arrays have an item per context, and a last item for -1, an unlisted context.
        self.log_mass = safe_log(sums) + peaks  # of the listed symbols
        self.log_backoff = np.append(safe_log(level.backoff) / temperature, 0)

    def draw(self, contexts: Integers, random: np.random.Generator) -> Integers:
        """Draw an n-gram in each context. Return each as context id * len(allowed) + symbol id."""
        low, high = self.starts[contexts], self.starts[contexts + 1]
        targets = self.cumulative[low] + random.random(len(low))
        drawn: Integers = np.searchsorted(self.cumulative, targets, "right")
        return self.keys.take((drawn - 1).clip(low, high - 1))


class Sampler:
    """Draws symbols from a model at one temperature. It never draws <unk>."""

    def __init__(self, model: Model, temperature: float) -> None:
        self._model, self._temperature = model, temperature
        self._allowed = allowed = model.lexicon.generable()
        self._tables = [_Table(level, allowed, temperature) for level in model.levels]
        size = len(allowed)
        uniform = Level(np.arange(size), np.full(size, 1 / model.lexicon.size), np.ones(1))
        self._uniform = _Table(uniform, allowed, temperature)

    def draw(self, places: Contexts, random: np.random.Generator) -> Integers:
        """Draw a symbol id, or NO_SYMBOL, in each context. All must have the same length."""
        tables, ids = self._tables, np.vstack([np.zeros(len(places), np.int64), places.ids])
        if self._model.flat and (depth := int(places.depths[0])):
            tables, ids = [self._uniform, tables[depth]], ids[[0, depth]]
        logs, above = np.empty(ids.shape), np.zeros(len(places))
        for order in reversed(range(len(tables))):
            logs[order] = above + tables[order].log_mass[ids[order]]
            above = above + tables[order].log_backoff[ids[order]]
        if self._model.unseen_is_zero and len(ids) > 1:
            logs[0] = -np.inf
        drawn, pending = np.full(len(places), NO_SYMBOL), np.flatnonzero(logs.max(axis=0) > -np.inf)
        for _ in range(_ATTEMPTS):
            if not len(pending):
                return drawn
            noise = random.gumbel(size=(len(tables), len(pending)))
            orders = (logs[:, pending] + noise).argmax(axis=0)
            drawn[pending], accepted = self._attempt(tables, ids[:, pending], orders, random)
            pending = pending[~accepted]
        for piece in chunks(len(pending), max(_CELLS // len(self._allowed), 1)):
            logs = safe_log(places.take(pending[piece]).distributions() * self._allowed)
            best = (logs / self._temperature + random.gumbel(size=logs.shape)).argmax(axis=1)
            drawn[pending[piece]] = np.where(logs.max(axis=1) > -np.inf, best, NO_SYMBOL)
        return drawn

    def _attempt(
        self, tables: list[_Table], ids: Integers, orders: Integers, random: np.random.Generator
    ) -> tuple[Integers, Flags]:
        """Draw a symbol from each place's chosen order. Return the symbols, and which to accept."""
        size = len(self._allowed)
        symbols, accepted = np.zeros(len(orders), np.int64), np.ones(len(orders), bool)
        for order, table in enumerate(tables):
            here, below = orders == order, orders < order
            symbols[here] = table.draw(ids[order, here], random) % size
            _, listed = find_sorted(table.keys, ids[order, below] * size + symbols[below])
            accepted[below] &= ~listed
        return symbols, accepted & self._allowed[symbols]
