"""Draws whole words from a model, given their shape, with no draw wasted on one that cannot fit.

The model becomes an automaton. A pass from the end finds, for each state and position, the
probability of finishing in that shape; each symbol is then drawn in proportion to its probability
times that of finishing after it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.models.contexts import Contexts
from corpuslab.models.model import Model
from corpuslab.runtime.arrays import Flags, Floats, Integers, spans
from corpuslab.runtime.errors import UsageError

_MOST_ARCS = 10_000_000
_MOST_REMEMBERED = 30_000_000  # numbers


@dataclass(frozen=True)
class Pattern:
    """A small automaton of its own that a word must pass. It starts in state 0."""

    moves: Sequence[tuple[int, Flags, int]]  # from a state, on these symbols, to a state
    accepts: Sequence[bool]

    @classmethod
    def anything(cls, size: int) -> "Pattern":
        return cls([(0, np.ones(size, bool), 0)], [True])


class Automaton:
    """Its states are the model's distinct contexts; the first is the start of a word."""

    def __init__(self, model: Model, pairs: Integers) -> None:
        """`pairs` are the sorted keys of the only bigrams that a word may have."""
        size, start, end = len(model.lexicon), model.lexicon.start, model.lexicon.end
        assert start is not None
        frontier, last = Contexts.after(model, [start]), np.array([start])
        # At order 1 the model needs no last symbol, but the pairs do.
        known = frontier.codes() * size + last
        arcs: list[tuple[Integers, Integers, Floats, Integers]] = []
        while len(frontier):
            low, high = np.searchsorted(pairs, [last * size, (last + 1) * size])
            if (high - low).sum() + sum(len(each[0]) for each in arcs) > _MOST_ARCS:
                raise UsageError("The model has too many states to make words from. Lower -n.")
            source, symbols = (
                np.repeat(np.arange(len(last)), high - low),
                pairs[spans(low, high)] % size,
            )
            probability, after = frontier.take(source).step(symbols)
            codes = np.where(symbols == end, -1, after.codes() * size + symbols)
            arcs.append((source + len(known) - len(last), symbols, probability, codes))
            distinct, firsts = np.unique(codes, return_index=True)
            new = firsts[(distinct >= 0) & ~find_sorted(np.sort(known), distinct)[1]]
            frontier, last, known = after.take(new), symbols[new], np.append(known, codes[new])
        sources, symbols, probabilities, codes = (
            np.concatenate(each) for each in zip(*arcs, strict=True)
        )
        inner, order = codes >= 0, np.argsort(known)
        self.ending = np.zeros(len(known))
        self.ending[sources[~inner]] = probabilities[~inner]
        self.source, self.symbol, self.probability = (
            sources[inner],
            symbols[inner],
            probabilities[inner],
        )
        self.target = order[find_sorted(known[order], codes[inner])[0]]
        self.starts = np.searchsorted(self.source, np.arange(len(known) + 1))


class ConstrainedSampler:
    """A shape is a mask of the symbols allowed at each position."""

    def __init__(self, automaton: Automaton, pattern: Pattern) -> None:
        self._automaton, self._pattern = automaton, pattern
        self._remembered: dict[bytes, Floats] = {}

    def mass(self, shape: Flags) -> float:
        """The model's probability of a word of this shape."""
        return float(self._finishing(shape)[0, 0])

    def draw(
        self, shape: Flags, count: int, random: np.random.Generator
    ) -> tuple[Integers, Floats]:
        """(count, length) symbols, and each word's log probability under the whole model."""
        model, words = self._automaton, np.empty((count, len(shape)), np.int64)
        state, stage, logs = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count)
        origins, masks, goals = (np.array(each) for each in zip(*self._pattern.moves, strict=True))
        for position, allowed in enumerate(shape):
            finishing = self._finishing(shape[position + 1 :])
            places, place_of = np.unique(state * len(finishing) + stage, return_inverse=True)
            place, move = np.nonzero((places % len(finishing))[:, None] == origins)
            states = places[place] // len(finishing)
            low, high = model.starts[states], model.starts[states + 1]
            arc, place, move = (
                spans(low, high),
                np.repeat(place, high - low),
                np.repeat(move, high - low),
            )
            weight = model.probability[arc] * (masks & allowed)[move, model.symbol[arc]]
            weight *= finishing[goals[move], model.target[arc]]
            arc, place, move, weight = (each[weight > 0] for each in (arc, place, move, weight))
            # Each place's weights sum to 1, so a draw is its number and a fraction.
            running = np.cumsum(weight / np.bincount(place, weight)[place])
            edges = np.searchsorted(place, np.arange(len(places) + 1))
            drawn = np.searchsorted(running, place_of + random.random(count), "right")
            drawn = drawn.clip(edges[place_of], edges[place_of + 1] - 1)
            words[:, position], state, stage = (
                model.symbol[arc[drawn]],
                model.target[arc[drawn]],
                goals[move[drawn]],
            )
            logs += np.log(model.probability[arc[drawn]])
        return words, logs + np.log(model.ending[state])

    def _finishing(self, rest: Flags) -> Floats:
        """(the pattern's states, the model's): the probability of just this much more."""
        model, key = self._automaton, np.packbits(rest, axis=1).tobytes()
        if not len(rest):
            return np.outer(self._pattern.accepts, model.ending)
        if key not in self._remembered:
            later = self._finishing(rest[1:])
            found = np.zeros(later.shape)
            for origin, mask, goal in self._pattern.moves:
                if later[goal].any() and (allowed := mask & rest[0]).any():
                    weight = model.probability * allowed[model.symbol] * later[goal][model.target]
                    found[origin] += np.bincount(model.source, weight, later.shape[1])
            if len(self._remembered) * found.size > _MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = found
        return self._remembered[key]
