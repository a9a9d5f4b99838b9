"""Tells text that is written without spaces from text whose words have been split."""

import numpy as np

from corpuslab.runtime.arrays import following, previous, runs, sums_between
from corpuslab.texts.tokenizing import UNSPACED_LETTER, Spacing
from corpuslab.texts.tokens import SPACE, TokenSequence

# Split Japanese has about 2 characters from space to space, split Thai 3, and kana spaced by
# phrase 4 or 5. Thai as it is written has over 20.
_LONGEST_MEAN_WORD = 6
_LONGEST_MEAN_JAPANESE_WORD = 3
_LONGEST_WORD = 20


def spacing_of(tokens: TokenSequence) -> Spacing | None:
    """None for a text with no such letters."""
    if not tokens.has(UNSPACED_LETTER):
        return None
    unspaced, letters = tokens.flags(UNSPACED_LETTER), tokens.flags(r"[\p{L}\p{Nl}]")
    if not unspaced.any():
        return None
    filled = tokens.ids > SPACE
    starts, stops = runs(filled)
    lengths = sums_between(unspaced, starts, stops)
    chunks = np.flatnonzero(lengths)
    short = bool(lengths[chunks].mean() <= _LONGEST_MEAN_WORD)
    # A space after ！ or ？ is usual in unsplit text, so only one after a letter is a sign.
    space = (tokens.ids == SPACE) & previous(letters)
    beside_space = previous(space)[starts[chunks]] | following(space)[stops[chunks] - 1]
    split = short and bool(beside_space.mean() >= 0.5)
    only_letters = letters.sum() >= 0.95 * filled.sum()
    run_starts, run_stops = runs(unspaced)
    return Spacing(
        share=float(unspaced.sum() / letters.sum()),
        split=split,
        phrases=bool(lengths[chunks].mean() > _LONGEST_MEAN_JAPANESE_WORD),
        listed=short and not split and len(chunks) > 1 and bool(only_letters),
        overlong=bool((run_stops - run_starts).max() > _LONGEST_WORD),
    )
