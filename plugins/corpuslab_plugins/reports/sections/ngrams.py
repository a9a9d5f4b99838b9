"""The sections `frequent` and `distinctive`: the top n-grams by count and by keyness."""

from collections.abc import Mapping, Sequence

from corpuslab.hookspecs import Bars, Finding, NotApplicableError, StudiedText, Study
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import FEW, Measured, Quoted, flatten

_TOP_NGRAMS = 8  # n-grams for each text and order
_MIN_SCORE = 10.83  # G² at p = 0.001, if the tokens were independent
_BARS_OF_ONE, _BARS_OF_MANY = 10, 30


@section("Most frequent", "The commonest n-grams.")
def frequent(study: Study) -> Finding:
    def measure(text: StudiedText) -> list[Quoted]:
        symbols = per_text.require_tokens(text.symbols(study.unit), minimum=100)
        return [
            ({"order": order, "ngram": ngram, "count": count, "per_1000": 1000 * share}, passages)
            for order in study.orders
            for ngram, count, share, passages in symbols.frequent(order, _TOP_NGRAMS)
            if count > 1
        ]

    measured = Measured(study, measure).required()
    if not (pooled := {name: rows for name, rows in measured.pooled().items() if rows}):
        raise NotApplicableError("no n-gram of that length occurs twice")
    tops = {
        name: _quote([per_text.show_spaces(row["ngram"], study.unit) for row, _ in rows[:3]])
        for name, rows in pooled.items()
    }
    rows, passages = flatten("text", measured.by_text)
    group_rows, group_passages = flatten("group", pooled if study.groups else {})
    return Finding(
        f"The most frequent {per_text.join_clauses(tops, 'in {names} are {finding}')}.",
        rows,
        remarks=measured.remarks,
        passages=passages,
        characters=["ngram"] if study.unit == "char" else [],
        group_rows=group_rows,
        group_passages=group_passages,
    )


@section("Most distinctive", "The n-grams that set each text apart.")
def distinctive(study: Study) -> Finding:
    by_text: dict[str, list[Quoted]] = {text.name: [] for text in study.texts}
    by_group: dict[str, list[Quoted]] = {name: [] for name in study.groups}
    for order in study.orders:
        for row, passages in study.distinctive(order, _TOP_NGRAMS):
            if row["score"] >= _MIN_SCORE:
                by_text[row["text"]].append((row, passages))
        for row, passages in study.distinctive(order, _TOP_NGRAMS, by_group=True):
            by_group[row["group"]].append((row, passages))
    remarks = [
        f"A text's score is the log-likelihood G², and scores under {_MIN_SCORE} are left out. "
        "Names and topics stand out as much as habits do."
    ]
    if any(by_group.values()):
        ranked, score = _ranked(by_group, study.unit), "quartile gap"
        remarks.append(
            "A group's score is the quartile gap, which favours what its texts do throughout. "
            "It is no test: `corpuslab keywords` tests two groups."
        )
    else:
        labelled = {text.label: by_text[text.name] for text in study.texts}
        ranked, score = _ranked(labelled, study.unit), "log-likelihood"
    if not ranked:
        raise NotApplicableError("no n-gram differs by more than chance would easily explain")
    if len(ranked) <= FEW:
        charts = [
            Bars(f"More typical of {name}", score, {"": dict(scores[:_BARS_OF_ONE])})
            for name, scores in ranked.items()
        ]
    else:  # The most distinctive texts come first, and each gets one bar.
        ranked = dict(sorted(ranked.items(), key=lambda item: -item[1][0][1]))
        bars = [(f"{name}: {scores[0][0]}", scores[0][1]) for name, scores in ranked.items()]
        charts = [Bars("The highest scores, one for each", score, {"": dict(bars[:_BARS_OF_MANY])})]
    tops = {name: _quote([ngram for ngram, _ in scores[:3]]) for name, scores in ranked.items()}
    rows, passages_by_row = flatten("text", by_text)
    group_rows, group_passages = flatten("group", by_group)
    return Finding(
        f"{per_text.join_clauses(tops, '{names} favours {finding}')}.",
        rows,
        charts,
        remarks,
        passages_by_row,
        characters=["ngram"] if study.unit == "char" else [],
        group_rows=group_rows,
        group_passages=group_passages,
    )


def _ranked(rows: Mapping[str, Sequence[Quoted]], unit: str) -> dict[str, list[tuple[str, float]]]:
    """Return each text's or group's n-grams of all orders with their scores, the highest first."""
    return {
        name: [
            (per_text.show_spaces(row["ngram"], unit), row["score"])
            for row, _ in sorted(quoted, key=lambda pair: -pair[0]["score"])
        ]
        for name, quoted in rows.items()
        if quoted
    }


def _quote(ngrams: list[str]) -> str:
    return ", ".join(f"“{ngram}”" for ngram in ngrams)
