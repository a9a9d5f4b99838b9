"""What `Session` returns. A plugin can rely on the members that are listed here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from corpuslab.hookspecs import Passage
    from corpuslab.runtime.arrays import Floats, Integers


class OpenedText(Protocol):
    """A text that has been read and prepared, as lines of tokens."""

    @property
    def name(self) -> str:
        """What to call the text in a sentence."""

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
        """The prepared lines; with `limit`, only so many from the start."""

    def passages(self, firsts: Integers, lasts: Integers, context: int = 40) -> list[Passage]:
        """The file's own words around the tokens from each of `firsts` to each of `lasts`.

        `context` is the number of characters on either side.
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
        """Words for a sentence, such as "the kneser-ney 3-gram model of alice.txt"."""

    @property
    def settings(self) -> Mapping[str, Any]:
        """Its smoother, order and options, for `Session.result`."""

    def log_probabilities(self, text: OpenedText) -> Floats:
        """The natural logarithm of the probability of each token, aligned with `text.ids`."""

    def perplexity(self, text: OpenedText) -> float:
        """As `score` gives it, so the end of each line counts as a token."""
