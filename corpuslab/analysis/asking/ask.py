"""`before` and `after`: what stands beside a string."""

import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from corpuslab.analysis import flags
from corpuslab.analysis.asking.answers import Answer, ContextQuery, Question, saved_answer
from corpuslab.analysis.asking.tables import context_table, explanation_table
from corpuslab.analysis.memory import cached
from corpuslab.analysis.modelling import choices, telling
from corpuslab.analysis.modelling.choices import ModelOptions
from corpuslab.analysis.modelling.source import Trainer, model_of, text_options
from corpuslab.analysis.phrasing import join_with_and, quantity, quoted
from corpuslab.analysis.request import Request, TextName
from corpuslab.errors import UsageError
from corpuslab.hookspecs import Query
from corpuslab.library.corpus import Corpus
from corpuslab.library.lookup import check_fetched
from corpuslab.models.continuations import explanation
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate
from corpuslab.models.model import Model
from corpuslab.models.trained import settings_of
from corpuslab.output.cells import format_number
from corpuslab.output.result import Result
from corpuslab.output.table import Table
from corpuslab.output.view import Layout
from corpuslab.texts.search import query_symbols
from corpuslab.texts.text import Text

_FEW = 20  # occurrences
_NOTES = {
    "likelihood": "Bayes' rule: probability is prior × likelihood, scaled to sum to 1.",
    "lift": "Lift is how many times likelier than usual each is here.",
    "lift_low": "With 95% credence it lies “from” one figure “to” the other.",
}


class QueryOptions(ModelOptions, total=False):
    width: int
    against: TextName | None
    explain: bool
    line_start: bool
    seed: int
    from_: TextName | None


def before(text: TextName, string: str, **options: Unpack[QueryOptions]) -> Result:
    """What stands before a string, `width` symbols of it, with the parts of Bayes' rule.

    With `model`, what a model of the reversed lines expects there. `against` adds another text.
    """
    return ask("before", text, string, **options)


def after(
    text: TextName | None, string: str | None = None, **options: Unpack[QueryOptions]
) -> Result:
    """What stands after a string, or what a `model` expects there; `explain` shows why.

    With a saved model (`from_`), give only the string.
    """
    return ask("after", text, string, **options)


def ask(name: str, text: TextName | None, string: str | None, **options: Any) -> Result:
    width, explain = flags.WIDTH.parse(options.pop("width", 1)), options.pop("explain", False)
    line_start, seed = bool(options.pop("line_start", False)), options.pop("seed", 0)
    against, saved = options.pop("against", None), options.pop("from_", None)
    if string is None and saved is not None and text is not None:
        string = os.fspath(text)
        text = None
    if string is None or (text is None and saved is None):
        raise UsageError(f"{name} needs a text and a string: corpuslab {name} TEXT STRING")
    if explain and (width > 1 or saved):
        raise UsageError("--explain needs the training text, and --width 1. Drop one or the other.")
    trainer = (
        Trainer(name, options, seed)
        if not saved and (explain or choices.training_options(options))
        else None
    )
    if saved:
        request, loaded, label = model_of(name, text, saved, options)
    else:
        request = trainer.request if trainer else Request(name, text_options(name, options))
    query = request.host.get(Query, name)
    question = Question(
        query,
        request.options_of(query),
        []
        if line_start and not string.strip()
        else query_symbols(string.lstrip() if line_start else string, request.recipe),
        width,
        line_start,
    )
    if line_start and (explain or query.side == "before"):
        raise UsageError(
            "--line-start is for what comes after a string, without --explain. Drop it."
        )
    request.check_set()
    settings: dict[str, Any] = {
        "string": string,
        "width": width,
        "line_start": line_start,
        "model": None,
    }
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
        request.warnings += _saved_doubts(question, loaded.model)
        table = context_table(
            _title(question, request, True),
            answer := saved_answer(question, loaded.model),
            None,
            None,
            request.recipe.unit,
        )
        return _result(
            request, question, [label], [answer], {"contexts": table}, settings | loaded.settings
        )

    check_fetched(names := [text, *([against] if against else [])])
    answers: list[Answer] = []
    labels, tables, corpora = [], {}, []
    for found in map(request.find, names):
        corpora.append(corpus := request.read(found, with_offsets=not answers))
        identity, counted, model = partial(request.identity, found), None, None
        if trainer:
            key = partial(_model_key, identity, question, trainer)
            counted, model = cached("model", key, partial(_fitted, corpus, question, trainer))
        answers.append(
            cached("respondent", identity, partial(ContextQuery, corpus)).answer(question, model)
        )
        labels.append(found.name)
        request.warnings += _doubts(question, found.name, answers[-1], model)
        if explain and trainer and counted and len(answers) == 1:
            tables["explanation"] = _explained(question, trainer, counted, answers[0])
    title, other = _title(question, request, bool(trainer)), answers[1] if against else None
    table = context_table(title, answers[0], other, corpora[0], request.recipe.unit)
    return _result(request, question, labels, answers, {"contexts": table, **tables}, settings)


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


def _title(question: Question, request: Request, modelled: bool) -> str:
    verb = "the model expects" if modelled else "stands"
    return f"What {verb} {question.query.side} {_subject(question, request.recipe.unit)}"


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


def _doubts(question: Question, name: str, answer: Answer, model: Model | None) -> list[str]:
    if model:
        return telling.query_warnings(question.symbols, model)
    if not answer.occurrences:
        return [
            f"{name} never has the string. With --model {flags.DEFAULT_MODEL}, a model answers."
        ]
    if answer.occurrences < _FEW:
        return [
            f"{name} has the string only {quantity(answer.occurrences, 'time')}, "
            "so the figures are rough."
        ]
    return []


def _saved_doubts(question: Question, model: Model) -> list[str]:
    short = len(question.symbols) + 1 < model.order and not question.line_start
    return telling.query_warnings(question.symbols, model) + short * [
        "The string is shorter than the model's context, so this comes from its lower orders, "
        "which in Kneser-Ney are not frequencies. Give a longer string, or the text itself."
    ]


def _result(
    request: Request,
    question: Question,
    names: list[str],
    answers: list[Answer],
    tables: Mapping[str, Table],
    settings: Mapping[str, Any],
) -> Result:
    unit, first = request.recipe.unit, answers[0]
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
            f" under the {telling.method_phrase(settings['model'], settings['order'])}"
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
    return request.result(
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
