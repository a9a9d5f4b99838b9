"""`segment`: find the words of a text with no dictionary."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack, cast

import numpy as np

from corpuslab import budget
from corpuslab.analysis import flags
from corpuslab.analysis.modelling import saved, telling, traces
from corpuslab.analysis.phrasing import quantity
from corpuslab.analysis.ranking import top_k
from corpuslab.analysis.request import Input, Request, TextName, TextOptions, check_names
from corpuslab.analysis.segmenting.cutting import Spaceless, spaceless
from corpuslab.analysis.segmenting.gold import check_same_text, scores
from corpuslab.arrays import Flags
from corpuslab.errors import InputError, UsageError
from corpuslab.hookspecs import Segmenter
from corpuslab.host import plugin_errors
from corpuslab.library.corpus import Corpus
from corpuslab.models import segmenting
from corpuslab.models.chains import GibbsChain
from corpuslab.models.segmenting import SegmentationModel
from corpuslab.options import as_keywords
from corpuslab.output import destination
from corpuslab.output.result import Result
from corpuslab.output.table import EXAMPLE_COLUMNS, Cells, Column, Table, example_cells
from corpuslab.output.view import Layout
from corpuslab.texts.passages import passages

_FEW_CHARACTERS = 10_000
_EACH_SYMBOL = 900  # bytes
_WORD_LIKE = 7  # characters from space to space, on average
_MEANINGS = {
    "tokens": "words in the text, without punctuation",
    "types": "different words",
    "token_f": "agreement on whole words, from 0 to 1",
    "boundary_f": "on the places between words",
    "lexicon_f": "on the list of different words",
}
_SCORE_COLUMNS = (
    Column("measure", "text"),
    *(Column(name, "integer") for name in ("found", "gold", "right")),
    *(Column(name, "number", decimals=3) for name in ("precision", "recall", "f")),
)


def segment(
    text: TextName,
    *,
    gold: TextName | None = None,
    save: TextName | None = None,
    from_: TextName | None = None,
    segmenter: str | None = None,
    seed: int = 0,
    **options: Unpack[TextOptions],
) -> Result:
    """Split a text into words, learnt from the text itself or `from_` a saved model.

    Its spaces are known boundaries; with `gold`, the same text rightly split, they are ignored.
    """
    request, learnt = _request(from_, options)
    name = learnt.settings["segmenter"] if learnt else segmenter or flags.DEFAULT_SEGMENTER
    if segmenter not in (None, name):
        raise UsageError(f"The model was made by {name}. Drop --segmenter, or learn again.")
    method, seed = request.host.get(Segmenter, name), flags.SEED.parse(seed)
    values = {} if learnt else request.options_of(method)
    found, right = request.find(text), None if gold is None else request.find(gold)
    path = None if save is None else Path(os.path.expanduser(save))
    if path:  # Before the work, which may be long.
        destination.check_target(path, request.places, "--save")
    corpus, raw = request.read(found, with_offsets=True), request.recipe.raw
    inputs = saved.provenance(request.inputs)
    own = spaceless(corpus.text, learnt.alphabet if learnt else (), raw=raw, heed_spaces=not right)
    if not own.in_word.any():
        raise InputError(f"{found.name} has no letters, and so no words. Give another text.")
    truth = _gold(request, found.name, corpus, own, right) if right else None
    if learnt is None:
        request.warnings += _doubts(found.name, own)
        remedy = "Learn from a part of it with --save, then split the whole with --from."
        budget.require(_EACH_SYMBOL * len(own.in_word), f"Learning from {found.name}", remedy)
        chain = GibbsChain(seed, stoppable=True)
        with plugin_errors(method):
            arrays = segmenting.checked_arrays(
                method.learn(own.unsplit, chain, **as_keywords(values))
            )
        estimates = {key: array.item() for key, array in arrays.items() if not array.ndim}
        settings = {"segmenter": name, **values, "seed": seed, "estimates": estimates}
        recipe = saved.recipe_of(request, found)
        learnt = SegmentationModel(arrays, own.alphabet, settings, recipe, inputs, chain.record())
    request.warnings += telling.sampling_warnings(learnt.sampling)
    unknown = int((own.unsplit.ids > len(learnt.alphabet)).sum())
    if unknown > telling.MANY_UNKNOWN * len(own.in_word):
        request.warnings.append(
            f"The model has never seen {unknown:,} of the characters of {found.name}, so its cuts "
            "mean little. Without --from, it learns from this text."
        )
    if path:
        with destination.writing(path, request.places, "--save") as stream:
            segmenting.write(learnt, stream)
        request.places.append(path)
    cuts = segmenting.cuts_of(method, learnt, own.unsplit)
    return _result(request, found.name, corpus, own, cuts, learnt, truth)


def _request(
    from_: TextName | None, options: Mapping[str, Any]
) -> tuple[Request, SegmentationModel | None]:
    check_names("segment", options, TextOptions)
    if options.get("unit") == "word":
        raise UsageError("segment makes words from characters. Drop --unit word.")
    if from_ is None:
        return Request("segment", cast("TextOptions", options)), None
    file, reading = saved.SavedFile(from_, options), dict(options)
    learnt = file.opened(segmenting.read)
    file.impose_recipe(reading, learnt.recipe)
    request = Request("segment", cast("TextOptions", reading))
    file.record(request, "model")
    return request, learnt


def _gold(request: Request, name: str, corpus: Corpus, own: Spaceless, gold: Input) -> Spaceless:
    read = request.read(gold, with_offsets=True, recipe=replace(request.recipe, no_spaces=False))
    truth = spaceless(read.text, own.alphabet, raw=True)
    check_same_text((name, gold.name), (corpus, read), (own, truth))
    return truth


def _doubts(name: str, text: Spaceless) -> list[str]:
    size, found = int(text.in_word.sum()), []
    if size < _FEW_CHARACTERS:
        found.append(
            f"{name} has only {quantity(size, 'letter')}. Words are found by their recurring, so "
            "these are rough guesses. Learn from more such text with --save, then use --from."
        )
    spaces = (text.unsplit.known & text.spaces)[1:-1] & text.in_word[1:] & text.in_word[:-1]
    if size < _WORD_LIKE * spaces.sum():
        found.append(
            f"{name} seems to be split into words already, so these are words and parts of words. "
            "--no-spaces ignores its spaces."
        )
    return found


def _result(
    request: Request,
    name: str,
    corpus: Corpus,
    text: Spaceless,
    cuts: Flags,
    learnt: SegmentationModel,
    truth: Spaceless | None,
) -> Result:
    words, tokens = _words(corpus, text, cuts)
    lines = Table.of_cells(
        "Split into words", (Column("text", "text"),), {"text": text.lines(cuts)}
    )
    tables = {"lines": lines}
    summary: dict[str, Any] = dict.fromkeys(_MEANINGS) | {"tokens": tokens, "types": words.length}
    sentence = (
        f"{name} was split into {quantity(tokens, 'word')}, {words.length:,} of them different"
    )
    if truth:
        rows = scores(text, cuts, truth)
        summary |= {f"{row['measure']}_f": row["f"] for row in rows}
        tables["scores"] = Table.of_rows("Against the gold text", _SCORE_COLUMNS, rows)
        sentence += f"; {rows[0]['precision']:.0%} of its tokens are those of the gold text"
    else:
        request.remark(f"{sentence}. --table lexicon lists them.")
    return request.result(
        f"{sentence}.",
        settings=learnt.settings,
        summary=summary | traces.summary(learnt.sampling),
        tables=tables | {"lexicon": words} | traces.tables(learnt.sampling),
        layout=Layout(
            ("--table lines prints the text.",) * bool(truth),
            _MEANINGS | traces.MEANINGS,
            plain="lines",
            off_screen=("lines",) * bool(truth) + ("trace",),
            figures=lambda: traces.figures(learnt.sampling),
        ),
    )


def _words(corpus: Corpus, text: Spaceless, cuts: Flags) -> tuple[Table, int]:
    """The table of different words, and the number of tokens."""
    edges = np.flatnonzero(cuts)
    is_word = text.in_word[edges[:-1]]
    starts, stops = edges[:-1][is_word], edges[1:][is_word]
    tokens = np.array(text.words(cuts), object)[is_word].tolist()
    types = list(dict.fromkeys(tokens))
    ids = np.fromiter(map(dict(zip(types, range(len(types)), strict=True)).get, tokens), np.int64)
    _, first, counts = np.unique(ids, return_index=True, return_counts=True)

    def fetch(limit: int) -> Cells:
        rows, words = top_k(np.arange(len(types)), counts, lambda at: [types[i] for i in at], limit)
        found = passages(
            corpus.offset_maps,
            text.places[starts[first[rows]]],
            text.places[stops[first[rows]] - 1],
        )
        return {"word": words, "count": counts[rows].tolist(), **example_cells(found)}

    columns = (Column("word", "text"), Column("count", "integer"), *EXAMPLE_COLUMNS)
    return Table("The words found", columns, len(types), fetch, ranking=True), len(tokens)
