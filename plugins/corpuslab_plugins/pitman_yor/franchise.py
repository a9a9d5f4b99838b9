"""The Chinese restaurant franchise (Teh 2006), on flat arrays.

A restaurant is a context h, and a dish is a symbol w in one restaurant. Each table of a dish is a
customer of its parent, the same symbol in the shorter context h'. With c customers, t tables, and
the discount d and strength θ of the restaurant's level:

    p(w | h) = (c(hw) - d t(hw)) / (θ + c(h))  +  (θ + d t(h)) / (θ + c(h)) p(w | h')

Only the sizes of a dish's tables matter, so they are kept as a chain of bins: so many tables of
such a size.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from corpuslab_plugins.pitman_yor.compiling import compiled

Array = NDArray[Any]
NO_PARENT = -1
_DISH = [(name, "i4") for name in ("parent", "restaurant", "customers", "tables", "first_bin")]
_RESTAURANT = [(name, "i4") for name in ("level", "customers", "tables")]
_BIN = [(name, "i4") for name in ("size", "tables", "next")]
_LEVEL = [("discount", "f8"), ("strength", "f8")]


class Franchise(NamedTuple):
    dishes: Array
    restaurants: Array
    bins: Array  # Bin 0 ends every chain. Its `next` is a free bin, and its `size` the last used.
    levels: Array


def empty_franchise(parents: Array, restaurants: Array, levels: Array, bins: int) -> Franchise:
    """From each dish's parent and restaurant, and each restaurant's level."""
    franchise = Franchise(
        np.zeros(len(parents), _DISH),
        np.zeros(len(levels), _RESTAURANT),
        np.zeros(bins + 2, _BIN),
        np.full(int(levels.max()) + 1, np.array((0.5, 1.0), _LEVEL)),
    )
    franchise.dishes["parent"], franchise.dishes["restaurant"] = parents, restaurants
    franchise.restaurants["level"] = levels
    return franchise


@compiled
def passed_share(franchise: Franchise, restaurant: int) -> float:
    room = franchise.restaurants[restaurant]
    if room["customers"] == 0:
        return 1.0
    level = franchise.levels[room["level"]]
    share: float = level["strength"] + level["discount"] * room["tables"]
    return share / float(level["strength"] + room["customers"])


@compiled
def kept_share(franchise: Franchise, dish: int) -> float:
    served = franchise.dishes[dish]
    if served["customers"] == 0:
        return 0.0
    room = franchise.restaurants[served["restaurant"]]
    level = franchise.levels[room["level"]]
    share: float = served["customers"] - level["discount"] * served["tables"]
    return share / float(level["strength"] + room["customers"])


@compiled
def probability(franchise: Franchise, dish: int, base: float) -> float:
    """`base` is the symbol's probability below the lowest level."""
    found, weight = 0.0, 1.0
    while dish != NO_PARENT:
        found += weight * kept_share(franchise, dish)
        weight *= passed_share(franchise, franchise.dishes[dish]["restaurant"])
        dish = franchise.dishes[dish]["parent"]
    return found + weight * base


@compiled
def seat(franchise: Franchise, dish: int, whole: float, random: Generator) -> bool:
    """Adds a customer, whose `probability` is `whole`. True if the base was drawn from."""
    # One draw picks a term of that sum, and so the level and the table at which the customer stays.
    draw = random.random() * whole
    while dish != NO_PARENT:
        served, kept = franchise.dishes[dish], kept_share(franchise, dish)
        if draw < kept:
            discount = franchise.levels[franchise.restaurants[served["restaurant"]]["level"]][
                "discount"
            ]
            place = draw / kept * (served["customers"] - discount * served["tables"])
            size = _size_at(franchise, dish, place, discount)
            resize_table(franchise, dish, size, size + 1)
            return False
        draw = (draw - kept) / passed_share(franchise, served["restaurant"])
        resize_table(franchise, dish, 0, 1)
        dish = served["parent"]
    return True


@compiled
def unseat(franchise: Franchise, dish: int, random: Generator) -> bool:
    """Takes any one customer away. True if a draw from the base went too."""
    while dish != NO_PARENT:
        served = franchise.dishes[dish]
        size = _size_at(franchise, dish, random.random() * served["customers"], 0.0)
        resize_table(franchise, dish, size, size - 1)
        if size > 1:
            return False
        dish = served["parent"]
    return True


@compiled
def resize_table(franchise: Franchise, dish: int, old: int, new: int) -> None:
    """From size 0 opens one, and to size 0 closes it. The parent is the caller's to tell."""
    served = franchise.dishes[dish]
    room = franchise.restaurants[served["restaurant"]]
    served["customers"] += new - old
    room["customers"] += new - old
    served["tables"] += (old == 0) - (new == 0)
    room["tables"] += (old == 0) - (new == 0)
    if old:
        _count_table(franchise, dish, old, -1)
    if new:
        _count_table(franchise, dish, new, 1)


@compiled
def _size_at(franchise: Franchise, dish: int, place: float, discount: float) -> int:
    """Of the table at this place, when each takes up its size less the discount."""
    each = franchise.bins[franchise.dishes[dish]["first_bin"]]
    while each["next"]:
        place -= each["tables"] * (each["size"] - discount)
        if place < 0:
            break
        each = franchise.bins[each["next"]]
    return int(each["size"])


@compiled
def _count_table(franchise: Franchise, dish: int, size: int, change: int) -> None:
    """The largest tables come first, since most customers sit there."""
    bins, served = franchise.bins, franchise.dishes[dish]
    before, here = 0, served["first_bin"]
    while here and bins[here]["size"] > size:
        before, here = here, bins[here]["next"]
    if here and bins[here]["size"] == size:
        bins[here]["tables"] += change
        if bins[here]["tables"]:
            return
        link = bins[here]["next"]
        bins[here]["next"], bins[0]["next"] = bins[0]["next"], here
    else:
        link = bins[0]["next"]
        if link:
            bins[0]["next"] = bins[link]["next"]
        else:
            bins[0]["size"] += 1
            link = bins[0]["size"]
        bins[link]["size"], bins[link]["tables"], bins[link]["next"] = size, 1, here
    if before:
        bins[before]["next"] = link
    else:
        served["first_bin"] = link
