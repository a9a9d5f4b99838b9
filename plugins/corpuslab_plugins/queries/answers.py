"""One text's answer to a query, by counting and by a model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import regex

from corpuslab.hookspecs import UNSPACED_LETTER, Neighbours, Query
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.models.lexicon import Lexicon
from corpuslab.models.model import Model
from corpuslab.models.scoring import safe_log
from corpuslab.runtime.arrays import Floats, Integers, look_up
from corpuslab.runtime.options import as_keywords
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.search import Search
from corpuslab.texts.text import END, START, UNKNOWN, Text, Vocabulary
from corpuslab_plugins.queries.continuations import continuations
from corpuslab_plugins.queries.neighbours import NeighbourIndex


@dataclass(frozen=True)
class Question:
    query: Query
    options: Mapping[str, Any]
    symbols: Sequence[str]
    width: int
    line_start: bool = False  # The string, which may be empty, opens a line.

    @property
    def step(self) -> int:
        return 1 if self.query.side == "after" else -1


@dataclass(frozen=True)
class Answer:
    contexts: list[str]
    counts: Integers | None  # None where there is only a saved model
    figures: dict[str, Floats]  # The first ranks the contexts.
    occurrences: int | None
    examples: Integers  # (contexts, 2) the first and last position of one; -1 if there is none
    whole: bool = True  # whether a model's every context is listed
    bits: float | None = None  # that a model spends on a string that opens a line
    modelled: bool = False


class ContextQuery:
    def __init__(self, corpus: Corpus) -> None:
        self.corpus, self._around = corpus, NeighbourIndex(corpus.text)

    def answer(self, question: Question, model: Model | None = None) -> Answer:
        around, step, text = self._around, question.step, self.corpus.text
        if model and model.lexicon.ordinary < len(text.vocabulary):
            around = NeighbourIndex(_with_unknown(text, model.lexicon))
        firsts = text.line_offsets[:-1]
        firsts, lasts = self._hits(question.symbols) if question.symbols else (firsts, firsts - 1)
        if question.line_start:
            opening = firsts == text.line_offsets[text.line_of(firsts)]
            firsts, lasts = firsts[opening], lasts[opening]
        rows, counts, first_hits = around.beside(
            lasts if step > 0 else firsts, text.line_of(firsts), step, question.width
        )
        contexts = _spelt(around.vocabulary, rows, step)
        spans = np.column_stack((firsts[first_hits], lasts[first_hits]))
        spans[:, int(step > 0)] += step * (rows != around.marker(step)).sum(axis=1)
        predicted, whole = None, True
        if model:
            counted, (contexts, own_rows, predicted, whole) = (
                contexts,
                _predictions(question, model),
            )
            index = dict(zip(counted, range(len(counted)), strict=True))
            found = np.array([index.get(context, -1) for context in contexts])
            counts, spans = np.append(counts, 0)[found], np.vstack((spans, [-1, -1]))[found]
            symbols = _as_read(model.lexicon.vocabulary, step).symbols
            rows = np.array(
                [-1 if (id_ := around.vocabulary.id_of(s)) is None else id_ for s in symbols]
            )[own_rows]
        anywhere = around.frequencies(rows, step) if len(rows) else counts
        neighbours = Neighbours(counts, anywhere, len(firsts), around.places, predicted)
        return Answer(
            contexts,
            counts,
            _figures(question, neighbours),
            len(firsts),
            spans.clip(max=len(text) - 1),
            whole,
            _bits(question, model),
            model is not None,
        )

    def _hits(self, symbols: Sequence[str]) -> tuple[Integers, Integers]:
        if self._around.vocabulary.unit == "word" and regex.search(
            f"(?V1){UNSPACED_LETTER}", "".join(symbols)
        ):
            return self._search.string(
                "".join(symbols) if _all_unspaced(symbols) else " ".join(symbols)
            )
        firsts = self._around.occurrences(symbols)
        return firsts, firsts + len(symbols) - 1

    @cached_property
    def _search(self) -> Search:
        return Search(self.corpus.text)


def saved_answer(question: Question, model: Model) -> Answer:
    contexts, _, predicted, whole = _predictions(question, model)
    nothing = np.zeros(len(contexts), np.int64)
    figures = _figures(question, Neighbours(nothing, nothing, 0, 1, predicted))
    ranking = dict(list(figures.items())[:1])  # The others need the text.
    return Answer(
        contexts,
        None,
        ranking,
        None,
        np.full((len(contexts), 2), -1),
        whole,
        _bits(question, model),
    )


def _with_unknown(text: Text, lexicon: Lexicon) -> Text:
    """As the model counted it: its rare symbols are all <unk>."""
    symbols = (*lexicon.vocabulary.symbols[: lexicon.ordinary], UNKNOWN)
    vocabulary = Vocabulary(symbols, text.vocabulary.unit)
    ids = vocabulary.ids_or(text.vocabulary.symbols, lexicon.ordinary)
    return Text(vocabulary, look_up(ids, text.symbols), text.line_offsets)


def _bits(question: Question, model: Model | None) -> float | None:
    if model is None or not question.line_start:
        return None
    start, lexicon = [] if model.lexicon.start is None else [model.lexicon.start], model.lexicon
    symbols = np.array(start + lexicon.ids_of(question.symbols), np.int64)
    line = Text(lexicon.vocabulary, symbols, np.array([0, len(symbols)]))
    return abs(float(safe_log(model.probabilities(line)[len(start) :]).sum())) / math.log(2)


def _all_unspaced(symbols: Sequence[str]) -> bool:
    """A tokenizer may cut such a string by itself otherwise than it did in the text."""
    return bool(regex.fullmatch(rf"(?V1)[{UNSPACED_LETTER}\p{{M}}]+", "".join(symbols)))


def _predictions(question: Question, model: Model) -> tuple[list[str], Integers, Floats, bool]:
    step, lexicon = question.step, model.lexicon
    context = lexicon.ids_of(question.symbols[::step])
    context[:0] = [lexicon.start] if question.line_start and lexicon.start is not None else []
    rows, predicted, whole = continuations(model, context, question.width)
    return _spelt(_as_read(lexicon.vocabulary, step), rows, step), rows, predicted, whole


def _as_read(vocabulary: Vocabulary, step: int) -> Vocabulary:
    """A model of the reversed lines ends where they start."""
    swap = {END: START, START: END} if step < 0 else {}
    return Vocabulary(tuple(swap.get(each, each) for each in vocabulary.symbols), vocabulary.unit)


def _spelt(vocabulary: Vocabulary, rows: Integers, step: int) -> list[str]:
    marker = vocabulary.id_of(END if step > 0 else START)
    lengths = np.minimum((rows != marker).sum(axis=1) + 1, rows.shape[1])
    spelt = np.empty(len(rows), object)
    for length in set(lengths.tolist()):
        spelt[lengths == length] = vocabulary.spell(rows[lengths == length, :length][:, ::step])
    return list(spelt)


def _figures(question: Question, neighbours: Neighbours) -> dict[str, Floats]:
    with plugin_errors(question.query):
        given = question.query.figures(neighbours, **as_keywords(question.options))
        figures = {str(name): np.asarray(values, float) for name, values in given.items()}
        if {values.shape for values in figures.values()} != {neighbours.count.shape}:
            raise ValueError("it must give columns with one number for each neighbour")
    return figures
