"""Detects whether text in an unspaced script, such as Japanese, has been split into words."""

import numpy as np

from corpuslab.runtime.arrays import following, previous, runs, sums_between
from corpuslab.texts.tokenizing import UNSPACED_LETTER, Spacing
from corpuslab.texts.tokens import SPACE, TokenSequence

# Split Japanese has about 2 characters from space to space, split Thai 3, and kana spaced by
# phrase 4 or 5. Thai as it is written has over 20.
_MAX_MEAN_WORD = 6
_MAX_MEAN_JAPANESE_WORD = 3
_MAX_WORD = 20


def measure_spacing(tokens: TokenSequence) -> Spacing | None:
    """Measure how the text uses spaces. None if it has no letter of an unspaced script."""
    if not tokens.has(UNSPACED_LETTER):
        return None
    unspaced, letters = tokens.flags(UNSPACED_LETTER), tokens.flags(r"[\p{L}\p{Nl}]")
    if not unspaced.any():
        return None
    visible = tokens.ids > SPACE
    starts, stops = runs(visible)
    lengths = sums_between(unspaced, starts, stops)
    chunks = np.flatnonzero(lengths)  # the runs between spaces that have unspaced letters
    short = bool(lengths[chunks].mean() <= _MAX_MEAN_WORD)
    # A space after ！ or ？ is usual in unsplit text, so count only spaces that follow a letter.
    space = (tokens.ids == SPACE) & previous(letters)
    beside_space = previous(space)[starts[chunks]] | following(space)[stops[chunks] - 1]
    split = short and bool(beside_space.mean() >= 0.5)
    only_letters = letters.sum() >= 0.95 * visible.sum()
    run_starts, run_stops = runs(unspaced)
    return Spacing(
        share=float(unspaced.sum() / letters.sum()),
        split=split,
        phrases=bool(lengths[chunks].mean() > _MAX_MEAN_JAPANESE_WORD),
        listed=short and not split and len(chunks) > 1 and bool(only_letters),
        overlong=bool((run_stops - run_starts).max() > _MAX_WORD),
    )
