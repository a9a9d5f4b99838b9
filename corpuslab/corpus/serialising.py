"""Turns documents, tokens and their offsets into bytes for the cache, and back.

Nothing is compressed or pickled: the arrays are used as they are read, and run no code.
"""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np

from corpuslab.runtime.arrays import Integers, chunks, id_type
from corpuslab.sources.source import Annotation, Document
from corpuslab.texts.layers import WordTags
from corpuslab.texts.lines.splitting import SplitDocument
from corpuslab.texts.text import Text

_ALIGNMENT = 8


def _dump(*values: Any) -> bytes:
    """Join arrays, strings and JSON values, after a line that gives the type and size of each."""
    described = list(map(_encoded, values))
    layout = " ".join(f"{kind} {len(data)}" for kind, data in described).encode() + b"\n"
    blocks = [layout, *(data for _, data in described)]
    return b"".join(chain(*((block, bytes(-len(block) % _ALIGNMENT)) for block in blocks)))


def _encoded(value: Any) -> tuple[str, bytes | memoryview]:
    if isinstance(value, np.ndarray):
        return value.dtype.str, np.ascontiguousarray(value).view(np.uint8).data
    if not isinstance(value, str):
        return "json", json.dumps(value).encode()
    sample = value[len(value) // 2 :][:200]
    if len(sample.encode(errors="replace")) > 1.5 * len(sample):  # UTF-16 is then quicker.
        with suppress(UnicodeError):
            return "utf-16-le", value.encode("utf-16-le")
    return "utf-8", value.encode("utf-8", "surrogatepass")


def _load(data: bytes) -> Iterator[Any]:
    stop, view = data.index(b"\n") + 1, memoryview(data)
    layout = data[:stop].decode().split()
    for kind, size in zip(layout[::2], layout[1::2], strict=True):
        start = stop + -stop % _ALIGNMENT
        block = view[start : (stop := start + int(size))]
        if kind == "json":
            yield json.loads(bytes(block))
        elif kind.startswith("utf"):
            yield str(block, kind, "surrogatepass")
        else:
            yield np.frombuffer(block, kind)


def _narrow(values: Integers) -> Integers:
    return values if values.min(initial=0) < 0 else values.astype(id_type(values.max(initial=0)))


def dump_documents(documents: Sequence[Document]) -> bytes:
    """All but their metadata. Each field of all the documents is stored together."""
    columns: list[Any] = []
    for arrays in [d.line_numbers for d in documents], [d.offsets for d in documents]:
        given = [np.asarray(each, np.int64) for each in arrays if each is not None]
        columns.append([None if each is None else len(each) for each in arrays])
        columns.append(_narrow(np.concatenate([np.zeros(0, np.int64), *given])))
    annotations = list(chain.from_iterable(document.annotations for document in documents))
    numbers = {value: number for number, value in enumerate(dict.fromkeys(annotations))}
    ids = np.fromiter(map(numbers.__getitem__, annotations), id_type(len(numbers)))
    fields = [
        [len(d.text), bool(d.marked_up), d.part, list(d.places), len(d.annotations)]
        for d in documents
    ]
    return _dump("".join(d.text for d in documents), fields, list(numbers), ids, *columns)


def load_documents(data: bytes, metadata: Sequence[Mapping[str, str]]) -> list[Document]:
    text, fields, distinct, ids, *columns = _load(data)
    lengths, marked_up, parts, places, annotation_counts = zip(*fields, strict=True)
    values = [None if value is None else Annotation(*value) for value in distinct]
    annotations = _cut(list(map(values.__getitem__, ids.tolist())), annotation_counts)
    numbers, offsets = (_cut(columns[at + 1].astype(np.int64), columns[at]) for at in (0, 2))
    texts = _cut(text, lengths)
    return list(
        map(Document, texts, numbers, offsets, metadata, marked_up, parts, places, annotations)
    )


def _cut(whole: Any, lengths: Sequence[int | None]) -> list[Any]:
    bounds = pairwise(accumulate((length or 0 for length in lengths), initial=0))
    return [None if n is None else whole[a:b] for n, (a, b) in zip(lengths, bounds, strict=True)]


def dump_source(split: SplitDocument) -> bytes:
    """All that passages need, which is not the annotations."""
    document, (offsets, numbers) = split.document, split.document.origins()
    lists = [split.unit, list(split.parts), list(document.places)]
    arrays = map(_narrow, (numbers, offsets, split.first_origins))
    return _dump(document.text, split.paragraphs, lists, *arrays)


def load_source(data: bytes) -> SplitDocument:
    text, paragraphs, (unit, parts, places), *arrays = _load(data)
    numbers, offsets, first_origins = (array.astype(np.int64) for array in arrays)
    document = Document(text, numbers, offsets, places=places)
    return SplitDocument(document, unit, parts, first_origins, paragraphs)


def dump_symbols(symbols: Sequence[str]) -> bytes:
    return _dump("\n".join(symbols))  # No symbol has a line break.


def load_symbols(data: bytes) -> tuple[str, ...]:
    joined = next(_load(data))
    return tuple(joined.split("\n")) if joined else ()


def dump_numbering(symbols: Sequence[str], new_ids: Sequence[Integers]) -> bytes:
    return _dump("\n".join(symbols), list(map(len, new_ids)), np.concatenate(new_ids))


def load_numbering(data: bytes) -> tuple[tuple[str, ...], list[Integers]]:
    joined, lengths, new_ids = _load(data)
    return tuple(joined.split("\n")), _cut(new_ids, lengths)


def dump_tokens(text: Text) -> bytes:
    return _dump(text.symbols, _narrow(text.line_offsets))


def load_tokens(data: bytes) -> tuple[Integers, Integers]:
    """Return the id of each token, and the offsets of the lines."""
    symbols, line_offsets = _load(data)
    return symbols, line_offsets.astype(np.int64)


def dump_offsets(starts: Integers, stops: Integers | None) -> bytes:
    """Offsets are stored as steps from the one before, which are small, and mostly 1."""

    def steps(chunk: slice) -> Integers:
        before = starts[chunk.start - 1] if chunk.start else starts.dtype.type(0)
        return np.diff(starts[chunk], prepend=before)

    arrays = _small_numbers(steps, len(starts))
    if stops is not None:
        arrays += _small_numbers(lambda chunk: stops[chunk] - starts[chunk], len(starts))
    return _dump(*arrays)


def load_offsets(data: bytes, size: int) -> tuple[Integers, Integers | None]:
    arrays = list(_load(data))
    starts = _numbers(size, *arrays[:3])
    np.cumsum(starts, out=starts)
    return starts, starts + _numbers(size, *arrays[3:]) if arrays[3:] else None


def _small_numbers(values_in: Callable[[slice], Integers], size: int) -> list[Integers]:
    """Return a byte for each value, or none if nearly all are 1; and the places and values of
    those that this leaves out. They are made in chunks, to spare memory."""
    sample = values_in(slice(size // 2, min(size // 2 + 2000, size)))
    common = np.empty(size if 12 * np.count_nonzero(sample != 1) > len(sample) else 0, np.uint8)
    positions, others = [np.zeros(0, np.int64)], [sample[:0]]
    for chunk in chunks(size):
        values = values_in(chunk)
        if len(common):
            common[chunk] = values
        rows = np.flatnonzero(values != (common[chunk] if len(common) else 1))
        positions.append(rows + chunk.start)
        others.append(values[rows])
    return [common, _narrow(np.concatenate(positions)), np.concatenate(others)]


def _numbers(size: int, common: Integers, positions: Integers, others: Integers) -> Integers:
    values = common.astype(others.dtype) if len(common) else np.ones(size, others.dtype)
    values[positions] = others
    return values


def dump_tags(tags: WordTags | None) -> bytes:
    return _dump(tags.ids, list(tags.values)) if tags else b""


def load_tags(data: bytes) -> WordTags | None:
    if not data:
        return None
    ids, values = _load(data)
    return WordTags(ids, [Annotation(*value) for value in values])
