"""The Chinese restaurant franchise (Teh 2006), on flat arrays.

A restaurant is a context h, a dish is a symbol w in one restaurant, and a customer is an occurrence
of that n-gram. A dish's customers sit at tables. Each table is in turn a customer of the dish's
parent, the same symbol in the shorter context h'. With c customers, t tables, and the discount d
and strength θ of the restaurant's level (the length of its context):

    p(w | h) = (c(hw) - d t(hw)) / (θ + c(h))  +  (θ + d t(h)) / (θ + c(h)) p(w | h')

Only the sizes of a dish's tables matter, so they are kept as a linked list of bins. A bin holds the
number of tables of one size.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from corpuslab_plugins.compiling import compiled

Array = NDArray[Any]
NO_PARENT = -1
_DISH = [(name, "i4") for name in ("parent", "restaurant", "customers", "tables", "first_bin")]
_RESTAURANT = [(name, "i4") for name in ("level", "customers", "tables")]
_BIN = [(name, "i4") for name in ("size", "tables", "next")]
_LEVEL = [("discount", "f8"), ("strength", "f8")]


class Franchise(NamedTuple):
    """The seating arrangement, as record arrays with the fields listed above."""

    dishes: Array
    restaurants: Array
    # Bin 0 ends every list. Its `next` is the first free bin, and its `size` the highest bin used.
    bins: Array
    levels: Array


def empty_franchise(parents: Array, restaurants: Array, levels: Array, bins: int) -> Franchise:
    """Build a franchise from each dish's parent and restaurant, and each restaurant's level."""
    franchise = Franchise(
        np.zeros(len(parents), _DISH),
        np.zeros(len(levels), _RESTAURANT),
        np.zeros(bins + 2, _BIN),
        np.full(int(levels.max()) + 1, np.array((0.5, 1.0), _LEVEL)),  # the initial d and θ
    )
    franchise.dishes["parent"], franchise.dishes["restaurant"] = parents, restaurants
    franchise.restaurants["level"] = levels
    return franchise


@compiled
def passed_share(franchise: Franchise, restaurant: int) -> float:
    """Return (θ + d t(h)) / (θ + c(h)), the weight of the shorter context."""
    context = franchise.restaurants[restaurant]
    if context["customers"] == 0:
        return 1.0
    level = franchise.levels[context["level"]]
    share: float = level["strength"] + level["discount"] * context["tables"]
    return share / float(level["strength"] + context["customers"])


@compiled
def kept_share(franchise: Franchise, dish: int) -> float:
    """Return (c(hw) - d t(hw)) / (θ + c(h)), the n-gram's discounted probability."""
    ngram = franchise.dishes[dish]
    if ngram["customers"] == 0:
        return 0.0
    context = franchise.restaurants[ngram["restaurant"]]
    level = franchise.levels[context["level"]]
    share: float = ngram["customers"] - level["discount"] * ngram["tables"]
    return share / float(level["strength"] + context["customers"])


@compiled
def probability(franchise: Franchise, dish: int, base: float) -> float:
    """Return p(w | h). `base` is the symbol's probability below the lowest level."""
    total, weight = 0.0, 1.0
    while dish != NO_PARENT:
        total += weight * kept_share(franchise, dish)
        weight *= passed_share(franchise, franchise.dishes[dish]["restaurant"])
        dish = franchise.dishes[dish]["parent"]
    return total + weight * base


@compiled
def seat(franchise: Franchise, dish: int, p: float, random: Generator) -> bool:
    """Add a customer to a dish of probability `p`. Return whether the lowest level got a table."""
    # One draw picks a term of the sum in `probability`, and so the customer's level and table.
    draw = random.random() * p
    while dish != NO_PARENT:
        ngram, kept = franchise.dishes[dish], kept_share(franchise, dish)
        if draw < kept:
            level = franchise.restaurants[ngram["restaurant"]]["level"]
            discount = franchise.levels[level]["discount"]
            place = draw / kept * (ngram["customers"] - discount * ngram["tables"])
            size = _size_at(franchise, dish, place, discount)
            resize_table(franchise, dish, size, size + 1)
            return False
        draw = (draw - kept) / passed_share(franchise, ngram["restaurant"])
        resize_table(franchise, dish, 0, 1)
        dish = ngram["parent"]
    return True


@compiled
def unseat(franchise: Franchise, dish: int, random: Generator) -> bool:
    """Remove a random customer of a dish. Return whether the lowest level lost a table."""
    while dish != NO_PARENT:
        ngram = franchise.dishes[dish]
        size = _size_at(franchise, dish, random.random() * ngram["customers"], 0.0)
        resize_table(franchise, dish, size, size - 1)
        if size > 1:
            return False
        dish = ngram["parent"]
    return True


@compiled
def resize_table(franchise: Franchise, dish: int, old_size: int, new_size: int) -> None:
    """Change one table's size. An `old_size` of 0 opens a table; a `new_size` of 0 closes one.

    The caller must then add or remove the customer of the parent dish.
    """
    ngram = franchise.dishes[dish]
    context = franchise.restaurants[ngram["restaurant"]]
    ngram["customers"] += new_size - old_size
    context["customers"] += new_size - old_size
    ngram["tables"] += (old_size == 0) - (new_size == 0)
    context["tables"] += (old_size == 0) - (new_size == 0)
    if old_size:
        _count_table(franchise, dish, old_size, -1)
    if new_size:
        _count_table(franchise, dish, new_size, 1)


@compiled
def _size_at(franchise: Franchise, dish: int, place: float, discount: float) -> int:
    """Return the size of the table at `place`, when each table spans its size less the discount."""
    size_bin = franchise.bins[franchise.dishes[dish]["first_bin"]]
    while size_bin["next"]:
        place -= size_bin["tables"] * (size_bin["size"] - discount)
        if place < 0:
            break
        size_bin = franchise.bins[size_bin["next"]]
    return int(size_bin["size"])


@compiled
def _count_table(franchise: Franchise, dish: int, size: int, change: int) -> None:
    """Add or remove a table in a dish's bins. Large tables come first: most customers sit there."""
    bins, ngram = franchise.bins, franchise.dishes[dish]
    before, here = 0, ngram["first_bin"]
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
        ngram["first_bin"] = link
