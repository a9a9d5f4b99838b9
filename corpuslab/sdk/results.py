"""Tables, layouts and common phrases, with which the built-in commands build their results."""

from collections.abc import Sequence

from corpuslab.output.cells import format_ngram, format_number
from corpuslab.output.table import (
    EXAMPLE_COLUMNS,
    PASSAGES,
    PLACE,
    Cells,
    Column,
    Table,
    example_cells,
    location_cells,
    ngram_column,
)
from corpuslab.output.view import Chapter, Layout

_UNITS = {"char": "character", "word": "word"}


def ngram_noun(unit: str, order: int) -> str:
    """Name an n-gram in the singular: "word", "character pair", "5-character sequence"."""
    noun = _UNITS[unit]
    return {1: noun, 2: f"{noun} pair", 3: f"{noun} triple"}.get(order, f"{order}-{noun} sequence")


def quantity(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(ngrams: Sequence[str], unit: str) -> str:
    """List n-grams for a message, as in: “a”, “b” and “c”."""
    quotes = [f"“{format_ngram(ngram) if unit == 'char' else ngram}”" for ngram in ngrams]
    return join_with_and(quotes)


def join_with_and(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def order_too_high(name: str, unit: str, order: int) -> str:
    return f"No line of {name} is {quantity(order, _UNITS[unit])} long. Choose a lower -n."


def method_phrase(name: str, order: int) -> str:
    return f"{name} {order}-gram model"
