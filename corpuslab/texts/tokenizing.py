"""What a tokenizer is given and what it returns. `hookspecs` exports these to plugins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Flags, Integers

LOST = "\ufdef"
"""Stands for a lacuna while a text is tokenized. It is a Unicode noncharacter, for internal use."""

WORD_CHARACTER = r"\p{GCB=Prepend}*[\p{L}\p{M}\p{N}" + LOST + "]"
"""A pattern for `Characters.matching`: a letter, a combining mark or a digit."""

UNSPACED_LETTER = (
    r"[[\p{Han}\p{Hiragana}\p{Katakana}\p{Bopomofo}\p{Yi}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
    r"\p{Tibetan}\p{Tai_Tham}\p{New_Tai_Lue}\p{Tai_Le}\p{Javanese}\p{Balinese}ーｰ]&&[\p{L}\p{Nl}]]"
)
"""A pattern for `Characters.matching`: a letter of a script that is written without spaces."""


@dataclass(frozen=True)
class Spacing:
    """How a text uses spaces among the letters of scripts that normally have none.

    Attributes:
        share: The share of all the text's letters that are in such scripts.
        split: Whether the text has already been split into words with spaces.
        phrases: Whether the stretches between spaces are too long to be Japanese words.
        listed: Whether each line is one short run of letters, as in a word list.
        overlong: Whether some run of letters is too long to be a word.
    """

    share: float
    split: bool
    phrases: bool
    listed: bool
    overlong: bool


class Characters(Protocol):
    """The characters of a file, of some of its lines, or of a string that is searched for.

    Lower-casing, `--fold`, `--no-punctuation` and the like have already been applied.
    """

    @property
    def is_query(self) -> bool:
        """Whether this is a search string or a prompt, which a tokenizer must never refuse."""

    @property
    def offsets(self) -> Integers:
        """For each character, where it starts in the document."""

    @property
    def original(self) -> Characters:
        """The same text before lower-casing, `--fold` and the removal of punctuation."""

    def matching(self, pattern: str) -> Flags:
        """For each character, whether it begins with a match. The array is yours to change.

        Args:
            pattern: In the syntax of the `regex` package, such as "[aeiou]".
        """

    def string(self) -> str:
        """The first code point of each character, so that indices match the arrays' indices."""

    def spacing(self) -> Spacing | None:
        """How spaces are used in scripts that normally lack them. None without such a script."""


@dataclass(frozen=True)
class Words:
    """A tokenizer's answer. A word is a run of `inside` characters, cut at each of `starts`.

    Spaces and line breaks always end a word.

    Attributes:
        inside: For each character, whether it is part of a word.
        starts: For each character, whether a new word starts there even inside a run.
        warning: Why these words are doubtful. It follows the file's name: "it looks like verse".
        remedy: A sentence that follows the warning.
    """

    inside: Flags
    starts: Flags | None = None
    warning: str = ""
    remedy: str = ""


class WordFinder(Protocol):
    def __call__(self, characters: Characters) -> tuple[Words, Mapping[str, str]]:
        """The words, and what `settings` should say of the tokenizer if it is not the default."""
