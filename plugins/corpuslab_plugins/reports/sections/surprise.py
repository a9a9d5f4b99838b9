"""Where a text is most and least like the rest of itself."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from corpuslab.hookspecs import (
    Curves,
    Finding,
    NotApplicableError,
    Passage,
    Section,
    StudiedText,
    Study,
)
from corpuslab_plugins.reports.sections.each_text import drawn, enough, measured

_ORDER, _FEWEST_LINES, _LISTED = 4, 20, 3
_MOST_STRETCHES, _SHORTEST_STRETCH, _LONGEST_PASSAGE = 50, 250, 300


def _measure(
    text: StudiedText,
) -> tuple[dict[float, float], list[tuple[dict[str, Any], list[Passage]]]]:
    symbols = text.symbols("char")
    with suppress(NotApplicableError):
        symbols = text.symbols("char", "sentences")
    offsets = enough(symbols, 2000).line_offsets
    if len(lengths := np.diff(offsets)) < _FEWEST_LINES:
        raise NotApplicableError(
            f"it has under {_FEWEST_LINES} sentences or lines, which is too few"
        )
    bits, count = symbols.surprisal(_ORDER), min(_MOST_STRETCHES, offsets[-1] // _SHORTEST_STRETCH)
    stretch = (offsets[:-1] + lengths // 2) * count // offsets[-1]
    sums, sizes = np.bincount(stretch, bits * lengths), np.bincount(stretch, lengths)
    curve = {100 * (i + 0.5) / count: sums[i] / sizes[i] for i in np.flatnonzero(sizes).tolist()}
    # A short line is extreme by chance, so only the longer half competes.
    longer = np.flatnonzero(lengths >= np.median(lengths))
    ranked, rows = longer[np.argsort(bits[longer], kind="stable")], []
    for kind, lines in (
        ("least typical", ranked[::-1][:_LISTED]),
        ("most typical", ranked[:_LISTED]),
    ):
        found = symbols.passages(
            offsets[lines],
            np.minimum(offsets[lines + 1], offsets[lines] + _LONGEST_PASSAGE) - 1,
            12,
        )
        rows += [
            (
                {"text": text.name, "kind": kind, "cross_entropy": bits[line]},
                [replace(each, match_stop=each.match_start)],
            )
            for line, each in zip(lines.tolist(), found, strict=True)
        ]
    return curve, rows


def examine(study: Study) -> Finding:
    found, remarks = measured(study, _measure)
    rows, passages = zip(*(row for _, each in found.values() for row in each), strict=True)
    curves = {name: curve for name, (curve, _) in drawn(found, remarks, 4).items()}
    name, curve = next(iter(curves.items()))
    return Finding(
        f"{name} is least like the rest of itself about {max(curve, key=curve.__getitem__):.0f}% "
        "of the way through.",
        rows,
        [Curves("Surprise along the text", "per cent of the text", "bits a character", curves)],
        [
            f"Each sentence is scored by a {_ORDER}-gram model of other sentences. Lists, "
            "names and foreign words surprise it most.",
            *remarks,
        ],
        passages,
    )


SECTION = Section(
    name="surprise",
    title="Surprise",
    summary="The most and the least typical passages.",
    examine=examine,
)
