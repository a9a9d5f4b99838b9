"""Generates many samples in parallel, one symbol at a time. A `Generator` chooses each symbol."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from corpuslab.hookspecs import Generator
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.models.model import Contexts, Model
from corpuslab.models.sampling import NO_SYMBOL, Sampler
from corpuslab.models.scoring import safe_log
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.options import as_keywords
from corpuslab.sdk.results import Cells
from corpuslab.texts.text import Text

BackoffChain = tuple[tuple[int, int], ...]
"""The suffixes of a context that the model stores, shortest first, each as (level, id).

Level 0 is order 1, and level -1 the uniform distribution.
"""


@dataclass(frozen=True)
class Samples:
    prompt: Sequence[str]
    text: Text  # a line for each sample, without the prompt; a line may be empty
    log_probability: Floats  # includes the prompt, and </s> if the sample is finished
    finished: Flags

    def cells(self) -> Cells:
        separator, lines = self.text.vocabulary.separator, self.text.lines(self.text.line_count)
        return {
            "text": [separator.join(filter(None, [*self.prompt, line])) for line in lines],
            "log_probability": self.log_probability.tolist(),
            "length": np.diff(self.text.line_offsets).tolist(),
            "finished": self.finished.tolist(),
        }


def generate_samples(
    model: Model,
    prompt: Sequence[str],
    count: int,
    max_length: int,
    generator: Generator,
    options: Mapping[str, Any],
    seed: int,
) -> Samples:
    """Continue the prompt `count` times, each time up to </s> or for `max_length` symbols."""
    lexicon, random = model.lexicon, np.random.default_rng(seed)
    context = Contexts.after(model, [] if lexicon.start is None else [lexicon.start])
    logs, finished = np.zeros(count), np.zeros(count, bool)
    for symbol in lexicon.ids_of(prompt):
        probability, context = context.step(np.array([symbol]))
        logs += safe_log(probability)[0]
    predictions = Predictions(context.take(np.zeros(count, np.int64)))
    active = np.arange(count)  # the samples that are still growing
    steps: list[tuple[Integers, Integers]] = []  # the samples that grew, and their new symbols
    while len(active) and len(steps) < max_length:
        progress.report("Writing", count - len(active), count)
        symbols = predictions.chosen_by(generator, random, options)
        possible = symbols != NO_SYMBOL
        active, symbols = active[possible], symbols[possible]
        probabilities, contexts = predictions.contexts.take(possible).step(symbols)
        logs[active] += safe_log(probabilities)
        continues = symbols < lexicon.ordinary_count
        finished[active[~continues]] = True
        active, predictions.contexts = active[continues], contexts.take(continues)
        steps.append((active, symbols[continues]))
    sample_ids, symbols = map(np.concatenate, zip(*steps, strict=True))
    if not (len(symbols) or finished.any()):
        raise InputError(
            "The model allows nothing after the prompt. Choose a --model that smooths."
        )
    offsets = np.concatenate(([0], np.cumsum(np.bincount(sample_ids, minlength=count))))
    text = Text(lexicon.vocabulary, symbols[np.argsort(sample_ids, kind="stable")], offsets)
    return Samples(prompt, text, logs, finished)


class Predictions:
    """The next-symbol distribution of each unfinished sample. Implements `NextSymbols`."""

    def __init__(self, contexts: Contexts) -> None:
        self.contexts, model = contexts, contexts.model
        self.spellings = model.lexicon.vocabulary.spell(model.levels[0].keys[:, None])
        self._sampler = cache(partial(Sampler, model))
        self._ranker = SymbolRanker(model)

    def draw(self, random: np.random.Generator, temperature: float = 1.0) -> Integers:
        return self._sampler(temperature).draw(self.contexts, random)

    def likeliest(self, count: int = 0, mass: float = 1.0) -> list[tuple[Integers, Floats]]:
        _, firsts, groups = np.unique(
            self.contexts.state_ids(), return_index=True, return_inverse=True
        )
        chains = (_backoff_chain(self.contexts, first) for first in firsts.tolist())
        rankings = [self._ranker.likeliest(chain, count, mass) for chain in chains]
        return list(map(rankings.__getitem__, groups.tolist()))

    def chosen_by(
        self, generator: Generator, random: np.random.Generator, options: Mapping[str, Any]
    ) -> Integers:
        with plugin_errors(generator):
            ids = np.asarray(generator.choose(self, random, **as_keywords(options)), np.int64)
            allowed = np.append(self.contexts.model.lexicon.generable(), True)  # and NO_SYMBOL
            is_one_each = ids.shape == (len(self.contexts),)
            if not is_one_each or ids.min() < NO_SYMBOL or not allowed[ids].all():
                raise ValueError("it must choose a symbol or </s> for each sample")
        return ids


class SymbolRanker:
    """Finds the likeliest symbols after a context, without scoring the whole vocabulary.

    The symbols listed for the context (those that the model stores an n-gram for) are merged with
    the likeliest symbols of the next shorter context. <unk> is never included.
    """

    def __init__(self, model: Model) -> None:
        self._model, self._generable = model, model.lexicon.generable()
        self._top = lru_cache(4096)(self._uncached_top)
        self._listed = lru_cache(4096)(self._uncached_listed)
        self._total = lru_cache(2**16)(self._uncached_total)

    def likeliest(self, chain: BackoffChain, count: int, mass: float) -> tuple[Integers, Floats]:
        """Return the likeliest symbols, until they sum to `mass` or number `count` (0: any)."""
        count, length = count or len(self._generable), 16
        target_mass = mass * self._total(chain) * (1 - 1e-12) if mass < 1 else np.inf
        while True:
            symbols, probabilities = self._top(chain, length)
            needed = min(int(np.searchsorted(np.cumsum(probabilities), target_mass)) + 1, count)
            if needed <= length or len(symbols) < length:
                return symbols[:needed], probabilities[:needed]
            length *= 16

    def _uncached_top(self, chain: BackoffChain, length: int) -> tuple[Integers, Floats]:
        if not chain:
            return np.zeros(0, np.int64), np.zeros(0)
        symbols, probabilities, backoff = self._listed(*chain[-1])
        # Rounded up to a power of 2, so that the shorter context's ranking is found in the cache.
        lower_symbols, lower = self._top(chain[:-1], 1 << (length + len(symbols)).bit_length())
        unlisted = np.flatnonzero(~np.isin(lower_symbols, symbols, kind="table"))[:length]
        symbols = np.concatenate((symbols, lower_symbols[unlisted]))
        probabilities = np.concatenate((probabilities, backoff * lower[unlisted]))
        length = min(length, int(np.count_nonzero(probabilities)))
        best = np.argsort(-probabilities, kind="stable")[:length]
        return symbols[best], probabilities[best]

    def _uncached_total(self, chain: BackoffChain) -> float:
        if not chain:
            return 0.0
        symbols, probabilities, backoff = self._listed(*chain[-1])
        lower = np.zeros(len(symbols))  # the probabilities of `symbols` in the shorter context
        for suffix in chain[:-1]:
            listed, values, weight = self._listed(*suffix)
            at = np.searchsorted(listed, symbols).clip(max=len(listed) - 1)
            lower = np.where(listed[at] == symbols, values[at], weight * lower)
        return float(probabilities.sum() + backoff * max(self._total(chain[:-1]) - lower.sum(), 0))

    def _uncached_listed(self, level: int, context: int) -> tuple[Integers, Floats, float]:
        """Return a context's symbols, probabilities and backoff. <unk> is always listed, with 0."""
        size, ngrams = len(self._generable), self._model.levels[max(level, 0)]
        if level <= 0:
            probabilities = ngrams.probability if level == 0 else 1 / self._model.lexicon.size
            return ngrams.keys, np.where(self._generable, probabilities, 0), 0
        low, high = np.searchsorted(ngrams.keys, (context * size, (context + 1) * size - 1))
        symbols = np.append(ngrams.keys[low:high] - context * size, size - 1)
        return symbols, np.append(ngrams.probability[low:high], 0), ngrams.backoff[context]


def _backoff_chain(contexts: Contexts, index: int) -> BackoffChain:
    model, ids = contexts.model, contexts.ids[:, index].tolist()
    listed = [(level, id_) for level, id_ in enumerate(ids, 1) if id_ >= 0]
    if not (model.flat and (depth := contexts.depths[index])):
        return ((0, 0), *listed)
    # A flat model uses no lower orders: it backs off straight to the uniform distribution.
    longest = [suffix for suffix in listed if suffix[0] == depth]
    return ((-1, 0), *longest) if longest or not model.unseen_is_zero else ()
