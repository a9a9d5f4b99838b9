"""The sections `frequent` and `distinctive`: a text's top n-grams by count and by keyness."""

from typing import Any

from corpuslab.hookspecs import Bars, Finding, NotApplicableError, Study
from corpuslab_plugins.reports.sections import per_text, section

_TOP_NGRAMS = 8  # n-grams for each text and order
_MIN_SCORE = 10.83  # G² at p = 0.001, if the tokens were independent


@section("Most frequent", "The commonest n-grams.")
def frequent(study: Study) -> Finding:
    texts, remarks = per_text.measure_each(
        study, lambda text: per_text.require_tokens(text.symbols(study.unit), minimum=100)
    )
    rows: list[dict[str, Any]] = []
    passages = []
    for name, symbols in texts.items():
        for order in study.orders:
            for ngram, count, share, examples in symbols.frequent(order, _TOP_NGRAMS):
                if count > 1:
                    row = {"text": name, "order": order, "ngram": ngram, "count": count}
                    rows.append(row | {"per_1000": 1000 * share})
                    passages.append(examples)
    if not rows:
        raise NotApplicableError("no n-gram of that length occurs twice")
    name = rows[0]["text"]
    top_rows = [row for row in rows[:3] if row["text"] == name]
    top = [per_text.show_spaces(row["ngram"], study.unit) for row in top_rows]
    return Finding(
        f"The most frequent in {name} are {_quote(top)}.",
        rows,
        remarks=remarks,
        passages=passages,
        characters=["ngram"] if study.unit == "char" else [],
    )


@section("Most distinctive", "The n-grams that set each text apart.")
def distinctive(study: Study) -> Finding:
    names = [text.name for text in study.texts]
    significant = [
        (row, passages)
        for order in study.orders
        for row, passages in study.distinctive(order, _TOP_NGRAMS)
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
        f"The score is the log-likelihood G², and scores under {_MIN_SCORE} are left out. "
        "Names and topics stand out as much as habits do."
    ]
    clauses = [f"{name} favours {_quote(list(scores)[:3])}" for name, scores in by_text.items()]
    charts = [
        Bars(f"More typical of {name}", "log-likelihood", {"": dict(list(scores.items())[:10])})
        for name, scores in per_text.limit_for_chart(by_text, remarks, limit=3).items()
    ]
    statement, characters = "; ".join(clauses[:3]) + ".", ["ngram"] if study.unit == "char" else []
    return Finding(statement, rows, charts, remarks, passages, characters=characters)


def _quote(ngrams: list[str]) -> str:
    return ", ".join(f"“{ngram}”" for ngram in ngrams)
