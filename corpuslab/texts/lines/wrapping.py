"""Tells prose that was hard-wrapped from verse, lists and files with a sentence on each line.

A program breaks a line where the next word will not fit, whatever the sense. So in wrapped prose a
line that stops inside a sentence is full, its end is no likelier than any other place to have
punctuation, and the next line is no likelier than any other word to have a capital.
"""

from dataclasses import dataclass

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags, Integers, following
from corpuslab.texts.lines.page import Page

WIDEST = 100
_NARROWEST, _NARROWEST_UNSPACED = 24, 12
SENTENCE_END = r"[\p{Sentence_Terminal}…]"
_PAUSE = r"[\p{Terminal_Punctuation}…]"
_INNER_PAUSE = regex.compile(r"\p{Terminal_Punctuation}[^\n\p{L}]*\p{L}")


@dataclass(frozen=True)
class Wrapping:
    width: int
    room: Integers  # (lines,) what would be left if the next line's first word were moved up
    slack: int  # the room that a full line may have: some programs even out their lines

    @property
    def full(self) -> Flags:
        return self.room < self.slack


def has_long_lines(text: str) -> bool:
    """A quick look at a large text, which can spare it being measured line by line."""
    stretches = [text[start : start + 2000] for start in range(0, len(text), 50_000)]
    lines = [line.strip() for stretch in stretches for line in stretch.split("\n")]
    too_long = sum(len(line) for line in lines if len(line) > WIDEST and line.isascii())
    return len(stretches) >= 10 and too_long > sum(map(len, lines)) / 3


def wrapping_of(page: Page) -> Wrapping | None:
    """None unless the page is hard-wrapped prose."""
    # Twice the limit, because accents may be code points of their own.
    if page.followed.sum() < 2 or not _NARROWEST_UNSPACED <= _margin(page.lengths) <= 2 * WIDEST:
        return None
    for widths in page.widths():
        if (wrapping := _fitted(page, widths)) and _is_prose(page, wrapping):
            return wrapping
    return None


def paragraph_ends(page: Page, wrapping: Wrapping) -> Flags:
    """After each line, whether a new paragraph starts."""
    closed = page.closes_with(rf"{SENTENCE_END}|:") | page.ends_with("[」』）]")
    runs_on = following(page.opens_with(r"\p{Ll}")) & page.opens_with(r"\p{Lu}").any()
    short = np.where(closed & ~runs_on, wrapping.room >= wrapping.slack // 3, ~wrapping.full)
    short &= ~runs_on | (wrapping.room > wrapping.width // 2)
    indented = following(np.diff(page.indents, prepend=0) > 0) & ~runs_on
    if page.unspaced:
        indented |= closed & following(page.opens_with("[「『]")) & page.ends_with("[」』]")
    unmarked = page.followed & (short | closed & indented)
    # Blank lines around the headings alone do not mark the paragraphs.
    marked = int((~page.followed[:-1]).sum())
    if marked and (unmarked & closed).sum() <= 2 * marked:
        return ~page.followed
    ends: Flags = unmarked | ~page.followed
    return ends


def _margin(widths: Integers) -> int:
    """The width within which nearly all of the text stands."""
    ordered = np.sort(widths)
    running = np.cumsum(ordered)
    return int(ordered[np.searchsorted(running, 0.97 * running[-1])])


def _fitted(page: Page, widths: Integers) -> Wrapping | None:
    """None unless the lines that stop inside a sentence are full."""
    width = _margin(widths)
    if not (_NARROWEST_UNSPACED if page.unspaced else _NARROWEST) <= width <= WIDEST:
        return None
    scale = max(widths.sum() / (page.lengths + page.indents).sum(), 1)
    # In unspaced text, up to two more characters move down so that no line opens with 。 or 」.
    next_word = 3 if page.unspaced else 1 + np.append(page.first_words[1:], 0)
    next_word = np.ceil(next_word * scale).astype(np.int64)
    room = width - widths - next_word
    inside = page.followed & ~page.closes_with(SENTENCE_END) & (widths >= 0.6 * width)
    if page.unspaced:
        inside &= ~page.ends_with("[」』）]")
    if inside.sum() < 2:
        return None
    tight = (room[inside] < 0).mean()
    evened = tight < 0.97 and width >= 55
    wrapping = Wrapping(width, room, width // 8 if evened else 0)
    holds_the_text = widths[wrapping.full & page.followed].sum() >= 0.3 * widths.sum()
    mostly_full = tight >= 0.5 and wrapping.full[inside].mean() >= 0.8
    if holds_the_text and mostly_full:
        return wrapping
    # Lines copied from a printed page are full in inches, and so only roughly in letters.
    rough = Wrapping(width, room, width // 5)
    if page.unspaced or width < 45 or inside.sum() < 20 or rough.full[inside].mean() < 0.95:
        return None
    mid_sentence = page.followed & ~page.closes_with(_PAUSE)
    is_cased = page.opens_with(r"\p{Lu}").any()
    runs_on = following(page.opens_with(r"\p{Ll}")) & mid_sentence
    is_sure = is_cased and rough.full[runs_on].sum() >= 0.5 * page.followed.sum()
    return rough if is_sure and (widths[runs_on] > 0.6 * width).mean() > 0.97 else None


def _is_prose(page: Page, wrapping: Wrapping) -> bool:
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
    # Long lines of verse are turned over with an indent, and the next starts further left again.
    shifts = np.append(np.diff(page.indents), 0)
    if (shifts[breaks] > 0).mean() > 0.4 and (shifts[page.followed] < 0).any():
        return False
    spaces = page.spaces(breaks)
    if not page.unspaced and np.median(spaces) < 2:
        return False
    if _INNER_PAUSE.search(page.sample) or paused[~page.followed].mean() > 0.5:
        return not page.unspaced or bool(regex.search(SENTENCE_END, page.sample))
    # With no punctuation, poems and records of one length look the same, so more is asked.
    if page.unspaced or count < 10:
        return False
    varied = np.bincount(spaces).max() < 0.8 * len(spaces)
    last_lines = page.lengths[~breaks] < 0.6 * wrapping.width
    return bool(varied and (last_lines.sum() >= 2 or (wrapping.room[:-1] < 0).all()))
