"""Runs a tokenizer: tells it how the text is spaced, and joins each word into one token."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import regex

from corpuslab.runtime.arrays import (
    Flags,
    Integers,
    following,
    look_up,
    previous,
    runs,
    sums_between,
)
from corpuslab.runtime.errors import InputError
from corpuslab.texts.layers import Annotated, own_tokens
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.tokenizing import (
    LOST,
    UNSPACED_LETTER,
    WORD_CHARACTER,
    Spacing,
    Warnings,
    Words,
)
from corpuslab.texts.tokens import BREAK, SPACE, TokenSequence, characters, first_code_points

PUNCTUATION = r"[\p{P}\p{S}]"
OWN_TOKENS = "the file's own tokens"  # stands for the tokenizer of an annotated file
_TRAILING_JOINERS = regex.compile(r"[\u200c\u200d]+\Z")
# Mean characters between spaces: about 2 in Japanese split into words, 3 in Thai split into words,
# 4 or 5 in kana spaced by phrase, and over 20 in ordinary Thai.
_MAX_MEAN_WORD = 6
_MAX_MEAN_JAPANESE_WORD = 3
_MAX_WORD = 20


class CharacterView:
    """What a tokenizer is given (`Characters`): `tokens`, the normalised characters of `source`."""

    def __init__(self, tokens: TokenSequence, source: str, recipe: Recipe, is_query: bool) -> None:
        self._tokens, self._source, self._recipe = tokens, source, recipe
        self.is_query, self.offsets = is_query, tokens.starts
        self.language = recipe.language if recipe.respells else "none"
        self.dictionary, self.needs_annotations = recipe.dictionary, recipe.needs_annotations
        self.spacing = cache(lambda: measure_spacing(tokens, knows_verse=recipe.respells))
        self.was_spaced_out = False  # whether the spaces between its characters were removed

    @cached_property
    def original(self) -> "CharacterView":
        tokens = characters(self._source, keep_case=True, respell=self._recipe.respells)
        tokens = _closed_up(tokens) if self.was_spaced_out else tokens
        return CharacterView(tokens, self._source, self._recipe, self.is_query)

    def matching(self, pattern: str) -> Flags:
        return self._tokens.flags(pattern)

    def string(self) -> str:
        return first_code_points(self._tokens)

    def whole(self) -> tuple[str, Integers]:
        tokens = self._tokens
        lengths = look_up(np.array(list(map(len, tokens.types))), tokens.ids)
        return "".join(tokens.spell(tokens.ids)), np.repeat(tokens.starts, lengths)


@dataclass(frozen=True)
class Tokenized:
    words: TokenSequence  # with the line breaks between them
    tokenizer: Mapping[str, str]  # its name and dictionary; empty for the default tokenizer
    annotated: Annotated | None
    warnings: Warnings
    cautions: Warnings  # milder ones


def tokenize(
    tokens: TokenSequence,
    source: str,
    recipe: Recipe,
    annotated: Annotated | None = None,
    *,
    is_query: bool = False,
    cut_inside_runs: bool = True,
) -> Tokenized:
    """Find the words among `tokens`, the normalised characters of `source`."""
    cautions = []
    if annotated and recipe.respells and not recipe.tokenizer:
        tokens, found = _own_words(tokens, source, recipe, annotated)
        tokenizer: Mapping[str, str] = {"tokenizer": OWN_TOKENS}
    elif recipe.respells and not (is_query or recipe.tokenizer) and _is_spaced_out(tokens):
        tokens, found, tokenizer, remedy = _spaced_out_words(tokens, source, recipe)
        cautions.append(("it has a space after every character, which marks no words", remedy))
    else:
        found, tokenizer = _run_tokenizer(CharacterView(tokens, source, recipe, is_query), recipe)
    inside = found.inside & (tokens.ids > SPACE)
    if LOST in tokens.types:
        inside |= tokens.flags(LOST)
    joins = inside & previous(inside)
    if found.starts is not None and cut_inside_runs:
        joins &= ~found.starts
    if recipe.keep_punctuation:
        inside |= tokens.flags(PUNCTUATION)
    words = tokens.merge(joins, inside | (tokens.ids == BREAK))
    if not recipe.raw and tokens.has(r".+[\u200c\u200d]"):
        words = words.map_types(lambda word: _TRAILING_JOINERS.sub("", word))
    if found.annotations and not annotated:
        annotated = Annotated.of(*found.annotations)
    warnings = [(found.warning, found.remedy)] if found.warning else []
    cautions += [(found.caution.removesuffix("."), "")] if found.caution else []
    return Tokenized(words, tokenizer, annotated, warnings, cautions)


def _run_tokenizer(view: CharacterView, recipe: Recipe) -> tuple[Words, Mapping[str, str]]:
    assert recipe.find_words is not None, "the loader hands the recipe its tokenizer"
    return recipe.find_words(view)


def _own_words(
    tokens: TokenSequence, source: str, recipe: Recipe, annotated: Annotated
) -> tuple[TokenSequence, Words]:
    """An annotated file's words are its own tokens. A tokenizer cuts any text between them."""
    tokens, is_annotated, inside, starts = own_tokens(tokens, annotated, recipe.keep_punctuation)
    inside, starts = inside & is_annotated, starts & (is_annotated | previous(is_annotated))
    if (tokens.flags(WORD_CHARACTER) & ~is_annotated).any():
        others, _ = _run_tokenizer(CharacterView(tokens, source, recipe, is_query=True), recipe)
        inside |= others.inside & ~is_annotated
        starts |= ~is_annotated & (False if others.starts is None else others.starts)
    return tokens, Words(inside, starts)


