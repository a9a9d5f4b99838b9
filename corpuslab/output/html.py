"""Write a result as a self-contained HTML page, or as a fragment for a notebook."""

from html import escape
from importlib.resources import files
from typing import BinaryIO

from corpuslab.hookspecs.charts import Chart
from corpuslab.output.cells import format_text
from corpuslab.output.document import Cell, Grid, Paragraph, blocks
from corpuslab.output.view import View

_TAGS = {"title": "h1", "heading": "h2"}
_MAX_UNWRAPPED = 24  # characters in a cell


def write(view: View, stream: BinaryIO) -> None:
    title = view.sentence if view.chapters else f"corpuslab {view.command}"
    page = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'  # or a browser asks the server for an icon
        f"<title>{escape(format_text(title))}</title>\n</head>\n"
        f'<body style="margin: 1.5rem auto; padding: 0 1rem; max-width: 60rem">\n'
        f"{fragment(view)}\n</body>\n</html>\n"
    )
    stream.write(page.encode())


def fragment(view: View, *, preview: bool = False) -> str:
    """Return a <div> with its own styles. A `preview` has no charts and no table of contents."""
    parts: list[str] = []
    links: list[str] = []
    for block in blocks(view, preview=preview, charts=not preview):
        if isinstance(block, Paragraph):
            tag, anchor = _TAGS.get(block.role, "p"), ""
            if block.role == "heading" and view.chapters and not preview:
                anchor = f' id="part{len(links)}"'
                links.append(f'<a href="#part{len(links)}">{escape(block.text)}</a>')
            parts.append(f'<{tag}{anchor} class="{block.role}">{escape(block.text)}</{tag}>')
        else:
            parts.append(_table(block) if isinstance(block, Grid) else _chart(block))
    if links:
        parts.insert(1, f"<nav>{' '.join(links)}</nav>")
    # The last two classes keep a notebook from reading $...$ in a text as mathematics.
    opening = '<div class="corpuslab tex2jax_ignore mathjax_ignore">'
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    return "\n".join([opening, f"<style>\n{style}</style>", *parts, "</div>"])


def _chart(chart: Chart) -> str:
    from corpuslab.output.drawing import inline_svg

    label = escape(format_text(chart.title))
    return f'<figure role="img" aria-label="{label}">{inline_svg(chart)}</figure>'


def _table(grid: Grid) -> str:
    head = "".join(map(_th, grid.headings, grid.align_right))
    body = "\n".join(f"<tr>{''.join(map(_td, row, grid.align_right))}</tr>" for row in grid.rows)
    table = f"<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{body}\n</tbody></table>"
    table = f'<div class="grid">{table}</div>'
    if not grid.caption:
        return table
    opening = f'<details class="part"{"" if grid.collapsed else " open"}>'
    return f"{opening}<summary>{escape(grid.caption)}</summary>{table}</details>"


def _th(heading: str, align_right: bool) -> str:
    return ('<th class="numeric">' if align_right else "<th>") + f"{escape(heading)}</th>"


def _td(cell: Cell, align_right: bool) -> str:
    is_short = isinstance(cell, str) and len(cell) <= _MAX_UNWRAPPED
    css_class = "numeric" if align_right else "short" if is_short else "long"
    return f'<td class="{css_class}">{_content(cell)}</td>'


def _content(cell: Cell) -> str:
    if isinstance(cell, str):
        return escape(cell)
    if isinstance(cell, list):  # A click on the first passage shows the others.
        first, *others = (f"{_content(text)} <cite>{escape(where)}</cite>" for where, text in cell)
        rest = "".join(f"<div>{passage}</div>" for passage in others)
        return f"<details><summary>{first}</summary>{rest}</details>" if others else first
    before, match, after = map(escape, cell)
    return f"{before}<mark>{match}</mark>{after}" if match else before + after
