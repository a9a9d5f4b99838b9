"""Which marks a text uses, what stands before its commas, and how its sentences begin and end."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corpuslab.hookspecs import (
    Finding,
    NotApplicableError,
    Passage,
    Section,
    StudiedText,
    Study,
    Symbols,
)
from corpuslab_plugins.reports.sections.each_text import NOUNS, measured

Positions = NDArray[np.integer[Any]]
Habit = tuple[dict[str, Any], list[Passage]]
_LISTED, _FEWEST, _PASSAGES = 4, 10, 4
_COMMAS, _LETTER = ",、，،", r"[\p{L}\p{N}]"


def _commonest(name: str, habit: str, symbols: Symbols, at: Positions) -> Iterator[Habit]:
    counts = np.bincount(symbols.ids[at], minlength=1)
    for id_ in np.argsort(-counts, kind="stable")[: _LISTED * (len(at) >= _FEWEST)].tolist():
        if counts[id_] > 1:
            found = at[symbols.ids[at] == id_]
            step = -(-len(found) // _PASSAGES)
            some = found[step // 2 :: step]
            row = {"text": name, "habit": habit, "symbol": symbols.spellings[id_]}
            yield (
                row | {"count": len(found), "share": len(found) / len(at)},
                symbols.passages(some, some),
            )


def _before_comma(symbols: Symbols, characters: Symbols) -> Positions:
    if symbols.unit == "char":
        at = np.flatnonzero(symbols.matching(f"[{_COMMAS}]")[symbols.ids])
        return np.setdiff1d(at, symbols.line_offsets) - 1
    # Both are the same lines, so a word stands before a comma if it ends where one starts.
    commas = characters.offsets()[0][characters.matching(f"[{_COMMAS}]")[characters.ids]]
    return np.flatnonzero(np.isin(symbols.offsets()[1], commas))


def _edges(sentences: Symbols) -> tuple[Positions, Positions]:
    """The first and the last letter or word of each."""
    letters = np.flatnonzero(sentences.matching(_LETTER)[sentences.ids])
    edges = np.searchsorted(letters, sentences.line_offsets)
    filled = np.diff(edges) > 0
    return letters[edges[:-1][filled]], letters[edges[1:][filled] - 1]


def _measure(text: StudiedText, unit: str) -> list[Habit]:
    characters = text.symbols("char", "written")
    marks = np.flatnonzero(characters.matching(r"\p{Terminal_Punctuation}|[—…]")[characters.ids])
    if len(marks) < _FEWEST:
        raise NotApplicableError("it has next to no punctuation")
    symbols, name = text.symbols(unit, "written"), text.name
    habits = list(_commonest(name, "mark", characters, marks))
    habits += _commonest(name, "before a comma", symbols, _before_comma(symbols, characters))
    try:
        sentences = text.symbols(unit, "sentences")
    except NotApplicableError:
        return habits
    for habit, at in zip(("opens a sentence", "ends a sentence"), _edges(sentences), strict=True):
        habits += _commonest(name, habit, sentences, at)
    return habits


def examine(study: Study) -> Finding:
    found, remarks = measured(study, lambda text: _measure(text, study.unit))
    if not (habits := [habit for each in found.values() for habit in each]):
        raise NotApplicableError("no mark occurs twice")
    rows, passages = zip(*habits, strict=True)
    name = rows[0]["text"]
    leaders = {row["habit"]: row for row in reversed(rows) if row["text"] == name}
    phrases = {
        "mark": "mark",
        "before a comma": f"{NOUNS[study.unit][:-1]} before a comma",
        "opens a sentence": "opening of a sentence",
    }
    said = [
        f"{phrase} is “{leaders[habit]['symbol']}” ({leaders[habit]['share']:.0%})"
        for habit, phrase in phrases.items()
        if habit in leaders
    ]
    sentence = f"In {name} the commonest {', the commonest '.join(said)}."
    return Finding(sentence, rows, remarks=remarks, passages=passages, characters=["symbol"])


SECTION = Section(
    name="punctuation",
    title="Punctuation",
    summary="Commas, and the edges of sentences.",
    examine=examine,
)
