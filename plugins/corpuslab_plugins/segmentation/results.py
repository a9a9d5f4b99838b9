"""The result of `segment`: the split lines, the word list, and scores against a gold standard."""

from typing import Any

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.runtime.arrays import Flags, Integers
from corpuslab.runtime.errors import InputError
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
from corpuslab_plugins.modelling import messages
from corpuslab_plugins.segmentation.model import SegmentationModel, Spaceless

Score = dict[str, str | int | float | None]


def check_same_text(text: Spaceless, gold: Spaceless) -> None:
    """Refuse a gold text that differs from the text in more than spaces and lines."""
    symbols, gold_symbols = (each.unsplit.ids[each.unsplit.ids > 0] for each in (text, gold))
    if not np.array_equal(symbols, gold_symbols):
        shared = min(len(symbols), len(gold_symbols))
        differences = np.flatnonzero(symbols[:shared] != gold_symbols[:shared])
        first = differences[0] if len(differences) else shared
        raise InputError(
            f"--gold must be the same text apart from its spaces, yet {_quote(text, first)} where "
            f"{_quote(gold, first)}. Mend that, or give the gold file as the text too."
        )
    name, is_line_end = gold.corpus.name, gold.unsplit.ids == 0
    if not (gold.spaces[1:-1] & (is_line_end[1:] == is_line_end[:-1])).any():
        raise InputError(f"{name} has no spaces. --gold takes the text split into its words.")


def _quote(text: Spaceless, index: int) -> str:
    """Quote the text around a character, counted without spaces and line ends."""
    place = text.places[text.unsplit.ids > 0][index : index + 1]
    if not len(place):
        return f"{text.corpus.name} ends"
    [passage] = text.corpus.passages(place, place, 8)
    return f"{passage.file} line {passage.line} has “{passage.text}”"


def gold_scores(text: Spaceless, cuts: Flags, gold: Spaceless) -> list[Score]:
    """Score tokens, boundaries and types. A token needs both ends right; line ends do not count."""
    predicted, correct = _edges(text, cuts), _edges(gold, gold.spaces)
    line_ends = np.union1d(*(_edges(t, t.unsplit.ids == 0) for t in (text, gold)))
    tokens = [edges[:-1] * (predicted[-1] + 1) + edges[1:] for edges in (predicted, correct)]
    inner = [np.setdiff1d(edges, line_ends) for edges in (predicted, correct)]
    lexicons = set(text.words(cuts)) - {""}, set(gold.words(gold.spaces)) - {""}
    return [
        _score("token", *map(len, (*tokens, np.intersect1d(tokens[0], tokens[1])))),
        _score("boundary", *map(len, (*inner, np.intersect1d(inner[0], inner[1])))),
        _score("lexicon", *map(len, (*lexicons, lexicons[0] & lexicons[1]))),
    ]


def _edges(text: Spaceless, cuts: Flags) -> Integers:
    """Return each cut (word boundary) as the number of characters before it."""
    before = np.concatenate(([0], np.cumsum(text.unsplit.ids > 0)))
    return np.unique(before[np.flatnonzero(cuts)])


def _score(measure: str, found_count: int, gold_count: int, right_count: int) -> Score:
    return {
        "measure": measure,
        "found": found_count,
        "gold": gold_count,
        "right": right_count,
        "precision": right_count / found_count if found_count else None,
        "recall": right_count / gold_count if gold_count else None,
        "f": 2 * right_count / (found_count + gold_count) if found_count + gold_count else None,
    }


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


def training_warnings(text: Spaceless) -> list[str]:
    name, size, warnings = text.corpus.name, int(text.in_word.sum()), []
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
    session: Session, text: Spaceless, cuts: Flags, model: SegmentationModel, gold: Spaceless | None
) -> Result:
    words, tokens = _lexicon_table(text, cuts)
    lines = {"text": text.lines(cuts)}
    tables = {"lines": Table.from_cells("Split into words", (Column("text", "text"),), lines)}
    summary: dict[str, Any] = dict.fromkeys(_MEANINGS) | {"tokens": tokens, "types": words.length}
    name, size = text.corpus.name, quantity(tokens, "word")
    headline = f"{name} was split into {size}, {words.length:,} of them distinct"
    if gold:
        rows = gold_scores(text, cuts, gold)
        summary |= {f"{row['measure']}_f": row["f"] for row in rows}
        tables["scores"] = Table.from_rows("Against the gold text", _SCORE_COLUMNS, rows)
        headline += f"; {rows[0]['precision']:.0%} of its tokens are those of the gold text"
    else:
        session.log.notes.append(f"{headline}. --table lexicon lists them.")
    return session.result(
        f"{headline}.",
        settings=model.settings,
        summary=summary | messages.trace_summary(model.sampling),
        tables=tables | {"lexicon": words} | messages.trace_tables(model.sampling),
        _layout=Layout(
            ("--table lines prints the text.",) if gold else (),
            _MEANINGS | messages.TRACE_MEANINGS,
            lines_table="lines",
            off_screen=("lines", "trace") if gold else ("trace",),
            charts=lambda: messages.trace_charts(model.sampling),
        ),
    )


def _lexicon_table(text: Spaceless, cuts: Flags) -> tuple[Table, int]:  # with the number of tokens
    edges = np.flatnonzero(cuts)
    is_word = text.in_word[edges[:-1]]
    starts, stops = edges[:-1][is_word], edges[1:][is_word]
    tokens = np.array(text.words(cuts), object)[is_word].tolist()
    types = list(dict.fromkeys(tokens))
    ids = np.fromiter(map(dict(zip(types, range(len(types)), strict=True)).get, tokens), np.int64)
    counts = np.bincount(ids, minlength=len(types))

    def spans(at: Integers) -> tuple[Integers, Integers]:
        return text.places[starts[at]], text.places[stops[at] - 1]

    def fetch(limit: int) -> Cells:
        rows, words = top_k(np.arange(len(types)), counts, lambda at: [types[i] for i in at], limit)
        passages = text.corpus.passages(
            *spans(text.corpus.examples.choose(ids, rows, spans, counts))
        )
        return {"word": words, "count": counts[rows].tolist(), **example_cells(passages)}

    columns = (Column("word", "text"), Column("count", "integer"), *EXAMPLE_COLUMNS)
    return Table("The words found", columns, len(types), fetch, ranking=True), len(tokens)
