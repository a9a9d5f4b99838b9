"""An n-gram model in corpuslab's own file. See docs/stored-formats.md."""

from typing import Any, BinaryIO

import numpy as np

from corpuslab.models import container
from corpuslab.models.lexicon import MARKERS, Lexicon
from corpuslab.models.model import Level, Model
from corpuslab.models.trained import TrainedModel
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.vocabulary import Vocabulary

_ARRAYS = {"keys": "<i8", "probability": "<f8", "backoff": "<f8"}
_PROVENANCE = ("settings", "tokens", "recipe", "inputs", "sampling")
_FLAGS = ("flat", "unseen_is_zero", "is_score")


def write(trained: TrainedModel, stream: BinaryIO) -> None:
    model, lexicon = trained.model, trained.model.lexicon
    index = {
        "order": model.order,
        **{name: getattr(model, name) for name in _FLAGS},
        **{name: getattr(trained, name) for name in _PROVENANCE},
        **{name: getattr(lexicon, name) for name in ("boundaries", "size", "spare")},
        "unit": lexicon.vocabulary.unit,
        "symbols": lexicon.vocabulary.symbols[: lexicon.ordinary],
    }
    arrays = {
        f"{order}/{name}": np.ascontiguousarray(getattr(level, name), dtype)
        for order, level in enumerate(model.levels, 1)
        for name, dtype in _ARRAYS.items()
    }
    if trained.baseline is not None:
        arrays["baseline"] = np.ascontiguousarray(trained.baseline, "<f8")
    container.write(container.MODEL, index, arrays, stream)


def read(data: bytes) -> TrainedModel:
    return container.read(container.MODEL, data, _trained)


def _trained(index: dict[str, Any], members: container.Members) -> TrainedModel:
    array = members.array
    vocabulary = Vocabulary((*index["symbols"], *MARKERS[index["boundaries"]]), index["unit"])
    lexicon = Lexicon(vocabulary, index["boundaries"], index["size"], index["spare"])
    levels = [
        Level(*(array(f"{order}/{name}", dtype) for name, dtype in _ARRAYS.items()))
        for order in range(1, index["order"] + 1)
    ]
    baseline = array("baseline", "<f8") if "baseline" in members.names else None
    contexts = [1, *(len(level.keys) for level in levels)]
    if contexts[1] != len(lexicon) or any(
        (len(level.backoff), len(level.probability)) != tuple(contexts[order : order + 2])
        for order, level in enumerate(levels)
    ):
        raise ValueError("its arrays do not fit together")
    if index["recipe"] is not None:
        Recipe.stored(index["recipe"])
    model = Model(lexicon, levels, *(index[name] for name in _FLAGS))
    return TrainedModel(model, baseline=baseline, **{name: index[name] for name in _PROVENANCE})
