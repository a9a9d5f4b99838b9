"""`score`: how well a model predicts a text."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import (
    MODEL,
    PREPARING,
    READING,
    Parameter,
    Result,
    Session,
    TextName,
    command,
)
from corpuslab.sdk.options import (
    SavedModel,
)
from corpuslab.sdk.results import (
    Column,
    Layout,
    Table,
    format_number,
    method_phrase,
    ngram_noun,
    quantity,
)

if TYPE_CHECKING:
    from corpuslab.models.scoring import Scores
    from corpuslab_plugins.modelling.line_scores import Scored

FoldCount = Annotated[
    int | None,
    Parameter(
        "Parts to cross-validate on.", minimum=2, maximum=1000, default_help="5", setting=False
    ),
]
NoShuffle = Annotated[bool, Parameter("Make each fold of consecutive lines.", setting=False)]
FoldSeed = Annotated[
    int, Parameter("Seed of the shuffle into folds, and of a sampled model.", minimum=0)
]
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


@command(MODEL, READING, PREPARING)
def score(
    session: Session,
    texts: Annotated[Sequence[TextName], Parameter("The texts to score.", metavar="TEXT")],
    *,
    train: Annotated[TextName | None, "The text to train the model on."] = None,
    from_: SavedModel = None,
    lines: Annotated[
        bool, Parameter("Also rank the most and the least surprising lines.", setting=False)
    ] = False,
    show: Annotated[
        int | str | None,
        Parameter(
            "Colour each symbol of this line by its surprisal.",
            metavar="[FILE:]LINE",
            setting=False,
        ),
    ] = None,
    folds: FoldCount = None,
    no_shuffle: NoShuffle = False,
    seed: FoldSeed = 0,
) -> Result:
    """Measure how well a model predicts each text.

    With neither --train nor --from, each text is cross-validated on itself.

    Example:
        >>> result = corpuslab.score("essay", train="harbour", order=3)
        >>> result.summary["perplexity"] > 1
        True
    """
    from corpuslab.models.scoring import Folds, concatenate_scores, cross_validate, score_text
    from corpuslab.sdk.training import Trainer, train_or_load
    from corpuslab_plugins.modelling import messages
    from corpuslab_plugins.modelling.line_scores import (
        Scored,
        line_tables,
        parse_place,
        symbol_table,
    )

    if not texts:
        raise UsageError("score needs a text to score.")
    place = None if show is None else parse_place(show)
    read = partial(session.texts.read, with_offsets=lines or place is not None)
    parts: list[Scored] = []
    if on_itself := train is None and from_ is None:
        trainer, splits = Trainer(session, seed), Folds(folds or Folds.count, not no_shuffle, seed)
        method, notes = trainer.method, []
        for corpus in map(read, map(session.texts.find, texts)):
            session.warn(*messages.fold_warnings(corpus.name, corpus.text, splits, "--train"))
            scores, said = cross_validate(corpus.text, method, trainer.rules, splits)
            parts.append(Scored(corpus.name, corpus, scores))
            notes += said
        settings = trainer.settings | splits.settings() | {"notes": list(dict.fromkeys(notes))}
        is_score = method.form == "score"
        phrase = f"a {method_phrase(method.smoother.name, method.order)} of its other lines"
        session.warn(*_vocabulary_warnings(parts))
    else:
        if folds is not None or no_shuffle:
            raise UsageError("Folds are for a text scored on itself. Drop them, or drop the model.")
        model = train_or_load(session, train, from_, seed)
        before = len(session.log.inputs)
        for corpus in map(read, map(session.texts.find, texts)):
            parts.append(Scored(corpus.name, corpus, score_text(model.trained, corpus.text)))
        session.warn(*_reuse_warnings(model.trained.inputs, session.log.inputs[before:]))
        settings, is_score, phrase = model.settings, model.trained.model.is_score, model.description

    if is_score:
        session.warn(messages.NOT_A_PROBABILITY)
    for part in parts:
        closed = settings.get("vocabulary") == "closed"
        session.warn(*messages.score_warnings(part.name, part.scores, closed=closed))
    rows = [{"text": part.name, **_statistics(part.scores, is_score)} for part in parts]
    tables = {} if place is None else {"symbols": symbol_table(parts, place, is_score)}
    tables |= line_tables(parts, is_score) if lines else {}
    tables["texts"] = Table.of_rows("Each text", _TEXT_COLUMNS, rows)
    return session.result(
        _sentence(rows, phrase, session.unit, on_itself),
        settings=settings,
        summary=_statistics(concatenate_scores([part.scores for part in parts]), is_score),
        tables=tables,
        layout=Layout(
            ("The statistics above the table are of all the texts together.",) * (len(parts) > 1),
            messages.MEANINGS,
            main_tables=("lines",) * lines,
            off_screen=("lines", *["texts"] * (len(parts) == 1)),
        ),
    )


def _statistics(scores: "Scores", is_score: bool) -> dict[str, Any]:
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


def _vocabulary_warnings(parts: Sequence["Scored"]) -> list[str]:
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
        f"The model was trained on {shared[0]}{more}, so the perplexity is too optimistic. "
        "Score another text, or name no model to cross-validate."
    ]
