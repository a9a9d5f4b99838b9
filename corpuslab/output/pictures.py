"""SVG, PNG and PDF."""

from typing import BinaryIO

from corpuslab.output.view import View
from corpuslab.runtime.errors import UsageError


def write(kind: str, view: View, stream: BinaryIO) -> None:
    layout = view.layout
    figures = [*layout.figures(), *(figure for each in layout.chapters for figure in each.figures)]
    if not figures:
        raise UsageError(f"This result of {view.result.command} has no figure. Save it as .html.")
    from corpuslab.output.drawing import canvas

    canvas.save(figures, kind, stream)
