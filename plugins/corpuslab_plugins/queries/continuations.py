"""A model's likeliest continuations of a context, and how each probability was computed."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from corpuslab.counts.matching import find_sorted
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.method import Method
from corpuslab.models.model import Contexts, Model
from corpuslab.models.training import estimate
from corpuslab.runtime.arrays import Floats, Integers

_MAX_CANDIDATES = 200_000  # at one step of the search
_MIN_BEAM = 50


def continuations(
    model: Model, context: Sequence[int], width: int
) -> tuple[Integers, Floats, bool]:
    """Return rows of `width` ids, their probabilities, and whether the list is complete.

    A row that ends early is filled with </s>. If there are too many continuations, a beam search
    keeps only the continuations that are certainly likelier than every pruned one.
    """
    lexicon = model.lexicon
    multiplicity = lexicon.generable().astype(float)  # <unk> may stand for many symbols.
    multiplicity[lexicon.unknown] = lexicon.unknown_shares
    choices = np.flatnonzero(multiplicity)
    beam = max(_MAX_CANDIDATES // len(choices), _MIN_BEAM)
    contexts, rows, mass = Contexts.after(model, context), np.zeros((1, 0), np.int64), np.ones(1)
    best_pruned = None
    for length in range(1, width + 1):
        probabilities = (contexts.distributions() * multiplicity)[:, choices]
        source, choice = np.divmod(np.arange(probabilities.size), len(choices))
        symbols, ended = choices[choice], (rows[:, -1:] == lexicon.end).any(axis=1)[source]
        mass = mass[source] * np.where(ended, 1, probabilities.ravel())
        kept = np.flatnonzero(~ended | (symbols == lexicon.end))
        if length < width and len(kept) > beam:
            kept = kept[np.argsort(-mass[kept], kind="stable")]
            best_pruned, kept = max(best_pruned or 0, mass[kept[beam]]), kept[:beam]
        rows, mass = np.column_stack((rows[source[kept]], symbols[kept])), mass[kept]
        if length < width:
            _, contexts = contexts.take(source[kept]).step(symbols[kept])
    certain = mass >= min(best_pruned or 0, mass.max())
    return rows[certain], mass[certain], best_pruned is None


def smoothing_terms(
    counts: TrainingCounts, method: Method, context: Sequence[int], symbols: Integers
) -> Iterator[dict[str, Any]]:
    """Yield the columns of --explain for each order that is used, with a value for each symbol."""
    estimated = estimate(counts, method, explained=True)
    model, size = estimated.model, len(counts.lexicon)
    orders = counts.orders(method.order, continuation=method.smoother.continuation)
    lower = np.full(len(symbols), 1 / counts.lexicon.size)
    for length in range(method.order - 1 if model.flat else 0, method.order):  # flat: one order
        suffix = Contexts.after(model, context[len(context) - length :])
        suffix_id = int(suffix.ids[length - 1, 0]) if length else 0
        level, order = model.levels[length], orders[length]
        ids, listed = find_sorted(level.keys, suffix_id * size + symbols)
        ids = np.where(listed, ids, -1)  # An unseen n-gram takes the 0 that is appended below.
        adjusted = np.zeros(len(level.keys), np.int64)
        adjusted[order.counted] = order.counts.count
        backoff = level.backoff[suffix_id] if suffix_id >= 0 else float(not model.unseen_is_zero)
        probability = suffix.distributions()[0, symbols]
        yield {
            "order": np.full(len(symbols), length + 1),
            "count": np.append(order.ngrams.count, 0)[ids],
            "adjusted_count": np.append(adjusted, 0)[ids],
            "kept": np.append(estimated.kept[length], 0)[ids],
            "backoff": np.full(len(symbols), backoff),
            "lower": lower,
            "probability": probability,
        }
        lower = probability
