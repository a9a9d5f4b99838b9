"""Taking punctuation and symbols out without joining what they parted."""

import numpy as np

from corpuslab.runtime.arrays import Flags, following, previous, runs, spans, sums_between
from corpuslab.texts.characters import tidy_spaces
from corpuslab.texts.spacing import spacing_of
from corpuslab.texts.tokenizing import UNSPACED_LETTER, WORD_CHARACTER
from corpuslab.texts.tokens import BREAK, SPACE, TokenSequence

PUNCTUATION = r"[\p{P}\p{S}]"


def without_punctuation(tokens: TokenSequence) -> TokenSequence:
    spaced_word = tokens.flags(WORD_CHARACTER) & ~tokens.flags(UNSPACED_LETTER)
    tokens = tokens.without(tokens.flags("'") & previous(spaced_word) & following(spaced_word))
    marks = tokens.flags(PUNCTUATION)
    spacing = spacing_of(tokens)
    if spacing and not spacing.split:
        ends_line = marks & _among_unspaced(tokens, marks)
        tokens, marks = tokens.put(ends_line, BREAK), marks & ~ends_line
    return tidy_spaces(tokens.put(marks, SPACE))


def _among_unspaced(tokens: TokenSequence, marks: Flags) -> Flags:
    """The gaps beside an unspaced letter, and all of each line that is mostly such letters."""
    unspaced = tokens.flags(UNSPACED_LETTER)
    among = np.zeros(len(tokens), bool)
    starts, stops = runs(marks | (tokens.ids == SPACE))
    beside = previous(unspaced)[starts] | following(unspaced)[stops - 1]
    among[spans(starts[beside], stops[beside])] = True
    starts, stops = runs(tokens.ids != BREAK)
    letters = sums_between(tokens.flags(r"\p{L}"), starts, stops)
    mostly = 2 * sums_between(unspaced, starts, stops) > letters
    among[spans(starts[mostly], stops[mostly])] = True
    return among
