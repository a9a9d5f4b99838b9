"""Runs `before`, `after` and the queries of other plugins, and builds their result."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from corpuslab.hookspecs import Query
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.model import Model
from corpuslab.models.training import estimate
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.memo import cached
from corpuslab.sdk import MODEL, FileName, Result, Session, TextName, results
from corpuslab.sdk.options import DEFAULT_MODEL
from corpuslab.sdk.results import Layout, Table, method_phrase, quantity, quoted
from corpuslab.sdk.texts import Corpus, Input
from corpuslab.sdk.training import Trainer, train_or_load
from corpuslab.texts.queries import as_in_text, parse_query, query_symbols, unescaped
from corpuslab.texts.text import Text
from corpuslab_plugins.concordance.searching import (
    Found,
    dropped_warnings,
    match_notes,
    match_tables,
    read_query,
    warn_of_misses,
)
from corpuslab_plugins.modelling.messages import query_warnings
from corpuslab_plugins.queries.answers import Answer, ContextQuery
from corpuslab_plugins.queries.neighbours import NeighbourIndex
from corpuslab_plugins.queries.tables import context_table, explanation_table

_FEW_OCCURRENCES = 20
_COLUMN_NOTES = {
    "likelihood": "Bayes' rule: probability is prior × likelihood, scaled to sum to 1.",
    "lift": "Lift is how many times likelier than usual each context is here.",
    "lift_low": "“from” and “to” give the lift's 95% credible interval.",
}


def run_query(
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
    """Run the `Query` plugin that has the same name as the session's command."""
    name = session.command
    if string is None and from_ is not None and text is not None:
        string, text = os.fspath(text), None  # With --from, the only argument is the string.
    if string is None or (text is None and from_ is None):
        raise UsageError(f"{name} needs a text and a string: corpuslab {name} TEXT STRING")
    if explain and (width > 1 or from_):
        raise UsageError("--explain needs the training text, and --width 1. Drop one or the other.")
    wants_model = not from_ and (explain or MODEL.among(session.options))
    trainer = Trainer(session, seed) if wants_model else None
    if from_:
        saved = train_or_load(session, text, from_)
    plugin, options = session.plugins.choose(Query, name)
    query_text = string.lstrip() if line_start else string
    is_empty = line_start and not query_text
    recipe = session.texts.first_recipe() if text else session.texts.recipe
    parsed = None if is_empty else parse_query(query_text, recipe)
    has_wildcards = bool(parsed and not parsed.is_literal)
    if has_wildcards and (trainer or from_):
        raise UsageError("A model needs a plain string. Drop * and |, or drop the model's options.")
    symbols = (
        [] if is_empty or has_wildcards else query_symbols(unescaped(query_text, recipe), recipe)
    )
    query = ContextQuery(plugin, options, symbols, width, line_start)
    if line_start and (explain or plugin.side == "before"):
        raise UsageError(
            "--line-start is for what comes after a string, without --explain. Drop it."
        )
    session.texts.check_set()
    settings: dict[str, Any] = {"string": string, "model": None}

    if text is None:
        if against or plugin.side == "before":
            raise UsageError(
                "A saved model can only predict what comes after a string, without --against. "
                "Give the text in place of --from."
            )
        session.warn(*dropped_warnings(query_text, parsed.dropped if parsed else "", recipe))
        session.warn(*query_warnings(symbols, saved.trained.model))
        if len(symbols) + 1 < saved.trained.model.order and not line_start:
            session.warn(
                "The string is shorter than the model's context, so this comes from its lower "
                "orders, which in Kneser-Ney are not frequencies. Give a longer string, or the "
                "text itself."
            )
        answer = query.answer_from_saved_model(saved.name, saved.trained.model)
        return _result(session, query, [answer], settings | saved.settings)

    if trainer:
        if not line_start:
            # Kneser-Ney's lower orders are not frequencies, so only the highest order may be used.
            order = min(trainer.method.order, len(symbols) + 1)
            trainer.method = replace(trainer.method, order=order)
        settings |= trainer.settings
    answers: list[Answer] = []
    corpora, explanation, searches = [], None, list[Found]()
    for source in map(session.texts.find, [text, against] if against else [text]):
        is_first = not answers
        corpus = session.texts.read(source)
        if is_first and parsed:
            parsed = read_query(session, query_text, recipe, corpus)
        if parsed and has_wildcards:
            query = replace(query, string=str(parsed).split(" "), wildcards=parsed.phrase)
        elif is_first and symbols and recipe.unit == "word":
            in_text = as_in_text(unescaped(query_text, recipe), symbols, corpus, recipe)
            query = replace(
                query, string=in_text if len(in_text) == len(symbols) or not trainer else symbols
            )
        counts, model = _fit(session, source, corpus, query, trainer) if trainer else (None, None)
        key = partial(session.texts.identity, source)
        index = cached("neighbours", key, partial(NeighbourIndex, corpus))
        answer = query.answer_from_text(source.name, index, model)
        session.warn(*(query_warnings(symbols, model) if model else _frequency_warnings(answer)))
        if parsed and answer.hits:
            searches.append(Found(parsed, corpus, *answer.hits))
            if is_first:
                warn_of_misses(session, query_text, searches[0], recipe)
        if explain and trainer and counts and is_first:
            explanation = explanation_table(query, answer, counts, trainer.method)
        answers.append(answer)
        corpora.append(corpus)
    return _result(session, query, answers, settings, corpora[0], explanation, searches)


