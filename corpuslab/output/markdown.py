"""Write a result as Markdown, with GitHub's tables."""

import re
from typing import BinaryIO

from corpuslab.output.document import Cell, Grid, Paragraph, blocks
from corpuslab.output.view import View

# An underscore inside a word is not markup.
_INLINE_MARKUP = re.compile(r"[\\`*\[\]|~$^]|(?<![^\W_])_|_(?![^\W_])")
_LIST_OR_HEADING = re.compile(r"^(?=[-+#=])|^\d+(?=[.)]\s)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_PREFIXES = {"title": "# ", "heading": "## ", "warning": "> "}


def write(view: View, stream: BinaryIO) -> None:
    parts = (
        _table(block) if isinstance(block, Grid) else _paragraph(block)
        for block in blocks(view)
        if isinstance(block, Grid | Paragraph)
    )
    # By this comment, a report that is saved in a folder of texts is not taken for one of them.
    signature = [f"[//]: # (Made by corpuslab {view.version})"] if view.chapters else []
    stream.write(("\n\n".join([*parts, *signature]) + "\n").encode())


def _paragraph(paragraph: Paragraph) -> str:
    text = _LIST_OR_HEADING.sub(r"\g<0>\\", _escape(paragraph.text).lstrip())
    return _PREFIXES.get(paragraph.role, "") + text


def _table(grid: Grid) -> str:
    rule = ["--:" if right else "---" for right in grid.align_right]
    rows = (" | ".join(map(_cell, row)) for row in [grid.headings, rule, *grid.rows])
    table = "\n".join(f"| {row} |" for row in rows)
    return f"**{_escape(grid.caption)}**\n\n{table}" if grid.caption else table


def _cell(cell: Cell) -> str:
    if isinstance(cell, list):  # Of several passages, only the first is shown.
        location, passage = cell[0]
        return _escape(f"{''.join(passage)} ({location})")
    return _escape("".join(cell))


def _escape(text: str) -> str:
    return _INLINE_MARKUP.sub(r"\\\g<0>", text).translate(_ENTITIES)
