"""Runs whole processes, and measures their time and memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Job:
    name: str
    commands: Sequence[Command]  # run in turn; the output is the last one's
    warm: bool = False  # whether it gets the cache that the job before it left
    primer: Command = ()  # run first, and not timed, to fill the cache


@dataclass(frozen=True)
class Measure:
    seconds: float
    first_seconds: float  # of its first command
    cores: float  # processor time over time
    megabytes: float  # at its peak, with all its workers
    output: bytes


def script(name: str, file: str, *arguments: str | Path) -> Job:
    return Job(name, [[sys.executable, "-P", Path(__file__).with_name(file), *arguments]])


def corpuslab(name: str, *arguments: str | Path, warm: bool = False) -> Job:
    return Job(name, [[sys.executable, "-P", "-m", "corpuslab", *arguments]], warm)


def measured(job: Job, home: Path) -> Measure:
    if job.primer:
        _run(job.name, job.primer, home)
    runs = [_run(job.name, command, home) for command in job.commands]
    seconds = sum(run.seconds for run in runs)
    cores = sum(run.cores * run.seconds for run in runs) / seconds
    megabytes = max(run.megabytes for run in runs)
    return Measure(seconds, runs[0].seconds, cores, megabytes, runs[-1].output)


def _run(name: str, command: Command, home: Path) -> Measure:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start, peak, looked = time.perf_counter(), 0, 0.0
        # An installed program has its bytecode, so a checkout must be let keep it too.
        environment = {**os.environ, "CORPUSLAB_HOME": str(home), "PYTHONDONTWRITEBYTECODE": ""}
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=errors)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if time.perf_counter() - looked > 0.1:
                peak, looked = max(peak, _bytes_held(process.pid)), time.perf_counter()
            time.sleep(0.002)
        seconds, usage, process.returncode = time.perf_counter() - start, ended[2], ended[1]
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{name} failed: {errors.read().decode()[-500:]}")
        cores = (usage.ru_utime + usage.ru_stime) / seconds
        return Measure(seconds, seconds, cores, peak / 1e6, output.read())


def _bytes_held(pid: int) -> int:
    """With its workers now, or alone at its highest. Linux tells that; `ru_maxrss` would count
    what this process held when it started the other."""
    together = alone = 0
    with suppress(psutil.Error, OSError, IndexError):
        parent = psutil.Process(pid)
        together = sum(each.memory_info().rss for each in [parent, *parent.children()])
        alone = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    return max(together, alone)
