"""`bayes`: P(hypothesis | observed) = P(hypothesis) P(observed | hypothesis) / evidence.

The likelihood and the prior are small tables, as people type them or a spreadsheet saves them.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from corpuslab.hookspecs import delimited_rows
from corpuslab.runtime.errors import InputError, UsageError, suggestion
from corpuslab.runtime.options import match_key
from corpuslab.sdk import FileName, Result, Session, command
from corpuslab.sdk.results import Column, Layout, Table, join_with_and

_MAX_BYTES = 2**26
_ROUNDING = 0.011  # Rounded numbers such as 0.33 may miss a sum of 1 by this much.
_DECIMAL = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_NUMBER = re.compile(rf"({_DECIMAL})\s*(?:(%)|/\s*([1-9]\d*))?")  # 0.25, 0,25, 25% or 1/4
_COLUMNS = (
    Column("prior", "number"),
    Column("likelihood", "number"),
    Column("posterior", "number", bar=True),
)
_MEANINGS = {
    "evidence": "the probability of what was observed, over all hypotheses",
    "log_evidence": "the logarithm of the evidence, in nats",
}


@dataclass(frozen=True)
class ProbabilityTable:
    rows: list[list[float]]
    row_labels: list[str]  # empty if the rows have none
    column_labels: list[str]


@command()
def bayes(
    session: Session,
    likelihood: Annotated[
        FileName, "A text or CSV file with a row for each hypothesis and a column for each outcome."
    ],
    prior: Annotated[FileName, "A file with the prior probability of each hypothesis."],
    observed: Annotated[
        Sequence[str | int],
        "A column's label, or its number from 0. Several are taken as independent.",
    ],
) -> Result:
    """Weigh hypotheses by what was observed.

    Example:
        >>> _ = Path("coins.csv").write_text("coin,heads,tails\\nfair,0.5,0.5\\nbent,0.9,0.1")
        >>> _ = Path("prior.txt").write_text("0.5 0.5")
        >>> round(corpuslab.bayes("coins.csv", "prior.txt", "heads").summary["evidence"], 6)
        0.7
    """
    table, table_path = _read_table(session, likelihood)
    prior_table, prior_path = _read_table(session, prior)
    names: Sequence[str | int] = table.row_labels or range(len(table.rows))
    warnings, remedy = [], _row_sum_remedy(table)
    for name, row in zip(names, table.rows, strict=True):
        warnings += _check_sum(row, f"{table_path}: the row of hypothesis {name}", remedy)
    priors, prior_labels = _align_prior(prior_table, table, prior_path)
    warnings += _check_sum(priors, f"{prior_path}: the prior", "Divide each number by that sum.")
    names = table.row_labels or prior_labels or names
    if not (outcomes := list(map(str, observed))):
        raise UsageError("bayes needs what was observed: a column's label or number.")
    columns = [_find_column(table, outcome) for outcome in outcomes]

    # In logarithms, since the product of many likelihoods underflows.
    log_joints = [
        _log(p) + math.fsum(_log(row[column]) for column in columns)
        for p, row in zip(priors, table.rows, strict=True)
    ]
    if (peak := max(log_joints)) == -math.inf:
        raise InputError(
            f"Observing {join_with_and(outcomes)} is impossible under every hypothesis whose "
            "prior is above 0, so there is no posterior. Check the column, "
            "or allow a hypothesis that can give it."
        )
    total = math.fsum(math.exp(log_joint - peak) for log_joint in log_joints)
    rows = [
        {
            "hypothesis": name,
            "prior": p,
            "likelihood": math.prod(row[column] for column in columns),
            "posterior": math.exp(log_joint - peak) / total,
        }
        for name, p, row, log_joint in zip(names, priors, table.rows, log_joints, strict=True)
    ]
    if not (evidence := math.exp(peak) * total):
        warnings.insert(0, "The likelihoods are so small that they show as 0. See log_evidence.")
    session.warn(*warnings[:5])
    if len(warnings) > 5:
        session.warn(f"{len(warnings) - 5:,} more sums were taken for rounding.")
    best = rows[log_joints.index(peak)]
    hypothesis = Column("hypothesis", "text" if isinstance(names[0], str) else "integer")
    title = "Posterior = prior × likelihood / evidence"
    return session.result(
        f"After observing {join_with_and(outcomes)}, "
        f"hypothesis {best['hypothesis']} is the likeliest: "
        f"its probability goes from {best['prior']:.1%} to {best['posterior']:.1%}.",
        summary={"evidence": evidence or None, "log_evidence": peak + math.log(total)},
        tables={"posterior": Table.from_rows(title, (hypothesis, *_COLUMNS), rows)},
        settings={"observed": outcomes},
        _layout=Layout(meanings=_MEANINGS),
    )


def _align_prior(
    prior: ProbabilityTable, likelihood: ProbabilityTable, path: str
) -> tuple[list[float], list[str]]:
    """Return the priors in the order of the likelihood's rows, and the prior file's labels."""
    is_column = len(prior.rows[0]) == 1
    values = [row[0] for row in prior.rows] if is_column else prior.rows[0]
    labels = prior.row_labels if is_column else prior.column_labels
    if len(values) != len(likelihood.rows) or not (is_column or len(prior.rows) == 1):
        raise InputError(
            f"{path}: it must have one row or column of {len(likelihood.rows)} numbers, "
            "one for each row of the likelihood. The likelihood's file comes first."
        )
    if not (labels and likelihood.row_labels):
        return values, labels
    by_label = dict(zip(map(match_key, labels), values, strict=True))
    if missing := [label for label in likelihood.row_labels if match_key(label) not in by_label]:
        raise InputError(
            f"{path}: it has no hypothesis '{missing[0]}'. Use the same labels in both files."
        )
    return [by_label[match_key(label)] for label in likelihood.row_labels], labels


def _check_sum(row: Sequence[float], name: str, remedy: str) -> list[str]:
    """Refuse a row that does not sum to 1. Return a warning if it misses only by rounding."""
    total = math.fsum(row)
    if abs(total - 1) > _ROUNDING:
        raise InputError(f"{name} sums to {total:.6g}, not 1. {remedy}")
    if abs(total - 1) > 1e-6:
        return [f"{name} sums to {total:.6g}; that was taken for rounding."]
    return []


def _row_sum_remedy(table: ProbabilityTable) -> str:
    if all(abs(math.fsum(column) - 1) <= _ROUNDING for column in zip(*table.rows, strict=True)):
        return "The columns sum to 1: swap rows and columns, so that each row is a hypothesis."
    return "A row must cover every outcome: correct it, or add a column for all other outcomes."


def _find_column(table: ProbabilityTable, outcome: str) -> int:
    labels, width = list(map(match_key, table.column_labels)), len(table.rows[0])
    if match_key(outcome) in labels:
        return labels.index(match_key(outcome))
    is_index = outcome.isdecimal() and len(outcome) < 9 and int(outcome) < width
    if is_index and not any(map(str.isdecimal, labels)):
        return int(outcome)
    hint = f"Its columns are numbered 0 to {width - 1}."
    if labels:
        hint = suggestion(outcome, table.column_labels)
    raise UsageError(f"The likelihood has no outcome '{outcome}'. {hint}")


def _log(probability: float) -> float:
    return math.log(probability) if probability else -math.inf


def _read_table(session: Session, name: FileName) -> tuple[ProbabilityTable, str]:
    from corpuslab.sdk.files import InputFile

    file = InputFile(session, name, _MAX_BYTES)
    table = file.parse_text(_parse_table)
    file.record("numbers")
    return table, str(session.log.inputs[-1]["path"])


def _parse_table(text: str) -> ProbabilityTable:
    rows = _split_cells(text)
    numeric_rows = (i for i, (_, cells) in enumerate(rows) if _parse_number(cells[-1]) is not None)
    if (first := next(numeric_rows, None)) is None:
        raise InputError("it has no row of numbers. Give a file of probabilities.")
    if len(rows) > first + 1 and _is_numbered_header(rows[first][1]):
        first += 1
    header, rows = rows[first - 1][1] if first else [], rows[first:]
    # Row labels may be numbers too, such as years.
    has_labels = any(
        (value := _parse_number(cells[0])) is None
        or (value > 1 and bool(header) and cells[0].isdecimal())
        for _, cells in rows
    )
    has_labels |= bool(header) and not header[0] and len(header) == len(rows[0][1])
    has_labels &= len(rows[0][1]) > 1
    numbers = [
        [_parse_probability(cell, line) for cell in cells[has_labels:]] for line, cells in rows
    ]
    width = len(numbers[0])
    for (line, _), row in zip(rows, numbers, strict=True):
        if len(row) != width or not row:
            raise InputError(
                f"line {line} has {len(row)} numbers, and line {rows[0][0]} has {width}. "
                "Give every row the same number."
            )
    labels = [cells[0] for _, cells in rows] if has_labels else []
    if len(set(labels)) < len(labels):
        raise InputError("two of its rows have the same label. Give each its own.")
    column_labels = header[-width:] if len(header) in (width, width + 1) else []
    return ProbabilityTable(numbers, labels, column_labels)


def _is_numbered_header(cells: Sequence[str]) -> bool:
    """Return whether a row names outcomes that are whole numbers, such as the faces of a die."""
    corner, *outcomes = cells
    if not (all(map(str.isdecimal, outcomes)) and len(set(outcomes)) == len(outcomes) > 1):
        return False
    return not corner or (_parse_number(corner) is None and sum(map(int, outcomes)) > 1)


def _split_cells(text: str) -> list[tuple[int, list[str]]]:
    """Return each line's number and cells, leaving out comments and blank lines."""
    text = re.sub(r"(?m)^[ \t]*(?:#|```).*", "", unicodedata.normalize("NFKC", text))
    decimal_commas = re.search(r"(?m)\d,\d+ +\d+,\d", text) or re.fullmatch(
        r"(?:\s*0,\d*[1-9]\d*(?<!0,1)\s*\n?)+", text
    )
    if re.search(r"[\t;|]", text) or ("," in text and not decimal_commas):
        rows = delimited_rows(text, ";" if ";" in text else "\t" if "\t" in text else ",")
    else:
        rows = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in rows]
    for _, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return [(line, cells) for line, cells in rows if cells]


def _parse_number(cell: str) -> float | None:
    if not (match := _NUMBER.fullmatch(cell)):
        return None
    return float(match[1].replace(",", ".")) / (100 if match[2] else float(match[3] or 1))


def _parse_probability(cell: str, line: int) -> float:
    if (value := _parse_number(cell)) is None or not 0 <= value <= 1:
        raise InputError(
            f"'{cell[:30]}' in line {line} is not a probability. Write one from 0 to 1, "
            "such as 0.25, 25% or 1/4."
        )
    return value
