"""Trains a model from the probability that a smoother keeps and passes down at each order.

The form (see `Smoother`) says how orders combine. "flat" uses no lower order, and "score" does not
sum to 1. h is a context, h' is h without its oldest symbol, and V is the vocabulary's size.
"""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from corpuslab.models.counting import Ngrams, TrainingCounts, require_memory
from corpuslab.models.lexicon import Lexicon, LexiconRules
from corpuslab.models.mcmc import GibbsChain
from corpuslab.models.method import Method, Smoothed
from corpuslab.models.model import Level, Model
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, chunks, look_up
from corpuslab.runtime.workers import thread_for_each
from corpuslab.texts.text import Text


@dataclass(frozen=True)
class Estimate:
    """An unpruned model, with the details of its estimation. Each list has an item per order."""

    model: Model  # lists every counted n-gram, under the id that it has in the counts
    parameters: list[dict[str, float]]
    notes: list[str]  # only for the orders that have one
    kept: list[Floats]  # each n-gram's discounted probability; empty unless `explained`
    wanted: list[Flags]  # the n-grams that pruning must keep
    sampling: dict[str, Any] | None  # the record of a Gibbs sampler's run, if there was one


def estimate(
    counted: TrainingCounts, method: Method, *, explained: bool = False, stoppable: bool = False
) -> Estimate:
    """Smooth each order in turn, from 1 up. If `stoppable`, Ctrl-C ends only the sampling."""
    lexicon, form, smoother = counted.lexicon, method.form, method.smoother
    chain = GibbsChain(method.seed, stoppable=stoppable)
    sizes = [len(ngrams.keys) for ngrams in counted.ngrams[: method.order]]
    # Extra bytes per n-gram: `fit` holds all orders at once, and a sampler has its own state.
    require_memory(sizes, sum(sizes) * (32 * bool(smoother.fit) + 80 * smoother.sampled))
    wanted: list[Flags] = []
    levels: list[Level] = []
    kept_by_order: list[Floats] = []
    parameters, notes, unseen_is_zero = [], [], False
    backoff_weights = _BackoffWeights(lexicon)
    for smoothed in method.shares(counted, chain):
        ngrams = counted.ngrams[len(levels)]
        progress.report("Smoothing", len(levels), method.order)
        shares, highest_pruned = smoothed.shares, method.pruned_up_to(len(levels) + 1)
        unseen_is_zero |= shares.unseen_is_zero and form == "flat"
        kept, passed = _expand_shares(ngrams, smoothed, highest_pruned, form, unseen_is_zero)
        if not levels:
            lower = (ngrams.count > 0) / lexicon.size  # 1/V, but 0 for <s> and an uncounted <unk>
        elif form == "flat":
            lower = np.full(len(kept), 1 / lexicon.size)
        else:
            lower = look_up(levels[-1].probability, ngrams.suffix)
        if form == "backoff":
            probability, backoff = backoff_weights.next_order(ngrams, kept, passed, lower)
        else:
            probability, backoff = _interpolate(ngrams, kept, passed, lower, form), passed
        if not (levels or ngrams.count[lexicon.unknown]):
            probability[lexicon.unknown] = backoff[0] / lexicon.size
        levels.append(Level(ngrams.keys, probability, backoff))
        if explained:
            kept_by_order.append(kept)
        wanted.append(kept > 0 if form == "backoff" else ngrams.count > highest_pruned)
        parameters.append(dict(shares.parameters))
        if shares.note:
            notes.append(f"Order {len(levels)}: {shares.note}.")
        del smoothed, shares, kept, lower  # Free them before the next, larger order.
    model = Model(lexicon, levels, form == "flat", unseen_is_zero, form == "score")
    return Estimate(model, parameters, notes, kept_by_order, wanted, chain.record())


def prune(estimated: Estimate, counted: TrainingCounts) -> Model:
    """Keep only the n-grams in `estimated.wanted`, with their prefixes and suffixes."""
    model = estimated.model
    if all(flags.all() for flags in estimated.wanted[1:]):
        return model
    needed = [flags.copy() for flags in estimated.wanted]
    for order in range(model.order - 1, 1, -1):
        ngrams = counted.ngrams[order]
        needed[order - 1][ngrams.context[needed[order]]] = True
        needed[order - 1][ngrams.suffix[needed[order]]] = True
    levels, size = [model.levels[0]], len(model.lexicon)
    stays = np.ones(size, bool)
    for level, ngrams in zip(model.levels[1:], counted.ngrams[1:], strict=False):
        backoff, new_ids = level.backoff[stays], np.cumsum(stays) - 1
        stays = needed[len(levels)]
        keys = new_ids[ngrams.context[stays]] * size + level.keys[stays] % size
        levels.append(Level(keys, level.probability[stays], backoff))
    return replace(model, levels=levels)


