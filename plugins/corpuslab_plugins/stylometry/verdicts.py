"""The result of `attribute`."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.options import match_key
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import Column, Layout, Table, join_with_and, ngram_column, quantity
from corpuslab_plugins.stylometry.classifiers import Verdict
from corpuslab_plugins.stylometry.works import WorkInfo

NOBODY = "none of these"
_LEAST_AGREEMENT = 2 / 3
_FEWEST_IMPOSTORS = 10


@dataclass(frozen=True)
class Judged:
    name: str
    author: str | None
    candidates: Sequence[str]
    verdict: Verdict

    def ranking(self) -> list[tuple[float, str]]:
        pairs = zip(self.verdict.distances.tolist(), self.candidates, strict=True)
        return sorted(pair for pair in pairs if math.isfinite(pair[0]))

    def row(self) -> dict[str, Any]:
        (nearest, first), (next_, second), *_ = [*self.ranking(), (math.inf, ""), (math.inf, "")]
        agreement = self.verdict.agreement
        doubted = agreement is not None and agreement <= _LEAST_AGREEMENT
        return {
            "text": self.name,
            "author": self.author,
            "predicted": NOBODY if doubted or not first else first,
            "margin": next_ - nearest if second else None,
            "nearest": first or None,
            "runner_up": second or None,
            "agreement": agreement,
        }

    def is_right(self) -> bool:
        author, predicted = match_key(self.author or ""), self.row()["predicted"]
        among = author in (match_key(name) for _, name in self.ranking())
        return (
            match_key(predicted) == author
            if among
            else predicted == NOBODY and self.verdict.agreement is not None
        )


def result(
    session: Session,
    unknown: Sequence[Judged],
    held_out: Sequence[Judged],
    phrase: str,
    settings: Mapping[str, Any],
) -> Result:
    listed = [*unknown, *(held_out if settings["leave_one_out"] else ())]
    checkable, right = (
        [each for each in listed if each.author],
        sum(each.is_right() for each in held_out),
    )
    rows, open_set = [each.row() for each in listed], settings["open_set"]
    columns = (
        Column("text", "text"),
        Column("author", "text", on_screen=bool(checkable)),
        Column("predicted", "text"),
        Column("margin", "number", decimals=3),
        Column("nearest", "text", on_screen=open_set),
        Column("runner_up", "text", "runner-up", on_screen=not open_set),
        Column("agreement", "share", on_screen=open_set),
    )
    candidates = [
        {"text": each.name, "rank": rank, "author": name, "distance": distance}
        for each in listed
        for rank, (distance, name) in enumerate(each.ranking(), 1)
    ]
    deciding = [{"text": each.name, **row} for each in listed for row in each.verdict.deciding]
    rates = (
        Column("per_1000", "number", "text", decimals=2),
        Column("per_1000_nearest", "number", "nearest", decimals=2),
        Column("per_1000_runner_up", "number", "runner-up", decimals=2),
    )
    ranked = Column("rank", "integer"), Column("author", "text"), Column("distance", "number")
    tables = {
        "attributions": Table.of_rows("Attributions", columns, rows),
        "authors": Table.of_rows("The candidates", (columns[0], *ranked), candidates, ranking=True),
        "features": Table.of_rows(
            "What decided it, per 1,000",
            (columns[0], ngram_column("feature", session.unit), *rates),
            deciding,
            ranking=True,
        ),
    }
    tested = (
        "With each known text held out in turn, "
        f"{right:,} of {len(held_out):,} go to their own author"
    )
    notes = [f"The measure is {phrase}. The margin is how much further off the runner-up is."]
    if margins := [
        each.row()["margin"] or 0
        for each in held_out
        if not each.is_right() and each.row()["predicted"] != NOBODY
    ]:
        notes[0] += f" The mistakes among the known texts had margins of up to {max(margins):.3f}."
    notes += [
        "The nearest author may still not be the true one; --open-set can answer “none of these”."
    ] * (not open_set)
    summary = {
        "correct": sum(each.is_right() for each in checkable),
        "total": len(checkable),
        "leave_one_out_correct": right,
        "leave_one_out_total": len(held_out),
    }
    return session.result(
        f"{_verdict_in_words(rows[: len(unknown)])}{tested}.",
        settings=settings,
        summary=summary,
        tables=tables,
        layout=Layout(
            tuple(notes),
            in_sentence=tuple(summary),
            off_screen=("authors", "features") * (len(listed) > 2),
        ),
    )


def attribution_warnings(
    authors: Mapping[str, Integers],
    unknown: Sequence[WorkInfo],
    known: Sequence[WorkInfo],
    open_set: bool,
) -> list[str]:
    found, identities = [], {member.identity for member in known if member.author}
    if alone := [name for name, group in authors.items() if len(group) == 1]:
        found.append(
            f"There is only one known text by {join_with_and(alone[:5])}, "
            "which cannot go to its author when it is held out. Add another."
        )
    if copies := [member.name for member in unknown if member.identity in identities]:
        found.append(
            f"{join_with_and(copies[:5])} is also among the known texts, "
            "and was judged without that copy."
        )
    if open_set and len(authors) < _FEWEST_IMPOSTORS:
        found.append(
            f"With only {len(authors)} authors, one of them often wins by default, "
            f"so --open-set will seldom say “{NOBODY}”. Add authors of the same period and genre, "
            f"to {_FEWEST_IMPOSTORS} or more."
        )
    return found


def _verdict_in_words(rows: Sequence[Mapping[str, Any]]) -> str:
    if len(rows) == 1:
        return f"{rows[0]['text']} goes to {rows[0]['predicted']}. "
    tally = [
        f"{n:,} to {name}" for name, n in Counter(row["predicted"] for row in rows).most_common()
    ]
    if len(tally) == 1:
        return f"All {len(rows):,} texts go to {rows[0]['predicted']}. "
    return (
        f"Of {quantity(len(rows), 'text')}, "
        f"the verdicts are {join_with_and(tally[:5] + ['more'] * (len(tally) > 5))}. " * bool(rows)
    )
