"""Runs a sampler's sweeps: the seed, the progress, the trace, and Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from corpuslab.runtime import progress

_FEWEST_TO_JUDGE = 12
_NEGLIGIBLE = 0.002  # of the log-likelihood


class GibbsChain:
    def __init__(self, seed: int, *, stoppable: bool = False) -> None:
        """If it is `stoppable`, Ctrl-C ends the sampling and not the command."""
        self._seed, self._stoppable = seed, stoppable
        self._planned = 0
        self._trace: list[float] = []

    @cached_property
    def random(self) -> "np.random.Generator":
        return np.random.default_rng(self._seed)

    def run(self, sweep: Callable[[int], float], sweeps: int) -> None:
        self._planned += sweeps
        progress.report("Starting the sampler; its first use compiles it")
        self._trace.append(float(sweep(0)))
        activity = "Sampling" + " (Ctrl-C keeps the work so far)" * self._stoppable
        with _noting_ctrl_c(self._stoppable) as pressed:
            for number in range(1, sweeps):
                progress.report(activity, number, sweeps)
                self._trace.append(float(sweep(number)))
                if pressed:
                    break

    def record(self) -> dict[str, Any] | None:
        """None if nothing was sampled."""
        if not self._trace:
            return None
        return {
            "seed": self._seed,
            "sweeps": len(self._trace),
            "interrupted": len(self._trace) < self._planned,
            "settled": has_settled(self._trace),
            "trace": self._trace,
        }


def has_settled(trace: Sequence[float]) -> bool:
    """Whether its last quarter lies no further from the one before than its own noise explains."""
    if len(trace) < _FEWEST_TO_JUDGE:
        return False
    quarter = len(trace) // 4
    before, last = np.array(trace[-2 * quarter :]).reshape(2, quarter)
    noise = np.diff(trace[-2 * quarter :]).std()  # A steady climb adds nothing to it.
    return bool(abs(last.mean() - before.mean()) <= 2 * noise + _NEGLIGIBLE * abs(last.mean()))


@contextmanager
def _noting_ctrl_c(wanted: bool) -> Iterator[list[bool]]:
    """The first is noted in the list, and a second interrupts as usual."""
    pressed: list[bool] = []
    usual = signal.getsignal(signal.SIGINT)
    if not (wanted and callable(usual) and threading.current_thread() is threading.main_thread()):
        yield pressed
        return

    def note(*_: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, usual)


def sampling_warnings(sampling: Mapping[str, Any] | None) -> list[str]:
    if sampling is None:
        return []
    sweeps = f"{sampling['sweeps']:,} sweep{'s' * (sampling['sweeps'] != 1)}"
    stopped = f"The sampler was stopped by Ctrl-C after {sweeps}; this is its work so far."
    unsettled = f"The sampler had not clearly settled after {sweeps}. Give it more: --set sweeps=N."
    return [stopped] * sampling["interrupted"] + [unsettled] * (not sampling["settled"])