def _interpolate(ngrams: Ngrams, kept: Floats, passed: Floats, lower: Floats, form: str) -> Floats:
    """Return kept + passed × lower for each n-gram, overwriting `lower` to save memory."""

    def mix(piece: slice) -> None:
        share, gained = kept[piece], passed.take(ngrams.keys[piece] // ngrams.size) * lower[piece]
        lower[piece] = np.where(share > 0, share, gained) if form == "score" else share + gained

    thread_for_each(mix, list(chunks(len(kept))))
    return lower


def _expand_shares(
    ngrams: Ngrams, smoothed: Smoothed, highest_pruned: int, form: str, unseen_is_zero: bool
) -> tuple[Floats, Floats]:
    """Spread a smoother's shares over all ids. Uncounted and pruned n-grams keep nothing."""
    kept, passed = smoothed.shares.kept, np.full(ngrams.contexts, 1.0 - unseen_is_zero)
    passed[smoothed.contexts] = smoothed.shares.passed
    if highest_pruned or len(kept) < len(ngrams.keys):
        kept = np.zeros(len(ngrams.keys))
        kept[smoothed.counted] = smoothed.shares.kept
    if highest_pruned:
        rare = ngrams.count <= highest_pruned
        freed = np.bincount(ngrams.context[rare], kept[rare], ngrams.contexts)
        kept[rare] = 0
        if unseen_is_zero:  # With no lower order, the remaining n-grams share the freed mass.
            kept[~rare] /= 1 - freed[ngrams.context[~rare]]
        elif form != "score":
            passed += freed
    return kept, passed


class _BackoffWeights:
    """Back-off weights, order by order: passed(h) / Σ p(w | h') over the w that keep nothing in h.

    That sum can be tiny, so it is never computed as 1 less the other probabilities. Every symbol
    listed after h is listed after h' too. So the sum is the mass of the symbols unlisted after h',
    plus the mass of those listed after h' but not after h.
    """

    def __init__(self, lexicon: Lexicon) -> None:
        # For each context of the previous order: how many symbols it lists, and the probability
        # of the listed and of the unlisted symbols.
        self._listed: Integers = np.array([lexicon.size - lexicon.spare])
        self._listed_mass = np.ones(1)
        self._unlisted_mass = np.array([lexicon.spare / lexicon.size])
        self._shorter: Integers | None = None  # for each context of the next order, its h'

    def next_order(
        self, ngrams: Ngrams, kept: Floats, passed: Floats, lower: Floats
    ) -> tuple[Floats, Floats]:
        """Return the probabilities and the back-off weights of the next order."""
        context = ngrams.context

        def per_context(values: Floats) -> Floats:
            return np.bincount(context, values, ngrams.contexts).astype(float, copy=False)

        listed, unlisted = self._listed, self._unlisted_mass
        if (shorter := self._shorter) is not None:
            listed = np.bincount(context, minlength=ngrams.contexts)
            only_shorter = np.maximum(self._listed_mass[shorter] - per_context(lower), 0)
            unlisted = unlisted[shorter] + only_shorter * (listed < self._listed[shorter])
        receiving = unlisted + per_context(lower * (kept == 0))
        # Where every symbol has followed a context, they all share its passed mass.
        is_full = receiving == 0
        backoff = np.divide(passed, receiving, out=passed.copy(), where=~is_full & (listed > 0))
        receives = (kept == 0) | is_full[context]
        probability = kept + receives * backoff[context] * lower
        self._listed, self._shorter = listed, ngrams.suffix
        self._listed_mass, self._unlisted_mass = per_context(probability), backoff * unlisted
        return probability, backoff


@dataclass(frozen=True)
class TrainedModel:
    model: Model
    settings: dict[str, Any]
    baseline: Floats | None = None  # the same method's probabilities at order 1
    tokens: int | None = None
    recipe: dict[str, Any] | None = None  # how the text was split, normalised and tokenized
    inputs: list[dict[str, Any]] = field(default_factory=list)  # the training files
    sampling: dict[str, Any] | None = None  # the record of a Gibbs sampler's run


def train_model(
    text: Text, method: Method, rules: LexiconRules, *, stoppable: bool = False
) -> TrainedModel:
    counted = TrainingCounts(text, rules, method.order)
    # Order 1 first: once Ctrl-C has stopped a sampler, no more work should follow.
    with progress.silenced():
        unigrams = estimate(counted, replace(method, order=1)) if method.order > 1 else None
    estimated = estimate(counted, method, stoppable=stoppable)
    model = prune(estimated, counted)
    settings = model_settings(method, rules)
    settings |= {"estimates": estimated.parameters, "notes": estimated.notes}
    baseline = (unigrams or estimated).model.levels[0].probability
    return TrainedModel(model, settings, baseline, counted.tokens, sampling=estimated.sampling)


def model_settings(method: Method, rules: LexiconRules) -> dict[str, Any]:
    return {
        "model": method.smoother.name,
        "order": method.order,
        **method.options,
        "backoff": method.form == "backoff",
        "prune": list(method.prune),
        **asdict(rules),
        "seed": method.seed,
    }
