"""The library: texts that the user has stored under a name.

Each entry is one zip file, written atomically. So neither a killed run nor a second writer can
leave half an entry, and no lock is needed.
"""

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
"""The entry format's version. Earlier versions must still open: see docs/stored-formats.md."""

_INDEX = "entry.json"
_PREFIX = "corpus-"  # Without it, Windows would refuse an entry called "con" or "aux".


@dataclass(frozen=True)
class StoredFile:
    file: File
    companions: Mapping[str, bytes]  # other files that its reader needs (`Source.beside`)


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
    """The names of all entries, in lower case. Each entry.json has the original spelling."""
    try:
        paths = library_folder().glob(f"{_PREFIX}*.zip")
        return sorted(path.stem.removeprefix(_PREFIX) for path in paths)
    except OSError:
        return []


def check_free(name: str) -> None:
    if exists(name):
        raise _name_taken(name)


def store(
    name: str, stored_files: Sequence[StoredFile], about: Mapping[str, Any], *, replace: bool
) -> None:
    """Write an entry. `about` goes into entry.json: the reading `options`, and any description."""
    contents: dict[str, File] = {}

    def add_content(file: File) -> str:
        contents[file.sha256] = file
        return file.sha256

    files = [
        {
            "name": stored.file.name,
            "sha256": add_content(stored.file),
            "size": stored.file.size,
            "metadata": stored.file.outside_metadata,
            **({"unlisted": True} if stored.file.unlisted else {}),
            "companions": {
                n: add_content(File(n, n, data)) for n, data in stored.companions.items()
            },
        }
        for stored in stored_files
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
        raise _name_taken(name) if exists(name) and not replace else _unwritable(error) from error


def read_index(name: str) -> dict[str, Any]:
    with _open_entry(name) as (index, _):
        return index


def load(name: str, max_bytes: int) -> ResolvedInput:
    # Each process opens the archive itself: forked processes would share one file position.
    reopened, buffer = cache(lambda _: ZipFile(_path(name))), FileBuffer()

    def read_again(member: str) -> bytes:
        return reopened(os.getpid()).read(member)

    with _open_entry(name) as (index, archive):
        files, name = [], index["name"]
        siblings: dict[str, SiblingFiles] = {}  # shared by the files that have the same companions
        for record in index["files"]:
            if record["size"] > max_bytes:
                limit = format_size(max_bytes)
                raise InputError(f"{name} has a file over the limit of {limit}. Raise --max-bytes.")
            if (key := json.dumps(record["companions"])) not in siblings:
                beside = {n: archive.read(f"files/{h}") for n, h in record["companions"].items()}
                siblings[key] = SiblingFiles.of({n: File(n, n, data) for n, data in beside.items()})
            member, path = f"files/{record['sha256']}", f"{name}/{record['name']}"
            file = File(record["name"], path, archive.read(member), siblings[key])
            file.outside_metadata.update(record["metadata"])
            file.unlisted = record.get("unlisted", False)
            files.append(buffer.add(file, partial(read_again, member)))
        options = dict(index["options"])
    return ResolvedInput(
        name, name, _path(name), files, is_collection=len(files) > 1, options=options
    )


def remove(name: str) -> None:
    try:
        _path(name).unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(error) from error


def not_found_error(name: str) -> InputError:
    hint = suggestion(name.casefold(), names()) if names() else "It is empty."
    return InputError(f"The library has no '{name}'. {hint}")


@contextmanager
def _open_entry(name: str) -> Iterator[tuple[dict[str, Any], ZipFile]]:
    """Yield an entry's index and archive. Any fault inside the block is reported as damage."""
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
        raise not_found_error(name) from None
    except (CorpuslabError, MemoryError):
        raise
    except Exception as error:  # A damaged archive can raise almost any exception.
        raise InputError(
            f"The library's '{name}' ({printable_path(_path(name))}) is damaged or cannot be "
            "opened. Restore that file, or add the text again with --replace."
        ) from error


def _is_name(name: str) -> bool:
    letters = "".join(letter for letter in name if not unicodedata.category(letter).startswith("M"))
    return len(name) <= 50 and bool(re.fullmatch(r"[^\W_][\w.-]*", letters))


def _path(name: str) -> Path:
    # Case-folded, because some file systems cannot tell Alice from alice.
    return library_folder() / f"{_PREFIX}{unicodedata.normalize('NFC', name.casefold())}.zip"


def _name_taken(name: str) -> CorpuslabError:
    return CorpuslabError(f"The library already has '{name}'. Choose another name, or --replace.")


def _unwritable(error: OSError) -> CorpuslabError:
    return CorpuslabError(
        f"The library in {printable_path(library_folder())} cannot be changed "
        f"({error.strerror}). Make room or allow writing there, or set CORPUSLAB_HOME."
    )
