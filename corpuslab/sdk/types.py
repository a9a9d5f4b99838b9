"""The objects that `Session` returns. A plugin can rely on the members that are listed here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from corpuslab.hookspecs import Passage
    from corpuslab.runtime.arrays import Floats, Integers


class OpenedText(Protocol):
    """A text that has been read and prepared (normalised and tokenized), as lines of tokens."""

    @property
    def name(self) -> str:
        """The name by which a result calls the text."""

    @property
    def spellings(self) -> Sequence[str]:
        """The distinct tokens, in the order of their code points. A token's id is its index."""

    @property
    def ids(self) -> Integers:
        """The id of each token, in the order of the text."""

    @property
    def line_offsets(self) -> Integers:
        """Where each line starts in `ids`, followed by the length of `ids`."""

    def lines(self, limit: int | None = None) -> list[str]:
        """The prepared lines, with a space between words.

        Args:
            limit: The number of lines to return, from the start. None returns all.
        """

    def passages(self, firsts: Integers, lasts: Integers, context: int = 40) -> list[Passage]:
        """A passage for each stretch of tokens, in the file's own spelling.

        Args:
            firsts: The position in `ids` of each stretch's first token.
            lasts: The position of each stretch's last token.
            context: The number of characters on either side.
        """


class Counts(Protocol):
    """The distinct n-grams of a text, and how often each occurs."""

    @property
    def counts(self) -> Integers:
        """The count of each n-gram."""

    def ngrams(self) -> list[str]:
        """Each n-gram as it is written in results, in the order of `counts`."""


class LanguageModel(Protocol):
    """A trained n-gram model."""

    @property
    def description(self) -> str:
        """A phrase for a message, such as "the kneser-ney 3-gram model of alice.txt"."""

    @property
    def settings(self) -> Mapping[str, Any]:
        """The model's smoother, order and options, for `Session.result`."""

    def log_probabilities(self, text: OpenedText) -> Floats:
        """The natural logarithm of each token's probability, in the order of `text.ids`.

        Args:
            text: A text from `Session.open`.
        """

    def perplexity(self, text: OpenedText) -> float:
        """The perplexity that `score` reports, in which the end of a line counts as a token.

        Args:
            text: A text from `Session.open`.
        """
