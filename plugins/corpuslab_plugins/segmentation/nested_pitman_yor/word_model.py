"""A Pitman-Yor bigram model of words, whose lexicon grows and shrinks as it is sampled.

Every substring of the text that could be a word has an id. While the word is in use it also has a
slot: the number of its dish at the unigram level, and of its restaurant at the bigram level.
Restaurant 0 is the unigram level's. The dishes of word pairs come after those of words, and are
found through a hash table. `pitman_yor.seating` explains the terms dish and restaurant.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from corpuslab.hookspecs import Unsplit
from corpuslab_plugins.compiling import compiled
from corpuslab_plugins.pitman_yor import seating
from corpuslab_plugins.pitman_yor.seating import NO_PARENT, Array, Franchise
from corpuslab_plugins.segmentation.nested_pitman_yor import spelling
from corpuslab_plugins.segmentation.nested_pitman_yor.spelling import Spelling


class WordModel(NamedTuple):
    franchise: Franchise
    spelling: Spelling  # the base distribution, from which a new word is drawn
    ids: Array  # each substring's id, by its end position and length; 0 if it cannot be a word
    slots: Array  # by id; 0 for a word that is not in use
    buckets: Array  # the first dish in each bucket of the hash table
    links: Array  # by dish: the next in its bucket, or the next free dish
    free: Array  # the first free slot, and the first free dish of a pair


def empty_model(text: Unsplit, longest: int, capacity: int, alphabet: int, order: int) -> WordModel:
    """Build a model for `capacity` words and as many pairs. No word crosses a known boundary.

    `alphabet` and `order` are the spelling model's.
    """
    symbols, known = text.ids, text.known
    ids = np.zeros((len(symbols) + 1, longest + 1), np.int32)
    stops, prefixes, used = np.arange(1, len(symbols) + 1), np.zeros(len(symbols), np.int64), 1
    for length in range(1, longest + 1):
        keys = prefixes * (int(symbols.max()) + 1) + symbols[stops - 1]
        distinct, prefixes = np.unique(keys, return_inverse=True)
        ids[stops, length], used = prefixes + used, used + len(distinct)
        stops, prefixes = stops[~known[stops]] + 1, prefixes[~known[stops]]
    capacity += 1
    levels = np.minimum(np.arange(capacity), 1)
    parents = np.full(2 * capacity, NO_PARENT)
    franchise = seating.empty_franchise(parents, np.zeros(1), levels, 2 * capacity)
    buckets = np.zeros(1 << capacity.bit_length(), np.int32)
    links = np.arange(1, 2 * capacity + 1, dtype=np.int32)
    base = spelling.empty_model(symbols, alphabet, order, longest)
    slots, free = np.zeros(used, np.int32), np.array([1, capacity])
    return WordModel(franchise, base, ids, slots, buckets, links, free)


@compiled
def slot_at(words: WordModel, stop: int, length: int) -> int:
    return int(words.slots[words.ids[stop, length]])


@compiled
def pair_dish(words: WordModel, before: int, word: int) -> int:
    """Return the dish of a pair of slots, or 0 if the pair has not been seen."""
    dish, dishes = int(words.buckets[_bucket(words, before, word)]), words.franchise.dishes
    while dish and (dishes[dish]["restaurant"] != before or dishes[dish]["parent"] != word):
        dish = int(words.links[dish])
    return dish


@compiled
def claim_slot(words: WordModel, stop: int, length: int) -> int:
    """Return a word's slot, giving the word a free slot if it has none."""
    if not slot_at(words, stop, length):
        words.slots[words.ids[stop, length]] = words.free[0]
        words.free[0] = words.links[words.free[0]]
    return slot_at(words, stop, length)


@compiled
def claim_pair(words: WordModel, before: int, word: int) -> int:
    dish = pair_dish(words, before, word)
    if not dish:
        dish, bucket = int(words.free[1]), _bucket(words, before, word)
        words.free[1] = words.links[dish]
        words.links[dish], words.buckets[bucket] = words.buckets[bucket], dish
        pair = words.franchise.dishes[dish]
        pair["restaurant"], pair["parent"] = before, word
    return dish


@compiled
def add_pair(words: WordModel, first: int, start: int, stop: int, random: Generator) -> float:
    """Add the word at `start`:`stop` after the word at `first`:`start`. Return its probability."""
    before, word = claim_slot(words, start, start - first), claim_slot(words, stop, stop - start)
    dish = claim_pair(words, before, word)
    base = spelling.probability(words.spelling, start, stop - start)
    p = seating.probability(words.franchise, dish, base)
    if seating.seat(words.franchise, dish, p, random):
        spelling.count_word(words.spelling, start, stop - start, 1, random)
    return p


@compiled
def remove_pair(words: WordModel, first: int, start: int, stop: int, random: Generator) -> None:
    before, word = slot_at(words, start, start - first), slot_at(words, stop, stop - start)
    dish, links = pair_dish(words, before, word), words.links
    if seating.unseat(words.franchise, dish, random):
        spelling.count_word(words.spelling, start, stop - start, -1, random)
    if words.franchise.dishes[dish]["customers"]:
        return
    bucket = _bucket(words, before, word)
    earlier = int(words.buckets[bucket])
    if earlier == dish:
        words.buckets[bucket] = links[dish]
    else:
        while links[earlier] != dish:
            earlier = int(links[earlier])
        links[earlier] = links[dish]
    links[dish] = words.free[1]
    words.free[1] = dish
    _release_slot(words, start, start - first)
    _release_slot(words, stop, stop - start)


@compiled
def _release_slot(words: WordModel, stop: int, length: int) -> None:
    slot, (dishes, restaurants, _, _) = slot_at(words, stop, length), words.franchise
    if slot and not (dishes[slot]["customers"] or restaurants[slot]["customers"]):
        words.slots[words.ids[stop, length]] = 0
        words.links[slot], words.free[0] = words.free[0], slot


@compiled
def _bucket(words: WordModel, before: int, word: int) -> int:
    return (before * 2654435761 + word * 40503) & (len(words.buckets) - 1)  # multiplicative hash
