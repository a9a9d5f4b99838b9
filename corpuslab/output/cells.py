"""Format values for people to read. Control codes are escaped, so a terminal never obeys them."""

import math
import re
from collections.abc import Sequence
from typing import Any

from corpuslab.output.table import Column

# Control codes, line separators, lone surrogates, and the codes that reverse the rest of a line.
_CONTROLS = "\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff"
_CONTROL_CODE = re.compile(f"[{_CONTROLS}]")
# Invisible characters too are escaped in an n-gram, or two different rows would look the same.
_INVISIBLE_CODE = re.compile(rf"[{_CONTROLS}\u00ad\u061c\u200b\u200e\u200f\u2060\ufeff]|[^\S ]")
_DIGITS = 4  # significant digits

SplitPassage = tuple[str, str, str]
"""A passage in three parts: the text before the match, the match, and the text after it."""


def escape_controls(text: str) -> str:
    """Write each code that a terminal would obey as an escape, such as \\x1b. Tabs are kept."""
    return _CONTROL_CODE.sub(_escape, text)


def format_text(text: str) -> str:
    return escape_controls(text.replace("\t", " "))


def format_lines(text: str) -> str:
    return "\n".join(map(format_text, text.split("\n")))


def split_passage(text: str, start: int, stop: int) -> SplitPassage:
    return format_text(text[:start]), format_text(text[start:stop]), format_text(text[stop:])


def format_ngram(ngram: str) -> str:
    """Make every character of a character n-gram visible. A space becomes ␣."""
    return _INVISIBLE_CODE.sub(_escape, ngram).replace(" ", "␣")


def format_number(number: float, digits: int = _DIGITS) -> str:
    """Round to `digits` significant digits. Only a number below 1e-6 gets an exponent."""
    if 0 < abs(number) < 1e-6:
        return f"{number:.{digits - 1}e}"
    return f"{number:,.{_decimals(abs(number), digits)}f}"


def format_value(value: Any) -> str:
    if value is None:
        return "n/a"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, dict):
        pairs = (f"{format_value(key)}: {format_value(v)}" for key, v in value.items() if v != "")
        return "; ".join(pairs) or "none"
    if isinstance(value, list):
        return ", ".join(map(format_value, value)) or "none"
    return format_number(value) if isinstance(value, float) else format_text(str(value))


def format_column(column: Column, values: Sequence[Any]) -> list[str]:
    """Format a column's values. Its real numbers share one number of decimals."""
    if column.kind == "characters":
        return list(map(format_ngram, values))
    if not column.is_real:
        return list(map(format_value, values))
    scale, decimals, unit = (100, 0, "%") if column.kind == "share" else (1, column.decimals, "")
    if decimals is None:
        decimals = min(_decimals(max((abs(v) for v in values if v), default=0), _DIGITS), 6)

    def format_real(value: float | None) -> str:
        if value is None:
            return format_value(None)
        text = f"{value * scale:,.{decimals}f}"
        # Rounding must not make "seldom" look like "never", or "nearly always" like "always".
        if value and not text.strip("-0."):
            return "<1%" if unit else format_number(value, 1 if column.decimals else 2)
        return ">99%" if unit and text == "100" and value < 1 else text + unit

    return list(map(format_real, values))


def format_bar(width: float) -> str:
    """Draw a bar `width` terminal cells long, to the nearest eighth of a cell."""
    whole, eighths = divmod(round(8 * width), 8)
    return "█" * whole + " ▏▎▍▌▋▊▉"[eighths].strip()


def _decimals(size: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(size)), 0) if size else 0


def _escape(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode("ascii")
