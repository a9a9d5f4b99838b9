"""The two built-in ways to spell pseudo-words.

`syllables` is a Markov chain over segments: a word's first onset, its nuclei, the coda and onset
that meet between two nuclei, and its last coda. A first or last segment is a kind of its own, so
each stands only where the lexicon has it, and only after a segment that it follows there.

The next segment depends on the last two, interpolated with the last one as by Witten and Bell.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from corpuslab.hookspecs import Speller, UsageError, WordAutomaton, WordList

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Integers

NO_SYLLABLES = "No syllables can be found in the lexicon. Name its vowels with --vowels"
_WORDS_PER_USE = 20_000  # A segment must occur once in so many words, or it is a foreign oddity.


def learn_syllables(words: WordList) -> WordAutomaton:
    import numpy as np

    from corpuslab.runtime.arrays import factorize, spans

    if words.starts_segment is None:
        raise UsageError(f"{NO_SYLLABLES}, or use --method ngram.")
    # These arrays have an entry for each segment of each word, in turn.
    starts: Integers = np.flatnonzero(words.starts_segment)
    lengths = np.diff(starts, append=len(words.ids))
    word_edges = np.searchsorted(starts, words.offsets)
    is_first, is_last = np.zeros((2, len(starts)), bool)
    is_first[word_edges[:-1]] = is_last[word_edges[1:] - 1] = True
    kinds = _kinds(words, starts, lengths, 2 * is_first + is_last)
    uses = np.bincount(kinds)
    is_usual = (
        np.minimum.reduceat(uses[kinds], word_edges[:-1]) > len(words.weights) // _WORDS_PER_USE
    )
    weights = np.repeat(words.weights * is_usual, np.diff(word_edges))
    starts, lengths, is_first, is_last, kinds, weights = (
        each[weights > 0] for each in (starts, lengths, is_first, is_last, kinds, weights)
    )

    # A state is the start, the last segment, or the last two. `pairs` numbers the last two.
    size = len(uses) + 1
    before = np.where(is_first, 0, np.roll(kinds, 1) + 1)
    distinct_pairs, pairs = factorize(before * size + kinds + 1)
    pair_count, example = len(distinct_pairs), np.zeros(len(distinct_pairs), np.int64)
    example[pairs] = np.arange(len(pairs))  # one place where each pair ends
    triples, of_triple = factorize((np.roll(pairs, 1) * pair_count + pairs)[~is_first])
    # Each step leaves a state, and completes a pair.
    sources = np.append(distinct_pairs // size, size + triples // pair_count)
    steps = np.append(np.arange(pair_count), triples % pair_count)
    counts = np.append(np.bincount(pairs, weights), np.bincount(of_triple, weights[~is_first]))
    totals = np.bincount(sources, counts, size + pair_count)
    # The share of the longer context: its uses, against those plus its distinct followers.
    seen = np.bincount(pairs)
    trust = seen / (seen + np.bincount(sources, minlength=len(totals))[size:])

    # A segment of n letters passes through n - 1 states of its pair's own.
    inner = lengths[example] - 1
    first_inner = len(totals) + np.cumsum(inner) - inner
    owners = np.arange(pair_count).repeat(inner)
    inner_places = spans(np.ones_like(inner), inner + 1)
    source = np.append(sources, len(totals) + np.arange(len(owners)))
    pair, place = np.append(steps, owners), np.append(np.zeros_like(steps), inner_places)
    probability = np.append(counts / totals[sources], np.ones(len(owners)))
    symbol, completes = words.ids[starts[example[pair]] + place], place == inner[pair]
    target = np.where(completes, size + pair, first_inner[pair] + place)
    # The arc that completes a segment has a twin, which forgets the segment before.
    twins = np.flatnonzero(completes & (trust[pair] < 1))
    forgetting = probability[twins] * (1 - trust[pair[twins]])
    probability[twins] -= forgetting
    source = np.append(source, source[twins])
    order = np.argsort(source, kind="stable")
    end_probability = np.zeros(len(totals) + len(owners))
    end_probability[size : len(totals)] = is_last[example]
    return WordAutomaton(
        source[order],
        np.append(symbol, symbol[twins])[order].astype(np.int64),
        np.append(probability, forgetting)[order],
        np.append(target, distinct_pairs[pair[twins]] % size)[order],
        end_probability,
    )


def _kinds(words: WordList, starts: Integers, lengths: Integers, places: Integers) -> Integers:
    """Number the segments, so that those with the same letters and the same place are equal."""
    import numpy as np

    from corpuslab.runtime.arrays import factorize

    kinds, longer = places.astype(np.int64), np.arange(len(starts))
    for offset in range(int(lengths.max())):
        longer = longer[lengths[longer] > offset]
        keys = kinds[longer] * len(words.symbols) + words.ids[starts[longer] + offset]
        kinds[longer] = factorize(keys)[1] + kinds.max() + 1
    return kinds


SYLLABLES = Speller(
    name="syllables",
    summary="Joins the lexicon's onsets, nuclei and codas, each only where the lexicon has it.",
    learn=learn_syllables,
)
NGRAM = Speller(
    name="ngram",
    summary="Draws letters from the n-gram model that --model and -n choose.",
    learn=lambda words: words.ngram_automaton(),
)
