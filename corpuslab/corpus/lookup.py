"""Resolves a command's TEXT argument to its files, in name order.

A TEXT is a file, a folder, an archive, a pattern such as *.txt, standard input, a name in the
library (the texts that the user has stored) or a sample (a text shipped with corpuslab). The
catalogue lists texts to download.
"""

import os
import posixpath
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import cache, partial
from itertools import chain
from pathlib import Path

from corpuslab.corpus import files, library, metadata, strays
from corpuslab.corpus.catalogue import catalogue, samples
from corpuslab.corpus.files import File, FileBuffer, ResolvedInput, SiblingFiles, file_bytes
from corpuslab.corpus.unpacking import archive_members, pack_epub_folders
from corpuslab.runtime import progress
from corpuslab.runtime.errors import InputError, NotFetchedError, UsageError
from corpuslab.runtime.paths import library_folder, matching_paths, printable_path
from corpuslab.runtime.workers import thread_map
from corpuslab.sources.compression import decompressed
from corpuslab.sources.source import extension

STANDARD_INPUT = "-"
_MISNAMED_METADATA = r"(?i)metadata\b.*\.(?:csv|tsv|xlsx?|ods|numbers)"
_MAX_SIBLING_BYTES, _BATCH_BYTES = 2**26, 2**21
_HERE = Path()


def find(text: str | os.PathLike[str], max_bytes: int) -> ResolvedInput:
    """Resolve a TEXT. It is tried as a path, then as a name in the library, then as a sample."""
    argument = os.fspath(text)
    if argument == STANDARD_INPUT:
        return _standard_input(max_bytes)
    if not argument:
        raise UsageError("The name of a text is empty. Give a file, a folder or a library name.")
    path, argument = Path(os.path.expanduser(argument)), printable_path(argument)
    if os.path.lexists(path):
        return _resolve_path(path, argument, max_bytes)
    if matches := matching_paths(os.fspath(text)):
        return _resolve_pattern(argument, matches, max_bytes)
    for name in _names_to_try(argument):
        if library.exists(name):
            resolved, origin = library.load(name, max_bytes), "the library's"
        elif name in samples():
            resolved, origin = _resolve_path(samples()[name], argument, max_bytes), "the sample"
        else:
            continue
        if name != argument:
            warning = f"There is no file {argument} here, so {origin} '{name}' was used."
            resolved.warnings.append(warning)
        return resolved
    check_fetched([argument])
    raise _not_found_error(argument, path)


def change_key(text: str | os.PathLike[str]) -> tuple[object, ...]:
    """A cache key that changes with the file or the library, but not with edits in a folder."""
    stamps: list[object] = [os.fspath(text)]
    for path in os.path.expanduser(text), library_folder():
        with suppress(OSError, ValueError):
            stamps += [(status := os.stat(path)).st_mtime_ns, status.st_size]
    return tuple(stamps)


def check_fetched(texts: Sequence[str | os.PathLike[str]]) -> None:
    """Raise one error that names all the texts that must first be downloaded."""
    unfetched: dict[str, str] = {}
    for argument in [os.fspath(text) for text in texts]:
        if argument == STANDARD_INPUT or os.path.lexists(os.path.expanduser(argument)):
            continue
        if any(library.exists(name) or name in samples() for name in _names_to_try(argument)):
            continue
        if listed := next((name for name in _names_to_try(argument) if name in catalogue()), None):
            unfetched[argument] = listed
    if unfetched:
        names = list(dict.fromkeys(unfetched.values()))
        raise NotFetchedError(
            f"There is no {' or '.join(unfetched)} here or in the library, but the catalogue has "
            f"{'them' if len(unfetched) > 1 else 'it'}. To download, run:\n"
            f"corpuslab corpus fetch {' '.join(names)}",
            names,
        )


def _names_to_try(argument: str) -> list[str]:
    """The library or sample names that a missing file may mean: "alice.txt" may be "alice"."""
    return list(dict.fromkeys([argument, argument.removesuffix(".txt")]))


