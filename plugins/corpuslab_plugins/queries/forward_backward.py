"""The posterior of lost symbols given both sides, by the forward-backward algorithm.

Paths that leave the model in the same state are merged, so the sums are exact. Only if there are
too many states are the least likely pruned.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corpuslab.models.model import Contexts
from corpuslab.runtime.arrays import Flags, Floats, Integers

SKIP = -1  # fills the optional slots after the end of a gap
_MAX_ARCS_PER_SLOT, _MAX_ARCS = 2_000_000, 40_000_000
_MAX_PREFIXES = 2000

Fillings = list[tuple[list[int], float]]
"""The ids of each filling with its posterior, the likeliest first."""


@dataclass(frozen=True)
class Slot:
    """One position in a stretch of text. A known symbol is a slot with a single choice."""

    choices: Integers  # the ids that may stand here
    optional: bool = False  # The gap may end before this slot.
    ends_gap: bool = True  # False if the next slot belongs to the same gap


@dataclass(frozen=True)
class _Arcs:
    choices: Integers
    weight: Floats  # shape (states, choices), scaled so that the forward sum is 1
    target: Integers  # shape (states, choices): the next state, or -1 if it was pruned


class Lattice:
    """Every way to fill a row of slots, with the forward and backward sums of each state."""

    def __init__(self, start: Contexts, slots: Sequence[Slot]) -> None:
        self.pruned = 0.0  # the greatest share of the forward mass that was pruned at one slot
        self._arcs: list[_Arcs] = []
        self._forward = [np.ones(1)]
        self._max_arcs = min(_MAX_ARCS_PER_SLOT, _MAX_ARCS // len(slots))
        states, ended = start, np.zeros(1, bool)
        for slot, following in zip(slots, [*slots[1:], slots[-1]], strict=True):
            states, ended = self._extend(states, ended, slot, len(following.choices))
        # Each backward vector ends in an extra 0, which is the entry of a pruned state.
        self._backward = [np.append(np.ones(len(states)), 0)]
        for arcs in reversed(self._arcs):
            sums = (arcs.weight * self._backward[0][arcs.target]).sum(axis=1)
            self._backward.insert(0, np.append(sums, 0))

    def best(self, slots: range, count: int) -> tuple[Fillings, bool]:
        """Return the likeliest fillings of these slots, and whether no likelier one was missed.

        This is a beam search: no completion of a prefix has a higher posterior than the prefix.
        """
        if not (total := self._backward[0][0]):
            return [], True
        # For each path into the current slot: its forward mass, its prefix's index and its state.
        mass = self._forward[slots.start]
        prefix, state = np.zeros(len(mass), np.int64), np.arange(len(mass))
        prefixes, best_pruned = np.zeros((1, 0), np.int64), 0.0
        for slot in slots:
            arcs, width = self._arcs[slot], len(self._arcs[slot].choices)
            onward = (mass[:, None] * arcs.weight[state]).ravel()
            target = arcs.target[state].ravel()
            extended = (prefix[:, None] * width + np.arange(width)).ravel()
            posterior = np.bincount(extended, onward * self._backward[slot + 1][target])
            order = np.argsort(-posterior, kind="stable")[: np.count_nonzero(posterior)]
            if slot + 1 < slots.stop:
                paths = np.cumsum(np.bincount(extended)[order])
                fit = np.searchsorted(paths, self._max_arcs // len(self._arcs[slot + 1].choices))
                beam = int(np.clip(fit, 1, max(_MAX_PREFIXES, count)))
                best_pruned = max([best_pruned, *posterior[order[beam : beam + 1]]])
                order = order[:beam]
            prefixes = np.column_stack((prefixes[order // width], arcs.choices[order % width]))
            new_index = np.full(len(posterior), -1)
            new_index[order] = np.arange(len(order))
            kept = (new_index[extended] >= 0) & (target >= 0) & (onward > 0)
            prefix, state, mass = new_index[extended[kept]], target[kept], onward[kept]
        best = posterior[order[:count]]
        fillings = zip(prefixes[:count].tolist(), (best / total).tolist(), strict=True)
        return list(fillings), bool(best[-1] >= best_pruned)

    def _extend(
        self, states: Contexts, ended: Flags, slot: Slot, next_width: int
    ) -> tuple[Contexts, Flags]:
        """Add one slot's arcs. Return the next states, and whether the gap has `ended` in each."""
        choices = np.append(slot.choices, SKIP) if slot.optional else slot.choices
        source = np.repeat(np.arange(len(states)), len(choices))
        symbols = np.tile(choices, len(states))
        before, skips = states.take(source), symbols == SKIP
        weight, after = before.step(np.maximum(symbols, 0))
        # A skip costs nothing and keeps the context. Only more skips may follow it in its gap.
        weight = np.where(skips, 1, weight * ~ended[source])
        after.ids[:, skips], after.depths[skips] = before.ids[:, skips], before.depths[skips]
        skips &= not slot.ends_gap
        codes = 2 * after.state_ids() + skips
        _, firsts, target = np.unique(codes, return_index=True, return_inverse=True)
        forward = np.bincount(target, self._forward[-1][source] * weight)
        scale = forward.sum() or 1
        beam = max(min(self._max_arcs // next_width, int(np.count_nonzero(forward))), 1)
        kept, dropped = np.split(np.argsort(-forward, kind="stable"), [beam])
        self.pruned = max(self.pruned, forward[dropped].sum() / scale)
        new_index = np.full(len(forward), -1)
        new_index[kept] = np.arange(beam)
        shape = len(states), len(choices)
        weight, target = (weight / scale).reshape(shape), new_index[target].reshape(shape)
        self._arcs.append(_Arcs(choices, weight, target))
        self._forward.append(forward[kept] / scale)
        return after.take(firsts[kept]), skips[firsts[kept]]
