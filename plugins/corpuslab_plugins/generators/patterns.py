"""`--pattern`: a regular expression, and as much of it as can steer the drawing."""

import time
from collections.abc import Sequence

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags
from corpuslab.runtime.errors import CorpuslabError
from corpuslab_plugins.generators.constrained_sampling import Pattern

# One character or a class of them, and how often. Groups and alternatives are only checked after.
_ITEM = regex.compile(
    r"(\[\^?+\]?+(?:\\.|[^\]\[\\])*\]|\\[pP]\{[^{}]*\}|\\[wWdDsS]|\\\W|[^\\()|\[\]{}*+?^$])"
    r"(?:(?:([*+?])|\{(\d{1,2})(,?)(\d{0,2})\})\??)?"
)
_BOUNDS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_MOST_STATES = 16
_SECONDS = 2.0  # for one batch of words


def steering(pattern: "regex.Pattern[str]", symbols: Sequence[str], size: int) -> Pattern:
    """An automaton that passes at least every word with a match."""
    body = pattern.pattern.removeprefix("^").removesuffix("$")
    items = list(_ITEM.finditer(body))
    if sum(len(item[0]) for item in items) != len(body) or any(len(s) > 1 for s in symbols):
        return Pattern.anything(size)
    anything = np.ones(size, bool)
    runs: list[tuple[Flags, int, int | None]] = [(anything, 0, None)] * (pattern.pattern[:1] != "^")
    for item in items:
        mask = np.zeros(size, bool)
        mask[: len(symbols)] = list(
            map(bool, map(regex.compile(item[1], pattern.flags).fullmatch, symbols))
        )
        least = int(item[3] or 1)
        runs.append(
            (
                mask,
                *_BOUNDS.get(
                    item[2], (least, int(item[5]) if item[5] else None if item[4] else least)
                ),
            )
        )
    runs += [(anything, 0, None)] * (pattern.pattern[-1:] != "$")
    found = _automaton(runs)
    return found if found.moves and len(found.accepts) <= _MOST_STATES else Pattern.anything(size)


def matches(pattern: "regex.Pattern[str]", words: Sequence[str]) -> list[bool]:
    deadline = time.monotonic() + _SECONDS
    try:
        return [
            bool(pattern.search(word, timeout=max(deadline - time.monotonic(), 1e-6)))
            for word in words
        ]
    except TimeoutError:
        raise CorpuslabError(
            f"--pattern was still running after {_SECONDS:g} seconds. Simplify it: a repeat inside "
            "a repeat is the usual cause."
        ) from None


def _automaton(runs: Sequence[tuple[Flags, int, int | None]]) -> Pattern:
    """A state for each symbol that a run may take; the last of an open run loops."""
    moves: list[tuple[int, Flags, int]] = []
    ready, states = [0], 1  # the states in which the next run may start
    for mask, least, most in runs:
        sources, ready = ready, ready if least == 0 else []
        for taken in range(1, (max(least, 1) if most is None else most) + 1):
            moves += [(source, mask, states) for source in sources]
            sources, ready, states = [states], ready + [states] * (taken >= least), states + 1
        if most is None:
            moves.append((states - 1, mask, states - 1))
    return Pattern(moves, [state in ready for state in range(states)])
