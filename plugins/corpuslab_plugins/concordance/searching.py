"""Searches a text for a user's query, and says what the query matched or why it found nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import regex

from corpuslab.counts.frequencies import top_k
from corpuslab.hookspecs import UNSPACED_LETTER
from corpuslab.runtime.arrays import Integers, factorize
from corpuslab.sdk import Session
from corpuslab.sdk.results import Cells, Column, Table, join_with_and, quantity, quoted
from corpuslab.sdk.texts import Corpus, HiddenWords
from corpuslab.texts.near_misses import option_that_finds
from corpuslab.texts.queries import SearchQuery, parse_query
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import StringSearch

_NAMED_MATCHES = 8


@dataclass(frozen=True)
class Found:
    """The hits of a query, in the order of the text."""

    query: SearchQuery
    corpus: Corpus
    firsts: Integers  # the position of each hit's first token
    lasts: Integers  # and of its last

    def __len__(self) -> int:
        return len(self.firsts)

    @property
    def quoted(self) -> str:
        return quoted([str(self.query)], self.corpus.unit)

    def without(self, hidden: HiddenWords) -> "Found":
        """Drop the hits in which a wildcard matched a hidden word that the query does not name."""
        if not hidden or self.query.is_literal:
            return self
        typed = [word for place in self.query.phrase for each in place for word in each.split()]
        symbols, (rows, row_of_hit) = self.corpus.vocabulary.symbols, self._distinct
        is_hidden = np.append(hidden.in_any(symbols), False)
        is_hidden[self.corpus.vocabulary.ids_or(typed, len(symbols))] = False
        kept = (is_hidden[rows].sum(axis=1) == 0)[row_of_hit]
        return replace(self, firsts=self.firsts[kept], lasts=self.lasts[kept])

    def matches(self, limit: int) -> tuple[list[str], list[int]]:
        """Return the most frequent words or phrases among the hits, and their counts."""
        rows, counts = self._distinct[0], np.bincount(self._distinct[1])
        symbols = self.corpus.vocabulary.symbols

        def spell(chosen: Integers) -> list[str]:
            return [" ".join(symbols[i] for i in ids if i >= 0) for ids in rows[chosen].tolist()]

        ranked, strings = top_k(np.arange(len(counts)), counts, spell, limit)
        return strings, counts[ranked].tolist()

    @property
    def match_types(self) -> int:
        return len(self._distinct[0]) if self else 0

    @cached_property
    def _distinct(self) -> tuple[Integers, Integers]:
        """Each distinct match as a row of ids, padded with -1; and the row of each hit."""
        size, lengths = len(self.corpus.vocabulary) + 1, self.lasts - self.firsts + 1
        rows = np.zeros((1, 0), np.int64)
        row_of_hit: Integers = np.zeros(len(self), np.int64)
        for distance in range(int(lengths.max(initial=0))):
            ids = (self.corpus.symbols_beside(self.firsts, distance) + 1) * (distance < lengths)
            keys, row_of_hit = factorize(row_of_hit * size + ids)
            rows = np.column_stack((rows[keys // size], keys % size - 1))
        return rows, row_of_hit


def read_query(
    session: Session, string: str, recipe: Recipe, corpus: Corpus | None = None
) -> SearchQuery:
    """Parse a query, and warn of any punctuation in it that is not searched for."""
    query = parse_query(string, recipe, corpus)
    hint = " The only wildcards are * and |; `kwic --regex` takes a regular expression."
    hint *= bool(set(query.dropped) & set("?[]+^$\\"))
    session.warn(*(warning + hint for warning in dropped_warnings(string, query.dropped, recipe)))
    return query


def dropped_warnings(string: str, marks: str, recipe: Recipe) -> list[str]:
    if not marks:
        return []
    remedy = "--keep-punctuation makes each mark a word."
    if recipe.no_punctuation:
        remedy = "Without --no-punctuation, marks can be found."
    verb = "was" if len(marks) == 1 else "were"
    return [f"{quoted(list(marks), 'word')} {verb} dropped from “{string}”. {remedy}"]


def search(session: Session, string: str, corpus: Corpus, recipe: Recipe) -> Found:
    query = read_query(session, string, recipe, corpus)
    found = Found(query, corpus, *StringSearch(query.phrase, corpus.unit).in_works(corpus))
    if not found:
        warn_of_miss(session, string, query, corpus, recipe)
    return found


def warn_of_miss(
    session: Session, string: str, query: SearchQuery, corpus: Corpus, recipe: Recipe
) -> None:
    """Say what would find a query that has no hits."""
    if hint := option_that_finds(string, corpus, recipe):
        session.warn(f"{corpus.name} does not have {quoted([string], corpus.unit)}. {hint}")
    elif recipe.removals():
        session.warn(removal_warning(recipe))
    if any(len(place) > 1 for place in query.phrase) and len(query.phrase) > 2:
        session.warn("| parts single words: “a b|c d” is “a b d” or “a c d”.")


def removal_warning(recipe: Recipe) -> str:
    return f"The text was searched after {' '.join(recipe.removals())}. Try without it."


def character_warnings(session: Session, flag: str, string: str) -> list[str]:
    """Warn that `flag` counts characters, if only by default and if `string` may be a word."""
    if "unit" in session.texts.options or regex.search(f"(?V1){UNSPACED_LETTER}", string):
        return []
    return [f"{flag} went by characters. For words, add --unit word."]


def match_notes(searches: Sequence[Found]) -> tuple[str, ...]:
    """For each query with wildcards or alternatives, a sentence on what it matched."""
    notes = []
    for found in _with_wildcards(searches):
        pairs = zip(*found.matches(_NAMED_MATCHES), strict=True)
        named = [f"“{match}” ({count:,})" for match, count in pairs]
        if more := found.match_types - len(named):
            named.append(f"{quantity(more, 'other')}, which --table matches lists")
        place = f" in {found.corpus.name}" * _has_several_texts(searches)
        notes.append(f"{found.quoted}{place} matched {join_with_and(named)}.")
    return tuple(notes)


def match_tables(searches: Sequence[Found]) -> dict[str, Table]:
    """The table of what the wildcards and alternatives matched, if any query has them."""
    if not (listed := _with_wildcards(searches)):
        return {}

    def fetch(limit: int) -> Cells:
        cells: Cells = {"text": [], "query": [], "match": [], "count": []}
        for found in listed:
            matches, counts = found.matches(limit - len(cells["match"]))
            cells["text"] += [found.corpus.name] * len(matches)
            cells["query"] += [str(found.query)] * len(matches)
            cells["match"] += matches
            cells["count"] += counts
        return cells

    columns = (
        Column("text", "text", on_screen=_has_several_texts(searches)),
        Column("query", "text"),
        Column("match", "text"),
        Column("count", "integer"),
    )
    length = sum(found.match_types for found in listed)
    return {"matches": Table("What the query matched", columns, length, fetch, ranking=True)}


def _with_wildcards(searches: Sequence[Found]) -> list[Found]:
    return [found for found in searches if found and not found.query.is_literal]


def _has_several_texts(searches: Sequence[Found]) -> bool:
    return any(found.corpus is not searches[0].corpus for found in searches)
