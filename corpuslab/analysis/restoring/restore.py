"""`restore`: ranks the fillings of each gap by their posterior, given both sides."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from corpuslab.analysis import flags
from corpuslab.analysis.modelling import telling
from corpuslab.analysis.modelling.choices import ModelOptions
from corpuslab.analysis.modelling.source import Trainer, model_of
from corpuslab.analysis.phrasing import quantity, quoted
from corpuslab.analysis.request import Request, TextName
from corpuslab.analysis.restoring.stretches import Fillings, solved
from corpuslab.arrays import Integers, look_up
from corpuslab.errors import InputError, UsageError
from corpuslab.library.lookup import check_fetched
from corpuslab.models.filling import SKIP
from corpuslab.models.lexicon import Lexicon
from corpuslab.models.trained import TrainedModel
from corpuslab.output.result import Result
from corpuslab.output.table import Column, Table, ngram_column
from corpuslab.output.view import Layout
from corpuslab.sources.passage import Passage
from corpuslab.texts.gaps import LOST, GapMarking
from corpuslab.texts.passages import passages
from corpuslab.texts.search import query_symbols

_BOX = "□"
_SURROUNDINGS = 16  # characters


def restore(
    text: TextName,
    *,
    train: TextName | None = None,
    from_: TextName | None = None,
    gap: str = _BOX,
    candidates: int = 5,
    allow: str | None = None,
    seed: int = 0,
    **options: Unpack[ModelOptions],
) -> Result:
    """Rank what may have stood at each □, or at each □{2,4} of uncertain length.

    The model is that of `train`, or a saved one, or else that of the damaged text itself.
    """
    candidates = flags.CANDIDATES.parse(candidates)
    if not gap.strip():
        raise UsageError("--gap must be the sign that marks a lost symbol, such as □ or _.")
    check_fetched([text] if train is None else [text, train])
    model: TrainedModel | None = None
    if from_ is None:
        request = (trainer := Trainer("restore", options, seed)).request
    else:
        request, model, name = model_of("restore", train, from_, options)
    unit, found = request.recipe.unit, request.find(text)
    marking = GapMarking((gap.strip(),), unit)
    corpus = request.read(found, with_offsets=True, rewrite=marking)
    is_gap = np.array([LOST in symbol for symbol in corpus.text.vocabulary.symbols])
    positions = np.flatnonzero(look_up(is_gap, corpus.text.symbols))
    if not len(positions):
        doubt = "".join(f"\n{each}" for each in request.warnings[-1:])  # such as of its encoding
        raise InputError(
            f"{found.name} has no {gap}. Mark each lost symbol with it, "
            "or name your sign with --gap." + doubt
        )
    if model is None:
        source = found if train is None else request.find(train)
        either = GapMarking((gap.strip(), _BOX), unit, strict=False)
        training = corpus if train is None else request.read(source, rewrite=either)
        model, name = trainer.fit(training.text), source.name
    lexicon = model.model.lexicon
    choices = _choices(lexicon, (LOST, _BOX, gap), allow, request)
    places = _places(passages(corpus.offset_maps, positions, positions, _SURROUNDINGS), gap)
    rows: list[dict[str, Any]] = []
    joint: list[dict[str, Any]] = []
    rough = 0
    for group in solved(model.model, corpus.text, positions, marking.lengths, choices, candidates):
        for number, fillings in zip(group.gaps, group.fillings, strict=True):
            rows += _rows(places[number], fillings, lexicon)
        if len(group.gaps) > 1:
            joint += _rows(
                places[group.gaps.start] | {"gaps": len(group.gaps)}, group.together, lexicon
            )
        rough += len(group.gaps) * (not group.exact)

    filled = sum(row["rank"] == 1 for row in rows)
    request.warnings += _doubts(len(positions) - filled, rough, model.model.is_score)
    one_file = len(corpus.offset_maps) == 1
    place = (
        Column("file", "text", on_screen=not one_file),
        Column("line", "integer"),
        Column("gap", "integer"),
    )
    ranked = (
        Column("rank", "integer"),
        ngram_column("text", unit),
        Column("probability", "number", bar=True),
    )
    tables = {
        "candidates": Table.of_rows(
            "Each gap", (*place, *ranked, Column("example", "text", most_lines=2)), rows
        )
    }
    if joint:
        title = "Neighbouring gaps together, from the first to the last"
        tables["together"] = Table.of_rows(
            title, (*place, Column("gaps", "integer"), *ranked), joint
        )
    sure = sum(row["rank"] == 1 and row["probability"] >= 0.9 for row in rows)
    return request.result(
        f"{found.name} has {quantity(len(positions), 'gap')}. Under "
        f"{telling.model_phrase(model, name, saved=from_ is not None)}, the best filling has a "
        f"probability of 90% or more in {sure:,} of them.",
        settings=model.settings | {"gap": gap, "candidates": candidates, "allow": allow},
        summary={"gaps": len(positions)},
        tables=tables,
        layout=Layout(
            (
                "The model knows spelling and idiom, not sense, "
                "and only the symbols of its own text.",
            ),
            in_sentence=("gaps",),
        ),
    )


def _choices(
    lexicon: Lexicon, signs: Sequence[str], allow: str | None, request: Request
) -> Integers:
    symbols, unit = lexicon.vocabulary.symbols[: lexicon.ordinary], lexicon.vocabulary.unit
    wanted = set(symbols if allow is None else query_symbols(allow, request.recipe))
    if unknown := sorted(wanted - set(symbols)):
        request.warnings.append(
            f"--allow: the model does not know {quoted(unknown[:9], unit)}, "
            "and cannot propose them."
        )
    choices = [
        id_ for id_, s in enumerate(symbols) if s in wanted and s not in signs and LOST not in s
    ]
    if not choices:
        raise UsageError("No symbol is left to propose. Train on more text, or widen --allow.")
    return np.array(choices)


def _places(found: Sequence[Passage], sign: str) -> list[dict[str, Any]]:
    """Gaps are numbered within their line of the file."""
    places, numbers = [], Counter[tuple[str, int]]()
    for each in found:
        numbers[each.file, each.line] += 1
        around = each.text[: each.match_start], each.text[each.match_stop :]
        shown = [side.replace(LOST, sign).replace("  ", " ") for side in around]
        places.append(
            {
                "file": each.file,
                "line": each.line,
                "gap": numbers[each.file, each.line],
                "around": shown,
            }
        )
    return places


def _rows(place: dict[str, Any], fillings: Fillings, lexicon: Lexicon) -> list[dict[str, Any]]:
    rows = []
    for rank, (ids, probability) in enumerate(fillings, 1):
        text = lexicon.vocabulary.join(
            np.array([id_ for id_ in ids if id_ != SKIP], np.int64)
        ).replace("\n", "")
        reading = f"[{text}]".join(place["around"])
        rows.append(
            place | {"rank": rank, "text": text, "probability": probability, "example": reading}
        )
    return rows


def _doubts(unfilled: int, rough: int, is_score: bool) -> list[str]:
    return [
        *[
            f"The model allows nothing in {quantity(unfilled, 'gap')}. "
            "Choose a --model that smooths."
        ]
        * bool(unfilled),
        *[
            f"The figures for {quantity(rough, 'gap')} are approximate: "
            "there were too many fillings to weigh them all. Narrow them with --allow, or lower -n."
        ]
        * bool(rough),
        *["This model gives scores, so the probabilities are only their shares."] * is_score,
    ]
