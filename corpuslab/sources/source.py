"""The Source that a reader is given."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING

from corpuslab.runtime.errors import InputError
from corpuslab.sources.decoding import decode

if TYPE_CHECKING:
    from corpuslab.sources.archive import Archive

MAX_BYTES = 2**31
Wanted = Callable[["Source"], bool]


class Source:
    r"""One file, as a reader gets it. It also collects the reader's warnings about the file.

    Args:
        name: The file's name, inside its folder or archive.
        data: The file's bytes.
        encoding: The encoding that the user named. None detects it.
        max_bytes: The most that the file may unpack to, if it is a zip archive.
        neighbours: The function that answers `beside`. By default the file has no neighbours.

    Example:
        >>> from corpuslab.hookspecs import Source
        >>> source = Source("Poem.TXT", "The sea\r\nis calm".encode("utf-16"))
        >>> source.suffix, source.text
        ('.txt', 'The sea\nis calm')
    """

    def __init__(
        self,
        name: str,
        data: bytes,
        *,
        encoding: str | None = None,
        max_bytes: int = MAX_BYTES,
        neighbours: Callable[[str, Wanted], list[Source]] = lambda *_: [],
    ) -> None:
        self.name = name
        self.data = data
        self.encoding: str | None = None  # set by the first decoding
        self.warnings: list[str] = []
        self.removals: Counter[str] = Counter()
        self._given_encoding, self._max_bytes, self._neighbours = encoding, max_bytes, neighbours

    @property
    def suffix(self) -> str:
        """The name's extension in lower case, with its dot."""
        return PurePath(self.name).suffix.lower()

    @cached_property
    def sha256(self) -> str:
        """The SHA-256 hash of the bytes, in hexadecimal."""
        return hashlib.sha256(self.data).hexdigest()

    @property
    def text(self) -> str:
        """The decoded file, with \\n between lines. Raises `InputError` if it is not text."""
        if isinstance(self._text, InputError):
            raise self._text
        return self._text

    def decode(self, data: bytes) -> str:
        """Decode part of the file, in the same way as `text`.

        Args:
            data: The bytes of the part, such as a member of `archive`.
        """
        decoded = decode(data, self._given_encoding)
        self.encoding = self.encoding or decoded.encoding
        self.warnings += decoded.warnings
        return decoded.text

    @cached_property
    def archive(self) -> Archive | None:
        """The file as a zip archive, with `names` and `read(name)`. None if it is not one."""
        if not self.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return None
        from corpuslab.sources.archive import Archive

        return Archive(self.data, self._max_bytes)

    def beside(self, suffix: str, wanted: Wanted) -> list[Source]:
        """Return other files that the reader needs from this file's folder, in name order.

        The library stores them with this file.

        Args:
            suffix: Their extension in lower case, with its dot.
            wanted: Says whether a file with that extension is needed. Pass the same function
                each time, because the answers are cached for each function.
        """
        return self._neighbours(suffix, wanted)

    def warn(self, sentence: str) -> None:
        """Warn the user about this file.

        Args:
            sentence: The warning. The file's name is put in front, so start with "it".
        """
        self.warnings.append(sentence)

    def removed(self, what: str, count: int = 1) -> None:
        """Report that the reader left something out of the text.

        Args:
            what: A singular noun whose plural takes -s, such as "ruby reading".
            count: How many were left out.
        """
        if count:
            self.removals[what] += count

    @cached_property
    def _text(self) -> str | InputError:
        """The text or the error, so that the file is decoded once however many readers try it."""
        try:
            return self.decode(self.data)
        except InputError as error:
            return error
