"""`restore`: ranks the fillings of each gap by their posterior, given the text on both sides."""

from typing import Annotated, Any

from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import SavedModel
from corpuslab.sdk.results import PLACE, Column, Layout, Table, ngram_column, quantity
from corpuslab.texts.tokenizing import LOST
from corpuslab_plugins.modelling.train import ModelSeed

_BOX = "□"
_NOTE = "The model knows spelling and idiom, not sense, and only the symbols it was trained on."


@command(MODEL, READING, PREPARING)
def restore(
    session: Session,
    text: TextName,
    *,
    train: Annotated[
        TextName | None, Parameter("The text to train on.", default_help="the damaged text")
    ] = None,
    from_: SavedModel = None,
    gap: Annotated[str, Parameter("The placeholder for a lost symbol.", metavar="SIGN")] = _BOX,
    candidates: Annotated[int, Parameter("How many fillings to list for each gap.", minimum=1)] = 5,
    allow: Annotated[
        str | None, Parameter("Fill gaps only with these symbols.", metavar="SYMBOLS")
    ] = None,
    seed: ModelSeed = 0,
) -> Result:
    """Rank what may have stood in the gaps of a damaged text.

    Write □ for each lost symbol, or □{2,4} for a gap of uncertain length.

    Example:
        >>> _ = Path("damaged.txt").write_text("the r□in had set in", "utf-8")
        >>> corpuslab.restore("damaged.txt", train="harbour").tables["candidates"]["text"][0]
        'a'
    """
    from corpuslab.sdk.training import NamedModel, Trainer, train_or_load
    from corpuslab_plugins.queries import gaps

    if not gap.strip():
        raise UsageError("--gap must be the placeholder for a lost symbol, such as □ or _.")
    if from_ is None:
        trainer = Trainer(session, seed)
    else:
        named_model = train_or_load(session, train, from_)
    texts, unit = session.texts, session.unit
    source, marker = texts.find(text), gaps.GapMarker((gap.strip(),), unit)
    corpus = texts.read(source, rewrite=marker)
    if not len(positions := gaps.gap_positions(corpus)):
        # The last warning may give the cause, such as a wrong guess at the encoding.
        warning = "".join(f"\n{warning}" for warning in session.log.warnings[-1:])
        raise InputError(
            f"{source.name} has no {gap}. Mark each lost symbol with it, "
            "or name your placeholder with --gap." + warning
        )
    if from_ is None:
        train_marker = gaps.GapMarker((gap.strip(), _BOX), unit, to_fill=False)
        training = corpus if train is None else texts.read(texts.find(train), rewrite=train_marker)
        named_model = NamedModel(trainer.fit(training.text), training.name)
    model = named_model.trained.model
    choices = gaps.allowed_ids(session, model.lexicon, (LOST, _BOX, gap), allow)
    locations = gaps.gap_locations(corpus, positions, gap)

    rows: list[dict[str, Any]] = []
    joint_rows: list[dict[str, Any]] = []
    inexact_gaps = 0
    groups = gaps.fill_gaps(model, corpus.text, positions, marker.lengths, choices, candidates)
    for group in groups:
        for number, fillings in zip(group.gaps, group.fillings, strict=True):
            rows += gaps.filling_rows(locations[number], fillings, model.lexicon)
        if len(group.gaps) > 1:
            location = locations[group.gaps.start] | {"gaps": len(group.gaps)}
            joint_rows += gaps.filling_rows(location, group.joint_fillings, model.lexicon)
        if not group.is_exact:
            inexact_gaps += len(group.gaps)

    best_probabilities = [row["probability"] for row in rows if row["rank"] == 1]
    confident_gaps = sum(probability >= 0.9 for probability in best_probabilities)
    if unfilled := len(positions) - len(best_probabilities):
        session.warn(
            f"The model allows nothing in {quantity(unfilled, 'gap')}. "
            "Choose a --model that smooths."
        )
    if inexact_gaps:
        session.warn(
            f"The probabilities for {quantity(inexact_gaps, 'gap')} are approximate: "
            "there were too many fillings to weigh them all. Narrow them with --allow, or lower -n."
        )
    if model.is_score:
        session.warn("This model gives scores, so each probability is a share of the total score.")
    return session.result(
        f"{source.name} has {quantity(len(positions), 'gap')}. Under {named_model.description}, "
        f"the best filling has a probability of 90% or more in {confident_gaps:,} of them.",
        settings=named_model.settings,
        summary={"gaps": len(positions)},
        tables=_tables(rows, joint_rows, unit, several_files=len(corpus.parts) != 1),
        _layout=Layout((_NOTE,), in_sentence=("gaps",)),
    )


def _tables(
    rows: list[dict[str, Any]], joint_rows: list[dict[str, Any]], unit: str, several_files: bool
) -> dict[str, Table]:
    file = Column("file", "text", on_screen=several_files)
    location = file, Column("line", "integer"), Column("gap", "integer")
    probability = Column("probability", "number", bar=True)
    filling = Column("rank", "integer"), ngram_column("text", unit), probability
    example = Column("example", "text", max_lines=2)
    tables = {
        "candidates": Table.from_rows("Each gap", (*location, *filling, example, PLACE), rows)
    }
    if joint_rows:
        title = "Neighbouring gaps together, from the first to the last"
        columns = (*location, Column("gaps", "integer"), *filling, PLACE)
        tables["together"] = Table.from_rows(title, columns, joint_rows)
    return tables
