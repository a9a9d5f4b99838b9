"""A trained n-gram model, and its states as it reads or writes one symbol at a time.

    p(w | h) = probability(hw)        if hw is listed
             = backoff(h) p(w | h')   if not; the weight of a context that is not listed is 1

h' is the context h without its oldest symbol, and V is the size of the vocabulary (`lexicon`).
A flat model uses no lower order: 1/V replaces p(w | h'), and h is the longest context in the line.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.counts.matching import Matches, depths_in_lines, find_sorted, match_ngrams
from corpuslab.models.lexicon import Lexicon
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, chunks, spans
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import Text

_PIECE = 2**19  # symbols scored at once


@dataclass(frozen=True)
class Level:
    """The n-grams of one order. An n-gram's id is its index; at order 1 that is its symbol's id."""

    keys: Integers  # the n-grams, each as context id * len(lexicon) + symbol id, sorted
    probability: Floats  # of each n-gram
    backoff: Floats  # for each n-gram one order down, its back-off weight as a context


@dataclass(frozen=True)
class Model:
    lexicon: Lexicon
    levels: Sequence[Level]
    flat: bool = False
    unseen_is_zero: bool = False  # in a flat model, an unlisted context gives 0 and not 1/V
    is_score: bool = False  # The values do not sum to 1, as in stupid back-off.

    @property
    def order(self) -> int:
        return len(self.levels)

    def probabilities(self, text: Text) -> Floats:
        """Return the probability of each token of an encoded text, given the tokens before it."""
        probabilities = np.empty(len(text))

        def fill(piece: slice) -> None:
            start = max(piece.start - self.order + 1, 0)
            symbols = text.symbols[start : piece.stop]
            depths = depths_in_lines(text.line_offsets, start, piece.stop)
            keys = (level.keys for level in self.levels[1:])
            matched = match_ngrams(keys, len(self.lexicon), symbols, depths)
            with_context = self.probabilities_from_matches(symbols, depths, matched)
            probabilities[piece] = with_context[piece.start - start :]

        parts = list(chunks(len(text), _PIECE))
        for done, _ in enumerate(thread_map(fill, parts), 1):
            progress.report("Scoring", done, len(parts))
        return probabilities

    def probabilities_from_matches(
        self, symbols: Integers, depths: Integers, matched: Iterable[Matches]
    ) -> Floats:
        """Like `probabilities`, for a text whose n-grams have been looked up already."""
        probabilities = self.levels[0].probability[symbols]
        uniform = 1 / self.lexicon.size
        for length, (level, match) in enumerate(zip(self.levels[1:], matched, strict=False), 1):
            if self.flat:
                probabilities[depths >= length] = 0 if self.unseen_is_zero else uniform
                probabilities[match.context_positions] = uniform
            probabilities[match.context_positions] *= level.backoff[match.contexts]
            probabilities[match.ngram_positions] = level.probability[match.ngrams]
        return probabilities


@dataclass(frozen=True)
class Contexts:
    """The context at each of many places in texts that are being written."""

    model: Model
    ids: Integers  # shape (order - 1, places): n-gram ids of the last 1, 2... symbols, or -1
    depths: Integers  # for each place, the number of symbols so far, up to order - 1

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
        probabilities = model.levels[0].probability[symbols]
        ids = np.full((model.order, len(self)), -1)
        ids[0] = symbols
        for length, level in enumerate(model.levels[1:], 1):
            known = self._back_off(probabilities, length)
            keys = self.ids[length - 1, known] * len(model.lexicon) + symbols[known]
            ngrams, listed = find_sorted(level.keys, keys)
            probabilities[known[listed]] = level.probability[ngrams[listed]]
            ids[length, known[listed]] = ngrams[listed]
        depths = np.minimum(self.depths + 1, model.order - 1)
        return probabilities, Contexts(model, ids[:-1], depths)

    def distributions(self) -> Floats:
        """Return p(w | h), with shape (places, ids). <unk> counts as a single unknown symbol."""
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

    def state_ids(self) -> Integers:
        """Number each place's state. Places with the same number get the same predictions."""
        codes, first = np.zeros(len(self), np.int64), 1
        for ids, level in zip(self.ids, self.model.levels, strict=False):
            codes = np.where(ids >= 0, first + ids, codes)
            first += len(level.keys)
        return codes * self.model.order + self.depths * self.model.flat

    def _back_off(self, probabilities: Floats, length: int) -> Integers:
        """Multiply `probabilities`, in place, by the weights of the contexts of this length.

        Its last axis is the places. Return the places at which the model lists such a context.
        """
        model, known = self.model, np.flatnonzero(self.ids[length - 1] >= 0)
        if model.flat:
            uniform = 1 / model.lexicon.size
            probabilities[..., self.depths >= length] = 0 if model.unseen_is_zero else uniform
            probabilities[..., known] = uniform
        probabilities[..., known] *= model.levels[length].backoff[self.ids[length - 1, known]]
        return known


def distribution(model: Model, context: Sequence[int]) -> Floats:
    """Return the probability of every symbol id after one context."""
    probabilities: Floats = Contexts.after(model, context).distributions()[0]
    return probabilities
