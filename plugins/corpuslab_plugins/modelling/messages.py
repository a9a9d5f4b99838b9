"""A model and its figures in words, and when they mean little.

A sampler's run, as part of a result. Each part is empty where nothing was sampled.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from corpuslab.hookspecs import Curves, Smoother
from corpuslab.hookspecs.charts import Chart
from corpuslab.models.model import Model
from corpuslab.models.scoring import Folds, Scores
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk.results import Table, quantity, quoted
from corpuslab.texts.text import Text

MANY_UNKNOWN = 0.05  # of the tokens
NOT_A_PROBABILITY = (
    "This model gives a score, not a probability, so it has no perplexity, and its log_likelihood "
    "is only a sum of log scores. Choose another --model for a figure to compare."
)
MEANINGS = {
    "perplexity": "equally likely choices at each step; lower is better",
    "perplexity_without_oov": "the same, over the known tokens only",
    "cross_entropy": "bits a token",
    "log_likelihood": "of all the tokens, in nats",
    "pplu": "perplexity as a share of that with no context",
    "tokens": "symbols scored, with the end of each line",
    "oov": "of them, those that the model does not know",
}


def score_warnings(name: str, scores: Scores, *, closed: bool) -> list[str]:
    tokens, found = len(scores.logs), []
    if zeros := int(np.isneginf(scores.logs).sum()):
        found.append(
            f"The model gives probability zero to {zeros:,} of the {quantity(tokens, 'token')} of "
            f"{name}, so the perplexity is infinite. Choose a --model that smooths."
        )
    return found + oov_warnings(name, int(scores.unknown.sum()), tokens, closed=closed)


def oov_warnings(name: str, unknown: int, tokens: int, *, closed: bool) -> list[str]:
    found = []
    if closed and unknown:
        found.append(
            f"The closed vocabulary lacks {quantity(unknown, 'token')} of {name}, each scored as "
            "a symbol of count 0. Use --vocabulary open to give them a share of their own."
        )
    if unknown > MANY_UNKNOWN * tokens:
        found.append(
            f"{unknown / tokens:.0%} of the tokens of {name} are unknown to the model, so the "
            "perplexity is not comparable with another text's. Compare the pplu that `score` gives."
        )
    return found


def query_warnings(symbols: Sequence[str], model: Model) -> list[str]:
    vocabulary = model.lexicon.vocabulary
    unknown = [symbol for symbol in dict.fromkeys(symbols) if vocabulary.id_of(symbol) is None]
    found = [f"The model does not know {quoted(unknown, vocabulary.unit)}."] if unknown else []
    return (
        found
        + ["This model gives scores, not probabilities: they do not sum to 1."] * model.is_score
    )


Sampling = Mapping[str, Any] | None
TRACE_MEANINGS = {
    "sweeps": "passes of the sampler over the text",
    "settled": "whether its likelihood had stopped moving; see --table trace",
}
_TITLE = "The sampler's trace: it has settled where this is level"


def trace_summary(sampling: Sampling) -> dict[str, Any]:
    return {name: sampling[name] for name in TRACE_MEANINGS} if sampling else {}


def trace_tables(sampling: Sampling) -> dict[str, Table]:
    if not sampling:
        return {}
    trace = sampling["trace"]
    return {"trace": Table.of(_TITLE, {"sweep": range(1, len(trace) + 1), "log_likelihood": trace})}


def trace_charts(sampling: Sampling) -> list[Chart]:
    if not sampling:
        return []
    return [Curves(_TITLE, "sweep", "log-likelihood", {"": dict(enumerate(sampling["trace"], 1))})]


def check_probability(smoother: Smoother) -> None:
    if smoother.form == "score":
        raise UsageError(
            f"{smoother.name} is no probability, and has no cross-entropy. Choose another --model."
        )


def fold_warnings(name: str, text: Text, folds: Folds, other_way: str) -> list[str]:
    """Refuses a text from which no line can be held out."""
    if text.line_count < 2:
        raise InputError(
            f"{name} has only one line, so none can be held out. "
            f"Use --split sentence, or {other_way}."
        )
    if text.line_count >= folds.count:
        return []
    return [f"{name} has only {quantity(text.line_count, 'line')}, so each was a fold of its own."]
