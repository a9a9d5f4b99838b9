"""Samples words from a weighted automaton so that every word fits the spelling constraints.

A backward pass finds, for each state and position, the probability of completing a word that fits.
Each symbol is then drawn in proportion to its own probability times the probability of completing
the word after that symbol.
"""

from functools import cached_property, lru_cache

import numpy as np

from corpuslab.counts.matching import find_sorted
from corpuslab.hookspecs import WordAutomaton
from corpuslab.models.model import Contexts, Model
from corpuslab.runtime.arrays import Flags, Floats, Integers, run_starts, sorted_with_order, spans
from corpuslab.runtime.errors import UsageError
from corpuslab_plugins.generators.patterns import PatternAutomaton

_MAX_ARCS = 10_000_000
_MAX_CACHED = 10_000_000  # probabilities kept from backward passes
Mask = Flags | Floats  # of shape (positions, ids)


def model_automaton(model: Model, bigrams: Integers) -> WordAutomaton:
    """Turn an n-gram model into an automaton, whose states are its contexts.

    `bigrams` are the allowed bigrams, each as first_id * size + second_id, sorted.
    """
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
    end_probability = np.zeros(len(states))
    end_probability[sources[~is_letter]] = probabilities[~is_letter]
    targets = order[find_sorted(states[order], codes[is_letter])[0]]
    letters = sources[is_letter], symbols[is_letter], probabilities[is_letter]
    return WordAutomaton(*letters, targets, end_probability)


class ConstrainedSampler:
    """Draws words that fit a pattern and a mask, which flags the ids allowed at each position.

    A mask of numbers in place of flags makes an id so many times likelier at that position.
    """

    def __init__(self, automaton: WordAutomaton, pattern: PatternAutomaton) -> None:
        self._automaton, self._pattern = automaton, pattern
        states = np.arange(len(automaton.end_probability) + 1)
        self._arc_offsets = np.searchsorted(automaton.source, states)
        self._cache: dict[bytes, Floats] = {}
        self._arcs_with = lru_cache(32)(self._uncached_arcs_with)

    def mass(self, mask: Mask) -> float:
        """Return the summed probability of all the words that fit the mask and the pattern."""
        return float(self._backward(mask)[0, 0])

    def draw(self, mask: Mask, count: int, random: np.random.Generator) -> Integers:
        """Return the words as rows of ids."""
        model, words = self._automaton, np.empty((count, len(mask)), np.int64)
        state, pattern_state = np.zeros((2, count), np.int64)
        pattern_size = len(self._pattern.accepts)
        origins, move_masks, goals = map(np.array, zip(*self._pattern.moves, strict=True))
        for position, allowed in enumerate(mask):
            # Words that are in the same state of both automata form a group, and share choices.
            groups, word_group = np.unique(
                state * pattern_size + pattern_state, return_inverse=True
            )
            # A choice is an arc of the model together with a move of the pattern.
            group, move = np.nonzero((groups % pattern_size)[:, None] == origins)
            states = groups[group] // pattern_size
            low, high = self._arc_offsets[states], self._arc_offsets[states + 1]
            arc = spans(low, high)
            group, move = np.repeat(group, high - low), np.repeat(move, high - low)
            weight = model.probability[arc] * (move_masks * allowed)[move, model.symbol[arc]]
            weight *= self._backward(mask[position + 1 :])[goals[move], model.target[arc]]
            arc, group, move, weight = (array[weight > 0] for array in (arc, group, move, weight))
            # Each group's weights are scaled to sum to 1, so group g draws from g to g + 1.
            cumulative = np.cumsum(weight / np.bincount(group, weight)[group])
            edges = np.searchsorted(group, np.arange(len(groups) + 1))
            drawn = np.searchsorted(cumulative, word_group + random.random(count), "right")
            drawn = drawn.clip(edges[word_group], edges[word_group + 1] - 1)
            words[:, position] = model.symbol[arc[drawn]]
            state, pattern_state = model.target[arc[drawn]], goals[move[drawn]]
        return words

    def accepts(self, words: Integers) -> Flags:
        """For each row of ids, whether the automaton can spell that word."""
        model, (size, keys, targets, first_arcs) = self._automaton, self._by_source_and_symbol
        rows: Integers = np.arange(len(words))
        states: Integers = np.zeros(len(words), np.int64)  # A row may be in several at once.
        for column in words.T:
            wanted = states * size + np.minimum(column[rows], size - 1)
            both = np.array([wanted, wanted + 1])
            low, high = keys.searchsorted(both) if first_arcs is None else first_arcs.take(both)
            reached = np.sort(targets[spans(low, high)] * len(words) + rows.repeat(high - low))
            states, rows = np.divmod(reached[run_starts(reached)], len(words))
        return np.bincount(rows, model.end_probability[states], len(words)) > 0

    @cached_property
    def _by_source_and_symbol(self) -> tuple[int, Integers, Integers, Integers | None]:
        """Sort the arcs by their key, source * size + symbol.

        Return that size, the keys, the targets and, if it is small, a table of where keys start.
        """
        model, size = self._automaton, int(self._automaton.symbol.max(initial=0)) + 2
        keys, order = sorted_with_order(model.source * size + model.symbol)
        first_arcs, cells = None, len(model.end_probability) * size + 1
        if cells <= _MAX_CACHED:
            first_arcs = np.cumsum(np.bincount(keys + 1, minlength=cells), dtype=np.int32)
        return size, keys, model.target[order], first_arcs

    def _backward(self, ending_mask: Mask) -> Floats:
        """By pattern state and model state, return the probability of an ending that fits."""
        if not len(ending_mask):
            return np.outer(self._pattern.accepts, self._automaton.end_probability)
        if (key := ending_mask.astype(np.float32).tobytes()) not in self._cache:
            later = self._backward(ending_mask[1:])
            sums = np.zeros(later.shape)
            for origin, mask, goal in self._pattern.moves:
                if later[goal].any() and (factors := mask * ending_mask[0]).any():
                    arcs = self._arcs_with((factors > 0).tobytes())
                    weight = arcs.probability * later[goal].take(arcs.target)
                    weight *= factors.take(arcs.symbol) if factors.max() > 1 else 1
                    sums[origin] += np.bincount(arcs.source, weight, later.shape[1])
            if len(self._cache) * sums.size > _MAX_CACHED:
                self._cache.clear()
            self._cache[key] = sums
        return self._cache[key]

    def _uncached_arcs_with(self, symbol_flags: bytes) -> WordAutomaton:
        every = self._automaton
        kept = np.flatnonzero(np.frombuffer(symbol_flags, bool).take(every.symbol))
        arcs = every.source[kept], every.symbol[kept], every.probability[kept], every.target[kept]
        return WordAutomaton(*arcs, every.end_probability)
