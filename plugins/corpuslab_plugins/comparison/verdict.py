"""The comparison in words."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from corpuslab.sdk.results import format_number, ngram_noun, quoted
from corpuslab_plugins.comparison.noise import FEWEST_TOKENS, PERMUTATIONS

MEANINGS = {
    "tokens_a": "n-grams in A",
    "tokens_b": "n-grams in B",
    "union_types": "different n-grams in the two together",
    "kl_ab": "KL(A‖B): bits by which A surprises a reader used to B",
    "kl_ba": "KL(B‖A): the same, the other way",
    "js": "Jensen-Shannon: 0 is alike, 1 is nothing in common",
    "js_noise": f"js stays under this in 95% of {PERMUTATIONS} random deals",
    "beyond_noise": "whether js is above js_noise",
    "js_within_a": "js between the two halves of A",
    "js_within_b": "js between the two halves of B",
    "cross_entropy_ab": "bits a token of A, under the model of B",
    "cross_entropy_aa": "the same under its own, held out",
    "cross_entropy_ba": "bits a token of B, under the model of A",
    "cross_entropy_bb": "the same under its own, held out",
}


def opening_sentence(
    names: Sequence[str],
    summary: Mapping[str, Any],
    leading: Sequence[Sequence[str]],
    unit: str,
    order: int,
) -> str:
    """KL is never in it: where a text is small, KL says more about size than about style."""
    texts, noun = " and ".join(names), f"{ngram_noun(unit, order)}s"
    js = f"Jensen-Shannon divergence {format_number(summary['js'], 3)} bits"
    if summary["js"] == 0:
        return f"{texts} use the same {noun} in exactly the same proportions."
    if summary["beyond_noise"] is None:
        shorter = names[summary["tokens_b"] < summary["tokens_a"]]
        return (
            f"{texts} differ in their {noun} ({js}), but {shorter} is too short to tell whether "
            f"that is more than chance: it has under {FEWEST_TOKENS} of them."
        )
    digits = 3
    while (
        digits < 9 and len({format_number(summary[key], digits) for key in ("js", "js_noise")}) < 2
    ):
        digits += 1
    figures = (
        f"Jensen-Shannon divergence {format_number(summary['js'], digits)} bits, "
        f"against a noise floor of {format_number(summary['js_noise'], digits)}"
    )
    if not summary["beyond_noise"]:
        return f"{texts} differ in their {noun} by no more than chance would explain ({figures})."
    habits = [
        f"{name} favours {quoted(ngrams[:3], unit)}"
        for name, ngrams in zip(names, leading, strict=True)
        if ngrams
    ]
    verdict = f"{texts} differ in their {noun} by more than chance would explain ({figures})"
    return f"{verdict}: {', while '.join(habits)}." if habits else f"{verdict}."


def cautions(names: Sequence[str], summary: Mapping[str, Any]) -> tuple[str, ...]:
    if summary["js"] == 0:
        return ()
    if not summary["beyond_noise"]:
        return ("Any two passages differ somewhere, so the n-grams listed may be accidents.",)
    within_a, within_b = (format_number(summary[f"js_within_{side}"], 3) for side in "ab")
    return (
        f"For scale, the two halves of {names[0]} differ by {within_a}, and those of {names[1]} "
        f"by {within_b}. Beyond noise means “not chance”; it never means “another author”.",
    )


_MOST_SMOOTHING = 0.1  # of a text's mass


def smoothing_warnings(names: Sequence[str], summary: Mapping[str, Any], alpha: float) -> list[str]:
    if math.isinf(summary["kl_ab"]) or math.isinf(summary["kl_ba"]):
        return [
            "KL is infinite, because one text has an n-gram that the other lacks and --alpha is 0. "
            "Use js, or an --alpha above 0."
        ]
    tokens = [summary[f"tokens_{letter}"] for letter in "ab"]
    added = alpha * summary["union_types"] / min(tokens)
    if added <= _MOST_SMOOTHING:
        return []
    return [
        f"KL mostly measures size here, in the contexts too: smoothing adds {added:.0%} to the "
        f"counts of {names[tokens.index(min(tokens))]}. Quote js instead, or use a lower -n."
    ]
