"""Where corpuslab keeps its own files, and how a path is shown."""

import os
from pathlib import Path


def cache_folder() -> Path:
    import platformdirs

    return _moved("cache") or platformdirs.user_cache_path("corpuslab", appauthor=False)


def library_folder() -> Path:
    import platformdirs

    return (
        _moved("library") or platformdirs.user_data_path("corpuslab", appauthor=False) / "library"
    )


def _moved(part: str) -> Path | None:
    home = os.environ.get("CORPUSLAB_HOME")
    return Path(home).expanduser() / part if home else None


def printable_path(path: str | Path) -> str:
    """A name that is not valid Unicode with its odd bytes written out."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")
