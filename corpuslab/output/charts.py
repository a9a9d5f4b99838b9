"""Draw each type of chart on matplotlib axes."""

from collections.abc import Mapping, Sequence
from functools import singledispatch
from itertools import cycle, product
from operator import itemgetter
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from rich.cells import cell_len

from corpuslab.hookspecs.charts import Band, Bars, Chart, Curves, Dots, Hinton, Points, Strips, Tree
from corpuslab.output import widths
from corpuslab.output.cells import format_number

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_GREY = "#999999"
# Markers and dashes tell the series apart in a grey print.
_MARKERS = "os^Dv<>PX*ph"
_DASHES = ("-", "--", "-.", ":")
_HATCHES = ("", "//", "..", "xx")
_MAX_MARKED_POINTS, _MAX_LEGEND_GROUPS = 25, 14
_MAX_SIDE_LABEL = 30  # columns of text
_LEGEND_ENTRY_HEIGHT = 0.11  # inches
_Label = tuple[tuple[float, float], str]
_SQUARE_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def chart_height(chart: Chart) -> float:
    """Return the height that a chart needs, in inches."""
    if isinstance(chart, Curves):
        return 3.3 + _LEGEND_ENTRY_HEIGHT * (len(chart.series) + len(chart.levels))
    if isinstance(chart, Bars):
        return 1.1 + 0.22 * len(_bar_labels(chart)) + _LEGEND_ENTRY_HEIGHT * len(chart.series)
    if isinstance(chart, Dots):
        rows, is_shared = _dot_rows(chart)
        legend = _LEGEND_ENTRY_HEIGHT * len(chart.series) * is_shared
        return 1.1 + (0.3 if is_shared else 0.22) * len(rows) + legend
    if isinstance(chart, Strips):
        rows, lanes = _strip_rows(chart)
        return 1.1 + (0.1 + 0.12 * lanes) * len(rows) + _LEGEND_ENTRY_HEIGHT * lanes
    if isinstance(chart, Tree):
        return 1.2 + max(0.19 * len(chart.leaves), 1.2)
    if isinstance(chart, Band):
        return 2.0 + _LEGEND_ENTRY_HEIGHT * len(chart.series)
    if isinstance(chart, Hinton):
        return 1.6 + min(6 * len(chart.rows) / len(chart.symbols), 5) if chart.rows else 6.6
    return 5.4


@singledispatch
def draw_chart(chart: Chart, axes: Axes) -> None:
    raise TypeError(f"{type(chart).__name__} is not a chart")


@draw_chart.register
def _curves(curves: Curves, axes: Axes) -> None:
    colours, legend = cycle(_COLOURS), []
    for (name, points), marker, dash in zip(curves.series.items(), cycle(_MARKERS), cycle(_DASHES)):
        xs, ys = zip(*sorted(points.items()), strict=True)
        marker, dash = (marker, "-") if len(xs) <= _MAX_MARKED_POINTS else ("", dash)
        (line,) = axes.plot(xs, ys, marker=marker, ms=4, ls=dash, color=next(colours))
        line.set_clip_on(not curves.from_zero)  # The axis would cut a point at 0 in half.
        if len(curves.series) + len(curves.levels) > 1:
            legend.append((line, name))
    for name, y in curves.levels.items():
        legend.append((axes.axhline(y, linestyle="--", linewidth=1, color=next(colours)), name))
    all_points = [(y, x) for points in curves.series.values() for x, y in points.items()]
    if curves.mark_lowest:
        y, x = min(all_points)
        (ring,) = axes.plot(x, y, "ko", ms=11, fillstyle="none")
        legend.append((ring, f"{y:,.5g} at {x:.4g}"))
    for letter, axis in ("x", axes.xaxis), ("y", axes.yaxis):
        axes.set(**{f"{letter}scale": "log" if letter in curves.logarithmic else "linear"})
        _format_ticks(axis, logarithmic=letter in curves.logarithmic)
    if "x" not in curves.logarithmic and all(isinstance(x, int) for _, x in all_points):
        axes.xaxis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    if curves.x_ticks:
        shown = _spaced_ticks(curves.x_ticks)
        axes.set_xticks(shown, [curves.x_ticks[x] for x in shown])
    if curves.from_zero:
        axes.set_ylim(0, 1.05 * max(all_points)[0] or 1)
    axes.set(xlabel=curves.x_label, ylabel=curves.y_label)
    _add_legend(axes, legend)


