"""Keeps counts between runs, as Parquet files that other programs can read too.

A damaged or unwritable cache makes a command slower, but never changes its answer.
"""

import hashlib
import json
import os
import time
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from corpuslab.corpus.reading import FileReport
from corpuslab.counts.frequencies import FrequencyList
from corpuslab.runtime import atomic, progress
from corpuslab.runtime.arrays import Integers, chunks, id_type
from corpuslab.runtime.memory import parse_size
from corpuslab.runtime.paths import cache_folder
from corpuslab.texts.text import Vocabulary

LIMIT_VARIABLE = "CORPUSLAB_CACHE_SIZE"
_ENTRY_PATTERN = "[0-9a-f]" * 32 + ".parquet"
_MAX_PARTIAL_ENTRIES = 20  # recent entries searched for counts of some of a folder's files
FORMAT = 3  # Part of every key. Raise it if the file's layout or a field of FileReport changes.
_ROW_GROUP = 2**18  # rows written or read at once


@dataclass(frozen=True)
class Entry:  # one file in the cache folder
    path: Path
    size: int
    last_used: float


@dataclass(frozen=True)
class Key:
    """A cache key: hashes of the settings and of each input file, which determine the counts."""

    settings: str
    files: tuple[str, ...]

    @property
    def name(self) -> str:
        """The entry's file name. The first 16 characters depend only on the settings."""
        return self.settings[:16] + digest([self.settings, self.files])[:16]


class Cache:
    """One file for each key, within a size limit. A file's mtime is the time of its last use."""

    def __init__(self, *, enabled: bool = True) -> None:
        self.folder = cache_folder()
        limit = os.environ.get(LIMIT_VARIABLE) or "1G"
        self.limit = parse_size(limit, LIMIT_VARIABLE) if enabled else 0

    def candidates(self, key: Key, *, partly: bool) -> Iterator[tuple[Key, Iterator[FileReport]]]:
        """Yield the key and file reports of each entry that can be used for `key`.

        The exact entry is first. With `partly`, entries for fewer files follow, largest first.
        """
        if not self.limit:
            return
        for stored, reports in self._read_headers([self._path(key)]):
            if stored == key:
                yield stored, reports
        if not partly:
            return
        similar = self.entries(f"{key.name[:16]}*.parquet")[:_MAX_PARTIAL_ENTRIES]
        wanted, headers = Counter(key.files), self._read_headers(entry.path for entry in similar)
        for stored, reports in sorted(headers, key=lambda header: -len(header[0].files)):
            if stored.settings == key.settings and Counter(stored.files) <= wanted:
                yield stored, reports

    def load(self, key: Key) -> FrequencyList | None:
        if not (self.limit and self._touch(key)):
            return None
        try:
            return _read_parquet(self._path(key))
        except Exception:  # A damaged file can raise almost anything. The caller recounts.
            return None

    def lacks(self, key: Key) -> bool:
        return bool(self.limit) and not self._touch(key)

    def store(self, key: Key, frequencies: FrequencyList, reports: list[FileReport]) -> None:
        if not (self.limit and len(frequencies)):
            return
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            with atomic.replacing(self._path(key), durable=False) as stream:
                about = {"outcomes": list(map(asdict, reports)), **asdict(key)}
                _write_parquet(stream, frequencies, about)
            self._touch(key)
        self._evict()

    def entries(self, pattern: str = _ENTRY_PATTERN) -> list[Entry]:
        """The files that match `pattern`, the most recently used first."""
        entries = []
        with suppress(OSError):
            for path in self.folder.glob(pattern):
                with suppress(OSError):  # Another run may just have removed it.
                    status = path.stat()
                    entries.append(Entry(path, status.st_size, status.st_mtime))
        return sorted(entries, key=lambda entry: entry.last_used, reverse=True)

    def clear(self) -> None:
        """Remove the cache's own files, and nothing else in its folder."""
        for entry in self.entries() + self.entries(atomic.DRAFT_PATTERN):
            entry.path.unlink(missing_ok=True)

    def _read_headers(self, paths: Iterable[Path]) -> Iterator[tuple[Key, Iterator[FileReport]]]:
        for path in filter(os.path.isfile, paths):
            with suppress(Exception):  # A damaged entry is skipped.
                about = _read_metadata(path)
                if self._path(key := Key(about["settings"], tuple(about["files"]))) == path:
                    yield key, (FileReport(**report) for report in about["outcomes"])

    def _touch(self, key: Key) -> bool:
        """Mark an entry as just used. Return whether it exists."""
        with suppress(OSError):
            # The file system's own clock may be too coarse to order two quick uses.
            os.utime(self._path(key), ns=(time.time_ns(),) * 2)
        return os.access(self._path(key), os.R_OK)

    def _evict(self) -> None:
        """Remove the least recently used entries until the rest fit in the size limit."""
        atomic.remove_stale_drafts(self.folder)
        used = 0
        for entry in self.entries():
            if entry.size <= self.limit:  # An entry that can never fit must not evict others.
                used += entry.size
            if max(used, entry.size) > self.limit:
                with suppress(OSError):
                    entry.path.unlink()

    def _path(self, key: Key) -> Path:
        return self.folder / f"{key.name}.parquet"


