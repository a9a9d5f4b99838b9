"""Times whole processes side by side, checks that their answers agree, and prints their ratios.

DATA is the folder of real corpora. The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import statistics
import sys
import tempfile
from pathlib import Path

from processes import Measure, measured
from races import GROUPS, Places, Race

# A first round under this many seconds is only a warm-up. One of twice as long is not repeated.
_LONG = 30


def misses(race: Race, runs: int) -> bool:
    """The two jobs run in turn, so that a busy spell slows both."""
    rounds = [_round(race)]
    if (seconds := sum(each.seconds for each in rounds[0])) < _LONG:
        rounds.clear()
    runs = 1 if seconds > 2 * _LONG else runs
    rounds += [_round(race) for _ in range(runs - len(rounds))]
    yardstick, subject = (_median(each) for each in zip(*rounds, strict=True))
    ratio = subject.seconds / yardstick.seconds
    missed = ratio > race.target or subject.megabytes > race.most_megabytes
    first = f", {subject.seconds / yardstick.first_seconds:.2f} of its first step"
    print(
        f"  {race.subject.name} ({_figures(subject)}) / {race.yardstick.name} "
        f"({_figures(yardstick)}) = {ratio:.3g} (target {race.target:.3g})"
        + first * (len(race.yardstick.commands) > 1)
        + "; the answers agree" * bool(race.agree)
        + "; MISSED" * missed,
        flush=True,
    )
    return missed


def _round(race: Race) -> tuple[Measure, Measure]:
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        yardstick = measured(race.yardstick, Path(first))
        subject = measured(race.subject, Path(first if race.subject.warm else second))
    if race.agree and not race.agree(yardstick.output, subject.output):
        sys.exit(f"{race.subject.name} gave another answer than {race.yardstick.name}")
    return yardstick, subject


def _median(runs: tuple[Measure, ...]) -> Measure:
    seconds, first, cores = (
        statistics.median(getattr(run, name) for run in runs)
        for name in ("seconds", "first_seconds", "cores")
    )
    return Measure(seconds, first, cores, max(run.megabytes for run in runs), b"")


def _figures(run: Measure) -> str:
    return f"{run.seconds:.2f} s, {run.cores:.1f} cores, {run.megabytes:.0f} MB"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--kenlm", type=Path, help="the folder that has lmplz and query")
    parser.add_argument("--earlier", type=Path, help="a Python that has an earlier corpuslab")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    options, missed = parser.parse_args(), False
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}; medians of {options.runs} runs"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.only:
            print(name, flush=True)
            places = Places(options.data, Path(scratch), options.kenlm, options.earlier)
            for race in GROUPS[name](places):
                missed |= misses(race, options.runs)
    return missed


if __name__ == "__main__":
    sys.exit(main())
