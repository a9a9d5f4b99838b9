"""The sections `frequent` and `distinctive`: a text's commonest n-grams, and its key n-grams."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.counts.ngrams import index_ngrams
from corpuslab.hookspecs import Bars, Contrast, Finding, NotApplicableError, Passage, Study, Symbols
from corpuslab.runtime.arrays import tally
from corpuslab.texts.text import Text, concatenate
from corpuslab_plugins.comparison.measure import Measure
from corpuslab_plugins.reports.sections import per_text, section

_LISTED, _PASSAGES = 8, 5
_MIN_SCORE = 10.83  # G² at p = 0.001, if the tokens were independent


class SymbolsWithText(Symbols, Protocol):
    text: Text


def frequent_ngrams(
    symbols: SymbolsWithText, order: int, count: int
) -> list[tuple[str, int, float, list[Passage]]]:
    """Compute `Symbols.frequent`: the commonest n-grams with their counts, shares and passages."""
    index = index_ngrams(symbols.text, order)
    counts, rows = index.ngrams.counts, []
    ids, ngrams = top_k(np.flatnonzero(counts), counts, index.ngrams.spell, count)
    for id_, ngram in zip(ids.tolist(), ngrams, strict=True):
        starts = np.flatnonzero(index.ids == id_)
        passages = per_text.sample_passages(symbols, starts, order, _PASSAGES)
        rows.append((ngram, int(counts[id_]), counts[id_] / counts.sum(), passages))
    return rows


@section("Most frequent", "The commonest n-grams.")
def frequent(study: Study) -> Finding:
    texts, remarks = per_text.measure_each(
        study, lambda text: per_text.require_tokens(text.symbols(study.unit), 100)
    )
    rows: list[dict[str, Any]] = []
    passages = []
    for name, symbols in texts.items():
        for order in study.orders:
            for ngram, count, share, examples in symbols.frequent(order, _LISTED):
                if count > 1:
                    row = {"text": name, "order": order, "ngram": ngram, "count": count}
                    rows.append(row | {"per_1000": 1000 * share})
                    passages.append(examples)
    if not rows:
        raise NotApplicableError("no n-gram of that length occurs twice")
    name = rows[0]["text"]
    top = [
        per_text.show_spaces(row["ngram"], study.unit) for row in rows[:3] if row["text"] == name
    ]
    return Finding(
        f"The most frequent in {name} are {_quote(top)}.",
        rows,
        remarks=remarks,
        passages=passages,
        characters=["ngram"] if study.unit == "char" else [],
    )


def distinctive_ngrams(
    texts: Mapping[str, SymbolsWithText],
    reference: str | None,
    keyness: Measure,
    order: int,
    count: int,
) -> list[tuple[dict[str, Any], list[Passage]]]:
    """Compute `Study.distinctive`: each text's key n-grams against the reference or the others.

    `texts` are by name. The reference, unless it could not be prepared, is the last of them.
    """
    if len(texts) < 2 or (reference is not None and reference not in texts):
        raise NotApplicableError(
            "there is nothing to compare it with; give --against or more texts"
        )
    index = index_ngrams(concatenate([symbols.text for symbols in texts.values()]), order)
    ngrams, edges = index.ngrams, np.cumsum([len(symbols.ids) for symbols in texts.values()])
    ids_by_text, rows = np.split(index.ids, edges[:-1]), []
    last_counts = tally(ids_by_text[-1], len(ngrams) + 1)[:-1]  # The last id stands for no n-gram.
    for (name, symbols), ids in zip(texts.items(), ids_by_text, strict=True):
        counts = tally(ids, len(ngrams) + 1)[:-1]
        others = ngrams.counts - counts if reference is None else last_counts
        if name == reference or not (counts.any() and others.any()):
            continue
        scores = np.zeros(len(ngrams))
        scores[counts + others > 0] = keyness.values(Contrast.of(counts, others))
        best, spellings = top_k(np.flatnonzero(scores > 0), scores, ngrams.spell, count)
        for id_, ngram in zip(best.tolist(), spellings, strict=True):
            row = {
                "text": name,
                "order": order,
                "ngram": ngram,
                "count": counts[id_],
                "per_1000": 1000 * counts[id_] / counts.sum(),
                "per_1000_against": 1000 * others[id_] / others.sum(),
                "score": float(scores[id_]),
            }
            starts = np.flatnonzero(ids == id_)
            rows.append((row, per_text.sample_passages(symbols, starts, order, _PASSAGES)))
    return rows


@section("Most distinctive", "The n-grams that set each text apart.")
def distinctive(study: Study) -> Finding:
    names = [text.name for text in study.texts]
    significant = [
        (row, passages)
        for order in study.orders
        for row, passages in study.distinctive(order, _LISTED)
        if row["score"] >= _MIN_SCORE
    ]
    if not significant:
        raise NotApplicableError("no n-gram differs by more than chance would easily explain")
    significant.sort(key=lambda pair: names.index(pair[0]["text"]))
    rows, passages = zip(*significant, strict=True)
    by_text: dict[str, dict[str, float]] = {row["text"]: {} for row in rows}
    for row in sorted(rows, key=lambda row: -row["score"]):
        by_text[row["text"]][per_text.show_spaces(row["ngram"], study.unit)] = row["score"]
    remarks = [
        f"The score is the log-likelihood G², and those under {_MIN_SCORE} are left out. "
        "Names and topics stand out as much as habits do."
    ]
    clauses = [f"{name} favours {_quote(list(scores)[:3])}" for name, scores in by_text.items()]
    charts = [
        Bars(f"More typical of {name}", "log-likelihood", {"": dict(list(scores.items())[:10])})
        for name, scores in per_text.limit_for_chart(by_text, remarks, 3).items()
    ]
    sentence, characters = "; ".join(clauses[:3]) + ".", ["ngram"] if study.unit == "char" else []
    return Finding(sentence, rows, charts, remarks, passages, characters=characters)


def _quote(ngrams: list[str]) -> str:
    return ", ".join(f"“{ngram}”" for ngram in ngrams)
