"""Selects documents by their metadata (`--where`), and groups them by it (`--by`)."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from corpuslab.corpus.options import Where
from corpuslab.corpus.ordinals import compare, is_date_key, ordinal
from corpuslab.runtime.errors import UsageError, suggestion
from corpuslab.runtime.options import match_key
from corpuslab.runtime.parameters import as_strings

_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}  # the results of `compare` that pass


class Condition(NamedTuple):
    key: str
    operator: str  # =, !=, <, <=, > or >=
    values: tuple[str, ...]  # for = and !=, any of these, where "" is blank or missing; else one

    @property
    def is_comparison(self) -> bool:
        return self.operator in _SIGNS

    def holds(self, metadata: Mapping[str, str]) -> bool | None:
        """Return None if the document's value cannot be compared with the number or date."""
        value = metadata.get(self.key, "")
        if not self.is_comparison:
            return (_value_key(value) in map(_value_key, self.values)) == (self.operator == "=")
        both = value, self.values[0]
        are_dates = is_date_key(self.key) or any(len(ordinal(each) or ()) > 1 for each in both)
        own, bound = (ordinal(each, are_dates) for each in both)
        sign = compare(own, bound) if own and bound else None
        return None if sign is None else sign in _SIGNS[self.operator]

    def __str__(self) -> str:
        return f"{self.key}{self.operator}{' or '.join(self.values)}"


@dataclass(frozen=True)
class Selection:
    """The documents that meet all of `conditions`, except those that meet all of `unless`."""

    conditions: tuple[Condition, ...] = ()
    unless: tuple[Condition, ...] = ()

    @property
    def keys(self) -> list[str]:
        return [condition.key for condition in self.conditions + self.unless]

    def matches(self, metadata: Mapping[str, str]) -> bool:
        if self.unless and all(condition.holds(metadata) for condition in self.unless):
            return False
        return all(condition.holds(metadata) for condition in self.conditions)

    def undecided(self, documents: Sequence[Mapping[str, str]]) -> tuple[int, str, str] | None:
        """Count the documents that are left out only because a value cannot be compared.

        Return their number, with the condition and the value of the first; or None.
        """
        if not any(condition.is_comparison for condition in self.conditions):
            return None
        count, first = 0, None
        for metadata in documents:
            answers = [condition.holds(metadata) for condition in self.conditions]
            if None in answers and False not in answers:
                condition, count = self.conditions[answers.index(None)], count + 1
                first = first or (str(condition), metadata.get(condition.key, ""))
        return (count, *first) if first else None

    def __str__(self) -> str:
        parts = list(map(str, self.conditions))
        return ", ".join([*parts, "the rest"] if self.unless else parts)


def condition_strings(where: Where) -> list[str]:
    return as_strings(where if isinstance(where, str | Mapping) else list(where or ()))


def parse_conditions(where: Where, flag: str = "--where") -> tuple[Condition, ...]:
    """Parse KEY=VALUE, KEY!=VALUE and comparisons such as KEY<VALUE.

    Several values after = for one key become one condition, and so do several after !=.
    """
    grouped: dict[tuple[str, str], list[str]] = defaultdict(list)
    comparisons = []
    for condition in condition_strings(where):
        if comparison := _comparison(condition, flag):
            comparisons.append(comparison)
            continue
        key, equals, value = condition.partition("=")
        if not (equals and key.rstrip("!").strip()):
            raise UsageError(
                f"{flag} takes KEY=VALUE, such as author=Austen, not '{condition}'. "
                'A comparison needs quotation marks: "year<1860".'
            )
        operator = "!=" if key.endswith("!") else "="
        grouped[match_key(key.removesuffix("!")), operator].append(value.strip())
    return (*(Condition(*key, tuple(each)) for key, each in grouped.items()), *comparisons)


def _comparison(condition: str, flag: str) -> Condition | None:
    # With a later =, as in age>18=yes, the < or > is part of the key.
    if not (match := re.fullmatch(r"\s*([^<>=\s][^<>=]*)([<>]=?)([^=]*)", condition)):
        return None
    key, operator, bound = match.groups()
    if ordinal(bound) is None:
        raise UsageError(
            f"{flag}: {operator} compares numbers and dates, and '{bound.strip()}' is neither. "
            "Write it like 1860, 2.5 or 1860-05-31."
        )
    return Condition(match_key(key), operator, (bound.strip(),))


def group_names(documents: Sequence[Mapping[str, str]], key: str) -> list[str | None]:
    """`--by KEY`: each document's value, or None. Values that `--where` equates are spelt alike."""
    spellings: dict[str, str] = {}
    values = (metadata.get(match_key(key)) for metadata in documents)
    names = [spellings.setdefault(_value_key(value), value) if value else None for value in values]
    if not spellings:
        keys = dict.fromkeys(name for metadata in documents for name, v in metadata.items() if v)
        hint = suggestion(key, list(keys)[:30])
        raise UsageError(f"--by: no document has the metadata '{key}'. {hint}")
    return names


class MetadataCounts:
    """How many documents have each metadata value. Used to explain a `--where` that fails."""

    def __init__(self) -> None:
        self.values: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, metadata: Mapping[str, str]) -> None:
        for key, value in metadata.items():
            self.values[key][value] += 1

    def update(self, other: "MetadataCounts") -> None:
        for key, counts in other.values.items():
            self.values[key].update(counts)

    def explain_mismatch(self, wanted: Iterable[Condition]) -> str | None:
        """Describe the first key or value that no document has: it is probably a typing error."""
        for condition in wanted:
            if condition.key not in self.values:
                hint = suggestion(condition.key, list(self.values)[:30])
                return f"no document has the metadata '{condition.key}'. {hint}"
            counts = self.values[condition.key]
            if condition.is_comparison:
                if not any(map(ordinal, counts)):
                    return (
                        f"no document's {condition.key} is a number or a date such as 1860-05-31. "
                        f"The values are {_commonest(counts)}"
                    )
                continue
            present = set(map(_value_key, counts))
            for value in condition.values:
                if value and _value_key(value) not in present:
                    choices = _commonest(counts)
                    return f"no document has {condition.key}={value}. Choose from {choices}"
        return None


def _commonest(counts: Counter[str]) -> str:
    shown = [f"{value[:40] or '(blank)'} ({n:,})" for value, n in counts.most_common(10)]
    return "; ".join(shown) + ("; ..." if len(counts) > len(shown) else ".")


def _value_key(value: str) -> str:
    return match_key(value).removeprefix("#")  # TEI writes who="#alice".
