"""A batch of model states, advanced one symbol at a time, for generating and restoring text."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.models.model import Model
from corpuslab.runtime.arrays import Flags, Floats, Integers, spans


@dataclass(frozen=True)
class Contexts:
    """The context at each of many places in texts that are being written."""

    model: Model
    ids: Integers  # (order - 1, places) n-gram ids of the last 1, 2... symbols; -1 if unlisted
    depths: Integers  # (places,) the number of symbols so far, up to order - 1

    @classmethod
    def after(cls, model: Model, symbols: Sequence[int]) -> "Contexts":
        """Return the single context that follows `symbols`. No <s> is put before them."""
        place = cls(model, np.full((model.order - 1, 1), -1), np.zeros(1, np.int64))
        for symbol in symbols[max(len(symbols) - model.order + 1, 0) :]:
            _, place = place.step(np.array([symbol]))
        return place

    def __len__(self) -> int:
        return len(self.depths)

    def take(self, places: Integers | Flags | slice) -> "Contexts":
        return Contexts(self.model, self.ids[:, places], self.depths[places])

    def step(self, symbols: Integers) -> tuple[Floats, "Contexts"]:
        """Append a symbol at each place. Return their probabilities, and the new contexts."""
        model = self.model
        probabilities, ids = (
            model.levels[0].probability[symbols],
            np.full((model.order, len(self)), -1),
        )
        ids[0] = symbols
        for length, level in enumerate(model.levels[1:], 1):
            known = self._back_off(probabilities, length)
            ngrams, listed = find_sorted(
                level.keys, self.ids[length - 1, known] * len(model.lexicon) + symbols[known]
            )
            probabilities[known[listed]] = level.probability[ngrams[listed]]
            ids[length, known[listed]] = ngrams[listed]
        return probabilities, Contexts(
            model, ids[:-1], np.minimum(self.depths + 1, model.order - 1)
        )

    def distributions(self) -> Floats:
        """Return p(w | h) as (places, ids). <unk> has the probability of one unknown symbol."""
        lexicon = self.model.lexicon
        probabilities = np.tile(self.model.levels[0].probability, (len(self), 1))
        for length, level in enumerate(self.model.levels[1:], 1):
            known = self._back_off(probabilities.T, length)
            first = self.ids[length - 1, known] * len(lexicon)
            low, high = np.searchsorted(level.keys, [first, first + len(lexicon)])
            listed, rows = spans(low, high), np.repeat(known, high - low)
            probabilities[rows, level.keys[listed] % len(lexicon)] = level.probability[listed]
        if lexicon.start is not None:
            probabilities[:, lexicon.start] = 0
        return probabilities

    def codes(self) -> Integers:
        """Return a code for each place. Places with equal codes get the same predictions."""
        codes, first = np.zeros(len(self), np.int64), 1
        for ids, level in zip(self.ids, self.model.levels, strict=False):
            codes = np.where(ids >= 0, first + ids, codes)
            first += len(level.keys)
        return codes * self.model.order + self.depths * self.model.flat

    def _back_off(self, probabilities: Floats, length: int) -> Integers:
        """Multiply `probabilities` (..., places) by the weights of the contexts of this length.

        Return the places at which the model lists such a context.
        """
        model, known = self.model, np.flatnonzero(self.ids[length - 1] >= 0)
        if model.flat:
            probabilities[..., self.depths >= length] = (
                not model.unseen_is_zero
            ) / model.lexicon.size
            probabilities[..., known] = 1 / model.lexicon.size
        probabilities[..., known] *= model.levels[length].backoff[self.ids[length - 1, known]]
        return known


def distribution(model: Model, context: Sequence[int]) -> Floats:
    """Return the probability of every id after one context."""
    probabilities: Floats = Contexts.after(model, context).distributions()[0]
    return probabilities