@draw_chart.register
def _bars(bars: Bars, axes: Axes) -> None:
    labels, legend = _bar_labels(bars), []
    left = np.zeros(len(labels))  # where each row's next stacked bar starts
    for index, ((name, values), colour) in enumerate(zip(bars.series.items(), cycle(_COLOURS))):
        rows, sizes = [labels.index(label) for label in values], np.array(list(values.values()))
        sign = -1 if bars.two_sided and index else 1
        artist = axes.barh(rows, sign * sizes, left=left[rows], color=colour, ec="white")
        legend.append((artist, name))
        if bars.two_sided or len(bars.series) == 1:
            texts = [f"{v:,}" if isinstance(v, int) else format_number(v) for v in values.values()]
            axes.bar_label(artist, texts, padding=3, fontsize=8)
            axes.margins(x=0.14)
        else:
            left[rows] += sizes
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    axes.set(xlabel=bars.x_label, ylim=(len(labels) - 0.4, -0.6))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6))
    _format_ticks(axes.xaxis, logarithmic=False)
    if bars.two_sided:
        axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{abs(value):,.10g}"))
        axes.spines["left"].set_visible(False)
        axes.axvline(0, color=_GREY, linewidth=0.8)
    if len(bars.series) > 1:
        _add_legend(axes, legend)


