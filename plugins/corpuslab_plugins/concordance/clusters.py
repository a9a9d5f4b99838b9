"""Finds the clusters around a query: the n-grams that contain it, for `count --containing`."""

from typing import NamedTuple

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.runtime.arrays import Flags, look_up
from corpuslab.sdk import Session
from corpuslab.sdk.results import Table, ngram_noun, quantity, quoted
from corpuslab.sdk.texts import Input
from corpuslab.texts.search import Phrase, StringSearch
from corpuslab.texts.text import Text
from corpuslab_plugins.concordance.searching import (
    character_warnings,
    match_notes,
    match_tables,
    read_query,
    search,
)


class Clusters(NamedTuple):
    quoted: str  # the query
    rows: Flags  # for each n-gram of the frequency list, whether it contains the query
    notes: tuple[str, ...]  # on what its wildcards matched
    tables: dict[str, Table]

    @classmethod
    def of(
        cls, session: Session, source: Input, frequencies: FrequencyList, string: str
    ) -> "Clusters":
        recipe = session.texts.recipe_for(source)
        corpus = session.texts.peek(source, recipe)
        query = read_query(session, string, recipe, corpus)
        rows = _rows_containing(frequencies, query.phrase)
        # The text itself shows what a wildcard matched, and why no n-gram has the query.
        is_plain = query.is_literal and rows.any()
        searches = [] if is_plain else [search(session, string, corpus, recipe)]
        if any(searches) and not rows.any():
            shortest = int((searches[0].lasts - searches[0].firsts).min()) + 1
            if shortest > frequencies.symbols.shape[1]:
                length = quantity(shortest, ngram_noun(recipe.unit, 1))
                session.warn(f"“{string}” is {length} long, so no n-gram contains it. Raise -n.")
        session.warn(*character_warnings(session, "--containing", string))
        return cls(
            quoted([str(query)], recipe.unit), rows, match_notes(searches), match_tables(searches)
        )


def _rows_containing(frequencies: FrequencyList, phrase: Phrase) -> Flags:
    vocabulary, (size, order) = frequencies.vocabulary, frequencies.symbols.shape
    finder, flags = StringSearch(phrase, vocabulary.unit), np.zeros(size, bool)
    can_start = finder.first_symbols(vocabulary)
    for column in frequencies.symbols.T:
        flags |= look_up(can_start, column)
    # Only those n-grams can contain a hit. They are searched as a text, with a line for each.
    rows = np.flatnonzero(flags)
    lines = Text(vocabulary, frequencies.symbols[rows].ravel(), np.arange(len(rows) + 1) * order)
    flags[:] = False
    flags[rows[finder.in_text(lines)[0] // order]] = True
    return flags
