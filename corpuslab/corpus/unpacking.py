"""Turns a compressed file or an archive into the files in it, and an EPUB folder into one file."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

from corpuslab.corpus.files import File, FileBuffer, SiblingFiles
from corpuslab.corpus.strays import is_hidden
from corpuslab.runtime import progress
from corpuslab.runtime.errors import InputError
from corpuslab.sources.archive import Archive, TarArchive, is_tar, is_zip, zipped
from corpuslab.sources.compression import check_unpacked_size, decompressed

_EPUB_CONTAINER = "META-INF/container.xml"
# A zip archive with one of these members is a single file: a .docx, an EPUB or a saved model.
_PACKAGE_PARTS = (
    *("[Content_Types].xml", _EPUB_CONTAINER, "mimetype", "word/document.xml"),
    *("model.json", "segmenter.json"),
)
_PACKED_NAME = r"(?i).*\.(?:zip|tar|t?gz|t?bz2?|t?xz)"
_MAX_DEPTH = 2  # of archives inside archives
_Member = tuple[str, Callable[[], bytes]]  # its full name, and a function that unpacks it


def archive_members(
    file: File, prefix: str, max_bytes: int, warnings: list[str], buffer: FileBuffer
) -> list[File] | None:
    """The members of an archive, named with `prefix`. None if `file` is a single document."""
    if (archive := _open_as_collection(file.data, max_bytes)) is None:
        return None
    # List all members first, so that nested archives are refused before they fill the memory.
    members = _list_members(archive, file.path, max_bytes, warnings)
    unpacked = []
    by_folder: dict[str, dict[str, File]] = defaultdict(dict)
    siblings = cache(lambda folder: SiblingFiles.of(by_folder[folder]))
    for name, read in progress.track(members, "Unpacking"):
        try:
            data = read()
        except InputError as error:
            warnings.append(f"Skipped {file.path}/{name}: {error}")
            continue
        folder, base = posixpath.split(name)
        member = File(prefix + name, f"{file.path}/{name}", data, siblings(folder))
        by_folder[folder][base] = buffer.add(member, read)
        unpacked.append(member)
    return unpacked


def pack_epub_folders(files: list[File], whole: str) -> list[File]:
    """Replace the files of each unzipped EPUB with one file. `whole` names the outermost folder."""
    for container in [f for f in files if f"/{f.name}".endswith(f"/{_EPUB_CONTAINER}")]:
        folder = container.name.removesuffix(_EPUB_CONTAINER)
        parts = {f.name[len(folder) :]: f.data for f in files if f.name.startswith(folder)}
        path = container.path[: -len(_EPUB_CONTAINER) - 1] or "."
        book = File(folder.rstrip("/") or whole, path, zipped(parts))
        kept = (f for f in files if f is container or not f.name.startswith(folder))
        files = [book if file is container else file for file in kept]
    return files


def _list_members(
    outermost: Archive | TarArchive, path: str, max_bytes: int, warnings: list[str]
) -> list[_Member]:
    """List the members, also of nested archives. Check the total size to which they unpack."""
    size = outermost.size

    def unpack(archive: Archive | TarArchive, name: str) -> bytes:
        return decompressed(archive.read(name), max_bytes)

    def walk(archive: Archive | TarArchive, prefix: str, depth: int) -> Iterator[_Member]:
        nonlocal size
        for name in sorted(archive.names, key=lambda name: name.split("/")):
            steps, inner, read = name.split("/"), None, partial(archive.read, name)
            if ".." in steps or re.match("/|[A-Za-z]:/", name):
                reason = "its name leads out of the archive. Pack it again under a plain name."
                warnings.append(f"Skipped {path}/{prefix}{name}: {reason}")
                continue
            if any(map(is_hidden, steps)):
                continue
            if re.fullmatch(_PACKED_NAME, name):
                try:
                    data = unpack(archive, name)
                except InputError as error:
                    warnings.append(f"Skipped {path}/{prefix}{name}: {error}")
                    continue
                with suppress(InputError):  # If damaged, it is skipped later, with a warning.
                    inner = _open_as_collection(data, 2**80) if depth < _MAX_DEPTH else None
                size += len(data) if inner is None else inner.size
                check_unpacked_size(size, max_bytes)
                read = partial(unpack, archive, name)
            if inner is None:
                yield prefix + name, read
            else:
                yield from walk(inner, f"{prefix}{name}/", depth + 1)

    return list(walk(outermost, "", 1))


def _open_as_collection(data: bytes, max_bytes: int) -> Archive | TarArchive | None:
    """Open an archive of separate files. None for a .docx, an EPUB, or what is no archive."""
    if is_tar(data):
        return TarArchive(data)
    archive = Archive(data, max_bytes) if is_zip(data) else None
    return None if archive is None or any(map(archive.__contains__, _PACKAGE_PARTS)) else archive
