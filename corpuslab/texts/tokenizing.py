"""What a tokenizer is given and what it returns. `hookspecs` exports these to plugins."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from corpuslab.runtime.arrays import Flags, Integers
    from corpuslab.sources.source import Annotation

Warnings = list[tuple[str, str]]  # each problem, with its remedy

LOST = "\ufdef"
"""Stands for a lacuna while a text is tokenized. It is a Unicode noncharacter, for internal use."""

WORD_CHARACTER = r"\p{GCB=Prepend}*[\p{L}\p{M}\p{N}" + LOST + "]"
"""A pattern for `Characters.matching`: a letter, a combining mark or a digit."""

UNSPACED_LETTER = (
    r"[[\p{Han}\p{Hiragana}\p{Katakana}\p{Bopomofo}\p{Yi}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
    r"\p{Tibetan}\p{Tai_Tham}\p{New_Tai_Lue}\p{Tai_Le}\p{Javanese}\p{Balinese}ーｰ]&&[\p{L}\p{Nl}]]"
)
"""A pattern for `Characters.matching`: a letter of a script that is written without spaces."""

UNIVERSAL_TAGS = (
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN"),
    *("PUNCT", "SCONJ", "SYM", "VERB", "X"),
)
"""The parts of speech of Universal Dependencies."""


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
    def language(self) -> str:
        """The code of the language; "auto" if it is not known; "none" if no rule should use it."""

    @property
    def dictionary(self) -> str | None:
        """The folder that the user gave with `--dictionary`."""

    @property
    def needs_annotations(self) -> bool:
        """Whether lemmas or parts of speech will be used, if the tokenizer has them."""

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

    def whole(self) -> tuple[str, Integers]:
        """The text with its combining marks; and for each code point, its character's offset."""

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
        caution: A milder warning with its remedy, for words that are still mostly right.
        annotations: The offsets in the document at which tokens start, and each one's `Annotation`.
        dictionary: The name of the dictionary that was used, if not the one that `describe` names.
    """

    inside: Flags
    starts: Flags | None = None
    warning: str = ""
    remedy: str = ""
    caution: str = ""
    annotations: tuple[Integers, Sequence[Annotation]] | None = None
    dictionary: str = ""


class LanguageRules(Protocol):
    """What the preparation of a text uses of a `hookspecs.Language`."""

    @property
    def summary(self) -> str: ...
    @property
    def lower_case(self) -> Mapping[str, str]: ...
    @property
    def elides(self) -> bool: ...
    @property
    def lemmatize(self) -> Callable[[str], str] | None: ...
    @property
    def describe(self) -> Callable[[], Mapping[str, str]]: ...
    @property
    def version(self) -> int: ...


class WordFinder(Protocol):
    def __call__(self, characters: Characters) -> tuple[Words, Mapping[str, str]]:
        """The words, and what `settings` should say of the tokenizer if it is not the default."""
