"""Answers `before`, `after` and the queries of other plugins, from counts or from a model."""

import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from corpuslab.hookspecs import Query
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate
from corpuslab.models.model import Model
from corpuslab.models.training import settings_of
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.memo import cached
from corpuslab.sdk import MODEL, FileName, Result, Session, TextName
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.sdk.results import (
    Layout,
    Table,
    format_number,
    join_with_and,
    method_phrase,
    quantity,
    quoted,
)
from corpuslab.sdk.texts import Corpus
from corpuslab.sdk.training import Trainer, train_or_load
from corpuslab.texts.search import query_symbols
from corpuslab.texts.text import Text
from corpuslab_plugins.modelling import messages
from corpuslab_plugins.queries.answers import Answer, ContextQuery, Question, saved_answer
from corpuslab_plugins.queries.continuations import explanation
from corpuslab_plugins.queries.tables import context_table, explanation_table

_FEW = 20  # occurrences
_NOTES = {
    "likelihood": "Bayes' rule: probability is prior × likelihood, scaled to sum to 1.",
    "lift": "Lift is how many times likelier than usual each is here.",
    "lift_low": "With 95% credence it lies “from” one figure “to” the other.",
}


def ask(
    session: Session,
    text: TextName | None,
    string: str | None,
    *,
    width: int,
    against: TextName | None,
    explain: bool,
    line_start: bool,
    from_: FileName | None,
    seed: int,
) -> Result:
    """The query is the one with the name of the session's command."""
    name = session.command
    if string is None and from_ is not None and text is not None:
        string, text = os.fspath(text), None
    if string is None or (text is None and from_ is None):
        raise UsageError(f"{name} needs a text and a string: corpuslab {name} TEXT STRING")
    if explain and (width > 1 or from_):
        raise UsageError("--explain needs the training text, and --width 1. Drop one or the other.")
    wants_model = not from_ and (explain or MODEL.among(session.options))
    trainer = Trainer(session, seed) if wants_model else None
    if from_:
        loaded = train_or_load(session, text, from_)
    query, options = session.plugins.choose(Query, name)
    question = Question(
        query,
        options,
        []
        if line_start and not string.strip()
        else query_symbols(string.lstrip() if line_start else string, session.texts.recipe),
        width,
        line_start,
    )
    if line_start and (explain or query.side == "before"):
        raise UsageError(
            "--line-start is for what comes after a string, without --explain. Drop it."
        )
    session.texts.check_set()
    settings: dict[str, Any] = {"string": string, "model": None}
    if trainer and not line_start:
        # Kneser-Ney's lower orders are not frequencies, so the string must fill the highest.
        trainer.method = replace(
            trainer.method, order=min(trainer.method.order, len(question.symbols) + 1)
        )
    settings |= settings_of(trainer.method, trainer.rules) if trainer else {}
    if text is None:
        if against or query.side == "before":
            raise UsageError(
                "A saved model can say only what comes after a string, by itself. "
                "Give the text in place of --from."
            )
        session.warn(*_saved_model_warnings(question, loaded.trained.model))
        table = context_table(
            _title(question, session, True),
            answer := saved_answer(question, loaded.trained.model),
            None,
            None,
            session.unit,
        )
        return _result(
            session,
            question,
            [loaded.name],
            [answer],
            {"contexts": table},
            settings | loaded.settings,
        )

    answers: list[Answer] = []
    labels, tables, corpora = [], {}, []
    for found in map(session.texts.find, [text, against] if against else [text]):
        corpora.append(corpus := session.texts.read(found, with_offsets=not answers))
        identity, counted, model = partial(session.texts.identity, found), None, None
        if trainer:
            key = partial(_model_key, identity, question, trainer)
            counted, model = cached("model", key, partial(_fitted, corpus, question, trainer))
        answers.append(
            cached("respondent", identity, partial(ContextQuery, corpus)).answer(question, model)
        )
        labels.append(found.name)
        session.warn(*_warnings(question, found.name, answers[-1], model))
        if explain and trainer and counted and len(answers) == 1:
            tables["explanation"] = _explained(question, trainer, counted, answers[0])
    title, other = _title(question, session, bool(trainer)), answers[1] if against else None
    table = context_table(title, answers[0], other, corpora[0], session.unit)
    return _result(session, question, labels, answers, {"contexts": table, **tables}, settings)


def _model_key(identity: Callable[[], Hashable], question: Question, trainer: Trainer) -> Hashable:
    return identity(), question.step, repr(trainer.settings)


def _fitted(corpus: Corpus, question: Question, trainer: Trainer) -> tuple[TrainingCounts, Model]:
    counted = TrainingCounts(_facing(corpus.text, question), trainer.rules, trainer.method.order)
    return counted, estimate(counted, trainer.method).model


