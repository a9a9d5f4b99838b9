"""What one text has and the other never does, folded into whole phrases."""

from dataclasses import dataclass

import numpy as np

from corpuslab.counts.ngrams import NgramIndex, index_orders
from corpuslab.counts.ranking import top_k
from corpuslab.counts.repeats import Occurrences
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Integers, look_up
from corpuslab.sdk.results import EXAMPLE_COLUMNS, Cells, Table, ngram_column
from corpuslab_plugins.comparison.pair import SIDES, A, B, Pair
from corpuslab_plugins.comparison.tables import COUNT_COLUMNS


@dataclass(frozen=True)
class _Phrases:
    """Each array has one entry for each phrase. Positions are of the first occurrence."""

    counts: Integers
    ngram_starts: Integers
    ngram_stops: Integers
    starts: Integers
    stops: Integers


def exclusive_tables(pair: Pair, lengths: tuple[int, int], min_count: int) -> dict[str, Table]:
    shortest, longest = lengths
    found: dict[int, list[_Phrases]] = {A: [], B: []}

    def exclusive(located: NgramIndex) -> dict[int, Flags]:
        counts = pair.counts(located)
        return {own: (counts[own] >= max(min_count, 1)) & (counts[1 - own] == 0) for own in SIDES}

    orders = (each for each in index_orders(pair.text, longest) if each.ngrams.order >= shortest)
    last = next(orders)
    for longer in orders:
        for side, candidates in exclusive(last).items():
            found[side].append(_complete_as_they_are(pair, side, last, longer, candidates))
        last = longer
    progress.report("Folding phrases")
    for side, candidates in exclusive(last).items():
        found[side].append(_grown(pair, last, candidates))
    return {f"exclusive_{SIDES[side]}": _table(pair, side, found[side]) for side in SIDES}


def _complete_as_they_are(
    pair: Pair, side: int, located: NgramIndex, longer: NgramIndex, candidates: Flags
) -> _Phrases:
    """The candidates that no longer n-gram with the same count contains."""
    ids = np.flatnonzero(candidates)
    starts, counts = pair.first_positions(located, side, ids), located.ngrams.counts[ids]
    longer_counts = np.append(longer.ngrams.counts, 0)
    # Before the first position comes, as index -1, the last, where no longer n-gram fits.
    complete = longer_counts[longer.ids[starts]] != counts
    complete &= longer_counts[longer.ids[starts - 1]] != counts
    starts, stops = starts[complete], starts[complete] + located.ngrams.order
    return _Phrases(counts[complete], starts, stops, starts, stops)


def _grown(pair: Pair, located: NgramIndex, candidates: Flags) -> _Phrases:
    positions = np.flatnonzero(look_up(np.append(candidates, False), located.ids))
    found, order = (
        Occurrences.of(pair.text, positions, located.ids[positions]),
        located.ngrams.order,
    )
    rows, starts, stops = found.grown(order)
    return _Phrases(
        found.counts[rows], found.firsts[rows], found.firsts[rows] + order, starts, stops
    )


def _table(pair: Pair, side: int, parts: list[_Phrases]) -> Table:
    fields = (
        np.concatenate(arrays) for arrays in zip(*(vars(p).values() for p in parts), strict=True)
    )
    phrases, vocabulary = _Phrases(*fields), pair.text.vocabulary

    def spell(starts: Integers, stops: Integers) -> list[str]:
        bounds = zip(starts.tolist(), stops.tolist(), strict=True)
        return vocabulary.escape([vocabulary.join(pair.text.symbols[i:j]) for i, j in bounds])

    def fetch(limit: int) -> Cells:
        rows, ngrams = top_k(
            np.arange(len(phrases.counts)),
            phrases.counts,
            lambda rows: spell(phrases.ngram_starts[rows], phrases.ngram_stops[rows]),
            limit,
        )
        starts, stops = phrases.starts[rows], phrases.stops[rows]
        return {
            "ngram": ngrams,
            "phrase": spell(starts, stops),
            f"count_{SIDES[side]}": phrases.counts[rows].tolist(),
            f"count_{SIDES[1 - side]}": [0] * len(rows),
            **pair.examples(starts, stops - starts),
        }

    columns = (
        ngram_column("ngram", pair.unit, on_screen=False),
        ngram_column("phrase", pair.unit),
        *COUNT_COLUMNS,
        *EXAMPLE_COLUMNS,
    )
    title = f"Only in {pair.names[side]} ({'AB'[side]})"
    return Table(title, columns, len(phrases.counts), fetch, ranking=True, say_if_empty=True)
