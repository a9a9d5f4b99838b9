"""Searches a text for a user's query, and says what the query matched or why it found nothing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import regex

from corpuslab.counts.frequencies import top_k
from corpuslab.hookspecs import UNSPACED_LETTER, UsageError
from corpuslab.runtime.arrays import Integers, factorize
from corpuslab.sdk import Session
from corpuslab.sdk.results import Cells, Column, Table, join_with_and, quantity, quoted
from corpuslab.sdk.texts import Corpus, HiddenWords
from corpuslab.texts.near_misses import option_that_finds
from corpuslab.texts.queries import SearchQuery, parse_query
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import WILDCARD, StringSearch
from corpuslab.texts.text import Text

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
        """Drop the hits in which a wildcard matched a hidden word."""
        if not hidden or self.query.is_literal:
            return self
        symbols, (rows, row_of_hit) = self.corpus.vocabulary.symbols, self._distinct
        typed = Counter(w for place in self.query.phrase for w in {*" ".join(place).split()})

        def is_shown(ids: list[int]) -> bool:  # A word that was typed may be there so many times.
            words = Counter(symbols[i] for i in ids if i >= 0) - typed
            return not any(map(hidden.has, words))

        kept = np.fromiter(map(is_shown, rows.tolist() if self else ()), bool)[row_of_hit]
        return replace(self, firsts=self.firsts[kept], lasts=self.lasts[kept])

    def matches(self, limit: int) -> tuple[list[str], list[int]]:
        """Return the most frequent words or phrases among the hits, and their counts."""
        rows, counts = self._distinct[0], np.bincount(self._distinct[1])
        symbols = self.corpus.vocabulary.symbols

        def spell(chosen: Integers) -> list[str]:
            return [" ".join(symbols[i] for i in ids if i >= 0) for ids in rows[chosen].tolist()]

        ranked, strings = top_k(np.arange(len(counts)), counts, spell, limit)
        return strings, counts[ranked].tolist()

    def unmatched_alternatives(self) -> list[str]:
        phrase, (rows, _) = self.query.phrase, self._distinct
        offsets = np.append(0, np.cumsum((rows >= 0).sum(axis=1)))
        matches = Text(self.corpus.vocabulary, rows[rows >= 0], offsets)
        return [
            string.replace(WILDCARD, "*")
            for at, place in enumerate(phrase)
            for string in (place if place[1:] else ())
            for alone in [StringSearch((*phrase[:at], (string,), *phrase[at + 1 :]), "word")]
            if not len(alone.in_text(matches)[0])
        ]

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
    if not isinstance(string, str):
        raise UsageError(f'{session.command} takes one query, as a string. "eye|eyes" is either.')
    query = parse_query(string, recipe, corpus)
    hint = " The only wildcards are * and |; `kwic --regex` takes a regular expression."
    hint *= bool(set(query.dropped) & set("?[]+^$\\")) or ".*" in string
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
    warn_of_misses(session, string, found, recipe)
    return found


def warn_of_misses(session: Session, string: str, found: Found, recipe: Recipe) -> None:
    """Say what would find a query that has no hits, or name the alternatives that have none."""
    corpus, phrase = found.corpus, found.query.phrase
    has_alternatives = any(place[1:] for place in phrase)
    remedy = " With --layer lemma, give each word's lemma." * (recipe.layer == "lemma")
    remedy += " | parts single words: “a b|c d” is “a b d” or “a c d”." * (len(phrase) > 1)
    if found:
        if has_alternatives and (unmatched := found.unmatched_alternatives()):
            names = quoted(unmatched[:_NAMED_MATCHES], "word")
            session.warn(f"In {corpus.name}, no hit of “{string}” has {names}.{remedy}")
    elif hint := option_that_finds(string, corpus, recipe) or remedy.strip() * has_alternatives:
        session.warn(f"{corpus.name} does not have {quoted([string], corpus.unit)}. {hint}")
    elif recipe.removals():
        session.warn(removal_warning(recipe))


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
