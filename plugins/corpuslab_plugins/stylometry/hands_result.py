"""Builds the result of `hands`: its stretches, its sentence and its chart."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from corpuslab.hookspecs import Band
from corpuslab.runtime.arrays import run_starts
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    PLACE,
    Column,
    Layout,
    Table,
    join_with_and,
    location_cells,
    ngram_noun,
    quantity,
)
from corpuslab.texts.passages import passages
from corpuslab_plugins.stylometry.hand_models import MIN_GAIN, Decoding, Windows

_OPENING, _NAMED_AUTHORS = 60, 5  # characters quoted; authors in the sentence
# Measured by benchmarks/stylometry.py.
_FALSE_ALARMS = "about one in twenty English novels, and one in six Japanese works,"


def build_result(
    session: Session,
    windows: Windows,
    decoding: Decoding,
    settings: Mapping[str, Any],
    *,
    was_chosen: bool,
) -> Result:
    path, authors = decoding.path, decoding.authors
    lengths = np.concatenate([stops - starts for starts, stops in windows.stretches])
    edges, firsts = np.append(0, np.cumsum(lengths)), run_starts(path)
    starts, ends = edges[firsts], edges[np.append(firsts[1:], len(path))]
    sums = np.add.reduceat(decoding.posterior[np.arange(len(path)), path], firsts)
    names = list(authors or range(1, decoding.posterior.shape[1] + 1))
    offsets = np.cumsum([0, *(work.size for work in windows.works)])
    openings = passages(lambda at: windows.works[at].places, offsets, starts, starts, _OPENING)
    cells: dict[str, list[Any]] = {
        "start": starts.tolist(),
        "end": ends.tolist(),
        "hand": [names[hand] for hand in path[firsts].tolist()],
        "probability": (sums / np.diff(firsts, append=len(path))).clip(0, 1).tolist(),
        **location_cells(openings),
        "opening": [passage.text[passage.match_start :] for passage in openings],
    }
    columns = (
        Column("start", "integer"),
        Column("end", "integer"),
        Column("hand", "text" if authors else "integer"),
        Column("probability", "share"),
        Column("file", "text", on_screen=len(windows.works) > 1),
        Column("line", "integer"),
        PLACE,
        Column("opening", "text", max_lines=2),
    )
    shares = np.bincount(path, lengths, len(names)) / lengths.sum()
    summary = {
        "hands": int(np.count_nonzero(shares)),
        "changes": len(firsts) - 1,
        "windows": len(path),
    }
    noun, changes = ngram_noun(session.unit, 1), quantity(summary["changes"], "change")
    placed = f"A change is placed to within a window of {windows.size:,}."
    notes = [f"start and end count {noun}s from 0. {placed}"]
    if authors:
        ranked = [hand for hand in np.argsort(-shares, kind="stable").tolist() if shares[hand]]
        listed = [f"{authors[hand]} ({shares[hand]:.0%})" for hand in ranked[:_NAMED_AUTHORS]]
        sentence = f"All of {windows.name} is most like {authors[ranked[0]]}."
        if len(ranked) > 1:
            listed += ["others"] * (len(ranked) > _NAMED_AUTHORS)
            in_turn = f"{join_with_and(listed)} in turn"
            sentence = f"{windows.name} is most like {in_turn}, with {changes} of hand."
        notes.append(
            "Every stretch goes to one of the known authors, even if none of them wrote it."
        )
    else:
        sentence, note = _describe_unknown(windows.name, summary, decoding.gain, was_chosen)
        notes.append(note)
    series = {
        str(name) if authors else f"hand {name}": decoding.posterior[:, hand].tolist()
        for hand, name in enumerate(names)
        if shares[hand] or decoding.posterior[:, hand].max() > 0.01
    }
    band = Band(f"The hands of {windows.name}", f"{noun}s", edges.tolist(), series)
    summary_with_gain = summary | ({} if authors else {"gain": decoding.gain})
    return session.result(
        sentence,
        settings=settings,
        summary=summary_with_gain,
        tables={"stretches": Table.from_cells("Stretches", columns, cells)},
        _layout=Layout(tuple(notes), in_sentence=tuple(summary_with_gain), charts=lambda: [band]),
    )


def _describe_unknown(
    name: str, summary: Mapping[str, int], gain: float | None, was_chosen: bool
) -> tuple[str, str]:
    """Return the opening sentence, and a note on how far to trust it."""
    evidence, changes, styles = "", summary["changes"], summary["hands"]
    if gain is not None:
        evidence = (
            f"Two styles fit better than one by {gain:.2f} nats a window, and {MIN_GAIN} counts as "
            "a change. "
        )
    if not changes:
        return (
            f"No change of style was found in {name}.",
            f"{evidence}A short passage by another hand, or a close imitation, would be missed.",
        )
    found = f"{name} has a change of style"
    if changes > 1:
        found += f" at {changes:,} places, among {styles} styles"
    if was_chosen:
        sentence = f"{found}. This test raises a false alarm in {_FALSE_ALARMS} by one hand."
    else:
        sentence = f"Divided as --hands asks, {found}. Any text can be divided so."
    return sentence, (
        f"{evidence}A new narrator, a new subject or another book by the same writer changes the "
        "style too. With --known, the hands are named."
    )
