"""Blocked Gibbs sampling of the cuts: a window's words are taken out, drawn anew and put back."""

import math

import numpy as np
from numpy.random import Generator

from corpuslab.hookspecs import Chain, Unsplit
from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.franchise import Array
from corpuslab_plugins.pitman_yor.hyperparameters import resample
from corpuslab_plugins.segmentation.nested_pitman_yor.first_cuts import first_cuts
from corpuslab_plugins.segmentation.nested_pitman_yor.lattice import (
    Lattice,
    Stretch,
    cut_backward,
    empty_lattice,
    filter_forward,
)
from corpuslab_plugins.segmentation.nested_pitman_yor.spelling import (
    Spelling,
    correct_lengths,
    empty_spelling,
)
from corpuslab_plugins.segmentation.nested_pitman_yor.words import (
    Words,
    add_pair,
    empty_words,
    remove_pair,
)

# Not whole lines: the other lines must still know the words of the one that is taken out.
_WINDOW = 48
# The word before is heeded little at first, and fully after this share of the sweeps. A bigram
# model would otherwise learn the first cuts' mistakes as pairs, and keep them.
_ANNEALING, _FIRST_STRENGTH = 0.4, 1e4


class Sampler:
    """The first symbol and the last are line ends, and so words that never change."""

    def __init__(self, text: Unsplit, order: int, longest: int, random: Generator) -> None:
        self.words = empty_words(text.ids, text.known, longest, len(text.ids))
        self.spelling = empty_spelling(text.ids, int(text.ids.max()) + 1, order, longest)
        self.cuts, self._random = first_cuts(self.words.ids, text.ids), random
        self._lattice = empty_lattice(_WINDOW + 3 * longest, self.spelling)
        self.mean_length = correct_lengths(self.spelling, random)
        edges = np.flatnonzero(self.cuts)
        pairs = random.permutation(np.column_stack((edges[:-2], edges[1:-1], edges[2:])))
        _add_pairs(self.words, self.spelling, pairs, random)
        self.resample_parameters()

    def sweep(self) -> float:
        """Gives the sum of each word's log probability as it is put back."""
        offset = self._random.integers(_WINDOW)
        lows = self._random.permutation(np.arange(1 - offset, len(self.cuts) - 2, _WINDOW))
        return _sweep(self._lattice, self.words, self.spelling, self.cuts, lows, self._random)

    def resample_parameters(self) -> None:
        resample(self.words.franchise, self._random)
        resample(self.spelling.franchise, self._random)
        self.mean_length = correct_lengths(self.spelling, self._random)


def sampled(text: Unsplit, chain: Chain, sweeps: int, longest: int, spelling: int) -> Sampler:
    sampler = Sampler(text, spelling or _suitable_order(text), longest, chain.random)

    def sweep(number: int) -> float:
        if (heat := 1 - number / (_ANNEALING * sweeps)) > 0:
            sampler.words.franchise.levels["strength"][1] = _FIRST_STRENGTH**heat
        log_likelihood = sampler.sweep()
        sampler.resample_parameters()
        return log_likelihood

    chain.run(sweep, sweeps)
    return sampler


def _suitable_order(text: Unsplit) -> int:
    """With more possible n-grams than symbols, the spelling model would learn whole phrases."""
    return int(np.clip(math.log(len(text.ids), int(text.ids.max()) + 1) + 0.25, 1, 3))


@compiled
def _sweep(
    lattice: Lattice, words: Words, spelling: Spelling, cuts: Array, lows: Array, random: Generator
) -> float:
    log_likelihood = 0.0
    for edge in lows:
        low, high = max(edge, 2), min(edge + _WINDOW, len(cuts) - 2) - 1
        start, stop = _next_cut(cuts, low, -1), _next_cut(cuts, high, 1)
        first, last = _next_cut(cuts, start, -1), _next_cut(cuts, stop, 1)
        stretch = Stretch(first, start, low, high, stop, last)
        for adding in (False, True):
            if adding:
                filter_forward(lattice, words, spelling, stretch, False)
                cut_backward(lattice, words, stretch, cuts, False, random)
            before, here = first, start
            while here < last:
                after = _next_cut(cuts, here, 1)
                if adding:
                    whole = add_pair(words, spelling, before, here, after, random)
                    log_likelihood += math.log(whole) * (edge < after <= edge + _WINDOW)
                else:
                    remove_pair(words, spelling, before, here, after, random)
                before, here = here, after
    return log_likelihood


@compiled
def _add_pairs(words: Words, spelling: Spelling, pairs: Array, random: Generator) -> None:
    for first, start, stop in pairs:
        add_pair(words, spelling, first, start, stop, random)


@compiled
def _next_cut(cuts: Array, position: int, step: int) -> int:
    position += step
    while not cuts[position]:
        position += step
    return position