def _spaced_out_words(
    tokens: TokenSequence, source: str, recipe: Recipe
) -> tuple[TokenSequence, Words, Mapping[str, str], str]:
    """Find the words without the spaces, if a tokenizer can. Also say what was done."""
    view = CharacterView(closed := _closed_up(tokens), source, recipe, is_query=False)
    view.was_spaced_out = True
    with suppress(InputError):
        found, tokenizer = _run_tokenizer(view, recipe)
        if tokenizer:
            return closed, found, tokenizer, "Those spaces were ignored."
    found, tokenizer = _run_tokenizer(CharacterView(tokens, source, recipe, False), recipe)
    return tokens, found, tokenizer, "Each was counted as a word. The icu and ja extras find words."


def _is_spaced_out(tokens: TokenSequence) -> bool:
    if not tokens.has(UNSPACED_LETTER):
        return False
    unspaced = tokens.flags(UNSPACED_LETTER)
    spaced = (following(unspaced) & previous(unspaced) & (tokens.ids == SPACE)).sum()
    return bool(spaced >= 8 and (unspaced & following(unspaced)).sum() <= spaced / 50)


def _closed_up(tokens: TokenSequence) -> TokenSequence:
    unspaced = tokens.flags(UNSPACED_LETTER)
    return tokens.without((tokens.ids == SPACE) & (previous(unspaced) | following(unspaced)))


def measure_spacing(tokens: TokenSequence, *, knows_verse: bool = False) -> Spacing | None:
    """With `knows_verse`, spaces between the halves of a verse do not count as splitting words."""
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
    is_verse = knows_verse and split and _is_verse(tokens, lengths[chunks])
    only_letters = letters.sum() >= 0.95 * visible.sum()
    run_starts, run_stops = runs(unspaced)
    return Spacing(
        share=float(unspaced.sum() / letters.sum()),
        split=split and not is_verse,
        phrases=bool(lengths[chunks].mean() > _MAX_MEAN_JAPANESE_WORD),
        listed=short and not split and len(chunks) > 1 and bool(only_letters),
        overlong=bool((run_stops - run_starts).max() > _MAX_WORD),
    )


def _is_verse(tokens: TokenSequence, lengths: Integers) -> bool:
    """Whether the runs between spaces are too long for words. A Chinese verse has 4, 5 or 7."""
    if tokens.has(r"[\p{Hiragana}\p{Katakana}]"):
        # Five morae take three characters or more. The phrases of prose are often shorter.
        return bool((lengths >= 4).mean() >= 0.8 or (lengths >= 3).mean() >= 0.95)
    return tokens.has(r"\p{Han}") and bool((lengths >= 3).mean() >= 0.8)
