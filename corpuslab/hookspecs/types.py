"""The data that measures, smoothers, queries, generators and segmenters take and return."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import numpy as np
    from numpy.random import Generator

    from corpuslab.runtime.arrays import Flags, Floats, Integers

_PIECE = 2**16  # n-grams processed at once


@dataclass(frozen=True)
class Contrast:
    """The counts of texts A and B side by side, for each n-gram that at least one of them has.

    Use `total_a`, `total_b` and `types`, not the arrays' sums and length. The entries may be the
    followers of many contexts at once, and those fields are then arrays of each context's values.

    Attributes:
        count_a: Each n-gram's count in A.
        count_b: Each n-gram's count in B.
        total_a: The number of n-gram tokens in A.
        total_b: The number of n-gram tokens in B.
        types: The number of distinct n-grams in the two texts together.
        spread: For keyness scores only. `spread(size)` cuts the texts into segments of `size`
            n-grams, and returns for A and for B the share of segments that have each n-gram.
        works: For keyness scores only. `works()` returns, for A and for B, a `scipy.sparse` array
            of counts with a row for each work and a column for each n-gram. With `--by`, a row is
            all the works with one value. A side of only one is cut into 8 equal parts.
    """

    count_a: Floats
    count_b: Floats
    total_a: float | Floats
    total_b: float | Floats
    types: float | Floats
    spread: Callable[[int], tuple[Floats, Floats]] | None = None
    works: Callable[[], tuple[Any, Any]] | None = None

    @classmethod
    def of(cls, count_a: Integers | Floats, count_b: Integers | Floats) -> Contrast:
        """Build a contrast from two arrays of counts, without the entries that are 0 in both.

        Args:
            count_a: Each n-gram's count in A.
            count_b: The same n-grams' counts in B.

        Example:
            >>> import numpy as np
            >>> from corpuslab.hookspecs import Contrast
            >>> contrast = Contrast.of(np.array([3, 0, 1]), np.array([1, 0, 0]))
            >>> contrast.total_a, contrast.types
            (4.0, 2)
        """
        seen = (count_a + count_b) > 0
        a, b = count_a[seen].astype(float), count_b[seen].astype(float)
        return cls(a, b, float(a.sum()), float(b.sum()), len(a))

    def swapped(self) -> Contrast:
        """Return the contrast of B with A, without `spread` and `works`.

        Example:
            >>> import numpy as np
            >>> from corpuslab.hookspecs import Contrast
            >>> Contrast.of(np.array([3]), np.array([1])).swapped().total_a
            1.0
        """
        return Contrast(self.count_b, self.count_a, self.total_b, self.total_a, self.types)


@dataclass(frozen=True)
class Cooccurrences:
    """The words that stand near the hits of a query. Each array has an entry for each word.

    Attributes:
        count: The number of pairs of a hit and a token of the word in that hit's window; 1 or more.
            Where windows overlap, a token is in several pairs, so this may exceed `frequency`.
        frequency: The word's count in the whole text.
        expected: The `count` that chance would give: `positions` × `frequency` / `tokens`.
        occurrences: The number of hits.
        positions: The sizes of all the hits' windows, added up. A line's end shortens a window.
        tokens: The number of tokens in the whole text.
    """

    count: Floats
    frequency: Floats
    expected: Floats
    occurrences: int
    positions: int
    tokens: int


@dataclass(frozen=True)
class WordAutomaton:
    """A weighted automaton that spells words. A word starts in state 0, and an arc adds a letter.

    The first four arrays have an entry for each arc. A state may have several arcs for one letter.

    Attributes:
        source: The state that the arc leaves. The arcs must be in rising order of this.
        symbol: The letter that it adds, as an index in `WordList.symbols`.
        probability: The probability of taking the arc from its source.
        target: The state that it leads to.
        end_probability: For each state, the probability that the word ends there.
    """

    source: Integers
    symbol: Integers
    probability: Floats
    target: Integers
    end_probability: Floats


@dataclass(frozen=True)
class WordList:
    """The real words that pseudo-words are to imitate, each once, one after another.

    Attributes:
        symbols: The distinct letters. In a transcribed lexicon, each stands for one phoneme.
        ids: For each letter of each word, its index in `symbols`.
        offsets: Where each word starts in `ids`, followed by the length of `ids`.
        weights: For each word, how many times it counts: 1, or more with `--weighted`.
        starts_segment: For each letter, whether it starts a nucleus, a mora, or the consonants
            between two nuclei or at either end. None if no syllables can be found in the script.
        ngram_automaton: `ngram_automaton()` returns the n-gram model of the words.
    """

    symbols: Sequence[str]
    ids: Integers
    offsets: Integers
    weights: Integers
    starts_segment: Flags | None
    ngram_automaton: Callable[[], WordAutomaton]


@dataclass(frozen=True)
class OrderCounts:
    """The counts of one order's n-grams, grouped by context. The arrays are read-only.

    An n-gram hw is a context h and a next symbol w. h' is h without its oldest symbol.

    Attributes:
        order: The length of an n-gram.
        vocabulary: V, the number of symbols that the model can predict.
        count: For each n-gram, its count c(hw), which is at least 1.
        context: For each n-gram, the index of h among the contexts.
        suffix: For each n-gram, the index of h'w among the n-grams one order down; 0 at order 1.
        total: For each context, c(h), the sum of its n-grams' counts.
        followers: For each context, u(h), the number of distinct symbols after h.
    """

    order: int
    vocabulary: int
    count: Integers
    context: Integers
    suffix: Integers
    total: Integers
    followers: Integers

    def per_context(self, values: Floats | Integers) -> Floats:
        """Sum a value over each context's n-grams, and return an array of shape (contexts,).

        Args:
            values: A number for each n-gram.

        Example:
            >>> import numpy as np
            >>> from corpuslab.hookspecs import OrderCounts
            >>> arrays = [3, 1, 1], [0, 0, 1], [0, 1, 0], [4, 1], [2, 1]
            >>> counts = OrderCounts(2, 3, *map(np.array, arrays))
            >>> counts.per_context(counts.count - 0.5).tolist()
            [3.0, 0.5]
        """
        import numpy as np

        # In pieces of whole contexts, since bincount would copy all of a read-only array.
        sums, firsts = np.zeros(len(self.total)), np.unique(self.context[::_PIECE])
        starts = [*np.searchsorted(self.context, firsts).tolist(), len(self.context)]
        for first, (start, stop) in zip(firsts, pairwise(starts), strict=True):
            piece = np.bincount(self.context[start:stop] - first, values[start:stop])
            sums[first : first + len(piece)] = piece
        return sums

    def spectrum(self, highest: int) -> list[int]:
        """Return the frequency spectrum: item r is n(r), the number of n-grams whose count is r.

        Args:
            highest: The last r. The list starts at n(0), which is always 0.

        Example:
            >>> import numpy as np
            >>> from corpuslab.hookspecs import OrderCounts
            >>> arrays = [3, 1, 1], [0, 0, 1], [0, 1, 0], [4, 1], [2, 1]
            >>> counts = OrderCounts(2, 3, *map(np.array, arrays))
            >>> counts.spectrum(3)
            [0, 2, 0, 1]
        """
        import numpy as np

        numbers = np.zeros(highest + 2, np.int64)
        for start in range(0, len(self.count), _PIECE):
            clipped = np.minimum(self.count[start : start + _PIECE], highest + 1)
            numbers += np.bincount(clipped, minlength=highest + 2)
        return list(map(int, numbers[:-1]))


@dataclass(frozen=True)
class Shares:
    """A smoother's result for one order. In each context, `kept` and `passed` sum to 1.

    Attributes:
        kept: The discounted probability that each n-gram keeps.
        passed: The probability mass that each context passes down to the lower order.
        parameters: The values used, such as an estimated discount. The result reports them.
        note: A remark for the result, such as which fallback was taken and why.
        unseen_is_zero: If the smoother's `form` is "flat" (it uses no lower order), an unseen
            context gives probability 0, instead of 1 over the size of the vocabulary.
    """

    kept: Floats
    passed: Floats
    parameters: Mapping[str, float] = field(default_factory=dict)
    note: str = ""
    unseen_is_zero: bool = False


@dataclass(frozen=True)
class HeldOut:
    """For each held-out token, its counts at one order in the rest of the training text.

    Attributes:
        count: For each token, the count of the n-gram that ends in it.
        total: For each token, the count of its context; 0 if the line has no context this long.
    """

    count: Integers
    total: Integers


class Training(Protocol):
    """The training data that a smoother's `fit` is given."""

    @property
    def orders(self) -> Sequence[OrderCounts]:
        """The counts of each order, from 1 up."""

    @property
    def chain(self) -> Chain:
        """The `Chain` on which a smoother can run a Gibbs sampler."""

    def held_out(self) -> Sequence[HeldOut]:
        """Hold out every tenth line, and return raw counts for its tokens at each order.

        In a short text, the other tenths are held out in turn too.
        """


