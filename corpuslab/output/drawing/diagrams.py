"""Hinton diagrams and dendrograms."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from corpuslab.hookspecs.charts import Hinton, Tree
from corpuslab.output.drawing.palette import COLOURS, SHAPES, Kind

_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])


def _hinton(axes: Axes, hinton: Hinton) -> None:
    values, size = np.array(hinton.values, float), len(hinton.symbols)
    rows, columns = np.nonzero(values)
    if len(rows):
        halves = 0.48 * np.sqrt(values[rows, columns] / values.max())
        squares = np.column_stack((columns, rows))[:, None] + halves[:, None, None] * _CORNERS
        outline = Path.make_compound_path_from_polys(squares[:, :4])
        axes.add_artist(PathPatch(outline, facecolor=COLOURS[0], linewidth=0, zorder=2, snap=False))
    # As plain texts: an axis makes five artists for each tick, which is most of a report's time.
    small = {"fontsize": min(10, 330 / size), "va": "center", "ha": "center"}
    wordy = max(map(len, hinton.symbols)) > 2
    for index, symbol in enumerate(hinton.symbols):
        axes.text(
            -0.8 if wordy else -1.2, index, symbol, small | ({"ha": "right"} if wordy else {})
        )
        axes.text(
            index,
            -0.8 if wordy else -1.2,
            symbol,
            small | ({"va": "bottom", "rotation": 90} if wordy else {}),
        )
    axes.hlines(range(size), -0.5, size - 0.5, "#e4e4e4", linewidth=0.5, zorder=0)
    axes.vlines(range(size), -0.5, size - 0.5, "#e4e4e4", linewidth=0.5, zorder=0)
    axes.set(xlim=(-0.6, size - 0.4), ylim=(size - 0.4, -0.6), aspect="equal", xticks=[], yticks=[])
    axes.set_xlabel("a row is the first symbol, and a column the second")
    axes.spines[:].set_visible(False)


def _tree(axes: Axes, tree: Tree) -> None:
    count = len(tree.leaves)
    members = [[leaf] for leaf in range(count)]
    for left, right, _, _ in tree.merges:
        members.append(members[left] + members[right])
    order = members[-1]
    heights, places = [0.0] * count, [float(order.index(leaf)) for leaf in range(count)]
    for left, right, height, support in tree.merges:
        xs = heights[left], height, height, heights[right]
        axes.plot(
            xs, (places[left], places[left], places[right], places[right]), color="#333333", lw=1
        )
        heights.append(height)
        places.append((places[left] + places[right]) / 2)
        if len(heights) < len(members):  # Every tree has the root.
            axes.annotate(
                f"{100 * support:.0f}",
                (height, places[-1]),
                (-2, 2),
                textcoords="offset points",
                ha="right",
                fontsize=7,
                color="#555555",
            )
    kinds = list(dict.fromkeys(filter(None, tree.groups)))
    for leaf, group in enumerate(tree.groups):
        if group:
            index = kinds.index(group)
            axes.plot(
                0,
                places[leaf],
                SHAPES[index % len(SHAPES)],
                color=COLOURS[index % len(COLOURS)],
                ms=5,
                clip_on=False,
            )
    axes.set_yticks(range(count), [tree.leaves[leaf] for leaf in order], fontsize=9)
    axes.yaxis.tick_right()
    axes.tick_params(axis="y", length=0, pad=7)
    axes.spines["left"].set_visible(False)
    axes.set(xlim=(1.05 * max(heights) or 1, 0), ylim=(count - 0.4, -0.6), xlabel=tree.x_label)


KINDS = {
    Hinton: Kind(_hinton, lambda hinton: 6.6),
    Tree: Kind(_tree, lambda tree: 1.2 + max(0.19 * len(tree.leaves), 1.2)),
}
