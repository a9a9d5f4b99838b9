"""A document on its way to becoming symbols.

Unicode work is done in Python once for each *distinct* piece; all that is done for each position
is an array operation. Every piece remembers where it stands in the document.

Tells which runs of ids are the same, such as the words among a text's characters.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import regex

from corpuslab.runtime.arrays import (
    Flags,
    Integers,
    factorize,
    following,
    id_type,
    look_up,
    spans,
    tally,
)

BREAK, SPACE = 0, 1
"""The ids of the line break and of the space, in every strand."""


@dataclass(frozen=True)
class TokenSequence:
    types: Sequence[str]  # distinct; some may no longer occur
    ids: Integers  # (positions,) index into `types`
    starts: Integers  # (positions,) offset in the document
    stops: Integers | None = None  # the same, exclusive; None while each piece is one code point

    @classmethod
    def of(cls, text: str) -> "TokenSequence":
        """One piece for each code point."""
        codes = code_points(text)
        size = int(codes.max(initial=0)) + 1
        present = np.flatnonzero(tally(codes, size))
        types, new_ids = _numbered(list(map(chr, present.tolist())))
        table = np.zeros(size, new_ids.dtype)
        table[present] = new_ids
        starts = np.arange(len(text), dtype=np.int32) if len(text) < 2**31 else np.arange(len(text))
        return cls(types, look_up(table, codes), starts)

    def __len__(self) -> int:
        return len(self.ids)

    def has(self, pattern: str) -> bool:
        """False only if no piece begins with a match. It costs nothing for each position."""
        return bool(self.kinds(pattern).any())

    def kinds(self, pattern: str) -> Flags:
        """For each distinct piece, whether it begins with a match."""
        return matching(self.types, pattern)

    def flags(self, pattern: str) -> Flags:
        """For each position, whether its piece begins with a match."""
        return look_up(self.kinds(pattern), self.ids)

    def take(self, chosen: Flags | Integers) -> "TokenSequence":
        stops = None if self.stops is None else self.stops[chosen]
        return TokenSequence(self.types, self.ids[chosen], self.starts[chosen], stops)

    def without(self, unwanted: Flags) -> "TokenSequence":
        return self.take(~unwanted) if unwanted.any() else self

    def put(self, where: Flags | Integers, piece: int) -> "TokenSequence":
        ids = self.ids.copy()
        ids[where] = piece
        return replace(self, ids=ids)

    def map_types(self, spelling: Callable[[str], str]) -> "TokenSequence":
        """Each piece respelt; one respelt as nothing goes."""
        respelt = ["\n", " ", *map(spelling, self.types[2:])]
        if respelt == self.types:
            return self
        tokens = self.with_types(respelt, self.ids)
        if "" in tokens.types:
            return tokens.without(tokens.ids == tokens.types.index(""))
        return tokens

    def with_types(self, spellings: Sequence[str], ids: Integers) -> "TokenSequence":
        """The same positions with other pieces. `spellings` may repeat."""
        types, new_ids = _numbered(spellings)
        return replace(self, types=types, ids=look_up(new_ids, ids))

    def merge(self, joins: Flags, kept: Flags | None = None) -> "TokenSequence":
        """Each position flagged in `joins` made one piece with the position before it.

        A position that is not `kept` goes; it joins nothing.
        """
        opens, closes = ~joins, ~following(joins)
        if kept is not None:
            opens, closes = opens & kept, closes & kept
        elif not joins.any():
            return self
        firsts, lasts = np.flatnonzero(opens), np.flatnonzero(closes)
        longer = np.flatnonzero(lasts > firsts)
        kinds, examples = distinct_runs(self.ids, firsts[longer], lasts[longer] + 1)
        # Spelt all at once, with a line break after each: no run has one.
        starts, stops = firsts[longer[examples]], lasts[longer[examples]] + 1
        members = self.ids.take(spans(starts, stops + 1), mode="clip")
        members[np.cumsum(stops + 1 - starts) - 1] = BREAK
        spelt = "".join(np.array(self.types, object)[members].tolist()).split("\n")[:-1]
        ids = self.ids[firsts].astype(id_type(len(self.types) + len(spelt)))
        ids[longer] = kinds + len(self.types)
        ends = self.starts[lasts] + 1 if self.stops is None else self.stops[lasts]
        return TokenSequence((), ids, self.starts[firsts], ends).with_types(
            [*self.types, *spelt], ids
        )

    def spelt(self, chosen: Flags) -> str:
        return "".join(np.array(self.types, object)[self.ids[chosen]].tolist())


def matching(types: Sequence[str], pattern: str) -> Flags:
    """For each of `types`, whether it begins with a match of `pattern`."""
    return np.fromiter(map(bool, map(_compiled(pattern).match, types)), bool, len(types))


@cache
def _compiled(pattern: str) -> "regex.Pattern[str]":
    return regex.compile(pattern, regex.VERSION1 | regex.DOTALL)


def code_points(text: str) -> Integers:
    if text.isascii():
        return np.frombuffer(text.encode("ascii"), np.uint8)
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def _numbered(spellings: Sequence[str]) -> tuple[list[str], Integers]:
    """The distinct spellings, and the id of each of `spellings` among them."""
    types = list(dict.fromkeys(["\n", " ", *spellings]))
    numbers = dict(zip(types, range(len(types)), strict=True))
    return types, np.fromiter(map(numbers.__getitem__, spellings), id_type(len(types)))


_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
_FEW = 200  # runs; so many are told apart sooner by a dict


def distinct_runs(ids: Integers, starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """The number of each run's kind, and for each kind the index of one run. No run has a 0.

    Runs are compared eight bytes at a time, each read as one integer. Most words end in the first.
    """
    data = ids.astype(ids.dtype.newbyteorder("<")).tobytes() + bytes(8)
    eights = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
    at, ends = starts * ids.itemsize, stops * ids.itemsize
    kinds, open_, known = np.zeros(len(starts), np.int64), np.arange(len(starts)), 0
    while len(open_) > _FEW:
        distinct, found = factorize(eights[at] & _MASKS[np.minimum(ends - at, 8)])
        if known:
            distinct, found = factorize(kinds[open_] * len(distinct) + found)
        kinds[open_], known = known + found, known + len(distinct)
        longer = ends - at > 8
        open_, at, ends = open_[longer], at[longer] + 8, ends[longer]
    numbers: dict[tuple[int, bytes], int] = {}
    rests = zip(kinds[open_].tolist(), map(data.__getitem__, map(slice, at, ends)), strict=True)
    kinds[open_] = [known + numbers.setdefault(rest, len(numbers)) for rest in rests]
    # A kind that only opened longer runs is none.
    examples = np.full(known + len(numbers), -1)
    examples[kinds] = np.arange(len(kinds))
    new_numbers = np.cumsum(examples >= 0) - 1
    return new_numbers[kinds], examples[examples >= 0]
