"""The library on disk. An entry is one zip file, which appears whole or not at all, so neither a
kill nor a second writer can leave half of one, and nothing needs a lock."""

import json
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from corpuslab.corpus.files import File, FileBuffer, ResolvedInput, SiblingFiles
from corpuslab.runtime import atomic
from corpuslab.runtime.errors import CorpuslabError, InputError, UsageError, suggestion
from corpuslab.runtime.memory import format_size
from corpuslab.runtime.paths import library_folder, printable_path
from corpuslab.runtime.version import __version__

FORMAT = 1
"""Raise it only with a migration: earlier formats must still open. See docs/stored-formats.md."""

_INDEX = "entry.json"
_PREFIX = "corpus-"  # Windows has no files called con or aux.


@dataclass(frozen=True)
class StoredFile:
    file: File
    companions: Mapping[str, bytes]  # the files beside it that its reader consults


def check_name(name: str) -> str:
    if not _is_name(name):
        raise UsageError(
            f"'{name}' cannot be a name in the library. Use up to 50 letters, digits, dots, "
            "hyphens and underscores, starting with a letter or a digit. The name comes first: "
            "corpus add NAME PATH"
        )
    return unicodedata.normalize("NFC", name)


def exists(name: str) -> bool:
    try:
        return _is_name(name) and _path(name).is_file()
    except OSError:
        return False


def names() -> list[str]:
    """In lower case; an entry's index has the name as it was given."""
    try:
        return sorted(
            p.stem.removeprefix(_PREFIX) for p in library_folder().glob(f"{_PREFIX}*.zip")
        )
    except OSError:
        return []


def check_free(name: str) -> None:
    if exists(name):
        raise _taken(name)


def store(
    name: str, kept: Sequence[StoredFile], about: Mapping[str, Any], *, replace: bool
) -> None:
    """`about` joins the index: `options` for reading, and whatever describes the entry."""
    contents: dict[str, File] = {}

    def put(file: File) -> str:
        contents[file.sha256] = file
        return file.sha256

    files = [
        {
            "name": each.file.name,
            "sha256": put(each.file),
            "size": each.file.size,
            "metadata": each.file.stated,
            "companions": {n: put(File(n, n, data)) for n, data in each.companions.items()},
        }
        for each in kept
    ]
    index = {"format": FORMAT, "corpuslab": __version__, "name": name, **about, "files": files}
    try:
        library_folder().mkdir(parents=True, exist_ok=True)
        atomic.remove_stale_drafts(library_folder())
        with atomic.replacing(_path(name), new=not replace) as stream, ZipFile(stream, "w") as zip_:
            zip_.writestr(_INDEX, json.dumps(index, indent=1))
            for sha256, file in contents.items():
                zip_.writestr(f"files/{sha256}", file.data)
    except OSError as error:
        raise _taken(name) if exists(name) and not replace else _unwritable(error) from error


def index_of(name: str) -> dict[str, Any]:
    with _opened(name) as (index, _):
        return index


def load(name: str, max_bytes: int) -> ResolvedInput:
    # An archive for each process: forked ones would share one place in the file.
    reopened, hold = cache(lambda _: ZipFile(_path(name))), FileBuffer()

    def read_again(member: str) -> bytes:
        return reopened(os.getpid()).read(member)

    with _opened(name) as (index, archive):
        files, name = [], index["name"]
        siblings_by_folder: dict[str, SiblingFiles] = {}
        for record in index["files"]:
            if record["size"] > max_bytes:
                limit = format_size(max_bytes)
                raise InputError(f"{name} has a file over the limit of {limit}. Raise --max-bytes.")
            if (key := json.dumps(record["companions"])) not in siblings_by_folder:
                beside = {n: archive.read(f"files/{h}") for n, h in record["companions"].items()}
                siblings_by_folder[key] = SiblingFiles.of(beside)
            member, path = f"files/{record['sha256']}", f"{name}/{record['name']}"
            stated = dict(record["metadata"])
            file = File(record["name"], path, archive.read(member), siblings_by_folder[key], stated)
            files.append(hold.add(file, partial(read_again, member)))
        options = dict(index["options"])
    return ResolvedInput(name, name, _path(name), files, is_folder=len(files) > 1, options=options)


def remove(name: str) -> None:
    try:
        _path(name).unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(error) from error


def unknown(name: str) -> InputError:
    hint = suggestion(name.casefold(), names()) if names() else "It is empty."
    return InputError(f"The library has no '{name}'. {hint}")


@contextmanager
def _opened(name: str) -> Iterator[tuple[dict[str, Any], ZipFile]]:
    try:
        with ZipFile(_path(name)) as archive:
            index = json.loads(archive.read(_INDEX))
            if index["format"] > FORMAT:
                raise InputError(
                    f"'{name}' was stored by a later corpuslab, in format {index['format']}. "
                    "Upgrade corpuslab to read it."
                )
            yield index, archive
    except FileNotFoundError:
        raise unknown(name) from None
    except (CorpuslabError, MemoryError):
        raise
    except Exception as error:  # Damage shows itself in many ways.
        raise InputError(
            f"The library's '{name}' ({printable_path(_path(name))}) is damaged or cannot be "
            "opened. Restore that file, or add the text again with --replace."
        ) from error


def _is_name(name: str) -> bool:
    letters = "".join(each for each in name if not unicodedata.category(each).startswith("M"))
    return len(name) <= 50 and bool(re.fullmatch(r"[^\W_][\w.-]*", letters))


def _path(name: str) -> Path:
    # In one case, because some file systems cannot tell Alice from alice.
    return library_folder() / f"{_PREFIX}{unicodedata.normalize('NFC', name.casefold())}.zip"


def _taken(name: str) -> CorpuslabError:
    return CorpuslabError(f"The library already has '{name}'. Choose another name, or --replace.")


def _unwritable(error: OSError) -> CorpuslabError:
    return CorpuslabError(
        f"The library in {printable_path(library_folder())} cannot be changed "
        f"({error.strerror}). Make room or allow writing there, or set CORPUSLAB_HOME."
    )
