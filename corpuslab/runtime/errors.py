"""Errors that a user can fix. Each message names the cause and the remedy."""

from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from typing import Self


class CorpuslabError(Exception):
    """The command cannot give an answer. This is the base class of corpuslab's errors.

    The one argument is the message, which names the cause and the remedy. The command line prints
    it without a traceback, and exits with status 1.

    Attributes:
        warnings: The warnings about files that were skipped or misread, which may explain it.

    Example:
        >>> try:
        ...     corpuslab.count("missing.txt")
        ... except corpuslab.CorpuslabError as error:
        ...     print(type(error).__name__)
        InputError
    """

    warnings: tuple[str, ...] = ()

    def _explained_by(self, warnings: Iterable[str]) -> Self:
        """Add warnings to the error, and return it. A traceback shows them as notes."""
        for warning in warnings:
            if warning not in self.warnings and warning not in str(self):
                self.warnings += (warning,)
                self.add_note(f"Warning: {warning}")
        return self


class UsageError(CorpuslabError, ValueError):
    """An option has an invalid value, or conflicts with another. The exit status is 2.

    Example:
        >>> try:
        ...     corpuslab.count("harbour", max_bytes="plenty")
        ... except corpuslab.UsageError as error:
        ...     print(error)
        --max-bytes must be a size such as 500M or 2G, not 'plenty'.
    """


class InputError(CorpuslabError):
    """A text cannot be read, or has nothing to analyse.

    When a reader raises it, the file's name is put in front of the message, so start with "it".
    In a folder, that file is skipped with a warning.

    Example:
        >>> Path("blank.txt").touch()
        >>> try:
        ...     corpuslab.count("blank.txt")
        ... except corpuslab.InputError as error:
        ...     print(error)
        blank.txt: it is empty. Check that it was saved, or give another file.
    """


class NotFetchedError(InputError):
    """The texts called `names` must first be downloaded with `corpus fetch`."""

    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = names


def suggestion(name: str, known: Collection[str]) -> str:
    """A "Did you mean" sentence with the known names nearest to `name`, or else a list of all."""
    nearest = get_close_matches(name, list(known), cutoff=0.7)
    if nearest:
        return f"Did you mean {' or '.join(nearest)}?"
    return f"Choose from {', '.join(known)}." if known else "There are none to choose from."


def describe(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
