"""Counts kept from run to run. A damaged or unwritable cache costs time, never the answer."""

import hashlib
import json
import os
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from corpuslab.corpus import parquet
from corpuslab.counts.frequencies import FrequencyList
from corpuslab.runtime import atomic
from corpuslab.runtime.memory import parse_size
from corpuslab.runtime.paths import cache_folder

LIMIT_VARIABLE = "CORPUSLAB_CACHE_SIZE"
_ENTRY_PATTERN = "[0-9a-f]" * 32 + ".parquet"
_MOST_TRIED = 20  # of the entries that may hold part of a folder, the most recent


@dataclass(frozen=True)
class Entry:
    path: Path
    size: int
    last_used: float


@dataclass(frozen=True)
class Key:
    """Digests of everything that can change a count."""

    settings: str
    files: tuple[str, ...]

    @property
    def name(self) -> str:
        """Entries with the same settings have names that start alike."""
        return self.settings[:16] + digest([self.settings, self.files])[:16]


def digest(described: object) -> str:
    whole = json.dumps([parquet.FORMAT, described], sort_keys=True)
    return hashlib.sha256(whole.encode()).hexdigest()[:32]


class Cache:
    """One file for each key. A file's modification time is the time of its last use."""

    def __init__(self, *, enabled: bool = True) -> None:
        self.folder = cache_folder()
        limit = os.environ.get(LIMIT_VARIABLE) or "1G"
        self.limit = parse_size(limit, LIMIT_VARIABLE) if enabled else 0

    def within(self, key: Key, *, partly: bool) -> Iterator[tuple[Key, dict[str, Any]]]:
        """The entry for this key, with what was stored about it. Then, if `partly`, those for some
        of its files, the largest first."""
        if not self.limit:
            return
        yield from (each for each in self._described([self._path(key)]) if each[0] == key)
        alike = self._files(f"{key.name[:16]}*.parquet")[:_MOST_TRIED] if partly else []
        present, others = Counter(key.files), self._described(each.path for each in alike)
        for other, about in sorted(others, key=lambda each: -len(each[0].files)):
            if other.settings == key.settings and Counter(other.files) <= present:
                yield other, about

    def load(self, key: Key) -> FrequencyList | None:
        if not (self.limit and self._touch(key)):
            return None
        try:
            return parquet.read(self._path(key))
        except Exception:  # Damage shows itself in many ways; the remedy is always to recount.
            return None

    def wants(self, key: Key) -> bool:
        return bool(self.limit) and not self._touch(key)

    def _described(self, paths: Iterable[Path]) -> Iterator[tuple[Key, dict[str, Any]]]:
        for path in filter(os.path.isfile, paths):
            with suppress(Exception):
                about = parquet.read_about(path)
                if self._path(key := Key(about["settings"], tuple(about["files"]))) == path:
                    yield key, about

    def _touch(self, key: Key) -> bool:
        """Marks an entry as just used. False if there is none."""
        with suppress(OSError):
            # The file system's own clock may be too coarse to order two quick uses.
            os.utime(self._path(key), ns=(time.time_ns(),) * 2)
        return os.access(self._path(key), os.R_OK)

    def store(self, key: Key, frequencies: FrequencyList, about: dict[str, Any]) -> None:
        if not (self.limit and len(frequencies)):
            return
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            with atomic.replacing(self._path(key), durable=False) as stream:
                parquet.write(stream, frequencies, about | asdict(key))
            self._touch(key)
        self._shrink()

    def entries(self) -> list[Entry]:
        """The most recently used first."""
        return self._files(_ENTRY_PATTERN)

    def clear(self) -> None:
        """Removes the cache's own files, and nothing else in its folder."""
        for entry in self.entries() + self._files(atomic.DRAFT_PATTERN):
            entry.path.unlink(missing_ok=True)

    def _shrink(self) -> None:
        atomic.remove_stale_drafts(self.folder)
        doomed, used = [], 0
        for entry in self.entries():
            if entry.size <= self.limit:  # One that could never fit must not push the rest out.
                used += entry.size
            if max(used, entry.size) > self.limit:
                doomed.append(entry)
        for entry in doomed:
            with suppress(OSError):
                entry.path.unlink()

    def _files(self, pattern: str) -> list[Entry]:
        found = []
        with suppress(OSError):
            for path in self.folder.glob(pattern):
                with suppress(OSError):  # Another run may just have removed it.
                    status = path.stat()
                    found.append(Entry(path, status.st_size, status.st_mtime))
        return sorted(found, key=lambda entry: entry.last_used, reverse=True)

    def _path(self, key: Key) -> Path:
        return self.folder / f"{key.name}.parquet"
