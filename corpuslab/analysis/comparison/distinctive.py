"""The n-grams that set each text apart."""

import numpy as np

from corpuslab.analysis.comparison.pair import A, Pair
from corpuslab.analysis.ranking import top_k
from corpuslab.arrays import Floats
from corpuslab.counts.contrast import Contrast
from corpuslab.counts.ngrams import NgramIndex
from corpuslab.output.table import EXAMPLE_COLUMNS, Cells, Column, Table, ngram_column

COUNT_COLUMNS = (Column("count_a", "integer", "in A"), Column("count_b", "integer", "in B"))


def distinctive_table(
    pair: Pair,
    side: int,
    located: NgramIndex,
    contrast: Contrast,
    scores: Floats,
    log_ratios: Floats,
    min_count: int,
) -> Table:
    own = contrast if side == A else contrast.swapped()
    strength = scores if side == A else -scores
    # The score's sign is not enough: taking a zero count as 0.5 can make a short text seem to
    # favour an n-gram that it never has.
    uses_more = own.count_a * own.total_b > own.count_b * own.total_a
    listed = np.flatnonzero(uses_more & (strength > 0) & (own.count_a >= min_count))

    def fetch(limit: int) -> Cells:
        ids, ngrams = top_k(listed, strength, located.ngrams.spell, limit)
        return {
            "ngram": ngrams,
            "count_a": contrast.count_a[ids].astype(np.int64).tolist(),
            "count_b": contrast.count_b[ids].astype(np.int64).tolist(),
            "score": scores[ids].tolist(),
            "log_ratio": log_ratios[ids].tolist(),
            **pair.examples(pair.first_positions(located, side, ids), located.ngrams.order),
        }

    columns = (
        ngram_column("ngram", pair.unit),
        *COUNT_COLUMNS,
        Column("score", "number"),
        Column("log_ratio", "number", "log ratio", decimals=2),
        *EXAMPLE_COLUMNS,
    )
    title = f"More typical of {pair.names[side]} ({'AB'[side]})"
    return Table(title, columns, len(listed), fetch, ranking=True, say_if_empty=True)
