"""Counts every n-gram in every group of a text, for `count --by` and `--min-range`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.counts.sequences import NgramSequence
from corpuslab.counts.stretches import count_stretches
from corpuslab.runtime.arrays import Floats, Integers, spans
from corpuslab.sdk import Session
from corpuslab.sdk.results import Cells, Column, Table, ngram_column
from corpuslab.sdk.texts import Input
from corpuslab_plugins.concordance.frequency_tables import Ranking
from corpuslab_plugins.concordance.groups import (
    DP_MEANING,
    Groups,
    by_metadata,
    deviation_of_proportions,
    in_natural_order,
    works,
)


@dataclass(frozen=True)
class GroupCounts:
    """`members` and `counts` have an entry for each pair of an n-gram and a group that has it."""

    frequencies: FrequencyList  # of the whole text
    groups: Groups
    sizes: Integers  # the number of n-grams in each group
    offsets: Integers  # where the pairs of each row of `frequencies` start, then where they end
    members: Integers
    counts: Integers

    @classmethod
    def of(
        cls, session: Session, source: Input, key: str | None, order: int, boundaries: str
    ) -> "GroupCounts":
        """The groups are those of the metadata `key`, or else the works."""
        corpus = in_natural_order(session.texts.read(source))
        groups = works(corpus) if key is None else by_metadata(session, corpus, key)
        sequence = NgramSequence.of(corpus, order, boundaries)
        ngrams, offsets = sequence.ngrams, sequence.index_at(groups.offsets)
        sizes, by_group = groups.sizes(offsets), np.argsort(groups.members, kind="stable")
        ids = sequence.ids.stretches(offsets[:-1][by_group], offsets[1:][by_group])
        table = count_stretches(ids, np.append(0, np.cumsum(sizes)), len(ngrams)).tocsc()
        pairs = np.append(table.indptr[:-1][ngrams.counts > 0], table.nnz)
        frequencies = FrequencyList.of(ngrams, ngrams.counts)
        return cls(frequencies, groups, sizes, pairs, table.indices, table.data)

    @cached_property
    def ranges(self) -> Integers:
        return np.diff(self.offsets)

    @property
    def note(self) -> str:
        return (
            f"The text has {self.groups.describe()}, and range is the number with the n-gram. "
            f"{DP_MEANING} "
            "--table groups gives the counts in each."
        )

    def dispersion(self, rows: Integers) -> Cells:
        pairs, items = self._pairs(rows), np.arange(len(rows)).repeat(self.ranges[rows])
        shares: Floats = self.sizes[self.members[pairs]] / self.sizes.sum()
        totals = self.frequencies.counts[rows]
        dp = deviation_of_proportions(items, self.counts[pairs], shares, totals)
        return {"range": self.ranges[rows].tolist(), "dp": dp.tolist()}

    def table(self, ranking: Ranking) -> Table:
        """A row for each listed n-gram, in turn, in each group that has it."""

        def fetch(limit: int) -> Cells:
            rows, ngrams = ranking.top(min(limit, len(ranking)))
            pairs = self._pairs(rows)[:limit]
            members, counts = self.members[pairs], self.counts[pairs]
            return {
                "group": np.array(self.groups.labels, object)[members].tolist(),
                "ngram": np.array(ngrams, object).repeat(self.ranges[rows])[:limit].tolist(),
                "count": counts.tolist(),
                "rate": (1000.0 * counts / self.sizes[members]).tolist(),
                "tokens": self.sizes[members].tolist(),
            }

        columns = (
            Column("group", "text", self.groups.noun),
            ngram_column("ngram", self.frequencies.vocabulary.unit),
            Column("count", "integer"),
            Column("rate", "number"),
            Column("tokens", "integer"),
        )
        length = int(self.ranges[ranking.is_listed].sum())
        return Table(
            "Counts and rates per 1,000 in each group", columns, length, fetch, ranking=True
        )

    def _pairs(self, rows: Integers) -> Integers:
        return spans(self.offsets[rows], self.offsets[rows + 1])
