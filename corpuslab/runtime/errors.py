"""Failures that a user can mend. Each message names the cause and the remedy."""

from collections.abc import Collection, Sequence


class CorpuslabError(Exception):
    """The command cannot give an answer."""


class UsageError(CorpuslabError, ValueError):
    """An option has a value, or a companion, that makes no sense."""


class InputError(CorpuslabError):
    """A text cannot be read, or has nothing to analyse."""


class NotFetchedError(InputError):
    """The texts are in the catalogue, under these `names`, but not on this machine."""

    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = names


def suggestion(name: str, known: Collection[str]) -> str:
    """A sentence that offers the known names nearest to `name`, or else all of them."""
    from difflib import get_close_matches

    nearest = get_close_matches(name, list(known), cutoff=0.7)
    if nearest:
        return f"Did you mean {' or '.join(nearest)}?"
    return f"Choose from {', '.join(known)}." if known else "There are none to choose from."


def describe(error: BaseException) -> str:
    """An unforeseen exception on one line."""
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