def digest(value: object) -> str:
    encoded = json.dumps([FORMAT, value], sort_keys=True)
    return hashlib.sha256(encoded.encode()).hexdigest()[:32]


def _write_parquet(stream: BinaryIO, frequencies: FrequencyList, about: dict[str, Any]) -> None:
    """Write the columns `ngram`, `count`, and `symbol_1`... (ids in the metadata's vocabulary)."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    # Raw buffers, because `pyarrow.array` and `to_numpy` import pandas, which is slow to load.
    def numbers(values: Integers, dtype: type) -> Any:
        buffer = pa.py_buffer(np.ascontiguousarray(values, dtype))
        return pa.Array.from_buffers(pa.from_numpy_dtype(dtype), len(values), [None, buffer])

    def strings(ngrams: list[str]) -> Any:
        data = np.frombuffer(("\n".join(ngrams) + "\n").encode(), np.uint8)
        ends = np.flatnonzero(data == ord("\n"))
        offsets = np.concatenate(([0], ends - np.arange(len(ends)))).astype(np.int64)
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data[data != ord("\n")])]
        return pa.Array.from_buffers(pa.large_string(), len(ngrams), buffers)

    vocabulary, order = frequencies.vocabulary, frequencies.symbols.shape[1]
    header = json.dumps({"about": about, "unit": vocabulary.unit, "symbols": vocabulary.symbols})
    checksum = _checksum(header.encode(), frequencies)
    fields = [("ngram", pa.large_string()), ("count", pa.int64())]
    fields += [(f"symbol_{column + 1}", pa.int32()) for column in range(order)]
    schema = pa.schema(fields, metadata={"corpuslab": header, "corpuslab.crc32": checksum})
    with pq.ParquetWriter(
        stream, schema, use_dictionary=False, write_statistics=False, store_schema=False
    ) as writer:
        for rows in progress.track(list(chunks(len(frequencies), _ROW_GROUP)), "Saving the counts"):
            ids = [numbers(column, np.int32) for column in frequencies.symbols[rows].T]
            counts = numbers(frequencies.counts[rows], np.int64)
            columns = [strings(frequencies.spell(rows)), counts, *ids]
            writer.write_table(pa.Table.from_arrays(columns, schema=schema))
        writer.add_key_value_metadata(schema.metadata)


def _read_metadata(path: Path) -> dict[str, Any]:
    """Read only an entry's key and file reports. A damaged file may raise any exception."""
    import pyarrow.parquet as pq

    metadata = pq.read_metadata(path).metadata
    if not metadata[b"corpuslab.crc32"].startswith(b"%08x" % zlib.crc32(metadata[b"corpuslab"])):
        raise ValueError(f"{path} does not match its checksum")
    about: dict[str, Any] = json.loads(metadata[b"corpuslab"])["about"]
    return about


def _read_parquet(path: Path) -> FrequencyList:
    import pyarrow.parquet as pq

    with pq.ParquetFile(path) as file:
        metadata, rows = file.metadata.metadata, file.metadata.num_rows
        names = file.schema.names[1:]  # all but `ngram`
        header = json.loads(metadata[b"corpuslab"])
        vocabulary = Vocabulary(tuple(header["symbols"]), header["unit"])
        symbols = np.empty((rows, len(names) - 1), id_type(len(vocabulary)), "F")
        counts, done = np.empty(rows, np.int64), 0
        for batch in file.iter_batches(_ROW_GROUP, columns=names):
            for target, column in zip([counts, *symbols.T], batch.columns, strict=True):
                values = np.frombuffer(column.buffers()[1], f"<i{column.type.bit_width // 8}")
                target[done : done + len(column)] = values[column.offset :][: len(column)]
            done += len(batch)
    frequencies = FrequencyList(vocabulary, symbols, counts)
    if _checksum(metadata[b"corpuslab"], frequencies) != metadata[b"corpuslab.crc32"].decode():
        raise ValueError(f"{path} does not match its checksum")
    return frequencies


def _checksum(header: bytes, frequencies: FrequencyList) -> str:
    """Two CRC-32s: one of the header, for `_read_metadata`, then one of the header and data."""
    checksum = zlib.crc32(header)
    checksum = zlib.crc32(np.ascontiguousarray(frequencies.counts, "<i8").data, checksum)
    for column in frequencies.symbols.T:
        checksum = zlib.crc32(np.ascontiguousarray(column, "<i4").data, checksum)
    return f"{zlib.crc32(header):08x}{checksum:08x}"
