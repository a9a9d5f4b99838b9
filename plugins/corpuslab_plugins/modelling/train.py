"""`train`: train an n-gram model, and save it."""

from functools import partial
from typing import Annotated

from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.parameters import as_flags
from corpuslab.runtime.paths import printable_path
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import FileName, SavedModel
from corpuslab.sdk.results import Layout, Table, quantity

ModelSeed = Annotated[int, Parameter("Seed for Gibbs sampling.", minimum=0, setting=False)]
_PHRASE_MODEL = "variable-order"
_MEANINGS = {
    "tokens": "symbols trained on, with the end of each line",
    "vocabulary": "symbols that the model can predict",
    "contexts": "distinct contexts that the model stores",
}


@command(MODEL, READING, PREPARING)
def train(
    session: Session,
    text: TextName | None = None,
    *,
    save: Annotated[
        FileName | None, "Save the model here; as ARPA if the name ends in .arpa or .arpa.gz."
    ] = None,
    from_: SavedModel = None,
    phrases: Annotated[
        bool,
        Parameter(
            f"List recurring phrases, such as formulae. --model then defaults to {_PHRASE_MODEL}.",
            setting=False,
        ),
    ] = False,
    shortest: Annotated[
        int | None, Parameter("The fewest tokens in a listed phrase.", minimum=2, setting=False)
    ] = None,
    seed: ModelSeed = 0,
) -> Result:
    """Train an n-gram model, and save it.

    With --from in place of TEXT, describe a saved model, or convert it to or from ARPA.

    Example:
        >>> corpuslab.train("harbour", order=3, save="harbour.model").settings["model"]
        'modified-kneser-ney'
    """
    from corpuslab.models import storage
    from corpuslab.sdk.files import SaveTarget
    from corpuslab.sdk.training import Trainer, train_or_load
    from corpuslab_plugins.modelling import messages
    from corpuslab_plugins.modelling.phrases import default_shortest, phrase_table

    target = None if save is None else SaveTarget(session, save, text, from_)
    phrase_tables: dict[str, Table] = {}
    if phrases or shortest is not None:
        if text is None or from_ is not None:
            raise UsageError("--phrases needs the text itself. Give that, and not --from.")
        session.options.setdefault("model", _PHRASE_MODEL)
        trainer, source = Trainer(session, seed), session.texts.find(text)
        corpus = session.texts.read(source)
        model = trainer.train_on(source, corpus.text)
        shortest = shortest or default_shortest(corpus.text)
        phrase_tables["phrases"] = phrase_table(model.trained.model, corpus, shortest)
    else:
        model = train_or_load(session, text, from_, seed)
    session.texts.check_set()  # Refuse any --set key that nothing has used.
    trained, orders = model.trained, messages.order_columns(model.trained)
    headline, notes = f"{model.description} lists {quantity(sum(orders['ngrams']), 'n-gram')}", []
    if target:
        with target.writing() as stream:
            storage.save(trained, target.path.name, stream)
        headline += f", and is saved as {printable_path(target.path)}"
        flags = " ".join(as_flags(session.texts.first_recipe().changed()))
        if storage.is_arpa(target.path.name) and flags:
            notes.append(f"ARPA does not hold how a text is prepared. With --from, add {flags}.")
    elif text is not None:
        notes.append("It was not saved: --save FILE keeps it.")
    if trained.model.is_score:  # Its values do not sum to 1, as with stupid back-off.
        session.warn(messages.NOT_A_PROBABILITY)
    return session.result(
        f"{headline[0].upper()}{headline[1:]}.",
        settings=trained.settings,
        summary={
            "tokens": trained.tokens,
            "vocabulary": trained.model.lexicon.size,  # The lexicon is the model's vocabulary.
            "contexts": sum(orders["contexts"]),
            **messages.trace_summary(trained.sampling),
        },
        tables={
            "orders": Table.from_columns("The model, by order", orders),
            **phrase_tables,
            **messages.trace_tables(trained.sampling),
        },
        _layout=Layout(
            (*notes, *trained.settings.get("notes", ())),
            _MEANINGS | messages.TRACE_MEANINGS,
            main_tables=tuple(phrase_tables),
            off_screen=("trace",),
            charts=partial(messages.trace_charts, trained.sampling),
        ),
    )
