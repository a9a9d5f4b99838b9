"""`train`: make a model, and save it."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, Unpack

from corpuslab.analysis import flags
from corpuslab.analysis.modelling import traces
from corpuslab.analysis.modelling.choices import ModelOptions
from corpuslab.analysis.modelling.phrases import default_shortest, phrase_table
from corpuslab.analysis.modelling.source import Trainer, model_of
from corpuslab.analysis.modelling.telling import NOT_A_PROBABILITY, model_phrase
from corpuslab.analysis.phrasing import quantity
from corpuslab.analysis.request import Request, TextName
from corpuslab.arrays import run_starts
from corpuslab.errors import UsageError
from corpuslab.library.files import printable_path
from corpuslab.models import files
from corpuslab.models.trained import TrainedModel
from corpuslab.output import destination
from corpuslab.output.result import Result
from corpuslab.output.table import Cells, Table
from corpuslab.output.view import Layout
from corpuslab.texts.recipe import Recipe

_MEANINGS = {
    "tokens": "symbols learnt from, with the end of each line",
    "vocabulary": "symbols that the model can predict",
    "contexts": "different histories that it remembers",
}


def train(
    text: TextName | None = None,
    *,
    save: TextName | None = None,
    from_: TextName | None = None,
    phrases: bool = False,
    shortest: int | None = None,
    seed: int = 0,
    **options: Unpack[ModelOptions],
) -> Result:
    """Train a model, and save it: as ARPA if the name ends in .arpa or .arpa.gz.

    With `from_` for a text, it shows a saved model, or saves it in the other format.
    `phrases` lists the formulae that it remembers; the default model is then variable-order.
    """
    path = None if save is None else Path(os.path.expanduser(save))
    if path:  # Before the work, which may be long.
        destination.check_target(path, [Path(each) for each in (text, from_) if each], "--save")
    listing: dict[str, Table] = {}
    if phrases or shortest is not None:
        if text is None or from_ is not None:
            raise UsageError("--phrases needs the text itself. Give that, and not --from.")
        request, trained, name, listing["phrases"] = _with_phrases(text, shortest, seed, options)
    else:
        request, trained, name = model_of("train", text, from_, options, seed)
    request.check_set()
    model, contexts = trained.model, _contexts(trained)
    listed = quantity(sum(len(level.keys) for level in model.levels), "n-gram")
    sentence, notes = f"{model_phrase(trained, name, saved=text is None)} lists {listed}", []
    if path:
        with destination.writing(path, request.places, "--save") as stream:
            files.save(trained, path.name, stream)
        request.places.append(path)
        sentence += f", and is saved as {printable_path(path)}"
        if files.is_arpa(path.name) and (typed := _as_flags(request.recipe)):
            notes.append(f"ARPA does not hold how a text is prepared. With --from, add {typed}.")
    elif text is not None:
        notes.append("It was not saved: --save FILE keeps it.")
    request.warnings += [NOT_A_PROBABILITY] * model.is_score
    return request.result(
        f"{sentence[0].upper()}{sentence[1:]}.",
        settings=trained.settings,
        summary={
            "tokens": trained.tokens,
            "vocabulary": model.lexicon.size,
            "contexts": sum(contexts),
            **traces.summary(trained.sampling),
        },
        tables={"orders": _orders(trained, contexts), **listing, **traces.tables(trained.sampling)},
        layout=Layout(
            (*notes, *trained.settings.get("notes", ())),
            _MEANINGS | traces.MEANINGS,
            main_tables=tuple(listing),
            off_screen=("trace",),
            figures=lambda: traces.figures(trained.sampling),
        ),
    )


def _with_phrases(
    text: TextName, shortest: int | None, seed: int, options: Mapping[str, Any]
) -> tuple[Request, TrainedModel, str, Table]:
    least = None if shortest is None else flags.SHORTEST.parse(shortest)
    model = options.get("model") or flags.PHRASE_MODEL
    trainer = Trainer("train", {**options, "model": model}, seed)
    found = trainer.request.find(text)
    corpus = trainer.request.read(found, with_offsets=True)
    trained = trainer.train_on(found, corpus.text)
    table = phrase_table(trained.model, corpus, least or default_shortest(corpus.text))
    return trainer.request, trained, found.name, table


def _contexts(trained: TrainedModel) -> list[int]:
    """For each order, those after which some n-gram is listed."""
    size = len(trained.model.lexicon)
    return [len(run_starts(level.keys // size)) for level in trained.model.levels]


def _orders(trained: TrainedModel, contexts: list[int]) -> Table:
    levels = trained.model.levels
    columns: Cells = {
        "order": list(range(1, len(levels) + 1)),
        "ngrams": [len(level.keys) for level in levels],
        "contexts": contexts,
        "parameters": [
            ", ".join(f"{name}={value:.6g}" for name, value in estimates.items())
            for estimates in trained.settings.get("estimates", [{}] * len(levels))
        ],
    }
    return Table.of("Its orders", columns)


def _as_flags(recipe: Recipe) -> str:
    switches = [
        f"--{name}".replace("_", "-") for name in ("raw", "keep_case") if asdict(recipe)[name]
    ]
    return " ".join(["--unit word"] * (recipe.unit == "word") + switches + recipe.removals())
