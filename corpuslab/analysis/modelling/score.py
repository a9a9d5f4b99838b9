"""`score`: how well a model predicts a text."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from corpuslab.analysis.modelling import choices, telling
from corpuslab.analysis.modelling.choices import ModelOptions
from corpuslab.analysis.modelling.lines import Scored, line_tables, parse_place, symbol_table
from corpuslab.analysis.modelling.source import Trainer, model_of
from corpuslab.analysis.phrasing import ngram_noun, quantity
from corpuslab.analysis.request import TextName, names_of
from corpuslab.errors import UsageError
from corpuslab.models.scoring import Scores, concatenate_scores, cross_validate, score_text
from corpuslab.output.cells import format_number
from corpuslab.output.result import Result
from corpuslab.output.table import Column, Table
from corpuslab.output.view import Layout

_ONLY_OF_PROBABILITIES = ("perplexity", "perplexity_without_oov", "cross_entropy", "pplu")
_TEXT_COLUMNS = (
    Column("text", "text"),
    Column("perplexity", "number"),
    Column("perplexity_without_oov", "number", "without oov"),
    Column("cross_entropy", "number", "bits"),
    Column("log_likelihood", "number", on_screen=False),
    Column("pplu", "number"),
    Column("tokens", "integer"),
    Column("oov", "integer"),
)


def score(
    texts: TextName | Sequence[TextName],
    *,
    train: TextName | None = None,
    from_: TextName | None = None,
    lines: bool = False,
    show: int | str | None = None,
    folds: int | None = None,
    no_shuffle: bool = False,
    seed: int = 0,
    **options: Unpack[ModelOptions],
) -> Result:
    """Score one or more texts under the model of `train`, or a saved one.

    With neither, each text is cross-validated on itself.
    """
    if not (names := names_of(texts, train)[0]):
        raise UsageError("score needs a text to score.")
    place = None if show is None else parse_place(show)
    dealing, with_offsets = choices.folds_of(folds, no_shuffle, seed), lines or place is not None
    parts: list[Scored] = []
    if on_itself := train is None and from_ is None:
        trainer = Trainer("score", options, seed)
        request, method, notes = trainer.request, trainer.method, []
        for found in map(request.find, names):
            corpus = request.read(found, with_offsets=with_offsets)
            request.warnings += choices.fold_warnings(found.name, corpus.text, dealing, "--train")
            scores, said = cross_validate(corpus.text, method, trainer.rules, dealing)
            parts.append(Scored(found.name, corpus, scores))
            notes += said
        settings = trainer.settings | choices.fold_settings(dealing)
        settings["notes"] = list(dict.fromkeys(notes))
        is_score = method.form == "score"
        phrase = f"a {telling.method_phrase(method.smoother.name, method.order)} of its other lines"
        request.warnings += _vocabulary_warnings(parts)
    else:
        if folds is not None or no_shuffle:
            raise UsageError("Folds are for a text scored on itself. Drop them, or drop the model.")
        request, model, name = model_of("score", train, from_, options, seed)
        before = len(request.inputs)
        for found in map(request.find, names):
            corpus = request.read(found, with_offsets=with_offsets)
            parts.append(Scored(found.name, corpus, score_text(model, corpus.text)))
        request.warnings += _reuse_warnings(model.inputs, request.inputs[before:])
        settings, is_score = {"seed": dealing.seed} | model.settings, model.model.is_score
        phrase = telling.model_phrase(model, name, saved=train is None)

    request.warnings += [telling.NOT_A_PROBABILITY] * is_score
    for part in parts:
        closed = settings.get("vocabulary") == "closed"
        request.warnings += telling.score_warnings(part.name, part.scores, closed=closed)
    rows = [{"text": part.name, **_figures(part.scores, is_score)} for part in parts]
    tables = {} if place is None else {"symbols": symbol_table(parts, place, is_score)}
    tables |= line_tables(parts, is_score) if lines else {}
    tables["texts"] = Table.of_rows("Each text", _TEXT_COLUMNS, rows)
    return request.result(
        _sentence(rows, phrase, request.recipe.unit, on_itself),
        settings=settings,
        summary=_figures(concatenate_scores([part.scores for part in parts]), is_score),
        tables=tables,
        layout=Layout(
            ("The figures above the table are of all the texts together.",) * (len(parts) > 1),
            telling.MEANINGS,
            main_tables=("lines",) * lines,
            off_screen=("lines", *["texts"] * (len(parts) == 1)),
        ),
    )


def _figures(scores: Scores, is_score: bool) -> dict[str, Any]:
    figures = scores.figures() | dict.fromkeys(_ONLY_OF_PROBABILITIES * is_score)
    # The warning about zeros says why.
    return {key: v if v is None or math.isfinite(v) else None for key, v in figures.items()}


def _sentence(rows: Sequence[Mapping[str, Any]], phrase: str, unit: str, on_itself: bool) -> str:
    if any(row["perplexity"] is None for row in rows):
        names = " and ".join(row["text"] for row in rows if row["perplexity"] is None)
        return f"There is no perplexity for {names} under {phrase}; the warning says why."
    if len(rows) == 1:
        (row,) = rows
        return (
            f"Under {phrase}, {row['text']} has a perplexity of "
            f"{format_number(row['perplexity'])}: each {ngram_noun(unit, 1)} is as hard to guess "
            "as one among that many equally likely choices."
        )
    key = "pplu" if on_itself else "perplexity"
    first, *_, last = sorted(rows, key=lambda row: row[key])
    return (
        f"Under {phrase}, {first['text']} is the most predictable of {len(rows)} texts "
        f"({key} {format_number(first[key])}), "
        f"and {last['text']} the least ({format_number(last[key])})."
    )


def _vocabulary_warnings(parts: Sequence[Scored]) -> list[str]:
    vocabularies = {part.corpus.text.vocabulary.symbols for part in parts}
    if len(vocabularies) == 1:
        return []
    return [
        "Each text has a model with a vocabulary of its own, so their perplexities are not "
        "comparable. Compare pplu, among texts of like length, or score them all with one --train."
    ]


def _reuse_warnings(
    learnt: Sequence[Mapping[str, Any]], tested: Sequence[Mapping[str, Any]]
) -> list[str]:
    wheres = {each["sha256"]: each.get("where") for each in learnt}
    shared = [
        each["name"]
        for each in tested
        # Two different selections from one file may have nothing in common.
        if each["sha256"] in wheres
        and (not each["where"] or wheres[each["sha256"]] in ([], each["where"]))
    ]
    if not shared:
        return []
    more = f" and {quantity(len(shared) - 1, 'more file')}" if len(shared) > 1 else ""
    return [
        f"The model was trained on {shared[0]}{more}, so this measures its memory. "
        "Score another text, or name no model to cross-validate."
    ]
