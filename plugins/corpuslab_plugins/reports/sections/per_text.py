"""Measures each text separately for a section, and sums the values up by group."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from typing import Any, Generic, TypeVar, cast

import numpy as np

from corpuslab.hookspecs import Dots, NotApplicableError, Passage, StudiedText, Study, Symbols
from corpuslab.sdk.results import join_with_and, ngram_noun, quantity

Value = TypeVar("Value")
Other = TypeVar("Other")
Row = dict[str, Any]
Quoted = tuple[Row, list[Passage]]  # a row, with its passages
FEW = 7  # So many colours can be told apart by everyone, and so many clauses make a sentence.
_MAX_CURVES = 28  # There are no more pairs of a colour and a kind of dash.


class AllSkippedError(NotApplicableError):
    """A section skipped every text. Its message names the texts, and is shown unchanged."""


class TooShortError(NotApplicableError):
    """A text is too short for a section, but may still be measured together with its group."""


def shown_groups(study: Study) -> Mapping[str, Sequence[StudiedText]]:
    """What sentences and charts go by: the groups; else each of a few texts; else all as one."""
    if study.groups:
        return study.groups
    if len(study.texts) <= FEW:
        return {text.label: [text] for text in study.texts}
    own = study.texts[: len(study.texts) - study.has_reference]
    return {f"all {len(own):,} texts": own} | {t.label: [t] for t in study.texts[len(own) :]}


class Measured(Generic[Value]):
    """A value for each text that `measure` applies to.

    `by_text` goes by the texts' names. `by_group` has the values of each of `shown_groups`, by the
    texts' labels; but a group whose texts are mostly too short has one value, for all as one text.
    """

    def __init__(
        self, study: Study, measure: Callable[[StudiedText], Value], nothing: str = "Nothing"
    ) -> None:
        self._study, self._measure, too_short = study, measure, set()
        self.by_text: dict[str, Value] = {}
        self._skipped: dict[str, list[str]] = defaultdict(list)  # labels, by reason
        for text in study.texts:
            try:
                self.by_text[text.name] = measure(text)
            except NotApplicableError as reason:
                self._skipped[str(reason)].append(text.label)
                if isinstance(reason, TooShortError):
                    too_short.add(text.name)
        self._members = {
            name: [text for text in texts if text.name in self.by_text or text.name in too_short]
            for name, texts in shown_groups(study).items()
        }
        self._joined: dict[str, Value] = {}
        for name in study.groups:
            if 2 * sum(t.name in too_short for t in self._members[name]) > len(self._members[name]):
                self._joined |= self._measure_as_one(name)
        self.remarks = [
            f"{nothing} for {_first_few(labels)}: {reason}."
            for reason, labels in self._skipped.items()
        ]
        if self._joined:
            self.remarks.append(f"Measured as one text each: {_first_few([*self._joined])}.")

    @property
    def by_group(self) -> dict[str, dict[str, Value]]:
        by_group = {
            name: {
                text.label: self.by_text[text.name] for text in texts if text.name in self.by_text
            }
            for name, texts in self._members.items()
        }
        by_group |= {name: {name: value} for name, value in self._joined.items()}
        return {name: values for name, values in by_group.items() if values}

    def required(self) -> "Measured[Value]":
        """Raise `NotApplicableError` if nothing could be measured."""
        if self.by_group:
            return self
        if len(self._study.texts) == 1:
            raise NotApplicableError(next(iter(self._skipped)))
        raise AllSkippedError(" ".join(self.remarks))

    def map(self, function: Callable[[Value], Other]) -> "Measured[Other]":
        mapped = cast("Measured[Other]", copy(self))
        mapped.by_text = {name: function(value) for name, value in self.by_text.items()}
        mapped._joined = {name: function(value) for name, value in self._joined.items()}
        mapped._measure = lambda text: function(self._measure(text))
        return mapped

    def pooled(self) -> dict[str, Value]:
        """Measure each of `shown_groups` as one text."""
        pooled: dict[str, Value] = {}
        for name, texts in self._members.items():
            if name in self._joined:
                pooled[name] = self._joined[name]
            elif len(texts) > 1:
                pooled |= self._measure_as_one(name)
            elif texts and texts[0].name in self.by_text:
                pooled[name] = self.by_text[texts[0].name]
        return pooled

    def rows(self: "Measured[Row]") -> list[Row]:
        return [{"text": name} | row for name, row in self.by_text.items()]

    def headline(self: "Measured[Row]", *columns: str) -> dict[str, float]:
        """Return the first text's statistics, for the result's summary."""
        first = self.by_text.get(self._study.texts[0].name, {})
        return {column: first[column] for column in columns if first.get(column) is not None}

    def means(self: "Measured[Row]", *columns: str) -> list[Row]:
        """Return a row for each of the study's groups, in which each of its texts counts once."""
        return [
            {"group": name, "texts": len(self._members[name] if name in self._joined else rows)}
            | {column: mean([row[column] for row in rows.values()]) for column in columns}
            for name, rows in self.by_group.items()
            if self._study.groups
        ]

    def describe(self: "Measured[Row]", column: str, spec: str) -> str:
        """Describe the range of a column: between the groups' means, or else between texts."""
        if self._study.groups:
            return describe_range({r["group"]: r[column] for r in self.means(column)}, spec)
        texts = (item for rows in self.by_group.values() for item in rows.items())
        return describe_range({label: row[column] for label, row in texts}, spec)

    def dots(self: "Measured[Row]", column: str, title: str, x_label: str) -> list[Dots]:
        """Chart a column with a row for each group and a dot for each text, if they differ."""
        if all(len(rows) == 1 for rows in self.by_group.values()) and not self._study.groups:
            return []
        scale, series = 100 if x_label.startswith("per cent") else 1, {}
        for name in shown_groups(self._study):  # A group with no dots still takes its colour.
            rows = self.by_group.get(name, {}).items()
            series[name] = {name: [(scale * float(row[column]), label) for label, row in rows]}
        return [Dots(title, f"{x_label}; each row's highest text is named", series)]

    def _measure_as_one(self, name: str) -> dict[str, Value]:
        try:
            return {name: self._measure(self._study.pool(self._members[name], name))}
        except NotApplicableError:
            return {}


