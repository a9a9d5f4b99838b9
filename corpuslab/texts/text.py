"""A tokenized text as lines of integer ids, and the vocabulary that maps ids to symbols.

A symbol is a type: one distinct character or word. The markers are "<s>", "</s>" and "<unk>".
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise, repeat

import numpy as np
from numpy.typing import NDArray

from corpuslab.runtime.arrays import Integers, id_type, look_up, run_starts, spans

# Markers start with a line break, which no real symbol has, so the two cannot be confused.
START, END, UNKNOWN = "\n<s>", "\n</s>", "\n<unk>"
_MARKER_PATTERN = r"</?s>|<unk>"
_MARKERS = {"none": (), "end": (END,), "both": (END, START)}


@dataclass(frozen=True)
class Vocabulary:
    symbols: tuple[str, ...]  # distinct; a symbol's id is its index
    unit: str  # "char" or "word"

    def __len__(self) -> int:
        return len(self.symbols)

    @property
    def separator(self) -> str:
        return " " if self.unit == "word" else ""

    def ids_of(self, symbols: Iterable[str]) -> Integers:
        return np.fromiter(map(self._ids.__getitem__, symbols), id_type(len(self)))

    def ids_or(self, symbols: Iterable[str], missing: int) -> Integers:
        return np.fromiter(map(self._ids.get, symbols, repeat(missing)), id_type(len(self)))

    def id_of(self, symbol: str) -> int | None:
        return self._ids.get(symbol)

    def with_markers(self, boundaries: str) -> "Vocabulary":
        """Return this vocabulary with the line-boundary markers that `boundaries` asks for."""
        if not (markers := _MARKERS[boundaries]) or self.id_of(END) is not None:
            return self
        return Vocabulary(self.symbols + markers, self.unit)

    def join(self, ids: Integers) -> str:
        return self.separator.join(self._array[ids].tolist())

    def spell(self, ngrams: Integers) -> list[str]:
        """The string that results show for each row of `ngrams`, of shape (n-grams, order)."""
        columns = [self._array[column].tolist() for column in ngrams.T]
        return self.escape(list(map(self.separator.join, zip(*columns, strict=True))))

    def escape(self, joined: list[str]) -> list[str]:
        """Write markers as "<s>" and "</s>", and put a backslash before such strings in a text."""
        if not self._has_angle_bracket:
            return joined
        if self.unit == "word":
            lookalike = re.compile(rf"(?<![^ ])(?=\\*(?:{_MARKER_PATTERN})(?![^ ]))")
        else:
            lookalike = re.compile(rf"(?<!\n)(?={_MARKER_PATTERN})")
        return [
            lookalike.sub(r"\\", ngram).replace("\n", "") if "<" in ngram else ngram
            for ngram in joined
        ]

    @cached_property
    def code_points(self) -> Integers | None:
        """That of each symbol, if they are characters of one code point each."""
        joined = "".join(self.symbols)
        if self.unit != "char" or len(joined) != len(self):
            return None
        return np.frombuffer(joined.encode("utf-32-le", "surrogatepass"), "<u4")

    @cached_property
    def _ids(self) -> dict[str, int]:
        return dict(zip(self.symbols, range(len(self)), strict=True))

    @cached_property
    def _array(self) -> NDArray[np.object_]:
        return np.array(self.symbols, object)

    @cached_property
    def _has_angle_bracket(self) -> bool:
        return "<" in "".join(self.symbols)


@dataclass(frozen=True)
class Text:
    vocabulary: Vocabulary
    symbols: Integers  # for each token, its id in the vocabulary
    line_offsets: Integers  # where each line starts, then where the last ends; no line is empty

    def __len__(self) -> int:
        return len(self.symbols)

    @property
    def line_count(self) -> int:
        return len(self.line_offsets) - 1

    def lines(self, limit: int) -> list[str]:
        bounds = list(pairwise(self.line_offsets[: limit + 1].tolist()))
        if bounds and (codes := self.vocabulary.code_points) is not None:
            data = look_up(codes, self.symbols[: bounds[-1][1]]).tobytes()
            whole = data.decode("utf-32-le", "surrogatepass")
            return [whole[start:stop] for start, stop in bounds]
        return [self.vocabulary.join(self.symbols[start:stop]) for start, stop in bounds]

    def line_of(self, positions: Integers) -> Integers:
        if np.size(positions) > 2 * self.line_count and (positions[1:] >= positions[:-1]).all():
            # Many sorted positions: one search for each line is fewer than one for each position.
            firsts = np.searchsorted(positions, self.line_offsets)
            per_line = np.diff(firsts, prepend=0, append=len(positions))
            return np.arange(-1, self.line_count + 1).repeat(per_line)
        return np.searchsorted(self.line_offsets, positions, "right") - 1

    def pieces(self, size: int) -> Iterator[tuple[int, "Text"]]:
        """Yield the position and the text of each run of whole lines of about `size` tokens."""
        firsts = run_starts(self.line_offsets[:-1] // size).tolist()
        for first, stop in pairwise([*firsts, self.line_count]):
            offsets = self.line_offsets[first : stop + 1]
            symbols = self.symbols[offsets[0] : offsets[-1]]
            yield int(offsets[0]), Text(self.vocabulary, symbols, offsets - offsets[0])

    def surroundings(self, firsts: Integers, lasts: Integers) -> Integers:
        """For each span, the length of its line, and the id on either side; -1 past the line."""
        lines = np.searchsorted(self.line_offsets, firsts, "right") - 1
        starts, stops = self.line_offsets[lines], self.line_offsets[lines + 1]
        left, right = (self.symbols.take(at, mode="clip") for at in (firsts - 1, lasts + 1))
        rows: Integers = np.array([stops - starts, left, right], np.int64)
        rows[1, firsts <= starts] = rows[2, lasts + 1 >= stops] = -1
        return rows

    def select_lines(self, chosen: Integers) -> "Text":
        starts, stops = self.line_offsets[chosen], self.line_offsets[chosen + 1]
        offsets = np.concatenate(([0], np.cumsum(stops - starts)))
        return Text(self.vocabulary, self.symbols[spans(starts, stops)], offsets)

    def select_stretches(self, starts: Integers, stops: Integers) -> "Text":
        """The tokens of these stretches, in turn. A line also ends where a stretch does."""
        starts_line = np.zeros(len(self) + 1, bool)
        starts_line[self.line_offsets] = True
        positions, lengths = spans(starts, stops), stops - starts
        starts_line = np.append(starts_line[positions], True)
        starts_line[np.cumsum(lengths) - lengths] = True
        return Text(self.vocabulary, self.symbols[positions], np.flatnonzero(starts_line))

    def sample(self, size: int) -> "Text":
        """About `size` tokens from evenly spaced lines, cut short enough for cross-validation."""
        longest = int(np.clip(min(size, len(self)) // 20, 1, 1000))
        lengths = np.diff(self.line_offsets)
        counts = -(-lengths // longest)
        offsets_in_line = spans(np.zeros_like(counts), counts) * longest
        offsets = np.append(np.repeat(self.line_offsets[:-1], counts) + offsets_in_line, len(self))
        cut = Text(self.vocabulary, self.symbols, offsets)
        quota = np.arange(cut.line_count + 1) * min(size, len(self)) // len(self)
        return cut.select_lines(np.flatnonzero(np.diff(quota)) if quota[-1] else np.arange(1))

    def with_boundaries(self, boundaries: str) -> "Text":
        """Add "</s>" after each line ("end"), also "<s>" before ("both"), or neither ("none")."""
        markers = _MARKERS[boundaries]
        if not markers:
            return self
        vocabulary = self.vocabulary.with_markers(boundaries)
        offsets = self.line_offsets + np.arange(len(self.line_offsets)) * len(markers)
        symbols = np.empty(offsets[-1], id_type(len(vocabulary)))
        is_token = np.ones(offsets[-1], bool)
        for marker, marker_id in zip(markers, vocabulary.ids_of(markers), strict=True):
            positions = offsets[1:] - 1 if marker == END else offsets[:-1]
            symbols[positions], is_token[positions] = marker_id, False
        symbols[is_token] = self.symbols
        return Text(vocabulary, symbols, offsets)


def sorted_vocabulary(
    vocabularies: Iterable[Vocabulary], unit: str
) -> tuple[Vocabulary, list[Integers]]:
    """Return the union of the vocabularies, and for each of them its symbols' ids in the union."""
    numbers: dict[str, int] = defaultdict(count().__next__)  # in the order of first appearance
    new_ids: list[Integers] = []
    for each in vocabularies:
        dtype = id_type(len(numbers) + len(each))
        new_ids.append(np.fromiter(map(numbers.__getitem__, each.symbols), dtype, len(each)))
    symbols = tuple(sorted(numbers))
    ranks = np.empty(len(symbols), id_type(len(symbols)))
    ranks[np.fromiter(map(numbers.__getitem__, symbols), np.int64)] = np.arange(len(symbols))
    for index, ids in enumerate(new_ids):
        new_ids[index] = ranks.take(ids)
    return Vocabulary(symbols, unit), new_ids


def concatenate(texts: Sequence[Text]) -> Text:
    if len(texts) == 1:
        return texts[0]
    unit = texts[0].vocabulary.unit
    vocabulary, new_ids = sorted_vocabulary((text.vocabulary for text in texts), unit)
    parts = (
        (ids, text.symbols, text.line_offsets) for ids, text in zip(new_ids, texts, strict=True)
    )
    return renumbered(vocabulary, parts, sum(map(len, texts)))


def renumbered(
    vocabulary: Vocabulary, parts: Iterable[tuple[Integers, Integers, Integers]], size: int
) -> Text:
    """Join parts of `size` tokens in all. Each is the new ids, the old ids and the line offsets."""
    symbols, offsets, start = np.empty(size, id_type(len(vocabulary))), [], 0
    for new_ids, ids, line_offsets in parts:
        look_up(new_ids, ids, symbols[start : start + len(ids)])
        offsets.append(line_offsets[:-1] + start)
        start += len(ids)
    return Text(vocabulary, symbols, np.concatenate([*offsets, [start]]))
