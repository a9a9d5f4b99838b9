"""Choose an output format, and write a file atomically without ever overwriting an input."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from corpuslab.output import data_formats, html, markdown, xlsx
from corpuslab.output.view import View
from corpuslab.runtime import atomic
from corpuslab.runtime.errors import CorpuslabError, UsageError

Writer = Callable[[View, BinaryIO], None]
InputPaths = Iterable[Path | int]  # files, folders and file descriptors (0 is standard input)


def _write_image(view: View, stream: BinaryIO, *, image_format: str) -> None:
    charts = [*view.layout.charts(), *(c for part in view.layout.chapters for c in part.charts)]
    if not charts:
        raise UsageError(f"This result of {view.command} has no chart. Save it as .html.")
    from corpuslab.output.drawing import save_charts

    save_charts(charts, image_format, stream)


WRITERS_BY_FORMAT: dict[str, Writer] = {
    "json": data_formats.write_json,
    "csv": partial(data_formats.write_delimited, delimiter=","),
    "tsv": partial(data_formats.write_delimited, delimiter="\t"),
    "markdown": markdown.write,
}
WRITERS_BY_EXTENSION: dict[str, Writer] = {
    ".json": data_formats.write_json,
    ".csv": partial(data_formats.write_delimited, delimiter=",", for_spreadsheet=True),
    ".tsv": partial(data_formats.write_delimited, delimiter="\t", for_spreadsheet=True),
    ".md": markdown.write,
    ".parquet": data_formats.write_parquet,
    ".xlsx": xlsx.write,
    ".html": html.write,
    ".txt": data_formats.write_lines,
    **{f".{name}": partial(_write_image, image_format=name) for name in ("svg", "png", "pdf")},
}


def choose_writer(path: Path, format_name: str | None = None) -> Writer:
    """Return the writer for `--format`, or else for the extension. The two must agree."""
    suffix = path.suffix.lower()
    if format_name in WRITERS_BY_FORMAT:
        format_suffix = ".md" if format_name == "markdown" else f".{format_name}"
        if suffix in WRITERS_BY_EXTENSION and suffix not in (format_suffix, ".txt"):
            raise UsageError(f"--format {format_name} does not match -o {path}. Drop --format.")
        return WRITERS_BY_FORMAT[format_name]
    if suffix not in WRITERS_BY_EXTENSION:
        extensions = " ".join(WRITERS_BY_EXTENSION)
        raise UsageError(f"-o {path}: the extension must name a format: {extensions}.")
    return WRITERS_BY_EXTENSION[suffix]


def check_target(path: Path, input_paths: InputPaths, flag: str = "-o") -> None:
    """Refuse a path that cannot be written, or that is an input. `flag` is named in the error."""
    if not os.path.isdir(path.parent):
        raise CorpuslabError(f"{flag} {path}: there is no folder {path.parent}. Create it first.")
    if not os.path.exists(path):
        return
    if not os.path.isfile(path):
        raise CorpuslabError(f"{flag} {path}: that is not an ordinary file. Choose another name.")
    if is_input(path, input_paths):
        raise CorpuslabError(
            f"{flag} {path}: that file is an input, and is never overwritten. Choose another name."
        )


def is_input(path: Path, input_paths: InputPaths) -> bool:
    # A link is an input if it lies in a folder that was read, or if its target lies in one.
    folders = [*(path.parent.resolve() / path.name).parents, *path.resolve().parents]
    return any(_same_file(each, place) for place in input_paths for each in (path, *folders))


def save(view: View, path: Path, writer: Writer, input_paths: InputPaths) -> None:
    with open_target(path, input_paths) as stream:
        writer(view, stream)


@contextmanager
def open_target(path: Path, input_paths: InputPaths, flag: str = "-o") -> Iterator[BinaryIO]:
    """Check the path, and open a stream that replaces the file only if the block succeeds."""
    check_target(path, input_paths, flag)
    try:
        with atomic.replacing(path.resolve()) as stream:
            yield stream
    except OSError as error:
        raise CorpuslabError(
            f"{flag} {path}: it cannot be written ({error.strerror or error}). "
            "Close it if it is open, or choose another place."
        ) from error


def _same_file(path: Path, place: Path | int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.stat(place))
    except (OSError, ValueError):
        return False
