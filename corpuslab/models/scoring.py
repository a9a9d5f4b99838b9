"""Scoring a text with a model, token by token, and cross-validation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.models.lexicon import Lexicon, LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.training import TrainedModel, train_model
from corpuslab.runtime import memory, progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, spans
from corpuslab.texts.text import Text


@dataclass(frozen=True)
class Scores:
    """The log probability of each token: the text's symbols, and any </s> that the model has."""

    logs: Floats  # each token's natural log probability
    unknown: Flags  # whether each token is out of vocabulary
    line_offsets: Integers  # each line's first token, and then the number of tokens
    baseline: float | None  # the log-likelihood under the same method at order 1

    def statistics(self) -> dict[str, float | int | None]:
        """Return the summary statistics. "pplu" is the perplexity over the unigram perplexity."""
        tokens, total = len(self.logs), float(self.logs.sum())
        known = self.logs[~self.unknown]
        has_ratio = self.baseline is not None and math.isfinite(self.baseline)
        return {
            "perplexity": perplexity(total, tokens),
            "perplexity_without_oov": perplexity(known.sum(), len(known)) if len(known) else None,
            "cross_entropy": abs(total) / tokens / math.log(2),
            "log_likelihood": total,
            "pplu": perplexity(total - (self.baseline or 0), tokens) if has_ratio else None,
            "tokens": tokens,
            "oov": tokens - len(known),
        }


def perplexity(log_likelihood: float, tokens: int) -> float:
    with np.errstate(over="ignore"):
        return float(np.exp(-log_likelihood / tokens))


def safe_log(probabilities: Floats) -> Floats:
    """"""
    with np.errstate(divide="ignore"):
        return np.log(probabilities)


def predicted_positions(lexicon: Lexicon, encoded: Text) -> Flags:
    """Flag the positions that a model predicts: all but each line's <s>."""
    flags = np.ones(len(encoded), bool)
    flags[encoded.line_offsets[:-1]] = lexicon.start is None
    return flags


def score_text(model: TrainedModel, text: Text) -> Scores:
    size = 36 * len(text)  # bytes
    memory.require(size, "Scoring this text", "Score it in parts, as with --where.")
    lexicon = model.model.lexicon
    encoded = lexicon.encode(text)
    is_predicted = predicted_positions(lexicon, encoded)
    symbols = encoded.symbols[is_predicted]
    ends = np.arange(text.line_count + 1) * (lexicon.boundaries != "none")
    logs = safe_log(model.model.probabilities(encoded)[is_predicted])
    baseline = None if model.baseline is None else float(safe_log(model.baseline)[symbols].sum())
    return Scores(logs, symbols == lexicon.unknown, text.line_offsets + ends, baseline)


def concatenate_scores(parts: Sequence[Scores]) -> Scores:
    lengths = np.concatenate([np.diff(part.line_offsets) for part in parts])
    baselines = [part.baseline for part in parts if part.baseline is not None]
    return Scores(
        np.concatenate([part.logs for part in parts]),
        np.concatenate([part.unknown for part in parts]),
        np.concatenate(([0], np.cumsum(lengths))),
        sum(baselines) if baselines else None,
    )


@dataclass(frozen=True)
class Folds:
    """How to split lines into folds of equal size. Unshuffled folds are consecutive lines."""

    count: int = 5
    shuffle: bool = True
    seed: int = 0

    def settings(self) -> dict[str, int]:
        return {"folds": self.count, "no_shuffle": not self.shuffle, "seed": self.seed}

    def lines(self, line_count: int) -> list[Integers]:
        random = np.random.default_rng(self.seed)
        order = random.permutation(line_count) if self.shuffle else np.arange(line_count)
        return [np.sort(part) for part in np.array_split(order, min(self.count, line_count))]

    def split(self, text: Text) -> Iterator[tuple[Text, Text]]:
        for part in progress.track(self.lines(text.line_count), "Cross-validating"):
            rest = np.delete(np.arange(text.line_count), part)
            yield text.select_lines(rest), text.select_lines(part)


def cross_validate(
    text: Text, method: Method, rules: LexiconRules, folds: Folds
) -> tuple[Scores, list[str]]:
    """Score each line with a model of the other folds. Also return those models' notes."""
    parts, notes = [], []
    for rest, part in folds.split(text):
        with progress.silenced():
            model = train_model(rest, method, rules)
            parts.append(score_text(model, part))
        notes += model.settings["notes"]
    by_fold = concatenate_scores(parts)
    # Put the lines back in the order of the text.
    lines = np.argsort(np.concatenate(folds.lines(text.line_count)))
    starts, stops = by_fold.line_offsets[lines], by_fold.line_offsets[lines + 1]
    tokens, offsets = spans(starts, stops), np.concatenate(([0], np.cumsum(stops - starts)))
    scores = Scores(by_fold.logs[tokens], by_fold.unknown[tokens], offsets, by_fold.baseline)
    return scores, list(dict.fromkeys(notes))
