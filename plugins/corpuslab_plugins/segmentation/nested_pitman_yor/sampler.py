"""Blocked Gibbs sampling of word boundaries: each window of the text is segmented anew.

A cut is a word boundary. `freeze` turns the last state into arrays to save, and `thaw` turns the
arrays back into a model. `pitman_yor.seating` explains dishes, and `word_model` slots.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.random import Generator

from corpuslab.hookspecs import Chain, Unsplit
from corpuslab.runtime.arrays import spans
from corpuslab_plugins.compiling import compiled
from corpuslab_plugins.pitman_yor.hyperparameters import resample
from corpuslab_plugins.pitman_yor.seating import NO_PARENT, Array, Franchise
from corpuslab_plugins.segmentation.nested_pitman_yor import forward_backward, spelling, word_model
from corpuslab_plugins.segmentation.nested_pitman_yor.forward_backward import Lattice, Stretch
from corpuslab_plugins.segmentation.nested_pitman_yor.word_model import WordModel

# Symbols resampled at once. Not a whole line: the rest of the text must still have its words.
_WINDOW = 48
# The previous word has little weight at first, and its full weight after this share of the sweeps.
# The bigram model would otherwise learn the first cuts' mistakes as pairs, and keep them.
_ANNEALING, _FIRST_STRENGTH = 0.4, 1e4


class Sampler:
    """The sampler's state. The first and last symbols are line ends: words that never change."""

    def __init__(self, text: Unsplit, order: int, longest: int, random: Generator) -> None:
        alphabet = int(text.ids.max()) + 1
        self.words = word_model.empty_model(text, longest, len(text.ids), alphabet, order)
        self.cuts, self._random = first_cuts(self.words.ids, text.ids), random
        self._lattice = forward_backward.empty_lattice(_WINDOW + 3 * longest, self.words.spelling)
        self.mean_length = spelling.resample_lengths(self.words.spelling, random)
        edges = np.flatnonzero(self.cuts)
        pairs = random.permutation(np.column_stack((edges[:-2], edges[1:-1], edges[2:])))
        _add_pairs(self.words, pairs, random)
        self.resample_parameters()

    def sweep(self) -> float:
        """Resample every window once. Return the sum of the log probabilities of the new words."""
        offset = self._random.integers(_WINDOW)
        lows = self._random.permutation(np.arange(1 - offset, len(self.cuts) - 2, _WINDOW))
        return _sweep(self._lattice, self.words, self.cuts, lows, self._random)

    def resample_parameters(self) -> None:
        resample(self.words.franchise, self._random)
        resample(self.words.spelling.franchise, self._random)
        self.mean_length = spelling.resample_lengths(self.words.spelling, self._random)


def run_sampler(text: Unsplit, chain: Chain, sweeps: int, longest: int, order: int) -> Sampler:
    """Run the sampler and return its last state. `order` is the spelling model's; 0 chooses it."""
    sampler = Sampler(text, order or _suitable_order(text), longest, chain.random)

    def sweep(number: int) -> float:
        if (heat := 1 - number / (_ANNEALING * sweeps)) > 0:
            sampler.words.franchise.levels["strength"][1] = _FIRST_STRENGTH**heat
        log_likelihood = sampler.sweep()
        sampler.resample_parameters()
        return log_likelihood

    chain.run(sweep, sweeps)
    return sampler


def _suitable_order(text: Unsplit) -> int:
    """Choose a spelling order, 1 to 3, whose possible n-grams do not far outnumber the tokens.

    A higher order would learn whole phrases.
    """
    return int(np.clip(math.log(len(text.ids), int(text.ids.max()) + 1) + 0.25, 1, 3))


@compiled
def _sweep(
    lattice: Lattice, words: WordModel, cuts: Array, lows: Array, random: Generator
) -> float:
    log_likelihood, best = 0.0, False  # Cuts are drawn, not chosen as the likeliest.
    for edge in lows:
        low, high = max(edge, 2), min(edge + _WINDOW, len(cuts) - 2) - 1
        start, stop = _next_cut(cuts, low, -1), _next_cut(cuts, high, 1)
        first, last = _next_cut(cuts, start, -1), _next_cut(cuts, stop, 1)
        stretch = Stretch(first, start, low, high, stop, last)
        for adding in (False, True):
            if adding:
                forward_backward.filter_forward(lattice, words, stretch, best)
                forward_backward.cut_backward(lattice, words, stretch, cuts, best, random)
            before, here = first, start
            while here < last:
                after = _next_cut(cuts, here, 1)
                if adding:
                    p = word_model.add_pair(words, before, here, after, random)
                    log_likelihood += math.log(p) * (edge < after <= edge + _WINDOW)
                else:
                    word_model.remove_pair(words, before, here, after, random)
                before, here = here, after
    return log_likelihood


@compiled
def _add_pairs(words: WordModel, pairs: Array, random: Generator) -> None:
    for first, start, stop in pairs:
        word_model.add_pair(words, first, start, stop, random)


@compiled
def _next_cut(cuts: Array, position: int, step: int) -> int:
    position += step
    while not cuts[position]:
        position += step
    return position


