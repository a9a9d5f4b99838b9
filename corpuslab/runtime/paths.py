"""Where corpuslab keeps its own files, which paths a pattern matches, and how a path is shown."""

import glob
import os
from pathlib import Path

from platformdirs import user_cache_path, user_data_path


def cache_folder() -> Path:
    return _in_home("cache") or user_cache_path("corpuslab", appauthor=False)


def library_folder() -> Path:
    return _in_home("library") or user_data_path("corpuslab", appauthor=False) / "library"


def printable_path(path: str | Path) -> str:
    """The path as a string, with backslash escapes for any bytes that are not valid UTF-8."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def matching_paths(pattern: str) -> list[str]:
    """The paths that a pattern with * or ? matches, in name order. Windows's shells leave it to us.

    Brackets are literal, as on Windows. A name that exists as it stands is no pattern.
    """
    pattern = os.path.expanduser(pattern)
    if not {"*", "?"} & set(pattern) or os.path.lexists(pattern):
        return []
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True))


def _in_home(folder: str) -> Path | None:
    home = os.environ.get("CORPUSLAB_HOME")
    return Path(home).expanduser() / folder if home else None
