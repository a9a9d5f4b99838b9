"""Refuses a step that cannot fit in memory, before the system kills it. Also parses sizes."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from corpuslab.runtime.errors import CorpuslabError, UsageError

LIMIT_VARIABLE = "CORPUSLAB_MEMORY"
_MIN_CHECKED_BYTES = 2**25  # Smaller needs are not worth the time that a check takes.
_CGROUPS = Path("/sys/fs/cgroup")
_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def require(needed: float, job: str, remedy: str) -> None:
    """Raise an error unless about `needed` more bytes are free. Also releases freed memory.

    The message starts with `job`, such as "Counting 3-grams", and includes `remedy`.
    """
    if needed < _MIN_CHECKED_BYTES:
        return
    _release_freed_memory()
    used, free = _used_and_free()
    if needed > free:
        raise CorpuslabError(
            f"{job} needs about {format_size(int(used + needed))} of memory, and "
            f"{format_size(used + free)} is available. {remedy}\n"
            f"To try anyway, set {LIMIT_VARIABLE} to a larger size."
        )


def _release_freed_memory() -> None:
    """Make glibc return memory that threads have freed: it cannot reuse it for large arrays."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def _used_and_free() -> tuple[int, int]:
    """The bytes that this process uses, and the further bytes that its tightest limit allows."""
    import psutil

    process = psutil.Process()
    usage = process.memory_info()
    if limit := os.environ.get(LIMIT_VARIABLE):
        return usage.rss, parse_size(limit, LIMIT_VARIABLE) - usage.rss
    free = [psutil.virtual_memory().available, *_free_in_cgroups()]
    if hasattr(process, "rlimit") and (address_limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free.append(address_limit - usage.vms)
    return usage.rss, max(min(free), 0)


def _free_in_cgroups() -> list[int]:
    """The free bytes in each Linux cgroup that limits this process, as in a container."""
    free = []
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers in ("", "memory"):
                group = Path(name.lstrip("/"))
                folders = (_CGROUPS / controllers / path for path in (group, *group.parents))
                free += [size for size in map(free_in_cgroup, folders) if size is not None]
    return free


def free_in_cgroup(group: Path) -> int | None:
    """A cgroup's limit minus its usage (v2, then v1). The file cache counts as free."""
    for limit_file, usage_key in ("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss"):
        with suppress(OSError, ValueError, KeyError):
            usage = dict(map(str.split, (group / "memory.stat").read_text().splitlines()))
            return int((group / limit_file).read_text()) - int(usage[usage_key])
    return None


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