def _not_found_error(argument: str, missing: Path) -> InputError:
    try:
        nearby = [printable_path(missing.parent / entry.name) for entry in missing.parent.iterdir()]
    except PermissionError:
        return InputError(f"{argument}: its folder cannot be opened. Check the permissions.")
    except (OSError, ValueError):
        nearby = []
    by_name = {Path(path).name: path for path in nearby} | {name: name for name in library.names()}
    if nearest := get_close_matches(missing.name, by_name, n=1, cutoff=0.75):
        remedy = f"Did you mean {by_name[nearest[0]]}?"
    else:
        remedy = f"Check the name, or try a sample: {', '.join(samples())}."
    return InputError(f"{argument}: there is no such file, folder or name in the library. {remedy}")


def _resolve_path(path: Path, argument: str, max_bytes: int) -> ResolvedInput:
    name = printable_path(os.path.basename(os.path.abspath(path))) or argument
    resolved = ResolvedInput(name, argument, path, [], is_collection=True)
    if os.path.isdir(path):
        paths = list(_walk(path, frozenset(), resolved.warnings))
        _add_texts(resolved, _open_files(paths, path, max_bytes, resolved.warnings), max_bytes)
        return resolved
    with files.errors_with_path(argument):
        file = File(name, argument, _unpacked_bytes(path, max_bytes), _sibling_files(path.parent))
        _add_file_or_archive(resolved, file, max_bytes)
    if not resolved.is_collection:
        _apply_table_beside(resolved, path.parent, max_bytes)
    return resolved


def _resolve_pattern(argument: str, matches: list[str], max_bytes: int) -> ResolvedInput:
    """Several files that a pattern matches are one text, as if they were a folder."""
    if len(matches) == 1:
        return _resolve_path(Path(matches[0]), printable_path(matches[0]), max_bytes)
    folder = Path(os.path.commonpath(matches))
    resolved = ResolvedInput(argument, argument, Path(matches[0]), [], is_collection=True)
    paths: list[str] = []
    for path in map(Path, matches):
        resolved.other_paths.append(path)
        paths += _walk(path, frozenset(), resolved.warnings) if path.is_dir() else [str(path)]
    _add_texts(resolved, _open_files(paths, folder, max_bytes, resolved.warnings), max_bytes)
    if not any(p.parent == folder and metadata.is_table(p.name) for p in map(Path, paths)):
        _apply_table_beside(resolved, folder, max_bytes)
    return resolved


def _apply_table_beside(resolved: ResolvedInput, folder: Path, max_bytes: int) -> None:
    """Use the folder's metadata table for files that were named without their folder."""
    for path in filter(os.path.isfile, (folder / name for name in metadata.TABLES)):
        resolved.other_paths.append(path)
        with suppress(InputError):
            table = File(path.name, printable_path(path), file_bytes(path, max_bytes))
            # The table's faults are not reported: it may have nothing to do with these files.
            metadata.apply_table(table, resolved.files, replace(resolved, warnings=[]))
            resolved.warnings += metadata.unlisted_warnings(table, resolved.files, quietly=True)
        return


def _standard_input(max_bytes: int) -> ResolvedInput:
    name = "standard input"
    if sys.stdin is None or not hasattr(sys.stdin, "buffer"):
        raise InputError("There is no standard input to read. Name a file instead of -.")
    resolved = ResolvedInput(name, name, place=0, files=[])  # 0 is stdin's file descriptor
    with files.errors_with_path(name):
        data = decompressed(files.stream_bytes(sys.stdin.buffer, max_bytes), max_bytes)
        _add_file_or_archive(resolved, File(name, name, data), max_bytes)
    return resolved


def _add_file_or_archive(resolved: ResolvedInput, file: File, max_bytes: int) -> None:
    members = archive_members(file, "", max_bytes, resolved.warnings, FileBuffer())
    resolved.is_collection, resolved.files = members is not None, [file]
    if members is not None:
        _add_texts(resolved, members, max_bytes)


