"""Keeps counts in the cache, as Parquet files that other programs can read too."""

import json
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from corpuslab.corpus.cache import COUNTS, Cache, digest
from corpuslab.corpus.reading import FileReport
from corpuslab.counts.frequencies import FrequencyList
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, chunks, id_type
from corpuslab.runtime.workers import thread_map
from corpuslab.texts.text import Vocabulary

_MAX_SIMILAR = 20  # recent entries that are searched for the counts of nearly the same files
_ROW_GROUP = 2**18  # rows written or read at once


@dataclass(frozen=True)
class Key:
    """Hashes of all that determines the counts."""

    settings: str
    selection: str
    files: tuple[str, ...]

    @property
    def name(self) -> str:
        """The entry's file name. The first 16 characters depend only on the settings."""
        return self.settings[:16] + digest(vars(self))[:16] + COUNTS


@dataclass(frozen=True)
class StoredCounts:
    """An entry whose header has been read."""

    cache: Cache
    key: Key
    reports: list[dict[str, Any]]  # for each file, as `FileReport.stored` gives it

    def load(self) -> FrequencyList | None:
        try:
            frequencies = _read_parquet(self.cache.folder / self.key.name)
        except Exception:  # A damaged file can raise almost anything. The caller recounts.
            self.cache.remove(self.key.name)
            return None
        self.cache.use(self.key.name)
        return frequencies


def find(cache: Cache, name: str) -> StoredCounts | None:
    if cache.limit and (cache.folder / name).is_file():
        with suppress(Exception):  # A damaged entry is skipped.
            about = _read_metadata(cache.folder / name)
            key = Key(about["settings"], about["selection"], tuple(about["files"]))
            if key.name == name:
                return StoredCounts(cache, key, about["reports"])
    return None


def similar(cache: Cache, key: Key) -> Iterator[StoredCounts]:
    """The entries that were counted with the same settings, from whatever files."""
    names = [each.name for each in cache.entries(COUNTS) if each.name[:16] == key.name[:16]]
    for name in names[:_MAX_SIMILAR]:
        if (entry := find(cache, name)) and entry.key.settings == key.settings:
            yield entry


def store(cache: Cache, key: Key, frequencies: FrequencyList, reports: list[FileReport]) -> None:
    if cache.limit and len(frequencies):
        about = {"reports": [report.stored() for report in reports], **vars(key)}
        cache.write(key.name, lambda stream: _write_parquet(stream, frequencies, about))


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

    def spell(rows: slice, ids: list[Any]) -> Any:
        if not is_joined_by_arrow:
            return strings(frequencies.spell(rows))
        import pyarrow.compute as pc

        separator = strings([vocabulary.separator])[0]
        return pc.binary_join_element_wise(*map(spellings.take, ids), separator)

    def row_group(rows: slice) -> Any:
        ids = [numbers(column, np.int32) for column in frequencies.symbols[rows].T]
        columns = [spell(rows, ids), numbers(frequencies.counts[rows], np.int64), *ids]
        return pa.Table.from_arrays(columns, schema=schema)

    vocabulary, order = frequencies.vocabulary, frequencies.symbols.shape[1]
    # Arrow is quicker once it is loaded, but it cannot escape a string such as <s>.
    is_joined_by_arrow = len(frequencies) > _ROW_GROUP and "<" not in "".join(vocabulary.symbols)
    spellings = strings(list(vocabulary.symbols) if is_joined_by_arrow else [""])
    header = json.dumps({"about": about, "unit": vocabulary.unit, "symbols": vocabulary.symbols})
    checksum = _checksum(header.encode(), frequencies)
    fields = [("ngram", pa.large_string()), ("count", pa.int64())]
    fields += [(f"symbol_{column + 1}", pa.int32()) for column in range(order)]
    schema = pa.schema(fields, metadata={"corpuslab": header, "corpuslab.crc32": checksum})
    with pq.ParquetWriter(
        stream, schema, use_dictionary=False, write_statistics=False, store_schema=False
    ) as writer:
        groups = list(chunks(len(frequencies), _ROW_GROUP))
        tables = thread_map(row_group, groups)
        for _ in progress.track(groups, "Saving the counts"):
            writer.write_table(next(tables))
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
