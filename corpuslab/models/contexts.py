"""Many places in unwritten text at once, each moved on by one symbol at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.models.model import Model
from corpuslab.runtime.arrays import Flags, Floats, Integers, spans


@dataclass(frozen=True)
class Contexts:
    model: Model
    ids: Integers  # (order - 1, places) the id of the last 1, 2... symbols; -1 if not listed
    depths: Integers  # (places,) symbols so far, up to order - 1

    @classmethod
    def after(cls, model: Model, symbols: Sequence[int]) -> "Contexts":
        """One place. Nothing, not even <s>, stands before `symbols`."""
        place = cls(model, np.full((model.order - 1, 1), -1), np.zeros(1, np.int64))
        for symbol in symbols[max(len(symbols) - model.order + 1, 0) :]:
            _, place = place.step(np.array([symbol]))
        return place

    def __len__(self) -> int:
        return len(self.depths)

    def take(self, places: Integers | Flags | slice) -> "Contexts":
        return Contexts(self.model, self.ids[:, places], self.depths[places])

    def step(self, symbols: Integers) -> tuple[Floats, "Contexts"]:
        """The probability of one symbol at each place, and the places after them."""
        model = self.model
        found, ids = model.levels[0].probability[symbols], np.full((model.order, len(self)), -1)
        ids[0] = symbols
        for length, level in enumerate(model.levels[1:], 1):
            known = self._back_off(found, length)
            places, listed = find_sorted(
                level.keys, self.ids[length - 1, known] * len(model.lexicon) + symbols[known]
            )
            found[known[listed]] = level.probability[places[listed]]
            ids[length, known[listed]] = places[listed]
        return found, Contexts(model, ids[:-1], np.minimum(self.depths + 1, model.order - 1))

    def distributions(self) -> Floats:
        """(places, ids of the lexicon). <unk> has the probability of one unknown symbol."""
        lexicon = self.model.lexicon
        found = np.tile(self.model.levels[0].probability, (len(self), 1))
        for length, level in enumerate(self.model.levels[1:], 1):
            known = self._back_off(found.T, length)
            first = self.ids[length - 1, known] * len(lexicon)
            low, high = np.searchsorted(level.keys, [first, first + len(lexicon)])
            listed, rows = spans(low, high), np.repeat(known, high - low)
            found[rows, level.keys[listed] % len(lexicon)] = level.probability[listed]
        if lexicon.start is not None:
            found[:, lexicon.start] = 0
        return found

    def codes(self) -> Integers:
        """Equal for two places only if the model sees no difference between them from now on."""
        codes, first = np.zeros(len(self), np.int64), 1
        for ids, level in zip(self.ids, self.model.levels, strict=False):
            codes = np.where(ids >= 0, first + ids, codes)
            first += len(level.keys)
        return codes * self.model.order + self.depths * self.model.flat

    def _back_off(self, found: Floats, length: int) -> Integers:
        """Weighs `found` (..., places) for contexts of this length; gives those that have one."""
        model, known = self.model, np.flatnonzero(self.ids[length - 1] >= 0)
        if model.flat:
            found[..., self.depths >= length] = (not model.unseen_is_zero) / model.lexicon.size
            found[..., known] = 1 / model.lexicon.size
        found[..., known] *= model.levels[length].backoff[self.ids[length - 1, known]]
        return known


def distribution(model: Model, context: Sequence[int]) -> Floats:
    found: Floats = Contexts.after(model, context).distributions()[0]
    return found
