"""Samples words from a character model so that every word fits the spelling constraints.

The model becomes a weighted automaton. A backward pass finds, for each state and position, the
probability of completing a word that fits. Each symbol is then drawn in proportion to its own
probability times the probability of completing the word after that symbol.
"""

import numpy as np

from corpuslab.counts.matching import find_sorted
from corpuslab.models.model import Contexts, Model
from corpuslab.runtime.arrays import Flags, Floats, Integers, spans
from corpuslab.runtime.errors import UsageError
from corpuslab_plugins.generators.patterns import PatternAutomaton

_MAX_ARCS = 10_000_000
_MAX_CACHED = 30_000_000  # probabilities kept from backward passes


class ModelAutomaton:
    """An n-gram model as a weighted automaton. A state is a context; state 0 starts a word.

    `source`, `symbol`, `probability` and `target` have an entry for each arc, in order of source.
    """

    def __init__(self, model: Model, bigrams: Integers) -> None:
        """`bigrams` are the allowed bigrams, each as first_id * size + second_id, sorted."""
        size, start, end = len(model.lexicon), model.lexicon.start, model.lexicon.end
        assert start is not None
        frontier, last = Contexts.after(model, [start]), np.array([start])
        # A state's code is an integer for its context and last symbol (needed even at order 1).
        states = frontier.state_ids() * size + last
        arcs: list[tuple[Integers, Integers, Floats, Integers]] = []
        while len(frontier):  # breadth first
            low, high = np.searchsorted(bigrams, [last * size, (last + 1) * size])
            if (high - low).sum() + sum(len(batch[0]) for batch in arcs) > _MAX_ARCS:
                raise UsageError("The model has too many states to make words from. Lower -n.")
            source = np.repeat(np.arange(len(last)), high - low)
            symbols = bigrams[spans(low, high)] % size
            probability, next_contexts = frontier.take(source).step(symbols)
            codes = np.where(symbols == end, -1, next_contexts.state_ids() * size + symbols)
            arcs.append((source + len(states) - len(last), symbols, probability, codes))
            distinct, firsts = np.unique(codes, return_index=True)
            new_states = firsts[(distinct >= 0) & ~find_sorted(np.sort(states), distinct)[1]]
            frontier, last = next_contexts.take(new_states), symbols[new_states]
            states = np.append(states, codes[new_states])
        sources, symbols, probabilities, codes = map(np.concatenate, zip(*arcs, strict=True))
        is_letter, order = codes >= 0, np.argsort(states)
        self.end_probability = np.zeros(len(states))  # for each state, the probability of </s>
        self.end_probability[sources[~is_letter]] = probabilities[~is_letter]
        self.source, self.symbol = sources[is_letter], symbols[is_letter]
        self.probability = probabilities[is_letter]
        self.target = order[find_sorted(states[order], codes[is_letter])[0]]
        self.arc_offsets = np.searchsorted(self.source, np.arange(len(states) + 1))


class ConstrainedSampler:
    """Draws words that fit a pattern and a mask, which flags the ids allowed at each position."""

    def __init__(self, automaton: ModelAutomaton, pattern: PatternAutomaton) -> None:
        self._automaton, self._pattern = automaton, pattern
        self._cache: dict[bytes, Floats] = {}

    def mass(self, mask: Flags) -> float:
        """Return the summed probability of all the words that fit the mask and the pattern."""
        return float(self._backward(mask)[0, 0])

    def draw(self, mask: Flags, count: int, random: np.random.Generator) -> tuple[Integers, Floats]:
        """Return the words as rows of ids, and their log probabilities without the constraints."""
        model, words = self._automaton, np.empty((count, len(mask)), np.int64)
        state, pattern_state = np.zeros((2, count), np.int64)
        logs, pattern_size = np.zeros(count), len(self._pattern.accepts)
        origins, move_masks, goals = map(np.array, zip(*self._pattern.moves, strict=True))
        for position, allowed in enumerate(mask):
            # Words that are in the same state of both automata form a group, and share choices.
            groups, word_group = np.unique(
                state * pattern_size + pattern_state, return_inverse=True
            )
            # A choice is an arc of the model together with a move of the pattern.
            group, move = np.nonzero((groups % pattern_size)[:, None] == origins)
            states = groups[group] // pattern_size
            low, high = model.arc_offsets[states], model.arc_offsets[states + 1]
            arc = spans(low, high)
            group, move = np.repeat(group, high - low), np.repeat(move, high - low)
            weight = model.probability[arc] * (move_masks & allowed)[move, model.symbol[arc]]
            weight *= self._backward(mask[position + 1 :])[goals[move], model.target[arc]]
            arc, group, move, weight = (array[weight > 0] for array in (arc, group, move, weight))
            # Each group's weights are scaled to sum to 1, so group g draws from g to g + 1.
            cumulative = np.cumsum(weight / np.bincount(group, weight)[group])
            edges = np.searchsorted(group, np.arange(len(groups) + 1))
            drawn = np.searchsorted(cumulative, word_group + random.random(count), "right")
            drawn = drawn.clip(edges[word_group], edges[word_group + 1] - 1)
            words[:, position] = model.symbol[arc[drawn]]
            state, pattern_state = model.target[arc[drawn]], goals[move[drawn]]
            logs += np.log(model.probability[arc[drawn]])
        return words, logs + np.log(model.end_probability[state])

    def _backward(self, ending_mask: Flags) -> Floats:
        """By pattern state and model state, return the probability of an ending that fits."""
        model, key = self._automaton, np.packbits(ending_mask, axis=1).tobytes()
        if not len(ending_mask):
            return np.outer(self._pattern.accepts, model.end_probability)
        if key not in self._cache:
            later = self._backward(ending_mask[1:])
            sums = np.zeros(later.shape)
            for origin, mask, goal in self._pattern.moves:
                if later[goal].any() and (allowed := mask & ending_mask[0]).any():
                    weight = model.probability * allowed[model.symbol] * later[goal][model.target]
                    sums[origin] += np.bincount(model.source, weight, later.shape[1])
            if len(self._cache) * sums.size > _MAX_CACHED:
                self._cache.clear()
            self._cache[key] = sums
        return self._cache[key]
