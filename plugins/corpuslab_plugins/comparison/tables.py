"""The further tables of `compare`: differing contexts, and exclusive phrases."""

from functools import cache
from typing import NamedTuple

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.counts.matching import Occurrences
from corpuslab.counts.ngrams import NgramCounts, NgramIndex, index_orders
from corpuslab.hookspecs import Contrast
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import (
    Flags,
    Floats,
    Integers,
    look_up,
    run_starts,
    spans,
    sums_between,
)
from corpuslab.sdk.results import EXAMPLE_COLUMNS, Cells, Column, Table, example_cells, ngram_column
from corpuslab.sdk.texts import HiddenWords
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.comparison.pair import SIDES, A, B, Pair
from corpuslab_plugins.comparison.ranking import COUNT_COLUMNS


def context_table(
    ngrams: NgramCounts, contrast: Contrast, kl: Measure, min_count: int, hidden: HiddenWords
) -> Table:
    """Rank the contexts h that both texts have by how differently the texts continue them.

    score = P_A(h) KL(A(·|h) ‖ B(·|h)) + P_B(h) KL(B(·|h) ‖ A(·|h))
    """
    # Arrays with an entry for each context. Its followers are the n-grams from `start` to `stop`.
    start = run_starts(ngrams.contexts)
    stop = np.append(start[1:], len(ngrams))
    in_a, in_b = np.add.reduceat(contrast.count_a, start), np.add.reduceat(contrast.count_b, start)
    listed = (np.minimum(in_a, in_b) >= max(min_count, 1)) & (ngrams.order > 1)
    start, stop, in_a, in_b = start[listed], stop[listed], in_a[listed], in_b[listed]

    # Arrays with an entry for each follower of a listed context. `row` is the context's index.
    followers, row = spans(start, stop), np.repeat(np.arange(len(start)), stop - start)
    count_a, count_b = contrast.count_a[followers], contrast.count_b[followers]
    given_h = Contrast(count_a, count_b, in_a[row], in_b[row], (stop - start)[row] * 1.0)
    p_a, p_b = count_a / in_a[row], count_b / in_b[row]

    def context_sums(values: Floats) -> Floats:
        return np.maximum(np.bincount(row, values, len(start)), 0.0)

    kl_ab, kl_ba = context_sums(kl.values(given_h)), context_sums(kl.values(given_h.swapped()))
    scores = in_a / contrast.total_a * kl_ab + in_b / contrast.total_b * kl_ba
    # Smoothing gives two equal distributions a KL above 0 if their counts differ in size.
    differing = np.flatnonzero(context_sums(np.abs(p_a - p_b)) > 0)

    if hidden:
        symbols = ngrams.symbols(start[differing])[:, :-1]
        differing = differing[~hidden.flags(ngrams.vocabulary, symbols).any(axis=1)]

    def spell(contexts: Integers) -> list[str]:
        return ngrams.vocabulary.spell(ngrams.symbols(start[contexts])[:, :-1])

    @cache
    def most_favoured(side: str) -> Integers:
        """Return each context's follower whose probability is furthest above the other side's."""
        ranked = np.lexsort((p_b - p_a if side == "a" else p_a - p_b, row))
        return ranked[np.diff(row, prepend=-1) > 0]

    def fetch(limit: int) -> Cells:
        rows, contexts = top_k(differing, scores, spell, limit)
        cells = {
            "context": contexts,
            "count_a": in_a[rows].astype(np.int64).tolist(),
            "count_b": in_b[rows].astype(np.int64).tolist(),
            "kl_ab": kl_ab[rows].tolist(),
            "kl_ba": kl_ba[rows].tolist(),
            "score": scores[rows].tolist(),
        }
        for side in "ab":
            chosen = most_favoured(side)[rows]
            last_symbols = ngrams.symbols(followers[chosen])[:, -1:]
            cells[f"next_{side}"] = ngrams.vocabulary.spell(last_symbols)
            cells[f"next_{side}_in_a"] = p_a[chosen].tolist()
            cells[f"next_{side}_in_b"] = p_b[chosen].tolist()
        return cells

    unit = ngrams.vocabulary.unit
    columns = [
        ngram_column("context", unit, "after"),
        *COUNT_COLUMNS,
        Column("kl_ab", "number", on_screen=False),
        Column("kl_ba", "number", on_screen=False),
        Column("score", "number"),
    ]
    for side in "ab":
        columns += [
            ngram_column(f"next_{side}", unit, f"{side.upper()} prefers"),
            Column(f"next_{side}_in_a", "share", "A"),
            Column(f"next_{side}_in_b", "share", "B"),
        ]
    title = "Where the texts go on most differently"
    return Table(title, tuple(columns), len(differing), fetch, ranking=True)


class _Phrases(NamedTuple):
    """Parallel arrays with an entry for each phrase. Positions are of a typical occurrence."""

    counts: Integers
    ngram_starts: Integers  # of the exclusive n-gram that the phrase was extended from
    ngram_stops: Integers
    starts: Integers
    stops: Integers


