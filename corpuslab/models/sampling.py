"""Draws the next symbol at many places at once, in time that does not grow with the vocabulary.

A draw picks an order in proportion to its weighted mass, and then one of that order's listed
symbols. It is made again if a longer context lists that symbol too, and so has its own figure for
it. What is accepted follows the model exactly, though no sum over the vocabulary was taken.
"""

from dataclasses import dataclass

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.models.contexts import Contexts
from corpuslab.models.model import Level, Model
from corpuslab.models.scoring import safe_log
from corpuslab.runtime.arrays import Flags, Floats, Integers, chunks

NOTHING = -1
"""Drawn where the model allows no symbol."""

_ATTEMPTS = 40  # Then the whole distribution is worked out after all.
_CELLS = 2**22


@dataclass(frozen=True)
class _Urn:
    """One order's listed symbols, tempered."""

    keys: Integers
    starts: Integers  # (contexts + 1,) of each one's n-grams
    running: Floats  # (n-grams + 1,) the sum before each of their shares of their contexts
    log_mass: Floats  # (contexts + 1,) of the listed symbols; the last is of an unlisted context
    log_backoff: Floats  # the same

    @classmethod
    def of(cls, level: Level, allowed: Flags, temperature: float) -> "_Urn":
        contexts, symbols = np.divmod(level.keys, len(allowed))
        logs = safe_log(level.probability * allowed[symbols]) / temperature
        peaks = np.full(len(level.backoff) + 1, -1e300)
        np.maximum.at(peaks, contexts, logs)
        weights = np.exp(logs - peaks[contexts])
        sums = np.bincount(contexts, weights, len(peaks)).astype(float)
        starts = np.concatenate(([0], np.cumsum(np.bincount(contexts, minlength=len(peaks) - 1))))
        running = np.concatenate(([0], np.cumsum(weights / np.maximum(sums, 1)[contexts])))
        log_backoff = np.append(safe_log(level.backoff) / temperature, 0)
        return cls(level.keys, starts, running, safe_log(sums) + peaks, log_backoff)

    def draw(self, contexts: Integers, random: np.random.Generator) -> Integers:
        """The keys."""
        low, high = self.starts[contexts], self.starts[contexts + 1]
        drawn = np.searchsorted(self.running, self.running[low] + random.random(len(low)), "right")
        return np.take(self.keys, (drawn - 1).clip(low, high - 1))


class Sampler:
    """Never draws <unk>."""

    def __init__(self, model: Model, temperature: float) -> None:
        self._model, self._temperature = model, temperature
        self._allowed = allowed = model.lexicon.writable()
        self._urns = [_Urn.of(level, allowed, temperature) for level in model.levels]
        even = np.full(len(allowed), 1 / model.lexicon.size)
        self._uniform = _Urn.of(Level(np.arange(len(even)), even, np.ones(1)), allowed, temperature)

    def draw(self, places: Contexts, random: np.random.Generator) -> Integers:
        """The places must be equally far into their lines."""
        urns, ids = self._urns, np.vstack([np.zeros(len(places), np.int64), places.ids])
        if self._model.flat and (depth := int(places.depths[0])):
            urns, ids = [self._uniform, urns[depth]], ids[[0, depth]]
        logs, above = np.empty(ids.shape), np.zeros(len(places))
        for order in reversed(range(len(urns))):
            logs[order] = above + urns[order].log_mass[ids[order]]
            above = above + urns[order].log_backoff[ids[order]]
        if self._model.unseen_is_zero and len(ids) > 1:
            logs[0] = -np.inf
        drawn, open_ = np.full(len(places), NOTHING), np.flatnonzero(logs.max(axis=0) > -np.inf)
        for _ in range(_ATTEMPTS):
            if not len(open_):
                return drawn
            orders = (logs[:, open_] + random.gumbel(size=(len(urns), len(open_)))).argmax(axis=0)
            drawn[open_], accepted = self._attempt(urns, ids[:, open_], orders, random)
            open_ = open_[~accepted]
        for piece in chunks(len(open_), max(_CELLS // len(self._allowed), 1)):
            logs = safe_log(places.take(open_[piece]).distributions() * self._allowed)
            best = (logs / self._temperature + random.gumbel(size=logs.shape)).argmax(axis=1)
            drawn[open_[piece]] = np.where(logs.max(axis=1) > -np.inf, best, NOTHING)
        return drawn

    def _attempt(
        self, urns: list[_Urn], ids: Integers, orders: Integers, random: np.random.Generator
    ) -> tuple[Integers, Flags]:
        size = len(self._allowed)
        symbols, accepted = np.zeros(len(orders), np.int64), np.ones(len(orders), bool)
        for order, urn in enumerate(urns):
            here, below = orders == order, orders < order
            symbols[here] = urn.draw(ids[order, here], random) % size
            accepted[below] &= ~find_sorted(urn.keys, ids[order, below] * size + symbols[below])[1]
        return symbols, accepted & self._allowed[symbols]
