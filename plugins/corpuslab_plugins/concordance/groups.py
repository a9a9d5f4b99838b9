"""Divides a text into equal parts, works or groups of documents, and measures dispersion."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.runtime.arrays import Floats, Integers, run_starts
from corpuslab.sdk import Session
from corpuslab.sdk.results import quantity
from corpuslab.sdk.texts import Corpus, as_number, group_names, is_date_key, ordinal

DP_MEANING = "dp is 0 for an even spread, and near 1 if the uses keep to a few places."


@dataclass(frozen=True)
class Groups:
    """A group is one or more stretches of the text. No stretch is empty."""

    noun: str  # what a group is: "part", "work" or a metadata key
    labels: Sequence[str] | Sequence[int]
    offsets: Integers  # where each stretch starts, in tokens, then where the last ends
    members: Integers  # for each stretch, its group
    numbers: Sequence[float] = ()  # for the first groups, whose labels are numbers or dates

    def __len__(self) -> int:
        return len(self.labels)

    def sizes(self, offsets: Integers | None = None) -> Integers:
        """The number of tokens in each group; or of n-grams, given the stretches' `offsets`."""
        lengths = np.diff(self.offsets if offsets is None else offsets)
        return np.bincount(self.members, lengths, len(self)).astype(np.int64)

    def at(self, positions: Integers) -> Integers:
        """The group of the token at each of these rising positions."""
        return self.members.repeat(np.diff(np.searchsorted(positions, self.offsets)))

    def describe(self) -> str:
        """Such as "20 parts" or "9 groups by year"."""
        if self.noun in ("part", "work"):
            return quantity(len(self), self.noun)
        return f"{quantity(len(self), 'group')} by {self.noun}"


def in_natural_order(corpus: Corpus) -> Corpus:
    """Order the files by their names, but with ch2.txt before ch10.txt."""
    parts = sorted(corpus.parts, key=lambda part: _natural_key(part.name))
    return Corpus(corpus.name, parts, corpus.reports)


def _natural_key(name: str) -> list[list[str | int]]:
    pieces = (re.split(r"(\d{1,30})", step) for step in name.split("/"))
    return [[int(text) if at % 2 else text for at, text in enumerate(each)] for each in pieces]


def equal_parts(corpus: Corpus, parts: int) -> Groups:
    numbers = range(1, (parts := min(parts, len(corpus))) + 1)
    offsets = np.arange(parts + 1) * len(corpus) // parts
    return Groups("part", numbers, offsets, np.arange(parts), numbers)


def works(corpus: Corpus) -> Groups:
    labels = [part.name for part in corpus.parts if part.size]
    return Groups("work", labels, np.unique(corpus.offsets), np.arange(len(labels)))


def by_metadata(session: Session, corpus: Corpus, key: str) -> Groups:
    """Numbers and dates come first, in their order, and other values as they first appear."""
    parts = zip(corpus.parts, corpus.offsets.tolist(), strict=False)
    starts = np.array([at + first for part, at in parts for first in part.document_offsets])
    values = group_names([each for work in corpus.files for each in work.metadata], key)
    has_tokens = np.diff(starts, append=len(corpus)) > 0
    starts, values = starts[has_tokens], [values[i] for i in np.flatnonzero(has_tokens).tolist()]
    ordinals = {value: ordinal(value, is_date_key(key)) for value in dict.fromkeys(values) if value}
    read = [number for number in ordinals.values() if number]
    # Of 3/5/1860 only the year is read.
    unread = [v for v, number in ordinals.items() if not number or ("/" in v and not number[1:])]
    if len(set(read)) < len(read) and all(re.fullmatch(r"\d+\.\d+", value) for value in ordinals):
        # Beside 1.1, the value 1.10 is a section's number and no decimal.
        ordinals = dict.fromkeys(sorted(ordinals, key=_natural_key))
    elif unread and (read or is_date_key(key)):
        session.warn(
            f"--by {key}: “{unread[0][:40]}” is not read as a number or a full date, so the "
            "groups may be out of order. Write a date like 1860-05-31."
        )
    ordered = sorted((number, value) for value, number in ordinals.items() if number)
    labels = [value for _, value in ordered] + [v for v, number in ordinals.items() if not number]
    numbers = {label: number for number, label in enumerate(labels)}
    members = np.array([numbers[value] if value else len(labels) for value in values])
    if missing := values.count(None):
        labels.append(f"(no {key})")
        verb = "has" if missing == 1 else "have"
        session.warn(
            f"{quantity(missing, 'document')} {verb} no {key}, and count as the group "
            f'“{labels[-1]}”. --where "{key}!=" leaves such documents out.'
        )
    if len(labels) == 1:
        session.warn(f"--by {key} makes only one group, so range and dp say nothing.")
    firsts = run_starts(members)
    offsets, places = np.append(starts[firsts], len(corpus)), [as_number(n) for n, _ in ordered]
    return Groups(key, labels, offsets, members[firsts], places)


def deviation_of_proportions(
    items: Integers, counts: Integers, shares: Floats, totals: Integers
) -> Floats:
    """Gries's (2008) DP = ½ Σ |count / total - the group's share of the text|, for each item.

    The first three arrays have an entry for each pair of an item and a group that has it. Those
    are enough, because the positive differences add up to the same as the negative ones.
    """
    excess = np.maximum(counts / totals[items] - shares, 0)
    return np.where(totals > 0, np.bincount(items, excess, len(totals)), np.nan)


def deviation_by_chance(total: int, shares: Floats) -> float:
    """The mean DP of `total` hits that fall at random into groups with these shares of the text.

    A group's count X is binomial. By de Moivre's formula, the mean of |X - np| is 2 k (1 - p)
    P(X = k), where k is the first whole number above np.
    """
    deviations, log_gamma = [], math.lgamma
    for p in shares[shares < 1].tolist() if total else ():
        k = int(total * p) + 1
        log_ways = log_gamma(total + 1) - log_gamma(k + 1) - log_gamma(total - k + 1)
        probability = math.exp(log_ways + k * math.log(p) + (total - k) * math.log1p(-p))
        deviations.append(2 * k * (1 - p) * probability)
    return math.fsum(deviations) / (2 * total) if total else math.nan
