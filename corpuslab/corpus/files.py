"""The files behind a TEXT argument, as bytes. A file's hash is always of what was used."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any, BinaryIO

from corpuslab.runtime import memory
from corpuslab.runtime.errors import CorpuslabError, InputError
from corpuslab.runtime.memory import format_size
from corpuslab.runtime.paths import printable_path
from corpuslab.sources.source import Source, Wanted

_MOST_HELD = 2**25  # bytes


class SiblingFiles:
    """The files that stand together in one folder, for a reader that must consult a neighbour."""

    def __init__(self, load: Callable[[str], dict[str, bytes]] = lambda _: {}) -> None:
        """`load` gives the files with an extension, by name."""
        self._load = load
        self._loaded: dict[str, dict[str, bytes]] = {}
        self._digests: dict[str, str] = {}
        self._answers: dict[tuple[str, Wanted], list[Source]] = {}

    @classmethod
    def of(cls, files: dict[str, bytes]) -> "SiblingFiles":
        return cls(lambda suffix: {n: data for n, data in files.items() if suffix_of(n) == suffix})

    def wanted(self, suffix: str, wanted: Wanted) -> list[Source]:
        if (suffix, wanted) not in self._answers:
            sources = (Source(*file) for file in self._files(suffix).items())
            self._answers[suffix, wanted] = list(filter(wanted, sources))
        return self._answers[suffix, wanted]

    def digest(self, suffix: str) -> str:
        """Changes with any file that a reader could have consulted."""
        if suffix not in self._digests:
            hashes = b"".join(
                hashlib.sha256(data).digest() for data in self._files(suffix).values()
            )
            self._digests[suffix] = hashlib.sha256(hashes).hexdigest()
        return self._digests[suffix]

    def _files(self, suffix: str) -> dict[str, bytes]:
        if suffix not in self._loaded:
            self._loaded[suffix] = dict(sorted(self._load(suffix).items()))
        return self._loaded[suffix]


class File:
    def __init__(
        self,
        name: str,
        path: str,
        data: bytes,
        siblings: SiblingFiles | None = None,
        stated: dict[str, str] | None = None,
    ) -> None:
        self.name = name  # inside its folder or archive, with / between its parts
        self.path = path  # as the user would know it
        self.siblings = siblings or SiblingFiles()
        self.stated = stated or {}  # metadata from outside the file
        self.size, self.sha256 = len(data), hashlib.sha256(data).hexdigest()
        self._data: bytes | Callable[[], bytes] = data

    @property
    def data(self) -> bytes:
        if isinstance(self._data, bytes):
            return self._data
        with suppress(InputError, OSError, KeyError):
            if hashlib.sha256(data := self._data()).hexdigest() == self.sha256:
                return data
        raise CorpuslabError("it changed while it was being read. Run the command again.")

    def let_go(self, read_again: Callable[[], bytes]) -> None:
        self._data = read_again


class FileBuffer:
    """Lets go of the bytes of a TEXT's files, once there are too many to keep."""

    def __init__(self) -> None:
        self._size = 0

    def add(self, file: File, read_again: Callable[[], bytes]) -> File:
        self._size += file.size
        if self._size > _MOST_HELD:
            file.let_go(read_again)
        return file


@dataclass
class ResolvedInput:
    name: str  # short, for sentences
    typed: str  # as the user gave it, for errors
    place: Path | int  # its path or open descriptor, which must never be written to
    files: list[File]
    is_folder: bool = False  # or an archive: one unreadable file is not fatal
    warnings: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)  # for reading, from the library
    unused_metadata: list[str] = field(default_factory=list)  # the warnings about such tables

    def warn_of_unused_metadata(self, warning: str) -> None:
        """It is repeated if `--where` then finds nothing, since it is the likely cause."""
        self.warnings.append(warning)
        self.unused_metadata.append(warning)


def suffix_of(name: str) -> str:
    return PurePath(name).suffix.lower()


def file_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as stream:
            if (size := os.fstat(stream.fileno()).st_size) > max_bytes:
                raise _too_large(max_bytes)
            memory.require(size, f"Opening {printable_path(path)}", "Close other programs.")
            return stream_bytes(stream, max_bytes, size)
    except OSError as error:
        raise InputError(unreadable(error)) from None


def stream_bytes(stream: BinaryIO, max_bytes: int, expected: int = 0) -> bytes:
    """In pieces, since a pipe does not tell its size."""
    parts, size = [], 0
    while part := stream.read(max(expected - size, 2**16)):
        parts.append(part)
        size += len(part)
        if size > max_bytes:
            raise _too_large(max_bytes)
    return b"".join(parts)


def unreadable(error: OSError) -> str:
    return f"it cannot be read ({error.strerror}). Check that it is there and that you may open it."


def _too_large(max_bytes: int) -> InputError:
    return InputError(f"it is over the limit of {format_size(max_bytes)}. Raise --max-bytes.")
