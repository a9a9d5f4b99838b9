"""Figures, as data. A command or a section of a report gives these, and never a drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Curves:
    """A line for each series, through its points {x: y}."""

    title: str
    x_label: str
    y_label: str
    series: Mapping[str, Mapping[Any, float]]
    levels: Mapping[str, float] = field(default_factory=dict)  # figures that do not depend on x
    logarithmic: str = ""  # the axes that are: "x", "y" or "xy"
    mark_lowest: bool = False


@dataclass(frozen=True)
class Bars:
    """A bar for each label. Series stack; if `two_sided`, the second runs to the left."""

    title: str
    x_label: str
    series: Mapping[str, Mapping[str, float]]
    two_sided: bool = False


@dataclass(frozen=True)
class Points:
    """Each group has a colour, and its points (x, y, label). A label may be empty."""

    title: str
    x_label: str
    y_label: str
    groups: Mapping[str, Sequence[tuple[float, float, str]]]
    rates: bool = False  # Both axes are logarithmic, with a line where they are equal.


@dataclass(frozen=True)
class Hinton:
    """A square for each row and column, whose area is its value."""

    title: str
    symbols: Sequence[str]
    values: Sequence[Sequence[float]]


@dataclass(frozen=True)
class Tree:
    """Merge i, node len(leaves) + i, joins two nodes at a height, with a support from 0 to 1."""

    title: str
    x_label: str
    leaves: Sequence[str]
    merges: Sequence[tuple[int, int, float, float]]
    groups: Sequence[str] = ()  # of each leaf, for its colour


Chart = Curves | Bars | Points | Hinton | Tree
