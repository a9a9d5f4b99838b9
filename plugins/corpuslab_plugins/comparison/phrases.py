"""`compare --exclusive`: the phrases that only one text has. Both texts are held in memory."""

from typing import NamedTuple

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.counts.matching import Occurrences
from corpuslab.counts.ngrams import NgramIndex, index_orders
from corpuslab.hookspecs import Passage
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Integers, look_up, sums_between, tally
from corpuslab.sdk.results import EXAMPLE_COLUMNS, Cells, Table, example_cells, ngram_column
from corpuslab.texts.examples import Examples
from corpuslab_plugins.comparison.pair import SIDES, A, B, Pair
from corpuslab_plugins.comparison.ranking import COUNT_COLUMNS


class _WholePair:
    """The lines of A and then of B, with any <s> and </s>."""

    def __init__(self, pair: Pair) -> None:
        self.names, self.hidden, self.unit = pair.names, pair.hidden, pair.unit
        self._joined, self._has_start = pair.text, pair.boundaries == "both"
        self.text = pair.text.text.with_boundaries(pair.boundaries)
        b_start = int(self.text.line_offsets[pair.corpora[A].line_count])
        self._spans = (slice(0, b_start), slice(b_start, len(self.text)))

    def count(self, index: NgramIndex) -> tuple[Integers, Integers]:
        in_a = tally(index.ids[self._spans[A]], len(index.ngrams) + 1)[:-1]
        return in_a, index.ngrams.counts - in_a  # each n-gram's count in A, and in B

    def typical_positions(self, index: NgramIndex, side: int, ids: Integers) -> Integers:
        """Return where a typical use of each of these n-grams is. All must occur in the side."""
        start, length, counts = self._spans[side].start, index.ngrams.order, self.count(index)[side]
        return start + Examples.of(self._joined.text, self._joined.offsets).choose(
            index.ids[self._spans[side]], ids, lambda at: self._in_files(start + at, length), counts
        )

    def passages(self, positions: Integers, lengths: Integers) -> list[Passage]:
        return self._joined.passages(*self._in_files(positions, lengths))

    def _in_files(self, positions: Integers, lengths: Integers | int) -> tuple[Integers, Integers]:
        """Return the first and last token of some spans of `text`, without <s> and </s>."""
        lines, offsets = self.text.line_of(positions), self._joined.text.line_offsets
        low, high = offsets[lines], offsets[lines + 1] - 1
        firsts = positions - self.text.line_offsets[lines] - self._has_start + low
        # The markers are not in the file, so the nearest real token stands in for them.
        return firsts.clip(low, high), (firsts + lengths - 1).clip(low, high)


class _Phrases(NamedTuple):
    """Parallel arrays with an entry for each phrase. Positions are of a typical occurrence."""

    counts: Integers
    ngram_starts: Integers  # of the exclusive n-gram that the phrase was extended from
    ngram_stops: Integers
    starts: Integers
    stops: Integers


def exclusive_tables(sides: Pair, lengths: tuple[int, int], min_count: int) -> dict[str, Table]:
    """List the n-grams that only one text has, with overlapping ones merged into whole phrases."""
    pair, (shortest, longest) = _WholePair(sides), lengths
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
    pair: _WholePair, side: int, index: NgramIndex, longer: NgramIndex, candidates: Flags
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


def _extended_ngrams(pair: _WholePair, side: int, index: NgramIndex, candidates: Flags) -> _Phrases:
    """Extend each candidate in both directions, as far as all its occurrences agree."""
    positions = _positions(index, candidates)
    occurrences = Occurrences.of(pair.text, positions, index.ids[positions])
    rows, starts, stops = occurrences.extend_to_phrases(index.ngrams.order)
    typical = _typical_starts(pair, side, index, occurrences.firsts[rows])
    shift, ends = typical - occurrences.firsts[rows], typical + index.ngrams.order
    return _Phrases(occurrences.counts[rows], typical, ends, starts + shift, stops + shift)


def _positions(index: NgramIndex, candidates: Flags) -> Integers:
    return np.flatnonzero(look_up(np.append(candidates, False), index.ids))


def _typical_starts(pair: _WholePair, side: int, index: NgramIndex, starts: Integers) -> Integers:
    """Replace the position of each n-gram that recurs by that of a typical occurrence."""
    ids, starts = index.ids[starts], starts.astype(np.int64)
    recurs = index.ngrams.counts[ids] > 1
    starts[recurs] = pair.typical_positions(index, side, ids[recurs])
    return starts


def _phrase_table(pair: _WholePair, side: int, parts: list[_Phrases]) -> Table:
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
