"""Zip and tar archives, read in memory. Nothing is ever unpacked to the disk."""

import io
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterable

from corpuslab.runtime.errors import InputError
from corpuslab.sources.compression import check_unpacked_size

_UTF8_NAME, _ENCRYPTED = 0x800, 0x1  # flags of a zip member
_UNICODE_PATH = 0x7075  # the id of Info-ZIP's extra field that repeats a name in UTF-8
_REPACK = "Unpack it and give the folder, or get a whole copy."


class Archive:
    """A zip archive. It is refused if its members' declared sizes total more than `max_bytes`."""

    def __init__(self, data: bytes, max_bytes: int) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception:  # A damaged archive can raise almost any exception.
            raise InputError(f"it is a damaged zip archive. {_REPACK}") from None
        members = self._zip.infolist()
        named = zip(_decode_names(map(_name_bytes, members)), members, strict=True)
        self._members = {name: member for name, member in named if name[-1:] not in "/"}
        self.size = sum(member.file_size for member in self._members.values())
        check_unpacked_size(self.size, max_bytes)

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


class TarArchive:
    """An uncompressed tar archive, with the same `names`, `size` and `read` as `Archive`."""

    def __init__(self, data: bytes) -> None:
        try:
            # Latin-1 keeps a name's bytes, so that their encoding can be guessed below.
            with tarfile.open(fileobj=io.BytesIO(data), mode="r:", encoding="latin-1") as tar:
                members = [member for member in tar if not member.isdir()]
                is_whole = data[tar.offset : tar.offset + tarfile.BLOCKSIZE] == bytes(512)
        except Exception:
            is_whole = False
        if not is_whole:  # `tarfile` stops silently at a damaged header.
            raise InputError(f"it is a tar archive that is damaged or cut short. {_REPACK}")
        raw = [
            m.name if "path" in m.pax_headers else m.name.encode("latin-1", "replace")
            for m in members
        ]
        self._members = dict(zip(_decode_names(raw), members, strict=True))
        self._data, self.size = data, len(data)

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def read(self, name: str) -> bytes:
        member = self._members[name]
        if not member.isreg() or member.issparse():
            raise InputError("it is a link or not an ordinary file. Unpack the archive to read it.")
        return self._data[member.offset_data : member.offset_data + member.size]


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_tar(data: bytes) -> bool:
    return data.startswith((b"ustar\0", b"ustar  \0"), 257)


def _name_bytes(member: zipfile.ZipInfo) -> str | bytes:
    """A zip member's name: as text if the archive says how it is encoded, else as bytes."""
    if member.flag_bits & _UTF8_NAME:
        return member.orig_filename
    raw, extra = member.orig_filename.encode("cp437"), member.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        # The field is version 1, the checksum of the name that it replaces, and the name.
        if kind == _UNICODE_PATH and field[:5] == struct.pack("<BI", 1, zlib.crc32(raw)):
            return field[5:].decode(errors="replace")
    return raw


def _decode_names(names: Iterable[str | bytes]) -> list[str]:
    """Decode the names that are bytes, all in one encoding, and put / between their parts."""
    names = list(names)
    sample = b"\n".join(name for name in names if isinstance(name, bytes) and not name.isascii())
    try:
        sample.decode(encoding := "utf-8")
    except UnicodeError:
        from corpuslab.sources.detection import file_name_encoding

        encoding = file_name_encoding(sample)
    # Decode first: in Shift_JIS, the second byte of a character may be that of a backslash.
    texts = (name if isinstance(name, str) else name.decode(encoding, "replace") for name in names)
    return [re.sub(r"\A(?:\./)+", "", text.replace("\\", "/")) for text in texts]


def zipped(members: dict[str, bytes]) -> bytes:
    """Pack files into a zip archive whose bytes depend only on their names and contents."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix. The default depends on the system.
            archive.writestr(member, data)
    return buffer.getvalue()
