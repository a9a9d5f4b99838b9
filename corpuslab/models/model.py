"""A trained model: a probability for each n-gram that it lists, and a weight for each context.

    p(w | h) = probability(hw)        if hw is listed
             = backoff(h) p(w | h')   if not; the weight of a context that is not listed is 1

In a flat model 1/V stands for p(w | h'), and h is the longest context that the line offers.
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
    """One order. An n-gram's id is its index; at order 1 that is its symbol's id."""

    keys: Integers  # (n-grams,) sorted: the id of its context × the lexicon's length + its symbol
    probability: Floats  # (n-grams,)
    backoff: Floats  # (n-grams of the order below,) the weight of each as a context


@dataclass(frozen=True)
class Model:
    lexicon: Lexicon
    levels: Sequence[Level]
    flat: bool = False
    unseen_is_zero: bool = False  # in a flat model, after a context that is not listed
    is_score: bool = False  # Its figures do not sum to 1.

    @property
    def order(self) -> int:
        return len(self.levels)

    def probabilities(self, text: Text) -> Floats:
        """Of each symbol of a text that the lexicon has encoded, given those before it."""
        found = np.empty(len(text))

        def fill(piece: slice) -> None:
            start = max(piece.start - self.order + 1, 0)
            symbols = text.symbols[start : piece.stop]
            depths = depths_in_lines(text.line_offsets, start, piece.stop)
            keys = (level.keys for level in self.levels[1:])
            matched = match_ngrams(keys, len(self.lexicon), symbols, depths)
            found[piece] = self.of_matches(symbols, depths, matched)[piece.start - start :]

        parts = list(chunks(len(text), _PIECE))
        for done, _ in enumerate(thread_map(fill, parts), 1):
            progress.report("Scoring", done, len(parts))
        return found

    def of_matches(self, symbols: Integers, depths: Integers, matched: Iterable[Matches]) -> Floats:
        """The same, where the n-grams have been looked up already."""
        found = self.levels[0].probability[symbols]
        for length, (level, known) in enumerate(zip(self.levels[1:], matched, strict=False), 1):
            if self.flat:
                found[depths >= length] = (not self.unseen_is_zero) / self.lexicon.size
                found[known.after_context] = 1 / self.lexicon.size
            found[known.after_context] *= level.backoff[known.contexts]
            found[known.after_ngram] = level.probability[known.ngrams]
        return found
