"""A model as an ARPA file."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from corpuslab import progress
from corpuslab.arrays import Floats, chunks
from corpuslab.errors import UsageError
from corpuslab.models.arpa.spelling import spellings
from corpuslab.models.model import Level, Model

ZERO = -99.0
"""ARPA's stand-in for the logarithm of 0."""


def write(model: Model, stream: BinaryIO) -> None:
    levels = list(_flattened(model)) if model.flat and model.order > 1 else model.levels
    words = np.array(spellings(model.lexicon.vocabulary), object)
    sizes = "".join(f"ngram {n}={len(level.keys)}\n" for n, level in enumerate(levels, 1))
    stream.write(f"\\data\\\n{sizes}".encode())
    for order, level in enumerate(levels, 1):
        stream.write(f"\n\\{order}-grams:\n".encode())
        line = "{:.9g}\t" + " ".join(["{}"] * order) + "\t{:.9g}" * (order < len(levels)) + "\n"
        for piece in progress.track(list(chunks(len(level.keys))), f"Writing the {order}-grams"):
            ids, columns = np.arange(piece.start, piece.stop), list[list[str]]()
            for each in reversed(levels[:order]):
                ids, symbols = np.divmod(each.keys[ids], len(words))
                columns.insert(0, words[symbols].tolist())
            weights = [_logs(above.backoff[piece]) for above in levels[order : order + 1]]
            lines = map(line.format, _logs(level.probability[piece]), *columns, *weights)
            stream.write("".join(lines).encode())
    stream.write(b"\n\\end\\\n")


def _logs(values: Floats) -> list[float]:
    logs = np.log10(values, out=np.full(len(values), ZERO), where=values > 0)
    # Rounding must not leave a certainty above 1, which KenLM refuses.
    rounded: list[float] = np.where(np.abs(logs) < 1e-12, 0.0, logs).tolist()
    return rounded


def _flattened(model: Model) -> Iterator[Level]:
    """The same figures in a model that does back off: to lower orders that are all uniform.

    Only the longest contexts, and those that start with <s>, are ever a line's whole context.
    """
    lexicon = model.lexicon
    if lexicon.start is None:
        raise UsageError(
            "Without <s>, ARPA cannot express a model that uses no lower order. "
            "Drop --boundaries, or save it under a name that does not end in .arpa."
        )
    unseen = (not model.unseen_is_zero) / lexicon.size
    opens_line = model.levels[0].keys == lexicon.start
    yield Level(model.levels[0].keys, unseen * ~opens_line, np.ones(1))
    for level in model.levels[1:-1]:
        backoff = np.where(opens_line, level.backoff, 1)
        opens_line = opens_line[level.keys // len(lexicon)]
        yield Level(level.keys, np.where(opens_line, level.probability, unseen), backoff)
    yield model.levels[-1]
