"""Scores and ranks the words in the windows, and builds the result of `collocates`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.hookspecs import UNIVERSAL_TAGS, Association, Bars, Cooccurrences, Dots
from corpuslab.hookspecs.charts import Chart
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.runtime.options import as_keywords
from corpuslab.sdk import Result, Session
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Layout,
    Table,
    example_cells,
    format_ngram,
    ngram_column,
    ngram_noun,
    quantity,
    quoted,
)
from corpuslab.sdk.texts import HiddenWords
from corpuslab_plugins.concordance.kwic import window
from corpuslab_plugins.concordance.searching import match_notes, match_tables
from corpuslab_plugins.concordance.windows import WindowCounts

_FEW_OCCURRENCES, _CHART_ROWS = 20, 25
_COUNTS = "count", "left", "right", "frequency", "range"
_SUFFIXES = "", "_against"  # of the names for the first text, and for the second


@dataclass(frozen=True)
class Collocates:
    """The counts and scores of a query's collocates in one text.

    Each array of `columns` is indexed by word id. Its extra last entry is for words that the text
    lacks, which --against may ask for.
    """

    name: str
    counts: WindowCounts
    columns: Mapping[str, Integers | Floats]

    @classmethod
    def of(
        cls, name: str, counts: WindowCounts, measure: Association, options: Mapping[str, Any]
    ) -> "Collocates":
        tokens, seen = len(counts.corpus), np.flatnonzero(counts.count)
        expected = counts.frequency * 1.0 * counts.positions / tokens
        arrays = (
            values[seen].astype(float) for values in (counts.count, counts.frequency, expected)
        )
        count, frequency, seen_expected = arrays
        pairs = Cooccurrences(
            count, frequency, seen_expected, len(counts.found), counts.positions, tokens
        )
        scores = np.full(len(expected) + 1, np.nan)
        with plugin_errors(measure):
            given = np.asarray(measure.score(pairs, **as_keywords(options)), float)
            if given.shape != seen.shape or np.isinf(given).any():
                raise ValueError("it must give one number, or NaN, for each word")
        scores[seen] = given
        columns = {key: np.append(getattr(counts, key), 0) for key in _COUNTS}
        return cls(name, counts, {**columns, "score": scores, "expected": np.append(expected, 0)})

    def listed(self, min_count: int, hidden: HiddenWords) -> Integers:
        ids = np.flatnonzero(self.counts.count >= min_count)
        words = map(self.words.__getitem__, ids.tolist())
        return ids[~np.fromiter(map(hidden.has, words), bool)] if hidden else ids

    @property
    def words(self) -> Sequence[str]:
        return self.counts.corpus.vocabulary.symbols

    def ranked(self, ids: Integers, limit: int) -> tuple[Integers, list[str]]:
        """Return the best of these ids, and their words. Those with no score go last, by count."""
        scores, count = self.columns["score"], self.columns["count"]
        lowest = np.nanmin(scores, initial=0)
        values = np.where(np.isnan(scores), lowest - 1 - (count.max() - count), scores)
        return top_k(ids, values, lambda at: [self.words[i] for i in at.tolist()], limit)

    def ids_of(self, words: Sequence[str]) -> Integers:
        return self.counts.corpus.vocabulary.ids_or(words, len(self.words))


def collocates_result(
    session: Session,
    sides: Sequence[Collocates],
    min_count: int,
    measure: str,
    settings: Mapping[str, Any],
) -> Result:
    """`sides` has the first text, and then that of --against if there is one."""
    hidden, unit = session.texts.hidden_words(), session.unit
    listed = [side.listed(min_count, hidden) for side in sides]
    searches = [side.counts.found for side in sides]
    tables, summary, sentences = {}, dict[str, int](), []
    for index, (side, found, suffix) in enumerate(zip(sides, searches, _SUFFIXES, strict=False)):
        tables[f"collocates{suffix}"] = _table(sides, listed, index, measure)
        figures = {
            "occurrences": len(found),
            "positions": side.counts.positions,
            "tokens": len(found.corpus),
        }
        summary |= {key + suffix: value for key, value in figures.items()}
        sentences.append(_sentence(side, listed[index], min_count, unit))
        session.warn(*_warnings(side, measure))
    notes = match_notes(searches)
    if sides[1:]:
        notes += (f"A is {sides[0].name}, and B is {sides[1].name}.",)
        if measure in ("t-score", "log-likelihood"):
            session.warn(
                f"{measure} grows with the size of a text, so the scores of A and B cannot be "
                "compared. Use --measure log-dice for that."
            )
    # The table of a text with no collocates would show only the other text's.
    unlisted = [name for name, ids in zip(tables, listed, strict=True) if not len(ids)]
    layout = Layout(
        notes,
        off_screen=("matches", *unlisted),
        in_sentence=tuple(summary),
        meanings={"positions": "in all the windows", "tokens": "in the whole text"},
        charts=partial(_charts, sides, listed, measure, unit),
    )
    return session.result(
        " ".join(sentences),
        summary=summary,
        tables=tables | match_tables(searches),
        settings=settings,
        _layout=layout,
    )


def _sentence(side: Collocates, listed: Integers, min_count: int, unit: str) -> str:
    found, noun = side.counts.found, ngram_noun(unit, 1)
    if not found:
        return f"{found.quoted} does not occur in {side.name}."
    opening = f"{found.quoted} occurs {quantity(len(found), 'time')} in {side.name}"
    within = window(*side.counts.window, noun)
    if not len(listed):
        times = quantity(min_count, "time")
        remedy = "; try a lower --min-count" * (min_count > 1)
        return f"{opening}, but no {noun} that may be listed stands {within} {times}{remedy}."
    _, words = side.ranked(listed[~np.isnan(side.columns["score"][listed])], 3)
    if not words:
        return f"{opening}, but no {noun} {within} has a score."
    strongest = f"collocates {within} are" if words[1:] else f"collocate {within} is"
    return f"{opening}. Its strongest {strongest} {quoted(words, unit)}."


def _warnings(side: Collocates, measure: str) -> list[str]:
    counts, warnings = side.counts, []
    if 0 < len(counts.found) < _FEW_OCCURRENCES:
        times = quantity(len(counts.found), "time")
        warnings.append(f"{side.name} has the query only {times}, so the scores are rough.")
    if unscored := int(np.isnan(side.columns["score"][:-1][counts.count > 0]).sum()):
        overlap = counts.positions >= len(counts.corpus)
        cause = ", since the windows overlap and have more positions than the text" * overlap
        warnings.append(
            f"{measure} is not defined for {quantity(unscored, 'collocate')} in {side.name}{cause}."
            " Narrow --left and --right, or choose another --measure."
        )
    tags = (part.tags() for part in counts.corpus.parts)
    missing = [tag for tag in counts.tags if tag.upper() not in UNIVERSAL_TAGS]
    for each in filter(None, tags) if missing else ():
        missing = [tag for tag in missing if not each.matching([tag]).any()]
    if missing or (counts.tags and not counts.frequency.any()):
        warnings.append(
            f"{side.name} has no part of speech {quoted(missing or counts.tags, 'word')}. "
            "`count --layer pos` lists those that it has."
        )
    return warnings


def _table(
    sides: Sequence[Collocates], listed: Sequence[Integers], first: int, measure: str
) -> Table:
    """Rank the words by their score in the text `first`. Those listed only in the other follow."""
    rankings = [(sides[first], listed[first])]
    if sides[1:]:
        other, other_ids = sides[1 - first], listed[1 - first]
        own_ids = sides[first].ids_of([other.words[i] for i in other_ids.tolist()])
        rankings.append((other, other_ids[~np.isin(own_ids, listed[first])]))

    def fetch(limit: int) -> Cells:
        words: list[str] = []
        passages = []
        for side, ids in rankings:
            ids, ranked = side.ranked(ids, limit - len(words))
            words += ranked
            passages += side.counts.examples(ids)
        cells: Cells = {"word": words}
        for side, suffix in zip(sides, _SUFFIXES, strict=False):
            ids = side.ids_of(words)
            cells |= {key + suffix: values[ids].tolist() for key, values in side.columns.items()}
        return cells | example_cells(passages)

    def column(key: str, index: int) -> Column:
        is_shown = key in ("count", "score") if sides[1:] else key != "expected"
        is_shown &= key != "range" or len(sides[0].counts.corpus.parts) > 1
        heading = f"{key} {'AB'[index]}" if sides[1:] else key
        name = key + _SUFFIXES[index]
        if key in _COUNTS:
            return Column(name, "integer", heading, is_shown)
        return Column(name, "number", heading, is_shown, decimals=2)

    found = sides[first].counts.found
    columns = (
        ngram_column("word", found.corpus.unit),
        *(column(key, 0) for key in (*_COUNTS, "score")),
        *EXAMPLE_COLUMNS,
        column("expected", 0),
        *(column(key, 1) for side in sides[1:] for key in side.columns),
    )
    title = f"Collocates of {found.quoted} in {sides[first].name}, by {measure}"
    return Table(title, columns, sum(len(ids) for _, ids in rankings), fetch, ranking=True)


def _charts(
    sides: Sequence[Collocates], listed: Sequence[Integers], measure: str, unit: str
) -> list[Chart]:
    label = format_ngram if unit == "char" else str
    ranked = (
        s.ranked(ids, _CHART_ROWS // len(sides)) for s, ids in zip(sides, listed, strict=True)
    )
    words = list(dict.fromkeys(word for _, each in ranked for word in each))

    def by_word(side: Collocates, key: str) -> dict[str, float]:
        pairs = zip(words, side.columns[key][side.ids_of(words)].tolist(), strict=True)
        return {label(word): value for word, value in pairs if not np.isnan(value)}

    first, query = sides[0], sides[0].counts.found.quoted
    if not any(by_word(side, "score") for side in sides):
        return []
    if sides[1:]:
        series = {
            f"{letter}: {side.name}": {w: [(x, "")] for w, x in by_word(side, "score").items()}
            for letter, side in zip("AB", sides, strict=True)
        }
        return [Dots(f"Collocates of {query}", measure, series)]
    by_side = {"after": by_word(first, "right"), "before": by_word(first, "left")}
    return [
        Bars(f"Collocates of {query} in {first.name}", measure, {"": by_word(first, "score")}),
        Bars(f"On which side of {query} they stand", "count", by_side, two_sided=True),
    ]
