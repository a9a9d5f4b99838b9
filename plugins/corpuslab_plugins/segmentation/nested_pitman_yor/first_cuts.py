"""Where the sampler starts: cuts by branching entropy (Magistry and Sagot 2012).

Inside a word the next symbol grows easier to guess, and at its end harder. A string's autonomy is
how much that entropy rises at its two ends, against other strings of its length.
"""

import numpy as np

from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.franchise import Array


def first_cuts(ids: Array, symbols: Array) -> Array:
    """`ids` are those of `Words`. The cuts give the most autonomy, weighted by length."""
    scores = np.where(ids > 0, np.float32(0), np.float32(-np.inf))
    rights, lefts = np.zeros((2, len(ids)))  # the entropies of the strings a symbol shorter
    for length in range(1, ids.shape[1]):
        stops = np.flatnonzero(ids[:, length])
        if not len(stops):
            break
        own, starts = ids[stops, length] - ids[stops, length].min(), stops - length
        counts = np.bincount(own)
        for entropies, fixed_end, beyond in ((rights, starts, stops), (lefts, stops, starts - 1)):
            entropy = _entropies(own, symbols.take(beyond, mode="wrap"), counts)[own]
            rise = entropy - entropies[fixed_end]
            scores[stops, length] += length * (rise - np.average(rise, weights=1 / counts[own]))
            entropies[fixed_end] = entropy
    cuts = np.zeros(len(ids), bool)
    _cut_at_best(scores, np.zeros(len(ids)), np.zeros(len(ids), np.int64), cuts)
    return cuts


def _entropies(strings: Array, neighbours: Array, counts: Array) -> Array:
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
