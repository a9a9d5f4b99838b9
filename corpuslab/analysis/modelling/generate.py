"""`generate`: text written by a model, and how much of it is only quoted."""

from functools import partial
from typing import Any, Unpack

import numpy as np

from corpuslab.analysis import flags
from corpuslab.analysis.modelling import choices, telling
from corpuslab.analysis.modelling.choices import ModelOptions
from corpuslab.analysis.modelling.source import Trainer, model_of
from corpuslab.analysis.phrasing import ngram_noun, quantity
from corpuslab.analysis.request import TextName
from corpuslab.arrays import Integers, sums_between
from corpuslab.counts.copies import copied_lengths
from corpuslab.errors import InputError, UsageError
from corpuslab.hookspecs import Generator
from corpuslab.host import plugin_errors
from corpuslab.models.generation import Step, generate_samples
from corpuslab.options import as_keywords
from corpuslab.output.result import Result
from corpuslab.output.table import Cells, Column, Table
from corpuslab.output.view import Layout
from corpuslab.texts.search import query_symbols
from corpuslab.texts.text import Text

_COLUMNS = (
    Column("text", "text", most_lines=1000),
    Column("log_probability", "number", on_screen=False),
    Column("length", "integer", on_screen=False),
    Column("finished", "boolean", on_screen=False),
    Column("copied", "share"),
    Column("longest_copy", "integer", "longest"),
)
_LARGE_ALPHABET = 500  # characters; each then says about twice as much


def generate(
    text: TextName | None = None,
    *,
    from_: TextName | None = None,
    count: int = 5,
    prompt: str | None = None,
    max_length: int | None = None,
    temperature: float | None = None,
    top_k: int | None = None,
    top_p: float | None = None,
    generator: str = "sample",
    seed: int | None = None,
    **options: Unpack[ModelOptions],
) -> Result:
    """Write `count` lines with a model of the text. At order 0, all symbols are alike."""
    count, seed = flags.COUNT.parse(count), choices.drawn_seed(seed)
    if is_zero := str(options.get("order")) == "0":
        if options.get("model") not in (None, "uniform"):
            raise UsageError("-n 0 is the uniform model. Drop --model, or raise -n.")
        options |= {"order": 1, "model": "uniform"}
    trainer = Trainer("generate", options, seed) if text is not None and from_ is None else None
    if trainer:
        request = trainer.request
    else:
        request, saved, name = model_of("generate", text, from_, options)
    chosen, unit = request.host.get(Generator, generator), request.recipe.unit
    given = {"temperature": temperature, "top_k": top_k, "top_p": top_p}
    for key in given.keys() - {option.name for option in chosen.options}:
        if given[key] is not None:
            raise UsageError(
                f"The generator '{generator}' has no --{key.replace('_', '-')}. Drop it."
            )
    values = request.options_of(chosen, **given)
    request.check_set()
    longest = flags.MAX_LENGTH.parse(
        flags.LONGEST_SAMPLES[unit] if max_length is None else max_length
    )
    opening, source = query_symbols(prompt, request.recipe) if prompt else [], None
    opening = opening[opening[:1] == [" "] and not request.recipe.raw :]  # No line starts with one.
    if trainer and text is not None:
        found = request.find(text)
        name, source = found.name, request.read(found).text
        saved = trainer.fit(source)
    lexicon = saved.model.lexicon
    choose = partial(_checked, chosen, np.random.default_rng(seed), as_keywords(values))
    samples = generate_samples(saved.model, lexicon.ids_of(opening), count, longest, choose)
    written, separator = samples.text, lexicon.vocabulary.separator
    if not (len(written) or samples.finished.any()):
        raise InputError(
            "The model allows nothing after the prompt. Choose a --model that smooths."
        )
    shortest = 5 if unit == "word" else 10 if lexicon.ordinary > _LARGE_ALPHABET else 20
    cells: Cells = {
        "text": [separator.join(filter(None, [*opening, line])) for line in written.lines(count)],
        "log_probability": samples.log_probability.tolist(),
        "length": np.diff(written.line_offsets).tolist(),
        "finished": samples.finished.tolist(),
    }
    copies, share = _copies(written, source and lexicon.encoded(source), shortest)
    request.warnings += telling.query_warnings(opening, saved.model)
    if share is not None and share > 0.5:
        request.warnings.append(
            "Most of this is only quoted from the text. Lower -n for more that is new."
        )
    copying = "How much is copied cannot be told without the text"
    if share is not None:
        copying = (
            f"{share:.0%} of it is copied, in stretches of "
            f"{quantity(shortest, ngram_noun(unit, 1))} or more"
        )
    cut = int((~samples.finished).sum()) * (lexicon.end is not None)
    notes = f"--seed {seed} writes the same again."
    notes += f" --max-length cut {cut:,} short." * bool(cut)
    phrase = telling.model_phrase(saved, name, saved=source is None).replace(
        "1-gram", f"{1 - is_zero}-gram", is_zero
    )
    return request.result(
        f"{quantity(count, 'sample')} from {phrase}. {copying}.",
        settings=saved.settings
        | {"order": 0 if is_zero else saved.model.order, "generator": generator, "count": count}
        | {"prompt": prompt, "max_length": longest, "shortest_copy": shortest, "seed": seed},
        summary={"length": len(written), "copied": share},
        tables={"samples": Table.of_cells("Samples", _COLUMNS, cells | copies)},
        layout=Layout((notes,), in_sentence=("length", "copied"), as_lines=True),
    )


def _checked(
    generator: Generator, random: np.random.Generator, options: dict[str, Any], step: Step
) -> Integers:
    with plugin_errors(generator):
        symbols = np.asarray(generator.choose(step, random, **options), np.int64)
        allowed = np.append(step.places.model.lexicon.writable(), True)
        if symbols.shape != (len(step.places),) or symbols.min() < -1 or not allowed[symbols].all():
            raise ValueError("it must choose a symbol or </s> for each sample")
    return symbols


def _copies(written: Text, source: Text | None, shortest: int) -> tuple[Cells, float | None]:
    """A sample under that length is copied if it is a whole stretch of the source."""
    if source is None or not len(written):
        return dict.fromkeys(("copied", "longest_copy"), [None] * written.line_count), None
    lengths, offsets = copied_lengths(written, source), written.line_offsets
    positions, sizes = np.arange(len(written)), np.diff(offsets)
    lines = np.repeat(np.arange(len(sizes)), sizes)
    long_enough = lengths >= np.minimum(sizes, shortest)[lines]
    covered = np.maximum.accumulate(np.where(long_enough, positions + lengths, 0)) > positions
    longest = np.zeros(len(sizes), np.int64)
    np.maximum.at(longest, lines, lengths)
    shares = sums_between(covered, offsets[:-1], offsets[1:]) / np.maximum(sizes, 1)
    return {"copied": shares.tolist(), "longest_copy": longest.tolist()}, float(covered.mean())
