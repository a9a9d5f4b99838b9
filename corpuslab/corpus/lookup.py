"""Resolves a command's TEXT argument to its files, in name order.

A TEXT is a file, a folder, a zip archive, standard input, a name in the library (the texts that the
user has stored) or a sample (a text shipped with corpuslab). The catalogue lists texts to download.
"""

import os
import posixpath
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cache, partial
from pathlib import Path

from corpuslab.corpus import files, library, metadata
from corpuslab.corpus.catalogue import catalogue, samples
from corpuslab.corpus.files import File, FileBuffer, ResolvedInput, SiblingFiles, file_bytes
from corpuslab.runtime import progress
from corpuslab.runtime.errors import InputError, NotFetchedError, UsageError
from corpuslab.runtime.paths import library_folder, printable_path
from corpuslab.sources.archive import Archive, check_unpacked_size
from corpuslab.sources.source import Source

STANDARD_INPUT = "-"
_SYSTEM_FILES = frozenset({"thumbs.db", "desktop.ini", "__macosx"})
# A zip archive with one of these members is a single document, such as a .docx or an EPUB.
_PACKAGE_PARTS = ("[Content_Types].xml", "META-INF/container.xml", "mimetype", "word/document.xml")
_SKIP_REASONS = {  # by file name, for files that are probably not part of the corpus
    r"(?:readme|licen[cs]e|copying)(?:\.md|\.txt|\.rst)?": "it looks like a note about the texts.",
    r".*(?:~|\.bak|\.orig)": "it looks like a backup copy.",
    r".*\.(?:css|js)": "it is code for a web page.",
}
_MISNAMED_METADATA = r"metadata\b.*\.(?:csv|tsv|xlsx)"
_MAX_ARCHIVE_DEPTH = 2
_MAX_SIBLING_BYTES = 2**26
_NO_LIMIT = 2**80  # bytes; nested archives are checked by their total size instead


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
        resolved.files = _select_texts(_folder_files(path, max_bytes, resolved.warnings), resolved)
        return resolved
    with files.errors_with_path(argument):
        file = File(name, argument, file_bytes(path, max_bytes), _sibling_files(path.parent))
        _add_file_or_archive(resolved, file, max_bytes)
    csv_path = path.with_name(metadata.TABLE)
    if not resolved.is_collection and os.path.isfile(csv_path):
        with suppress(InputError):
            table = File(metadata.TABLE, printable_path(csv_path), file_bytes(csv_path, max_bytes))
            # The table's warnings are discarded: it may have nothing to do with this file.
            metadata.apply_table(table, resolved.files, ResolvedInput(name, argument, path, []))
    return resolved


def _standard_input(max_bytes: int) -> ResolvedInput:
    name = "standard input"
    if sys.stdin is None or not hasattr(sys.stdin, "buffer"):
        raise InputError("There is no standard input to read. Name a file instead of -.")
    resolved = ResolvedInput(name, name, place=0, files=[])  # 0 is stdin's file descriptor
    with files.errors_with_path(name):
        file = File(name, name, files.stream_bytes(sys.stdin.buffer, max_bytes))
        _add_file_or_archive(resolved, file, max_bytes)
    return resolved


def _add_file_or_archive(resolved: ResolvedInput, file: File, max_bytes: int) -> None:
    members = _unpack_members(file, "", max_bytes, resolved.warnings, FileBuffer())
    resolved.is_collection = members is not None
    resolved.files = [file] if members is None else _select_texts(members, resolved)


def _select_texts(candidates: list[File], resolved: ResolvedInput) -> list[File]:
    """Apply each metadata.csv, and drop files such as a README. Naming such a file reads it."""
    texts = []
    for file in metadata.apply_tables(candidates, resolved):
        name = posixpath.basename(file.name).lower()
        reasons = [why for pattern, why in _SKIP_REASONS.items() if re.fullmatch(pattern, name)]
        if reasons:
            resolved.warnings.append(f"Skipped {file.path}: {reasons[0]}")
        elif re.fullmatch(_MISNAMED_METADATA, name):
            resolved.warn_of_unused_metadata(
                f"Skipped {file.path}: it was not used as metadata. Save it as metadata.csv."
            )
        else:
            texts.append(file)
    return texts


