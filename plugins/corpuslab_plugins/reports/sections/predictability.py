"""The sections `entropy` and `surprise`: how well each line is predicted by the other lines."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from corpuslab.hookspecs import Curves, Finding, NotApplicableError, StudiedText, Study
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import Measured, Quoted, flatten

_ENTROPY_ORDER, _MAX_ENTROPY_TOKENS = 5, 300_000
_SURPRISE_ORDER, _MIN_LINES, _TOP_LINES = 4, 20, 3
_MAX_BINS, _MIN_BIN_SIZE, _MAX_PASSAGE_LENGTH = 50, 250, 300


@section("Predictability", "Held-out entropy by order.")
def entropy(study: Study) -> Finding:
    texts = Measured(study, lambda text: per_text.require_tokens(text.symbols("char"), 1000))
    # Texts are sampled to one size: a longer text gives a better model, and seems more predictable.
    in_groups = (each for group in texts.required().by_group.values() for each in group.values())
    sizes = (len(each.ids) for each in (*texts.by_text.values(), *in_groups))
    size, remarks = min(_MAX_ENTROPY_TOKENS, *sizes), texts.remarks
    columns = [f"order_{order}" for order in range(1, _ENTROPY_ORDER + 1)]
    bits = texts.map(
        lambda text: dict(zip(columns, text.entropies(len(columns), size), strict=True))
    )
    curves = {
        name: {
            order: per_text.mean([row[column] for row in rows.values()])
            for order, column in enumerate(columns, 1)
        }
        for name, rows in per_text.limit_for_chart(study, bits.by_group, remarks).items()
    }
    first = bits.headline(columns[-1])
    entropies, model = bits.describe(columns[-1], ".2f"), f"{_ENTROPY_ORDER}-gram model"
    return Finding(
        f"The entropy in bits per character is {entropies} ({model}).",
        bits.rows(),
        [
            *bits.dots(columns[-1], f"Entropy under a {model}", "bits per character"),
            Curves("Held-out entropy", "order", "bits per character", curves),
        ],
        [
            f"Each text is measured on about {size:,} characters, by modified Kneser-Ney. "
            "A larger alphabet needs more bits, so compare only texts in one script.",
            *remarks,
        ],
        headline={"cross_entropy": first[columns[-1]]} if first else {},
        group_rows=bits.means(*columns),
    )


@section("Surprise", "The most and the least typical passages.")
def surprise(study: Study) -> Finding:
    measured = Measured(study, _measure_surprise).required()
    curves, extremes, remarks = {}, {}, measured.remarks
    for name, texts in measured.by_group.items():
        curves[name] = _mean_curve([curve for curve, _ in texts.values()])
        lines = [line for _, lines in texts.values() for line in lines]
        lines.sort(key=lambda line: line[0]["cross_entropy"])
        extremes[name] = [lines[-1], lines[0]]
    peaks = {name: f"{max(curve, key=curve.__getitem__):.0f}%" for name, curve in curves.items()}
    clauses = per_text.join_clauses(peaks, "about {finding} of the way through {names}")
    charted = per_text.limit_for_chart(study, curves, remarks)
    is_mean = any(len(texts) > 1 for texts in measured.by_group.values())
    rows, passages = flatten("text", measured.map(lambda value: value[1]).by_text)
    group_rows, group_passages = flatten("group", extremes if study.groups else {})
    return Finding(
        f"{'On average, a' if is_mean else 'The'} text is least like the rest of itself {clauses}.",
        rows,
        [Curves("Surprise along the text", "per cent of the text", "bits per character", charted)],
        [
            f"Each sentence is scored by a {_SURPRISE_ORDER}-gram model of other sentences. Lists, "
            "names and foreign words surprise it most.",
            *remarks,
        ],
        passages,
        group_rows=group_rows,
        group_passages=group_passages,
    )


def _mean_curve(curves: list[dict[float, float]]) -> dict[float, float]:
    """Average curves that have different points, at the points of the one that has most."""
    xs = [*sorted(curves, key=len)[-1]]
    ys = np.mean([np.interp(xs, list(curve), list(curve.values())) for curve in curves], axis=0)
    return dict(zip(xs, ys.tolist(), strict=True))


def _measure_surprise(text: StudiedText) -> tuple[dict[float, float], list[Quoted]]:
    """Return the surprisal along the text, and rows for its least and most typical sentences."""
    symbols = text.symbols("char")
    with suppress(NotApplicableError):  # A text without sentences is scored by its lines.
        symbols = text.symbols("char", lines="sentences")
    offsets = per_text.require_tokens(symbols, minimum=2000).line_offsets
    if len(lengths := np.diff(offsets)) < _MIN_LINES:
        raise per_text.TooShortError(
            f"it has under {_MIN_LINES} sentences or lines, which is too few"
        )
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
            row = {"kind": kind, "cross_entropy": bits[line]}
            rows.append((row, [replace(passage, match_stop=passage.match_start)]))  # no highlight
    return curve, rows
