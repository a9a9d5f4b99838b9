"""`compare`: how two texts differ."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from corpuslab import budget
from corpuslab.analysis import flags
from corpuslab.analysis.comparison import editions, noise, verdict
from corpuslab.analysis.comparison.contexts import context_table
from corpuslab.analysis.comparison.distinctive import distinctive_table
from corpuslab.analysis.comparison.exclusive import Lengths, exclusive_tables
from corpuslab.analysis.comparison.figures import figures_of
from corpuslab.analysis.comparison.measuring import Measure
from corpuslab.analysis.comparison.pair import SIDES, A, B, Pair
from corpuslab.analysis.comparison.sides import find_sides, group_warnings, names_of
from corpuslab.analysis.counting import remember
from corpuslab.analysis.phrasing import order_too_high
from corpuslab.analysis.request import Request, TextName, TextOptions
from corpuslab.arrays import Integers, tally
from corpuslab.counts.cache import Cache
from corpuslab.counts.contrast import Contrast
from corpuslab.counts.frequencies import FrequencyList
from corpuslab.counts.ngrams import SMALLER_COUNTS, NgramIndex, index_ngrams
from corpuslab.errors import InputError
from corpuslab.hookspecs import Divergence, Keyness
from corpuslab.library.selection import Where, condition_strings, parse_conditions
from corpuslab.options import parse_names, parse_range
from corpuslab.output.result import Result
from corpuslab.output.view import Layout

_MOST_SMOOTHING = 0.1  # of a text's mass


def compare(
    a: TextName,
    b: TextName | None = None,
    *,
    where_a: Where = None,
    where_b: Where = None,
    order: int = flags.COMPARE_ORDER,
    boundaries: str = "none",
    keyness: str = "log-likelihood",
    min_count: int = 1,
    alpha: float | None = None,
    exclusive: Lengths | None = None,
    divergence: str | Sequence[str] | None = None,
    model: str | None = None,
    model_order: int | None = None,
    seed: int = 0,
    no_cache: bool = False,
    **options: Unpack[TextOptions],
) -> Result:
    """Compare the n-grams of two texts: how far apart they are, and what sets each apart.

    Without `b`, the texts are two groups of the documents of `a`. If only one of `where_a` and
    `where_b` is given, the other group is the rest.
    """
    order, boundaries = flags.ORDER.parse(order, "-n"), flags.BOUNDARIES.parse(boundaries)
    min_count, seed = flags.MIN_COUNT.parse(min_count), flags.SEED.parse(seed)
    lengths = None if exclusive is None else parse_range(exclusive, flags.ORDER, "--exclusive")
    groups = parse_conditions(where_a, "--where-a"), parse_conditions(where_b, "--where-b")
    request, cache = Request("compare", options), Cache(enabled=not no_cache)
    crossing = None
    if model is not None or model_order is not None:
        from corpuslab.analysis.modelling.crossing import CrossPerplexity

        crossing = CrossPerplexity(request, model or flags.DEFAULT_MODEL, model_order, seed)

    def measure(kind: type[Divergence] | type[Keyness], name: str, **given: object) -> Measure:
        contribution = request.host.get(kind, name)
        assert isinstance(contribution, Divergence | Keyness)
        return Measure(contribution, request.options_of(contribution, **given))

    names = parse_names(["kl", "js", *parse_names(divergence)])
    divergences = {name: measure(Divergence, name, alpha=alpha) for name in names}
    scoring, log_ratio = measure(Keyness, keyness), measure(Keyness, "log-ratio")

    found = find_sides(request, a, b, groups)
    pair = Pair(
        names_of(found), [request.read(each, with_offsets=True) for each in found], boundaries
    )
    request.warnings += group_warnings(found, pair.corpora)
    located = index_ngrams(pair.text, order)
    needed = 8 * len(pair.text) + 120 * len(located.ngrams)
    budget.require(needed, "Comparing these texts", SMALLER_COUNTS)
    counts = pair.counts(located)
    for side in SIDES:
        if not counts[side].any():
            raise InputError(order_too_high(pair.names[side], pair.unit, order))
        # Examples and noise need the text itself, so these counts are kept for `count`'s sake.
        if cache.wants(key := request.counts_key(found[side], order, boundaries)):
            frequencies = FrequencyList.of(located.ngrams, counts[side])
            remember(cache, key, frequencies, pair.corpora[side].reports)

    contrast = replace(Contrast.of(*counts), spread=partial(pair.spread, located))
    summary = _sizes_and_divergences(contrast, divergences)
    summary |= _against_chance(pair, located, counts, summary["js"], divergences["js"], seed)
    if crossing:
        summary |= crossing.figures(pair.names, [corpus.text for corpus in pair.corpora])
        request.warnings += crossing.warnings
    scores, log_ratios = scoring.values(contrast), log_ratio.values(contrast)
    tables = {
        f"distinctive_{letter}": distinctive_table(
            pair, side, located, contrast, scores, log_ratios, min_count
        )
        for side, letter in SIDES.items()
    }
    leading = [table.cells(editions.LEADING_ROWS)["ngram"] for table in tables.values()]
    figures = partial(
        figures_of, pair.names, contrast, list(tables.values()), keyness, pair.unit, order
    )
    layout = Layout(
        verdict.cautions(pair.names, summary), verdict.MEANINGS, tuple(tables), figures=figures
    )
    tables["continuations"] = context_table(located.ngrams, contrast, divergences["kl"], min_count)
    if lengths:
        tables |= exclusive_tables(pair, lengths, min_count)

    profiles = _profile(pair, A), _profile(pair, B)
    request.warnings += editions.edition_warnings(*profiles, leading, request.recipe)
    request.warnings += _smoothing_warnings(pair, summary, divergences["kl"].options["alpha"])
    return request.result(
        verdict.opening_sentence(pair.names, summary, leading, pair.unit, order),
        settings={
            "order": order,
            "boundaries": boundaries,
            "keyness": keyness,
            "min_count": min_count,
            "exclusive": lengths and list(lengths),
            "divergence": list(divergences),
            "seed": seed,
            "where_a": condition_strings(where_a),
            "where_b": condition_strings(where_b),
            **(crossing.settings() if crossing else {}),
        },
        summary=summary,
        tables=tables,
        layout=layout,
    )


def _sizes_and_divergences(contrast: Contrast, measures: Mapping[str, Measure]) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "tokens_a": int(contrast.total_a),
        "tokens_b": int(contrast.total_b),
        "union_types": int(contrast.types),
    }
    for name, measure in measures.items():
        key = name.replace("-", "_")
        if isinstance(measure.contribution, Divergence) and measure.contribution.symmetric:
            summary[key] = measure.total(contrast)
        else:
            summary[f"{key}_ab"] = measure.total(contrast)
            summary[f"{key}_ba"] = measure.total(contrast.swapped())
    return summary


def _against_chance(
    pair: Pair,
    located: NgramIndex,
    counts: Sequence[Integers],
    js: float,
    measure: Measure,
    seed: int,
) -> dict[str, Any]:
    tokens = [pair.tokens(located, side) for side in SIDES]
    floor = noise.noise_floor(tokens[A], tokens[B], located.ngrams.counts, measure.between, seed)
    return {
        "js_noise": floor,
        # The floor is summed in another order, so a tie may differ in the last digits.
        "beyond_noise": None if floor is None else js > floor and not math.isclose(js, floor),
        "js_within_a": noise.between_halves(tokens[A], counts[A], measure.between),
        "js_within_b": noise.between_halves(tokens[B], counts[B], measure.between),
    }


def _profile(pair: Pair, side: int) -> editions.Profile:
    text = pair.corpora[side].text
    counts = tally(text.symbols, len(text.vocabulary)).tolist()
    return editions.Profile(pair.names[side], text.vocabulary.symbols, counts)


def _smoothing_warnings(pair: Pair, summary: Mapping[str, Any], alpha: float) -> list[str]:
    if math.isinf(summary["kl_ab"]) or math.isinf(summary["kl_ba"]):
        return [
            "KL is infinite, because one text has an n-gram that the other lacks and --alpha is 0. "
            "Use js, or an --alpha above 0."
        ]
    tokens = [summary[f"tokens_{letter}"] for letter in SIDES.values()]
    added = alpha * summary["union_types"] / min(tokens)
    if added <= _MOST_SMOOTHING:
        return []
    return [
        f"KL mostly measures size here, in the contexts too: smoothing adds {added:.0%} to the "
        f"counts of {pair.names[tokens.index(min(tokens))]}. Quote js instead, or use a lower -n."
    ]
