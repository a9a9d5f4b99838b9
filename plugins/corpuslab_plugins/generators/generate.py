"""`generate`: samples text from a model, and measures how much of it is copied."""

from dataclasses import replace
from typing import Annotated

from corpuslab.hookspecs import Generator
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.parameters import flag_of
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import FreshSeed, SavedModel
from corpuslab.sdk.results import Column, Layout, Table, ngram_noun, quantity

_DEFAULT_MAX_LENGTHS = {"char": 500, "word": 100}
_COLUMNS = (
    Column("text", "text", on_screen=False),
    Column("spelled", "text", "text", max_lines=1000),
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
    count: Annotated[int, Parameter("How many samples to write.", minimum=1, maximum=10**7)] = 5,
    prompt: Annotated[
        str | None, Parameter("Start each sample with this string.", metavar="STRING")
    ] = None,
    max_length: Annotated[
        int | None,
        Parameter(
            "Stop a sample after this many new symbols.",
            minimum=1,
            maximum=10**8,
            default_help="{char} characters, {word} words".format(**_DEFAULT_MAX_LENGTHS),
        ),
    ] = None,
    temperature: Annotated[
        float | None,
        Parameter("Under 1 is more predictable, over 1 less.", default_help="1", setting=False),
    ] = None,
    top_k: Annotated[
        int | None, Parameter("Draw only from this many of the likeliest symbols.", setting=False)
    ] = None,
    top_p: Annotated[
        float | None,
        Parameter("Draw only from the likeliest symbols, up to this probability.", setting=False),
    ] = None,
    generator: Annotated[
        str, Parameter("How each symbol is chosen.", plugin="generator")
    ] = "sample",
    seed: FreshSeed = None,
) -> Result:
    """Write new text with a model of a text.

    -n 0 takes every symbol as equally likely. With --from, copying is not measured.

    Example:
        >>> result = corpuslab.generate("harbour", prompt="the sea", count=3, seed=1)
        >>> [sample[:7] for sample in result.tables["samples"]["text"]]
        ['the sea', 'the sea', 'the sea']
    """
    from corpuslab.sdk.training import NamedModel, Trainer, seed_or_fresh, train_or_load
    from corpuslab.texts.queries import dropped_punctuation, query_symbols
    from corpuslab_plugins.concordance.searching import dropped_warnings
    from corpuslab_plugins.generators.copies import measure_copying, shortest_copy
    from corpuslab_plugins.generators.generation import generate_samples
    from corpuslab_plugins.modelling.messages import query_warnings

    seed = seed_or_fresh(seed)
    if is_order_zero := session.options.get("order") == 0:
        if session.options.get("model", "uniform") != "uniform":
            raise UsageError("-n 0 is the uniform model. Drop --model, or raise -n.")
        session.options |= {"order": 1, "model": "uniform"}
    # Load a saved model now: it says how to normalise the prompt. Train after all the checks.
    trainer = Trainer(session, seed) if text is not None and from_ is None else None
    if not trainer:
        named_model = train_or_load(session, text, from_)
    flags = {"temperature": temperature, "top_k": top_k, "top_p": top_p}
    plugin, options = session.plugins.choose(Generator, generator, **flags)
    for key, value in flags.items():
        if value is not None and key not in options:
            raise UsageError(f"The generator '{generator}' has no {flag_of(key)}. Drop it.")
    session.texts.check_set()
    recipe, source = session.texts.first_recipe(), None
    max_length = max_length or _DEFAULT_MAX_LENGTHS[recipe.unit]
    prompt_symbols = query_symbols(prompt, recipe) if prompt else []
    dropped = dropped_punctuation(prompt or "", "".join(prompt_symbols), recipe)
    session.warn(*dropped_warnings(prompt or "", dropped, recipe))
    if prompt_symbols[:1] == [" "] and not recipe.raw:  # Only --raw keeps a leading space.
        del prompt_symbols[0]
    if trainer and text is not None:
        corpus = session.texts.read(session.texts.find(text))
        source, named_model = corpus.text, NamedModel(trainer.fit(corpus.text), corpus.name)
    model = named_model.trained.model
    lexicon, order = model.lexicon, 0 if is_order_zero else model.order

    samples = generate_samples(model, prompt_symbols, count, max_length, plugin, options, seed)
    shortest = shortest_copy(recipe.unit, lexicon.ordinary_count)
    copy_cells, copied = measure_copying(samples.text, source and lexicon.encode(source), shortest)

    session.warn(*query_warnings(prompt_symbols, model))
    copying = "Copying cannot be measured without the training text"
    if copied is not None:
        stretch = quantity(shortest, ngram_noun(recipe.unit, 1))
        copying = f"{copied:.0%} of the text is copied, in stretches of {stretch} or more"
        if copied > 0.5:
            session.warn("Most of this is copied from the training text. Lower -n to copy less.")
    note = f"--seed {seed} gives the same samples again."
    if lexicon.end is not None and (unfinished := int((~samples.finished).sum())):
        note += f" --max-length cut {unfinished:,} of them short."
    cells = samples.cells() | copy_cells
    cells["spelled"] = cells["text"]
    if source and recipe.unit == "word" and recipe.layer == "form" and not recipe.raw:
        from corpuslab_plugins.generators.source_spelling import as_in_source

        cells["spelled"] = as_in_source([line.split() for line in cells["text"]], corpus)
        note += " --keep-punctuation writes the punctuation too." * (not recipe.keep_punctuation)
    elif source and recipe.unit == "char" and not (recipe.raw or recipe.keep_case):
        note += " --keep-case writes capitals too, and --keep-punctuation writes whole words."
    description = replace(named_model, stated_order=order).description
    return session.result(
        f"{quantity(count, 'sample')} from {description}. {copying}.",
        settings=named_model.settings
        | {"order": order, "max_length": max_length, "shortest_copy": shortest, "seed": seed},
        summary={"length": len(samples.text), "copied": copied},
        tables={"samples": Table.from_cells("Samples", _COLUMNS, cells)},
        _layout=Layout((note,), in_sentence=("length", "copied"), savable_as_text=True),
    )
