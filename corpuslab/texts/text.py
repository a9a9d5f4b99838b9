"""Prepared text: lines of integer symbols."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from corpuslab.arrays import Integers, id_type, look_up, spans
from corpuslab.texts.vocabulary import END, START, Vocabulary

_MARKERS = {"none": (), "end": (END,), "both": (END, START)}


@dataclass(frozen=True)
class Text:
    vocabulary: Vocabulary
    symbols: Integers  # (tokens,) ids in the vocabulary
    line_offsets: Integers  # (lines + 1,) where each line starts, then the end; none is empty

    def __len__(self) -> int:
        return len(self.symbols)

    @property
    def line_count(self) -> int:
        return len(self.line_offsets) - 1

    def lines(self, limit: int) -> list[str]:
        return [
            self.vocabulary.join(self.symbols[start:stop])
            for start, stop in pairwise(self.line_offsets[: limit + 1].tolist())
        ]

    def line_of(self, positions: Integers) -> Integers:
        if np.size(positions) > 2 * self.line_count and (positions[1:] >= positions[:-1]).all():
            firsts = np.searchsorted(positions, self.line_offsets)  # the fewer searches
            in_each = np.diff(firsts, prepend=0, append=len(positions))
            return np.arange(-1, self.line_count + 1).repeat(in_each)
        return np.searchsorted(self.line_offsets, positions, "right") - 1

    def of_lines(self, chosen: Integers) -> "Text":
        starts, stops = self.line_offsets[chosen], self.line_offsets[chosen + 1]
        offsets = np.concatenate(([0], np.cumsum(stops - starts)))
        return Text(self.vocabulary, self.symbols[spans(starts, stops)], offsets)

    def thinned(self, size: int) -> "Text":
        """About `size` tokens from all through it, in lines short enough to be dealt into folds."""
        longest = int(np.clip(min(size, len(self)) // 20, 1, 1000))
        lengths = np.diff(self.line_offsets)
        counts = -(-lengths // longest)
        within = spans(counts * 0, counts) * longest
        offsets = np.append(np.repeat(self.line_offsets[:-1], counts) + within, len(self))
        cut = Text(self.vocabulary, self.symbols, offsets)
        wanted = np.arange(cut.line_count + 1) * min(size, len(self)) // len(self)
        return cut.of_lines(np.flatnonzero(np.diff(wanted)) if wanted[-1] else np.arange(1))

    def bounded(self, boundaries: str) -> "Text":
        """With </s> after each line ("end"), or with <s> before it too ("both")."""
        markers = _MARKERS[boundaries]
        if not markers:
            return self
        vocabulary = self.vocabulary
        if vocabulary.id_of(END) is None:
            vocabulary = Vocabulary(vocabulary.symbols + markers, vocabulary.unit)
        offsets = self.line_offsets + np.arange(len(self.line_offsets)) * len(markers)
        symbols, is_own = (
            np.empty(offsets[-1], id_type(len(vocabulary))),
            np.ones(offsets[-1], bool),
        )
        for marker, marker_id in zip(markers, vocabulary.ids_of(markers), strict=True):
            places = offsets[1:] - 1 if marker == END else offsets[:-1]
            symbols[places], is_own[places] = marker_id, False
        symbols[is_own] = self.symbols
        return Text(vocabulary, symbols, offsets)


def concatenate(texts: Sequence[Text]) -> Text:
    """The lines of all the texts in turn, over one vocabulary."""
    if len(texts) == 1:
        return texts[0]
    distinct = set(chain.from_iterable(text.vocabulary.symbols for text in texts))
    vocabulary = Vocabulary(tuple(sorted(distinct)), texts[0].vocabulary.unit)
    symbols = np.empty(sum(map(len, texts)), id_type(len(vocabulary)))
    offsets, start = [], 0
    for text in texts:
        new_ids = vocabulary.ids_of(text.vocabulary.symbols)
        symbols[start : start + len(text)] = look_up(new_ids, text.symbols)
        offsets.append(text.line_offsets[:-1] + start)
        start += len(text)
    return Text(vocabulary, symbols, np.concatenate([*offsets, [start]]))
