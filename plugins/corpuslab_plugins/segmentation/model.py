"""A trained segmenter: applying it to a text, saving it and loading it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import Segmenter, Unsplit
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.models import container
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, run_starts
from corpuslab.runtime.errors import InputError
from corpuslab.texts.recipe import Recipe

_BATCH = 2**19  # symbols segmented at once
_INDEX_KEYS = ("alphabet", "settings", "recipe", "inputs", "sampling")  # stored as JSON


@dataclass(frozen=True)
class SegmentationModel:
    arrays: Mapping[str, NDArray[Any]]
    alphabet: Sequence[str]  # the symbols numbered 1, 2...
    settings: dict[str, Any]
    recipe: dict[str, Any]  # the options that prepared the text, with `split`
    inputs: list[dict[str, Any]]
    sampling: dict[str, Any] | None


def checked_arrays(values: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    """Return a segmenter's values as little-endian numeric arrays, or raise `ValueError`."""
    arrays = {str(name): np.asarray(array) for name, array in values.items()}
    if any(array.dtype.kind not in "biuf" for array in arrays.values()):
        raise ValueError("learn must give arrays of numbers")
    return {name: array.astype(array.dtype.newbyteorder("<")) for name, array in arrays.items()}


def find_cuts(segmenter: Segmenter, learnt: SegmentationModel, text: Unsplit) -> Flags:
    """Flag the positions at which a word starts. The text is cut in batches of whole lines."""
    ends, cuts = np.flatnonzero(text.ids == 0), text.known.copy()
    edges = np.unique(np.append(ends[run_starts(ends // _BATCH)], ends[-1]))
    for start, stop in progress.track(list(pairwise(edges)), "Segmenting"):
        batch = Unsplit(text.ids[start : stop + 1], text.known[start : stop + 2])
        with plugin_errors(segmenter):
            batch_cuts = np.asarray(segmenter.cut(batch, learnt.arrays), bool)
            if batch_cuts.shape != batch.known.shape:
                raise ValueError("cut must give a flag for each of `known`")
        cuts[start : stop + 2] |= batch_cuts
    return cuts


def write(learnt: SegmentationModel, stream: BinaryIO) -> None:
    shapes = {name: [array.dtype.str, array.shape] for name, array in learnt.arrays.items()}
    index = {name: getattr(learnt, name) for name in _INDEX_KEYS} | {"arrays": shapes}
    arrays = {f"arrays/{name}": array for name, array in learnt.arrays.items()}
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
