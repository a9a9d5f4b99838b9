"""Finds the gaps of a damaged text, and ranks their fillings with an n-gram model.

A placeholder, such as □, stands for one lost symbol. A `Lexicon` is the model's vocabulary.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from corpuslab.hookspecs import Document
from corpuslab.models.lexicon import Lexicon
from corpuslab.models.model import Contexts, Model
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, look_up
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import Session
from corpuslab.sdk.results import quoted
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.queries import query_symbols
from corpuslab.texts.text import Text
from corpuslab.texts.tokenizing import LOST
from corpuslab_plugins.queries.forward_backward import SKIP, Fillings, Lattice, Slot

_MAX_GAP_LENGTH = 100  # symbols
_EXAMPLE_CONTEXT = 16  # characters on each side
_NEGLIGIBLE = 1e-3  # A result still counts as exact if pruning lost this share of the mass.


@dataclass
class GapMarker:
    """Replaces each gap in a document by the symbol LOST, which no normalisation removes.

    A run of placeholders is one gap. Each call appends the gaps' length ranges to `lengths`.
    """

    placeholders: tuple[str, ...]
    unit: str
    to_fill: bool = True  # False for a training text: its gaps are not checked or merged.
    lengths: list[tuple[int, int]] = field(default_factory=list)

    def __call__(self, document: Document) -> Document:
        placeholder = "|".join(map(re.escape, (*self.placeholders, LOST)))
        # A placeholder, perhaps followed by a length such as "{3}" or "{2,4}".
        part = rf"(?:{placeholder})(?:[{{｛] *(\d{{1,9}}) *(?:[,，-] *(\d{{1,9}}) *)?[}}｝])?"
        mark, edits = f" {LOST} " if self.unit == "word" else LOST, []
        for gap in re.finditer(f"(?:{part})+", document.text):
            parts = re.findall(part, gap[0])
            least = sum(int(low or 1) for low, _ in parts)
            most = sum(int(high or low or 1) for low, high in parts)
            if self.to_fill:
                self._check(document.text, gap, least, most)
            self.lengths.append((least, most))
            edits.append((*gap.span(), mark if self.to_fill else mark * len(parts)))
        return document.edited(edits)

    def _check(self, text: str, gap: re.Match[str], least: int, most: int) -> None:
        excerpt = " ".join(text[max(gap.start() - 12, 0) : gap.end() + 12].split())
        malformed = text.startswith(("{", "｛"), gap.end())
        if malformed or not (least <= most and 0 < most <= _MAX_GAP_LENGTH):
            raise InputError(
                f"the gap in “{excerpt}” has no valid length. Write {self.placeholders[0]}{{3}} "
                f"or {self.placeholders[0]}{{2,4}}, up to {_MAX_GAP_LENGTH}."
            )
        touching = text[max(gap.start() - 1, 0) : gap.start()] + text[gap.end() : gap.end() + 1]
        if self.unit == "word" and touching.lower() != touching.upper():  # a letter with case
            raise InputError(
                f"the gap in “{excerpt}” is inside a word. Use --unit char to restore letters."
            )


@dataclass(frozen=True)
class GapGroup:
    """Gaps that are filled jointly, because each is within one n-gram of the next."""

    gaps: range  # their numbers in the text, from 0
    fillings: list[Fillings]  # of each gap
    joint_fillings: Fillings  # of the whole stretch from the first gap to the last
    is_exact: bool


def fill_gaps(
    model: Model,
    text: Text,
    positions: Integers,
    lengths: Sequence[tuple[int, int]],
    choices: Integers,
    count: int,
) -> Iterator[GapGroup]:
    """Find the `count` likeliest fillings of the gaps at `positions`, using the ids `choices`."""
    encoded, lines, reach = model.lexicon.encode(text), text.line_of(positions), model.order - 1
    in_line = positions - text.line_offsets[lines] + (model.lexicon.start is not None)
    at = encoded.line_offsets[lines] + in_line  # in `encoded`, which has the line markers
    independent = (np.diff(at) > reach) | (np.diff(lines) > 0)
    edges = [0, *(np.flatnonzero(independent) + 1).tolist(), len(at)]
    for gaps in progress.track(list(map(range, edges, edges[1:])), "Restoring"):
        line = lines[gaps.start]
        line_start, line_stop = encoded.line_offsets[line : line + 2].tolist()
        first, last = int(at[gaps.start]), int(at[gaps[-1]])
        gap_at = dict(zip(at[gaps].tolist(), gaps, strict=True))
        slots: list[Slot] = []
        spans = []  # the slots of each gap
        for position in range(first, min(last + reach + 1, line_stop)):
            if position in gap_at:
                least, most = lengths[gap_at[position]]
                spans.append(range(len(slots), len(slots) + most))
                slots += [Slot(choices, n >= least, n + 1 == most) for n in range(most)]
            else:
                slots.append(Slot(encoded.symbols[position : position + 1].astype(np.int64)))
        history = encoded.symbols[max(line_start, first - reach) : first].tolist()
        lattice = Lattice(Contexts.after(model, history), slots)
        fillings, exact = zip(*(lattice.best(span, count) for span in spans), strict=True)
        joint = fillings[0] if len(gaps) == 1 else lattice.best(range(spans[-1].stop), count)[0]
        yield GapGroup(gaps, list(fillings), joint, all(exact) and lattice.pruned < _NEGLIGIBLE)


def gap_positions(corpus: Corpus) -> Integers:
    is_gap = np.array([LOST in symbol for symbol in corpus.spellings])
    return np.flatnonzero(look_up(is_gap, corpus.ids))


def allowed_ids(
    session: Session, lexicon: Lexicon, placeholders: Sequence[str], allow: str | None
) -> Integers:
    """Return the ids that may fill a gap: those of --allow, or all, but never a placeholder."""
    symbols, unit = lexicon.vocabulary.symbols[: lexicon.ordinary_count], lexicon.vocabulary.unit
    candidates = set(
        symbols if allow is None else query_symbols(allow, session.texts.first_recipe())
    )
    if unknown := sorted(candidates - set(symbols)):
        names = quoted(unknown[:9], unit)
        session.warn(f"--allow: the model does not know {names}, and cannot propose them.")
    candidates -= set(placeholders)
    ids = [id_ for id_, symbol in enumerate(symbols) if symbol in candidates and LOST not in symbol]
    if not ids:
        raise UsageError("No symbol is left to propose. Train on more text, or widen --allow.")
    return np.array(ids)


def gap_locations(corpus: Corpus, positions: Integers, placeholder: str) -> list[dict[str, Any]]:
    """Return each gap's file, line and number within the line, and the text on its two sides."""
    locations, numbers = [], Counter[tuple[str, int]]()
    for passage in corpus.passages(positions, positions, _EXAMPLE_CONTEXT):
        file, line = passage.file, passage.line
        numbers[file, line] += 1
        sides = [passage.text[: passage.match_start], passage.text[passage.match_stop :]]
        sides = [side.replace(LOST, placeholder).replace("  ", " ") for side in sides]
        location = {"file": file, "line": line, "place": passage.place}
        locations.append({**location, "gap": numbers[file, line], "sides": sides})
    return locations


def filling_rows(
    location: dict[str, Any], fillings: Fillings, lexicon: Lexicon
) -> list[dict[str, Any]]:
    rows = []
    for rank, (slots, probability) in enumerate(fillings, 1):
        ids = np.array([id_ for id_ in slots if id_ != SKIP], np.int64)
        text = lexicon.vocabulary.join(ids).replace("\n", "")
        row = {"rank": rank, "text": text, "probability": probability}
        rows.append(location | row | {"example": f"[{text}]".join(location["sides"])})
    return rows
