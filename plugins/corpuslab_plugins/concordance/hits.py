"""The hits of a search as a concordance, in the source's own spelling."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers
from corpuslab.sdk.results import PLACE, Cells, Column, Table, location_cells
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.search import Hits
from corpuslab_plugins.concordance.sorting import SortKey, sort_hits

_FEW = 1000  # So many hits are put in order without sorting all the others.
_COLUMNS = (
    Column("file", "text"),
    Column("line", "integer"),
    *(Column(name, "text") for name in ("left", "match", "right")),
    PLACE,
)


def concordance_table(
    corpus: Corpus, firsts: Integers, lasts: Integers, sort: Sequence[SortKey], context: int
) -> Table:
    """List the hits in context. `firsts` and `lasts` locate each hit's first and last token."""
    first_in_order = cache(partial(sort_hits, corpus, firsts, lasts, sort))

    def at(ranks: Integers) -> Hits:
        if sort:
            ranks = first_in_order(_FEW if ranks.max(initial=0) < _FEW else len(firsts))[ranks]
        return firsts[ranks], lasts[ranks]

    def source(rank: int) -> tuple[str, int, int]:
        (first,), (last,) = at(np.array([rank]))
        return corpus.source_span(int(first), int(last))

    def fetch_rows(ranks: Integers) -> Cells:
        hits = corpus.passages(*at(ranks), context)
        return {
            **location_cells(hits),
            "left": [hit.text[: hit.match_start] for hit in hits],
            "match": [hit.text[hit.match_start : hit.match_stop] for hit in hits],
            "right": [hit.text[hit.match_stop :] for hit in hits],
        }

    order = ", then ".join(key.name for key in sort)
    return Table(
        f"Sorted by {order}" if sort else "In the order of the text",
        _COLUMNS,
        len(firsts),
        lambda limit: fetch_rows(np.arange(limit)),
        ranking=True,
        concordance=True,
        several_files=len(corpus.parts) > 1,
        fetch_rows=fetch_rows,
        source=source,
    )


def have_near(corpus: Corpus, hits: Hits, others: Hits, left: int, right: int) -> Flags:
    """For each hit, whether one of `others` lies wholly in its window, on one side or the other."""
    (firsts, lasts), (line_starts, line_stops) = hits, corpus.line_bounds(hits[0])
    # For each of the others, the earliest end of itself and of those that start after it.
    earliest_end = np.minimum.accumulate(np.append(others[1], len(corpus))[::-1])[::-1]

    def between(starts: Integers, stops: Integers) -> Flags:
        return np.asarray(earliest_end[np.searchsorted(others[0], starts)] < stops)

    on_the_left = between(np.maximum(firsts - left, line_starts), firsts)
    return on_the_left | between(lasts + 1, np.minimum(lasts + 1 + right, line_stops))


def sample(count: int, size: int, seed: int) -> Integers:
    """The indexes of `size` of `count` hits, drawn at random and put in order."""
    return np.sort(np.random.default_rng(seed).choice(count, size, replace=False))
