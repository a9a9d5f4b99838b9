"""Holds what a run will need again, in a temporary file once it is too much for memory."""

import io
import tempfile
import threading
import weakref
from typing import IO

from corpuslab.runtime.errors import CorpuslabError

_IN_MEMORY = 2**24  # bytes


class ScratchFile:
    """A file that only this process sees. The system removes it, even if the process is killed."""

    def __init__(self) -> None:
        self.size, self._lock = 0, threading.Lock()
        self._stream: IO[bytes] = io.BytesIO()

    def append(self, data: bytes | memoryview) -> int:
        """Return the offset at which `data` was put."""
        with self._lock:
            try:
                if isinstance(self._stream, io.BytesIO) and self.size + len(data) > _IN_MEMORY:
                    # Unbuffered, or a forked worker that closed it would move our position in it.
                    file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                    weakref.finalize(self, file.close)
                    _write(file, 0, self._stream.getvalue())
                    self._stream = file
                _write(self._stream, self.size, data)
            except OSError as error:
                raise CorpuslabError(
                    f"A temporary file cannot be written ({error.strerror}). Make room on the "
                    "disk, or set TMPDIR to a folder on another."
                ) from error
            self.size += len(data)
            return self.size - len(data)

    def read(self, offset: int, size: int) -> bytes:
        parts = []
        with self._lock:
            self._stream.seek(offset)
            while size and (part := self._stream.read(size)):
                parts.append(part)
                size -= len(part)
        return b"".join(parts)


def _write(stream: IO[bytes], offset: int, data: bytes | memoryview) -> None:
    stream.seek(offset)
    rest = memoryview(data)
    while rest:
        rest = rest[stream.write(rest) :]
