"""Tells hard-wrapped prose from verse, lists and files with a sentence on each line.

A program breaks a line where the next word will not fit, whatever the sense. So in wrapped prose,
a line that stops inside a sentence is full (has no room for that word), and line breaks do not tend
to follow punctuation or precede capitals. "Unspaced" means written without spaces, as Japanese is.
"""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, repeat
from operator import itemgetter

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags, Integers, following, sums_between
from corpuslab.texts.tokenizing import UNSPACED_LETTER
from corpuslab.texts.tokens import TokenSequence, matching

UNSPACED = rf"[{UNSPACED_LETTER}\u3000-\u303f\u3099-\u30ff\uff01-\uff9f\u0e00-\u0eff]"
"""A letter or punctuation mark of a script that is written without spaces."""

_CLOSERS = "\"'’”»›«)]}」』）〕》〉_*"
_WIDE = r"[\p{East_Asian_Width=Wide}\p{East_Asian_Width=Fullwidth}]"
_SAMPLE_LENGTH = 2**16  # characters from the middle of a text, to judge its conventions

MAX_WIDTH = 100  # Text with wider lines is not taken to be hard-wrapped.
_MIN_WIDTH, _MIN_UNSPACED_WIDTH = 24, 12
SENTENCE_END = r"[\p{Sentence_Terminal}…]"
_PAUSE = r"[\p{Terminal_Punctuation}…]"
_INNER_PAUSE = regex.compile(r"\p{Terminal_Punctuation}[^\n\p{L}]*\p{L}")