@draw_chart.register
def _points(points: Points, axes: Axes) -> None:
    styles, legend, labels = zip(cycle(_COLOURS), cycle(_MARKERS)), [], []
    for name, group in points.groups.items():
        if not group:
            continue
        colour, marker = next(styles) if name or len(points.groups) == 1 else (_GREY, "o")
        size, alpha = (2.5, 0.45) if colour == _GREY and points.rates else (5, 1)
        xs, ys, _ = zip(*group, strict=True)
        (artist,) = axes.plot(xs, ys, marker, color=colour, ms=size, alpha=alpha, mew=0)
        legend.append((artist, name))
        labels += [((x, y), text) for x, y, text in group if text]
    for x, y, _ in points.arrows:
        arrow = {"arrowstyle": "-|>", "color": _GREY, "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (x, y), (0, 0), arrowprops=arrow, zorder=0)
        axes.update_datalim([(x, y)])
    axes.margins(0.1)
    if points.rates:
        axes.set(xscale="log", yscale="log")
        limits = *axes.get_xlim(), *axes.get_ylim()
        ends = min(limits), max(limits)
        axes.plot(ends, ends, color=_GREY, linewidth=0.8, zorder=0)
        axes.set(xlim=ends, ylim=ends)
    else:
        axes.set_aspect("equal", "datalim")  # Unequal scales would distort the distances.
    for axis in axes.xaxis, axes.yaxis:
        _format_ticks(axis, logarithmic=points.rates)
    axes.set(xlabel=points.x_label, ylabel=points.y_label)
    if 1 < len(points.groups) <= _MAX_LEGEND_GROUPS:
        _add_legend(axes, legend)
    _label_points(axes, labels, [((x, y), text) for x, y, text in points.arrows])


@draw_chart.register
def _dots(dots: Dots, axes: Axes) -> None:
    (rows, is_shared), legend = _dot_rows(dots), []
    highest = {
        row: max(dot for series in dots.series.values() for dot in series.get(row, ()))
        for row in rows
    }
    styles = zip(dots.series.items(), cycle(_COLOURS), cycle(_MARKERS))
    for index, ((name, series), colour, marker) in enumerate(styles):
        # Series that share a row lie one above the other.
        shift = 0.6 * ((index + 0.5) / len(dots.series) - 0.5) * is_shared
        xs, ys = [], []
        for row, values in filter(itemgetter(1), series.items()):
            scale = (highest[row][0] or 1) if dots.scale_each_row else 1
            xs += [value / scale for value, _ in values]
            ys += [rows[row] + shift] * len(values)
        alpha = 0.8 if len(xs) <= _MAX_MARKED_POINTS * len(series) else 0.4
        (artist,) = axes.plot(xs, ys, marker, color=colour, ms=5.5, alpha=alpha, mew=0)
        legend.append((artist, name))
    # Labels are plain text: an axis makes five artists for each tick, which slows a report badly.
    beside = axes.get_yaxis_transform()
    for row, y in rows.items():
        value, label = highest[row]
        label = f"{format_number(value, 3)}  {label}" if dots.scale_each_row else label
        axes.text(-0.02, y, _shortened(row), ha="right", va="center", transform=beside)
        axes.text(1.02, y, _shortened(label), va="center", size=8, c="#555555", transform=beside)
    axes.hlines(range(len(rows)), 0, 1, "#e4e4e4", lw=0.5, zorder=0, transform=beside)
    axes.set(xlabel=dots.x_label, ylim=(len(rows) - 0.4, -0.6), yticks=[])
    axes.spines["left"].set_visible(False)
    if dots.scale_each_row:
        axes.set_xlim(-0.02, 1.02)
        axes.set_xticks([0, 0.5, 1], ["0", "half", "highest"])
    else:
        axes.xaxis.set_major_locator(ticker.MaxNLocator(5))
        _format_ticks(axes.xaxis, logarithmic=False)
    if is_shared:
        _add_legend(axes, legend)


@draw_chart.register
def _hinton(hinton: Hinton, axes: Axes) -> None:
    values, size = np.array(hinton.values, float), len(hinton.symbols)
    row_labels = hinton.rows or hinton.symbols
    rows, columns = np.nonzero(values)
    if len(rows):
        half_sides = 0.48 * np.sqrt(values[rows, columns] / values.max())
        centres = np.column_stack((columns, rows))
        squares = centres[:, None] + half_sides[:, None, None] * _SQUARE_CORNERS  # shape (n, 4, 2)
        path = Path.make_compound_path_from_polys(squares)
        axes.add_artist(PathPatch(path, facecolor=_COLOURS[0], linewidth=0, zorder=2, snap=False))
    # Labels are plain text: an axis makes five artists for each tick, which slows a report badly.
    margin = -1.2
    row_style = column_style = {"fontsize": min(10, 330 / size), "va": "center", "ha": "center"}
    if max(map(len, hinton.symbols)) > 2:
        margin = -0.8
        row_style = row_style | {"ha": "right"}
        column_style = column_style | {"va": "bottom", "rotation": 90}
    for index, symbol in enumerate(hinton.symbols):
        axes.text(index, margin, symbol, column_style)
    for index, label in enumerate(row_labels):
        axes.text(margin, index, label, row_style)
    height = len(row_labels)
    axes.hlines(range(height), -0.5, size - 0.5, "#e4e4e4", linewidth=0.5, zorder=0)
    axes.vlines(range(size), -0.5, height - 0.5, "#e4e4e4", linewidth=0.5, zorder=0)
    axes.set(
        xlim=(-0.6, size - 0.4), ylim=(height - 0.4, -0.6), aspect="equal", xticks=[], yticks=[]
    )
    axes.set_xlabel(hinton.x_label)
    axes.spines[:].set_visible(False)


@draw_chart.register
def _band(band: Band, axes: Axes) -> None:
    below, legend = np.zeros(len(band.edges) - 1), []
    for number, ((name, values), colour) in enumerate(zip(band.series.items(), cycle(_COLOURS))):
        hatch = _HATCHES[number // len(_COLOURS) % len(_HATCHES)]
        style: dict[str, Any] = {"facecolor": colour, "edgecolor": "white", "lw": 0, "hatch": hatch}
        artist = axes.stairs(below + values, band.edges, baseline=below, fill=True, **style)
        below = below + values
        legend.append((artist, name))
    axes.set(
        xlabel=band.x_label, ylabel="probability", xlim=(band.edges[0], band.edges[-1]), ylim=(0, 1)
    )
    _format_ticks(axes.xaxis, logarithmic=False)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6))
    _add_legend(axes, legend)


