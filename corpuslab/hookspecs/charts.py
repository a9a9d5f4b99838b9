"""Charts as plain data. A command or a report section returns these, and corpuslab draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Curves:
    """A line chart.

    Attributes:
        title: The chart's heading.
        x_label: The label of the horizontal axis.
        y_label: The label of the vertical axis.
        series: For each line's name, its points as {x: y}.
        levels: Named y values to draw as horizontal lines.
        logarithmic: The logarithmic axes: "x", "y" or "xy".
        mark_lowest: Circle the lowest point.
        x_ticks: Labels to write in place of numbers, as {x: label}. Only those that fit are shown.
        from_zero: Start the vertical axis at 0.
    """

    title: str
    x_label: str
    y_label: str
    series: Mapping[str, Mapping[Any, float]]
    levels: Mapping[str, float] = field(default_factory=dict)
    logarithmic: str = ""
    mark_lowest: bool = False
    x_ticks: Mapping[float, str] = field(default_factory=dict)
    from_zero: bool = False


@dataclass(frozen=True)
class Bars:
    """A horizontal bar chart. Several series are stacked.

    Attributes:
        title: The chart's heading.
        x_label: The label of the value axis.
        series: For each series' name, its bars as {label: value}.
        two_sided: Draw the second series to the left instead of stacking it.
    """

    title: str
    x_label: str
    series: Mapping[str, Mapping[str, float]]
    two_sided: bool = False


@dataclass(frozen=True)
class Points:
    """A scatter plot.

    Attributes:
        title: The chart's heading.
        x_label: The label of the horizontal axis.
        y_label: The label of the vertical axis.
        groups: For each group's name, its points as (x, y, label). A group has one colour, and a
            label may be empty.
        rates: Make both axes logarithmic, and draw the line x = y.
        arrows: Each is (x, y, label), and is drawn from the origin, as a loading is.
    """

    title: str
    x_label: str
    y_label: str
    groups: Mapping[str, Sequence[tuple[float, float, str]]]
    rates: bool = False
    arrows: Sequence[tuple[float, float, str]] = ()


@dataclass(frozen=True)
class Dots:
    """A dot plot: in each labelled row, a dot for each value, such as each work's.

    Attributes:
        title: The chart's heading.
        x_label: The label of the value axis.
        series: For each series' name, its rows as {row label: dots}. A dot is (value, label), and
            the label of a row's highest dot is shown. A series has one colour.
        scale_each_row: Let each row run from 0 to its own highest value.
    """

    title: str
    x_label: str
    series: Mapping[str, Mapping[str, Sequence[tuple[float, str]]]]
    scale_each_row: bool = False


@dataclass(frozen=True)
class Hinton:
    """A Hinton diagram: a matrix drawn as squares, whose areas show the values.

    Attributes:
        title: The chart's heading.
        symbols: The labels of the columns, and by default of the rows too.
        values: The matrix, row by row.
        rows: The labels of the rows, if they are not `symbols`.
        x_label: How to read the diagram, written below it.
    """

    title: str
    symbols: Sequence[str]
    values: Sequence[Sequence[float]]
    rows: Sequence[str] = ()
    x_label: str = "a row is the first symbol, and a column the second"


@dataclass(frozen=True)
class Band:
    """A band along a text, in which each stretch is divided among colours by their probabilities.

    Attributes:
        title: The chart's heading.
        x_label: The label of the horizontal axis.
        edges: Where each stretch starts, and then where the last ends.
        series: For each colour's name, its probability in each stretch.
    """

    title: str
    x_label: str
    edges: Sequence[float]
    series: Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Strips:
    """A dispersion plot: labelled strips, such as one for each work, with a tick for each hit.

    Attributes:
        title: The chart's heading.
        x_label: The label of the horizontal axis.
        series: For each series' name, its strips as {label: ticks}. A tick is a place in the strip,
            from 0 to 1. A series has one colour.
    """

    title: str
    x_label: str
    series: Mapping[str, Mapping[str, Sequence[float]]]


@dataclass(frozen=True)
class Tree:
    """A dendrogram.

    Attributes:
        title: The chart's heading.
        x_label: The label of the height axis.
        leaves: The labels of the leaves, which are nodes 0, 1...
        merges: Each is (node, node, height, support from 0 to 1). Merge i makes node
            len(leaves) + i.
        groups: For each leaf, the group that sets its colour.
    """

    title: str
    x_label: str
    leaves: Sequence[str]
    merges: Sequence[tuple[int, int, float, float]]
    groups: Sequence[str] = ()


Chart = Curves | Bars | Points | Dots | Hinton | Band | Strips | Tree
