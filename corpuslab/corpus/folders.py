"""The texts in a folder or a zip archive, in name order."""

import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from corpuslab.corpus.files import (
    File,
    FileBuffer,
    ResolvedInput,
    SiblingFiles,
    file_bytes,
    suffix_of,
    unreadable,
)
from corpuslab.runtime import progress
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.paths import printable_path
from corpuslab.sources.source import Source

if TYPE_CHECKING:
    from corpuslab.sources.archive import Archive

# What an operating system leaves in a folder.
_LITTER = frozenset({"thumbs.db", "desktop.ini", "__macosx"})
# A zip archive with one of these in it is a single document.
_PACKAGE_PARTS = ("[Content_Types].xml", "META-INF/container.xml", "mimetype", "word/document.xml")
_STRAYS = {
    r"(?:readme|licen[cs]e|copying)(?:\.md|\.txt|\.rst)?": "it looks like a note about the texts.",
    r".*(?:~|\.bak|\.orig)": "it looks like a backup copy.",
    r".*\.(?:css|js)": "it is code for a web page.",
}
_MISNAMED_METADATA = r"metadata\b.*\.(?:csv|tsv|xlsx)"
_DEEPEST_ARCHIVE = 2
_LARGEST_NEIGHBOUR = 2**26


def folder_files(folder: Path, max_bytes: int, warnings: list[str]) -> list[File]:
    files, siblings_by_folder, hold = [], cache(sibling_files), FileBuffer()
    for path in progress.track(list(_walk(folder, frozenset(), warnings)), "Opening files"):
        name, shown = printable_path(path.relative_to(folder).as_posix()), printable_path(path)
        try:
            read = partial(file_bytes, path, max_bytes)
            file = File(name, shown, read(), siblings_by_folder(path.parent))
            members = archive_files(file, f"{name}/", max_bytes, warnings, hold)
            files += [hold.add(file, read)] if members is None else members
        except InputError as error:
            warnings.append(f"Skipped {shown}: {error}")
    return files


def without_strays(files: list[File], found: ResolvedInput) -> list[File]:
    """What often lies among texts and is none. Named by itself, such a file is read."""
    texts = []
    for file in files:
        name = posixpath.basename(file.name).lower()
        if reason := next((why for kind, why in _STRAYS.items() if re.fullmatch(kind, name)), None):
            found.warnings.append(f"Skipped {file.path}: {reason}")
        elif re.fullmatch(_MISNAMED_METADATA, name):
            found.warn_of_unused_metadata(
                f"Skipped {file.path}: it was not used as metadata. Save it as metadata.csv."
            )
        else:
            texts.append(file)
    return texts


def sibling_files(folder: Path) -> SiblingFiles:
    def load(suffix: str) -> dict[str, bytes]:
        found = {}
        with suppress(OSError):
            for path in folder.iterdir():
                if suffix_of(path.name) == suffix and not _hidden(path.name) and path.is_file():
                    with suppress(InputError):
                        found[printable_path(path.name)] = file_bytes(path, _LARGEST_NEIGHBOUR)
        return found

    return SiblingFiles(load)


def archive_files(
    file: File, prefix: str, max_bytes: int, warnings: list[str], hold: FileBuffer
) -> list[File] | None:
    """None unless it is an archive of files. Their names get the `prefix`."""
    if (archive := _collection(file.data, max_bytes)) is None:
        return None
    # All is measured first, so that an archive of archives is refused before it fills the memory.
    members = list(_Listing(archive.size, max_bytes, file.path, warnings).members(archive, "", 1))
    files = []
    by_folder: dict[str, dict[str, File]] = defaultdict(dict)
    for name, holder, inner_name in progress.track(members, "Unpacking"):
        try:
            data = holder.read(inner_name)
        except InputError as error:
            warnings.append(f"Skipped {file.path}/{name}: {error}")
            continue
        folder, base = posixpath.split(name)
        member = File(prefix + name, f"{file.path}/{name}", data)
        by_folder[folder][base] = hold.add(member, partial(holder.read, inner_name))
        files.append((folder, member))
    siblings_by_folder = {
        folder: SiblingFiles(partial(_with_suffix, own)) for folder, own in by_folder.items()
    }
    for folder, member in files:
        member.siblings = siblings_by_folder[folder]
    return [member for _, member in files]


def _with_suffix(files: dict[str, File], suffix: str) -> dict[str, bytes]:
    return {name: file.data for name, file in files.items() if suffix_of(name) == suffix}


class _Listing:
    def __init__(self, size: int, max_bytes: int, path: str, warnings: list[str]) -> None:
        self._size, self._max_bytes, self._path, self._warnings = size, max_bytes, path, warnings

    def members(
        self, archive: "Archive", prefix: str, depth: int
    ) -> Iterator[tuple[str, "Archive", str]]:
        """Each member's full name, the archive that holds it, and its name there."""
        from corpuslab.sources.archive import check_unpacked_size

        for name in sorted(archive.names, key=lambda name: name.split("/")):
            steps, inner = name.split("/"), None
            if ".." in steps or re.match("/|[A-Za-z]:/", name):
                reason = "its name leads out of the archive. Pack it again under a plain name."
                self._warnings.append(f"Skipped {self._path}/{prefix}{name}: {reason}")
                continue
            if any(map(_hidden, steps)):
                continue
            if suffix_of(name) == ".zip" and depth < _DEEPEST_ARCHIVE:
                with suppress(InputError):  # It is then a damaged member like any other.
                    inner = _collection(archive.read(name), 2**80)
            if inner is None:
                yield prefix + name, archive, name
            else:
                self._size += inner.size
                check_unpacked_size(self._size, self._max_bytes)
                yield from self.members(inner, f"{prefix}{name}/", depth + 1)


def _collection(data: bytes, max_bytes: int) -> "Archive | None":
    archive = Source("", data, max_bytes=max_bytes).archive
    return None if archive is None or any(map(archive.__contains__, _PACKAGE_PARTS)) else archive


def _hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def _walk(folder: Path, above: frozenset[Path], warnings: list[str]) -> Iterator[Path]:
    try:
        real = folder.resolve()
        entries = [] if real in above else list(folder.iterdir())  # A link may lead back up.
    except OSError as error:
        warnings.append(f"Skipped {printable_path(folder)}: {unreadable(error)}")
        return
    for entry in sorted(entries, key=lambda entry: entry.name):
        if _hidden(entry.name):
            continue
        if os.path.isdir(entry):
            yield from _walk(entry, above | {real}, warnings)
        elif os.path.isfile(entry):
            yield entry
        else:
            reason = "it is a broken link or not an ordinary file."
            warnings.append(f"Skipped {printable_path(entry)}: {reason}")
