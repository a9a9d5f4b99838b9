"""`compare`: how two texts differ."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from corpuslab.hookspecs import (
    Contrast,
    Divergence,
    Keyness,
)
from corpuslab.runtime import memory
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import parse_names, parse_range
from corpuslab.sdk import (
    PREPARING,
    READING,
    Parameter,
    Result,
    Session,
    TextName,
    command,
)
from corpuslab.sdk.options import (
    DEFAULT_MODEL,
    MAX_ORDER,
    Conditions,
    order_parameter,
)
from corpuslab.sdk.results import (
    Layout,
    order_too_high,
)
from corpuslab_plugins.concordance.count import Boundaries, NoCache


@command(READING, PREPARING)
def compare(
    session: Session,
    a: TextName,
    b: Annotated[
        TextName | None, "The second text. Without it, two groups within A are compared."
    ] = None,
    *,
    where_a: Annotated[
        Conditions, Parameter("A is only these documents.", metavar="KEY=VALUE", repeat=True)
    ] = None,
    where_b: Annotated[
        Conditions,
        Parameter("B is only these; of A, if no B is named.", metavar="KEY=VALUE", repeat=True),
    ] = None,
    order: Annotated[int, order_parameter("The length of an n-gram.")] = 2,
    boundaries: Boundaries = "none",
    keyness: Annotated[
        str, Parameter("How to rank the distinctive n-grams.", plugin="keyness")
    ] = "log-likelihood",
    min_count: Annotated[
        int, Parameter("List only n-grams that their text has at least this often.", minimum=0)
    ] = 1,
    alpha: Annotated[
        float | None, Parameter("Added to every count for KL.", default_help="0.5")
    ] = None,
    exclusive: Annotated[
        str | int | tuple[int, int] | None,
        Parameter("Also list the phrases of these lengths that only one text has.", metavar="3-7"),
    ] = None,
    divergence: Annotated[
        Sequence[str], Parameter("Also report a plugin's divergence.", plugin="divergence")
    ] = (),
    model: Annotated[
        str | None,
        Parameter(
            "Also score each text under this model of the other.", plugin="smoother", setting=False
        ),
    ] = None,
    model_order: Annotated[
        int | None,
        Parameter("The order of those models.", minimum=1, maximum=MAX_ORDER, setting=False),
    ] = None,
    seed: Annotated[
        int, Parameter("Seed of the permutations behind the noise floor.", minimum=0)
    ] = 0,
    no_cache: NoCache = False,
) -> Result:
    """Show how two texts differ, and whether that is more than chance.

    If only one of --where-a and --where-b is given, and no B, the other group is the rest of A.

    Example:
        >>> result = corpuslab.compare("harbour", "essay", order=3)
        >>> result.summary["beyond_noise"]
        True
    """
    from corpuslab.counts.frequencies import FrequencyList
    from corpuslab.counts.ngrams import SMALLER_COUNTS, index_ngrams
    from corpuslab.sdk.texts import condition_strings, store_counts
    from corpuslab_plugins.comparison import charts, editions, noise, tables, verdict
    from corpuslab_plugins.comparison.exclusive import exclusive_tables
    from corpuslab_plugins.comparison.measure import Measure, divergence_statistics
    from corpuslab_plugins.comparison.pair import SIDES, Pair, find_sides, group_warnings, names_of

    lengths = None if exclusive is None else parse_range(exclusive, "--exclusive", MAX_ORDER)
    texts, choose, models = session.texts, session.plugins.choose, None
    if model is not None or model_order is not None:
        from corpuslab_plugins.comparison.cross_perplexity import CrossPerplexity

        models = CrossPerplexity(session, model or DEFAULT_MODEL, model_order, seed)
    names = parse_names(["kl", "js", *divergence])
    divergences = {name: Measure(*choose(Divergence, name, alpha=alpha)) for name in names}
    scoring, log_ratio = Measure(*choose(Keyness, keyness)), Measure(*choose(Keyness, "log-ratio"))

    sides = find_sides(texts, a, b, where_a, where_b)
    pair = Pair(
        names_of(sides), [texts.read(each, with_offsets=True) for each in sides], boundaries
    )
    session.warn(*group_warnings(sides, pair.corpora))
    index = index_ngrams(pair.text, order)
    needed = 8 * len(pair.text) + 120 * len(index.ngrams)
    memory.require(needed, "Comparing these texts", SMALLER_COUNTS)
    counts = pair.counts(index)
    for side in SIDES:
        if not counts[side].any():
            raise InputError(order_too_high(pair.names[side], pair.unit, order))
        if not no_cache:  # `compare` itself needs the whole text, but `count` can reuse these.
            key, reports = (
                texts.counts_key(sides[side], order, boundaries),
                pair.corpora[side].reports,
            )
            store_counts(key, reports, partial(FrequencyList.of, index.ngrams, counts[side]))

    contrast = replace(Contrast.of(*counts), spread=partial(pair.spread, index))
    summary = divergence_statistics(contrast, divergences)
    summary |= noise.noise_statistics(pair, index, counts, summary["js"], divergences["js"], seed)
    if models:
        summary |= models.statistics(pair.names, [corpus.text for corpus in pair.corpora])
        session.warn(*models.warnings)
    scores, log_ratios = scoring.values(contrast), log_ratio.values(contrast)
    found = {
        f"distinctive_{letter}": tables.distinctive_table(
            pair, side, index, contrast, scores, log_ratios, min_count
        )
        for side, letter in SIDES.items()
    }
    leading = [table.cells(editions.LEADING_ROWS)["ngram"] for table in found.values()]
    draw = partial(
        charts.charts_of, pair.names, contrast, list(found.values()), keyness, pair.unit, order
    )
    layout = Layout(
        verdict.cautions(pair.names, summary), verdict.MEANINGS, tuple(found), figures=draw
    )
    found["continuations"] = tables.context_table(
        index.ngrams, contrast, divergences["kl"], min_count
    )
    if lengths:
        found |= exclusive_tables(pair, lengths, min_count)

    first, second = (editions.Profile(pair.names[side], pair.corpora[side].text) for side in SIDES)
    session.warn(*editions.edition_warnings(first, second, leading, texts.recipe))
    session.warn(
        *verdict.smoothing_warnings(pair.names, summary, divergences["kl"].options["alpha"])
    )
    settings: dict[str, Any] = {
        "exclusive": lengths,
        "divergence": names,
        "where_a": condition_strings(where_a),
        "where_b": condition_strings(where_b),
        **(models.settings() if models else {}),
    }
    if pair.segment_size:  # A short text needs smaller segments than were asked for.
        settings["segment"] = pair.segment_size
    return session.result(
        verdict.opening_sentence(pair.names, summary, leading, pair.unit, order),
        settings=settings,
        summary=summary,
        tables=found,
        layout=layout,
    )
