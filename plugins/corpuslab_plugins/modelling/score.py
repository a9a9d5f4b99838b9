"""`score`: how well a model predicts a text."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

from corpuslab.runtime.errors import UsageError
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import SavedModel
from corpuslab.sdk.results import Column, Layout, Table, format_number, method_phrase, ngram_noun

FoldCount = Annotated[
    int | None,
    Parameter("Cross-validation folds.", minimum=2, maximum=1000, default_help="5", setting=False),
]
NoShuffle = Annotated[bool, Parameter("Keep consecutive lines together in a fold.", setting=False)]
FoldSeed = Annotated[
    int, Parameter("Seed for shuffling lines into folds, and for Gibbs sampling.", minimum=0)
]
_POOLED_NOTE = "The statistics above the table are of all the texts together."
_VOCABULARY_WARNING = (
    "Each text has a model with a vocabulary of its own, so their perplexities are not "
    "comparable. Compare pplu, among texts of similar length, or score all with one --train."
)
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
            "Colour each token of this line by its surprisal.", metavar="[FILE:]LINE", setting=False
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
    from corpuslab_plugins.modelling import line_scores, messages
    from corpuslab_plugins.modelling.line_scores import ScoredText

    if not texts:
        raise UsageError("score needs a text to score.")
    place = None if show is None else line_scores.parse_show(show)
    read = session.texts.read
    corpora = map(read, map(session.texts.find, texts))  # lazy: the model is made first
    parts: list[ScoredText] = []
    if cross_validated := train is None and from_ is None:
        trainer, splits = Trainer(session, seed), Folds(folds or Folds.count, not no_shuffle, seed)
        method, notes = trainer.method, []
        for corpus in corpora:
            session.warn(*messages.fold_warnings(corpus.name, corpus.text, splits, "--train"))
            scores, fold_notes = cross_validate(corpus.text, method, trainer.rules, splits)
            parts.append(ScoredText(corpus, scores))
            notes += fold_notes
        settings = trainer.settings | splits.settings() | {"notes": list(dict.fromkeys(notes))}
        is_score = method.form == "score"  # not probabilities, as with stupid back-off
        description = f"a {method_phrase(method.smoother.name, method.order)} of its other lines"
        if len({part.corpus.text.vocabulary.symbols for part in parts}) > 1:
            session.warn(_VOCABULARY_WARNING)
    else:
        if folds is not None or no_shuffle:
            raise UsageError("Folds are for a text scored on itself. Drop them, or drop the model.")
        model = train_or_load(session, train, from_, seed)
        before = len(session.log.inputs)  # The files that are logged after this are being scored.
        parts = [ScoredText(corpus, score_text(model.trained, corpus.text)) for corpus in corpora]
        session.warn(*messages.reuse_warnings(model.trained.inputs, session.log.inputs[before:]))
        settings, description = model.settings, model.description
        is_score = model.trained.model.is_score

    if is_score:
        session.warn(messages.NOT_A_PROBABILITY)
    closed = settings.get("vocabulary") == "closed"
    for part in parts:
        session.warn(*messages.score_warnings(part.corpus.name, part.scores, closed=closed))
    statistics = partial(messages.score_statistics, is_score=is_score)
    rows = [{"text": part.corpus.name, **statistics(part.scores)} for part in parts]
    tables = {} if place is None else {"symbols": line_scores.symbol_table(parts, place, is_score)}
    tables |= line_scores.line_tables(parts, is_score) if lines else {}
    tables["texts"] = Table.from_rows("Each text", _TEXT_COLUMNS, rows)
    return session.result(
        _headline(rows, description, session.unit, cross_validated),
        settings=settings,
        summary=statistics(concatenate_scores([part.scores for part in parts])),
        tables=tables,
        _layout=Layout(
            (_POOLED_NOTE,) if len(parts) > 1 else (),
            messages.MEANINGS,
            main_tables=("lines",) if lines else (),
            off_screen=("lines",) if len(parts) > 1 else ("lines", "texts"),
        ),
    )


def _headline(rows: list[dict[str, Any]], model: str, unit: str, cross_validated: bool) -> str:
    if any(row["perplexity"] is None for row in rows):
        names = " and ".join(row["text"] for row in rows if row["perplexity"] is None)
        return f"There is no perplexity for {names} under {model}; the warning says why."
    if len(rows) == 1:
        (row,) = rows
        return (
            f"Under {model}, {row['text']} has a perplexity of "
            f"{format_number(row['perplexity'])}: each {ngram_noun(unit, 1)} is as hard to guess "
            "as one among that many equally likely choices."
        )
    key = "pplu" if cross_validated else "perplexity"  # pplu is relative to the unigram perplexity.
    first, *_, last = sorted(rows, key=lambda row: row[key])
    return (
        f"Under {model}, {first['text']} is the most predictable of {len(rows)} texts "
        f"({key} {format_number(first[key])}), "
        f"and {last['text']} the least ({format_number(last[key])})."
    )
