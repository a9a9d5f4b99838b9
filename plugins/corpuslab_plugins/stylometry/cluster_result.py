"""Builds the result of `cluster`: the members, what marks each cluster, and the chart."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from corpuslab.hookspecs import Passage, Points
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    PLACE,
    Cells,
    Column,
    Layout,
    Table,
    example_cells,
    format_ngram,
    ngram_column,
    ngram_noun,
    quantity,
)
from corpuslab_plugins.measures import quartile_gap
from corpuslab_plugins.stylometry.features import FeatureTable, Stretches
from corpuslab_plugins.stylometry.partitions import Partition, Partitioner
from corpuslab_plugins.stylometry.quoting import quote
from corpuslab_plugins.stylometry.works import (
    ReadWork,
    distinct_labels,
    distinct_names,
    short_text_warnings,
)

_MARKERS, _NAMED_TEXTS = 5, 4  # for each cluster
_MAX_LABELS, _ARROWS, _MAX_MEMBERS_ON_SCREEN = 30, 12, 40


class Clusters:
    """The rows of `table` are the `stretches` of the `works`, in turn."""

    def __init__(
        self,
        works: Sequence[ReadWork],
        stretches: Sequence[Stretches],
        table: FeatureTable,
        features: Integers,
        partitioner: Partitioner,
        partition: Partition,
    ) -> None:
        self._works, self._table, self._partitioner = works, table, partitioner
        self._features, self._partition, self._labels = features, partition, partition.labels
        self._spellings = [table.spellings[feature] for feature in features.tolist()]
        self._starts, self._stops = map(np.concatenate, zip(*stretches, strict=True))
        self._texts, self._count = np.array(table.texts), int(partition.labels.max()) + 1
        infos = [work.info for work in works]
        self._names, self._shown = distinct_names(infos), distinct_labels(infos)
        self._unit = works[0].text.vocabulary.unit
        # A table of one feature has only one component.
        self._scores = np.pad(partitioner.scores, ((0, 0), (0, 1)))[:, :2]
        self._loadings = np.pad(partitioner.components.components_.T, ((0, 0), (0, 1)))[:, :2]

    def result(self, session: Session, noun: str, *, was_chosen: bool) -> Result:
        rows, partition = len(self._labels), self._partition
        sizes = (self._stops - self._starts).tolist()
        if noun == "text":
            session.warn(*short_text_warnings(self._names, sizes, self._unit))
        else:
            median = [int(np.median(sizes))]
            session.warn(
                *short_text_warnings(["A typical chunk"], median, self._unit, "Raise --chunk.")
            )
        subject = f"The {quantity(rows, noun)}"
        if noun == "chunk":
            texts = len(self._works)
            subject += f" of {self._shown[0] if texts == 1 else quantity(texts, 'text')}"
        if not was_chosen:
            sentence = f"{subject} were divided into {quantity(self._count, 'cluster')}, as asked."
        elif self._count == 1:
            sentence = f"{subject} are one cluster: no clear division of style was found."
        else:
            sentence = f"{subject} fall into {self._count} clusters of style."
        notes = [self._uncertainty()] if was_chosen else []
        notes.append(
            f"The measure is the rates of {len(self._features):,} frequent "
            f"{ngram_noun(self._unit, self._table.order)}s. A cluster may be an author, but also a "
            "genre, a narrator or an edition."
        )
        tables = {
            "members": self._members(noun),
            "clusters": self._overview(noun),
            "markers": self._markers(),
            "loadings": self._loading_table(),
            "choices": _choices(partition),
        }
        summary = {
            "clusters": self._count,
            "clusters_low": min(self._count, *partition.plausible),
            "clusters_high": max(self._count, *partition.plausible),
            "rows": rows,
            "features": len(self._features),
            "components": self._partitioner.dimensions,
        }
        off_screen = ["loadings"] + ["members"] * (rows > _MAX_MEMBERS_ON_SCREEN)
        if "probability" not in partition.criteria:
            off_screen.append("choices")
        return session.result(
            sentence,
            settings={"culling": session.arguments["culling"], "order": self._table.order},
            summary=summary,
            tables=tables,
            _layout=Layout(
                tuple(notes),
                in_sentence=tuple(summary),
                off_screen=tuple(off_screen),
                charts=self._charts,
            ),
        )

    def _uncertainty(self) -> str:
        partition = self._partition
        if partition.weaker:
            return (
                f"There is a weaker division into {partition.weaker}, of a size that one author's "
                f"books often show. --clusters {partition.weaker} makes it."
            )
        if self._count == 1 and "silhouette" in partition.criteria:
            return (
                "That does not show that they have one author: a style that only one or two of "
                "them have makes no cluster. --clusters 2 makes the best division."
            )
        low, high = min(partition.plausible), max(partition.plausible)
        others = (
            f"from {low} to {high} fit about as well" if low < high else "no other fits as well"
        )
        return (
            f"The number of clusters is an estimate: {others} (--table choices). In trials on "
            "novels, even the default method's was exact only about half the time."
        )

    def _members(self, noun: str) -> Table:
        texts = self._texts.tolist()
        places = [
            passage
            for number, work in enumerate(self._works)
            for starts in [self._starts[self._texts == number]]
            for passage in work.places.passages(starts, starts, 1)
        ]
        cells: Cells = {
            "text": [self._names[number] for number in texts],
            "chunk": (np.arange(len(texts)) - np.searchsorted(texts, texts) + 1).tolist(),
            "cluster": (self._labels + 1).tolist(),
            "probability": self._partitioner.probabilities(self._labels).tolist(),
            "pc1": self._scores[:, 0].tolist(),
            "pc2": self._scores[:, 1].tolist(),
            "label": [self._shown[number] for number in texts],
            "start": self._starts.tolist(),
            "end": self._stops.tolist(),
            "line": [passage.line for passage in places],
            "place": [passage.place for passage in places],
        }
        columns = (
            Column("text", "text"),
            Column("chunk", "integer", on_screen=noun == "chunk"),
            Column("cluster", "integer"),
            Column("probability", "share"),
            *(Column(name, "number", decimals=2) for name in ("pc1", "pc2")),
            Column("label", "text", on_screen=False),
            *(Column(name, "integer", on_screen=False) for name in ("start", "end")),
            Column("line", "integer", on_screen=noun == "chunk"),
            PLACE if noun == "chunk" else Column("place", "text", on_screen=False),
        )
        return Table.from_cells("Members", columns, cells)

    def _overview(self, noun: str) -> Table:
        """Say what each cluster mostly holds: by author if there are several, else by text."""
        authors = [work.info.author for work in self._works]
        has_authors = len(set(authors)) > 1
        names = [
            (has_authors and a) or shown for a, shown in zip(authors, self._shown, strict=True)
        ]
        rows = []
        for cluster in range(self._count):
            members = Counter(names[text] for text in self._texts[self._labels == cluster].tolist())
            listed = [f"{name} ({count:,})" for name, count in members.most_common(_NAMED_TEXTS)]
            if len(members) > _NAMED_TEXTS:
                listed.append(f"{len(members) - _NAMED_TEXTS:,} more")
            rows.append(
                {"cluster": cluster + 1, "size": members.total(), "members": "; ".join(listed)}
            )
        columns = (
            Column("cluster", "integer"),
            Column("size", "integer", f"{noun}s"),
            Column("members", "text"),
        )
        return Table.from_rows("Clusters", columns, rows)

    def _markers(self) -> Table:
        """List the features that each cluster uses throughout, as `keywords` ranks them."""
        rates, rows = 1000 * self._table.frequencies(self._features), list[dict[str, Any]]()
        quoted: list[tuple[int, int]] = []  # for each marker, the cluster and the text to quote
        for cluster in range(self._count if self._count > 1 else 0):
            is_member = self._labels == cluster
            inside, outside = rates[is_member], rates[~is_member]
            scores = quartile_gap.of_rates(csc_array(inside), csc_array(outside))
            scores *= inside.mean(axis=0) > outside.mean(axis=0)
            for column in np.argsort(-scores, kind="stable")[: min(_MARKERS, (scores > 0).sum())]:
                rows.append(
                    {
                        "cluster": cluster + 1,
                        "feature": self._spellings[column],
                        "per_1000": float(inside[:, column].mean()),
                        "per_1000_against": float(outside[:, column].mean()),
                        "score": float(scores[column]),
                    }
                )
                quoted.append((cluster, int(self._texts[is_member][inside[:, column].argmax()])))
        columns = (
            Column("cluster", "integer"),
            ngram_column("feature", self._unit),
            Column("per_1000", "number", "per 1,000", decimals=2),
            Column("per_1000_against", "number", "elsewhere", decimals=2),
            Column("score", "number", on_screen=False),
        )

        def passage(cluster: int, text: int, feature: str) -> Passage | None:
            chosen = (self._labels == cluster) & (self._texts == text)
            return quote(self._works[text], feature, (self._starts[chosen], self._stops[chosen]))

        passages = [passage(*at, row["feature"]) for at, row in zip(quoted, rows, strict=True)]
        cells = Table.from_rows("", columns, rows).cells() | example_cells(passages)
        return Table.from_cells("What marks each cluster", columns + EXAMPLE_COLUMNS, cells)

    def _loading_table(self) -> Table:
        order = np.argsort(-np.hypot(*self._loadings.T), kind="stable")
        cells: Cells = {
            "feature": [self._spellings[row] for row in order.tolist()],
            "pc1": self._loadings[order, 0].tolist(),
            "pc2": self._loadings[order, 1].tolist(),
        }
        columns = (
            ngram_column("feature", self._unit),
            Column("pc1", "number"),
            Column("pc2", "number"),
        )
        return Table.from_cells("Loadings, the largest first", columns, cells, ranking=True)

    def _charts(self) -> list[Chart]:
        """Draw the rows on the first two components, with an arrow for some features' loadings."""
        names = self._shown
        if len(names) > _MAX_LABELS:
            names = [work.info.author or "" for work in self._works]
        # Of the points with one name in one cluster, the most central is labelled.
        members: dict[tuple[str, int], list[int]] = {}
        for row, text in enumerate(self._texts.tolist()):
            members.setdefault((names[text], int(self._labels[row])), []).append(row)
        labels = [""] * len(self._labels)
        for (name, _), rows in sorted(members.items(), key=lambda item: -len(item[1]))[
            : 2 * _MAX_LABELS
        ]:
            points = self._scores[rows]
            labels[rows[((points - points.mean(axis=0)) ** 2).sum(axis=1).argmin()]] = name
        groups: dict[str, list[tuple[float, float, str]]] = {}
        for (x, y), cluster, label in zip(self._scores.tolist(), self._labels, labels, strict=True):
            groups.setdefault(f"cluster {cluster + 1}", []).append((x, y, label))
        # The longest loading in each direction is drawn, so that the arrows do not pile up.
        lengths = np.hypot(*self._loadings.T)
        angles = np.arctan2(self._loadings[:, 1], self._loadings[:, 0])
        sectors = (angles / (2 * np.pi) * _ARROWS).round().astype(int) % _ARROWS
        longest = {int(sectors[row]): row for row in np.argsort(lengths, kind="stable").tolist()}
        tips = self._loadings * 0.7 * np.hypot(*self._scores.T).max() / lengths.max()
        show = format_ngram if self._unit == "char" else str
        arrows = [
            (float(tips[row, 0]), float(tips[row, 1]), show(self._spellings[row]))
            for row in longest.values()
        ]
        shares = [*self._partitioner.components.explained_variance_ratio_, 0]
        x_label, y_label = (f"component {n + 1} ({shares[n]:.0%} of the variance)" for n in (0, 1))
        return [
            Points(
                "Principal components, with their loadings", x_label, y_label, groups, arrows=arrows
            )
        ]


def _choices(partition: Partition) -> Table:
    """List each number of clusters that was tried, with its values of the criteria."""
    criteria = partition.criteria
    sizes = sorted({size for values in criteria.values() for size in values})
    rows = [
        {"clusters": n} | {name: values.get(n) for name, values in criteria.items()} for n in sizes
    ]
    columns = [Column(name, "share" if name == "probability" else "number") for name in criteria]
    return Table.from_rows(
        "The number of clusters", (Column("clusters", "integer"), *columns), rows
    )
