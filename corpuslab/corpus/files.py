"""The bytes of the files that a command's TEXT argument names: a file, folder, archive, etc."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import InitVar, dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from corpuslab.runtime import memory
from corpuslab.runtime.errors import CorpuslabError, InputError
from corpuslab.runtime.memory import format_size
from corpuslab.runtime.paths import printable_path
from corpuslab.runtime.workers import NeedsParentProcess
from corpuslab.sources.source import Source, Wanted, extension

_MAX_BUFFERED = 2**25  # bytes
_Contents = Iterable[tuple[str, bytes]]


@dataclass
class ResolvedInput:
    """The files that one TEXT argument stands for."""

    name: str  # a short name, for results
    given_name: str  # as the user gave it, for errors
    place: Path | int  # its path, or file descriptor 0 for standard input; never overwritten
    files: list[File]
    is_collection: bool = False  # a folder or an archive, whose unreadable files are skipped
    warnings: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)  # reading options from `corpus add`
    other_paths: list[Path] = field(default_factory=list)  # more inputs that are never overwritten


@dataclass(eq=False)
class File:
    """One file's name, bytes and hash. Bytes that are reread are checked against the hash."""

    name: str  # inside its folder or archive, with / between its parts
    path: str  # for messages
    content: InitVar[bytes]
    siblings: SiblingFiles = field(default_factory=lambda: _NO_SIBLINGS)
    outside_metadata: dict[str, str] = field(default_factory=dict)  # as from metadata.csv
    unlisted: bool = False  # whether its folder has a metadata table with no row for it

    def __post_init__(self, content: bytes) -> None:
        self.size, self.sha256 = len(content), hashlib.sha256(content).hexdigest()
        self._data: bytes | Callable[[], bytes] = content

    @property
    def data(self) -> bytes:
        if isinstance(self._data, bytes):
            return self._data
        with suppress(InputError, OSError, KeyError):
            if hashlib.sha256(data := self._data()).hexdigest() == self.sha256:
                return data
        raise CorpuslabError("it changed while it was being read. Run the command again.")

    def __getstate__(self) -> dict[str, Any]:
        """A worker process that is not forked gets the bytes, since it cannot reread them."""
        return {**vars(self), "_data": self.data}

    def release(self, read_again: Callable[[], bytes]) -> None:
        """Free the bytes. From now on, `data` calls `read_again` and checks the hash."""
        self._data = read_again


class FileBuffer:
    """Keeps the first 32 MiB of files in memory. The rest are reread on demand."""

    def __init__(self) -> None:
        self._size = 0

    def add(self, file: File, read_again: Callable[[], bytes]) -> File:
        self._size += file.size
        if self._size > _MAX_BUFFERED:
            file.release(read_again)
        return file


class SiblingFiles:
    """The other files in a file's folder, loaded only if a reader asks with `Source.beside`."""

    def __init__(self, load: Callable[[str], _Contents], folder: Path | None = None) -> None:
        """`load(suffix)` yields the name and bytes of each file with that extension, by name.

        `folder` is where they are on the disk, or None if they are in an archive.
        """
        self._load, self.folder = load, folder
        self._digests: dict[str, str] = {}
        self._selections: dict[tuple[str, Wanted], list[Source]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process can open a folder itself, but is not sent a whole archive."""
        return SiblingFiles, (self._load, self.folder) if self.folder else (_needs_parent,)

    @classmethod
    def of(cls, files: dict[str, File]) -> SiblingFiles:
        return cls(lambda end: ((n, files[n].data) for n in sorted(files) if extension(n) == end))

    def wanted(self, suffix: str, wanted: Wanted) -> list[Source]:
        if (suffix, wanted) not in self._selections:
            sources = (Source(*file) for file in self._load(suffix))
            self._selections[suffix, wanted] = list(filter(wanted, sources))
        return self._selections[suffix, wanted]

    def request(self, suffix: str, wanted: Wanted) -> str:
        """A string from which a later run can find the same files.

        If `wanted` cannot be found again by its name, it stands for all those with the extension.
        """
        module, name = getattr(wanted, "__module__", ""), getattr(wanted, "__name__", "")
        is_named = getattr(sys.modules.get(module), name, None) is wanted
        return f"{module}:{name}:{suffix}" if is_named else f"::{suffix}"

    def requested(self, request: str) -> list[Source]:
        module, name, suffix = request.split(":", 2)
        is_loaded = module.partition(".")[0] in sys.modules  # The cache names no other package.
        return self.wanted(suffix, getattr(import_module(module), name) if is_loaded else bool)

    def digest(self, request: str) -> str:
        """A hash of the requested files, to tell whether a cached text is stale."""
        if request not in self._digests:
            files = [(source.name, source.sha256) for source in self.requested(request)]
            self._digests[request] = hashlib.sha256(repr(files).encode()).hexdigest()
        return self._digests[request]


_NO_SIBLINGS: SiblingFiles = SiblingFiles(lambda _: ())


def _needs_parent(suffix: str) -> _Contents:
    raise NeedsParentProcess


def file_bytes(path: str | Path, max_bytes: int) -> bytes:
    try:
        with open(path, "rb", buffering=0) as stream:
            if (size := os.fstat(stream.fileno()).st_size) > max_bytes:
                raise _too_large(max_bytes)
            memory.require(size, f"Opening {printable_path(path)}", "Close other programs.")
            return stream_bytes(stream, max_bytes, size)
    except OSError as error:
        raise InputError(unreadable_message(error)) from None


def stream_bytes(stream: BinaryIO, max_bytes: int, expected: int = 0) -> bytes:
    """Read a stream in blocks, up to `max_bytes`: a pipe's size is not known beforehand."""
    parts, size = [], 0
    while part := stream.read(max(expected - size, 2**16)):
        parts.append(part)
        size += len(part)
        if size > max_bytes:
            raise _too_large(max_bytes)
    return b"".join(parts)


@contextmanager
def errors_with_path(path: str) -> Iterator[None]:
    """Re-raise any `InputError` from the block with `path` in front of its message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def unreadable_message(error: OSError) -> str:
    return f"it cannot be read ({error.strerror}). Check that it is there and that you may open it."


def _too_large(max_bytes: int) -> InputError:
    return InputError(f"it is over the limit of {format_size(max_bytes)}. Raise --max-bytes.")
