"""`restore`: ranks the fillings of each gap by their posterior, given both sides."""

from typing import Annotated, Any

from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import SavedModel
from corpuslab.sdk.results import Column, Layout, Table, ngram_column, quantity
from corpuslab.texts.tokenizing import LOST
from corpuslab_plugins.modelling.train import ModelSeed

_BOX = "□"
_SURROUNDINGS = 16  # characters


@command(MODEL, READING, PREPARING)
def restore(
    session: Session,
    text: TextName,
    *,
    train: Annotated[
        TextName | None, Parameter("The text to learn from.", default_help="the damaged one")
    ] = None,
    from_: SavedModel = None,
    gap: Annotated[str, Parameter("What marks a lost symbol.", metavar="SIGN")] = _BOX,
    candidates: Annotated[int, Parameter("How many fillings to list for each gap.", minimum=1)] = 5,
    allow: Annotated[str | None, Parameter("Propose only these.", metavar="SYMBOLS")] = None,
    seed: ModelSeed = 0,
) -> Result:
    """Rank what may have stood in the gaps of a damaged text.

    Write □ for each lost symbol, or □{2,4} for a gap of uncertain length.

    Example:
        >>> _ = Path("damaged.txt").write_text("the r□in had set in", "utf-8")
        >>> corpuslab.restore("damaged.txt", train="harbour").tables["candidates"]["text"][0]
        'a'
    """
    import numpy as np

    from corpuslab.runtime.arrays import look_up
    from corpuslab.sdk.training import NamedModel, Trainer, train_or_load
    from corpuslab_plugins.queries.gaps import (
        GapMarking,
        allowed_symbols,
        filling_rows,
        gap_places,
        solved,
    )

    if not gap.strip():
        raise UsageError("--gap must be the sign that marks a lost symbol, such as □ or _.")
    if from_ is None:
        trainer = Trainer(session, seed)
    else:
        model = train_or_load(session, train, from_)
    texts, unit = session.texts, session.unit
    found, marking = texts.find(text), GapMarking((gap.strip(),), unit)
    corpus = texts.read(found, with_offsets=True, rewrite=marking)
    is_gap = np.array([LOST in symbol for symbol in corpus.spellings])
    positions = np.flatnonzero(look_up(is_gap, corpus.ids))
    if not len(positions):
        warning = "".join(f"\n{each}" for each in session.log.warnings[-1:])  # of its encoding, say
        raise InputError(
            f"{found.name} has no {gap}. Mark each lost symbol with it, "
            "or name your sign with --gap." + warning
        )
    if from_ is None:
        either = GapMarking((gap.strip(), _BOX), unit, strict=False)
        training = corpus if train is None else texts.read(texts.find(train), rewrite=either)
        model = NamedModel(trainer.fit(training.text), training.name)
    ngram_model = model.trained.model
    lexicon = ngram_model.lexicon
    choices = allowed_symbols(lexicon, (LOST, _BOX, gap), allow, session)
    places = gap_places(corpus.passages(positions, positions, _SURROUNDINGS), gap)
    rows: list[dict[str, Any]] = []
    joint: list[dict[str, Any]] = []
    rough = 0
    for group in solved(ngram_model, corpus.text, positions, marking.lengths, choices, candidates):
        for number, fillings in zip(group.gaps, group.fillings, strict=True):
            rows += filling_rows(places[number], fillings, lexicon)
        if len(group.gaps) > 1:
            joint += filling_rows(
                places[group.gaps.start] | {"gaps": len(group.gaps)}, group.together, lexicon
            )
        rough += len(group.gaps) * (not group.exact)

    filled = sum(row["rank"] == 1 for row in rows)
    session.warn(*_warnings(len(positions) - filled, rough, ngram_model.is_score))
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
    return session.result(
        f"{found.name} has {quantity(len(positions), 'gap')}. Under "
        f"{model.description}, the best filling has a "
        f"probability of 90% or more in {sure:,} of them.",
        settings=model.settings,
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


def _warnings(unfilled: int, rough: int, is_score: bool) -> list[str]:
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
