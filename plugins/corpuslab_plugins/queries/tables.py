"""The two tables of `before` and `after`: the contexts, and the steps that --explain shows."""

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.method import Method
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.sdk.results import EXAMPLE_COLUMNS, Cells, Column, Table, example_cells, ngram_column
from corpuslab.sdk.texts import Corpus, HiddenWords
from corpuslab_plugins.queries.answers import Answer, ContextQuery, positions_in
from corpuslab_plugins.queries.continuations import smoothing_terms

_HEADINGS = {
    "lift_low": "from",
    "lift_high": "to",
    "count_against": "count B",
    "probability_against": "probability B",
}
_OFF_SCREEN = {"probability_low", "probability_high"}


def context_table(
    title: str,
    answer: Answer,
    against: Answer | None,
    corpus: Corpus | None,
    unit: str,
    hidden: HiddenWords,
) -> Table:
    """Rank the contexts of `answer` and `against`. Examples come from `corpus`, the first text."""
    ranked_by, ranked_against = answer.ranked_by, f"{answer.ranked_by}_against"
    contexts = answer.contexts
    statistics, counts = answer.statistics, {"count": answer.counts}
    if against:
        contexts = list(dict.fromkeys(answer.contexts + against.contexts))
        at = positions_in(answer.contexts, contexts)
        statistics = {name: np.append(values, np.nan)[at] for name, values in statistics.items()}
        statistics[ranked_by], counts["count"] = _align(answer, at)
        statistics[ranked_against], counts["count_against"] = _align(
            against, positions_in(against.contexts, contexts)
        )

    shown = np.flatnonzero(~hidden.in_any(contexts))

    def fetch(limit: int) -> Cells:
        key = np.nan_to_num(statistics[ranked_by])  # to sort by
        if against:  # Contexts that only the second text has come last, in that text's order.
            key = np.where(key, key, -1 / (1 + np.abs(np.nan_to_num(statistics[ranked_against]))))
        rows, strings = top_k(shown, key, lambda ids: [contexts[i] for i in ids.tolist()], limit)
        cells: Cells = {"context": strings}
        for name, values in (counts | statistics).items():
            cells[name] = [None] * len(rows) if values is None else values[rows].tolist()
        return cells | (_example_cells(corpus, answer, rows) if corpus else {})

    shown_names = {ranked_by, ranked_against} if against else set(statistics) - _OFF_SCREEN
    if "likelihood" not in statistics or np.isnan(statistics["likelihood"]).all():
        shown_names -= {"prior", "likelihood"}
    *leading, last = (
        Column(
            name,
            "number",
            _HEADINGS.get(name, ""),
            on_screen=name in shown_names,
            decimals=1 if "lift" in name else None,
            bar=name in (ranked_by, ranked_against),
        )
        for name in statistics
    )
    count, *count_against = (
        Column(name, "integer", _HEADINGS.get(name, ""), on_screen=values is not None)
        for name, values in counts.items()
    )
    examples = EXAMPLE_COLUMNS if corpus else ()
    columns = (ngram_column("context", unit), count, *leading, *count_against, last, *examples)
    return Table(title, columns, len(shown), fetch, ranking=True)


def explanation_table(
    query: ContextQuery, answer: Answer, counts: TrainingCounts, method: Method
) -> Table:
    """Show how the model computed each context's probability, with a row for each order."""
    lexicon, direction, unit = counts.lexicon, query.direction, counts.lexicon.vocabulary.unit
    scores = answer.statistics[answer.ranked_by]
    ranking = sorted(range(len(scores)), key=lambda row: (-scores[row], answer.contexts[row]))
    ids = np.flatnonzero(lexicon.generable())  # of `answer.contexts`
    if lexicon.unknown_shares > 0:
        ids = np.append(ids, lexicon.unknown)
    history = query.string[::direction]
    orders = list(smoothing_terms(counts, method, lexicon.ids_of(history), ids[ranking]))
    suffixes = [  # the part of the string that each order is given
        lexicon.vocabulary.separator.join(history[len(history) - length :][::direction])
        for length in range(method.order)
    ]

    def fetch(limit: int) -> Cells:
        cells: Cells = {
            name: np.column_stack([order[name] for order in orders]).ravel()[:limit].tolist()
            for name in orders[0]
        }
        cells["context"] = [answer.contexts[ranking[row // len(orders)]] for row in range(limit)]
        return cells | {"given": [suffixes[order - 1] for order in cells["order"]]}

    columns = (
        ngram_column("context", unit),
        Column("order", "integer", on_screen=False),
        ngram_column("given", unit),
        Column("count", "integer"),
        Column("adjusted_count", "integer", "adjusted"),
        *(Column(name, "number") for name in ("kept", "backoff", "lower", "probability")),
    )
    title = "How each probability was computed, order by order"
    return Table(title, columns, len(ranking) * len(orders), fetch, ranking=True)


def _align(answer: Answer, at: Integers) -> tuple[Floats, Integers | None]:
    """Return the ranking statistic and the counts at these indexes; -1 is an unseen context."""
    # An unseen context gets 0 if the string occurs in the text, else NaN. Under a model it always
    # gets NaN, since it has an unknown part of the probability of <unk>.
    unseen = 0 if answer.contexts and not answer.from_model else np.nan
    counts = None if answer.counts is None else np.append(answer.counts, 0)[at]
    return np.append(answer.statistics[answer.ranked_by], unseen)[at], counts


def _example_cells(corpus: Corpus, answer: Answer, rows: Integers) -> Cells:
    """Quote the contexts that occur in the text. Rows past the answer's are those of --against."""
    assert answer.examples and answer.counts is not None, "a text was read"
    has_example = np.append(answer.counts, 0).take(rows, mode="clip") > 0
    passages = iter(corpus.passages(*answer.examples(corpus.examples, rows[has_example])))
    return example_cells([next(passages) if has else None for has in has_example.tolist()])