def first_cuts(ids: Array, symbols: Array) -> Array:
    """Choose the starting word boundaries by branching entropy (Magistry and Sagot 2012).

    Inside a word the next symbol grows easier to guess, and at its end harder. A string's autonomy
    is how much that entropy rises at its two ends, compared with other strings of its length. The
    cuts maximise the total autonomy, weighted by length. `ids` is `WordModel.ids`.
    """
    scores = np.where(ids > 0, np.float32(0), np.float32(-np.inf))
    rights, lefts = np.zeros((2, len(ids)))  # the entropies of the strings a symbol shorter
    for length in range(1, ids.shape[1]):
        stops = np.flatnonzero(ids[:, length])
        if not len(stops):
            break
        strings, starts = ids[stops, length] - ids[stops, length].min(), stops - length
        counts = np.bincount(strings)
        for entropies, fixed_end, beyond in ((rights, starts, stops), (lefts, stops, starts - 1)):
            entropy = _entropies(strings, symbols.take(beyond, mode="wrap"), counts)[strings]
            rise = entropy - entropies[fixed_end]
            scores[stops, length] += length * (rise - np.average(rise, weights=1 / counts[strings]))
            entropies[fixed_end] = entropy
    cuts = np.zeros(len(ids), bool)
    _cut_at_best(scores, np.zeros(len(ids)), np.zeros(len(ids), np.int64), cuts)
    return cuts


def _entropies(strings: Array, neighbours: Array, counts: Array) -> Array:
    """For each string, the entropy of the symbol next to it."""
    size = np.int64(neighbours.max()) + 1
    pairs, together = np.unique(strings * size + neighbours, return_counts=True)
    shares = together / counts[pairs // size]
    return np.bincount(pairs // size, -shares * np.log(shares))


@compiled
def _cut_at_best(scores: Array, totals: Array, lengths: Array, cuts: Array) -> None:
    for stop in range(1, len(cuts)):
        totals[stop] = -np.inf
        for length in range(1, min(stop + 1, scores.shape[1])):
            total = totals[stop - length] + scores[stop, length]
            if total > totals[stop]:
                totals[stop], lengths[stop] = total, length
    stop, cuts[0] = len(cuts) - 1, True
    while stop:
        cuts[stop] = True
        stop -= int(lengths[stop])


_COUNTS = ("customers", "tables")


def freeze(sampler: Sampler, symbols: Array) -> dict[str, Array]:
    """Return the model as the named arrays that docs/stored-formats.md describes."""
    words, bounds = sampler.words, np.flatnonzero(sampler.cuts)
    slots, first = np.unique(words.slots[words.ids[bounds[1:], np.diff(bounds)]], return_index=True)
    starts, lengths = bounds[first], np.diff(bounds)[first]
    dishes = words.franchise.dishes
    pairs = np.flatnonzero((dishes["customers"] > 0) & (dishes["parent"] != NO_PARENT))
    pair_slots = np.column_stack((dishes["restaurant"][pairs], dishes["parent"][pairs]))
    spelling_dishes = spelling.dishes_of_words(words.spelling, starts, lengths)
    return {
        "symbols": symbols[spans(starts, starts + lengths)],
        "lengths": lengths,
        "pairs": np.searchsorted(slots, pair_slots),
        "word_counts": _counts(words.franchise, np.concatenate((slots, pairs))),
        "word_levels": words.franchise.levels.view("f8").reshape(-1, 2),
        "spelling_counts": _counts(words.spelling.franchise, spelling_dishes),
        "spelling_levels": words.spelling.franchise.levels.view("f8").reshape(-1, 2),
        "length_weights": words.spelling.length_weights,
        "spelling_order": np.array(len(words.spelling.franchise.levels)),
        "mean_length": np.array(sampler.mean_length),
    }


def thaw(arrays: Mapping[str, Array], text: Unsplit) -> WordModel:
    """Rebuild the model over the saved words followed by `text`, so a word has one id in both."""
    lengths, pairs, longest = arrays["lengths"], arrays["pairs"], len(arrays["length_weights"]) - 1
    stops, known = np.cumsum(lengths), np.zeros(len(arrays["symbols"]), bool)
    # Compiled code does not check its indices.
    if not (0 <= pairs.min() <= pairs.max() < len(lengths) and stops[-1] == len(known)):
        raise ValueError("its arrays do not fit together")
    known[stops - lengths] = True
    symbols = np.concatenate((arrays["symbols"], text.ids))
    joined_text = Unsplit(symbols, np.concatenate((known, text.known)))
    alphabet, order = int(arrays["symbols"].max()) + 1, len(arrays["spelling_levels"])
    words = word_model.empty_model(joined_text, longest, len(pairs) + 1, alphabet, order)
    slots, pair_dishes = np.arange(1, len(lengths) + 1), np.zeros(len(pairs), np.int64)
    words.slots[words.ids[stops, lengths]] = slots
    _claim_pairs(words, slots[pairs], pair_dishes)
    dishes = np.concatenate((slots, pair_dishes))
    _restore(words.franchise, dishes, arrays["word_counts"], arrays["word_levels"])
    dishes = spelling.dishes_of_words(words.spelling, stops - lengths, lengths)
    _restore(words.spelling.franchise, dishes, arrays["spelling_counts"], arrays["spelling_levels"])
    words.spelling.length_weights[:] = arrays["length_weights"]
    return words


def _counts(franchise: Franchise, dishes: Array) -> Array:
    return np.column_stack([franchise.dishes[name][dishes] for name in _COUNTS])


def _restore(franchise: Franchise, dishes: Array, counts: Array, levels: Array) -> None:
    """Restore the counts and hyperparameters. Prediction does not need the sizes of the tables."""
    ngrams, contexts = franchise.dishes, franchise.restaurants
    for name, column in zip(_COUNTS, counts.T, strict=True):
        ngrams[name][dishes] = column
        contexts[name] = np.bincount(ngrams["restaurant"], ngrams[name], len(contexts))
    franchise.levels["discount"], franchise.levels["strength"] = levels.T


@compiled
def _claim_pairs(words: WordModel, pairs: Array, dishes: Array) -> None:
    for index in range(len(pairs)):
        dishes[index] = word_model.claim_pair(words, pairs[index, 0], pairs[index, 1])