class Chain(Protocol):
    """Runs a plugin's MCMC sampler, with a seed, a progress bar, a likelihood trace and Ctrl-C."""

    @property
    def random(self) -> np.random.Generator:
        """The random number generator, seeded by `--seed`."""

    def run(self, sweep: Callable[[int], float], sweeps: int) -> None:
        """Call `sweep(0)`, `sweep(1)` and so on.

        After Ctrl-C this returns early, with at least one sweep done. Use the samples so far.

        Args:
            sweep: Makes one pass over the data, and returns the log-likelihood.
            sweeps: The number of passes.
        """


@dataclass(frozen=True)
class Neighbours:
    """The counts of each neighbour that stands, or may stand, on one side of a query string.

    Attributes:
        count: How often each neighbour stands next to the string.
        anywhere: How often each neighbour occurs in the whole text.
        occurrences: How often the string occurs.
        places: The number of positions in the text: its symbols, and one marker for each line.
        predicted: Each neighbour's probability next to the string, if the user asked for a model.
    """

    count: Integers
    anywhere: Integers
    occurrences: int
    places: int
    predicted: Floats | None = None


class NextSymbols(Protocol):
    """A model's prediction of the next symbol, for each unfinished sample (generated text)."""

    @property
    def spellings(self) -> Sequence[str]:
        """The symbol that each id stands for."""

    def draw(self, random: Generator, temperature: float = 1.0) -> Integers:
        """Draw a symbol id for each sample, or -1 where no symbol is possible.

        Args:
            random: The generator that `choose` was given.
            temperature: Symbols are drawn in proportion to p ** (1 / temperature).
        """

    def likeliest(self, count: int = 0, mass: float = 1.0) -> list[tuple[Integers, Floats]]:
        """Return each sample's likeliest ids and their probabilities, the likeliest first.

        Args:
            count: Return at most this many symbols (top-k). 0 is no limit.
            mass: Return the fewest symbols that hold this share of the probability (top-p).
        """


@dataclass(frozen=True)
class Unsplit:
    """A segmenter's input: lines of text without their spaces.

    Attributes:
        ids: The symbol at each position, with 0 before each line and after the last. The training
            text's symbols are numbered from 1 without gaps. In any other text they keep those
            numbers, and new symbols have higher ones.
        known: Whether a word is known to start at each position, with shape (positions + 1,). This
            is true on both sides of each 0.
    """

    ids: Integers
    known: Flags
