"""`count`: how often each n-gram occurs."""

import math
from functools import cache as once
from functools import partial
from typing import Unpack

import numpy as np

from corpuslab.analysis.count_figures import figures_of
from corpuslab.analysis.counting import counts_of
from corpuslab.analysis.flags import BOUNDARIES, FIGURE, ORDER
from corpuslab.analysis.phrasing import ngram_noun, order_too_high, quantity, quoted
from corpuslab.analysis.ranking import top_k, top_k_candidates
from corpuslab.analysis.request import Request, TextName, TextOptions
from corpuslab.analysis.spectrum import spectrum_table, unseen_share
from corpuslab.arrays import Integers
from corpuslab.counts.cache import Cache
from corpuslab.counts.frequencies import FrequencyList
from corpuslab.errors import UsageError
from corpuslab.output.result import Result
from corpuslab.output.table import Cells, Column, Table, ngram_column
from corpuslab.output.view import Layout

_MEANINGS = {
    "tokens": "n-grams in all",
    "types": "different n-grams",
    "entropy": "bits an n-gram; higher is more varied",
    "unseen_share": "n(1) / tokens: the chance that the next is of a new kind",
}


def count(
    text: TextName,
    *,
    order: int = 1,
    boundaries: str = "none",
    spectrum: bool = False,
    figure: str | None = None,
    no_cache: bool = False,
    **options: Unpack[TextOptions],
) -> Result:
    """Count the n-grams inside the lines of a file, a folder or a sample."""
    order, boundaries = ORDER.parse(order, "-n"), BOUNDARIES.parse(boundaries)
    figure = FIGURE.parse(figure or ("joint" if order == 2 else "bars"))
    if figure != "bars" and order != 2:
        raise UsageError(f"--figure {figure} is a diagram of pairs. Add -n 2.")
    request, cache = Request("count", options), Cache(enabled=not no_cache)
    found = request.find(text)
    frequencies = counts_of(request, found, order, boundaries, cache)

    unit, tokens = request.recipe.unit, int(frequencies.counts.sum())
    table = _ngram_table(frequencies, ngram_noun(unit, order))
    sentence = f"{found.name} has {quantity(tokens, ngram_noun(unit, order))}"
    if tokens:
        first = table.cells(1)
        sentence += (
            f" of {quantity(len(frequencies), 'kind')}; the most frequent is "
            f"{quoted(first['ngram'], unit)} ({first['probability'][0]:.1%})"
        )
    else:
        request.warnings.append(order_too_high(found.name, unit, order))
    # By count, so that the last digits do not depend on how the n-grams were numbered.
    values, kinds = np.unique(frequencies.counts, return_counts=True)
    entropy = abs(math.fsum(kinds * values / tokens * np.log2(values / tokens))) if tokens else None
    summary = {"tokens": tokens, "types": len(frequencies), "entropy": entropy}
    tables = {"ngrams": table}
    if spectrum:
        summary["unseen_share"] = unseen_share(frequencies.counts)
        tables = {"spectrum": spectrum_table(frequencies.counts), **tables}
    return request.result(
        sentence + ".",
        settings={"order": order, "boundaries": boundaries},
        summary=summary,
        tables=tables,
        layout=Layout(
            meanings=_MEANINGS,
            off_screen=("ngrams",) * bool(spectrum),
            figures=partial(figures_of, found.name, frequencies, table, figure),
        ),
    )


def _ngram_table(frequencies: FrequencyList, noun: str) -> Table:
    counts, tokens = frequencies.counts, frequencies.counts.sum()
    # Ties stay in the order of the ids, which but for markers is that of the code points.
    ranked = once(partial(np.argsort, -counts, kind="stable"))

    def cells(rows: Integers, ngrams: list[str]) -> Cells:
        return {
            "ngram": ngrams,
            "count": counts[rows].tolist(),
            "probability": (counts[rows] / tokens).tolist(),
            "conditional": (counts[rows] / frequencies.context_totals(rows)).tolist(),
        }

    def fetch(limit: int) -> Cells:
        return cells(*top_k(top_k_candidates(counts, limit), counts, frequencies.spell, limit))

    def pick(ranks: Integers) -> Cells:
        return cells(rows := ranked()[ranks], frequencies.spell(rows))

    columns = (
        ngram_column("ngram", frequencies.vocabulary.unit),
        Column("count", "integer"),
        Column("probability", "number"),
        # With no context, it only repeats the probability.
        Column("conditional", "number", on_screen=frequencies.symbols.shape[1] > 1),
    )
    return Table(
        f"The most frequent {noun}s", columns, len(frequencies), fetch, ranking=True, pick=pick
    )
