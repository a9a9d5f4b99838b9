"""A file as it was found."""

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
    """One file's bytes, and all that a reader has to say about them."""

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
        self.encoding: str | None = None  # once some text has been decoded
        self.warnings: list[str] = []
        self.removals: Counter[str] = Counter()
        self._given_encoding, self._max_bytes, self._neighbours = encoding, max_bytes, neighbours

    @property
    def suffix(self) -> str:
        """The name's extension in lower case, with its dot."""
        return PurePath(self.name).suffix.lower()

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def text(self) -> str:
        """The decoded file, with \\n between lines. Raises `InputError` if it is not text."""
        if isinstance(self._text, InputError):
            raise self._text
        return self._text

    def decode(self, data: bytes) -> str:
        """The same for a part of the file, such as a member of its archive."""
        decoded = decode(data, self._given_encoding)
        self.encoding = self.encoding or decoded.encoding
        self.warnings += decoded.warnings
        return decoded.text

    @cached_property
    def archive(self) -> Archive | None:
        """Its `names`, and `read(name)` for their bytes; None if it is no zip archive."""
        if not self.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return None
        from corpuslab.sources.archive import Archive

        return Archive(self.data, self._max_bytes)

    def beside(self, suffix: str, wanted: Wanted) -> list[Source]:
        """The files in its folder that have this extension and are `wanted`, in name order.

        The library keeps them with this file. Pass the same function each time: its answers are
        remembered.
        """
        return self._neighbours(suffix, wanted)

    def warn(self, sentence: str) -> None:
        """Tell the user something about this file. Its name is put in front."""
        self.warnings.append(sentence)

    def removed(self, what: str, count: int = 1) -> None:
        """Report what was left out of the text, as a noun that takes -s: "ruby reading"."""
        if count:
            self.removals[what] += count

    @cached_property
    def _text(self) -> str | InputError:
        try:
            return self.decode(self.data)
        except InputError as error:
            return error
