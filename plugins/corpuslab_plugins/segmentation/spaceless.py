"""Converts a prepared text to a segmenter's input, and the segmenter's cuts to words."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from corpuslab.hookspecs import WORD_CHARACTER, Unsplit
from corpuslab.runtime.arrays import Flags, Integers, following, look_up, previous
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import matching
from corpuslab_plugins.tokenizers.spaced import INNER_MARK


@dataclass(frozen=True)
class Spaceless:
    """A segmenter's input, with the arrays that map its positions back to the text."""

    unsplit: Unsplit
    alphabet: list[str]  # the symbols numbered 1, 2...
    places: Integers  # for each position, its position in the prepared text
    spaces: Flags  # whether a space or a line's edge stood before each position
    in_word: Flags  # False for punctuation and line ends

    def words(self, cuts: Flags) -> list[str]:
        """Return all the words, with an empty string before each line and after the last."""
        plain = ["", *self.alphabet]
        pieces = np.array(plain + [symbol + "\n" for symbol in plain], object)
        return "".join(pieces[self.unsplit.ids + len(plain) * cuts[1:]].tolist())[:-1].split("\n")

    def lines(self, cuts: Flags) -> list[str]:
        words = np.array(self.words(cuts), object)
        return [" ".join(words[i + 1 : j]) for i, j in pairwise(np.flatnonzero(words == ""))]


def remove_spaces(
    text: Text, alphabet: Sequence[str] = (), *, raw: bool, keep_boundaries: bool = True
) -> Spaceless:
    """Remove a text's spaces. Unless `raw`, each punctuation mark becomes a word of its own.

    The symbols of `alphabet` keep their numbers. With `keep_boundaries`, spaces are known cuts.
    """
    symbols = text.vocabulary.symbols
    letters = list(
        dict.fromkeys([*alphabet, *(symbol for symbol in symbols if not symbol.isspace())])
    )
    numbers = {symbol: number for number, symbol in enumerate(letters, 1)}
    ids = look_up(np.array([numbers.get(symbol, -1) for symbol in symbols], np.int32), text.symbols)
    places = np.insert(np.arange(len(text)), text.line_offsets, 0)
    ids = np.insert(ids, text.line_offsets, 0)

    def flags(pattern: str) -> Flags:
        return np.pad(matching(letters, pattern), 1)[ids]

    in_word = ids > 0 if raw else flags(WORD_CHARACTER)
    in_word |= flags(INNER_MARK) & previous(in_word) & following(in_word)
    spaces = (ids == 0) | previous(ids <= 0)
    kept = ids >= 0
    kept[kept] = (ids[kept] > 0) | ~previous(ids[kept] == 0)  # A raw line may be all spaces.
    in_word, spaces = in_word[kept], np.append(spaces[kept], True)
    known = np.append(~(in_word & previous(in_word)), True) | (spaces & keep_boundaries)
    return Spaceless(Unsplit(ids[kept], known), letters, places[kept], spaces, in_word)
