"""Values as people read them. A corpus's text stays text: nothing in it may act on a terminal."""

import math
import re
from collections.abc import Sequence
from typing import Any

from corpuslab.output.table import Column

# Control codes, line separators, lone surrogates, and the codes that reverse the rest of a line.
_ACTIVE = "\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff"
_ACTIVE_CODE = re.compile(f"[{_ACTIVE}]")
# In an n-gram these too must be seen, or two different rows would look the same.
_UNSEEN_CODE = re.compile(rf"[{_ACTIVE}\u00ad\u061c\u200b\u200e\u200f\u2060\ufeff]|[^\S ]")
_DIGITS = 4


def escape_controls(text: str) -> str:
    """With each code that a terminal would obey written out, as \\x1b. A tab stays."""
    return _ACTIVE_CODE.sub(_written_out, text)


def format_text(text: str) -> str:
    return escape_controls(text.replace("\t", " "))


def format_ngram(ngram: str) -> str:
    return _UNSEEN_CODE.sub(_written_out, ngram).replace(" ", "␣")


def format_number(number: float, digits: int = _DIGITS) -> str:
    """With so many significant digits, and no exponent unless it is tiny."""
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
    if column.kind == "characters":
        return list(map(format_ngram, values))
    if not column.is_real:
        return list(map(format_value, values))
    scale, decimals, sign = (100, 0, "%") if column.kind == "share" else (1, column.decimals, "")
    if decimals is None:
        decimals = min(_decimals(max((abs(v) for v in values if v), default=0), _DIGITS), 6)

    def shown(value: float | None) -> str:
        if value is None:
            return format_value(None)
        text = f"{value * scale:,.{decimals}f}"
        # Rounding must not make "seldom" look like "never", or "nearly always" like "always".
        if value and not text.strip("-0."):
            return "<1%" if sign else format_number(value, 1 if column.decimals else 2)
        return ">99%" if sign and text == "100" and value < 1 else text + sign

    return list(map(shown, values))


def bar(cells: float) -> str:
    whole, eighths = divmod(round(8 * cells), 8)
    return "█" * whole + " ▏▎▍▌▋▊▉"[eighths].strip()


def _decimals(size: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(size)), 0) if size else 0


def _written_out(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode("ascii")