def _add_texts(resolved: ResolvedInput, candidates: list[File], max_bytes: int) -> None:
    """Drop files such as a README, and apply each metadata table. Naming such a file reads it."""
    tables, texts = [], []
    for file in pack_epub_folders(candidates, resolved.name):
        if metadata.is_table(file.name):
            tables.append(file)
        elif re.fullmatch(_MISNAMED_METADATA, posixpath.basename(file.name)):
            resolved.warnings.append(
                f"Skipped {file.path}: it was not used as metadata. Save it as metadata.csv."
            )
        elif reason := strays.reason_to_skip(file, max_bytes):
            resolved.warnings.append(f"Skipped {file.path}: {reason}")
        else:
            texts.append(file)
    metadata.apply_tables(tables, texts, resolved)
    resolved.files = texts


def _open_files(paths: list[str], folder: Path, max_bytes: int, warnings: list[str]) -> list[File]:
    """Open the files, and name each by its path from `folder`."""
    all_files, buffer = [], FileBuffer()
    siblings = cache(lambda parent: _sibling_files(Path(parent)))
    prefix = len(os.path.join(folder, "")) if folder != _HERE else 0

    def open_file(path: str) -> File | InputError:
        name = printable_path(path[prefix:].replace(os.sep, "/"))
        try:
            return File(name, printable_path(path), _unpacked_bytes(path, max_bytes))
        except InputError as error:
            return error

    # Reading and hashing run in parallel in threads. Small files are handed out many at a time.
    batches = thread_map(lambda batch: list(map(open_file, batch)), _by_size(paths))
    opened = chain.from_iterable(batches)
    for path, file in zip(progress.track(paths, "Opening files"), opened, strict=True):
        try:
            if isinstance(file, InputError):
                raise file
            file.siblings = siblings(os.path.dirname(path))
            members = archive_members(file, f"{file.name}/", max_bytes, warnings, buffer)
            read = partial(_unpacked_bytes, path, max_bytes)
            all_files += [buffer.add(file, read)] if members is None else members
        except InputError as error:
            warnings.append(f"Skipped {printable_path(path)}: {error}")
    return all_files


def _by_size(paths: list[str]) -> Iterator[list[str]]:
    batch, size = [], 0
    for path in paths:
        batch.append(path)
        with suppress(OSError):
            size += os.stat(path).st_size
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    yield batch


def _unpacked_bytes(path: str | Path, max_bytes: int) -> bytes:
    return decompressed(file_bytes(path, max_bytes), max_bytes)


def _walk(folder: Path, ancestors: frozenset[Path], warnings: list[str]) -> Iterator[str]:
    """Yield strings, since `Path` objects for thousands of files are slow to make."""
    try:
        real = folder.resolve()
        entries = [] if real in ancestors else list(os.scandir(folder))  # A link may form a loop.
    except OSError as error:
        warnings.append(f"Skipped {printable_path(folder)}: {files.unreadable_message(error)}")
        return
    for entry in sorted(entries, key=lambda entry: entry.name):
        path = entry.name if folder == _HERE else entry.path
        if strays.is_hidden(entry.name):
            continue
        if os.path.isfile(path) if entry.is_symlink() else entry.is_file():
            yield path
        elif os.path.isdir(path):
            yield from _walk(Path(path), ancestors | {real}, warnings)
        else:
            reason = "it is a broken link or not an ordinary file."
            warnings.append(f"Skipped {printable_path(path)}: {reason}")


def _sibling_files(folder: Path) -> SiblingFiles:
    """The files in `folder`, loaded only if a reader asks for a file beside the one it reads."""

    def load(suffix: str) -> Iterator[tuple[str, bytes]]:
        with suppress(OSError):
            for name in sorted(os.listdir(folder)):
                path = folder / name
                if extension(name) == suffix and not strays.is_hidden(name) and path.is_file():
                    with suppress(InputError):
                        yield printable_path(name), _unpacked_bytes(path, _MAX_SIBLING_BYTES)

    return SiblingFiles(load, folder)
