"""A trained model: a probability for each listed n-gram, and a back-off weight for each context.

    p(w | h) = probability(hw)        if hw is listed
             = backoff(h) p(w | h')   if not; the weight of a context that is not listed is 1

A flat model uses no lower order: 1/V replaces p(w | h'), and h is the longest context in the line.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.counts.lookup import Matches, depths_in_lines, match_ngrams
from corpuslab.models.lexicon import Lexicon
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, chunks
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import Text

_PIECE = 2**19  # symbols scored at once


@dataclass(frozen=True)
class Level:
    """The n-grams of one order. An n-gram's id is its index; at order 1 that is its symbol's id."""

    keys: Integers  # (n-grams,) sorted: context id × len(lexicon) + symbol id
    probability: Floats  # (n-grams,)
    backoff: Floats  # (n-grams of the order below,) each one's weight as a context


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
            probabilities[piece] = self.probabilities_from_matches(symbols, depths, matched)[
                piece.start - start :
            ]

        parts = list(chunks(len(text), _PIECE))
        for done, _ in enumerate(thread_map(fill, parts), 1):
            progress.report("Scoring", done, len(parts))
        return probabilities

    def probabilities_from_matches(
        self, symbols: Integers, depths: Integers, matched: Iterable[Matches]
    ) -> Floats:
        """Like `probabilities`, for a text whose n-grams have been looked up already."""
        probabilities = self.levels[0].probability[symbols]
        for length, (level, match) in enumerate(zip(self.levels[1:], matched, strict=False), 1):
            if self.flat:
                probabilities[depths >= length] = (not self.unseen_is_zero) / self.lexicon.size
                probabilities[match.context_positions] = 1 / self.lexicon.size
            probabilities[match.context_positions] *= level.backoff[match.contexts]
            probabilities[match.ngram_positions] = level.probability[match.ngrams]
        return probabilities
