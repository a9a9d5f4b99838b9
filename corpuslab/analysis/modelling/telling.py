"""A model and its figures in words, and when they mean little."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from corpuslab.analysis.phrasing import quantity, quoted
from corpuslab.models.model import Model
from corpuslab.models.scoring import Scores
from corpuslab.models.trained import TrainedModel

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


def method_phrase(name: str, order: int) -> str:
    return f"{name} {order}-gram model"


def model_phrase(trained: TrainedModel, name: str, *, saved: bool) -> str:
    method = method_phrase(trained.settings["model"].replace("arpa", "ARPA"), trained.model.order)
    return f"the {method} {'in' if saved else 'of'} {name}"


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


def sampling_warnings(sampling: Mapping[str, Any] | None) -> list[str]:
    if sampling is None:
        return []
    sweeps = quantity(sampling["sweeps"], "sweep")
    stopped = f"The sampler was stopped by Ctrl-C after {sweeps}; this is its work so far."
    unsettled = f"The sampler had not clearly settled after {sweeps}. Give it more: --set sweeps=N."
    return [stopped] * sampling["interrupted"] + [unsettled] * (not sampling["settled"])


def query_warnings(symbols: Sequence[str], model: Model) -> list[str]:
    vocabulary = model.lexicon.vocabulary
    unknown = [symbol for symbol in dict.fromkeys(symbols) if vocabulary.id_of(symbol) is None]
    found = [f"The model does not know {quoted(unknown, vocabulary.unit)}."] if unknown else []
    return (
        found
        + ["This model gives scores, not probabilities: they do not sum to 1."] * model.is_score
    )