def mean(values: Sequence[Any]) -> float:
    """The mean of the values that are numbers, or else NaN."""
    numbers = [value for value in values if value == value]
    return float(np.mean(numbers)) if numbers else np.nan


def flatten(
    column: str, by_name: Mapping[str, Sequence[Quoted]]
) -> tuple[list[Row], list[list[Passage]]]:
    """Return the rows of all the texts or groups, with each name in `column`, and the passages."""
    rows = [{column: name} | row for name, quoted in by_name.items() for row, _ in quoted]
    return rows, [passages for quoted in by_name.values() for _, passages in quoted]


def require_tokens(symbols: Symbols, minimum: int) -> Symbols:
    if len(symbols.ids) < minimum:
        amount = quantity(minimum, ngram_noun(symbols.unit, 1))
        raise TooShortError(f"it has under {amount}, which is too few")
    return symbols


def limit_for_chart(
    study: Study, by_group: Mapping[str, Value], remarks: list[str], limit: int = _MAX_CURVES
) -> dict[str, Value]:
    """Keep the groups with the most texts, and add to `remarks` if any are left out."""
    if len(by_group) <= limit:
        return dict(by_group)
    remarks.append(f"Of the {len(by_group):,} groups, {limit} with the most texts are drawn.")
    kept = set(sorted(by_group, key=lambda name: -len(study.groups[name]))[:limit])
    return {name: value for name, value in by_group.items() if name in kept}


def describe_range(values: Mapping[str, float], spec: str) -> str:
    """Return "12 in a.txt" for one value, or "from 12 in a.txt to 30 in b.txt" for several."""
    ordered = sorted(values, key=values.__getitem__)
    low, high = (f"{values[name]:{spec}} in {name}" for name in (ordered[0], ordered[-1]))
    return low if len(values) == 1 else f"from {low} to {high}"


def join_clauses(findings: Mapping[str, str], template: str) -> str:
    """Fill a template's {names} and {finding} once for each distinct finding, up to a few."""
    names_by_finding = defaultdict(list)
    for name, finding in findings.items():
        names_by_finding[finding].append(name)
    shown = sorted(names_by_finding.items(), key=lambda item: -len(item[1]))[:FEW]
    clauses = [template.format(names=_first_few(names), finding=text) for text, names in shown]
    if more := len(findings) - sum(len(names) for _, names in shown):
        clauses.append(f"the table has {more:,} more")
    return "; ".join(clauses)


def show_spaces(ngram: str, unit: str) -> str:
    return ngram.replace(" ", "␣") if unit == "char" else ngram


def _first_few(names: Sequence[str]) -> str:
    if len(names) > FEW:
        return f"{'; '.join(names[:3])} and {len(names) - 3:,} more"
    return "; ".join(names) if any("," in name for name in names) else join_with_and(names)
