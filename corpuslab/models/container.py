"""corpuslab's own files: a zip of one JSON index and plain arrays."""

import io
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, BinaryIO, TypeVar
from zipfile import ZIP_STORED, ZipFile, ZipInfo

import numpy as np
from numpy.typing import NDArray

from corpuslab.runtime.errors import InputError
from corpuslab.runtime.version import __version__

Stored = TypeVar("Stored")


@dataclass(frozen=True)
class Kind:
    index: str  # the member that marks a file as this kind
    version: int  # Raise it only with a migration: every earlier format must still open.
    description: str


MODEL = Kind("model.json", 1, "a model from `train`")
SEGMENTER = Kind("segmenter.json", 1, "a model from `segment`")


class Members:
    def __init__(self, archive: ZipFile) -> None:
        self._archive, self.names = archive, archive.namelist()

    def array(self, name: str, dtype: str) -> NDArray[Any]:
        return np.frombuffer(_member(self._archive, name), dtype)


def write(
    kind: Kind, index: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]], stream: BinaryIO
) -> None:
    heading = {"format": kind.version, "corpuslab": __version__}
    with ZipFile(stream, "w") as archive:
        # A bare ZipInfo has no date, so the same model is the same file.
        archive.writestr(ZipInfo(kind.index), json.dumps(heading | dict(index)))
        for name, array in arrays.items():
            archive.writestr(ZipInfo(name), array.ravel().view(np.uint8).data)


def read(kind: Kind, data: bytes, build: Callable[[dict[str, Any], Members], Stored]) -> Stored:
    """Raises `InputError` ("it is ...")."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            if kind.index not in names:
                others = (each.description for each in (MODEL, SEGMENTER) if each.index in names)
                raise InputError(
                    f"it is {next(others, 'a zip archive')}, not {kind.description}. "
                    "Give --from one of those, or give a text to learn from."
                )
            index = json.loads(_member(archive, kind.index))
            if index["format"] > kind.version:
                raise InputError(
                    f"it was saved by a later corpuslab, in format {index['format']}. "
                    "Upgrade corpuslab to read it."
                )
            return build(index, Members(archive))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Damage shows itself in many ways.
        raise InputError(
            "it is a model that is damaged or cut short. Copy it again, or train it again."
        ) from error


def _member(archive: ZipFile, name: str) -> bytes:
    """A model that was unpacked and packed again may be compressed; none is a hundred times so."""
    member = archive.getinfo(name)
    if member.compress_type != ZIP_STORED and member.file_size > 100 * member.compress_size + 2**24:
        raise ValueError("it unpacks to too much")
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
