"""The table of `compare` that shows where the texts go on most differently."""

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.counts.ngrams import NgramCounts
from corpuslab.hookspecs import Contrast
from corpuslab.runtime.arrays import Floats, Integers, run_starts, spans
from corpuslab.sdk.results import Cells, Column, Table, ngram_column
from corpuslab.sdk.texts import HiddenWords
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.comparison.ranking import COUNT_COLUMNS


def context_table(
    ngrams: NgramCounts, contrast: Contrast, kl: Measure, min_count: int, hidden: HiddenWords
) -> Table:
    """Rank the contexts h that both texts have by how differently the texts continue them.

    score = P_A(h) KL(A(·|h) ‖ B(·|h)) + P_B(h) KL(B(·|h) ‖ A(·|h))
    """
    # Arrays with an entry for each context. Its followers are the n-grams from `start` to `stop`.
    start = run_starts(ngrams.contexts)
    stop = np.append(start[1:], len(ngrams))
    in_a, in_b = np.add.reduceat(contrast.count_a, start), np.add.reduceat(contrast.count_b, start)
    listed = (np.minimum(in_a, in_b) >= max(min_count, 1)) & (ngrams.order > 1)
    start, stop, in_a, in_b = start[listed], stop[listed], in_a[listed], in_b[listed]

    # Arrays with an entry for each follower of a listed context. `row` is the context's index.
    followers, row = spans(start, stop), np.repeat(np.arange(len(start)), stop - start)
    count_a, count_b = contrast.count_a[followers], contrast.count_b[followers]
    given_h = Contrast(count_a, count_b, in_a[row], in_b[row], (stop - start)[row] * 1.0)
    p_a, p_b = count_a / in_a[row], count_b / in_b[row]

    def context_sums(values: Floats) -> Floats:
        return np.maximum(np.bincount(row, values, len(start)), 0.0)

    kl_ab, kl_ba = context_sums(kl.values(given_h)), context_sums(kl.values(given_h.swapped()))
    scores = in_a / contrast.total_a * kl_ab + in_b / contrast.total_b * kl_ba
    # Smoothing gives two equal distributions a KL above 0 if their counts differ in size.
    differing = np.flatnonzero(context_sums(np.abs(p_a - p_b)) > 0)

    if hidden:
        symbols = ngrams.symbols(start[differing])[:, :-1]
        differing = differing[~hidden.flags(ngrams.vocabulary, symbols).any(axis=1)]

    def spell(contexts: Integers) -> list[str]:
        return ngrams.vocabulary.spell(ngrams.symbols(start[contexts])[:, :-1])

    def most_favoured(side: str, rows: Integers) -> Integers:
        """Return each context's follower whose probability is furthest above the other side's."""
        own = spans(np.searchsorted(row, rows), np.searchsorted(row, rows, "right"))
        ranks = np.repeat(np.arange(len(rows)), (stop - start)[rows])
        ranked = np.lexsort(((p_b[own] - p_a[own]) * (1 if side == "a" else -1), ranks))
        return own[ranked[run_starts(ranks)]]

    def fetch(limit: int) -> Cells:
        rows, contexts = top_k(differing, scores, spell, limit)
        cells = {
            "context": contexts,
            "count_a": in_a[rows].astype(np.int64).tolist(),
            "count_b": in_b[rows].astype(np.int64).tolist(),
            "kl_ab": kl_ab[rows].tolist(),
            "kl_ba": kl_ba[rows].tolist(),
            "score": scores[rows].tolist(),
        }
        for side in "ab":
            chosen = most_favoured(side, rows)
            last_symbols = ngrams.symbols(followers[chosen])[:, -1:]
            cells[f"next_{side}"] = ngrams.vocabulary.spell(last_symbols)
            cells[f"next_{side}_in_a"] = p_a[chosen].tolist()
            cells[f"next_{side}_in_b"] = p_b[chosen].tolist()
        return cells

    unit = ngrams.vocabulary.unit
    columns = [
        ngram_column("context", unit, "after"),
        *COUNT_COLUMNS,
        Column("kl_ab", "number", on_screen=False),
        Column("kl_ba", "number", on_screen=False),
        Column("score", "number"),
    ]
    for side in "ab":
        columns += [
            ngram_column(f"next_{side}", unit, f"{side.upper()} prefers"),
            Column(f"next_{side}_in_a", "share", "A"),
            Column(f"next_{side}_in_b", "share", "B"),
        ]
    title = "Where the texts go on most differently"
    return Table(title, tuple(columns), len(differing), fetch, ranking=True)
