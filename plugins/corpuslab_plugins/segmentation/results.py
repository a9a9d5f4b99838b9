"""The result of `segment`: the split lines, the lexicon, the scores and the warnings."""

from typing import Any

import numpy as np

from corpuslab.counts.ranking import top_k
from corpuslab.runtime.arrays import Flags
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Layout,
    Table,
    example_cells,
    quantity,
)
from corpuslab.sdk.texts import Corpus
from corpuslab_plugins.modelling import messages
from corpuslab_plugins.segmentation.gold import gold_scores
from corpuslab_plugins.segmentation.model import SegmentationModel
from corpuslab_plugins.segmentation.spaceless import Spaceless

_FEW_CHARACTERS = 10_000
_WORD_LIKE = 7  # With fewer characters than this per space, a text looks split already.
_MEANINGS = {
    "tokens": "words in the text, without punctuation",
    "types": "distinct words",
    "token_f": "agreement on whole words, from 0 to 1",
    "boundary_f": "agreement on the boundaries between words",
    "lexicon_f": "agreement on the list of distinct words",
}
_SCORE_COLUMNS = (
    Column("measure", "text"),
    *(Column(name, "integer") for name in ("found", "gold", "right")),
    *(Column(name, "number", decimals=3) for name in ("precision", "recall", "f")),
)


def training_warnings(name: str, text: Spaceless) -> list[str]:
    size, warnings = int(text.in_word.sum()), []
    if size < _FEW_CHARACTERS:
        warnings.append(
            f"{name} has only {quantity(size, 'letter')}. Words are found by repetition, so "
            "these are rough guesses. Learn from more such text with --save, then use --from."
        )
    spaces = (text.unsplit.known & text.spaces)[1:-1] & text.in_word[1:] & text.in_word[:-1]
    if size < _WORD_LIKE * spaces.sum():
        warnings.append(
            f"{name} seems to be split into words already, so these are words and parts of words. "
            "--no-spaces ignores its spaces."
        )
    return warnings


def build_result(
    session: Session,
    name: str,
    corpus: Corpus,
    text: Spaceless,
    cuts: Flags,
    learnt: SegmentationModel,
    gold: Spaceless | None,
) -> Result:
    words, tokens = _lexicon_table(corpus, text, cuts)
    lines = {"text": text.lines(cuts)}
    tables = {"lines": Table.from_cells("Split into words", (Column("text", "text"),), lines)}
    summary: dict[str, Any] = dict.fromkeys(_MEANINGS) | {"tokens": tokens, "types": words.length}
    sentence = (
        f"{name} was split into {quantity(tokens, 'word')}, {words.length:,} of them distinct"
    )
    if gold:
        rows = gold_scores(text, cuts, gold)
        summary |= {f"{row['measure']}_f": row["f"] for row in rows}
        tables["scores"] = Table.from_rows("Against the gold text", _SCORE_COLUMNS, rows)
        sentence += f"; {rows[0]['precision']:.0%} of its tokens are those of the gold text"
    else:
        session.log.notes.append(f"{sentence}. --table lexicon lists them.")
    return session.result(
        f"{sentence}.",
        settings=learnt.settings,
        summary=summary | messages.trace_summary(learnt.sampling),
        tables=tables | {"lexicon": words} | messages.trace_tables(learnt.sampling),
        _layout=Layout(
            ("--table lines prints the text.",) if gold else (),
            _MEANINGS | messages.TRACE_MEANINGS,
            plain="lines",
            off_screen=("lines", "trace") if gold else ("trace",),
            charts=lambda: messages.trace_charts(learnt.sampling),
        ),
    )


def _lexicon_table(corpus: Corpus, text: Spaceless, cuts: Flags) -> tuple[Table, int]:
    """Return the table of word types, and the number of tokens."""
    edges = np.flatnonzero(cuts)
    is_word = text.in_word[edges[:-1]]
    starts, stops = edges[:-1][is_word], edges[1:][is_word]
    tokens = np.array(text.words(cuts), object)[is_word].tolist()
    types = list(dict.fromkeys(tokens))
    ids = np.fromiter(map(dict(zip(types, range(len(types)), strict=True)).get, tokens), np.int64)
    _, first, counts = np.unique(ids, return_index=True, return_counts=True)

    def fetch(limit: int) -> Cells:
        rows, words = top_k(np.arange(len(types)), counts, lambda at: [types[i] for i in at], limit)
        passages = corpus.passages(
            text.places[starts[first[rows]]], text.places[stops[first[rows]] - 1]
        )
        return {"word": words, "count": counts[rows].tolist(), **example_cells(passages)}

    columns = (Column("word", "text"), Column("count", "integer"), *EXAMPLE_COLUMNS)
    return Table("The words found", columns, len(types), fetch, ranking=True), len(tokens)
