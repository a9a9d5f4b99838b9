"""A frequency list as a Parquet file that other programs can read.

Arrays go in and out as raw buffers: `pyarrow.array` and `to_numpy` would import pandas, which
takes longer than most commands.
"""

import json
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from corpuslab.counts.frequencies import FrequencyList
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, chunks, id_type
from corpuslab.texts.text import Vocabulary

FORMAT = 2
_ROW_GROUP = 2**18


def write(stream: BinaryIO, frequencies: FrequencyList, about: dict[str, Any]) -> None:
    """Columns `ngram` and `count`, then `symbol_1`...: ids in the metadata's vocabulary."""
    import pyarrow as pa
    import pyarrow.parquet as pq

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
    fields += [(f"symbol_{place + 1}", pa.int32()) for place in range(order)]
    schema = pa.schema(fields, metadata={"corpuslab": header, "corpuslab.crc32": checksum})
    with pq.ParquetWriter(
        stream, schema, use_dictionary=False, write_statistics=False, store_schema=False
    ) as writer:
        for rows in progress.track(list(chunks(len(frequencies), _ROW_GROUP)), "Saving the counts"):
            columns = [
                strings(frequencies.spell(rows)),
                numbers(frequencies.counts[rows], np.int64),
            ]
            columns += [numbers(column, np.int32) for column in frequencies.symbols[rows].T]
            writer.write_table(pa.Table.from_arrays(columns, schema=schema))
        writer.add_key_value_metadata(schema.metadata)


def read_about(path: Path) -> dict[str, Any]:
    """Raises an exception of some kind if that part is damaged."""
    import pyarrow.parquet as pq

    metadata = pq.read_metadata(path).metadata
    if not metadata[b"corpuslab.crc32"].startswith(b"%08x" % zlib.crc32(metadata[b"corpuslab"])):
        raise ValueError(f"{path} does not match its checksum")
    about: dict[str, Any] = json.loads(metadata[b"corpuslab"])["about"]
    return about


def read(path: Path) -> FrequencyList:
    """Raises an exception of some kind if the file is damaged."""
    import pyarrow.parquet as pq

    with pq.ParquetFile(path) as file:
        metadata, names, rows = (
            file.metadata.metadata,
            file.schema.names[1:],
            file.metadata.num_rows,
        )
        header = json.loads(metadata[b"corpuslab"])
        vocabulary = Vocabulary(tuple(header["symbols"]), header["unit"])
        symbols = np.empty((rows, len(names) - 1), id_type(len(vocabulary)), "F")
        counts, done = np.empty(rows, np.int64), 0
        for batch in file.iter_batches(_ROW_GROUP, columns=names):
            for whole, column in zip([counts, *symbols.T], batch.columns, strict=True):
                values = np.frombuffer(column.buffers()[1], f"<i{column.type.bit_width // 8}")
                whole[done : done + len(column)] = values[column.offset :][: len(column)]
            done += len(batch)
    frequencies = FrequencyList(vocabulary, symbols, counts)
    if _checksum(metadata[b"corpuslab"], frequencies) != metadata[b"corpuslab.crc32"].decode():
        raise ValueError(f"{path} does not match its checksum")
    return frequencies


def _checksum(header: bytes, frequencies: FrequencyList) -> str:
    """Of the header, then of all."""
    checksum = zlib.crc32(header)
    checksum = zlib.crc32(np.ascontiguousarray(frequencies.counts, "<i8").data, checksum)
    for column in frequencies.symbols.T:
        checksum = zlib.crc32(np.ascontiguousarray(column, "<i4").data, checksum)
    return f"{zlib.crc32(header):08x}{checksum:08x}"
