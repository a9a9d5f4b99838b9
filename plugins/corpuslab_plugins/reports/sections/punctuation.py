"""The sections `dialogue` (the share in quotation marks) and `punctuation` (marks and habits)."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from corpuslab.hookspecs import Finding, NotApplicableError, StudiedText, Study, Symbols
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk.results import ngram_noun
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import Measured, Quoted, Row, flatten
from corpuslab_plugins.reports.symbols import TextSymbols

_MIN_QUOTATIONS, _MIN_OCCURRENCES = 3, 10
_TOP_SYMBOLS, _PASSAGES = 4, 4  # rows for each habit, and examples for each row
_MARK, _BEFORE_COMMA = "mark", "before a comma"  # values of the column `habit`
_FIRST, _LAST = "opens a sentence", "ends a sentence"
_COMMA = "[,、，،]"


@section("Dialogue", "The share in quotations.")
def dialogue(study: Study) -> Finding:
    shares = Measured(study, _measure_dialogue).required()
    described = shares.describe("dialogue_share", ".0%")
    return Finding(
        f"The share of the letters that are in quotations is {described}.",
        shares.rows(),
        shares.dots("dialogue_share", "The share in quotations", "per cent"),
        ["Quoted titles and thoughts count too; speech with no marks does not.", *shares.remarks],
        headline=shares.headline("dialogue_share"),
        group_rows=shares.means("dialogue_share"),
    )


def _measure_dialogue(text: StudiedText) -> Row:
    """Measure the share of the letters that are quoted, in the text's commonest style of marks."""
    characters = per_text.require_tokens(text.symbols("char", "written"), 500)
    marks, count, share = cast("TextSymbols", characters).dialogue()
    if count < _MIN_QUOTATIONS:
        raise NotApplicableError("it has almost no quotation marks, so speech cannot be found")
    return {"dialogue_share": share, "quotations": count, "marks": marks}


@section("Punctuation", "Commas, and how sentences begin and end.")
def punctuation(study: Study) -> Finding:
    measured = Measured(study, lambda text: _find_habits(text, study.unit)).required()
    if not (pooled := {name: habits for name, habits in measured.pooled().items() if habits}):
        raise NotApplicableError("no mark occurs twice")
    phrases = {
        _MARK: "mark",
        _BEFORE_COMMA: f"{ngram_noun(study.unit, 1)} before a comma",
        _FIRST: "opening of a sentence",
    }
    sentences = []
    for habit, phrase in phrases.items():
        # The first row of a habit is its commonest. With several texts, the table has the shares.
        tops = {
            name: f"“{row['symbol']}”" + (f" ({row['share']:.0%})" if len(pooled) == 1 else "")
            for name, habits in pooled.items()
            for row, _ in reversed(habits)
            if row["habit"] == habit
        }
        if tops:
            template = "{finding}" if len(study.texts) == 1 else "{finding} in {names}"
            sentences.append(f"The commonest {phrase} is {per_text.join_clauses(tops, template)}.")
    rows, passages = flatten("text", measured.by_text)
    group_rows, group_passages = flatten("group", pooled if study.groups else {})
    return Finding(
        " ".join(sentences),
        rows,
        remarks=measured.remarks,
        passages=passages,
        characters=["symbol"],
        group_rows=group_rows,
        group_passages=group_passages,
    )


def _find_habits(text: StudiedText, unit: str) -> list[Quoted]:
    # "written" keeps the punctuation.
    characters, symbols = text.symbols("char", "written"), text.symbols(unit, "written")
    marks = _find(characters, r"\p{Terminal_Punctuation}|[—…]")
    if len(marks) < _MIN_OCCURRENCES:
        raise per_text.TooShortError("it has almost no punctuation")
    habits = list(_commonest(_MARK, characters, marks))
    habits += _commonest(_BEFORE_COMMA, symbols, before_commas(symbols, characters))
    try:
        sentences = text.symbols(unit, "sentences")
    except NotApplicableError:
        return habits
    letters = _find(sentences, r"[\p{L}\p{N}]")
    edges = np.searchsorted(letters, sentences.line_offsets)
    has_letters = np.diff(edges) > 0
    habits += _commonest(_FIRST, sentences, letters[edges[:-1][has_letters]])
    habits += _commonest(_LAST, sentences, letters[edges[1:][has_letters] - 1])
    return habits


def _commonest(habit: str, symbols: Symbols, positions: Integers) -> Iterator[Quoted]:
    if len(positions) < _MIN_OCCURRENCES:
        return
    counts = np.bincount(symbols.ids[positions])
    for id_ in np.argsort(-counts, kind="stable")[:_TOP_SYMBOLS].tolist():
        if counts[id_] > 1:
            hits = positions[symbols.ids[positions] == id_]
            row = {"habit": habit, "symbol": symbols.spellings[id_]}
            statistics = {"count": len(hits), "share": len(hits) / len(positions)}
            yield row | statistics, symbols.examples(hits, 1, _PASSAGES)


def before_commas(symbols: Symbols, characters: Symbols) -> Integers:
    commas = _find(characters, _COMMA)
    if symbols.unit == "char":
        return np.setdiff1d(commas, characters.line_offsets) - 1
    # Words have no commas between them, so find the words that stop where a comma starts.
    return np.flatnonzero(np.isin(symbols.offsets()[1], characters.offsets()[0][commas]))


def _find(symbols: Symbols, pattern: str) -> Integers:
    """Return the positions of the tokens that begin with a match."""
    return np.flatnonzero(symbols.matching(pattern)[symbols.ids])
