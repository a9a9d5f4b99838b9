"""Curves, bars and points."""

from itertools import cycle

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from rich.cells import cell_len

from corpuslab.hookspecs.charts import Bars, Curves, Points
from corpuslab.output.cells import format_number
from corpuslab.output.drawing.palette import (
    COLOURS,
    DASHES,
    GREY,
    SHAPES,
    Kind,
    legend,
    legend_height,
    plain_ticks,
)

_MOST_MARKED_POINTS = 25
_MOST_IN_A_LEGEND = 14


def _curves(axes: Axes, curves: Curves) -> None:
    colours, named = cycle(COLOURS), len(curves.series) + len(curves.levels) > 1
    for (name, points), shape, dash in zip(curves.series.items(), cycle(SHAPES), cycle(DASHES)):
        xs, ys = zip(*sorted(points.items()), strict=True)
        marker, dash = (shape, "-") if len(xs) <= _MOST_MARKED_POINTS else ("", dash)
        axes.plot(
            xs, ys, marker=marker, ms=4, ls=dash, color=next(colours), label=f" {name}" * named
        )
    for name, height in curves.levels.items():
        axes.axhline(height, linestyle="--", linewidth=1, color=next(colours), label=f" {name}")
    everything = [(y, x) for points in curves.series.values() for x, y in points.items()]
    if curves.mark_lowest:
        lowest, at = min(everything)
        axes.plot(at, lowest, "ko", ms=11, fillstyle="none", label=f" {lowest:,.5g} at {at:.4g}")
    for letter, axis in ("x", axes.xaxis), ("y", axes.yaxis):
        axes.set(**{f"{letter}scale": "log" if letter in curves.logarithmic else "linear"})
        plain_ticks(axis, logarithmic=letter in curves.logarithmic)
    if "x" not in curves.logarithmic and all(isinstance(x, int) for _, x in everything):
        axes.xaxis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel=curves.x_label, ylabel=curves.y_label)
    legend(axes)


def _labels(bars: Bars) -> list[str]:
    return list(dict.fromkeys(label for values in bars.series.values() for label in values))


def _bars(axes: Axes, bars: Bars) -> None:
    labels = _labels(bars)
    left = np.zeros(len(labels))
    for index, ((name, values), colour) in enumerate(zip(bars.series.items(), cycle(COLOURS))):
        rows, sizes = [labels.index(label) for label in values], np.array(list(values.values()))
        sign = -1 if bars.two_sided and index else 1
        label = f" {name}" * (len(bars.series) > 1)
        drawn = axes.barh(
            rows, sign * sizes, left=left[rows], color=colour, label=label, ec="white"
        )
        if bars.two_sided or len(bars.series) == 1:
            axes.bar_label(
                drawn,
                [f"{v:,}" if isinstance(v, int) else format_number(v) for v in values.values()],
                padding=3,
                fontsize=8,
            )
            axes.margins(x=0.14)
        else:
            left[rows] += sizes
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    axes.set(xlabel=bars.x_label, ylim=(len(labels) - 0.4, -0.6))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6))
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{abs(value):,.10g}"))
    if bars.two_sided:
        axes.spines["left"].set_visible(False)
        axes.axvline(0, color=GREY, linewidth=0.8)
    legend(axes)


def _points(axes: Axes, points: Points) -> None:
    marks = zip(cycle(COLOURS), cycle(SHAPES))
    labelled = []
    for name, group in points.groups.items():
        if not group:
            continue
        colour, shape = next(marks) if name or len(points.groups) == 1 else (GREY, "o")
        xs, ys, _ = zip(*group, strict=True)
        label = f" {name}" * (1 < len(points.groups) <= _MOST_IN_A_LEGEND)
        faint = colour == GREY and points.rates
        axes.plot(
            xs,
            ys,
            shape,
            color=colour,
            ms=2.5 if faint else 5,
            alpha=0.45 if faint else 1,
            mew=0,
            label=label,
        )
        labelled += [(x, y, text) for x, y, text in group if text]
    axes.margins(0.1)
    if points.rates:
        axes.set(xscale="log", yscale="log")
        ends = (
            min(axes.get_xlim()[0], axes.get_ylim()[0]),
            max(axes.get_xlim()[1], axes.get_ylim()[1]),
        )
        axes.plot(ends, ends, color=GREY, linewidth=0.8, zorder=0)
        axes.set(xlim=ends, ylim=ends)
    else:
        axes.set_aspect("equal", "datalim")  # or the distances on it would lie
    for axis in axes.xaxis, axes.yaxis:
        plain_ticks(axis, logarithmic=points.rates)
    axes.set(xlabel=points.x_label, ylabel=points.y_label)
    legend(axes)
    _label(axes, labelled)


def _label(axes: Axes, labelled: list[tuple[float, float, str]]) -> None:
    """Each at the nearest place where it covers no other, with a line to its point if far."""
    axes.get_figure(root=True).draw_without_rendering()  # type: ignore[union-attr]
    scale, frame = 72 / axes.figure.dpi, np.array(axes.bbox.extents) * 72 / axes.figure.dpi
    places = [axes.transData.transform((x, y)) * scale for x, y, _ in labelled]
    taken = [(x - 2.5, y - 2.5, x + 2.5, y + 2.5) for x, y in places]
    for (x, y, text), (across, up) in zip(labelled, places, strict=True):
        width = 5.3 * cell_len(text) + 2
        for reach, side, rise in (
            (r, s, u) for r in (5, 14, 26, 40, 56) for u in (0, 1, -1) for s in (1, -1)
        ):
            left, bottom = across + side * reach - width * (side < 0), up + rise * (reach + 3) - 5
            box = left, bottom, left + width, bottom + 10
            inside = (
                frame[0] <= box[0]
                and box[2] <= frame[2]
                and frame[1] <= box[1]
                and box[3] <= frame[3]
            )
            if inside and not any(
                box[0] < b[2] and b[0] < box[2] and box[1] < b[3] and b[1] < box[3] for b in taken
            ):
                taken.append(box)
                line = (
                    {"arrowstyle": "-", "color": GREY, "lw": 0.5, "shrinkA": 0}
                    if reach > 5
                    else None
                )
                axes.annotate(
                    text,
                    (x, y),
                    (side * reach, rise * (reach + 3)),
                    textcoords="offset points",
                    ha="left" if side > 0 else "right",
                    va="center",
                    fontsize=8.5,
                    arrowprops=line,
                    in_layout=False,
                )
                break


KINDS = {
    Curves: Kind(
        _curves, lambda curves: 3.3 + legend_height(len(curves.series) + len(curves.levels))
    ),
    Bars: Kind(
        _bars, lambda bars: 1.1 + 0.22 * len(_labels(bars)) + legend_height(len(bars.series))
    ),
    Points: Kind(_points, lambda points: 5.4),
}
