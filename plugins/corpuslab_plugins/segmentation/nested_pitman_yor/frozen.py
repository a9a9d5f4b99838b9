"""The sampler's last state as plain arrays, and the model that those give for any text."""

from collections.abc import Mapping

import numpy as np

from corpuslab.hookspecs import Unsplit
from corpuslab_plugins.pitman_yor.compiling import compiled
from corpuslab_plugins.pitman_yor.franchise import NO_PARENT, Array, Franchise
from corpuslab_plugins.segmentation.nested_pitman_yor.sampler import Sampler
from corpuslab_plugins.segmentation.nested_pitman_yor.spelling import (
    Spelling,
    dishes_of_words,
    empty_spelling,
)
from corpuslab_plugins.segmentation.nested_pitman_yor.words import Words, claim_pair, empty_words

_COUNTS = ("customers", "tables")


def freeze(sampler: Sampler, symbols: Array) -> dict[str, Array]:
    """The arrays are described in docs/stored-formats.md."""
    words, spelling, bounds = sampler.words, sampler.spelling, np.flatnonzero(sampler.cuts)
    slots, first = np.unique(words.slots[words.ids[bounds[1:], np.diff(bounds)]], return_index=True)
    starts, lengths = bounds[first], np.diff(bounds)[first]
    places = np.repeat(starts + lengths - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
    dishes = words.franchise.dishes
    pairs = np.flatnonzero((dishes["customers"] > 0) & (dishes["parent"] != NO_PARENT))
    pair_slots = np.column_stack((dishes["restaurant"][pairs], dishes["parent"][pairs]))
    spelt = dishes_of_words(spelling, starts, lengths)
    return {
        "symbols": symbols[places],
        "lengths": lengths,
        "pairs": np.searchsorted(slots, pair_slots),
        "word_counts": _counts(words.franchise, np.concatenate((slots, pairs))),
        "word_levels": words.franchise.levels.view("f8").reshape(-1, 2),
        "spelling_counts": _counts(spelling.franchise, spelt),
        "spelling_levels": spelling.franchise.levels.view("f8").reshape(-1, 2),
        "length_weights": spelling.length_weights,
        "spelling_order": np.array(len(spelling.franchise.levels)),
        "mean_length": np.array(sampler.mean_length),
    }


def thaw(learnt: Mapping[str, Array], text: Unsplit) -> tuple[Words, Spelling]:
    """Over the words that were learnt and then `text`, so that a word has one id in both."""
    lengths, pairs, longest = learnt["lengths"], learnt["pairs"], len(learnt["length_weights"]) - 1
    stops, known = np.cumsum(lengths), np.zeros(len(learnt["symbols"]), bool)
    # Compiled code trusts its indices.
    if not (0 <= pairs.min() <= pairs.max() < len(lengths) and stops[-1] == len(known)):
        raise ValueError("its arrays do not fit together")
    known[stops - lengths] = True
    symbols = np.concatenate((learnt["symbols"], text.ids))
    words = empty_words(symbols, np.concatenate((known, text.known)), longest, len(pairs) + 1)
    slots, pair_dishes = np.arange(1, len(lengths) + 1), np.zeros(len(pairs), np.int64)
    words.slots[words.ids[stops, lengths]] = slots
    _claim_pairs(words, slots[pairs], pair_dishes)
    _restore(
        words.franchise,
        np.concatenate((slots, pair_dishes)),
        learnt["word_counts"],
        learnt["word_levels"],
    )
    alphabet, order = int(learnt["symbols"].max()) + 1, len(learnt["spelling_levels"])
    spelling = empty_spelling(symbols, alphabet, order, longest)
    spelt = dishes_of_words(spelling, stops - lengths, lengths)
    _restore(spelling.franchise, spelt, learnt["spelling_counts"], learnt["spelling_levels"])
    spelling.length_weights[:] = learnt["length_weights"]
    return words, spelling


def _counts(franchise: Franchise, dishes: Array) -> Array:
    return np.column_stack([franchise.dishes[name][dishes] for name in _COUNTS])


def _restore(franchise: Franchise, dishes: Array, counts: Array, levels: Array) -> None:
    """Enough to predict with. The sizes of the tables are not needed for that."""
    served, rooms = franchise.dishes, franchise.restaurants
    for name, column in zip(_COUNTS, counts.T, strict=True):
        served[name][dishes] = column
        rooms[name] = np.bincount(served["restaurant"], served[name], len(rooms))
    franchise.levels["discount"], franchise.levels["strength"] = levels.T


@compiled
def _claim_pairs(words: Words, pairs: Array, dishes: Array) -> None:
    for index in range(len(pairs)):
        dishes[index] = claim_pair(words, pairs[index, 0], pairs[index, 1])
