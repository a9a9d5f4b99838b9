"""Lays figures out, and saves them."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, BinaryIO

import matplotlib
import matplotlib.figure

from corpuslab.hookspecs.charts import Chart
from corpuslab.output.cells import format_text
from corpuslab.output.drawing import charts, diagrams, fonts

WIDTH = 6.4  # inches
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # The browser draws the text, in any script.
    "svg.hashsalt": "corpuslab",
    "text.parse_math": False,
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "legend.frameon": False,
    "legend.fontsize": 9,
}
_UNDATED: dict[str, Any] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
_KINDS: dict[type, Any] = charts.KINDS | diagrams.KINDS
_LONGEST_LABEL = 90


def save(figures: Sequence[Chart], kind: str, stream: BinaryIO) -> None:
    """One below the other."""
    shown = [
        type(figure)(**{k: _inert(v) for k, v in asdict(figure).items()}) for figure in figures
    ]
    families = [fonts.BUILT_IN, "sans-serif"] if kind == "svg" else fonts.families_for(repr(shown))
    heights = [_KINDS[type(figure)].height(figure) for figure in shown]
    with matplotlib.rc_context({**_STYLE, "font.family": families}), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # of glyphs that only the browser needs
        sheet = matplotlib.figure.Figure((WIDTH, sum(heights)), layout="constrained")
        parts = sheet.subfigures(len(shown), squeeze=False, height_ratios=heights)
        for part, figure in zip(parts.ravel(), shown, strict=True):
            part.suptitle(
                figure.title,
                x=0.01,
                ha="left",
                fontsize=11,
                fontweight="bold" if kind == "svg" else None,
            )
            _KINDS[type(figure)].draw(part.subplots(), figure)
        sheet.savefig(stream, format=kind, dpi=200, metadata=_UNDATED.get(kind))


def inline(figure: Chart) -> str:
    """As an element of a page."""
    save([figure], "svg", buffer := io.BytesIO())
    svg = buffer.getvalue().decode()
    svg = re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL)
    svg = re.sub(r' xmlns(?::\w+)?="[^"]*"| (?:width|height)="[\d.]+pt"', "", svg, count=4)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)  # They would repeat from figure to figure.
    # Only inside tags: two decimals of a point are more than any screen shows.
    svg = re.sub(
        r"<[^>]+>", lambda tag: re.sub(r"(\.\d\d)\d+", r"\1", re.sub(r"\s+", " ", tag[0])), svg
    )
    return re.sub(r">\s+<", "><", svg)


def _inert(value: Any) -> Any:
    """With no control code in a label, which XML cannot hold, and none of them endless."""
    if isinstance(value, str):
        text = re.sub("[\ufffe\uffff]", "\ufffd", format_text(value))
        return text if len(text) <= _LONGEST_LABEL else f"{text[:40]}…{text[-40:]}"
    if isinstance(value, Mapping):
        return {_inert(key): _inert(item) for key, item in value.items()}
    return type(value)(map(_inert, value)) if isinstance(value, list | tuple) else value
