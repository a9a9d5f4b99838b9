"""The prose and charts of `compare`'s result: its headline, notes and warnings about smoothing."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from corpuslab.hookspecs import Bars, Points
from corpuslab.hookspecs.charts import Chart
from corpuslab.sdk.results import Layout, format_ngram, format_number
from corpuslab_plugins.comparison import verdict
from corpuslab_plugins.comparison.noise import FEWEST_TOKENS, PERMUTATIONS
from corpuslab_plugins.comparison.pair import A, Pair
from corpuslab_plugins.comparison.permutation import UnitTest
from corpuslab_plugins.comparison.ranking import Ranking

_MAX_SMOOTHING = 0.1  # Warn if the added counts exceed this share of a text's tokens.
_LABELLED_POINTS, _MAX_POINTS = 12, 1500
_MEANINGS = {
    "tokens_a": "n-grams in A",
    "tokens_b": "n-grams in B",
    "union_types": "distinct n-grams in both texts together",
    "kl_ab": "KL(A‖B): bits by which A surprises a reader used to B",
    "kl_ba": "KL(B‖A): bits by which B surprises a reader used to A",
    "js_noise": f"js stays under this in 95% of {PERMUTATIONS} permutations",
    "beyond_noise": "whether js is above js_noise",
    "js_within_a": "js between the two halves of A",
    "js_within_b": "js between the two halves of B",
    **verdict.MEANINGS,
    "cross_entropy_ab": "bits per token of A, under the model of B",
    "cross_entropy_aa": "bits per token of A, under its own model, cross-validated",
    "cross_entropy_ba": "bits per token of B, under the model of A",
    "cross_entropy_bb": "bits per token of B, under its own model, cross-validated",
}
_NOISE_OF_GROUPS = {"js_noise": "js stays under this in 95% of the permutations of whole units"}


def opening_sentence(
    pair: Pair, ranking: Ranking, summary: Mapping[str, Any], test: UnitTest | None
) -> str:
    """Return the result's headline. It quotes Jensen-Shannon, as text size distorts KL."""
    texts, noun = " and ".join(pair.names), pair.noun
    js, floor = summary["js"], summary["js_noise"]
    if pair.has_groups:
        return verdict.group_verdict(pair, ranking, js, test)
    if js == 0:
        return verdict.sameness(pair)
    if summary["beyond_noise"] is None:
        shorter = pair.names[summary["tokens_b"] < summary["tokens_a"]]
        return (
            f"{texts} differ in their {noun}s (Jensen-Shannon divergence "
            f"{format_number(js, 3)} bits), but {shorter} is too short to tell whether "
            f"that is more than chance: it has under {FEWEST_TOKENS} of them."
        )
    # Show enough digits to tell the two numbers apart.
    digits = next((n for n in range(3, 9) if format_number(js, n) != format_number(floor, n)), 9)
    numbers = (
        f"Jensen-Shannon divergence {format_number(js, digits)} bits, "
        f"against a noise floor of {format_number(floor, digits)}"
    )
    if not summary["beyond_noise"]:
        return f"{texts} differ in their {noun}s by no more than chance would explain ({numbers})."
    opening = f"{texts} differ in their {noun}s by more than chance would explain ({numbers})"
    return verdict.with_habits(opening, pair, ranking)


def layout(pair: Pair, ranking: Ranking, summary: Mapping[str, Any], keyness: str) -> Layout:
    return Layout(
        _notes(pair, summary),
        _MEANINGS | (_NOISE_OF_GROUPS if pair.has_groups else {}),
        main_tables=("distinctive_a", "distinctive_b"),
        in_sentence=() if pair.has_groups else ("units_a", "units_b", "p_value"),
        charts=partial(_charts, pair, ranking, keyness),
    )


def _notes(pair: Pair, summary: Mapping[str, Any]) -> tuple[str, ...]:
    names = pair.names
    if summary["js"] == 0:
        return ()
    if pair.has_groups:
        return (
            "The rows below pool each side's works, so one long book can fill them. For the words "
            "that a group uses throughout, with a test of each, run `corpuslab keywords`.",
        )
    if not summary["beyond_noise"]:
        return ("Any two passages differ somewhere, so the n-grams listed may be accidents.",)
    within_a, within_b = (format_number(summary[f"js_within_{side}"], 3) for side in "ab")
    return (
        f"For scale, the two halves of {names[0]} differ by {within_a}, and those of {names[1]} "
        f"by {within_b}. Beyond noise means “not chance”; it never means “another author”.",
    )


def smoothing_warnings(names: Sequence[str], summary: Mapping[str, Any], alpha: float) -> list[str]:
    """Warn if KL is infinite, or owes much to the `alpha` that is added to each count."""
    if math.isinf(summary["kl_ab"]) or math.isinf(summary["kl_ba"]):
        return [
            "KL is infinite, because one text has an n-gram that the other lacks and --alpha is 0. "
            "Use js, or an --alpha above 0."
        ]
    tokens = [summary[f"tokens_{letter}"] for letter in "ab"]
    added_share = alpha * summary["union_types"] / min(tokens)
    if added_share <= _MAX_SMOOTHING:
        return []
    return [
        f"KL mostly measures size here, in the contexts too: smoothing adds {added_share:.0%} to "
        f"the counts of {names[tokens.index(min(tokens))]}. Quote js instead, or use a lower -n."
    ]


def _charts(pair: Pair, ranking: Ranking, keyness: str) -> list[Chart]:
    """Return a scatter plot of the n-grams' rates in A and B, and bars of the most distinctive."""
    contrast = pair.contrast
    total_a, total_b = float(contrast.total_a), float(contrast.total_b)

    def point(count_a: float, count_b: float, label: str = "") -> tuple[float, float, str]:
        # A logarithmic axis has no 0, so a count of 0 is drawn as a half.
        return 1000 * max(count_a, 0.5) / total_a, 1000 * max(count_b, 0.5) / total_b, label

    rates = contrast.count_a / total_a + contrast.count_b / total_b
    counts = np.column_stack((contrast.count_a, contrast.count_b))[np.argsort(-rates)[:_MAX_POINTS]]
    points = {"": [point(a, b) for a, b in dict.fromkeys(map(tuple, counts.tolist()))]}
    bars = {}
    for side, name in enumerate(pair.names):
        (ids, ngrams), series = ranking.top(side, _LABELLED_POINTS), f"{name} ({'AB'[side]})"
        labels = list(map(format_ngram, ngrams)) if pair.unit == "char" else ngrams
        points[series] = list(map(point, *(each[ids].tolist() for each in pair.counts), labels))
        scores = list(zip(labels, np.abs(ranking.scores[ids]).tolist(), strict=True))
        bars[series] = dict(scores if side == A else reversed(scores))
    x_label, y_label = (f"per 1,000 in {name}" for name in pair.names)
    title = f"The commonest {pair.noun}s in the two texts"
    scatter = Points(title, x_label, y_label, points, rates=True)
    if not any(bars.values()):
        return [scatter]
    return [scatter, Bars("The most distinctive", keyness, bars, two_sided=True)]
