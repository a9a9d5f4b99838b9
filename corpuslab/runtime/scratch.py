"""Holds what a run will need again, in a temporary file once it is too much for memory."""

import tempfile
import threading
import weakref

from corpuslab.runtime.errors import CorpuslabError

_IN_MEMORY = 2**24  # bytes


class ScratchFile:
    """A file that only this process sees. The system removes it, even if the process is killed."""

    def __init__(self) -> None:
        self.size, self._lock = 0, threading.Lock()
        self._stream = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._stream.close)

    def append(self, data: bytes | memoryview) -> int:
        """Return the offset at which `data` was put."""
        with self._lock:
            try:
                self._stream.seek(self.size)
                self.size += (written := self._stream.write(data))
                self._stream.flush()
            except OSError as error:
                raise CorpuslabError(
                    f"A temporary file cannot be written ({error.strerror}). Make room on the "
                    "disk, or set TMPDIR to a folder on another."
                ) from error
            return self.size - written

    def read(self, offset: int, size: int) -> bytes:
        with self._lock:
            self._stream.seek(offset)
            return self._stream.read(size)
