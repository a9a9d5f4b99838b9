"""`kwic`: a concordance, in the source's own spelling."""

from functools import partial
from typing import Unpack

import numpy as np

from corpuslab.analysis.flags import CONTEXT, SORT, TIMEOUT
from corpuslab.analysis.memory import cached
from corpuslab.analysis.phrasing import ngram_noun, quantity, quoted
from corpuslab.analysis.request import Request, TextName, TextOptions
from corpuslab.arrays import Integers
from corpuslab.output.result import Result
from corpuslab.output.table import Cells, Column, Table
from corpuslab.output.view import Layout
from corpuslab.texts.passages import in_source, passages
from corpuslab.texts.search import Search, compile_pattern, prepared_query
from corpuslab.texts.text import Text

_SORT_DEPTH = 40  # symbols; beyond them, hits keep the order of the text
_COLUMNS = (
    Column("file", "text"),
    Column("line", "integer"),
    *(Column(name, "text") for name in ("left", "match", "right")),
)


def kwic(
    text: TextName,
    string: str,
    *,
    regex: bool = False,
    sort: str = "text",
    context: int = 40,
    timeout: float = 10.0,
    **options: Unpack[TextOptions],
) -> Result:
    """Show each occurrence of a string, or with `regex` of a pattern, with what surrounds it."""
    sort, context, timeout = SORT.parse(sort), CONTEXT.parse(context), TIMEOUT.parse(timeout)
    request = Request("kwic", options)
    unit = request.recipe.unit
    sought = (
        compile_pattern(string, request.recipe) if regex else prepared_query(string, request.recipe)
    )
    found = request.find(text)
    corpus = request.read(found, with_offsets=True)
    search = cached("search", partial(request.identity, found), partial(Search, corpus.text))
    firsts, lasts = (
        search.string(sought) if isinstance(sought, str) else search.pattern(sought, timeout)
    )
    order = _order(corpus.text, firsts, lasts, sort)

    def source(rank: int) -> tuple[str, int, int]:
        return in_source(corpus.offset_maps, int(firsts[order[rank]]), int(lasts[order[rank]]))

    def pick(ranks: Integers) -> Cells:
        hits = passages(corpus.offset_maps, firsts[order[ranks]], lasts[order[ranks]], context)
        return {
            "file": [hit.file for hit in hits],
            "line": [hit.line for hit in hits],
            "left": [hit.text[: hit.match_start] for hit in hits],
            "match": [hit.text[hit.match_start : hit.match_stop] for hit in hits],
            "right": [hit.text[hit.match_stop :] for hit in hits],
        }

    subject = quoted([sought], unit) if isinstance(sought, str) else f"The pattern “{string}”"
    times = f"occurs {quantity(len(firsts), 'time')}" if len(firsts) else "does not occur"
    if not len(firsts) and request.recipe.removals():
        removals = " ".join(request.recipe.removals())
        request.warnings.append(f"The text was searched after {removals}. Try without it.")
    title = "In the order of the text" if sort == "text" else f"Sorted by the {sort}"
    hits = Table(
        title,
        _COLUMNS,
        len(firsts),
        lambda limit: pick(np.arange(limit)),
        ranking=True,
        concordance=True,
        pick=pick,
        source=source,
    )
    size = quantity(len(corpus.text), ngram_noun(unit, 1))
    return request.result(
        f"{subject} {times} in the {size} of {found.name}.",
        settings={"string": string, "regex": bool(regex), "sort": sort, "context": context},
        summary={"occurrences": len(firsts)},
        tables={"hits": hits},
        layout=Layout(),
    )


def _order(text: Text, firsts: Integers, lasts: Integers, sort: str) -> Integers:
    """By the prepared symbols, nearest to the hit first. The end of a line sorts before all."""
    order = np.arange(len(firsts))
    if sort == "text":
        return order
    lines = text.line_of(firsts)
    low, high = text.line_offsets[lines], text.line_offsets[lines + 1] - 1
    origin, step = {"left": (firsts - 1, -1), "match": (firsts, 1), "right": (lasts + 1, 1)}[sort]
    high = lasts if sort == "match" else high
    for depth in reversed(range(_SORT_DEPTH)):
        at = (origin + step * depth)[order]
        inside = (at >= low[order]) & (at <= high[order])
        keys = np.where(inside, text.symbols[at.clip(0, len(text) - 1)].astype(np.int64), -1)
        order = order[np.argsort(keys, kind="stable")]
    return order
