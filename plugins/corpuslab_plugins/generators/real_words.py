"""The real words that pseudo-words imitate: reading them, and measuring the distance to them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import regex

from corpuslab.runtime.arrays import chunks, look_up
from corpuslab.sdk import TextName
from corpuslab.sdk.texts import Input, TextLoader
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import matching, normalise

NEAREST = 20  # words, in OLD20
_MAX_ENTRY_LENGTH = 20  # characters in a line of a word list, on average
_MAX_DISTANCES = 2**25  # in memory at once
_PRIVATE_USE = 0xF0000  # the first of a block of code points that no script has
_LETTERS = regex.compile(r"[\p{L}\p{M}\u200c\u200d]+")


def spelling(recipe: Recipe) -> Recipe:
    """The options that normalise a word's letters, without those that choose or replace words."""
    return replace(recipe, unit="char", layer="form", pos=())


def read_words(texts: TextLoader, name: TextName) -> tuple[list[str], Input]:
    """Return the word types of a word list (in its order) or running text, and the text itself."""
    source, recipe = texts.find(name), spelling(texts.recipe)
    # --script applies to whole words: the Latin part of a mixed word is no word.
    corpus = texts.peek(source, replace(recipe, script=()))
    if _is_word_list(corpus.text):
        words = corpus.text.lines(corpus.text.line_count)
        if recipe.script:
            scripts = "".join(rf"\p{{Script={script}}}" for script in recipe.script)
            in_script = regex.compile(rf"[{scripts}][{scripts}\p{{M}}ーｰ'-]*")
            words = list(filter(in_script.fullmatch, words))
    else:
        corpus = texts.peek(source, replace(recipe, unit="word"))
        words = list(corpus.text.vocabulary.symbols)
    texts.record(source, corpus.reports)
    types = dict.fromkeys(word.strip().removesuffix("'s") for word in words)
    return list(filter(None, types)), source


def alphabetic(words: Sequence[str]) -> list[str]:
    """Drop the words with a digit, a hyphen or a space, which a new word should not have."""
    return list(filter(_LETTERS.fullmatch, words))


def casefold(words: Sequence[str]) -> list[str]:
    """Fold the case of many words at once. Turkish İ becomes a plain i."""
    return normalise("\n".join(words).casefold().replace("i\u0307", "i")).split("\n")


def as_text(words: Sequence[str], *, raw: bool) -> Text:
    """Return normalised words as a text, one to a line. If `raw`, a symbol is a code point."""
    return prepare("\n".join(words), Recipe(raw=raw, keep_case=True)).text


class Neighbourhood:
    """Measures OLD20 (Yarkoni, Balota and Yap 2008) and Coltheart's N against the real words.

    An edit changes one whole character, however many code points the character has.
    """

    def __init__(self, words: Sequence[str], *, raw: bool) -> None:
        self._words, self.raw = sorted(words), raw
        self._stand_ins: dict[str, str] = {}
        self._encoded = self._encode(self._words)
        self._lengths = np.fromiter(map(len, self._encoded), np.int64)

    def __len__(self) -> int:
        return len(self._words)

    def measure(self, words: Sequence[str]) -> list[dict[str, Any]]:
        """Return each word's `old20`, its number of `neighbours` and its `nearest` real word."""
        from rapidfuzz.distance import Levenshtein
        from rapidfuzz.process import cdist

        encoded, rows = self._encode(words), []
        for chunk in chunks(len(words), max(_MAX_DISTANCES // len(self), 1)):
            matrix = cdist(
                encoded[chunk],
                self._encoded,
                scorer=Levenshtein.distance,
                dtype=np.uint8,
                score_cutoff=254,  # A greater distance becomes 255, which fits in a byte.
                workers=-1,
            )
            for word, distances in zip(encoded[chunk], matrix, strict=True):
                radius = int(distances[nearest := distances.argmin()])
                while len(close := np.flatnonzero(distances <= radius)) < min(NEAREST, len(self)):
                    radius += 1
                old20 = float(np.sort(distances[close])[:NEAREST].mean())
                count = int(((distances[close] == 1) & (self._lengths[close] == len(word))).sum())
                rows.append({"old20": old20, "neighbours": count, "nearest": self._words[nearest]})
        return rows

    def _encode(self, words: Sequence[str]) -> list[str]:
        """Replace each grapheme cluster of several code points by one private-use code point."""

        def stand_in(match: "regex.Match[str]") -> str:
            if len(match[0]) == 1:
                return match[0]
            return self._stand_ins.setdefault(match[0], chr(_PRIVATE_USE + len(self._stand_ins)))

        return [
            word if self.raw or word.isascii() else regex.sub(r"\X", stand_in, word)
            for word in words
        ]


def _is_word_list(text: Text) -> bool:
    """Return whether the lines are short, and under a fifth of them have more than one word."""
    is_separator = look_up(matching(text.vocabulary.symbols, r"[\s、。，]"), text.symbols)
    has_several = np.logical_or.reduceat(is_separator, text.line_offsets[:-1])
    return bool(has_several.mean() < 0.2 and len(text) < _MAX_ENTRY_LENGTH * text.line_count)
