"""`--pattern`: compiles a simple regular expression to an automaton that guides the sampler.

Groups and alternatives are not compiled, so `matches` tests every word after it is drawn.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags
from corpuslab.runtime.errors import CorpuslabError

# An item of a pattern: one character or character class, then an optional quantifier.
_ITEM = regex.compile(
    r"(\[\^?+\]?+(?:\\.|[^\]\[\\])*\]|\\[pP]\{[^{}]*\}|\\[wWdDsS]|\\\W|[^\\()|\[\]{}*+?^$])"
    r"(?:(?:([*+?])|\{(\d{1,2})(,?)(\d{0,2})\})\??)?"
)
_QUANTIFIERS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_MAX_STATES = 16
_TIMEOUT = 2.0  # seconds for one batch of words

Repeat = tuple[Flags, int, int | None]
"""The ids that one item of a pattern matches, and how often at least and at most."""


@dataclass(frozen=True)
class PatternAutomaton:
    """A non-deterministic automaton that starts in state 0."""

    moves: Sequence[tuple[int, Flags, int]]  # from a state, on these ids, to a state
    accepts: Sequence[bool]  # for each state, whether a word may end there


def compile_automaton(
    pattern: "regex.Pattern[str] | None", symbols: Sequence[str], size: int
) -> PatternAutomaton:
    """Return an automaton over `size` ids that accepts every matching word, and perhaps more."""
    any_symbol = np.ones(size, bool)
    accept_all = PatternAutomaton([(0, any_symbol, 0)], [True])
    if pattern is None:
        return accept_all
    body = pattern.pattern.removeprefix("^").removesuffix("$")
    items = list(_ITEM.finditer(body))
    if sum(len(item[0]) for item in items) != len(body) or any(len(s) > 1 for s in symbols):
        return accept_all
    repeats: list[Repeat] = [] if pattern.pattern.startswith("^") else [(any_symbol, 0, None)]
    for item in items:
        characters, quantifier, low, comma, high = item.groups()
        match, mask = regex.compile(characters, pattern.flags).fullmatch, np.zeros(size, bool)
        mask[: len(symbols)] = [bool(match(symbol)) for symbol in symbols]
        least = int(low or 1)
        most = int(high) if high else None if comma else least
        repeats.append((mask, *_QUANTIFIERS.get(quantifier, (least, most))))
    if not pattern.pattern.endswith("$"):
        repeats.append((any_symbol, 0, None))
    automaton = _concatenate(repeats)
    return automaton if automaton.moves and len(automaton.accepts) <= _MAX_STATES else accept_all


def matches(pattern: "regex.Pattern[str]", words: Sequence[str]) -> list[bool]:
    deadline = time.monotonic() + _TIMEOUT
    try:
        return [
            bool(pattern.search(word, timeout=max(deadline - time.monotonic(), 1e-6)))
            for word in words
        ]
    except TimeoutError:
        raise CorpuslabError(
            f"--pattern was still running after {_TIMEOUT:g} seconds. Simplify it: a repeat inside "
            "a repeat is the usual cause."
        ) from None


def _concatenate(repeats: Sequence[Repeat]) -> PatternAutomaton:
    """Make a state for each symbol of each repeat. The last state of an unbounded repeat loops."""
    moves: list[tuple[int, Flags, int]] = []
    exits, states = [0], 1  # The next repeat may start in any of `exits`.
    for mask, least, most in repeats:
        sources, exits = exits, exits if least == 0 else []
        for taken in range(1, (max(least, 1) if most is None else most) + 1):
            moves += [(source, mask, states) for source in sources]
            if taken >= least:
                exits = [*exits, states]
            sources, states = [states], states + 1
        if most is None:
            moves.append((states - 1, mask, states - 1))
    return PatternAutomaton(moves, [state in exits for state in range(states)])
