"""The sections `entropy` and `surprise`: how well each line is predicted by the other lines."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from corpuslab.hookspecs import Curves, Finding, NotApplicableError, Passage, StudiedText, Study
from corpuslab_plugins.reports.sections import per_text, section

_ENTROPY_ORDER, _MAX_ENTROPY_TOKENS = 5, 300_000
_SURPRISE_ORDER, _MIN_LINES, _TOP_LINES = 4, 20, 3
_MAX_BINS, _MIN_BIN_SIZE, _MAX_PASSAGE_LENGTH = 50, 250, 300


@section("Predictability", "Held-out entropy by order.")
def entropy(study: Study) -> Finding:
    texts, remarks = per_text.measure_each(
        study, lambda text: per_text.require_tokens(text.symbols("char"), minimum=1000)
    )
    # Texts are sampled to one size: a longer text gives a better model, and seems more predictable.
    size = min(_MAX_ENTROPY_TOKENS, *(len(symbols.ids) for symbols in texts.values()))
    by_text = {
        name: dict(enumerate(symbols.entropies(_ENTROPY_ORDER, size), 1))
        for name, symbols in texts.items()
    }
    rows = [
        {"text": name, **{f"order_{order}": bits for order, bits in by_order.items()}}
        for name, by_order in by_text.items()
    ]
    entropies = per_text.describe_range(rows, f"order_{_ENTROPY_ORDER}", ".2f")
    curves, first = per_text.limit_for_chart(by_text, remarks), by_text.get(study.texts[0].name)
    return Finding(
        f"The entropy in bits per character is {entropies} ({_ENTROPY_ORDER}-gram model).",
        rows,
        [Curves("Held-out entropy", "order", "bits per character", curves)],
        [
            f"Each text is measured on about {size:,} characters, by modified Kneser-Ney. "
            "A larger alphabet needs more bits, so compare only texts in one script.",
            *remarks,
        ],
        headline={"cross_entropy": first[_ENTROPY_ORDER]} if first else {},
    )


@section("Surprise", "The most and the least typical passages.")
def surprise(study: Study) -> Finding:
    by_text, remarks = per_text.measure_each(study, _measure_surprise)
    rows, passages = zip(*(line for _, lines in by_text.values() for line in lines), strict=True)
    charted = per_text.limit_for_chart(by_text, remarks, limit=4)
    curves = {name: curve for name, (curve, _) in charted.items()}
    name, curve = next(iter(curves.items()))
    peak = max(curve, key=curve.__getitem__)
    return Finding(
        f"{name} is least like the rest of itself about {peak:.0f}% of the way through.",
        rows,
        [Curves("Surprise along the text", "per cent of the text", "bits per character", curves)],
        [
            f"Each sentence is scored by a {_SURPRISE_ORDER}-gram model of other sentences. Lists, "
            "names and foreign words surprise it most.",
            *remarks,
        ],
        passages,
    )


def _measure_surprise(
    text: StudiedText,
) -> tuple[dict[float, float], list[tuple[dict[str, Any], list[Passage]]]]:
    """Return the surprisal along the text, and rows for its least and most typical sentences."""
    symbols = text.symbols("char")
    with suppress(NotApplicableError):  # A text without sentences is scored by its lines.
        symbols = text.symbols("char", lines="sentences")
    offsets = per_text.require_tokens(symbols, minimum=2000).line_offsets
    if len(lengths := np.diff(offsets)) < _MIN_LINES:
        raise NotApplicableError(f"it has under {_MIN_LINES} sentences or lines, which is too few")
    bits, bins = symbols.surprisal(_SURPRISE_ORDER), min(_MAX_BINS, offsets[-1] // _MIN_BIN_SIZE)
    line_bins = (offsets[:-1] + lengths // 2) * bins // offsets[-1]
    sums, sizes = np.bincount(line_bins, bits * lengths), np.bincount(line_bins, lengths)
    curve = {100 * (i + 0.5) / bins: sums[i] / sizes[i] for i in np.flatnonzero(sizes).tolist()}
    # A short line is extreme by chance, so only the longer half of the lines is ranked.
    longer = np.flatnonzero(lengths >= np.median(lengths))
    ranked, rows = longer[np.argsort(bits[longer], kind="stable")], []
    extremes = {"least typical": ranked[::-1][:_TOP_LINES], "most typical": ranked[:_TOP_LINES]}
    for kind, lines in extremes.items():
        stops = np.minimum(offsets[lines + 1], offsets[lines] + _MAX_PASSAGE_LENGTH)
        passages = symbols.passages(offsets[lines], stops - 1, context=12)
        for line, passage in zip(lines, passages, strict=True):
            row = {"text": text.name, "kind": kind, "cross_entropy": bits[line]}
            rows.append((row, [replace(passage, match_stop=passage.match_start)]))  # no highlight
    return curve, rows
