"""The distinct words of a list or of running text."""

from dataclasses import replace

import numpy as np
import regex

from corpuslab.runtime.arrays import look_up
from corpuslab.sdk import TextName
from corpuslab.sdk.texts import TextLoader
from corpuslab.texts.characters import normalise
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import matching

_LONGEST_ENTRY = 20  # characters, on average
_LETTERS = regex.compile(r"[\p{L}\p{M}\u200c\u200d]+")


def words_of(texts: TextLoader, name: TextName) -> tuple[list[str], str]:
    """In the order of their first lines if it is a list; and what to call it."""
    found, recipe = texts.find(name), texts.recipe
    # The script applies to whole words: the Latin part of a mixed word is no word.
    corpus = texts.peek(found, replace(recipe, script=()))
    if _is_list(corpus.text):
        words = corpus.text.lines(corpus.text.line_count)
        if recipe.script:
            scripts = "".join(rf"\p{{Script={script}}}" for script in recipe.script)
            words = list(
                filter(regex.compile(rf"[{scripts}][{scripts}\p{{M}}ーｰ'-]*").fullmatch, words)
            )
    else:
        corpus = texts.peek(found, replace(recipe, unit="word"))
        words = list(corpus.text.vocabulary.symbols)
    texts.record(found, corpus.reports)
    return list(
        filter(None, dict.fromkeys(word.strip().removesuffix("'s") for word in words))
    ), found.name


def of_letters(words: list[str]) -> list[str]:
    """Not those with a digit, a hyphen or a space, which a new word should not have."""
    return list(filter(_LETTERS.fullmatch, words))


def caseless(words: list[str]) -> list[str]:
    return normalise("\n".join(words).casefold().replace("i\u0307", "i")).split("\n")


def _is_list(text: Text) -> bool:
    parts_words = look_up(matching(text.vocabulary.symbols, r"[\s、。，]"), text.symbols)
    several = np.logical_or.reduceat(parts_words, text.line_offsets[:-1])
    return bool(several.mean() < 0.2 and len(text) < _LONGEST_ENTRY * text.line_count)
