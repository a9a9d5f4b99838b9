"""The cache's folder: its size limit, and the keys of what is kept there between runs.

It holds prepared texts (see packs.py) and counts (see stored_counts.py). A damaged or unwritable
cache makes a command slower, but never changes its answer.
"""

import functools
import hashlib
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from corpuslab.runtime import atomic
from corpuslab.runtime.memory import format_size, parse_size
from corpuslab.runtime.paths import cache_folder

_BUILT_IN = "corpuslab", "corpuslab_plugins"
LIMIT_VARIABLE, _DEFAULT_LIMIT = "CORPUSLAB_CACHE_SIZE", "4G"
COUNTS, TEXTS = ".parquet", ".texts"  # the extensions of the two kinds of entry
_ENTRY_NAME = re.compile(r"[0-9a-f]{32}\.(?:parquet|texts)")
# Every run lists the folder, so the number of small entries is limited too.
_SMALL, _MOST_SMALL_ENTRIES = 2**20, 1000


@dataclass(frozen=True)
class Entry:  # one file in the cache's folder
    name: str
    size: int
    last_used: float


class Cache:
    """The cache as one run sees it. A file's mtime is the time of its last use."""

    def __init__(self, *, enabled: bool = True) -> None:
        self.folder = cache_folder()
        limit = os.environ.get(LIMIT_VARIABLE) or _DEFAULT_LIMIT
        self.limit = parse_size(limit, LIMIT_VARIABLE) if enabled else 0
        self._in_use: dict[str, int] = {}  # the size of each entry that this run read or wrote
        self._left_out = 0  # bytes that did not fit

    def entries(self, extension: str = "") -> list[Entry]:
        """The most recently used come first."""
        entries = []
        with suppress(OSError), os.scandir(self.folder) as files:
            for file in files:
                if file.name.endswith(extension) and _ENTRY_NAME.fullmatch(file.name):
                    with suppress(OSError):  # Another run may just have removed it.
                        status = file.stat()
                        entries.append(Entry(file.name, status.st_size, status.st_mtime))
        return sorted(entries, key=lambda entry: entry.last_used, reverse=True)

    def use(self, name: str) -> bool:
        """Mark an entry as just used. Return whether it exists."""
        with suppress(OSError):
            # The file system's own clock may be too coarse to order two quick uses.
            os.utime(self.folder / name, ns=(time.time_ns(),) * 2)
        with suppress(OSError):
            self._in_use[name] = os.stat(self.folder / name).st_size
            return True
        return False

    def admits(self, size: int) -> bool:
        """Whether so many bytes fit beside what this run uses. If not, `warnings` says so.

        A collection that evicted its own start would find nothing in the cache the next time.
        """
        fits = sum(self._in_use.values()) + size <= self.limit
        self._left_out += 0 if fits else size
        return fits

    def write(self, name: str, fill: Callable[[BinaryIO], object]) -> bool:
        """Write an entry whole or not at all, and make room for it. Return whether it is there."""
        try:
            self.folder.mkdir(0o700, parents=True, exist_ok=True)  # It holds the texts themselves.
            with atomic.replacing(self.folder / name, durable=False) as stream:
                fill(stream)
        except OSError:
            return False
        self.use(name)
        self._evict()
        return name in self._in_use

    def remove(self, name: str) -> None:
        self._in_use.pop(name, None)
        with suppress(OSError):  # Windows keeps a file that another run has open.
            (self.folder / name).unlink()

    def clear(self) -> None:
        """Remove the cache's own files, and nothing else in its folder."""
        for entry in self.entries():
            (self.folder / entry.name).unlink(missing_ok=True)
        for draft in list(self.folder.glob(atomic.DRAFT_PATTERN)):
            draft.unlink(missing_ok=True)

    def warnings(self) -> list[str]:
        if not (self.limit and self._left_out):
            return []
        needed = sum(self._in_use.values()) + self._left_out
        unit, letter = (2**30, "G") if needed > 2**29 else (2**20, "M")
        return [
            f"The cache is limited to {format_size(self.limit)}, too little for these texts, so "
            f"the next command will read part of them again. Set {LIMIT_VARIABLE} to "
            f"{2 * needed // unit + 1}{letter} to keep them whole."
        ]

    def _evict(self) -> None:
        """Remove the least recently used entries until the rest fit in the size limit."""
        atomic.remove_stale_drafts(self.folder)
        used = small = 0
        for entry in self.entries():
            if entry.size <= self.limit:  # An entry that can never fit must not evict others.
                used, small = used + entry.size, small + (entry.size < _SMALL)
            is_extra = entry.size < _SMALL and small > _MOST_SMALL_ENTRIES
            if max(used, entry.size) > self.limit or (is_extra and entry.name not in self._in_use):
                self._left_out += self._in_use.get(entry.name, 0)
                self.remove(entry.name)


def digest(value: object) -> str:
    encoded = json.dumps(value, sort_keys=True, default=repr)
    return hashlib.sha256(encoded.encode()).hexdigest()[:32]


def code_digest(modules: Iterable[str]) -> str:
    """A key that changes with the code of these modules' packages, or with any installed library.

    So neither an upgrade nor an edit to a plugin can leave an outdated text in use.
    """
    import regex

    stamps: list[object] = [sys.version]
    for package in sorted({name.partition(".")[0] for name in modules}):
        module = sys.modules.get(package)
        stamp = _built_in_stamp if package in _BUILT_IN else _stamp
        for path in getattr(module, "__path__", None) or [getattr(module, "__file__", None)]:
            with suppress(OSError):
                stamps.append(path and stamp(path))
    with suppress(OSError):
        libraries = os.listdir(Path(regex.__file__).parent.parent)
        stamps += sorted(name for name in libraries if name.endswith(".dist-info"))
    return digest(stamps)


def _stamp(path: str) -> str:
    return digest(sorted(_source_stamps(path)))


# The dates of corpuslab's own source files are checked once in a process, since there are hundreds.
# Other plugins are checked for every command: a user may edit and reload one in a notebook.
_built_in_stamp = functools.cache(_stamp)


def _source_stamps(path: str) -> Iterator[tuple[str, int, int]]:
    if path.endswith(".py"):
        status = os.stat(path)
        yield path, status.st_size, status.st_mtime_ns
        return
    with os.scandir(path) as entries:
        for entry in entries:
            if entry.name.endswith(".py") or (entry.name[0] not in "._" and entry.is_dir()):
                yield from _source_stamps(entry.path)
