"""Computes the contexts of a string and their statistics, for one text or one saved model."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from corpuslab.hookspecs import Neighbours, Query
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.models.lexicon import Lexicon
from corpuslab.models.model import Model
from corpuslab.models.scoring import safe_log
from corpuslab.runtime.arrays import Floats, Integers, look_up
from corpuslab.runtime.options import as_keywords
from corpuslab.texts.examples import Examples
from corpuslab.texts.search import Hits, Phrase
from corpuslab.texts.text import END, START, UNKNOWN, Text, Vocabulary
from corpuslab_plugins.queries.continuations import continuations
from corpuslab_plugins.queries.neighbours import NeighbourIndex


@dataclass(frozen=True)
class Answer:
    """The contexts of a string. Each array has an entry for each context."""

    name: str  # of the text or the saved model
    contexts: list[str]
    statistics: dict[str, Floats]  # by column name
    counts: Integers | None  # None for a saved model, which has no text
    hits: Hits | None  # of the string; None for a saved model
    # Returns the first and last position of an example of some contexts, which must all occur.
    examples: Callable[[Examples, Integers], tuple[Integers, Integers]] | None
    from_model: bool
    is_complete: bool  # False if a model had too many contexts to list
    surprisal: float | None  # of a string that starts a line, in bits

    @property
    def occurrences(self) -> int | None:
        return None if self.hits is None else len(self.hits[0])

    @property
    def ranked_by(self) -> str:
        return next(iter(self.statistics))


@dataclass(frozen=True)
class ContextQuery:
    """A request for the contexts (neighbouring symbols) on one side of a string."""

    plugin: Query  # names the side, and computes the statistics
    plugin_options: Mapping[str, Any]
    string: Sequence[str]  # as symbols
    width: int  # of a context, in symbols
    line_start: bool  # The string, which may then be empty, must start a line.
    wildcards: Phrase = ()  # the query, if it has wildcards or alternatives

    @property
    def direction(self) -> int:
        return 1 if self.plugin.side == "after" else -1

    def answer_from_text(self, name: str, index: NeighbourIndex, model: Model | None) -> Answer:
        """List the contexts that occur in the text or, given a model, the predicted contexts."""
        text, direction = index.text, self.direction
        firsts, lasts = index.find(self.string, self.wildcards, line_start=self.line_start)
        if model and model.lexicon.ordinary_count < len(text.vocabulary):
            index = NeighbourIndex(text, partial(_with_unknown, lexicon=model.lexicon))
        rows, counts, context_ids = index.count_beside(firsts, lasts, direction, self.width)
        contexts, text_counts = _spell(index.vocabulary, rows, direction), counts
        widths = (rows != index.marker(direction)).sum(axis=1)

        def spans(hits: Integers) -> tuple[Integers, Integers]:  # of the string with its context
            width, first, last = widths[context_ids[hits]], firsts[hits], lasts[hits]
            return (first, last + width) if direction > 0 else (first - width, last)

        def examples(chooser: Examples, listed: Integers) -> tuple[Integers, Integers]:
            return spans(chooser.choose(context_ids, at[listed], spans, text_counts))

        at: Integers = np.arange(len(contexts))  # each listed context's index among the text's
        predicted, is_complete = None, True
        if model:
            text_contexts = contexts
            contexts, model_rows, predicted, is_complete = self._predict(model)
            at = positions_in(text_contexts, contexts)
            counts = np.append(counts, 0)[at]
            symbols = _reading_vocabulary(model, direction).symbols
            rows = positions_in(index.vocabulary.symbols, symbols)[model_rows]
        anywhere = index.count_anywhere(rows, direction) if len(rows) else counts
        neighbours = Neighbours(counts, anywhere, len(firsts), index.context_tokens, predicted)
        return Answer(
            name,
            contexts,
            self._statistics(neighbours),
            counts,
            hits=(firsts, lasts),
            examples=examples,
            from_model=model is not None,
            is_complete=is_complete,
            surprisal=self._surprisal(model),
        )

    def answer_from_saved_model(self, name: str, model: Model) -> Answer:
        """List the predicted contexts with only the first statistic: the others need the text."""
        contexts, _, predicted, is_complete = self._predict(model)
        zeros = np.zeros(len(contexts), np.int64)
        statistics = self._statistics(Neighbours(zeros, zeros, 0, 1, predicted))
        return Answer(
            name,
            contexts,
            dict(list(statistics.items())[:1]),
            counts=None,
            hits=None,
            examples=None,
            from_model=True,
            is_complete=is_complete,
            surprisal=self._surprisal(model),
        )

    def _statistics(self, neighbours: Neighbours) -> dict[str, Floats]:
        with plugin_errors(self.plugin):
            columns = self.plugin.figures(neighbours, **as_keywords(self.plugin_options))
            statistics = {str(name): np.asarray(values, float) for name, values in columns.items()}
            if {values.shape for values in statistics.values()} != {neighbours.count.shape}:
                raise ValueError("it must give columns with one number for each neighbour")
        return statistics

    def _predict(self, model: Model) -> tuple[list[str], Integers, Floats, bool]:
        """Return contexts as strings and as ids, their probabilities, and `is_complete`."""
        history = model.lexicon.ids_of(self.string[:: self.direction])
        if self.line_start and model.lexicon.start is not None:
            history.insert(0, model.lexicon.start)
        rows, probabilities, is_complete = continuations(model, history, self.width)
        contexts = _spell(_reading_vocabulary(model, self.direction), rows, self.direction)
        return contexts, rows, probabilities, is_complete

    def _surprisal(self, model: Model | None) -> float | None:
        if model is None or not self.line_start:
            return None
        start = [] if model.lexicon.start is None else [model.lexicon.start]
        symbols = np.array(start + model.lexicon.ids_of(self.string), np.int64)
        line = Text(model.lexicon.vocabulary, symbols, np.array([0, len(symbols)]))
        return abs(float(safe_log(model.probabilities(line)[len(start) :]).sum())) / math.log(2)


def positions_in(strings: Sequence[str], targets: Sequence[str]) -> Integers:
    """Return the index in `strings` of each of `targets`, or -1 if it is missing."""
    positions = dict(zip(strings, range(len(strings)), strict=True))
    return np.array([positions.get(string, -1) for string in targets], np.int64)


def _with_unknown(text: Text, lexicon: Lexicon) -> Text:
    """Return the text as the model counted it, with <unk> for its rare symbols."""
    symbols = (*lexicon.vocabulary.symbols[: lexicon.ordinary_count], UNKNOWN)
    vocabulary = Vocabulary(symbols, text.vocabulary.unit)
    ids = vocabulary.ids_or(text.vocabulary.symbols, lexicon.ordinary_count)
    return Text(vocabulary, look_up(ids, text.symbols), text.line_offsets)


def _reading_vocabulary(model: Model, direction: int) -> Vocabulary:
    """Return the model's vocabulary, with <s> and </s> swapped if it models reversed lines."""
    vocabulary, swap = model.lexicon.vocabulary, {END: START, START: END} if direction < 0 else {}
    return Vocabulary(tuple(swap.get(s, s) for s in vocabulary.symbols), vocabulary.unit)


def _spell(vocabulary: Vocabulary, rows: Integers, direction: int) -> list[str]:
    """Return each row of ids as a string in reading order, with <s> or </s> only once."""
    marker = vocabulary.id_of(END if direction > 0 else START)
    lengths = np.minimum((rows != marker).sum(axis=1) + 1, rows.shape[1])
    strings = np.empty(len(rows), object)
    for length in set(lengths.tolist()):
        chosen = lengths == length
        strings[chosen] = vocabulary.spell(rows[chosen, :length][:, ::direction])
    return list(strings)
