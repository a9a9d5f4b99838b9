"""Refuses a step that cannot fit in memory, before the system kills it.

Sizes in bytes, as people write and read them.
"""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from corpuslab.runtime.errors import CorpuslabError, UsageError

LIMIT_VARIABLE = "CORPUSLAB_MEMORY"
_TRIFLE = 2**25  # bytes; for less, asking the system costs more than it is worth
_CONTROL_GROUPS = Path("/sys/fs/cgroup")


def require(needed: float, job: str, remedy: str) -> None:
    """`needed` is an estimate in bytes, beyond what the process has already."""
    if needed < _TRIFLE:
        return
    _give_back()
    used, free = _used_and_free()
    if needed > free:
        raise CorpuslabError(
            f"{job} needs about {format_size(int(used + needed))} of memory, and "
            f"{format_size(used + free)} can be had. {remedy}\n"
            f"To try all the same, set {LIMIT_VARIABLE} to a larger size."
        )


def _give_back() -> None:
    """glibc keeps what threads have freed, and a large array cannot use it."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def _used_and_free() -> tuple[int, int]:
    import psutil

    process = psutil.Process()
    held = process.memory_info()
    if limit := os.environ.get(LIMIT_VARIABLE):
        return held.rss, parse_size(limit, LIMIT_VARIABLE) - held.rss
    rooms = [psutil.virtual_memory().available, *_rooms_in_control_groups()]
    if hasattr(process, "rlimit") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        rooms.append(most - held.vms)
    return held.rss, max(min(rooms), 0)


def _rooms_in_control_groups() -> list[int]:
    """On Linux, a container or a cluster's job has less than the machine."""
    rooms = []
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers in ("", "memory"):
                own = Path(name.lstrip("/"))
                folders = (_CONTROL_GROUPS / controllers / each for each in (own, *own.parents))
                rooms += [room for room in map(room_in, folders) if room is not None]
    return rooms


def room_in(group: Path) -> int | None:
    """Its limit, less what it holds and cannot give back as it can the cache of files."""
    for limit, held in ("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss"):
        with suppress(OSError, ValueError, KeyError):
            figures = dict(map(str.split, (group / "memory.stat").read_text().splitlines()))
            return int((group / limit).read_text()) - int(figures[held])
    return None


_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def parse_size(size: int | str, flag: str) -> int:
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?) ?([kmgt]?)(?:i?b)?", str(size).strip().lower())
    if not match:
        raise UsageError(f"{flag} must be a size such as 500M or 2G, not '{size}'.")
    return int(float(match[1]) * _UNITS[match[2]])


def format_size(size: int) -> str:
    for prefix in "tgmk":
        if size >= _UNITS[prefix]:
            return f"{size / _UNITS[prefix]:.1f} {prefix.upper()}iB"
    return f"{size} bytes"
