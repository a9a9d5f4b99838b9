"""Builds the result of `attribute`: its opening statement, tables and warnings."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from corpuslab.runtime.arrays import Integers
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Layout,
    Table,
    example_cells,
    join_with_and,
    ngram_column,
    ngram_noun,
    quantity,
)
from corpuslab_plugins.stylometry.verdicts import NOBODY, Attribution, Judge
from corpuslab_plugins.stylometry.works import WorkInfo

_MIN_IMPOSTORS = 10  # candidate authors; --open-set warns if there are fewer
_TEXT = Column("text", "text")
_RATE_COLUMNS = (
    Column("per_1000", "number", "text", decimals=2),
    Column("per_1000_nearest", "number", "nearest", decimals=2),
    Column("per_1000_runner_up", "number", "runner-up", decimals=2),
)


def build_result(
    session: Session,
    judge: Judge,
    unknown: Sequence[Attribution],
    held_out: Sequence[Attribution],
    measure: str,
    settings: Mapping[str, Any],
) -> Result:
    """Build the result. `held_out` has the known texts, and `measure` describes the distance."""
    listed_texts = [*unknown, *held_out] if settings["leave_one_out"] else unknown
    correct = sum(text.is_correct for text in held_out)
    notes = [f"The measure is {measure}. The margin is how much further off the runner-up is."]
    if any(text.scores for text in listed_texts):
        notes[0] = (
            "The classifier judges by words and by characters as they are written. The margin is "
            f"how much further off the runner-up is by {measure}; if negative, Delta disagrees."
        )
    elif margins := [
        text.margin or 0
        for text in held_out
        if text.predicted and not (text.is_correct or text.scores)
    ]:
        notes[0] += f" The mistakes among the known texts had margins of up to {max(margins):.3f}."
    notes[0] += " Accuracy is how often the method is right on known samples of the text's length."
    if not settings["open_set"]:
        notes.append(
            f"The author named may still not be the true one; --open-set can answer “{NOBODY}”."
        )
    summary = {
        "correct": sum(text.is_correct for text in listed_texts if text.author),
        "total": sum(bool(text.author) for text in listed_texts),
        "leave_one_out_correct": correct,
        "leave_one_out_total": len(held_out),
    }
    accuracy = (
        "With each known text held out in turn, "
        f"{correct:,} of {len(held_out):,} go to their own author."
    )
    off_screen = ("authors", "features") if len(listed_texts) > 2 else ()
    if unknown:
        tests = {text.test for text in unknown}
        if len(tests) == 1 and (test := tests.pop()) and test.length:
            method = {"delta": "Delta", "model": "the model"}.get(
                unknown[0].method, "the classifier"
            )
            length = quantity(test.length, ngram_noun(session.unit, 1))
            accuracy = (
                f"Of {test.total:,} known samples of {length}, "
                f"{method} gives {test.correct / test.total:.0%} to their own author."
            )
        accuracy = f"{_describe_predictions(unknown)} {accuracy}"
    return session.result(
        accuracy,
        settings=settings,
        summary=summary,
        tables=_tables(judge, listed_texts, session.unit, settings["open_set"]),
        _layout=Layout(tuple(notes), in_sentence=tuple(summary), off_screen=off_screen),
    )


def warnings_for(
    authors: Mapping[str, Integers],
    unknown: Sequence[WorkInfo],
    known: Sequence[WorkInfo],
    open_set: bool,
) -> list[str]:
    warnings, identities = [], {work.identity for work in known if work.author}
    if one_text_authors := [name for name, group in authors.items() if len(group) == 1]:
        warnings.append(
            f"There is only one known text by {join_with_and(one_text_authors[:5])}, "
            "which cannot go to its author when it is held out. Add another."
        )
    if copies := [work.name for work in unknown if work.identity in identities]:
        warnings.append(
            f"The known texts include a copy of {join_with_and(copies[:5])}. "
            "Each text was attributed without its own copy."
        )
    if open_set and len(authors) < _MIN_IMPOSTORS:
        warnings.append(
            f"With only {len(authors)} authors, one of them often wins by default, "
            f"so --open-set will seldom say “{NOBODY}”. Add authors of the same period and genre, "
            f"to {_MIN_IMPOSTORS} or more."
        )
    return warnings


def _tables(
    judge: Judge, texts: Sequence[Attribution], unit: str, open_set: bool
) -> dict[str, Table]:
    has_scores = any(text.scores for text in texts)
    columns = (
        _TEXT,
        Column("author", "text", on_screen=any(text.author for text in texts)),
        Column("predicted", "text"),
        Column("margin", "number", decimals=3),
        Column("nearest", "text", on_screen=open_set),
        Column("runner_up", "text", "runner-up", on_screen=not open_set),
        Column("agreement", "share", on_screen=open_set),
        Column("method", "text", on_screen=has_scores),
        Column("score_margin", "number", on_screen=False),
        Column("tokens", "integer", on_screen=False),
        Column("accuracy", "share"),
        Column("samples", "integer", on_screen=False),
        Column("sample_tokens", "integer", on_screen=False),
    )
    ranks = (
        _TEXT,
        Column("rank", "integer"),
        Column("author", "text"),
        Column("distance", "number"),
        Column("score", "number", on_screen=has_scores, decimals=3),
    )
    candidates = [
        {
            "text": text.name,
            "rank": rank,
            "author": name,
            "distance": distance,
            "score": text.scores.get(name),
        }
        for text in texts
        for rank, (distance, name) in enumerate(text.ranking, 1)
    ]
    rates = (
        _TEXT,
        ngram_column("feature", "char" if has_scores else unit),
        *_RATE_COLUMNS,
        Column("unit", "text", on_screen=has_scores),
    )
    features = [
        (text, {"text": text.name, "unit": unit, **row})
        for text in texts
        for row in text.key_features
    ]

    def fetch(limit: int) -> Cells:
        passages = [judge.quote(text, row) for text, row in features[:limit]]
        rows = [row for _, row in features[:limit]]
        return Table.from_rows("", rates, rows).cells() | example_cells(passages)

    title = "Deciding features, per 1,000"
    return {
        "attributions": Table.from_rows("Attributions", columns, [text.row() for text in texts]),
        "authors": Table.from_rows("The candidates", ranks, candidates, ranking=True),
        "features": Table(title, rates + EXAMPLE_COLUMNS, len(features), fetch, ranking=True),
    }


def _describe_predictions(texts: Sequence[Attribution]) -> str:
    totals = Counter(text.predicted or NOBODY for text in texts).most_common()
    if len(totals) == 1:
        subject = f"{texts[0].name} goes" if len(texts) == 1 else f"All {len(texts):,} texts go"
        return f"{subject} to {totals[0][0]}."
    shares = [f"{count:,} to {author}" for author, count in totals[:5]]
    if len(totals) > 5:
        shares.append("more")
    return f"Of {len(texts):,} texts, the attributions are {join_with_and(shares)}."
