"""`compare`: how two texts differ."""

from collections.abc import Sequence
from typing import Annotated

from corpuslab.hookspecs import Divergence, Keyness
from corpuslab.runtime.options import parse_names, parse_range
from corpuslab.sdk import HIDING, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import DEFAULT_MODEL, MAX_ORDER, Conditions, order_parameter
from corpuslab_plugins.concordance.count import Boundaries

SecondText = Annotated[
    TextName | None, "The second text. Without it, two groups within A are compared."
]
WhereA = Annotated[
    Conditions, Parameter("Use only these documents of A.", metavar="KEY=VALUE", repeat=True)
]
WhereB = Annotated[
    Conditions,
    Parameter("Likewise for B, or for a second group of A.", metavar="KEY=VALUE", repeat=True),
]
By = Annotated[
    str | None,
    Parameter("Count all the works with one value of this metadata as one unit.", metavar="KEY"),
]
MinCount = Annotated[
    int, Parameter("List only n-grams that occur at least N times in their text.", minimum=0)
]


@command(READING, PREPARING, HIDING)
def compare(
    session: Session,
    a: TextName,
    b: SecondText = None,
    *,
    where_a: WhereA = None,
    where_b: WhereB = None,
    by: By = None,
    order: Annotated[int, order_parameter("The length of an n-gram.")] = 2,
    boundaries: Boundaries = "none",
    keyness: Annotated[
        str, Parameter("How to rank the distinctive n-grams.", plugin="keyness")
    ] = "log-likelihood",
    min_count: MinCount = 1,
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
) -> Result:
    """Show how two texts differ, and whether that is more than chance.

    If only one of --where-a and --where-b is given, and no B, the other group is the rest of A.
    Where a side has several works, the test takes the work as its unit; see also `keywords`.

    Example:
        >>> result = corpuslab.compare("harbour", "essay", order=3)
        >>> result.summary["beyond_noise"]
        True
    """
    from corpuslab_plugins.comparison import (
        editions,
        noise,
        phrases,
        presentation,
        spellings,
        tables,
    )
    from corpuslab_plugins.comparison.independence import independence_warnings
    from corpuslab_plugins.comparison.measure import Measure, divergence_statistics
    from corpuslab_plugins.comparison.pair import SIDES, Pair, find_sides
    from corpuslab_plugins.comparison.ranking import COUNT_COLUMNS, LOG_RATIO, SCORE, Ranking

    lengths = None if exclusive is None else parse_range(exclusive, "--exclusive", MAX_ORDER)
    texts, choose, models = session.texts, session.plugins.choose, None
    if model is not None or model_order is not None:
        from corpuslab_plugins.comparison.cross_perplexity import CrossPerplexity

        models = CrossPerplexity(session, model or DEFAULT_MODEL, model_order, seed)
    names = parse_names(["kl", "js", *divergence])
    divergences = {name: Measure(*choose(Divergence, name, alpha=alpha)) for name in names}
    kl, js = divergences["kl"], divergences["js"]
    measure = Measure(*choose(Keyness, keyness))

    sides = find_sides(session, a, b, where_a, where_b)
    pair = Pair(sides, texts.read_all(sides), order, boundaries, by, texts.hidden_words())
    pair.cache_counts(texts)
    summary = divergence_statistics(pair.contrast, divergences)
    statistics, test = noise.noise_statistics(pair, summary["js"], js.between, seed)
    summary |= statistics
    session.warn(*independence_warnings(pair))
    if models:
        summary |= models.statistics(pair)

    ranking, columns = Ranking(pair, measure, min_count), (*COUNT_COLUMNS, SCORE, LOG_RATIO)
    distinctive = {f"distinctive_{SIDES[side]}": ranking.table(side, columns) for side in SIDES}
    continuations = tables.context_table(pair.ngrams, pair.contrast, kl, min_count, pair.hidden)
    only = phrases.exclusive_tables(pair, lengths, min_count) if lengths else {}

    session.warn(*ranking.one_work_warnings("`corpuslab keywords` ranks by what all of it does."))
    session.warn(*editions.comparison_warnings(pair, ranking, texts.recipe))
    session.warn(*spellings.spelling_warnings(pair, ranking))
    session.warn(*presentation.smoothing_warnings(pair.names, summary, kl.options["alpha"]))
    settings = {"exclusive": lengths, "divergence": names, **pair.settings(where_a, where_b)}
    return session.result(
        presentation.opening_sentence(pair, ranking, summary, test),
        settings=settings | (models.settings if models else {}),
        summary=summary,
        tables={**distinctive, "continuations": continuations, **only},
        _layout=presentation.layout(pair, ranking, summary, keyness),
    )
