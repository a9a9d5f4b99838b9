"""The gaps of a damaged text, which must come through every recipe.

Groups the gaps that are near enough to bear on each other, and solves each group.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from corpuslab.hookspecs import Document, Passage
from corpuslab.models.contexts import Contexts
from corpuslab.models.lexicon import Lexicon
from corpuslab.models.model import Model
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.sdk import Session
from corpuslab.sdk.results import quoted
from corpuslab.texts.search import query_symbols
from corpuslab.texts.text import Text
from corpuslab.texts.tokenizing import LOST
from corpuslab_plugins.queries.forward_backward import SKIP, Lattice, Slot

LONGEST = 100


@dataclass
class GapMarking:
    """Rewrites documents, and notes each gap's least and greatest length, in the text's order.

    An unbroken run of signs is one gap.
    """

    signs: tuple[str, ...]
    unit: str
    strict: bool = True  # A gap that cannot be filled is an error.
    lengths: list[tuple[int, int]] = field(default_factory=list)

    def __call__(self, document: Document) -> Document:
        signs = "|".join(map(re.escape, (*self.signs, LOST)))
        one = rf"(?:{signs})(?:[{{｛] *(\d{{1,9}}) *(?:[,，-] *(\d{{1,9}}) *)?[}}｝])?"
        edits = []
        for gap in re.finditer(f"(?:{one})+", document.text):
            parts = re.findall(one, gap[0])
            least = sum(int(low or 1) for low, _ in parts)
            most = sum(int(high or low or 1) for low, high in parts)
            if self.strict:
                self._check(document.text, gap, least, most)
            self.lengths.append((least, most))
            mark = f" {LOST} " if self.unit == "word" else LOST
            edits.append((*gap.span(), mark * (1 if self.strict else len(parts))))
        return document.edited(edits)

    def _check(self, text: str, gap: re.Match[str], least: int, most: int) -> None:
        shown = " ".join(text[max(gap.start() - 12, 0) : gap.end() + 12].split())
        if text.startswith(("{", "｛"), gap.end()) or not (least <= most and 0 < most <= LONGEST):
            raise InputError(
                f"the gap in “{shown}” has no length that can be used. Write {self.signs[0]}{{3}} "
                f"or {self.signs[0]}{{2,4}}, up to {LONGEST}."
            )
        touching = text[max(gap.start() - 1, 0) : gap.start()] + text[gap.end() : gap.end() + 1]
        if self.unit == "word" and touching.lower() != touching.upper():
            raise InputError(
                f"the gap in “{shown}” is inside a word. Use --unit char to restore letters."
            )


Fillings = list[tuple[list[int], float]]
_NEGLIGIBLE = 1e-3  # of the mass


@dataclass(frozen=True)
class Solved:
    gaps: range  # their numbers in the text, from 0
    fillings: list[Fillings]  # of each gap
    together: Fillings  # of all of them at once, with what stands between them
    exact: bool


def solved(
    model: Model,
    text: Text,
    positions: Integers,
    lengths: Sequence[tuple[int, int]],
    choices: Integers,
    count: int,
) -> Iterator[Solved]:
    """`positions` are the gaps' in `text`."""
    encoded, lines, reach = model.lexicon.encoded(text), text.line_of(positions), model.order - 1
    at = (
        positions
        - text.line_offsets[lines]
        + encoded.line_offsets[lines]
        + (model.lexicon.start is not None)
    )
    apart = (np.diff(at) > reach) | (np.diff(lines) > 0)
    edges = [0, *(np.flatnonzero(apart) + 1).tolist(), len(at)]
    for gaps in progress.track(list(map(range, edges, edges[1:])), "Restoring"):
        low, high = encoded.line_offsets[lines[gaps.start] : lines[gaps.start] + 2].tolist()
        first, last = int(at[gaps.start]), int(at[gaps[-1]])
        own = dict(zip(at[gaps].tolist(), gaps, strict=True))
        slots: list[Slot] = []
        spans = []
        for position in range(first, min(last + reach + 1, high)):
            if position in own:
                least, most = lengths[own[position]]
                spans.append(range(len(slots), len(slots) + most))
                slots += [Slot(choices, n >= least, n + 1 == most) for n in range(most)]
            else:
                slots.append(Slot(encoded.symbols[position : position + 1].astype(np.int64)))
        before = encoded.symbols[max(low, first - reach) : first].tolist()
        lattice = Lattice(Contexts.after(model, before), slots)
        fillings, sure = zip(*(lattice.best(span, count) for span in spans), strict=True)
        together = fillings[0] if len(gaps) == 1 else lattice.best(range(spans[-1].stop), count)[0]
        yield Solved(gaps, list(fillings), together, all(sure) and lattice.lost < _NEGLIGIBLE)


def allowed_symbols(
    lexicon: Lexicon, signs: Sequence[str], allow: str | None, session: Session
) -> Integers:
    symbols, unit = lexicon.vocabulary.symbols[: lexicon.ordinary], lexicon.vocabulary.unit
    wanted = set(symbols if allow is None else query_symbols(allow, session.texts.recipe))
    if unknown := sorted(wanted - set(symbols)):
        session.warn(
            f"--allow: the model does not know {quoted(unknown[:9], unit)}, "
            "and cannot propose them."
        )
    choices = [
        id_ for id_, s in enumerate(symbols) if s in wanted and s not in signs and LOST not in s
    ]
    if not choices:
        raise UsageError("No symbol is left to propose. Train on more text, or widen --allow.")
    return np.array(choices)


def gap_places(found: Sequence[Passage], sign: str) -> list[dict[str, Any]]:
    """Gaps are numbered within their line of the file."""
    places, numbers = [], Counter[tuple[str, int]]()
    for each in found:
        numbers[each.file, each.line] += 1
        around = each.text[: each.match_start], each.text[each.match_stop :]
        shown = [side.replace(LOST, sign).replace("  ", " ") for side in around]
        places.append(
            {
                "file": each.file,
                "line": each.line,
                "gap": numbers[each.file, each.line],
                "around": shown,
            }
        )
    return places


def filling_rows(
    place: dict[str, Any], fillings: Fillings, lexicon: Lexicon
) -> list[dict[str, Any]]:
    rows = []
    for rank, (ids, probability) in enumerate(fillings, 1):
        text = lexicon.vocabulary.join(
            np.array([id_ for id_ in ids if id_ != SKIP], np.int64)
        ).replace("\n", "")
        reading = f"[{text}]".join(place["around"])
        rows.append(
            place | {"rank": rank, "text": text, "probability": probability, "example": reading}
        )
    return rows
