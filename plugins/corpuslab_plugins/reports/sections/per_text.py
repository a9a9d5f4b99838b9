"""Measures each text separately for a section, and describes the values and skipped texts."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from corpuslab.hookspecs import NotApplicableError, Passage, StudiedText, Study, Symbols
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk.results import ngram_noun, quantity

Value = TypeVar("Value")
_MAX_TEXTS_IN_A_CHART = 7  # There are no more colours that everyone can tell apart.


class AllSkippedError(NotApplicableError):
    """A section skipped every text. Its message names the texts, and is shown unchanged."""


def measure_each(
    study: Study, measure: Callable[[StudiedText], Value]
) -> tuple[dict[str, Value], list[str]]:
    """Return each text's value by name, and remarks on skipped texts. Raise if all are skipped."""
    values, skipped = try_each(study, measure)
    if values:
        return values, skip_remarks(skipped)
    if len(study.texts) == 1:
        raise NotApplicableError(next(iter(skipped)))
    raise AllSkippedError(" ".join(skip_remarks(skipped)))


def try_each(
    study: Study, measure: Callable[[StudiedText], Value]
) -> tuple[dict[str, Value], dict[str, list[str]]]:
    """Return each text's value by name, and the names of the skipped texts by reason."""
    values, skipped = {}, defaultdict(list)
    for text in study.texts:
        try:
            values[text.name] = measure(text)
        except NotApplicableError as reason:
            skipped[str(reason)].append(text.name)
    return values, skipped


def skip_remarks(skipped: Mapping[str, Sequence[str]], opening: str = "Nothing") -> list[str]:
    remarks = []
    for reason, names in skipped.items():
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        remarks.append(f"{opening} for {', '.join(names[:3])}{more}: {reason}.")
    return remarks


def require_tokens(symbols: Symbols, minimum: int) -> Symbols:
    if len(symbols.ids) < minimum:
        amount = quantity(minimum, ngram_noun(symbols.unit, 1))
        raise NotApplicableError(f"it has under {amount}, which is too few")
    return symbols


def limit_for_chart(
    values: Mapping[str, Value], remarks: list[str], limit: int = _MAX_TEXTS_IN_A_CHART
) -> dict[str, Value]:
    """Return the values of the first few texts, and add to `remarks` if any are left out."""
    if len(values) > limit:
        remarks.append(f"Only the first {limit} texts are drawn.")
    return dict(list(values.items())[:limit])


def describe_range(rows: Sequence[Mapping[str, Any]], column: str, spec: str) -> str:
    """Return "12 in a.txt" for one row, or "from 12 in a.txt to 30 in b.txt" for several."""
    ordered = sorted(rows, key=lambda row: row[column])
    low, high = (f"{row[column]:{spec}} in {row['text']}" for row in (ordered[0], ordered[-1]))
    return low if len(rows) == 1 else f"from {low} to {high}"


def sample_passages(symbols: Symbols, starts: Integers, length: int, count: int) -> list[Passage]:
    """Return passages for up to `count` of an n-gram's occurrences, spread through the text."""
    step = -(-len(starts) // count)
    chosen = starts[step // 2 :: step]  # The first occurrence is often on the title page.
    return symbols.passages(chosen, chosen + length - 1)


def show_spaces(ngram: str, unit: str) -> str:
    return ngram.replace(" ", "␣") if unit == "char" else ngram
