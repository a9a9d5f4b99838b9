"""The zip format of saved n-gram models and segmenters: a JSON index and raw arrays."""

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
class Format:
    index: str  # the name of the index member, which identifies the format
    version: int  # Raise it only with a migration: every earlier format must still open.
    description: str


MODEL = Format("model.json", 2, "a model from `train`")
SEGMENTER = Format("segmenter.json", 2, "a model from `segment`")


class Members(ZipFile):
    """An open archive, whose members are read as bytes or as arrays."""

    def array(self, name: str, dtype: str) -> NDArray[Any]:
        return np.frombuffer(self.content(name), dtype)

    def content(self, name: str) -> bytes:
        """Read a member, unless it is a zip bomb. No real model compresses a hundredfold."""
        info = self.getinfo(name)
        if info.compress_type != ZIP_STORED and info.file_size > 100 * info.compress_size + 2**24:
            raise ValueError("it unpacks to too much")
        with self.open(info) as stream:
            return stream.read(info.file_size + 1)


def write(
    format_: Format, index: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]], stream: BinaryIO
) -> None:
    heading = {"format": format_.version, "corpuslab": __version__}
    with ZipFile(stream, "w") as archive:
        # A bare ZipInfo has no date, so saving a model twice gives the same bytes.
        archive.writestr(ZipInfo(format_.index), json.dumps(heading | dict(index)))
        for name, array in arrays.items():
            archive.writestr(ZipInfo(name), array.ravel().view(np.uint8).data)


def read(
    format_: Format, data: bytes, build: Callable[[dict[str, Any], Members], Stored]
) -> Stored:
    """Open an archive and call `build(index, members)`. Raises `InputError` ("it is ...")."""
    try:
        with Members(io.BytesIO(data)) as members:
            names = members.namelist()
            if format_.index not in names:
                others = (f.description for f in (MODEL, SEGMENTER) if f.index in names)
                raise InputError(
                    f"it is {next(others, 'a zip archive')}, not {format_.description}. "
                    "Give --from such a model, or give a text to learn from."
                )
            index = json.loads(members.content(format_.index))
            if index["format"] > format_.version:
                raise InputError(
                    f"it was saved by a later corpuslab, in format {index['format']}. "
                    "Upgrade corpuslab to read it."
                )
            return build(index, members)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file can raise almost anything.
        raise InputError(
            "it is a model that is damaged or cut short. Copy it again, or train it again."
        ) from error
