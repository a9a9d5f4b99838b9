"""What the sections that measure each text by itself share."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from corpuslab.hookspecs import NotApplicableError, StudiedText, Study, Symbols

Measured = TypeVar("Measured")
MOST_IN_A_FIGURE = 7  # texts; there are no more colours that everyone can tell apart
NOUNS = {"char": "characters", "word": "words"}


def measured(
    study: Study, measure: Callable[[StudiedText], Measured]
) -> tuple[dict[str, Measured], list[str]]:
    """By name, and a remark on the texts that it does not apply to. If that is all, it raises."""
    found, reasons = {}, defaultdict(list)
    for text in study.texts:
        try:
            found[text.name] = measure(text)
        except NotApplicableError as reason:
            reasons[str(reason)].append(text.name)
    remarks = [
        f"Nothing for {', '.join(names[:3])}{f' and {len(names) - 3} more' * (len(names) > 3)}: "
        f"{reason}."
        for reason, names in reasons.items()
    ]
    if not found:
        raise NotApplicableError(
            next(iter(reasons)) if len(study.texts) == 1 else " ".join(remarks)
        )
    return found, remarks


def enough(symbols: Symbols, least: int) -> Symbols:
    if len(symbols.ids) < least:
        raise NotApplicableError(f"it has under {least:,} {NOUNS[symbols.unit]}, which is too few")
    return symbols


def drawn(
    found: Mapping[str, Measured], remarks: list[str], most: int = MOST_IN_A_FIGURE
) -> dict[str, Measured]:
    if len(found) > most:
        remarks.append(f"Only the first {most} texts are drawn.")
    return dict(list(found.items())[:most])


def extremes(rows: Sequence[Mapping[str, Any]], key: str, form: str) -> str:
    """ "12 in a.txt", or "from 12 in a.txt to 30 in b.txt"."""
    ordered = sorted(rows, key=lambda row: row[key])
    low, high = (f"{row[key]:{form}} in {row['text']}" for row in (ordered[0], ordered[-1]))
    return low if len(rows) == 1 else f"from {low} to {high}"


def shown(ngram: str, unit: str) -> str:
    return ngram.replace(" ", "␣") if unit == "char" else ngram