def exclusive_tables(pair: Pair, lengths: tuple[int, int], min_count: int) -> dict[str, Table]:
    """List the n-grams that only one text has, with overlapping ones merged into whole phrases."""
    shortest, longest = lengths
    phrases: dict[int, list[_Phrases]] = {A: [], B: []}

    def exclusive(index: NgramIndex) -> dict[int, Flags]:
        counts, threshold = pair.count(index), max(min_count, 1)
        return {side: (counts[side] >= threshold) & (counts[1 - side] == 0) for side in SIDES}

    indexes = (i for i in index_orders(pair.text, longest) if i.ngrams.order >= shortest)
    index = next(indexes)
    for longer in indexes:
        for side, candidates in exclusive(index).items():
            phrases[side].append(_maximal_ngrams(pair, side, index, longer, candidates))
        index = longer
    progress.report("Merging phrases")
    for side, candidates in exclusive(index).items():
        phrases[side].append(_extended_ngrams(pair, side, index, candidates))
    return {f"exclusive_{SIDES[side]}": _phrase_table(pair, side, phrases[side]) for side in SIDES}


def _maximal_ngrams(
    pair: Pair, side: int, index: NgramIndex, longer: NgramIndex, candidates: Flags
) -> _Phrases:
    """Keep the candidates that are not inside a longer n-gram with the same count."""
    positions, anywhere = _positions(index, candidates), np.zeros(len(candidates), np.int64)
    anywhere[index.ids[positions]] = positions
    starts: Integers = anywhere[candidates]
    counts = index.ngrams.counts[candidates]
    longer_counts = np.append(longer.ngrams.counts, 0)
    maximal = longer_counts[longer.ids[starts]] != counts
    # For position 0 this reads index -1, the text's last position, where no longer n-gram fits.
    maximal &= longer_counts[longer.ids[starts - 1]] != counts
    starts = _typical_starts(pair, side, index, starts[maximal])
    stops = starts + index.ngrams.order
    return _Phrases(counts[maximal], starts, stops, starts, stops)


def _extended_ngrams(pair: Pair, side: int, index: NgramIndex, candidates: Flags) -> _Phrases:
    """Extend each candidate in both directions, as far as all its occurrences agree."""
    positions = _positions(index, candidates)
    occurrences = Occurrences.of(pair.text, positions, index.ids[positions])
    rows, starts, stops = occurrences.extend_to_phrases(index.ngrams.order)
    typical = _typical_starts(pair, side, index, occurrences.firsts[rows])
    shift, ends = typical - occurrences.firsts[rows], typical + index.ngrams.order
    return _Phrases(occurrences.counts[rows], typical, ends, starts + shift, stops + shift)


def _positions(index: NgramIndex, candidates: Flags) -> Integers:
    return np.flatnonzero(look_up(np.append(candidates, False), index.ids))


def _typical_starts(pair: Pair, side: int, index: NgramIndex, starts: Integers) -> Integers:
    """Replace the position of each n-gram that recurs by that of a typical occurrence."""
    ids, starts = index.ids[starts], starts.astype(np.int64)
    recurs = index.ngrams.counts[ids] > 1
    starts[recurs] = pair.typical_positions(index, side, ids[recurs])
    return starts


def _phrase_table(pair: Pair, side: int, parts: list[_Phrases]) -> Table:
    phrases = _Phrases(*map(np.concatenate, zip(*parts, strict=True)))
    vocabulary = pair.text.vocabulary
    if pair.hidden:
        is_hidden = pair.hidden.flags(vocabulary, pair.text.symbols)
        kept = sums_between(is_hidden, phrases.starts, phrases.stops) == 0
        phrases = _Phrases(*(values[kept] for values in phrases))

    def spell(starts: Integers, stops: Integers) -> list[str]:
        bounds = zip(starts.tolist(), stops.tolist(), strict=True)
        return vocabulary.escape([vocabulary.join(pair.text.symbols[i:j]) for i, j in bounds])

    def spell_ngrams(rows: Integers) -> list[str]:
        return spell(phrases.ngram_starts[rows], phrases.ngram_stops[rows])

    def fetch(limit: int) -> Cells:
        rows, ngrams = top_k(np.arange(len(phrases.counts)), phrases.counts, spell_ngrams, limit)
        starts, stops = phrases.starts[rows], phrases.stops[rows]
        return {
            "ngram": ngrams,
            "phrase": spell(starts, stops),
            f"count_{SIDES[side]}": phrases.counts[rows].tolist(),
            f"count_{SIDES[1 - side]}": [0] * len(rows),
            **example_cells(pair.passages(starts, stops - starts)),
        }

    ngram = ngram_column("ngram", pair.unit, on_screen=False)
    columns = (ngram, ngram_column("phrase", pair.unit), *COUNT_COLUMNS, *EXAMPLE_COLUMNS)
    title = f"Only in {pair.names[side]} ({'AB'[side]})"
    return Table(title, columns, len(phrases.counts), fetch, ranking=True, show_if_empty=True)
