"""HTML: a page that needs nothing else, and the fragment that a notebook shows."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import BinaryIO

from corpuslab.hookspecs.charts import Chart
from corpuslab.output.cells import format_text
from corpuslab.output.document import Cell, Grid, Opening, Paragraph, blocks
from corpuslab.output.view import View

_TAGS = {"title": "h1", "heading": "h2"}
_LONGEST_UNBROKEN = 24  # characters


def write(view: View, stream: BinaryIO) -> None:
    title = view.result.sentence if view.chapters() else f"corpuslab {view.result.command}"
    page = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'  # or a browser asks the server for one
        f"<title>{escape(format_text(title))}</title>\n</head>\n"
        f'<body style="margin: 1.5rem auto; padding: 0 1rem; max-width: 60rem">\n'
        f"{fragment(view)}\n</body>\n</html>\n"
    )
    stream.write(page.encode())


def fragment(view: View, *, preview: bool = False) -> str:
    parts: list[str] = []
    headings: list[str] = []
    for block in blocks(view, preview=preview, drawn=True):
        if isinstance(block, Paragraph):
            tag, anchor = _TAGS.get(block.role, "p"), ""
            if tag == "h2" and view.chapters() and not preview:
                anchor = f' id="part{len(headings)}"'
                headings.append(f'<a href="#part{len(headings)}">{escape(block.text)}</a>')
            parts.append(f'<{tag}{anchor} class="{block.role}">{escape(block.text)}</{tag}>')
        else:
            parts.append(_grid(block) if isinstance(block, Grid) else _figure(block))
    parts[1:1] = [f"<nav>{' '.join(headings)}</nav>"] * bool(headings)
    # The other two classes keep a notebook from reading $...$ in a text as mathematics.
    opening = '<div class="corpuslab tex2jax_ignore mathjax_ignore">'
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    return "\n".join([opening, f"<style>\n{style}</style>", *parts, "</div>"])


def _figure(figure: Chart) -> str:
    from corpuslab.output.drawing.canvas import inline

    label = escape(format_text(figure.title))
    return f'<figure role="img" aria-label="{label}">{inline(figure)}</figure>'


def _grid(grid: Grid) -> str:
    def line(tag: str, cells: Sequence[Cell]) -> str:
        def opening(numeric: bool, cell: Cell) -> str:
            short = tag == "td" and isinstance(cell, str) and len(cell) <= _LONGEST_UNBROKEN
            kind = "numeric" if numeric else "short" if short else "long" * (tag == "td")
            return f'<{tag} class="{kind}">' if kind else f"<{tag}>"

        pairs = zip(grid.numeric, cells, strict=True)
        return f"<tr>{''.join(f'{opening(*pair)}{_cell(pair[1])}</{tag}>' for pair in pairs)}</tr>"

    head, body = line("th", grid.headings), "\n".join(line("td", row) for row in grid.rows)
    table = (
        f'<div class="grid"><table>\n<thead>{head}</thead>\n<tbody>\n{body}\n</tbody></table></div>'
    )
    if not grid.caption:
        return table
    opening = f'<details class="part"{" open" * (not grid.folded)}>'
    return f"{opening}<summary>{escape(grid.caption)}</summary>{table}</details>"


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return escape(cell)
    if isinstance(cell, Opening):
        first, *more = (
            f"{_cell(marked)} <cite>{escape(place)}</cite>" for place, marked in cell.passages
        )
        rest = "".join(f"<div>{each}</div>" for each in more)
        return f"<details><summary>{first}</summary>{rest}</details>" if more else first
    before, match, after = map(escape, cell)
    return f"{before}<mark>{match}</mark>{after}" if match else before + after
