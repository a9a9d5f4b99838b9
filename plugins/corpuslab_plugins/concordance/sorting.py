"""Sorts the hits of a concordance by the tokens in them or beside them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers, run_starts, sorted_with_order
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import parse_names
from corpuslab.texts.joined import JoinedText

_DEPTH = 40  # the most tokens that are compared for `left`, `match` or `right`
_FARTHEST = 100


class SortKey(NamedTuple):
    name: str  # for a title, such as "the left" or "L2"
    side: str  # "left", "match" or "right"
    distances: range  # of the tokens to compare in turn; in the match, from its first token


def parse_sort(sort: str | Sequence[str]) -> list[SortKey]:
    """Read a list such as "match,R1". "text" adds no key, since ties stay in the text's order."""
    keys = []
    for name in parse_names(sort):
        position = re.fullmatch(r"([lr])(\d{1,3})|(\d{1,3})([lr])", name)  # AntConc writes 1L.
        if name in ("left", "match", "right"):
            first = int(name != "match")
            keys.append(SortKey(f"the {name}", name, range(first, first + _DEPTH)))
        elif position and 0 < (distance := int(position[2] or position[3])) <= _FARTHEST:
            side = "left" if "l" in name else "right"
            keys.append(
                SortKey(f"{side[0].upper()}{distance}", side, range(distance, distance + 1))
            )
        elif name != "text":
            raise UsageError(
                f"--sort cannot be '{name}'. Choose from text, left, match, right, and the "
                f"positions L1 to L{_FARTHEST} and R1 to R{_FARTHEST}. Commas join several: R1,R2."
            )
    return keys


def sort_hits(
    text: JoinedText, firsts: Integers, lasts: Integers, keys: Sequence[SortKey], limit: int
) -> Integers:
    """Return the indexes of the first `limit` hits in sorted order. A line's end sorts lowest."""
    # A hit's rank is the number of hits known to come before it, so tied hits have the same rank.
    ranks = np.zeros(len(firsts), np.int64)
    for key in keys:
        tied = np.flatnonzero((np.bincount(ranks)[ranks] > 1) & (ranks < limit))
        # Each pass orders the hits that are still tied, which soon are few, by one more token.
        for distance in key.distances:
            if not len(tied):
                break
            anchors = (lasts if key.side == "right" else firsts)[tied]
            symbols = text.symbols_beside(anchors, -distance if key.side == "left" else distance)
            if key.side == "match":
                symbols[anchors + distance > lasts[tied]] = -1
            ranks[tied], is_tied = _refine(ranks[tied], symbols + 1)
            tied = tied[is_tied & (symbols >= 0) & (ranks[tied] < limit)]
    chosen = np.flatnonzero(ranks < limit)
    return chosen[sorted_with_order(ranks[chosen])[1][:limit]]


def _refine(ranks: Integers, values: Integers) -> tuple[Integers, Flags]:
    """Break ties of rank by `values`. Return the new ranks, and whether each is still tied."""
    size = int(values.max()) + 1
    keys, order = sorted_with_order(ranks * size + values)

    def runs(sorted_values: Integers) -> tuple[Integers, Integers]:
        """For each value, where its run of equal values starts, and the run's length."""
        starts = run_starts(sorted_values)
        lengths = np.diff(starts, append=len(sorted_values))
        return starts.repeat(lengths), lengths.repeat(lengths)

    old_ranks, (starts, lengths) = keys // size, runs(keys)
    new_ranks, is_tied = np.empty_like(ranks), np.empty(len(ranks), bool)
    new_ranks[order], is_tied[order] = old_ranks + starts - runs(old_ranks)[0], lengths > 1
    return new_ranks, is_tied