def _facing(text: Text, question: Question) -> Text:
    if question.step > 0:
        return text
    return Text(text.vocabulary, text.symbols[::-1].copy(), len(text) - text.line_offsets[::-1])


def _subject(question: Question, unit: str) -> str:
    symbols = ["<s>"] * question.line_start + list(question.symbols)
    return quoted([(" " if unit == "word" else "").join(symbols)], unit)


def _title(question: Question, session: Session, modelled: bool) -> str:
    verb = "the model expects" if modelled else "stands"
    return f"What {verb} {question.query.side} {_subject(question, session.unit)}"


def _explained(
    question: Question, trainer: Trainer, counted: TrainingCounts, answer: Answer
) -> Table:
    lexicon, method, step = counted.lexicon, trainer.method, question.step
    ranking = next(iter(answer.figures.values()))
    order = sorted(range(len(ranking)), key=lambda row: (-ranking[row], answer.contexts[row]))
    listed = np.append(
        np.flatnonzero(lexicon.writable()), [lexicon.unknown] * (lexicon.unknown_shares > 0)
    )
    read = question.symbols[::step]
    given = [
        lexicon.vocabulary.separator.join(read[len(read) - n :][::step])
        for n in range(method.order)
    ]
    orders = explanation(counted, method, lexicon.ids_of(read), listed[order].astype(np.int64))
    return explanation_table(
        [answer.contexts[row] for row in order], given, orders, lexicon.vocabulary.unit
    )


def _warnings(question: Question, name: str, answer: Answer, model: Model | None) -> list[str]:
    if model:
        return messages.query_warnings(question.symbols, model)
    if not answer.occurrences:
        return [f"{name} never has the string. With --model {DEFAULT_MODEL}, a model answers."]
    if answer.occurrences < _FEW:
        return [
            f"{name} has the string only {quantity(answer.occurrences, 'time')}, "
            "so the figures are rough."
        ]
    return []


def _saved_model_warnings(question: Question, model: Model) -> list[str]:
    short = len(question.symbols) + 1 < model.order and not question.line_start
    return messages.query_warnings(question.symbols, model) + short * [
        "The string is shorter than the model's context, so this comes from its lower orders, "
        "which in Kneser-Ney are not frequencies. Give a longer string, or the text itself."
    ]


def _result(
    session: Session,
    question: Question,
    names: list[str],
    answers: list[Answer],
    tables: Mapping[str, Table],
    settings: Mapping[str, Any],
) -> Result:
    unit, first = session.unit, answers[0]
    counted = [
        f"{quantity(a.occurrences, 'time')} in {n}"
        for n, a in zip(names, answers, strict=True)
        if a.occurrences is not None
    ]
    sentence = f"{_subject(question, unit)} occurs {' and '.join(counted)}. " if counted else ""
    ranked_by, lead = next(iter(first.figures)), tables["contexts"].cells(3)
    shown = "{:.1%}".format if ranked_by == "probability" else format_number
    pairs = zip(lead["context"], lead[ranked_by], strict=True)
    if leaders := [
        f"{quoted([context], unit)} ({shown(value)})" for context, value in pairs if value
    ]:
        where = f"In {names[0]}, likeliest" if len(names) > 1 else "Likeliest"
        by = (
            f" under the {method_phrase(settings['model'], settings['order'])}"
            if settings["model"]
            else ""
        )
        it = "it" if counted else _subject(question, unit)
        sentence += f"{where} {question.query.side} {it}{by}: {join_with_and(leaders)}."
    on_screen = {column.name for column in tables["contexts"].columns if column.on_screen}
    notes = [
        " ".join(note for name, note in _NOTES.items() if name in on_screen and first.contexts)
    ]
    notes += [f"B is {names[-1]}."] * (len(names) > 1)
    notes += ["There are too many such strings to list, so only the likeliest are."] * (
        not first.whole
    )
    notes += [
        "An order's probability is what it keeps, plus backoff × lower; in a back-off model, "
        "one or the other."
    ] * ("explanation" in tables)
    summary = dict(
        zip(("occurrences", "occurrences_against"), (a.occurrences for a in answers), strict=False)
    )
    in_sentence = tuple(summary)
    return session.result(
        sentence.strip() or "The model allows nothing there.",
        settings=settings,
        summary=summary | ({"surprisal": first.bits} if question.line_start else {}),
        tables=tables,
        layout=Layout(
            tuple(filter(None, notes)),
            meanings={"surprisal": "bits that the model spends on the string"},
            in_sentence=in_sentence,
        ),
    )
