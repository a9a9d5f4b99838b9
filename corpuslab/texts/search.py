"""Finds a string, or a phrase with wildcards and alternatives, in tokenized text."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import regex

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Integers, look_up, run_starts
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.text import END, START, Text, Vocabulary
from corpuslab.texts.tokenizing import LOST, UNSPACED_LETTER

WILDCARD = LOST  # stands for `*` in a prepared word, since every tokenizer takes it for a letter
Phrase = tuple[tuple[str, ...], ...]  # for each place in turn, the strings that may stand there
Hits = tuple[Integers, Integers]  # the position of each hit's first token, and of its last
NO_HITS = np.zeros(0, np.int64), np.zeros(0, np.int64)


class _Step(NamedTuple):
    """A token that spells a string from the offset `start`. The next token starts at `stop`."""

    start: int
    stop: int
    symbols: int | Flags  # the token's id or, for a wildcard, whether each id will do

    def accepts(self, ids: Integers) -> Flags:
        return ids == self.symbols if isinstance(self.symbols, int) else look_up(self.symbols, ids)


_Plan = list[list[list[_Step]]]  # for each place, for each of its strings, the steps by their start


class StringSearch:
    """Finds a string or a `Phrase` as whole tokens. Overlapping hits count, as among n-grams.

    Of several hits that start at one token, only the longest counts.
    """

    def __init__(self, query: str | Phrase, unit: str) -> None:
        self._phrase = ((query,),) if isinstance(query, str) else query
        strings = [string for place in self._phrase for string in place]
        self._edges = {string: _token_edges(string, unit) for string in strings}
        words = (word for string in strings for word in string.split(" "))
        self._wildcards = {word for word in words if WILDCARD in word and unit == "word"}

    def in_works(self, text: JoinedText) -> Hits:
        """A work's tokens are loaded only if its vocabulary can spell the string."""
        found, starts = [NO_HITS], text.offsets.tolist()
        matches = {w: matching_symbols(w, text.vocabulary.symbols) for w in self._wildcards}

        def matching(index: int, word: str) -> Flags:
            return matches[word].take(text.ids_of_part(index))

        for index, part in enumerate(progress.track(text.parts, "Searching")):
            vocabulary = part.vocabulary()
            if plan := self._plan(vocabulary.symbols, partial(matching, index)):
                firsts, lasts = _follow(plan, Text(vocabulary, *part.tokens()))
                found.append((firsts + starts[index], lasts + starts[index]))
        return joined_hits(found)

    def in_text(self, text: Text) -> Hits:
        return _follow(plan, text) if (plan := self._plan_for(text.vocabulary)) else NO_HITS

    def first_symbols(self, vocabulary: Vocabulary) -> Flags:
        """Return, for each symbol of the vocabulary, whether a match can start with it."""
        ids, flags = np.arange(len(vocabulary)), np.zeros(len(vocabulary), bool)
        for steps in next(iter(self._plan_for(vocabulary)), ()):
            for step in steps:
                flags |= step.accepts(ids) & (step.start == 0)
        return flags

    def _plan_for(self, vocabulary: Vocabulary) -> _Plan:
        symbols = vocabulary.symbols
        markers = len({END, START}.intersection(symbols[-2:]))  # They follow the sorted symbols.
        ordinary = symbols[: len(symbols) - markers]
        return self._plan(ordinary, partial(matching_symbols, symbols=symbols))

    def _plan(self, symbols: Sequence[str], matching: Callable[[str], Flags]) -> _Plan:
        """Find the ways to spell the phrase with the sorted `symbols`. There may be none."""
        plan = []
        for place in self._phrase:
            spellings = (self._steps(string, symbols, matching) for string in place)
            plan.append(list(filter(None, spellings)))
            if not plan[-1]:
                return []
        return plan

    def _steps(
        self, string: str, symbols: Sequence[str], matching: Callable[[str], Flags]
    ) -> list[_Step]:
        """The list is empty unless its steps lead to the end of the string."""
        steps, reached, edges = [], {0}, self._edges[string]
        for start in (at for at in range(len(string)) if at in reached):
            if (word := string[start:].partition(" ")[0]) in self._wildcards:
                if (flags := matching(word)).any():
                    steps.append(_Step(start, edges[start + len(word)], flags))
                    reached.add(steps[-1].stop)
                continue
            for stop in (at for at in edges if at > start):
                id_ = bisect_left(symbols, token := string[start:stop])
                if id_ == len(symbols) or not symbols[id_].startswith(token):
                    break
                if symbols[id_] == token:
                    steps.append(_Step(start, edges[stop], id_))
                    reached.add(edges[stop])
        return steps if len(string) in reached else []


