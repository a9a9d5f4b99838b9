"""Runs the sweeps of a Gibbs sampler, with its seed, progress bar, trace and Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from corpuslab.runtime import progress

_MIN_SWEEPS_TO_JUDGE = 12
_NEGLIGIBLE = 0.002  # as a share of the log-likelihood


class GibbsChain:
    """Implements `hookspecs.Chain`. If `stoppable`, Ctrl-C ends the sampling, not the command."""

    def __init__(self, seed: int, *, stoppable: bool = False) -> None:
        self._seed, self._stoppable = seed, stoppable
        self._planned = 0
        self._trace: list[float] = []  # the log-likelihood after each sweep

    @cached_property
    def random(self) -> "np.random.Generator":
        return np.random.default_rng(self._seed)

    def run(self, sweep: Callable[[int], float], sweeps: int) -> None:
        self._planned += sweeps
        progress.report("Starting the sampler; its first use compiles it")
        self._trace.append(float(sweep(0)))
        activity = "Sampling (Ctrl-C keeps the work so far)" if self._stoppable else "Sampling"
        with _catch_first_ctrl_c(self._stoppable) as pressed:
            for number in range(1, sweeps):
                progress.report(activity, number, sweeps)
                self._trace.append(float(sweep(number)))
                if pressed:
                    break

    def record(self) -> dict[str, Any] | None:
        """Return the facts about this run that are saved with a model, or None if it never ran."""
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
    """Whether the means of the trace's last two quarters differ by no more than its noise."""
    if len(trace) < _MIN_SWEEPS_TO_JUDGE:
        return False
    quarter = len(trace) // 4
    before, last = np.array(trace[-2 * quarter :]).reshape(2, quarter)
    noise = np.diff(trace[-2 * quarter :]).std()  # A steady climb does not count as noise.
    return bool(abs(last.mean() - before.mean()) <= 2 * noise + _NEGLIGIBLE * abs(last.mean()))


def sampling_warnings(sampling: Mapping[str, Any] | None) -> list[str]:
    if sampling is None:
        return []
    after = "after 1 sweep" if sampling["sweeps"] == 1 else f"after {sampling['sweeps']:,} sweeps"
    warnings = []
    if sampling["interrupted"]:
        warnings.append(f"The sampler was stopped by Ctrl-C {after}; this is its work so far.")
    if not sampling["settled"]:
        remedy = "Give it more: --set sweeps=N."
        warnings.append(f"The sampler had not clearly settled {after}. {remedy}")
    return warnings


@contextmanager
def _catch_first_ctrl_c(enabled: bool) -> Iterator[list[bool]]:
    """Yield a list that records the first Ctrl-C. A second Ctrl-C interrupts as usual."""
    pressed: list[bool] = []
    old_handler = signal.getsignal(signal.SIGINT)
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not (enabled and callable(old_handler) and in_main_thread):
        yield pressed
        return

    def note(*_: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, old_handler)

    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, old_handler)
