"""`bayes`: P(hypothesis | observed) = P(hypothesis) P(observed | hypothesis) / evidence."""

import math
from collections.abc import Sequence
from typing import Annotated

from corpuslab.runtime.errors import InputError, UsageError, suggestion
from corpuslab.runtime.options import match_key
from corpuslab.sdk import FileName, Result, Session, command
from corpuslab.sdk.results import Column, Layout, Table, join_with_and
from corpuslab_plugins.queries.probability_table import Matrix, matrix_of

_LARGEST_FILE = 2**26
_ROUNDING = 0.011  # by which typed figures such as 0.33 may miss a sum of 1
_COLUMNS = (
    Column("prior", "number"),
    Column("likelihood", "number"),
    Column("posterior", "number", bar=True),
)


@command()
def bayes(
    session: Session,
    likelihood: Annotated[
        FileName, "A text or CSV file with a row for each hypothesis and a column for each outcome."
    ],
    prior: Annotated[FileName, "A file with a number for each hypothesis."],
    observed: Annotated[
        Sequence[str | int],
        "A column's label, or its number from 0. Several are taken as independent.",
    ],
) -> Result:
    """Weigh hypotheses by what was observed.

    Example:
        >>> _ = Path("coins.csv").write_text("coin,heads,tails\\nfair,0.5,0.5\\nbent,0.9,0.1")
        >>> _ = Path("prior.txt").write_text("0.5 0.5")
        >>> corpuslab.bayes("coins.csv", "prior.txt", "heads").summary["evidence"]
        0.7
    """
    from corpuslab.sdk.files import InputFile

    matrices, warnings = [], list[str]()
    for file in (InputFile(session, name, _LARGEST_FILE) for name in (likelihood, prior)):
        matrices.append(file.parse_text(matrix_of))
        file.record("numbers")
    table, priors = matrices
    table_name, prior_name = (str(each["path"]) for each in session.log.inputs)
    names: Sequence[str | int] = table.row_labels or range(len(table.rows))
    for name, row in zip(names, table.rows, strict=True):
        warnings += _check_sum(
            row, f"{table_name}: the row of hypothesis {name}", _transposed_hint(table)
        )
    weights, labels = _prior_of(priors, table, prior_name)
    warnings += _check_sum(weights, f"{prior_name}: the prior", "Divide each number by that sum.")
    names = table.row_labels or labels or names
    outcomes = list(map(str, observed))
    if not outcomes:
        raise UsageError("bayes needs what was observed: a column's label or number.")
    columns = [_column(table, outcome) for outcome in outcomes]
    logs = [math.fsum(_log(row[column]) for column in columns) for row in table.rows]
    joint = [_log(weight) + log for weight, log in zip(weights, logs, strict=True)]
    if (peak := max(joint)) == -math.inf:
        raise InputError(
            f"Observing {join_with_and(outcomes)} is impossible under every hypothesis whose "
            "prior is above 0, so there is no posterior. Check the column, "
            "or allow a hypothesis that can give it."
        )
    total = math.fsum(math.exp(each - peak) for each in joint)
    rows = [
        {
            "hypothesis": name,
            "prior": weight,
            "likelihood": math.prod(row[c] for c in columns),
            "posterior": math.exp(each - peak) / total,
        }
        for name, weight, row, each in zip(names, weights, table.rows, joint, strict=True)
    ]
    if not (evidence := math.exp(peak) * total):
        warnings.insert(
            0, "The likelihoods are too small to write, and show as 0. See log_evidence."
        )
    best = rows[joint.index(peak)]
    first = Column("hypothesis", "text" if isinstance(names[0], str) else "integer")
    session.warn(*warnings[:5])
    if len(warnings) > 5:
        session.warn(f"There are {len(warnings) - 5:,} more such.")
    return session.result(
        f"After observing {join_with_and(outcomes)}, "
        f"hypothesis {best['hypothesis']} is the likeliest: "
        f"its probability goes from {best['prior']:.1%} to {best['posterior']:.1%}.",
        summary={"evidence": evidence or None, "log_evidence": peak + math.log(total)},
        tables={
            "posterior": Table.of_rows(
                "Posterior = prior × likelihood / evidence", (first, *_COLUMNS), rows
            )
        },
        settings={"observed": outcomes},
        layout=Layout(
            meanings={
                "evidence": "the probability of what was observed, over all hypotheses",
                "log_evidence": "its logarithm, in nats",
            }
        ),
    )


def _prior_of(priors: Matrix, table: Matrix, name: str) -> tuple[list[float], list[str]]:
    """In the order of the likelihood's rows, with its own labels."""
    is_column = len(priors.rows[0]) == 1
    weights = [row[0] for row in priors.rows] if is_column else priors.rows[0]
    labels = priors.row_labels if is_column else priors.column_labels
    if len(weights) != len(table.rows) or not (is_column or len(priors.rows) == 1):
        raise InputError(
            f"{name}: it must have one row or column of {len(table.rows)} numbers, "
            "one for each row of the likelihood. The likelihood's file comes first."
        )
    if not (labels and table.row_labels):
        return weights, labels
    by_label = dict(zip(map(match_key, labels), weights, strict=True))
    if missing := [label for label in table.row_labels if match_key(label) not in by_label]:
        raise InputError(
            f"{name}: it has no hypothesis '{missing[0]}'. Use the same labels in both files."
        )
    return [by_label[match_key(label)] for label in table.row_labels], labels


def _check_sum(row: Sequence[float], what: str, remedy: str) -> list[str]:
    total = math.fsum(row)
    if abs(total - 1) > _ROUNDING:
        raise InputError(f"{what} sums to {total:.6g}, not 1. {remedy}")
    return [f"{what} sums to {total:.6g}; that was taken for rounding."] * (abs(total - 1) > 1e-6)


def _transposed_hint(table: Matrix) -> str:
    if all(abs(math.fsum(column) - 1) <= _ROUNDING for column in zip(*table.rows, strict=True)):
        return "Its columns do: swap rows and columns, so that each row is a hypothesis."
    return "A row gives the probability of every outcome: mend it, or add a column for all else."


def _column(table: Matrix, outcome: str) -> int:
    labels, width = list(map(match_key, table.column_labels)), len(table.rows[0])
    if match_key(outcome) in labels:
        return labels.index(match_key(outcome))
    if (
        outcome.isdecimal()
        and len(outcome) < 9
        and int(outcome) < width
        and not any(map(str.isdecimal, labels))
    ):
        return int(outcome)
    hint = (
        suggestion(outcome, table.column_labels)
        if labels
        else f"Its columns are numbered 0 to {width - 1}."
    )
    raise UsageError(f"The likelihood has no outcome '{outcome}'. {hint}")


def _log(probability: float) -> float:
    return math.log(probability) if probability else -math.inf
