"""Runs a tokenizer: tells it how the text is spaced, and joins each word into one token."""

from collections.abc import Mapping
from functools import cache, cached_property

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags, following, look_up, previous, runs, sums_between
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.tokenizing import LOST, UNSPACED_LETTER, Spacing
from corpuslab.texts.tokens import BREAK, SPACE, TokenSequence, characters, code_points

_TRAILING_JOINERS = regex.compile(r"[\u200c\u200d]+\Z")
# Mean characters between spaces: about 2 in Japanese split into words, 3 in Thai split into words,
# 4 or 5 in kana spaced by phrase, and over 20 in ordinary Thai.
_MAX_MEAN_WORD = 6
_MAX_MEAN_JAPANESE_WORD = 3
_MAX_WORD = 20


class CharacterView:
    """What a tokenizer is given (`Characters`): `tokens`, the normalised characters of `source`."""

    def __init__(self, tokens: TokenSequence, source: str, is_query: bool) -> None:
        self._tokens, self._source = tokens, source
        self.is_query, self.offsets = is_query, tokens.starts
        self.spacing = cache(lambda: measure_spacing(tokens))

    @cached_property
    def original(self) -> "CharacterView":
        return CharacterView(characters(self._source, keep_case=True), self._source, self.is_query)

    def matching(self, pattern: str) -> Flags:
        return self._tokens.flags(pattern)

    def string(self) -> str:
        firsts = code_points("".join(spelling[:1] or " " for spelling in self._tokens.types))
        codes = look_up(firsts, self._tokens.ids).astype("<u4")
        return codes.tobytes().decode("utf-32-le", "surrogatepass")


def tokenize(
    tokens: TokenSequence,
    source: str,
    recipe: Recipe,
    *,
    is_query: bool = False,
    cut_inside_runs: bool = True,
) -> tuple[TokenSequence, list[tuple[str, str]], Mapping[str, str]]:
    """Return the words, each (warning, remedy), and a description of any non-default tokenizer.

    `tokens` are the normalised characters of `source`. Line breaks stay between the words.
    """
    assert recipe.find_words is not None, "the loader hands the recipe its tokenizer"
    word_flags, tokenizer = recipe.find_words(CharacterView(tokens, source, is_query))
    inside = word_flags.inside & (tokens.ids > SPACE)
    if LOST in tokens.types:
        inside |= tokens.flags(LOST)
    joins = inside & previous(inside)
    if word_flags.starts is not None and cut_inside_runs:
        joins &= ~word_flags.starts
    words = tokens.merge(joins, inside | (tokens.ids == BREAK))
    if not recipe.raw and tokens.has(r".+[\u200c\u200d]"):
        words = words.map_types(lambda word: _TRAILING_JOINERS.sub("", word))
    return words, [(word_flags.warning, word_flags.remedy)] if word_flags.warning else [], tokenizer


def measure_spacing(tokens: TokenSequence) -> Spacing | None:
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
