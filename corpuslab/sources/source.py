"""What a reader is given (`Source`) and returns (`Document`), and a `Passage` of a file."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from corpuslab.runtime.errors import InputError
from corpuslab.sources.compression import plain_name
from corpuslab.sources.decoding import decode

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Integers
    from corpuslab.sources.archive import Archive


class Annotation(NamedTuple):
    """What a corpus or a tokenizer says of one word. Leave out whatever it does not say.

    Attributes:
        lemma: The word's dictionary form.
        pos: Its part of speech, as `--layer pos` shows it.
        universal: The same as a tag of Universal Dependencies, such as "NOUN", for `--pos`.
        fine: A more detailed tag, which `--pos` also accepts. Hyphens part its levels.

    Example:
        >>> from corpuslab.hookspecs import Annotation
        >>> Annotation.joined([Annotation("di", "ADP"), Annotation("il", "DET")]).lemma
        'di+il'
    """

    lemma: str = ""
    pos: str = ""
    universal: str = ""
    fine: str = ""

    @classmethod
    def joined(cls, parts: Sequence[Annotation]) -> Annotation:
        """Return the annotation of a token that holds several words.

        Args:
            parts: The annotation of each of those words.
        """
        return cls(*("+".join(filter(None, values)) for values in zip(*parts, strict=True)))


@dataclass(frozen=True)
class Document:
    r"""A text that a reader has taken from a file. One file may give many.

    Attributes:
        text: The text without markup, with \n between lines and a blank line between paragraphs.
        line_numbers: Each line's number in the file, from 1. Omit it if the lines are the file's.
        offsets: Only needed if a line of `text` spans several lines of the file: for each of
            `line_numbers`, the offset in `text` from which it applies, in rising order.
        metadata: Values that `--where` can select by, such as author and title.
        marked_up: Whether the line breaks come from markup, and so are not hard wrapping.
        part: The member of the file's zip archive that the line numbers refer to, if any.
        places: For each of `line_numbers`, how the edition cites the text there, such as "p. 12".
        annotations: For a tagged text, which needs an entry of `offsets` for each token: the
            `Annotation` of the token that starts there, or None for text that has none.

    Example:
        >>> from corpuslab.hookspecs import Document
        >>> poem = Document("The sea [1]\nis calm", line_numbers=[12, 14])
        >>> poem.edited([(7, 11, "")]).text
        'The sea\nis calm'
    """

    text: str
    line_numbers: Sequence[int] | Integers | None = None
    offsets: Sequence[int] | Integers | None = None
    metadata: Mapping[str, str] = field(default_factory=dict)
    marked_up: bool = False
    part: str = ""
    places: Sequence[str] = ()
    annotations: Sequence[Annotation | None] = ()

    def origins(self) -> tuple[Integers, Integers]:
        """Return `offsets` and `line_numbers` as arrays, working out any that were omitted."""
        import numpy as np

        if self.offsets is not None:
            offsets = np.asarray(self.offsets, np.int64)
        elif self.text.isascii():
            is_break = np.frombuffer(self.text.encode(), np.uint8) == ord("\n")
            offsets = np.append(0, np.flatnonzero(is_break) + 1)
        else:
            lengths = np.fromiter(map(len, self.text.split("\n")), np.int64) + 1
            offsets = np.cumsum(lengths) - lengths
        if self.line_numbers is None:
            return offsets, np.arange(1, len(offsets) + 1)
        return offsets, np.asarray(self.line_numbers, np.int64)

    def edited(self, edits: Iterable[tuple[int, int, str]]) -> Document:
        """Return a copy with spans of the text replaced, and with its line numbers still right.

        Args:
            edits: A (start, stop, replacement) for each span, in order and without overlaps.
        """
        import numpy as np

        columns = list(zip(*edits, strict=True))
        if not columns:
            return self
        starts, stops, insertions = columns
        parts = [""] * (2 * len(starts) + 1)
        parts[::2] = map(self.text.__getitem__, map(slice, (0, *stops), (*starts, None)))
        parts[1::2] = insertions
        lengths = np.fromiter(map(len, parts), np.int64, len(parts))
        # Where each unedited span starts in the old text, and in the new.
        old_starts, new_starts = np.array((0, *stops)), (np.cumsum(lengths) - lengths)[::2]
        offsets, numbers = self.origins()
        span = np.searchsorted(np.array(starts), offsets, "left")
        moved = new_starts[span] + np.maximum(offsets - old_starts[span], 0)
        return replace(self, text="".join(parts), line_numbers=numbers, offsets=moved)


@dataclass(frozen=True, slots=True)
class Passage:
    """A match with the text around it, and its place in the file.

    Attributes:
        file: The file's name, inside its folder or archive.
        line: The line of the file in which the match starts, from 1.
        text: The match and its context, in the file's own spelling.
        match_start: The offset in `text` at which the match starts.
        match_stop: The offset in `text` just after the match.
        place: How the edition cites it, such as "p. 12" or "act 1, scene 2". Empty in most formats.

    Example:
        >>> from corpuslab.hookspecs import Passage
        >>> passage = Passage("poem.txt", 12, "The sea is calm", 4, 7)
        >>> passage.text[passage.match_start : passage.match_stop]
        'sea'
    """

    file: str
    line: int
    text: str
    match_start: int
    match_stop: int
    place: str = ""


def extension(name: str) -> str:
    stem, dot, suffix = plain_name(name).rpartition("/")[2].rpartition(".")
    return dot + suffix.lower() if stem and suffix else ""


MAX_BYTES = 2**31
Wanted = Callable[["Source"], bool]  # says whether a reader needs a file; see `Source.beside`


class Source:
    r"""One file, as a reader gets it. It also collects the reader's warnings about the file.

    Args:
        name: The file's name, inside its folder or archive.
        data: The file's bytes.
        encoding: The encoding that the user named. None detects it.
        max_bytes: The most that the file may unpack to, if it is a zip archive.
        neighbours: The function that `beside` calls. By default `beside` finds no files.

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
        self._name, self._name_was_used = name, False
        self.data = data
        self.encoding: str | None = None  # set by the first decoding
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.removals: Counter[str] = Counter()
        self._given_encoding, self._max_bytes, self._neighbours = encoding, max_bytes, neighbours

    @property
    def name(self) -> str:
        """The file's name, inside its folder or archive."""
        self._name_was_used = True  # What is then read holds for no other file of this content.
        return self._name

    @name.setter
    def name(self, name: str) -> None:
        self._name = name

    @property
    def suffix(self) -> str:
        """The name's extension in lower case, with its dot. That of "a.txt.gz" is ".txt"."""
        return extension(self._name)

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

    def decode(self, data: bytes, *, own_encoding: bool = False) -> str:
        """Decode part of the file, in the same way as `text`.

        Args:
            data: The bytes of the part, such as a member of `archive`.
            own_encoding: Whether the format fixes the encoding, so that `--encoding` is ignored.
        """
        given = None if own_encoding else self._given_encoding
        decoded = decode(data, given, suggest_flag=not own_encoding)
        self.encoding = self.encoding or decoded.encoding
        self.warnings += decoded.warnings
        return decoded.text

    @cached_property
    def archive(self) -> Archive | None:
        """The file as a zip archive, with `names` and `read(name)`. None if it is not one."""
        from corpuslab.sources.archive import Archive, is_zip

        return Archive(self.data, self._max_bytes) if is_zip(self.data) else None

    def beside(self, suffix: str, wanted: Wanted) -> list[Source]:
        """Return other files that the reader needs from this file's folder, in name order.

        `corpus add` stores those files along with this one.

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

    def note(self, clause: str) -> None:
        """Tell the user of a choice that the reader made, in the note on how the text was read.

        Args:
            clause: In lower case and without a full stop, such as "only its first edition".
        """
        self.notes.append(clause)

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
