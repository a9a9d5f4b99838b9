"""From what a smoother keeps and passes down at each order to a model."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from corpuslab.models.counting import Ngrams, TrainingCounts, require_room
from corpuslab.models.lexicon import Lexicon
from corpuslab.models.mcmc import GibbsChain
from corpuslab.models.method import Method, Smoothed
from corpuslab.models.model import Level, Model
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, chunks, look_up
from corpuslab.runtime.workers import thread_for_each


@dataclass(frozen=True)
class Estimate:
    model: Model  # It lists every n-gram that was counted, under the same id.
    parameters: list[dict[str, float]]  # for each order
    notes: list[str]
    kept: list[Floats]  # for each order, if it was asked for: what each n-gram kept for itself
    wanted: list[Flags]  # for each order, the n-grams that cannot be left to the back-off
    sampling: dict[str, Any] | None


def estimate(
    counted: TrainingCounts, method: Method, *, explained: bool = False, stoppable: bool = False
) -> Estimate:
    lexicon, form, chain = (
        counted.lexicon,
        method.form,
        GibbsChain(method.seed, stoppable=stoppable),
    )
    sizes, smoother = [len(each.keys) for each in counted.ngrams[: method.order]], method.smoother
    # `fit` sees the counts of all orders at once, and a sampler seats each n-gram.
    require_room(sizes, sum(sizes) * (32 * bool(smoother.fit) + 80 * smoother.sampled))
    wanted: list[Flags] = []
    levels: list[Level] = []
    own: list[Floats] = []
    parameters, notes, unseen_is_zero, leftovers = [], [], False, _Leftovers(lexicon)
    for smoothed in method.shares(counted, chain):
        ngrams = counted.ngrams[len(levels)]
        progress.report("Smoothing", len(levels), method.order)
        shares, highest_pruned = smoothed.shares, method.pruned_up_to(len(levels) + 1)
        unseen_is_zero |= shares.unseen_is_zero and form == "flat"
        kept, passed = _for_all_ids(ngrams, smoothed, highest_pruned, form, unseen_is_zero)
        if not levels:
            lower = _is_among_v(ngrams, lexicon) / lexicon.size
        elif form == "flat":
            lower = np.full(len(kept), 1 / lexicon.size)
        else:
            lower = look_up(levels[-1].probability, ngrams.suffix)
        if form == "backoff":
            probability, backoff = leftovers.backed_off(ngrams, kept, passed, lower)
        else:
            probability, backoff = _interpolated(ngrams, kept, passed, lower, form), passed
        if not (levels or ngrams.count[lexicon.unknown]):
            probability[lexicon.unknown] = backoff[0] / lexicon.size
        levels.append(Level(ngrams.keys, probability, backoff))
        own += [kept] * explained
        wanted.append(kept > 0 if form == "backoff" else ngrams.count > highest_pruned)
        parameters.append(dict(shares.parameters))
        notes += [f"Order {len(levels)}: {shares.note}."] if shares.note else []
        del smoothed, shares, kept, lower  # before the next order, which is larger
    model = Model(lexicon, levels, form == "flat", unseen_is_zero, form == "score")
    return Estimate(model, parameters, notes, own, wanted, chain.record())


def pruned(found: Estimate, counted: TrainingCounts) -> Model:
    """Without the n-grams that have nothing of their own, unless a longer one begins or ends so."""
    model = found.model
    if all(flags.all() for flags in found.wanted[1:]):
        return model
    needed = [flags.copy() for flags in found.wanted]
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
    return Model(model.lexicon, levels, model.flat, model.unseen_is_zero, model.is_score)


def _interpolated(ngrams: Ngrams, kept: Floats, passed: Floats, lower: Floats, form: str) -> Floats:
    """It takes the place of `lower`."""

    def mix(piece: slice) -> None:
        own, gained = kept[piece], passed.take(ngrams.keys[piece] // ngrams.size) * lower[piece]
        lower[piece] = np.where(own > 0, own, gained) if form == "score" else own + gained

    thread_for_each(mix, list(chunks(len(kept))))
    return lower


def _for_all_ids(
    ngrams: Ngrams, smoothed: Smoothed, highest_pruned: int, form: str, unseen_is_zero: bool
) -> tuple[Floats, Floats]:
    """What has no count keeps nothing, and what is pruned passes its share down."""
    kept, passed = smoothed.shares.kept, np.full(ngrams.contexts, 1.0 - unseen_is_zero)
    passed[smoothed.contexts] = smoothed.shares.passed
    if highest_pruned or len(kept) < len(ngrams.keys):
        kept = np.zeros(len(ngrams.keys))
        kept[smoothed.counted] = smoothed.shares.kept
    if highest_pruned:
        rare = ngrams.count <= highest_pruned
        freed = np.bincount(ngrams.context[rare], kept[rare], ngrams.contexts)
        kept[rare] = 0
        if unseen_is_zero:  # With no lower order to pass to, the others share it.
            kept[~rare] /= 1 - freed[ngrams.context[~rare]]
        elif form != "score":
            passed += freed
    return kept, passed


def _is_among_v(unigrams: Ngrams, lexicon: Lexicon) -> Flags:
    """All but <s>, and a <unk> that only stands for the spare shares."""
    among = np.ones(len(lexicon), bool)
    among[unigrams.opening] = False
    among[lexicon.unknown] = unigrams.count[lexicon.unknown] > 0
    return among


class _Leftovers:
    """Back-off weights, order by order: passed(h) / Σ p(w | h') over the w that keep nothing in h.

    That sum can be tiny, so it is never taken as 1 less the others. What h lists, h' lists too, so
    it is what h' gives to all it does not list, and to those that it lists and h does not.
    """

    def __init__(self, lexicon: Lexicon) -> None:
        # For each context of the order last done:
        self._listed: Integers = np.array([lexicon.size - lexicon.spare])
        self._listed_mass, self._unlisted_mass = (
            np.ones(1),
            np.array([lexicon.spare / lexicon.size]),
        )
        self._shorter: Integers | None = None  # for each context of the next order, its h'

    def backed_off(
        self, ngrams: Ngrams, kept: Floats, passed: Floats, lower: Floats
    ) -> tuple[Floats, Floats]:
        context = ngrams.context

        def per_context(values: Floats) -> Floats:
            return np.bincount(context, values, ngrams.contexts).astype(float, copy=False)

        listed, outside = self._listed, self._unlisted_mass
        if (shorter := self._shorter) is not None:
            listed = np.bincount(context, minlength=ngrams.contexts)
            only_there = np.maximum(self._listed_mass[shorter] - per_context(lower), 0)
            outside = outside[shorter] + only_there * (listed < self._listed[shorter])
        receiving = outside + per_context(lower * (kept == 0))
        # A context that every symbol has followed has no one to give to, so all take their part.
        full = receiving == 0
        backoff = np.divide(passed, receiving, out=passed.copy(), where=~full & (listed > 0))
        takes = (kept == 0) | full[context]
        probability = kept + takes * backoff[context] * lower
        self._listed, self._shorter = listed, ngrams.suffix
        self._listed_mass, self._unlisted_mass = per_context(probability), backoff * outside
        return probability, backoff