@draw_chart.register
def _strips(strips: Strips, axes: Axes) -> None:
    (rows, lanes), legend = _strip_rows(strips), []
    height, beside = 0.76, axes.get_yaxis_transform()  # A strip takes this share of its row.
    for index, ((name, series), colour) in enumerate(zip(strips.series.items(), cycle(_COLOURS))):
        # Series that share a strip lie one above the other.
        top = height * (index % lanes / lanes - 0.5)
        ends = [
            [(x, rows[label] + top), (x, rows[label] + top + height / lanes)]
            for label, ticks in series.items()
            for x in ticks
        ]
        # One path for all the ticks keeps an SVG small.
        path = Path(np.reshape(ends, (-1, 2)), [Path.MOVETO, Path.LINETO] * len(ends))
        axes.add_artist(PathPatch(path, fill=False, color=colour, lw=0.6, snap=False))
        legend.append((Line2D([], [], color=colour), name))
    for label, y in rows.items():
        axes.add_artist(Rectangle((0, y - height / 2), 1, height, color="#f0f0f0", lw=0, zorder=0))
        axes.text(-0.02, y, _shortened(label), ha="right", va="center", size=9, transform=beside)
    axes.set(xlabel=strips.x_label, xlim=(0, 1), ylim=(len(rows) - 0.4, -0.6), yticks=[])
    axes.xaxis.set_major_formatter(ticker.PercentFormatter(1))
    axes.spines["left"].set_visible(False)
    if lanes > 1:
        _add_legend(axes, legend)


@draw_chart.register
def _dendrogram(tree: Tree, axes: Axes) -> None:
    count = len(tree.leaves)
    leaves_under = [[leaf] for leaf in range(count)]  # of each node
    for left, right, _, _ in tree.merges:
        leaves_under.append(leaves_under[left] + leaves_under[right])
    order = leaves_under[-1]
    xs, ys = [0.0] * count, [float(order.index(leaf)) for leaf in range(count)]  # of each node
    style: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "color": "#555555"}
    for left, right, height, support in tree.merges:
        bracket = (xs[left], height, height, xs[right]), (ys[left], ys[left], ys[right], ys[right])
        axes.plot(*bracket, color="#333333", lw=1)
        xs.append(height)
        ys.append((ys[left] + ys[right]) / 2)
        if len(xs) < len(leaves_under):  # The root's support is always 100%.
            axes.annotate(f"{100 * support:.0f}", (height, ys[-1]), (-2, 2), fontsize=7, **style)
    groups = dict.fromkeys(filter(None, tree.groups))
    styles = dict(zip(groups, zip(cycle(_MARKERS), cycle(_COLOURS)), strict=False))
    for leaf, group in enumerate(tree.groups):
        if group:
            marker, colour = styles[group]
            axes.plot(0, ys[leaf], marker, color=colour, ms=5, clip_on=False)
    axes.set_yticks(range(count), [tree.leaves[leaf] for leaf in order], fontsize=9)
    axes.yaxis.tick_right()
    axes.tick_params(axis="y", length=0, pad=7)
    axes.spines["left"].set_visible(False)
    axes.set(xlim=(1.05 * max(xs) or 1, 0), ylim=(count - 0.4, -0.6), xlabel=tree.x_label)


def _bar_labels(bars: Bars) -> list[str]:
    return list(dict.fromkeys(label for values in bars.series.values() for label in values))


