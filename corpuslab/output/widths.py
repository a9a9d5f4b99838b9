"""Cut, pad and wrap text to a width in terminal cells. A CJK character takes two cells."""

from collections.abc import Sequence

import regex
from rich.cells import cell_len

_GRAPHEME = regex.compile(r"\X")
# A word, or one character of unspaced text, with the closing marks that may not start a line.
_UNBREAKABLE = regex.compile(r"(?:[“(]*(?=\p{ea=W})\X[”),.:;、。」ー]*|(?:(?![ \p{ea=W}])\X)+| ) *")


def head(text: str, width: int) -> str:
    """Keep as much of the start as fits, with an ellipsis if anything was cut."""
    return text if cell_len(text) <= width else "".join(_take(text, width - 1, 1)) + "…"


def tail(text: str, width: int) -> str:
    return text if cell_len(text) <= width else "…" + "".join(_take(text, width - 1, -1)[::-1])


def pad(text: str, width: int, *, right: bool = False) -> str:
    padding = " " * (width - cell_len(text))
    return padding + text if right else text + padding


def align_tail(text: str, width: int) -> str:
    return pad(tail(text, width), width, right=True)


def wrap(text: str, width: int) -> list[str]:
    """Break text at spaces, between CJK characters, and inside a word too long for a line."""
    # A number is broken only if it is longer than a line.
    piece = rf"(?:[-.,0-9]|(?<=[0-9])e){{1,{max(width, 1)}}}|\X"
    lines = [""]
    for word in _UNBREAKABLE.findall(text):
        for part in [word] if cell_len(word.rstrip()) <= width else regex.findall(piece, word):
            if lines[-1] and cell_len(lines[-1] + part.rstrip()) > width:
                lines.append("")
            lines[-1] += part
    return [line.rstrip() for line in lines]


def fit_columns(columns: Sequence[tuple[int, bool]], room: int, minimum: int) -> list[int]:
    """Narrow the widest text columns, down to `minimum`, until the widths add up to `room` or less.

    Each column is given as (width, is_text). A column of numbers keeps its width.
    """
    for limit in range(max(room, minimum), minimum - 1, -1):
        fitted = [min(width, limit) if is_text else width for width, is_text in columns]
        if sum(fitted) <= room:
            break
    return fitted


def _take(text: str, width: int, step: int) -> list[str]:
    """Return the graphemes that fit, from the start (step 1) or from the end (step -1)."""
    # The text may be huge, so look at no more than 8 code points for each cell.
    edge = text[: 8 * width + 8] if step == 1 else text[-8 * width - 8 :]
    graphemes = []
    for grapheme in _GRAPHEME.findall(edge)[::step]:
        width -= cell_len(grapheme)
        if width < 0:
            break
        graphemes.append(grapheme)
    return graphemes
