"""A document's lines as they stand on the page, measured as arrays."""

import unicodedata
from collections.abc import Iterator
from functools import cached_property
from itertools import compress, repeat
from operator import itemgetter

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers, sums_between
from corpuslab.texts.tokenizing import UNSPACED_LETTER
from corpuslab.texts.tokens import TokenSequence, matching

UNSPACED = rf"[{UNSPACED_LETTER}\u3000-\u303f\u3099-\u30ff\uff01-\uff9f\u0e00-\u0eff]"
"""A letter or a sign of a script that is written without spaces."""

_CLOSERS = "\"'’”»›«)]}」』）〕》〉_*"
_WIDE = r"[\p{East_Asian_Width=Wide}\p{East_Asian_Width=Fullwidth}]"
_SAMPLE = 2**16  # characters, from which the habits of a text are judged


class Page:
    """Every array has one value for each line that is not blank."""

    def __init__(self, text: str, spacing: int = 1) -> None:
        self.text, self._spacing = text, spacing
        self._all = text.split("\n")
        stripped = list(map(str.strip, self._all))
        self._filled = np.fromiter(map(bool, stripped), bool, len(stripped))
        self.numbers = np.flatnonzero(self._filled)  # from 0
        self.lines = list(filter(None, stripped))  # without the white space at their ends
        self.lengths = _lengths(self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def indents(self) -> Integers:
        kept = compress(self._all, self._filled.tolist())
        return np.fromiter(map(str.index, kept, map(itemgetter(0), self.lines)), np.int64)

    @cached_property
    def starts(self) -> Integers:
        """The offset in the text of each line's first visible character."""
        lengths = _lengths(self._all) + 1
        starts: Integers = (np.cumsum(lengths) - lengths)[self.numbers] + self.indents
        return starts

    @cached_property
    def followed(self) -> Flags:
        """Whether the next line comes with no blank one between, or in double spacing with one."""
        return np.append(np.diff(self.numbers) <= self._spacing, False)

    @cached_property
    def sample(self) -> str:
        middle = max(len(self.text) - _SAMPLE, 0) // 2
        return self.text[middle : middle + _SAMPLE]

    @cached_property
    def unspaced(self) -> bool:
        """Whether spaces play little part in it. Japanese split into words is spaced."""
        if self.sample.isascii():
            return False
        visible = "".join(map(str.strip, self.sample.split("\n"))) or " "
        share = TokenSequence.of(visible).flags(UNSPACED).mean()
        return bool(share > 0.4 and visible.count(" ") < 0.15 * len(visible))

    def opens_with(self, pattern: str) -> Flags:
        return self._firsts.flags(pattern)

    def ends_with(self, pattern: str) -> Flags:
        return self._lasts.flags(pattern)

    def closes_with(self, pattern: str) -> Flags:
        """As `ends_with`, but before any closing quotation marks and brackets."""
        return self._closings.flags(pattern)

    def widths(self) -> Iterator[Integers]:
        """By each measure that a program may wrap by: characters, columns and code points."""
        lengths = _lengths(self._composed)
        yield lengths + self.indents
        if self.text.isascii():
            return
        tokens = TokenSequence.of("".join(self._composed))
        columns = 1 + matching(tokens.types, _WIDE) - matching(tokens.types, r"\p{Mn}")
        if self.unspaced:  # Its dashes, dots and quotation marks are wide too.
            columns += matching(tokens.types, r"[\p{East_Asian_Width=Ambiguous}--\p{L}--\p{M}]")
        if (columns != 1).any():
            stops = np.cumsum(lengths)
            indents = self.indents * (2 if self.unspaced else 1)
            yield sums_between(columns[tokens.ids], stops - lengths, stops) + indents
        if (lengths != self.lengths).any():
            yield self.lengths + self.indents

    @cached_property
    def first_words(self) -> Integers:
        """The length of each line's first word."""
        found = np.fromiter(map(str.find, self._composed, repeat(" ")), np.int64, len(self))
        return np.where(found < 0, _lengths(self._composed), found)

    def spaces(self, chosen: Flags) -> Integers:
        """In the first thousand of these lines."""
        lines = map(self._composed.__getitem__, np.flatnonzero(chosen)[:1000].tolist())
        return np.fromiter(map(str.count, lines, repeat(" ")), np.int64)

    @cached_property
    def _composed(self) -> list[str]:
        """The same for every spelling of the text."""
        if "\u00a0" not in self.text and unicodedata.is_normalized("NFC", self.text):
            return self.lines
        plain = "\n".join(self.lines).replace("\u00a0", " ")
        return unicodedata.normalize("NFC", plain).split("\n")

    @cached_property
    def _firsts(self) -> TokenSequence:
        return TokenSequence.of("".join(map(itemgetter(0), self.lines)))

    @cached_property
    def _lasts(self) -> TokenSequence:
        return TokenSequence.of("".join(map(itemgetter(-1), self.lines)))

    @cached_property
    def _closings(self) -> TokenSequence:
        bare = map(str.rjust, map(str.rstrip, self.lines, repeat(_CLOSERS)), repeat(1))
        return TokenSequence.of("".join(map(itemgetter(-1), bare)))


def _lengths(lines: list[str]) -> Integers:
    return np.fromiter(map(len, lines), np.int64, len(lines))
