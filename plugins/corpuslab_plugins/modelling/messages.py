"""The statistics, warnings and Gibbs sampling traces that commands report about a model."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from corpuslab.hookspecs import Curves, Smoother
from corpuslab.hookspecs.charts import Chart
from corpuslab.models.model import Model
from corpuslab.models.scoring import Folds, Scores
from corpuslab.models.training import TrainedModel
from corpuslab.runtime.arrays import run_starts
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk.results import Cells, Table, quantity, quoted
from corpuslab.texts.text import Text

Sampling = Mapping[str, Any] | None  # the record of a sampler's run; None if nothing was sampled
Inputs = Sequence[Mapping[str, Any]]  # a result's record of each file that was read

HIGH_OOV_RATE = 0.05  # Warn if more than this share of the tokens is unknown to the model.
NOT_A_PROBABILITY = (
    "This model gives a score, not a probability, so it has no perplexity, and its log_likelihood "
    "is only a sum of log scores. Choose another --model to get a perplexity."
)
MEANINGS = {
    "perplexity": "equally likely choices at each step; lower is better",
    "perplexity_without_oov": "perplexity over the known tokens only",
    "cross_entropy": "bits per token",
    "log_likelihood": "of all the tokens, in nats",
    "pplu": "perplexity divided by the unigram perplexity",
    "tokens": "symbols scored, with the end of each line",
    "oov": "tokens that the model does not know",
}
TRACE_MEANINGS = {
    "sweeps": "passes of the sampler over the text",
    "settled": "whether its likelihood had stopped moving; see --table trace",
}
_NEED_PROBABILITIES = ("perplexity", "perplexity_without_oov", "cross_entropy", "pplu")
_TRACE_TITLE = "The sampler's trace: it has settled where the log-likelihood is level"


def order_columns(trained: TrainedModel) -> Cells:
    """Return, for each order, its numbers of n-grams and contexts and its estimated parameters."""
    levels, size = trained.model.levels, len(trained.model.lexicon)  # the vocabulary size
    return {  # An n-gram's key is context_index * size + symbol_id.
        "order": list(range(1, len(levels) + 1)),
        "ngrams": [len(level.keys) for level in levels],
        "contexts": [len(run_starts(level.keys // size)) for level in levels],
        "parameters": [
            ", ".join(f"{name}={value:.6g}" for name, value in estimates.items())
            for estimates in trained.settings.get("estimates", [{}] * len(levels))
        ],
    }


def score_statistics(scores: Scores, is_score: bool) -> dict[str, Any]:
    """Return the statistics, with None for any that is infinite or (if `is_score`) undefined."""
    values = scores.statistics() | dict.fromkeys(_NEED_PROBABILITIES if is_score else ())
    return {key: v if v is None or math.isfinite(v) else None for key, v in values.items()}


def check_probability(smoother: Smoother) -> None:
    if smoother.form == "score":  # Its values do not sum to 1.
        raise UsageError(
            f"{smoother.name} gives a score, not a probability, so it has no cross-entropy or "
            "perplexity. Choose another --model."
        )


def fold_warnings(name: str, text: Text, folds: Folds, alternative: str) -> list[str]:
    """Warn of a text with fewer lines than folds, and raise if it has a single line."""
    if text.line_count < 2:
        raise InputError(
            f"{name} has only one line, so none can be held out. "
            f"Use --split sentence, or {alternative}."
        )
    if text.line_count >= folds.count:
        return []
    return [f"{name} has only {quantity(text.line_count, 'line')}, so each was a fold of its own."]


def score_warnings(name: str, scores: Scores, *, closed: bool) -> list[str]:
    tokens, warnings = len(scores.logs), []
    if zeros := int(np.isneginf(scores.logs).sum()):
        warnings.append(
            f"The model gives probability zero to {zeros:,} of the {quantity(tokens, 'token')} of "
            f"{name}, so the perplexity is infinite. Choose a --model that smooths."
        )
    return warnings + oov_warnings(name, int(scores.unknown.sum()), tokens, closed=closed)


def oov_warnings(name: str, unknown: int, tokens: int, *, closed: bool) -> list[str]:
    """Warn of a high rate of unknown tokens, and of any at all if the vocabulary is `closed`."""
    warnings = []
    if closed and unknown:
        warnings.append(
            f"The closed vocabulary lacks {quantity(unknown, 'token')} of {name}, each scored as "
            "a symbol of count 0. Use --vocabulary open to give them a share of their own."
        )
    if unknown > HIGH_OOV_RATE * tokens:
        warnings.append(
            f"{unknown / tokens:.0%} of the tokens of {name} are unknown to the model, so the "
            "perplexity is not comparable with another text's. Compare the pplu that `score` gives."
        )
    return warnings


def reuse_warnings(training_files: Inputs, scored_files: Inputs) -> list[str]:
    selections = {file["sha256"]: file.get("where") for file in training_files}
    shared = [
        file["name"]
        for file in scored_files
        # Two different --where selections from one file may have nothing in common.
        if file["sha256"] in selections
        and (not file["where"] or selections[file["sha256"]] in ([], file["where"]))
    ]
    if not shared:
        return []
    more = f" and {quantity(len(shared) - 1, 'more file')}" if len(shared) > 1 else ""
    return [
        f"The model was trained on {shared[0]}{more}, so the perplexity is too optimistic. "
        "Score another text, or name no model to cross-validate."
    ]


def query_warnings(symbols: Sequence[str], model: Model) -> list[str]:
    vocabulary = model.lexicon.vocabulary
    unknown = [symbol for symbol in dict.fromkeys(symbols) if vocabulary.id_of(symbol) is None]
    warnings = [f"The model does not know {quoted(unknown, vocabulary.unit)}."] if unknown else []
    if model.is_score:
        warnings.append("This model gives scores, not probabilities: they do not sum to 1.")
    return warnings


def trace_summary(sampling: Sampling) -> dict[str, Any]:
    return {name: sampling[name] for name in TRACE_MEANINGS} if sampling else {}


def trace_tables(sampling: Sampling) -> dict[str, Table]:
    if not sampling:
        return {}
    columns = {"sweep": range(1, len(sampling["trace"]) + 1), "log_likelihood": sampling["trace"]}
    return {"trace": Table.from_columns(_TRACE_TITLE, columns)}


def trace_charts(sampling: Sampling) -> list[Chart]:
    if not sampling:
        return []
    curve = dict(enumerate(sampling["trace"], 1))
    return [Curves(_TRACE_TITLE, "sweep", "log-likelihood", {"": curve})]
