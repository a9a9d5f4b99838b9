"""The hits of a search as a concordance, in the source's own spelling."""

import numpy as np

from corpuslab.runtime.arrays import Integers, sorted_with_order
from corpuslab.sdk.results import PLACE, Cells, Column, Table, location_cells
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.text import Text

_SORT_DEPTH = 40  # Hits that agree for this many tokens stay in text order.
_COLUMNS = (
    Column("file", "text"),
    Column("line", "integer"),
    *(Column(name, "text") for name in ("left", "match", "right")),
    PLACE,
)


def concordance_table(
    corpus: Corpus, firsts: Integers, lasts: Integers, sort: str, context: int
) -> Table:
    """List the hits in context. `firsts` and `lasts` locate each hit's first and last token."""
    order: Integers = np.arange(len(firsts))
    if sort != "text" and len(firsts):
        order = _sort_hits(*corpus.excerpts(firsts, lasts, _SORT_DEPTH), sort)

    def source(rank: int) -> tuple[str, int, int]:
        return corpus.source_span(int(firsts[order[rank]]), int(lasts[order[rank]]))

    def fetch_rows(ranks: Integers) -> Cells:
        hits = corpus.passages(firsts[order[ranks]], lasts[order[ranks]], context)
        return {
            **location_cells(hits),
            "left": [hit.text[: hit.match_start] for hit in hits],
            "match": [hit.text[hit.match_start : hit.match_stop] for hit in hits],
            "right": [hit.text[hit.match_stop :] for hit in hits],
        }

    return Table(
        "In the order of the text" if sort == "text" else f"Sorted by the {sort}",
        _COLUMNS,
        len(firsts),
        lambda limit: fetch_rows(np.arange(limit)),
        ranking=True,
        concordance=True,
        fetch_rows=fetch_rows,
        source=source,
    )


def _sort_hits(text: Text, firsts: Integers, lasts: Integers, sort: str) -> Integers:
    """Argsort the hits by normalised tokens, nearest the match first. A line's end sorts lowest."""
    lines = text.line_of(firsts)
    origin, step = {"left": (firsts - 1, -1), "match": (firsts, 1), "right": (lasts + 1, 1)}[sort]
    ends = {"left": text.line_offsets[lines] - 1, "match": lasts + 1}.get(sort)
    lengths = ((text.line_offsets[lines + 1] if ends is None else ends) - origin) * step
    del lines, ends
    # Each pass orders the hits that are still tied, which soon are few, by one more token.
    order, tied = np.arange(len(firsts)), np.arange(len(firsts))
    groups: Integers = np.zeros(len(firsts), np.int64)
    for depth in range(_SORT_DEPTH):
        hits = order[tied]
        inside = depth < lengths[hits]
        symbols = text.symbols.take(origin[hits] + step * depth, mode="clip")
        keys, ranked = sorted_with_order(
            groups * (len(text.vocabulary) + 1) + inside * (symbols.astype(np.int64) + 1)
        )
        order[tied] = hits[ranked]
        is_new = np.append(True, keys[1:] != keys[:-1])
        goes_on = inside[ranked] & ~(is_new & np.append(is_new[1:], True))
        tied, groups = tied[goes_on], np.cumsum(is_new[goes_on])
        if not len(tied):
            break
    return order
