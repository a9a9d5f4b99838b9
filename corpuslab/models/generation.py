"""Writes many samples side by side, a symbol at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from corpuslab import progress
from corpuslab.arrays import Flags, Floats, Integers
from corpuslab.models.contexts import Contexts
from corpuslab.models.likeliest import Likeliest
from corpuslab.models.model import Model
from corpuslab.models.sampling import NOTHING, Sampler
from corpuslab.models.scoring import safe_log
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
