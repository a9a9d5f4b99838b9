"""The n-grams that set each text apart.

The contexts after which the two texts go on most differently.
"""

from functools import cache

import numpy as np

from corpuslab.counts.ngrams import NgramCounts, NgramIndex
from corpuslab.counts.ranking import top_k
from corpuslab.hookspecs import Contrast
from corpuslab.runtime.arrays import Floats, Integers, spans
from corpuslab.sdk.results import EXAMPLE_COLUMNS, Cells, Column, Table, ngram_column
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.comparison.pair import A, Pair

COUNT_COLUMNS = (Column("count_a", "integer", "in A"), Column("count_b", "integer", "in B"))


def distinctive_table(
    pair: Pair,
    side: int,
    located: NgramIndex,
    contrast: Contrast,
    scores: Floats,
    log_ratios: Floats,
    min_count: int,
) -> Table:
    own = contrast if side == A else contrast.swapped()
    strength = scores if side == A else -scores
    # The score's sign is not enough: taking a zero count as 0.5 can make a short text seem to
    # favour an n-gram that it never has.
    uses_more = own.count_a * own.total_b > own.count_b * own.total_a
    listed = np.flatnonzero(uses_more & (strength > 0) & (own.count_a >= min_count))

    def fetch(limit: int) -> Cells:
        ids, ngrams = top_k(listed, strength, located.ngrams.spell, limit)
        return {
            "ngram": ngrams,
            "count_a": contrast.count_a[ids].astype(np.int64).tolist(),
            "count_b": contrast.count_b[ids].astype(np.int64).tolist(),
            "score": scores[ids].tolist(),
            "log_ratio": log_ratios[ids].tolist(),
            **pair.examples(pair.first_positions(located, side, ids), located.ngrams.order),
        }

    columns = (
        ngram_column("ngram", pair.unit),
        *COUNT_COLUMNS,
        Column("score", "number"),
        Column("log_ratio", "number", "log ratio", decimals=2),
        *EXAMPLE_COLUMNS,
    )
    title = f"More typical of {pair.names[side]} ({'AB'[side]})"
    return Table(title, columns, len(listed), fetch, ranking=True, say_if_empty=True)


def context_table(ngrams: NgramCounts, contrast: Contrast, kl: Measure, min_count: int) -> Table:
    """score = P_A(h) KL(A(·|h) ‖ B(·|h)) + P_B(h) KL(B(·|h) ‖ A(·|h)), for each context h.

    Only contexts that both texts have are listed: of the others, one text says nothing.
    """
    # From here on: one entry for each context, whose followers are the n-grams start..stop.
    start = np.flatnonzero(np.diff(ngrams.contexts, prepend=-1))
    stop = np.append(start[1:], len(ngrams))
    in_a, in_b = np.add.reduceat(contrast.count_a, start), np.add.reduceat(contrast.count_b, start)
    listed = (np.minimum(in_a, in_b) >= max(min_count, 1)) & (ngrams.order > 1)
    start, stop, in_a, in_b = start[listed], stop[listed], in_a[listed], in_b[listed]

    # These have one entry for each follower of a listed context.
    followers, owner = spans(start, stop), np.repeat(np.arange(len(start)), stop - start)
    count_a, count_b = contrast.count_a[followers], contrast.count_b[followers]
    given = Contrast(count_a, count_b, in_a[owner], in_b[owner], (stop - start)[owner] * 1.0)
    p_a, p_b = count_a / in_a[owner], count_b / in_b[owner]

    def by_context(values: Floats) -> Floats:
        return np.maximum(np.bincount(owner, values, len(start)), 0.0)

    kl_ab, kl_ba = by_context(kl.values(given)), by_context(kl.values(given.swapped()))
    scores = in_a / contrast.total_a * kl_ab + in_b / contrast.total_b * kl_ba
    # Smoothing alone sets two equal distributions apart if their counts differ in size.
    differing = np.flatnonzero(by_context(np.abs(p_a - p_b)) > 0)

    def spell(contexts: Integers) -> list[str]:
        return ngrams.vocabulary.spell(ngrams.symbols(start[contexts])[:, :-1])

    @cache
    def most_favoured(side: str) -> Integers:
        """For each context, the follower whose probability is furthest above the other text's."""
        ranked = np.lexsort((p_b - p_a if side == "a" else p_a - p_b, owner))
        return ranked[np.diff(owner, prepend=-1) > 0]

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
            chosen = most_favoured(side)[rows]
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
