"""Convert the sampler's last state to the arrays that are saved, and those back to a model."""

from collections.abc import Mapping

import numpy as np

from corpuslab.hookspecs import Unsplit
from corpuslab.runtime.arrays import spans
from corpuslab_plugins.pitman_yor.franchise import NO_PARENT, Array, Franchise, compiled
from corpuslab_plugins.segmentation.nested_pitman_yor.sampler import Sampler
from corpuslab_plugins.segmentation.nested_pitman_yor.spelling import (
    Spelling,
    dishes_of_words,
    empty_spelling,
)
from corpuslab_plugins.segmentation.nested_pitman_yor.words import (
    WordModel,
    claim_pair,
    empty_word_model,
)

_COUNTS = ("customers", "tables")


def freeze(sampler: Sampler, symbols: Array) -> dict[str, Array]:
    """Return the model as the named arrays that docs/stored-formats.md describes."""
    words, spelling, bounds = sampler.words, sampler.spelling, np.flatnonzero(sampler.cuts)
    slots, first = np.unique(words.slots[words.ids[bounds[1:], np.diff(bounds)]], return_index=True)
    starts, lengths = bounds[first], np.diff(bounds)[first]
    dishes = words.franchise.dishes
    pairs = np.flatnonzero((dishes["customers"] > 0) & (dishes["parent"] != NO_PARENT))
    pair_slots = np.column_stack((dishes["restaurant"][pairs], dishes["parent"][pairs]))
    spelling_dishes = dishes_of_words(spelling, starts, lengths)
    return {
        "symbols": symbols[spans(starts, starts + lengths)],
        "lengths": lengths,
        "pairs": np.searchsorted(slots, pair_slots),
        "word_counts": _counts(words.franchise, np.concatenate((slots, pairs))),
        "word_levels": words.franchise.levels.view("f8").reshape(-1, 2),
        "spelling_counts": _counts(spelling.franchise, spelling_dishes),
        "spelling_levels": spelling.franchise.levels.view("f8").reshape(-1, 2),
        "length_weights": spelling.length_weights,
        "spelling_order": np.array(len(spelling.franchise.levels)),
        "mean_length": np.array(sampler.mean_length),
    }


def thaw(learnt: Mapping[str, Array], text: Unsplit) -> tuple[WordModel, Spelling]:
    """Rebuild the model over the saved words followed by `text`, so a word has one id in both."""
    lengths, pairs, longest = learnt["lengths"], learnt["pairs"], len(learnt["length_weights"]) - 1
    stops, known = np.cumsum(lengths), np.zeros(len(learnt["symbols"]), bool)
    # Compiled code does not check its indices.
    if not (0 <= pairs.min() <= pairs.max() < len(lengths) and stops[-1] == len(known)):
        raise ValueError("its arrays do not fit together")
    known[stops - lengths] = True
    symbols = np.concatenate((learnt["symbols"], text.ids))
    words = empty_word_model(symbols, np.concatenate((known, text.known)), longest, len(pairs) + 1)
    slots, pair_dishes = np.arange(1, len(lengths) + 1), np.zeros(len(pairs), np.int64)
    words.slots[words.ids[stops, lengths]] = slots
    _claim_pairs(words, slots[pairs], pair_dishes)
    word_dishes = np.concatenate((slots, pair_dishes))
    _restore(words.franchise, word_dishes, learnt["word_counts"], learnt["word_levels"])
    alphabet, order = int(learnt["symbols"].max()) + 1, len(learnt["spelling_levels"])
    spelling = empty_spelling(symbols, alphabet, order, longest)
    spelling_dishes = dishes_of_words(spelling, stops - lengths, lengths)
    _restore(
        spelling.franchise, spelling_dishes, learnt["spelling_counts"], learnt["spelling_levels"]
    )
    spelling.length_weights[:] = learnt["length_weights"]
    return words, spelling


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
        dishes[index] = claim_pair(words, pairs[index, 0], pairs[index, 1])
