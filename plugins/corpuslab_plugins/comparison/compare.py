"""`compare`: how two texts differ."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from corpuslab.hookspecs import Contrast, Divergence, Keyness
from corpuslab.runtime.options import parse_names, parse_range
from corpuslab.sdk import PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import DEFAULT_MODEL, MAX_ORDER, Conditions, order_parameter
from corpuslab.sdk.results import Layout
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
        Conditions, Parameter("Use only these documents of A.", metavar="KEY=VALUE", repeat=True)
    ] = None,
    where_b: Annotated[
        Conditions,
        Parameter("Likewise for B, or for a second group of A.", metavar="KEY=VALUE", repeat=True),
    ] = None,
    order: Annotated[int, order_parameter("The length of an n-gram.")] = 2,
    boundaries: Boundaries = "none",
    keyness: Annotated[
        str, Parameter("How to rank the distinctive n-grams.", plugin="keyness")
    ] = "log-likelihood",
    min_count: Annotated[
        int, Parameter("List only n-grams that occur at least N times in their text.", minimum=0)
    ] = 1,
    alpha: Annotated[
        float | None, Parameter("Added to every count for the KL divergence.", default_help="0.5")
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
            "Also score each text with a model of the other, smoothed by this method.",
            plugin="smoother",
            setting=False,
        ),
    ] = None,
    model_order: Annotated[
        int | None,
        Parameter("The n-gram order for --model.", minimum=1, maximum=MAX_ORDER, setting=False),
    ] = None,
    seed: Annotated[
        int, Parameter("Seed for the permutation test, and for --model.", minimum=0)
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
    from corpuslab.sdk.texts import condition_strings
    from corpuslab_plugins.comparison import editions, noise, presentation, tables
    from corpuslab_plugins.comparison.measure import Measure, divergence_statistics
    from corpuslab_plugins.comparison.pair import Pair, find_sides

    lengths = None if exclusive is None else parse_range(exclusive, "--exclusive", MAX_ORDER)
    texts, choose, models = session.texts, session.plugins.choose, None
    if model is not None or model_order is not None:
        from corpuslab_plugins.comparison.cross_perplexity import CrossPerplexity

        models = CrossPerplexity(session, model or DEFAULT_MODEL, model_order, seed)
    names = parse_names(["kl", "js", *divergence])
    divergences = {name: Measure(*choose(Divergence, name, alpha=alpha)) for name in names}
    kl, js = divergences["kl"], divergences["js"]
    ranking, log_ratio = Measure(*choose(Keyness, keyness)), Measure(*choose(Keyness, "log-ratio"))

    pair = Pair(texts, find_sides(texts, a, b, where_a, where_b), order, boundaries)
    session.warn(*pair.group_warnings())
    if not no_cache:
        pair.cache_counts()
    contrast = replace(Contrast.of(*pair.counts), spread=pair.spread)
    summary = divergence_statistics(contrast, divergences)
    summary |= noise.noise_statistics(pair, summary["js"], js.between, seed)
    if models:
        summary |= models.statistics(pair)

    scores, log_ratios = ranking.values(contrast), log_ratio.values(contrast)
    distinctive = tables.distinctive_tables(pair, contrast, scores, log_ratios, min_count)
    top_ngrams = [table.cells(editions.TOP_ROWS)["ngram"] for table in distinctive.values()]
    continuations = tables.context_table(pair.index.ngrams, contrast, kl, min_count)
    phrases = tables.exclusive_tables(pair, lengths, min_count) if lengths else {}

    first, second = map(editions.CharacterProfile, pair.names, pair.texts)
    session.warn(*editions.edition_warnings(first, second, top_ngrams, texts.recipe))
    session.warn(*presentation.smoothing_warnings(pair.names, summary, kl.options["alpha"]))
    settings: dict[str, Any] = {
        "exclusive": lengths,
        "divergence": names,
        "where_a": condition_strings(where_a),
        "where_b": condition_strings(where_b),
        **(models.settings if models else {}),
    }
    if pair.segment_size:  # Zeta's segments are made smaller for a short text.
        settings["segment"] = pair.segment_size
    notes = presentation.notes(pair.names, summary)
    charts = partial(presentation.charts, pair, contrast, distinctive.values(), keyness)
    return session.result(
        presentation.opening_sentence(pair, summary, top_ngrams),
        settings=settings,
        summary=summary,
        tables={**distinctive, "continuations": continuations, **phrases},
        _layout=Layout(notes, presentation.MEANINGS, tuple(distinctive), charts=charts),
    )
