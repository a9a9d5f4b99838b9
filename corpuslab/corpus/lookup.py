"""From a TEXT argument to its files: a path, standard input, a library entry or a sample."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from corpuslab.corpus import folders, library, metadata
from corpuslab.corpus.catalogue import catalogue, samples
from corpuslab.corpus.files import File, FileBuffer, ResolvedInput, file_bytes, stream_bytes
from corpuslab.runtime.errors import InputError, NotFetchedError, UsageError
from corpuslab.runtime.paths import library_folder, printable_path

STANDARD_INPUT = "-"


def find(text: str | os.PathLike[str], max_bytes: int) -> ResolvedInput:
    typed = os.fspath(text)
    if typed == STANDARD_INPUT:
        return _standard_input(max_bytes)
    if not typed:
        raise UsageError("The name of a text is empty. Give a file, a folder or a library name.")
    path, typed = Path(os.path.expanduser(typed)), printable_path(typed)
    if os.path.lexists(path):
        return _at(path, typed, max_bytes)
    for name in _names(typed):
        if library.exists(name):
            found, kind = library.load(name, max_bytes), "the library's"
        elif name in samples():
            found, kind = _at(samples()[name], typed, max_bytes), "the sample"
        else:
            continue
        if name != typed:
            found.warnings.append(f"There is no file {typed} here, so {kind} '{name}' was used.")
        return found
    check_fetched([typed])
    raise _missing(typed, path)


def stamp(text: str | os.PathLike[str]) -> tuple[object, ...]:
    """Changes when the file or the library does, but not with what is inside a folder's files."""
    stamps: list[object] = [os.fspath(text)]
    for path in os.path.expanduser(text), library_folder():
        with suppress(OSError, ValueError):
            stamps += [(status := os.stat(path)).st_mtime_ns, status.st_size]
    return tuple(stamps)


def check_fetched(texts: Sequence[str | os.PathLike[str]]) -> None:
    """Raises one error for all of the texts that only the catalogue has."""
    wanted: dict[str, str] = {}
    for typed in [os.fspath(text) for text in texts]:
        if typed == STANDARD_INPUT or os.path.lexists(os.path.expanduser(typed)):
            continue
        if any(library.exists(name) or name in samples() for name in _names(typed)):
            continue
        if listed := next((name for name in _names(typed) if name in catalogue()), None):
            wanted[typed] = listed
    if wanted:
        names = list(dict.fromkeys(wanted.values()))
        raise NotFetchedError(
            f"There is no {' or '.join(wanted)} here or in the library, but the catalogue has "
            f"{'them' if len(wanted) > 1 else 'it'}. To download, run:\n"
            f"corpuslab corpus fetch {' '.join(names)}",
            names,
        )


def _names(typed: str) -> list[str]:
    """The names that a missing file may stand for."""
    return list(dict.fromkeys([typed, typed.removesuffix(".txt")]))


def _at(path: Path, typed: str, max_bytes: int) -> ResolvedInput:
    name = printable_path(os.path.basename(os.path.abspath(path))) or typed
    found = ResolvedInput(name, typed, path, [], is_folder=True)
    if os.path.isdir(path):
        files = folders.folder_files(path, max_bytes, found.warnings)
        found.files = _texts_among(files, found)
        return found
    try:
        file = File(name, typed, file_bytes(path, max_bytes), folders.sibling_files(path.parent))
        _fill(found, file, max_bytes)
    except InputError as error:
        raise InputError(f"{typed}: {error}") from None
    beside = path.with_name(metadata.TABLE)
    if not found.is_folder and os.path.isfile(beside):
        with suppress(InputError):
            table = File(metadata.TABLE, printable_path(beside), file_bytes(beside, max_bytes))
            # Its faults are not told: it may have nothing to do with this file.
            metadata.apply_table(table, found.files, ResolvedInput(name, typed, path, []))
    return found


def _fill(found: ResolvedInput, file: File, max_bytes: int) -> None:
    members = folders.archive_files(file, "", max_bytes, found.warnings, FileBuffer())
    found.is_folder = members is not None
    found.files = [file] if members is None else _texts_among(members, found)


def _texts_among(files: list[File], found: ResolvedInput) -> list[File]:
    return folders.without_strays(metadata.with_tables_applied(files, found), found)


def _standard_input(max_bytes: int) -> ResolvedInput:
    name = "standard input"
    if sys.stdin is None or not hasattr(sys.stdin, "buffer"):
        raise InputError("There is no standard input to read. Name a file instead of -.")
    found = ResolvedInput(name, name, 0, [])
    try:
        _fill(found, File(name, name, stream_bytes(sys.stdin.buffer, max_bytes)), max_bytes)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return found


def _missing(typed: str, missing: Path) -> InputError:
    try:
        near = [printable_path(missing.parent / entry.name) for entry in missing.parent.iterdir()]
    except PermissionError:
        return InputError(f"{typed}: its folder cannot be opened. Check the permissions.")
    except (OSError, ValueError):
        near = []
    by_name = {Path(path).name: path for path in near} | {name: name for name in library.names()}
    if nearest := get_close_matches(missing.name, by_name, 1, 0.75):
        remedy = f"Did you mean {by_name[nearest[0]]}?"
    else:
        remedy = f"Check the name, or try a sample: {', '.join(samples())}."
    return InputError(f"{typed}: there is no such file, folder or name in the library. {remedy}")