def _dot_rows(dots: Dots) -> tuple[dict[str, int], bool]:
    """Number the rows that have dots, and say whether any is shared by several series."""
    labels = [row for series in dots.series.values() for row, values in series.items() if values]
    rows = {row: number for number, row in enumerate(dict.fromkeys(labels))}
    return rows, len(rows) < len(labels)


def _strip_rows(strips: Strips) -> tuple[dict[str, int], int]:
    """Number the strips, and count the series that a strip must have room for."""
    labels = [label for series in strips.series.values() for label in series]
    rows = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return rows, len(strips.series) if len(rows) < len(labels) else 1


def _spaced_ticks(labels: Mapping[float, str]) -> list[float]:
    """Choose ticks from left to right, so that their labels do not touch."""
    first, *others = sorted(labels)
    # The axis has room for about 60 characters.
    gap = (max(labels) - first) * (max(map(cell_len, labels.values())) + 2) / 60
    shown = [first]
    for x in others:
        shown += [x] * (x - shown[-1] >= gap)
    return shown


def _shortened(label: str) -> str:
    return widths.head(label, _MAX_SIDE_LABEL)


def _format_ticks(axis: Axis, *, logarithmic: bool) -> None:
    """Write ticks as ordinary numbers, not as powers of ten."""
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.10g}"))
    if logarithmic:
        low, high = axis.get_view_interval()
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
        axis.set_minor_locator(ticker.NullLocator())


def _add_legend(axes: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Put a legend of (artist, name) entries below the axes, where it hides nothing.

    The names are passed explicitly, as matplotlib skips an artist whose label starts with _.
    """
    if named := [(artist, name) for artist, name in entries if str(name).strip()]:
        # A row holds about 70 characters, and an entry's marker and gap take 6.
        columns = max(min(70 // (max(len(str(name)) for _, name in named) + 6), 4), 1)
        axes.figure.legend(*zip(*named, strict=True), loc="outside lower center", ncols=columns)


def _label_points(axes: Axes, of_points: list[_Label], of_arrows: list[_Label]) -> None:
    """Put each label in the nearest free space, with a line to its point if that is far away.

    A label for which there is no space is left out. Lengths are in typographic points.
    """
    axes.get_figure(root=True).draw_without_rendering()  # type: ignore[union-attr]
    labels = of_points + of_arrows
    scale = 72 / axes.figure.dpi  # points per pixel
    frame = Bbox(axes.bbox.get_points() * scale)
    positions = [axes.transData.transform(xy) * scale for xy, _ in labels]
    occupied = [(x - 2.5, y - 2.5, x + 2.5, y + 2.5) for x, y in positions]
    style: dict[str, Any] = {"textcoords": "offset points", "va": "center", "in_layout": False}
    connector = {"arrowstyle": "-", "color": _GREY, "lw": 0.5, "shrinkA": 0}
    for number, ((xy, text), (x, y)) in enumerate(zip(labels, positions, strict=True)):
        if number == len(of_points):
            style |= {"color": "#666666", "style": "italic"}
        width = 5.3 * cell_len(text) + 2  # an estimate, for the font size below
        for distance, vertical, horizontal in product((5, 14, 26, 40, 56), (0, 1, -1), (1, -1)):
            dx, dy = horizontal * distance, vertical * (distance + 3)
            x0, y0 = x + dx - (width if dx < 0 else 0), y + dy - 5
            x1, y1 = x0 + width, y0 + 10
            overlaps = (x0 < b[2] and b[0] < x1 and y0 < b[3] and b[1] < y1 for b in occupied)
            if frame.contains(x0, y0) and frame.contains(x1, y1) and not any(overlaps):
                occupied.append((x0, y0, x1, y1))
                side, line = "left" if dx > 0 else "right", connector if distance > 5 else None
                axes.annotate(text, xy, (dx, dy), ha=side, fontsize=8.5, arrowprops=line, **style)
                break
