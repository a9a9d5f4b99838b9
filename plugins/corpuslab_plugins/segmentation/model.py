"""Removes a text's spaces, applies a trained segmenter, and saves and loads its model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import WORD_CHARACTER, Segmenter, Unsplit
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.models import container
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Integers, following, look_up, previous, run_starts
from corpuslab.runtime.errors import InputError
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.tokens import matching
from corpuslab_plugins.tokenizers.spaced import INNER_MARK


@dataclass(frozen=True)
class Spaceless:
    """A segmenter's input, with the arrays that map its positions back to the text."""

    corpus: Corpus
    unsplit: Unsplit
    alphabet: list[str]  # the symbols numbered 1, 2...
    places: Integers  # for each position, its position in `corpus`, which still has spaces
    spaces: Flags  # whether a space or a line's edge stood before each position
    in_word: Flags  # False for punctuation and line ends

    def words(self, cuts: Flags) -> list[str]:
        """Return the words that start at `cuts`, with "" before each line and after the last."""
        plain = ["", *self.alphabet]
        pieces = np.array(plain + [symbol + "\n" for symbol in plain], object)
        return "".join(pieces[self.unsplit.ids + len(plain) * cuts[1:]].tolist())[:-1].split("\n")

    def lines(self, cuts: Flags) -> list[str]:
        words = np.array(self.words(cuts), object)
        return [" ".join(words[i + 1 : j]) for i, j in pairwise(np.flatnonzero(words == ""))]


def remove_spaces(
    corpus: Corpus, alphabet: Sequence[str], *, raw: bool, keep_boundaries: bool = True
) -> Spaceless:
    """Remove a text's spaces. Unless --raw, each punctuation mark becomes a word of its own.

    The symbols of `alphabet` keep their numbers. With `keep_boundaries`, spaces stay word edges.
    """
    text, symbols = corpus.text, corpus.spellings
    visible = [symbol for symbol in symbols if not symbol.isspace()]
    letters = list(dict.fromkeys([*alphabet, *visible]))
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
    return Spaceless(corpus, Unsplit(ids[kept], known), letters, places[kept], spaces, in_word)


_BATCH = 2**19  # symbols segmented at once
_INDEX_KEYS = ("alphabet", "settings", "recipe", "inputs", "sampling")  # stored as JSON


@dataclass(frozen=True)
class SegmentationModel:
    arrays: Mapping[str, NDArray[Any]]  # what the segmenter learnt
    alphabet: Sequence[str]  # the symbols numbered 1, 2...
    settings: dict[str, Any]
    recipe: dict[str, Any]  # the options that normalised the training text, and --split
    inputs: list[dict[str, Any]]  # a description of each training file
    sampling: dict[str, Any] | None  # the record of the Gibbs sampler's run


def checked_arrays(values: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    """Return a segmenter's values as little-endian numeric arrays, or raise `ValueError`."""
    arrays = {str(name): np.asarray(array) for name, array in values.items()}
    if any(array.dtype.kind not in "biuf" for array in arrays.values()):
        raise ValueError("learn must give arrays of numbers")
    return {name: array.astype(array.dtype.newbyteorder("<")) for name, array in arrays.items()}


def find_cuts(segmenter: Segmenter, model: SegmentationModel, text: Unsplit) -> Flags:
    """Flag the positions at which a word starts. The text is cut in batches of whole lines."""
    ends, cuts = np.flatnonzero(text.ids == 0), text.known.copy()
    edges = np.unique(np.append(ends[run_starts(ends // _BATCH)], ends[-1]))
    for start, stop in progress.track(list(pairwise(edges)), "Segmenting"):
        batch = Unsplit(text.ids[start : stop + 1], text.known[start : stop + 2])
        with plugin_errors(segmenter):
            batch_cuts = np.asarray(segmenter.cut(batch, model.arrays), bool)
            if batch_cuts.shape != batch.known.shape:
                raise ValueError("cut must give a flag for each of `known`")
        cuts[start : stop + 2] |= batch_cuts
    return cuts


def write(model: SegmentationModel, stream: BinaryIO) -> None:
    shapes = {name: [array.dtype.str, array.shape] for name, array in model.arrays.items()}
    index = {name: getattr(model, name) for name in _INDEX_KEYS} | {"arrays": shapes}
    arrays = {f"arrays/{name}": array for name, array in model.arrays.items()}
    container.write(container.SEGMENTER, index, arrays, stream)


def read(data: bytes) -> SegmentationModel:
    if not data.startswith(b"PK"):
        raise InputError("it is not a model from `segment`. Make one with `segment TEXT --save`.")
    return container.read(container.SEGMENTER, data, _from_archive)


def _from_archive(index: dict[str, Any], members: container.Members) -> SegmentationModel:
    Recipe.from_stored(index["recipe"])  # raises if the recipe is damaged
    arrays = {
        name: members.array(f"arrays/{name}", dtype).reshape(shape)
        for name, (dtype, shape) in index["arrays"].items()
    }
    return SegmentationModel(checked_arrays(arrays), **{key: index[key] for key in _INDEX_KEYS})
