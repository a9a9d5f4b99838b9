"""Ranks the n-grams that each side uses more than the other, by a keyness score."""

from collections.abc import Callable, Sequence

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Table,
    example_cells,
    ngram_column,
    quoted,
)
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.comparison.pair import SIDES, A, Pair
from corpuslab_plugins.measures import log_ratio

COUNT_COLUMNS = (Column("count_a", "integer", "in A"), Column("count_b", "integer", "in B"))
SCORE, LOG_RATIO = Column("score", "number"), Column("log_ratio", "number", "log ratio", decimals=2)
# Warn if a quarter of a side's first 20 rows each have four fifths of their count in one work.
_TOP_ROWS, _MAX_SHARE_OF_ROWS, _SHARE_IN_ONE_WORK = 20, 0.25, 0.8


class Ranking:
    """Scores above 0 favour A. `listed` has each side's n-gram ids, in no order."""

    def __init__(self, pair: Pair, keyness: Measure, min_count: int) -> None:
        self._pair, self.scores = pair, keyness.values(pair.contrast)
        self.listed: list[Integers] = []
        for side, each in zip(SIDES, (pair.contrast, pair.contrast.swapped()), strict=True):
            # The score's sign is not enough: taking a zero count as 0.5 can make a short text seem
            # to favour an n-gram that it never has.
            uses_more = each.count_a * each.total_b > each.count_b * each.total_a
            favours = self.scores > 0 if side == A else self.scores < 0
            listed = np.flatnonzero(uses_more & favours & (each.count_a >= min_count))
            self.listed.append(pair.hidden.shown(pair.ngrams, listed))

    def top(self, side: int, limit: int) -> tuple[Integers, list[str]]:
        return top_k(self.listed[side], np.abs(self.scores), self._pair.ngrams.spell, limit)

    def table(
        self,
        side: int,
        columns: Sequence[Column],
        more_cells: Callable[[Integers], Cells] = lambda ids: {},
    ) -> Table:
        """`columns` stand between the n-gram and its example. `more_cells(ids)` fills new ones."""
        pair = self._pair

        def fetch(limit: int) -> Cells:
            ids, ngrams = self.top(side, limit)
            return {
                "ngram": ngrams,
                **{f"count_{SIDES[each]}": pair.counts[each][ids].tolist() for each in SIDES},
                "score": self.scores[ids].tolist(),
                "log_ratio": log_ratio.score(pair.contrast)[ids].tolist(),
                **more_cells(ids),
                **example_cells(pair.typical_passages(side, ids)),
            }

        title = f"More typical of {pair.names[side]} ({'AB'[side]})"
        columns = (ngram_column("ngram", pair.unit), *columns, *EXAMPLE_COLUMNS)
        return Table(
            title, columns, len(self.listed[side]), fetch, ranking=True, show_if_empty=True
        )

    def one_work_warnings(self, remedy: str) -> list[str]:
        """Warn if many of the first rows of a side of several works come from one work each."""
        pair, confined, rows, is_marked = self._pair, [], 0, False
        for side in SIDES:
            ids, ngrams = self.top(side, _TOP_ROWS)
            if len(works := pair.sides[side].works) > 1 and len(ids):
                most = works.columns(ids).toarray().max(axis=0)
                found = np.flatnonzero(most >= _SHARE_IN_ONE_WORK * pair.counts[side][ids]).tolist()
                confined += [(rank, ngrams[rank]) for rank in found]
                rows += len(ids)
                is_marked |= len(found) >= _MAX_SHARE_OF_ROWS * len(ids)
        if not is_marked:
            return []
        such_as = quoted([ngram for _, ngram in sorted(confined)[:3]], pair.unit)
        return [
            f"Of the top {rows} rows, {len(confined)} come mostly from one work each, such as "
            f"{such_as}. They say little about a group. {remedy}"
        ]