class Page:
    """Measurements of a text's lines. Each array has one value for each line that is not blank.

    `spacing` is 2 for a double-spaced text.
    """

    def __init__(self, text: str, spacing: int = 1) -> None:
        self.text, self._spacing = text, spacing
        self._all_lines = text.split("\n")
        stripped = list(map(str.strip, self._all_lines))
        self._not_blank = np.fromiter(map(bool, stripped), bool, len(stripped))
        self.numbers = np.flatnonzero(self._not_blank)  # line numbers, from 0
        self.lines = list(filter(None, stripped))  # without the white space at their ends
        self.lengths = _lengths(self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def indents(self) -> Integers:
        kept = compress(self._all_lines, self._not_blank.tolist())
        return np.fromiter(map(str.index, kept, map(itemgetter(0), self.lines)), np.int64)

    @cached_property
    def starts(self) -> Integers:
        """The offset in the text of each line's first visible character."""
        lengths = _lengths(self._all_lines) + 1
        starts: Integers = (np.cumsum(lengths) - lengths)[self.numbers] + self.indents
        return starts

    @cached_property
    def followed(self) -> Flags:
        """For each line, whether no blank line comes next (at most one, if double-spaced)."""
        return np.append(np.diff(self.numbers) <= self._spacing, False)

    @cached_property
    def sample(self) -> str:
        middle = max(len(self.text) - _SAMPLE_LENGTH, 0) // 2
        return self.text[middle : middle + _SAMPLE_LENGTH]

    @cached_property
    def unspaced(self) -> bool:
        """Whether the text mostly lacks spaces. False for Japanese that is split into words."""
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
        """Like `ends_with`, but ignoring closing quotation marks and brackets."""
        return self._closings.flags(pattern)

    def widths(self) -> Iterator[Integers]:
        """Line widths in each unit that a program may wrap by: characters, columns, code points."""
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
        first_space = np.fromiter(map(str.find, self._composed, repeat(" ")), np.int64, len(self))
        return np.where(first_space < 0, _lengths(self._composed), first_space)

    def spaces(self, chosen: Flags) -> Integers:
        """The number of spaces in each of the first thousand `chosen` lines."""
        lines = map(self._composed.__getitem__, np.flatnonzero(chosen)[:1000].tolist())
        return np.fromiter(map(str.count, lines, repeat(" ")), np.int64)

    @cached_property
    def _composed(self) -> list[str]:
        """The lines in NFC and with plain spaces, so that Unicode spelling changes no width."""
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


@dataclass(frozen=True)
class Wrapping:
    """The width at which a text was hard-wrapped, and how full each of its lines is."""

    width: int
    room: Integers  # for each line, the width left if the next line's first word were moved up
    slack: int  # the room that a full line may have: some programs even out their lines

    @property
    def full(self) -> Flags:
        return self.room < self.slack


def detect_wrapping(page: Page) -> Wrapping | None:
    """The width at which the page was wrapped, or None if it is not hard-wrapped prose."""
    if page.followed.sum() < 2:
        return None
    # Allow twice MAX_WIDTH, because combining accents add to a line's length but not to its width.
    if not _MIN_UNSPACED_WIDTH <= _right_margin(page.lengths) <= 2 * MAX_WIDTH:
        return None
    for widths in page.widths():
        if (wrapping := _fit_wrapping(page, widths)) and _is_prose(page, wrapping):
            return wrapping
    return None


def paragraph_ends(page: Page, wrapping: Wrapping) -> Flags:
    """For each line, whether it ends a paragraph, judging by blank lines, length and indents."""
    closed = page.closes_with(rf"{SENTENCE_END}|:") | page.ends_with("[」』）]")
    runs_on = following(page.opens_with(r"\p{Ll}")) & page.opens_with(r"\p{Lu}").any()
    short = np.where(closed & ~runs_on, wrapping.room >= wrapping.slack // 3, ~wrapping.full)
    short &= ~runs_on | (wrapping.room > wrapping.width // 2)
    indented = following(np.diff(page.indents, prepend=0) > 0) & ~runs_on
    if page.unspaced:
        indented |= closed & following(page.opens_with("[「『]")) & page.ends_with("[」』]")
    inferred = page.followed & (short | closed & indented)
    # Go by blank lines alone, unless they are so few that they may only set off headings.
    blank_lines = int((~page.followed[:-1]).sum())
    if blank_lines and (inferred & closed).sum() <= 2 * blank_lines:
        return ~page.followed
    ends: Flags = inferred | ~page.followed
    return ends


def has_long_lines(text: str) -> bool:
    """Whether excerpts of a large text have lines too long for hard wrapping. A quick check."""
    samples = [text[start : start + 2000] for start in range(0, len(text), 50_000)]
    lines = [line.strip() for sample in samples for line in sample.split("\n")]
    too_long = sum(len(line) for line in lines if len(line) > MAX_WIDTH and line.isascii())
    return len(samples) >= 10 and too_long > sum(map(len, lines)) / 3


def _lengths(lines: list[str]) -> Integers:
    return np.fromiter(map(len, lines), np.int64, len(lines))


def _right_margin(widths: Integers) -> int:
    """The smallest width such that lines no wider hold 97% of the text."""
    ordered = np.sort(widths)
    running = np.cumsum(ordered)
    return int(ordered[np.searchsorted(running, 0.97 * running[-1])])


def _fit_wrapping(page: Page, widths: Integers) -> Wrapping | None:
    """A wrapping under which the lines that stop inside a sentence are full, if there is one."""
    width = _right_margin(widths)
    if not (_MIN_UNSPACED_WIDTH if page.unspaced else _MIN_WIDTH) <= width <= MAX_WIDTH:
        return None
    scale = max(widths.sum() / (page.lengths + page.indents).sum(), 1)
    # In unspaced text, up to two more characters move down so that no line opens with 。 or 」.
    next_word = 3 if page.unspaced else 1 + np.append(page.first_words[1:], 0)
    next_word = np.ceil(next_word * scale).astype(np.int64)
    room = width - widths - next_word
    unfinished = page.followed & ~page.closes_with(SENTENCE_END) & (widths >= 0.6 * width)
    if page.unspaced:
        unfinished &= ~page.ends_with("[」』）]")
    if unfinished.sum() < 2:
        return None
    overflowing = (room[unfinished] < 0).mean()
    evened = overflowing < 0.97 and width >= 55
    wrapping = Wrapping(width, room, width // 8 if evened else 0)
    covers_text = widths[wrapping.full & page.followed].sum() >= 0.3 * widths.sum()
    mostly_full = overflowing >= 0.5 and wrapping.full[unfinished].mean() >= 0.8
    if covers_text and mostly_full:
        return wrapping
    # Lines copied from a page in a proportional font have only roughly equal numbers of letters.
    rough = Wrapping(width, room, width // 5)
    if page.unspaced or width < 45 or unfinished.sum() < 20 or rough.full[unfinished].mean() < 0.95:
        return None
    mid_sentence = page.followed & ~page.closes_with(_PAUSE)
    is_cased = page.opens_with(r"\p{Lu}").any()
    runs_on = following(page.opens_with(r"\p{Ll}")) & mid_sentence
    is_sure = is_cased and rough.full[runs_on].sum() >= 0.5 * page.followed.sum()
    return rough if is_sure and (widths[runs_on] > 0.6 * width).mean() > 0.97 else None


def _is_prose(page: Page, wrapping: Wrapping) -> bool:
    """Whether the full lines break anywhere, as in prose, and not at pauses, as in verse."""
    breaks = wrapping.full & page.followed
    count = int(breaks.sum())
    paused = page.closes_with(_PAUSE)
    if paused[breaks].sum() > 0.45 * count + 0.5:
        return False
    if regex.search(r"\p{Ll}", page.sample):
        mid_sentence = breaks & ~page.closes_with(SENTENCE_END)
        capitals = following(page.opens_with(r"\p{Lu}"))[mid_sentence].sum()
        if capitals > 0.6 * mid_sentence.sum():
            return False
    # A long line of verse continues on an indented line, and the next starts further left again.
    shifts = np.append(np.diff(page.indents), 0)
    if (shifts[breaks] > 0).mean() > 0.4 and (shifts[page.followed] < 0).any():
        return False
    spaces = page.spaces(breaks)
    if not page.unspaced and np.median(spaces) < 2:
        return False
    if _INNER_PAUSE.search(page.sample) or paused[~page.followed].mean() > 0.5:
        return not page.unspaced or bool(regex.search(SENTENCE_END, page.sample))
    # With no punctuation, poems and records of one length look like prose, so be stricter.
    if page.unspaced or count < 10:
        return False
    word_counts_vary = np.bincount(spaces).max() < 0.8 * len(spaces)
    last_lines = page.lengths[~breaks] < 0.6 * wrapping.width
    return bool(word_counts_vary and (last_lines.sum() >= 2 or (wrapping.room[:-1] < 0).all()))
