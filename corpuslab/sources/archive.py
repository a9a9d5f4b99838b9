"""Zip archives, read in memory. Nothing is ever unpacked to the disk."""

import io
import re
import zipfile
from contextlib import suppress

from corpuslab.runtime.errors import InputError
from corpuslab.runtime.memory import format_size
from corpuslab.sources.decoding import decode

_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_REPACK = "Unpack it and give the folder, or get a whole copy."


class Archive:
    """A zip archive. It is refused if its members' declared sizes total more than `max_bytes`."""

    def __init__(self, data: bytes, max_bytes: int) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception:  # A damaged archive can raise almost any exception.
            raise InputError(f"it is a damaged zip archive. {_REPACK}") from None
        members = [member for member in self._zip.infolist() if member.filename[-1:] not in "/\\"]
        self.size = sum(member.file_size for member in members)
        check_unpacked_size(self.size, max_bytes)
        self._members = dict(zip(_member_names(members), members, strict=True))

    def __contains__(self, name: str) -> bool:
        return name in self._members

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def read(self, name: str) -> bytes:
        if name not in self._members:
            raise InputError(f"it lacks its part {name}. Get a whole copy, or save it again.")
        member = self._members[name]
        if member.flag_bits & _ENCRYPTED:
            raise InputError("it has a password. Unpack the archive, and give the folder.")
        # The declared size may be false, and only these two methods let unpacking stop at it.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("it is packed in an unusual way. Unpack it, and give the folder.")
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)
        except MemoryError:
            raise
        except Exception:
            raise InputError(f"it is damaged in the zip archive. {_REPACK}") from None


def check_unpacked_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise InputError(
            f"it unpacks to {format_size(size)} or more, over the limit of "
            f"{format_size(max_bytes)}. Raise --max-bytes."
        )


def _member_names(members: list[zipfile.ZipInfo]) -> list[str]:
    """Decode the members' names. Windows and macOS do not flag which encoding they used."""
    names = [member.filename for member in members]
    unlabelled = [
        index
        for index, member in enumerate(members)
        if not (member.flag_bits & _UTF8_NAME or member.filename.isascii())
    ]
    with suppress(InputError, UnicodeError):
        encoded = [names[index].encode("cp437") for index in unlabelled]
        encoding = decode(b"\n".join(encoded)).encoding
        for index, name in zip(unlabelled, encoded, strict=True):
            names[index] = name.decode(encoding, "replace")
    return [re.sub(r"\A(?:\./)+", "", name.replace("\\", "/")) for name in names]
