"""The posterior of lost symbols given both sides, by the forward-backward algorithm.

A stretch is a row of slots. Paths that leave the model in the same state are merged, so that the
sums are exact unless there are more states than fit, and then the least likely are let go.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.models.contexts import Contexts
from corpuslab.runtime.arrays import Flags, Floats, Integers

SKIP = -1
"""In an optional slot: the gap has ended."""

_MOST_ARCS, _MOST_ARCS_IN_ALL = 2_000_000, 40_000_000
_MOST_PREFIXES = 2000


@dataclass(frozen=True)
class Slot:
    choices: Integers
    optional: bool = False
    ends_gap: bool = True


@dataclass(frozen=True)
class _Arcs:
    choices: Integers
    weight: Floats  # (states, choices), scaled so that the forward sum is 1
    target: Integers  # (states, choices) the state after it; -1 if that was let go


class Lattice:
    def __init__(self, start: Contexts, slots: Sequence[Slot]) -> None:
        self.lost = 0.0  # the greatest share of the forward mass that was let go at one slot
        self._arcs: list[_Arcs] = []
        self._forward = [np.ones(1)]
        self._most_arcs = min(_MOST_ARCS, _MOST_ARCS_IN_ALL // len(slots))
        places, ended = start, np.zeros(1, bool)
        for slot, following in zip(slots, [*slots[1:], slots[-1]], strict=True):
            places, ended = self._extend(places, ended, slot, len(following.choices))
        # One entry more, which is 0, for the states that were let go.
        self._backward = [np.append(np.ones(len(places)), 0)]
        for arcs in reversed(self._arcs):
            sums = (arcs.weight * self._backward[0][arcs.target]).sum(axis=1)
            self._backward.insert(0, np.append(sums, 0))

    def best(self, slots: range, count: int) -> tuple[list[tuple[list[int], float]], bool]:
        """The likeliest fillings of these slots with their posteriors, and whether none was missed.

        A prefix's posterior bounds that of all its completions.
        """
        if not (total := self._backward[0][0]):
            return [], True
        # Each way to reach a prefix: the prefix's index, the state, and the forward mass.
        mass = self._forward[slots.start]
        owner, state = np.zeros(len(mass), np.int64), np.arange(len(mass))
        prefixes, bound = np.zeros((1, 0), np.int64), 0.0
        for slot in slots:
            arcs, width = self._arcs[slot], len(self._arcs[slot].choices)
            onward, target = mass[:, None] * arcs.weight[state], arcs.target[state]
            longer = (owner[:, None] * width + np.arange(width)).ravel()
            posterior = np.bincount(longer, (onward * self._backward[slot + 1][target]).ravel())
            order = np.argsort(-posterior, kind="stable")[: np.count_nonzero(posterior)]
            if slot + 1 < slots.stop:
                ways = np.cumsum(np.bincount(longer)[order])
                fit = np.searchsorted(ways, self._most_arcs // len(self._arcs[slot + 1].choices))
                room = int(np.clip(fit, 1, max(_MOST_PREFIXES, count)))
                bound, order = max([bound, *posterior[order[room : room + 1]]]), order[:room]
            prefixes = np.column_stack((prefixes[order // width], arcs.choices[order % width]))
            new_index = np.full(len(posterior), -1)
            new_index[order] = np.arange(len(order))
            kept = (new_index[longer] >= 0) & (target.ravel() >= 0) & (onward.ravel() > 0)
            owner, state, mass = new_index[longer[kept]], target.ravel()[kept], onward.ravel()[kept]
        found = posterior[order[:count]]
        fillings = zip(prefixes[:count].tolist(), (found / total).tolist(), strict=True)
        return list(fillings), bool(found[-1] >= bound)

    def _extend(
        self, places: Contexts, ended: Flags, slot: Slot, next_width: int
    ) -> tuple[Contexts, Flags]:
        choices = np.append(slot.choices, SKIP) if slot.optional else slot.choices
        source, symbols = (
            np.repeat(np.arange(len(places)), len(choices)),
            np.tile(choices, len(places)),
        )
        before, skips = places.take(source), symbols == SKIP
        weight, after = before.step(np.maximum(symbols, 0))
        weight = np.where(skips, 1, weight * ~ended[source])
        after.ids[:, skips], after.depths[skips] = before.ids[:, skips], before.depths[skips]
        skips &= not slot.ends_gap
        _, firsts, target = np.unique(
            2 * after.codes() + skips, return_index=True, return_inverse=True
        )
        forward = np.bincount(target, self._forward[-1][source] * weight)
        scale = forward.sum() or 1
        room = max(min(self._most_arcs // next_width, int(np.count_nonzero(forward))), 1)
        order = np.argsort(-forward, kind="stable")
        self.lost = max(self.lost, forward[order[room:]].sum() / scale)
        new_index = np.full(len(forward), -1)
        new_index[order[:room]] = np.arange(room)
        shape = len(places), len(choices)
        self._arcs.append(
            _Arcs(choices, (weight / scale).reshape(shape), new_index[target].reshape(shape))
        )
        self._forward.append(forward[order[:room]] / scale)
        return after.take(firsts[order[:room]]), skips[firsts[order[:room]]]
