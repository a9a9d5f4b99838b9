"""Writes many samples side by side, a symbol at a time.

The likeliest symbols after a context, in time that grows with their number.

They are the context's own listed symbols, merged with the likeliest of the next shorter context.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from corpuslab.hookspecs import Generator
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.models.contexts import Contexts
from corpuslab.models.model import Model
from corpuslab.models.sampling import NOTHING, Sampler
from corpuslab.models.scoring import safe_log
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers
from corpuslab.texts.text import Text


@dataclass(frozen=True)
class Samples:
    text: Text  # what follows the prompt; here a line may be empty
    log_probability: Floats  # of the prompt too, and of </s> where it was reached
    finished: Flags


class Step:
    """What a generator is given: the `NextSymbols` of the plugin contract."""

    def __init__(self, places: Contexts) -> None:
        self.places = places
        self.spellings = places.model.lexicon.vocabulary.spell(places.model.levels[0].keys[:, None])
        self._sampler = cache(partial(Sampler, places.model))
        self._likeliest = Likeliest(places.model)

    def draw(self, random: np.random.Generator, temperature: float = 1.0) -> Integers:
        return self._sampler(temperature).draw(self.places, random)

    def likeliest(self, count: int = 0, mass: float = 1.0) -> list[tuple[Integers, Floats]]:
        return self._likeliest.at(self.places, count, mass)


def generate_samples(
    model: Model,
    prompt: Sequence[int],
    count: int,
    longest: int,
    choose: Callable[[Step], Integers],
) -> Samples:
    lexicon = model.lexicon
    place, log = Contexts.after(model, [] if lexicon.start is None else [lexicon.start]), 0.0
    for symbol in prompt:
        probability, place = place.step(np.array([symbol]))
        log += float(safe_log(probability)[0])
    step, open_ = Step(place.take(np.zeros(count, np.int64))), np.arange(count)
    logs, finished = np.full(count, log), np.zeros(count, bool)
    owners: list[Integers] = []
    written: list[Integers] = []
    while len(open_) and len(written) < longest:
        progress.report("Writing", count - len(open_), count)
        symbols = choose(step)
        possible = symbols != NOTHING
        open_, symbols = open_[possible], symbols[possible]
        probabilities, places = step.places.take(possible).step(symbols)
        logs[open_] += safe_log(probabilities)
        goes_on = symbols < lexicon.ordinary
        finished[open_[~goes_on]] = True
        open_, step.places = open_[goes_on], places.take(goes_on)
        owners.append(open_)
        written.append(symbols[goes_on])
    owner = np.concatenate(owners)
    offsets = np.concatenate(([0], np.cumsum(np.bincount(owner, minlength=count))))
    symbols = np.concatenate(written)[np.argsort(owner, kind="stable")]
    return Samples(Text(lexicon.vocabulary, symbols, offsets), logs, finished)


Chain = tuple[tuple[int, int], ...]
"""The listed contexts, shortest first, each as its level and its id. Level 0 is order 1."""

_UNIFORM = (-1, 0)


class Likeliest:
    """Never gives <unk>."""

    def __init__(self, model: Model) -> None:
        self._model, self._allowed = model, model.lexicon.writable()
        self._ranked = lru_cache(4096)(self._merged)
        self._listed = lru_cache(4096)(self._own)
        self._mass = lru_cache(2**16)(self._summed)

    def at(self, places: Contexts, count: int, mass: float) -> list[tuple[Integers, Floats]]:
        """For each place the fewest symbols that hold `mass`, but at most `count` (0: any)."""
        _, firsts, kinds = np.unique(places.codes(), return_index=True, return_inverse=True)
        found = [self._head(self._chain(places, first), count, mass) for first in firsts.tolist()]
        return list(map(found.__getitem__, kinds.tolist()))

    def _chain(self, places: Contexts, place: int) -> Chain:
        known = tuple(
            (n, id_) for n, id_ in enumerate(places.ids[:, place].tolist(), 1) if id_ >= 0
        )
        if not (self._model.flat and (depth := places.depths[place])):
            return ((0, 0), *known)
        longest = tuple(link for link in known if link[0] == depth)
        return (_UNIFORM, *longest) if longest or not self._model.unseen_is_zero else ()

    def _head(self, chain: Chain, count: int, mass: float) -> tuple[Integers, Floats]:
        count, length = count or len(self._allowed), 16
        wanted = mass * self._mass(chain) * (1 - 1e-12) if mass < 1 else np.inf
        while True:
            symbols, probabilities = self._ranked(chain, length)
            enough = int(np.searchsorted(np.cumsum(probabilities), wanted)) + 1
            if min(enough, count) <= length or len(symbols) < length:
                return symbols[: min(enough, count)], probabilities[: min(enough, count)]
            length *= 16

    def _merged(self, chain: Chain, length: int) -> tuple[Integers, Floats]:
        if not chain:
            return np.zeros(0, np.int64), np.zeros(0)
        symbols, probabilities, backoff = self._listed(*chain[-1])
        # Rounded up to a power of 2, so that the shorter context's answer is found in the cache.
        lower, theirs = self._ranked(chain[:-1], 1 << (length + len(symbols)).bit_length())
        unlisted = np.flatnonzero(~np.isin(lower, symbols, kind="table"))[:length]
        symbols = np.concatenate((symbols, lower[unlisted]))
        probabilities = np.concatenate((probabilities, backoff * theirs[unlisted]))
        best = np.argsort(-probabilities, kind="stable")[
            : min(length, np.count_nonzero(probabilities))
        ]
        return symbols[best], probabilities[best]

    def _summed(self, chain: Chain) -> float:
        if not chain:
            return 0.0
        symbols, probabilities, backoff = self._listed(*chain[-1])
        lower = np.zeros(len(symbols))
        for link in chain[:-1]:
            theirs, values, weight = self._listed(*link)
            places = np.searchsorted(theirs, symbols).clip(max=len(theirs) - 1)
            lower = np.where(theirs[places] == symbols, values[places], weight * lower)
        return float(probabilities.sum() + backoff * max(self._mass(chain[:-1]) - lower.sum(), 0))

    def _own(self, level: int, context: int) -> tuple[Integers, Floats, float]:
        """Its symbols, their probabilities and its weight. <unk> is always there, with 0."""
        size = len(self._allowed)
        if level <= 0:
            unigrams, even = self._model.levels[0], np.full(size, 1 / self._model.lexicon.size)
            return (
                unigrams.keys,
                np.where(self._allowed, unigrams.probability if level == 0 else even, 0),
                0,
            )
        found = self._model.levels[level]
        low, high = np.searchsorted(found.keys, (context * size, (context + 1) * size - 1))
        symbols = np.append(found.keys[low:high] - context * size, size - 1)
        return symbols, np.append(found.probability[low:high], 0), found.backoff[context]


def choose_checked(
    generator: Generator, random: np.random.Generator, options: dict[str, Any], step: Step
) -> Integers:
    with plugin_errors(generator):
        symbols = np.asarray(generator.choose(step, random, **options), np.int64)
        allowed = np.append(step.places.model.lexicon.writable(), True)
        if symbols.shape != (len(step.places),) or symbols.min() < -1 or not allowed[symbols].all():
            raise ValueError("it must choose a symbol or </s> for each sample")
    return symbols
