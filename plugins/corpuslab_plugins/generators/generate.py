"""`generate`: text written by a model, and how much of it is only copied."""

from dataclasses import replace
from functools import partial
from typing import Annotated

from corpuslab.hookspecs import (
    Generator,
)
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.runtime.options import as_keywords
from corpuslab.runtime.parameters import flag_of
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
    FreshSeed,
    SavedModel,
)
from corpuslab.sdk.results import (
    Cells,
    Column,
    Layout,
    Table,
    ngram_noun,
    quantity,
)

_LONGEST_SAMPLES = {"char": 500, "word": 100}
_LARGE_ALPHABET = 500  # characters; each then carries about twice as much information
_COLUMNS = (
    Column("text", "text", most_lines=1000),
    Column("log_probability", "number", on_screen=False),
    Column("length", "integer", on_screen=False),
    Column("finished", "boolean", on_screen=False),
    Column("copied", "share"),
    Column("longest_copy", "integer", "longest"),
)


@command(MODEL.changed("order", minimum=0), READING, PREPARING)
def generate(
    session: Session,
    text: TextName | None = None,
    *,
    from_: SavedModel = None,
    count: Annotated[int, Parameter("How many samples.", minimum=1, maximum=10**7)] = 5,
    prompt: Annotated[
        str | None, Parameter("Start each sample with this.", metavar="STRING")
    ] = None,
    max_length: Annotated[
        int | None,
        Parameter(
            "Cut a sample short after so many new symbols.",
            minimum=1,
            maximum=10**8,
            default_help="{char} characters, {word} words".format(**_LONGEST_SAMPLES),
        ),
    ] = None,
    temperature: Annotated[
        float | None, Parameter("Under 1 is safer, over 1 wilder.", default_help="1", setting=False)
    ] = None,
    top_k: Annotated[
        int | None, Parameter("Draw only from so many likeliest symbols.", setting=False)
    ] = None,
    top_p: Annotated[
        float | None,
        Parameter("Draw only from the likeliest symbols that hold this share.", setting=False),
    ] = None,
    generator: Annotated[
        str, Parameter("How each symbol is chosen.", plugin="generator")
    ] = "sample",
    seed: FreshSeed = None,
) -> Result:
    """Write new text with a model of a text.

    -n 0 takes every symbol as equally likely.

    Example:
        >>> result = corpuslab.generate("harbour", prompt="the sea", count=3, seed=1)
        >>> [sample[:7] for sample in result.tables["samples"]["text"]]
        ['the sea', 'the sea', 'the sea']
    """
    import numpy as np

    from corpuslab.sdk.training import NamedModel, Trainer, seed_or_fresh, train_or_load
    from corpuslab.texts.search import query_symbols
    from corpuslab_plugins.generators.copies import copy_columns
    from corpuslab_plugins.generators.generation import choose_checked, generate_samples
    from corpuslab_plugins.modelling.messages import query_warnings

    seed = seed_or_fresh(seed)
    if is_zero := session.options.get("order") == 0:
        if session.options.get("model", "uniform") != "uniform":
            raise UsageError("-n 0 is the uniform model. Drop --model, or raise -n.")
        session.options |= {"order": 1, "model": "uniform"}
    trainer = Trainer(session, seed) if text is not None and from_ is None else None
    if not trainer:
        model = train_or_load(session, text, from_)
    flags = {"temperature": temperature, "top_k": top_k, "top_p": top_p}
    chosen, values = session.plugins.choose(Generator, generator, **flags)
    if unknown := [key for key, value in flags.items() if value is not None and key not in values]:
        raise UsageError(f"The generator '{generator}' has no {flag_of(unknown[0])}. Drop it.")
    session.texts.check_set()
    recipe, source = session.texts.recipe, None
    longest = max_length or _LONGEST_SAMPLES[recipe.unit]
    opening = query_symbols(prompt, recipe) if prompt else []
    opening = opening[opening[:1] == [" "] and not recipe.raw :]  # No line starts with a space.
    if trainer and text is not None:
        corpus = session.texts.read(session.texts.find(text))
        source, model = corpus.text, NamedModel(trainer.fit(corpus.text), corpus.name)
    ngram_model = model.trained.model
    lexicon, order = ngram_model.lexicon, 0 if is_zero else ngram_model.order
    choose = partial(choose_checked, chosen, np.random.default_rng(seed), as_keywords(values))
    samples = generate_samples(ngram_model, lexicon.ids_of(opening), count, longest, choose)
    written, separator = samples.text, lexicon.vocabulary.separator
    if not (len(written) or samples.finished.any()):
        raise InputError(
            "The model allows nothing after the prompt. Choose a --model that smooths."
        )

    shortest = 5 if recipe.unit == "word" else 10 if lexicon.ordinary > _LARGE_ALPHABET else 20
    cells: Cells = {
        "text": [separator.join(filter(None, [*opening, line])) for line in written.lines(count)],
        "log_probability": samples.log_probability.tolist(),
        "length": np.diff(written.line_offsets).tolist(),
        "finished": samples.finished.tolist(),
    }
    copies, share = copy_columns(written, source and lexicon.encoded(source), shortest)
    session.warn(*query_warnings(opening, ngram_model))
    if share is not None and share > 0.5:
        session.warn("Most of this is only copied from the text. Lower -n for more that is new.")
    copying = "How much is copied cannot be told without the text"
    if share is not None:
        stretch = quantity(shortest, ngram_noun(recipe.unit, 1))
        copying = f"{share:.0%} of it is copied, in stretches of {stretch} or more"
    cut = int((~samples.finished).sum()) * (lexicon.end is not None)
    note = f"--seed {seed} writes the same again." + f" --max-length cut {cut:,} short." * bool(cut)
    described = replace(model, stated_order=order).description
    return session.result(
        f"{quantity(count, 'sample')} from {described}. {copying}.",
        settings=model.settings
        | {"order": order, "max_length": longest, "shortest_copy": shortest, "seed": seed},
        summary={"length": len(written), "copied": share},
        tables={"samples": Table.of_cells("Samples", _COLUMNS, cells | copies)},
        layout=Layout((note,), in_sentence=("length", "copied"), as_lines=True),
    )