def _folder_files(folder: Path, max_bytes: int, warnings: list[str]) -> list[File]:
    all_files, siblings_by_folder, buffer = [], cache(_sibling_files), FileBuffer()
    for path in progress.track(list(_walk(folder, frozenset(), warnings)), "Opening files"):
        name, printable = printable_path(path.relative_to(folder).as_posix()), printable_path(path)
        try:
            read = partial(file_bytes, path, max_bytes)
            file = File(name, printable, read(), siblings_by_folder(path.parent))
            members = _unpack_members(file, f"{name}/", max_bytes, warnings, buffer)
            all_files += [buffer.add(file, read)] if members is None else members
        except InputError as error:
            warnings.append(f"Skipped {printable}: {error}")
    return all_files


def _walk(folder: Path, ancestors: frozenset[Path], warnings: list[str]) -> Iterator[Path]:
    try:
        real = folder.resolve()
        entries = [] if real in ancestors else list(folder.iterdir())  # A link may form a loop.
    except OSError as error:
        warnings.append(f"Skipped {printable_path(folder)}: {files.unreadable_message(error)}")
        return
    for entry in sorted(entries, key=lambda entry: entry.name):
        if _is_hidden(entry.name):
            continue
        if os.path.isdir(entry):
            yield from _walk(entry, ancestors | {real}, warnings)
        elif os.path.isfile(entry):
            yield entry
        else:
            reason = "it is a broken link or not an ordinary file."
            warnings.append(f"Skipped {printable_path(entry)}: {reason}")


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


def _sibling_files(folder: Path) -> SiblingFiles:
    """The files in `folder`, loaded only if a reader asks for a file beside the one it reads."""

    def load(suffix: str) -> dict[str, bytes]:
        contents = {}
        with suppress(OSError):
            for path in folder.iterdir():
                name = path.name
                if files.extension(name) == suffix and not _is_hidden(name) and path.is_file():
                    with suppress(InputError):
                        contents[printable_path(name)] = file_bytes(path, _MAX_SIBLING_BYTES)
        return contents

    return SiblingFiles(load)


def _unpack_members(
    file: File, prefix: str, max_bytes: int, warnings: list[str], buffer: FileBuffer
) -> list[File] | None:
    """The members of a zip archive, named with `prefix`. None if `file` is a single document."""
    if (archive := _open_as_collection(file.data, max_bytes)) is None:
        return None
    # List all members first, so that nested archives are refused before they fill the memory.
    members = _list_members(archive, file.path, max_bytes, warnings)
    unpacked = []
    by_folder: dict[str, dict[str, File]] = defaultdict(dict)
    siblings = cache(lambda folder: SiblingFiles.of(by_folder[folder]))
    for name, container, inner_name in progress.track(members, "Unpacking"):
        try:
            data = container.read(inner_name)
        except InputError as error:
            warnings.append(f"Skipped {file.path}/{name}: {error}")
            continue
        folder, base = posixpath.split(name)
        member = File(prefix + name, f"{file.path}/{name}", data, siblings(folder))
        by_folder[folder][base] = buffer.add(member, partial(container.read, inner_name))
        unpacked.append(member)
    return unpacked


def _list_members(
    outermost: Archive, path: str, max_bytes: int, warnings: list[str]
) -> list[tuple[str, Archive, str]]:
    """List (full name, containing archive, name there) for each member. Check the total size."""
    size = outermost.size

    def walk(archive: Archive, prefix: str, depth: int) -> Iterator[tuple[str, Archive, str]]:
        nonlocal size
        for name in sorted(archive.names, key=lambda name: name.split("/")):
            steps, inner = name.split("/"), None
            if ".." in steps or re.match("/|[A-Za-z]:/", name):
                reason = "its name leads out of the archive. Pack it again under a plain name."
                warnings.append(f"Skipped {path}/{prefix}{name}: {reason}")
                continue
            if any(map(_is_hidden, steps)):
                continue
            if files.extension(name) == ".zip" and depth < _MAX_ARCHIVE_DEPTH:
                with suppress(InputError):  # If damaged, it is skipped later, with a warning.
                    inner = _open_as_collection(archive.read(name), _NO_LIMIT)
            if inner is None:
                yield prefix + name, archive, name
            else:
                size += inner.size
                check_unpacked_size(size, max_bytes)
                yield from walk(inner, f"{prefix}{name}/", depth + 1)

    return list(walk(outermost, "", 1))


def _open_as_collection(data: bytes, max_bytes: int) -> Archive | None:
    """Open a zip archive of separate files. None for a .docx, an EPUB, or a file that is no zip."""
    archive = Source("", data, max_bytes=max_bytes).archive
    return None if archive is None or any(map(archive.__contains__, _PACKAGE_PARTS)) else archive
