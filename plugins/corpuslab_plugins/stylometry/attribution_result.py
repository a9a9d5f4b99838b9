"""Builds the result of `attribute`: its opening statement, tables and warnings."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.options import match_key
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import Column, Layout, Table, join_with_and, ngram_column
from corpuslab_plugins.stylometry.classifiers import Classification
from corpuslab_plugins.stylometry.works import WorkInfo

_NOBODY = "none of these"
_AGREEMENT_THRESHOLD = 2 / 3  # --open-set: the nearest author must win over this share of rounds.
_MIN_IMPOSTORS = 10  # candidate authors; --open-set warns if there are fewer
_TEXT = Column("text", "text")
_RATE_COLUMNS = (
    Column("per_1000", "number", "text", decimals=2),
    Column("per_1000_nearest", "number", "nearest", decimals=2),
    Column("per_1000_runner_up", "number", "runner-up", decimals=2),
)


class Attribution:
    """One text's ranking of the candidate authors. `predicted` is None for "none of these"."""

    def __init__(
        self, name: str, author: str | None, candidates: Sequence[str], result: Classification
    ) -> None:
        self.name, self.author = name, author
        self.agreement, self.key_features = result.agreement, result.key_features
        pairs = zip(result.distances.tolist(), candidates, strict=True)
        self.ranking = sorted(pair for pair in pairs if math.isfinite(pair[0]))
        self.nearest, self.runner_up, *_ = [*(name for _, name in self.ranking), None, None]
        self.margin = self.ranking[1][0] - self.ranking[0][0] if self.runner_up else None
        is_doubtful = self.agreement is not None and self.agreement <= _AGREEMENT_THRESHOLD
        self.predicted = None if is_doubtful else self.nearest

    @property
    def is_correct(self) -> bool:
        """Whether the true author was named or, if not a candidate, all were rejected."""
        author = match_key(self.author or "")
        if any(match_key(name) == author for _, name in self.ranking):
            return self.predicted is not None and match_key(self.predicted) == author
        return self.predicted is None and self.agreement is not None

    def row(self) -> dict[str, Any]:
        return {
            "text": self.name,
            "author": self.author,
            "predicted": self.predicted or _NOBODY,
            "margin": self.margin,
            "nearest": self.nearest,
            "runner_up": self.runner_up,
            "agreement": self.agreement,
        }


def build_result(
    session: Session,
    unknown: Sequence[Attribution],
    held_out: Sequence[Attribution],
    measure: str,
    settings: Mapping[str, Any],
) -> Result:
    """Build the result. `held_out` has the known texts, and `measure` describes the distance."""
    listed_texts = [*unknown, *held_out] if settings["leave_one_out"] else unknown
    correct = sum(text.is_correct for text in held_out)
    notes = [f"The measure is {measure}. The margin is how much further off the runner-up is."]
    if margins := [text.margin or 0 for text in held_out if text.predicted and not text.is_correct]:
        notes[0] += f" The mistakes among the known texts had margins of up to {max(margins):.3f}."
    if not settings["open_set"]:
        notes.append(
            f"The nearest author may still not be the true one; --open-set can answer “{_NOBODY}”."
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
    return session.result(
        f"{_describe_predictions(unknown)} {accuracy}" if unknown else accuracy,
        settings=settings,
        summary=summary,
        tables=_tables(listed_texts, session.unit, settings["open_set"]),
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
            f"so --open-set will seldom say “{_NOBODY}”. Add authors of the same period and genre, "
            f"to {_MIN_IMPOSTORS} or more."
        )
    return warnings


def _tables(texts: Sequence[Attribution], unit: str, open_set: bool) -> dict[str, Table]:
    columns = (
        _TEXT,
        Column("author", "text", on_screen=any(text.author for text in texts)),
        Column("predicted", "text"),
        Column("margin", "number", decimals=3),
        Column("nearest", "text", on_screen=open_set),
        Column("runner_up", "text", "runner-up", on_screen=not open_set),
        Column("agreement", "share", on_screen=open_set),
    )
    ranks = _TEXT, Column("rank", "integer"), Column("author", "text"), Column("distance", "number")
    candidates = [
        {"text": text.name, "rank": rank, "author": author, "distance": distance}
        for text in texts
        for rank, (distance, author) in enumerate(text.ranking, 1)
    ]
    rates = _TEXT, ngram_column("feature", unit), *_RATE_COLUMNS
    features = [{"text": text.name, **row} for text in texts for row in text.key_features]
    return {
        "attributions": Table.from_rows("Attributions", columns, [text.row() for text in texts]),
        "authors": Table.from_rows("The candidates", ranks, candidates, ranking=True),
        "features": Table.from_rows("Deciding features, per 1,000", rates, features, ranking=True),
    }


def _describe_predictions(texts: Sequence[Attribution]) -> str:
    totals = Counter(text.predicted or _NOBODY for text in texts).most_common()
    if len(totals) == 1:
        subject = f"{texts[0].name} goes" if len(texts) == 1 else f"All {len(texts):,} texts go"
        return f"{subject} to {totals[0][0]}."
    shares = [f"{count:,} to {author}" for author, count in totals[:5]]
    if len(totals) > 5:
        shares.append("more")
    return f"Of {len(texts):,} texts, the attributions are {join_with_and(shares)}."
