"""Which format a name stands for, and writing a file without harming another."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from corpuslab.output import delimited, html, json, markdown, parquet, pictures, xlsx
from corpuslab.output.view import View
from corpuslab.runtime import atomic
from corpuslab.runtime.errors import CorpuslabError, UsageError

Writer = Callable[[View, BinaryIO], None]

PRINTED: dict[str, Writer] = {
    "json": json.write,
    "csv": delimited.write_csv,
    "tsv": delimited.write_tsv,
    "markdown": markdown.write,
}
SAVED: dict[str, Writer] = {
    ".json": json.write,
    ".csv": delimited.write_spreadsheet_csv,
    ".tsv": delimited.write_spreadsheet_tsv,
    ".md": markdown.write,
    ".parquet": parquet.write,
    ".xlsx": xlsx.write,
    ".html": html.write,
    ".txt": delimited.write_lines,
    **{f".{kind}": partial(pictures.write, kind) for kind in ("svg", "png", "pdf")},
}


def format_of(path: Path, printed: str | None = None) -> Writer:
    """By the extension. `printed` is `--format`, which must agree with it and has the last word."""
    suffix = path.suffix.lower()
    if printed in PRINTED:
        if suffix in SAVED and suffix not in (".txt", f".{printed.replace('markdown', 'md')}"):
            raise UsageError(f"--format {printed} does not match -o {path}. Drop --format.")
        return PRINTED[printed]
    if suffix not in SAVED:
        raise UsageError(f"-o {path}: the extension must name a format: {' '.join(SAVED)}.")
    return SAVED[suffix]


def check_target(path: Path, places: Iterable[Path | int], flag: str = "-o") -> None:
    """Refuses a path that cannot be written, or that is one of the files at the `places` read."""
    if not os.path.isdir(path.parent):
        raise CorpuslabError(f"{flag} {path}: there is no folder {path.parent}. Create it first.")
    if not os.path.exists(path):
        return
    if not os.path.isfile(path):
        raise CorpuslabError(f"{flag} {path}: that is not an ordinary file. Choose another name.")
    # A link is an input if it lies in a folder that was read, and also if its target does.
    holders = [path, *(path.parent.resolve() / path.name).parents, *path.resolve().parents]
    if any(_same(holder, place) for place in places for holder in holders):
        raise CorpuslabError(
            f"{flag} {path}: that file is an input, and is never overwritten. Choose another name."
        )


def save(view: View, path: Path, writer: Writer, places: Iterable[Path | int]) -> None:
    with writing(path, places) as stream:
        writer(view, stream)


@contextmanager
def writing(path: Path, places: Iterable[Path | int], flag: str = "-o") -> Iterator[BinaryIO]:
    check_target(path, places, flag)
    try:
        with atomic.replacing(path.resolve()) as stream:
            yield stream
    except OSError as error:
        raise CorpuslabError(
            f"{flag} {path}: it cannot be written ({error.strerror or error}). "
            "Close it if it is open, or choose another place."
        ) from error


def _same(path: Path, place: Path | int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.stat(place))
    except (OSError, ValueError):
        return False
