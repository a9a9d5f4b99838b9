"""The section `distances`: which texts are alike, with a tree and a map."""

from collections import defaultdict
from collections.abc import Sequence

from corpuslab.hookspecs import Finding, Study, Tree
from corpuslab.sdk.results import quantity
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import Row


@section("Distances", "A tree and a map of three or more texts.")
def distances(study: Study) -> Finding:
    rows, charts, measure = study.distances()
    nearest: dict[str, str] = {}  # for each text, the one that is most like it
    for row in rows:
        nearest.setdefault(row["a"], row["b"])
        nearest.setdefault(row["b"], row["a"])
    remarks = [f"The measure is {measure}."]
    if any(isinstance(chart, Tree) for chart in charts):
        remarks[0] += (
            " A number on the tree is the percentage of trees from resampled features that have "
            "that branch; under about 70 it is doubtful."
        )
    else:
        remarks[0] += " There are too many texts for a tree here; `corpuslab distances` draws one."
    if left_out := len(study.texts) - len(nearest):
        remarks.append(
            f"Left out, as too short or with no {study.unit}s: {quantity(left_out, 'text')}."
        )
    if len(study.groups) < 2:
        labels = {text.name: text.label for text in study.texts}
        ends = [{side: labels[row[side]] for side in "ab"} for row in (rows[0], rows[-1])]
        return Finding(_describe_extremes(ends, "The most alike"), rows, charts, remarks)

    group_of = {text.name: name for name, texts in study.groups.items() for text in texts}
    group_rows = _mean_distances(rows, group_of)
    with_peers = {row["a"] for row in group_rows if row["a"] == row["b"]}
    at_home = [group_of[a] == group_of[b] for a, b in nearest.items() if group_of[a] in with_peers]
    sentences = []
    if at_home:
        sentences.append(
            f"Of {len(at_home):,} texts, {sum(at_home):,} are nearest to one of their own group."
        )
    between = [row for row in group_rows if row["a"] != row["b"]]
    if len(between) > 1 or not at_home:
        sentences.append(_describe_extremes(between, "On average, the most alike groups"))
    return Finding(" ".join(sentences), rows, charts, remarks, group_rows=group_rows)


def _mean_distances(rows: Sequence[Row], group_of: dict[str, str]) -> list[Row]:
    """Return the mean distance between the texts of each two groups, and within each group."""
    rank = {name: number for number, name in enumerate(dict.fromkeys(group_of.values()))}
    by_groups = defaultdict(list)
    for row in rows:
        a, b = group_of[row["a"]], group_of[row["b"]]
        by_groups[(a, b) if rank[a] <= rank[b] else (b, a)].append(row["distance"])
    means = sorted((per_text.mean(values), a, b) for (a, b), values in by_groups.items())
    return [{"a": a, "b": b, "distance": distance} for distance, a, b in means]


def _describe_extremes(rows: Sequence[Row], opening: str) -> str:
    first, last = (f"{row['a']} and {row['b']}" for row in (rows[0], rows[-1]))
    return f"{opening} are {first}, and the least {last}."
