"""What a model expects next: the likeliest strings of some width, and how each figure was made."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from corpuslab.counts.lookup import find_sorted
from corpuslab.models.contexts import Contexts
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate
from corpuslab.models.method import Method
from corpuslab.models.model import Model
from corpuslab.runtime.arrays import Floats, Integers

_CELLS = 200_000
_FEWEST_PREFIXES = 50


def continuations(
    model: Model, context: Sequence[int], width: int
) -> tuple[Integers, Floats, bool]:
    """Rows of ids, with </s> repeated to fill one; their probabilities; and whether that is all.

    Where there are too many, each that is given is likelier than any that is not.
    """
    lexicon = model.lexicon
    shares = lexicon.writable().astype(float)
    shares[lexicon.unknown] = lexicon.unknown_shares
    choices = np.flatnonzero(shares)
    places, rows, mass, bound = (
        Contexts.after(model, context),
        np.zeros((1, 0), np.int64),
        np.ones(1),
        None,
    )
    for done in range(1, width + 1):
        onward = (places.distributions() * shares)[:, choices]
        source, chosen = np.divmod(np.arange(onward.size), len(choices))
        symbols, ended = choices[chosen], (rows[:, -1:] == lexicon.end).any(axis=1)[source]
        mass = mass[source] * np.where(ended, 1, onward.ravel())
        kept = np.flatnonzero(~ended | (symbols == lexicon.end))
        if done < width and len(kept) > (room := max(_CELLS // len(choices), _FEWEST_PREFIXES)):
            kept = kept[np.argsort(-mass[kept], kind="stable")]
            bound, kept = max(bound or 0, mass[kept[room]]), kept[:room]
        rows, mass = np.column_stack((rows[source[kept]], symbols[kept])), mass[kept]
        if done < width:
            _, places = places.take(source[kept]).step(symbols[kept])
    sure = mass >= min(bound or 0, mass.max())
    return rows[sure], mass[sure], bound is None


def explanation(
    counted: TrainingCounts, method: Method, context: Sequence[int], symbols: Integers
) -> Iterator[dict[str, Any]]:
    """For each order that is used, columns with a value for each of `symbols`."""
    found = estimate(counted, method, explained=True)
    model, size = found.model, len(counted.lexicon)
    orders = counted.orders(method.order, continuation=method.smoother.continuation)
    lower = np.full(len(symbols), 1 / counted.lexicon.size)
    for length in range(method.order - 1 if model.flat else 0, method.order):
        place = Contexts.after(model, context[len(context) - length :])
        known = int(place.ids[length - 1, 0]) if length else 0
        level, order = model.levels[length], orders[length]
        ids, listed = find_sorted(level.keys, known * size + symbols)
        adjusted = np.zeros(len(level.keys), np.int64)
        adjusted[order.counted] = order.counts.count
        columns = {
            "count": order.ngrams.count,
            "adjusted_count": adjusted,
            "kept": found.kept[length],
        }
        weight = level.backoff[known] if known >= 0 else float(not model.unseen_is_zero)
        probability = place.distributions()[0, symbols]
        yield {
            "order": np.full(len(symbols), length + 1),
            **{
                name: np.append(values, 0)[np.where(listed, ids, -1)]
                for name, values in columns.items()
            },
            "backoff": np.full(len(symbols), weight),
            "lower": lower,
            "probability": probability,
        }
        lower = probability
