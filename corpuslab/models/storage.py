"""Saving and loading n-gram models, as ARPA or in the format of docs/stored-formats.md."""

import gzip
from typing import Any, BinaryIO, cast

import numpy as np

from corpuslab.models import arpa, container
from corpuslab.models.lexicon import MARKERS, Lexicon
from corpuslab.models.model import Level, Model
from corpuslab.models.training import TrainedModel
from corpuslab.runtime.errors import InputError
from corpuslab.sources.compression import decompressed
from corpuslab.sources.decoding import decode
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Vocabulary

# These field names are also the stored names, and so must not change.
_ARRAYS = {"keys": "<i8", "probability": "<f8", "backoff": "<f8"}
_PROVENANCE = ("settings", "tokens", "recipe", "inputs", "sampling")
_FLAGS = ("flat", "unseen_is_zero", "is_score")


def is_arpa(name: str) -> bool:
    return name.lower().endswith((".arpa", ".arpa.gz"))


def save(trained: TrainedModel, name: str, stream: BinaryIO) -> None:
    """Write a model as ARPA if `name` ends in .arpa or .arpa.gz, and otherwise as a zip archive."""
    if not is_arpa(name):
        _write_archive(trained, stream)
    elif name.lower().endswith(".gz"):
        with gzip.GzipFile("", "wb", 4, stream, mtime=0) as packed:
            arpa.write(trained.model, cast("BinaryIO", packed))
    else:
        arpa.write(trained.model, stream)


def load(data: bytes, max_bytes: int, unit: str | None = None) -> TrainedModel:
    """Read a model in the format that its content shows. Raises `InputError` ("it is ...")."""
    data = decompressed(data, max_bytes)
    if data.startswith(b"PK"):  # zip
        return container.read(container.MODEL, data, _from_archive)
    if data.startswith(b"mmap lm"):
        raise InputError("it is in KenLM's binary format. Give the ARPA file it was built from.")
    try:
        text = decode(data).text
    except InputError:
        text = ""
    model = arpa.read(text, unit)
    settings = {"model": "arpa", "order": model.order, "boundaries": model.lexicon.boundaries}
    return TrainedModel(model, settings)


def _write_archive(trained: TrainedModel, stream: BinaryIO) -> None:
    model, lexicon = trained.model, trained.model.lexicon
    index = {
        "order": model.order,
        **{name: getattr(model, name) for name in _FLAGS},
        **{name: getattr(trained, name) for name in _PROVENANCE},
        **{name: getattr(lexicon, name) for name in ("boundaries", "size", "spare")},
        "unit": lexicon.vocabulary.unit,
        "symbols": lexicon.vocabulary.symbols[: lexicon.ordinary_count],
    }
    arrays = {
        f"{order}/{name}": np.ascontiguousarray(getattr(level, name), dtype)
        for order, level in enumerate(model.levels, 1)
        for name, dtype in _ARRAYS.items()
    }
    if trained.baseline is not None:
        arrays["baseline"] = np.ascontiguousarray(trained.baseline, "<f8")
    container.write(container.MODEL, index, arrays, stream)


def _from_archive(index: dict[str, Any], members: container.Members) -> TrainedModel:
    vocabulary = Vocabulary((*index["symbols"], *MARKERS[index["boundaries"]]), index["unit"])
    lexicon = Lexicon(vocabulary, index["boundaries"], index["size"], index["spare"])
    levels = [
        Level(*(members.array(f"{order}/{name}", dtype) for name, dtype in _ARRAYS.items()))
        for order in range(1, index["order"] + 1)
    ]
    baseline = members.array("baseline", "<f8") if "baseline" in members.namelist() else None
    contexts = [1, *(len(level.keys) for level in levels)]
    if contexts[1] != len(lexicon) or any(
        (len(level.backoff), len(level.probability)) != tuple(contexts[order : order + 2])
        for order, level in enumerate(levels)
    ):
        raise ValueError("its arrays do not fit together")
    if index["recipe"] is not None:
        Recipe.from_stored(index["recipe"])  # raises if the text's stored options are damaged
    model = Model(lexicon, levels, *(index[name] for name in _FLAGS))
    return TrainedModel(model, baseline=baseline, **{name: index[name] for name in _PROVENANCE})