def _fit(
    session: Session, source: Input, corpus: Corpus, query: ContextQuery, trainer: Trainer
) -> tuple[TrainingCounts, Model]:
    """Train a model, of the reversed lines for `before`, or take it from the cache."""

    def train() -> tuple[TrainingCounts, Model]:
        text = corpus.text
        if query.direction < 0:
            offsets = len(text) - text.line_offsets[::-1]
            text = Text(text.vocabulary, text.symbols[::-1].copy(), offsets)
        counts = TrainingCounts(text, trainer.rules, trainer.method.order)
        return counts, estimate(counts, trainer.method).model

    variant = query.direction, repr(trainer.settings)
    return cached("model", lambda: (session.texts.identity(source), variant), train)


def _frequency_warnings(answer: Answer) -> list[str]:
    if not answer.occurrences:
        remedy = f"For an estimate, use --model {DEFAULT_MODEL}."
        return [f"The string does not occur in {answer.name}. {remedy}"]
    if answer.occurrences < _FEW_OCCURRENCES:
        times = quantity(answer.occurrences, "time")
        return [f"{answer.name} has the string only {times}, so the probabilities are rough."]
    return []


def _result(
    session: Session,
    query: ContextQuery,
    answers: Sequence[Answer],
    settings: Mapping[str, Any],
    corpus: Corpus | None = None,
    explanation: Table | None = None,
    searches: Sequence[Found] = (),
) -> Result:
    """Build the result. A second answer is that of --against."""
    unit, side = session.unit, query.plugin.side
    answer, against = answers[0], answers[1] if answers[1:] else None
    symbols = ["<s>", *query.string] if query.line_start else query.string
    string = quoted([(" " if unit == "word" else "").join(symbols)], unit)
    title = f"What {'the model expects' if answer.from_model else 'stands'} {side} {string}"
    table = context_table(title, answer, against, corpus, unit, session.texts.hidden_words())

    headline = []
    frequencies = [
        f"{quantity(each.occurrences, 'time')} in {each.name}"
        for each in answers
        if each.occurrences is not None
    ]
    if frequencies:
        headline.append(f"{string} occurs {' and '.join(frequencies)}.")
    if top_contexts := _top_contexts(table, answer.ranked_by, unit):
        opening = f"In {answer.name}, likeliest" if against else "Likeliest"
        opening += f" {side} {'it' if frequencies else string}"
        if settings["model"]:
            opening += f" under the {method_phrase(settings['model'], settings['order'])}"
        headline.append(f"{opening}: {top_contexts}.")

    on_screen = {column.name for column in table.columns if column.on_screen}
    column_notes = [note for name, note in _COLUMN_NOTES.items() if name in on_screen]
    notes = [" ".join(column_notes)] if column_notes and answer.contexts else []
    summary = {"occurrences": answer.occurrences}
    if against:
        notes.append(f"B is {against.name}.")
        summary["occurrences_against"] = against.occurrences
    if not answer.is_complete:
        notes.append("There are too many contexts to list, so only the likeliest are shown.")
    tables = {"contexts": table}
    if explanation is not None:
        tables["explanation"] = explanation
        notes.append(
            "At each order, probability = kept + backoff × lower; a back-off model uses only one "
            "of the two terms."
        )
    meanings = {"surprisal": "of the string under the model, in bits"}
    return session.result(
        " ".join(headline) or "The model allows nothing there.",
        settings=settings,
        summary=summary | ({"surprisal": answer.surprisal} if query.line_start else {}),
        tables=tables | match_tables(searches),
        _layout=Layout(
            (*match_notes(searches), *notes),
            meanings=meanings,
            off_screen=("matches",),
            in_sentence=tuple(summary),
        ),
    )


def _top_contexts(table: Table, ranked_by: str, unit: str) -> str:
    cells = table.cells(3)
    show = "{:.1%}".format if ranked_by == "probability" else results.format_number
    pairs = zip(cells["context"], cells[ranked_by], strict=True)
    return results.join_with_and([f"{quoted([text], unit)} ({show(n)})" for text, n in pairs if n])
