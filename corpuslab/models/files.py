"""A model is saved in the format that its name says, and read in that which its content shows."""

import gzip
import io
import zlib
from typing import BinaryIO, cast

from corpuslab.errors import InputError
from corpuslab.models import storage
from corpuslab.models.arpa import reading, writing
from corpuslab.models.trained import TrainedModel
from corpuslab.sources.archive import check_unpacked_size
from corpuslab.sources.decoding import decode


def is_arpa(name: str) -> bool:
    return name.lower().endswith((".arpa", ".arpa.gz"))


def save(trained: TrainedModel, name: str, stream: BinaryIO) -> None:
    if not is_arpa(name):
        storage.write(trained, stream)
    elif name.lower().endswith(".gz"):
        with gzip.GzipFile("", "wb", 4, stream, mtime=0) as packed:
            writing.write(trained.model, cast("BinaryIO", packed))
    else:
        writing.write(trained.model, stream)


def load(data: bytes, max_bytes: int, unit: str | None = None) -> TrainedModel:
    """Raises `InputError` ("it is ...")."""
    if data.startswith(b"\x1f\x8b"):
        data = _unpacked(data, max_bytes)
    if data.startswith(b"PK"):
        return storage.read(data)
    if data.startswith(b"mmap lm"):
        raise InputError(
            "it is in KenLM's binary format. Give the ARPA file that it was made from."
        )
    try:
        text = decode(data).text
    except InputError:
        text = ""
    model = reading.read(text, unit)
    settings = {"model": "arpa", "order": model.order, "boundaries": model.lexicon.boundaries}
    return TrainedModel(model, settings)


def _unpacked(data: bytes, max_bytes: int) -> bytes:
    parts, size = [], 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while part := stream.read(2**23):
                parts.append(part)
                check_unpacked_size(size := size + len(part), max_bytes)
    except (OSError, EOFError, zlib.error):
        raise InputError("it is a gzip file that is damaged or cut short. Copy it again.") from None
    return b"".join(parts)
