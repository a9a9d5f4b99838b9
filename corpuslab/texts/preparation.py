"""Applies a recipe to a document."""

import unicodedata
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import regex

from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Integers, id_type, look_up, tally
from corpuslab.runtime.workers import thread_map
from corpuslab.texts import scripts, words
from corpuslab.texts.characters import characters
from corpuslab.texts.folds import apply_folds
from corpuslab.texts.punctuation import without_punctuation
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text, Vocabulary, concatenate
from corpuslab.texts.tokenizing import UNSPACED_LETTER
from corpuslab.texts.tokens import BREAK, SPACE, TokenSequence

VERSIONS = {"preparation": 1, "unicode": unicodedata.unidata_version, "regex": regex.__version__}
"""Part of every cache key. Raise the first with any change here that can change a symbol."""
_STRETCH = 2**22  # code points


@dataclass(frozen=True)
class PreparedText:
    text: Text
    starts: Integers  # (tokens,) where each symbol stands in the document
    stops: Integers | None  # the same, exclusive; None where each symbol is one code point
    warnings: list[tuple[str, str]]  # each problem, with its remedy
    tokenizer: dict[str, str]  # its name and its dictionary, if one was used


def prepare(text: str, recipe: Recipe, *, with_offsets: bool = False) -> PreparedText:
    """Turn a document into tokens. A long one is done in parts of whole lines, on every core."""
    edges = [0]
    while (stop := text.find("\n", edges[-1] + _STRETCH) + 1) and stop < len(text):
        edges.append(stop)

    def stretch(bounds: tuple[int, int]) -> PreparedText | None:
        start, own = bounds[0], text[slice(*bounds)]
        tokens = _characters(own, recipe)
        if (recipe.unit == "word" or recipe.no_punctuation) and tokens.has(UNSPACED_LETTER):
            return None  # Both depend on how the whole text uses spaces among such letters.
        found = _from_characters(own, tokens, recipe)
        if not with_offsets:
            return replace(found, starts=np.zeros(0, np.int32), stops=None)
        place = np.int32(start) if len(text) < 2**31 else np.int64(start)
        stops = None if found.stops is None else found.stops + place
        return replace(found, starts=found.starts + place, stops=stops)

    parts: list[PreparedText] = []
    for part in thread_map(stretch, list(pairwise([*edges, len(text)])) if len(edges) > 1 else []):
        if part is None or part.warnings or (parts and part.tokenizer != parts[0].tokenizer):
            break
        parts.append(part)
        progress.report("Preparing", len(parts), len(edges))
    if len(parts) < len(edges):
        remedy = "Cut it into files, and give their folder."
        memory.require(
            (16 if recipe.unit == "char" else 30) * len(text), "Preparing this file", remedy
        )
        return _from_characters(text, _characters(text, recipe), recipe)
    starts, stops = np.concatenate([part.starts for part in parts]), None
    if any(part.stops is not None for part in parts):
        stops = np.concatenate([p.starts + 1 if p.stops is None else p.stops for p in parts])
    return PreparedText(
        concatenate([part.text for part in parts]), starts, stops, [], parts[0].tokenizer
    )


def _characters(text: str, recipe: Recipe) -> TokenSequence:
    return TokenSequence.of(text) if recipe.raw else prepared_characters(text, recipe)


def _from_characters(text: str, tokens: TokenSequence, recipe: Recipe) -> PreparedText:
    tokens, warnings, tokenizer = (
        words.tokenize(tokens, text, recipe)
        if recipe.unit == "word"
        else words.Tokenized(tokens, [], {})
    )
    if recipe.script:
        keep = scripts.words_in if recipe.unit == "word" else scripts.characters_in
        tokens = keep(tokens, recipe.script)

    breaks = np.flatnonzero(tokens.ids == BREAK)
    tokens = tokens.take(tokens.ids != BREAK)
    offsets = np.concatenate(([0], breaks - np.arange(len(breaks)), [len(tokens)]))
    offsets = offsets[np.diff(offsets, prepend=-1) > 0]  # Drops the empty lines.
    symbols = _text(tokens, offsets, recipe.unit)
    return PreparedText(symbols, tokens.starts, tokens.stops, warnings, dict(tokenizer))


def prepared_characters(text: str, recipe: Recipe) -> TokenSequence:
    def spaced(tokens: TokenSequence) -> TokenSequence:
        return tokens.without(tokens.ids == SPACE) if recipe.no_spaces else tokens

    tokens = characters(text, keep_case=recipe.keep_case)
    if recipe.fold:
        # Spaces go first, so that a mark which a tokenizer parted from its word finds it again.
        tokens = apply_folds(spaced(tokens), recipe.fold)
    if recipe.no_punctuation:
        tokens = without_punctuation(spaced(tokens))
    return spaced(tokens)


def _text(tokens: TokenSequence, line_offsets: Integers, unit: str) -> Text:
    """Over a sorted vocabulary of just the pieces that occur."""
    present = np.flatnonzero(tally(tokens.ids, len(tokens.types))).tolist()
    present.sort(key=tokens.types.__getitem__)
    new_ids = np.zeros(len(tokens.types), id_type(len(present)))
    new_ids[present] = np.arange(len(present))
    vocabulary = Vocabulary(tuple(map(tokens.types.__getitem__, present)), unit)
    return Text(vocabulary, look_up(new_ids, tokens.ids), line_offsets)