def matching_symbols(word: str, symbols: Sequence[str]) -> Flags:
    """For each symbol, whether it matches a word with wildcards. <s> and </s> never do."""
    # A capital sigma beside a wildcard may stand for either of its small forms.
    first, *inner, last = (re.sub("[σς]", "[σς]", re.escape(s)) for s in word.split(WILDCARD))
    # Atomic groups keep a word with many wildcards from taking exponential time.
    pattern = re.compile(f"{first}{''.join(f'(?>.*?{each})' for each in inner)}.*{last}")
    return np.fromiter(map(bool, map(pattern.fullmatch, symbols)), bool, len(symbols))


def _token_edges(string: str, unit: str) -> dict[int, int]:
    """For each offset in the string at which a token may stop, where the next one then starts."""
    if unit != "word":
        return {at: at for at in range(1, len(string) + 1)}
    # In scripts without spaces, a word may end after any letter.
    edge = rf"(?V1)(?= )|\Z|(?<={UNSPACED_LETTER}\p{{M}}*)(?={UNSPACED_LETTER})"
    stops = (match.start() for match in regex.finditer(edge, string))
    return {at: at + (string[at : at + 1] == " ") for at in stops}


def _follow(plan: _Plan, text: Text) -> Hits:
    so_far: Hits | None = None  # the hits of the places before this one
    for place in plan:
        so_far = _distinct([_follow_string(steps, so_far, text.symbols) for steps in place])
    assert so_far
    firsts, lasts = so_far
    if len(firsts) and (lasts > firsts).any():
        in_line = lasts < text.line_offsets[text.line_offsets.searchsorted(firsts, "right")]
        firsts, lasts = firsts[in_line], lasts[in_line]
        order = np.lexsort((-lasts, firsts))
        longest = order[run_starts(firsts[order])]
        return firsts[longest], lasts[longest]
    return (firsts := np.sort(firsts, kind="stable")), firsts


def _follow_string(steps: list[_Step], so_far: Hits | None, ids: Integers) -> Hits:
    """Extend the hits by one string. Without hits, find the string anywhere."""
    matched: dict[int, list[Hits]] = defaultdict(list)  # by how far into the string they reach
    for step in steps:
        if before := joined_hits(matched[step.start]) if step.start else so_far:
            firsts, lasts = before
            goes_on = step.accepts(ids.take(lasts + 1, mode="clip"))
            matched[step.stop].append((firsts[goes_on], lasts[goes_on] + 1))
        else:
            matched[step.stop].append((uses := step.accepts(ids).nonzero()[0], uses))
    return joined_hits(matched[max(matched)])


def _distinct(parts: Sequence[Hits]) -> Hits:
    """Join the hits of alternatives. Two of them may have matched the same tokens."""
    firsts, lasts = joined_hits(parts)
    if len(parts) == 1:
        return firsts, lasts
    longest = int((lasts - firsts).max(initial=0)) + 1
    keys = np.sort(firsts * longest + lasts - firsts)
    firsts, lengths = np.divmod(keys[run_starts(keys)], longest)
    return firsts, firsts + lengths


def joined_hits(parts: Sequence[Hits]) -> Hits:
    if len(parts) == 1:
        return parts[0]
    firsts, lasts = map(np.concatenate, zip(*parts, strict=True))
    return firsts, lasts
