"""`keywords`: the words that set one group of works apart from another."""

from typing import Annotated

from corpuslab.hookspecs import Keyness
from corpuslab.sdk import HIDING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import WORDS_IF_ANY, order_parameter
from corpuslab.sdk.results import Layout
from corpuslab_plugins.comparison.compare import By, MinCount, SecondText, WhereA, WhereB

DEFAULT_KEYNESS = "quartile-gap"


@command(READING, WORDS_IF_ANY, HIDING)
def keywords(
    session: Session,
    a: TextName,
    b: SecondText = None,
    *,
    where_a: WhereA = None,
    where_b: WhereB = None,
    by: By = None,
    order: Annotated[int, order_parameter("The length of an n-gram.")] = 1,
    keyness: Annotated[str, Parameter("How to rank the rows.", plugin="keyness")] = DEFAULT_KEYNESS,
    min_count: MinCount = 1,
    seed: Annotated[int, Parameter("Seed for the permutation test.", minimum=0)] = 0,
) -> Result:
    """List the words that set one group of works apart from another, and test them.

    Each work counts once, however long it is. If only one of --where-a and --where-b is given,
    and no B, the other group is the rest of A.

    Example:
        >>> result = corpuslab.keywords("harbour", "essay")
        >>> result.tables["keywords_b"]["ngram"][:3].tolist()
        ['is', 'an', 'which']
    """
    from corpuslab_plugins.comparison import editions, spellings
    from corpuslab_plugins.comparison.independence import independence_warnings
    from corpuslab_plugins.comparison.keyword_statistics import MEANINGS, KeywordStatistics
    from corpuslab_plugins.comparison.measure import Measure
    from corpuslab_plugins.comparison.pair import Pair, find_sides
    from corpuslab_plugins.comparison.ranking import Ranking

    measure = Measure(*session.plugins.choose(Keyness, keyness))
    sides = find_sides(session, a, b, where_a, where_b)
    corpora = session.texts.read_words_if_any(sides)
    pair = Pair(sides, corpora, order, "none", by, session.texts.hidden_words())
    ranking = Ranking(pair, measure, min_count)
    statistics = KeywordStatistics(pair, ranking, seed)
    session.warn(*independence_warnings(pair), *statistics.warnings())
    if keyness != DEFAULT_KEYNESS:
        session.warn(*ranking.one_work_warnings("Drop --keyness, to rank by what all of it does."))
    session.warn(*editions.comparison_warnings(pair, ranking, session.texts.recipe))
    session.warn(*spellings.spelling_warnings(pair, ranking))
    tables = statistics.tables()
    return session.result(
        statistics.sentence(),
        settings=pair.settings(where_a, where_b),
        summary=statistics.summary(),
        tables=tables,
        _layout=Layout(statistics.notes(), MEANINGS, tuple(tables), charts=statistics.charts),
    )
