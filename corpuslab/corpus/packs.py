"""Keeps records in the cache, many to a file (a pack), since small files are slow to open.

A pack is never changed once it is written, so runs need no locks. It has, in this order: the number
of records and the length of the table, the records' keys, a JSON table of their headers and of the
length and CRC-32 of their parts, and those parts. Its name is a hash of all before the parts.
"""

import hashlib
import json
import struct
import threading
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import accumulate, chain
from typing import Any
from weakref import WeakValueDictionary

from corpuslab.corpus.cache import TEXTS, Cache
from corpuslab.runtime.errors import CorpuslabError
from corpuslab.runtime.scratch import ScratchFile

_PACK_BYTES = 2**23  # Records are written once they have this size together.
_SCRATCH_BYTES = 2**28  # A new scratch file is then begun, so that the old one can be freed.
_LENGTHS, _KEY_BYTES = struct.Struct("<QQ"), 16


class LostRecordError(Exception):
    """A record's pack is damaged, or another run has removed it."""


class Record:
    """A header of JSON values, and parts that are read only when they are needed."""

    __slots__ = ("__weakref__", "checks", "header", "key", "part")

    def __init__(
        self, key: bytes, header: Any, checks: list[list[int]], part: Callable[[int], bytes]
    ) -> None:
        """`checks` has each part's length and CRC-32. `part(index)` may raise `LostRecordError`."""
        self.key, self.header, self.checks, self.part = key, header, checks, part

    @classmethod
    def of(cls, key: bytes, header: Any, parts: Sequence[bytes]) -> "Record":
        checks = [[len(part), zlib.crc32(part)] for part in parts]
        # Through JSON, so that a new header equals one that is read from a pack.
        return cls(key, json.loads(json.dumps(header, default=_plain)), checks, parts.__getitem__)

    @property
    def size(self) -> int:
        return sum(length for length, _ in self.checks)

    def loaded(self) -> "Record":
        """A copy with its parts in memory, which can be sent to another process."""
        parts = list(map(self.part, range(len(self.checks))))
        return Record(self.key, self.header, self.checks, parts.__getitem__)


def record_key(*values: object) -> bytes:
    return hashlib.blake2b(repr(values).encode(errors="replace"), digest_size=_KEY_BYTES).digest()


class RecordStore:
    """The records in the cache, and those of this run. If there is no room in the cache for the
    latter, they go to a scratch file, for as long as something refers to them."""

    def __init__(self, cache: Cache) -> None:
        self.cache, self._lock = cache, threading.RLock()
        self._packs: dict[str, dict[bytes, list[Record]]] = {}  # those opened so far, by name
        self._new: WeakValueDictionary[bytes, Record] = WeakValueDictionary()
        self._pending: list[Record] = []
        self._pending_size, self._scratch = 0, ScratchFile()

    def find(self, key: bytes) -> list[Record]:
        """The records with this key. There are several only if their headers tell them apart."""
        found = [new] if (new := self._new.get(key)) else []
        for name in self._names_by_key.get(key, ()):
            if name not in self._packs:
                self._packs[name] = self._open(name)
            found += self._packs[name].get(key, ())
        return found

    def add(self, record: Record) -> Record:
        """Keep a record that is in memory. Return it, or an equal one that is kept already."""
        with self._lock:
            if (equal := self._new.get(record.key)) and equal.header == record.header:
                return equal
            self._new[record.key] = record
            self._pending.append(record)
            self._pending_size += record.size
            if self._pending_size >= _PACK_BYTES:
                self.flush()
        return record

    def flush(self) -> None:
        """Move the new records out of memory."""
        with self._lock:
            records, self._pending, self._pending_size = self._pending, [], 0
            if records and not (self.cache.limit and self._write(records)):
                with suppress(CorpuslabError):  # With no disk at all, they stay in memory.
                    self._spill(records)

    @cached_property
    def _names_by_key(self) -> dict[bytes, list[str]]:
        names = defaultdict(list)
        for entry in self.cache.entries(TEXTS) if self.cache.limit else ():
            with (
                suppress(OSError, struct.error),
                open(self.cache.folder / entry.name, "rb") as file,
            ):
                count, _ = _LENGTHS.unpack(file.read(_LENGTHS.size))
                if count * _KEY_BYTES < entry.size:
                    for key in set(_keys(file.read(count * _KEY_BYTES))):
                        names[key].append(entry.name)
        return names

    def _open(self, name: str) -> dict[bytes, list[Record]]:
        try:
            with open(self.cache.folder / name, "rb") as file:
                count, table_size = _LENGTHS.unpack(lengths := file.read(_LENGTHS.size))
                keys, table = file.read(count * _KEY_BYTES), file.read(min(table_size, 2**31))
        except (OSError, struct.error):
            return {}
        if _pack_name(head := lengths + keys + table) != name:
            self.cache.remove(name)
            return {}
        self.cache.use(name)
        records, offset, read = defaultdict(list), len(head), self._reader(name)
        for key, (header, checks) in zip(_keys(keys), json.loads(table), strict=True):
            record = Record(key, header, checks, partial(_part, read, offset, checks))
            records[key].append(record)
            offset += record.size
        return records

    def _reader(self, name: str) -> "_Reader":
        return partial(_read_checked, self.cache, name, str(self.cache.folder / name))

    def _write(self, records: Sequence[Record]) -> bool:
        table = json.dumps([[each.header, each.checks] for each in records]).encode()
        keys = b"".join(record.key for record in records)
        head = _LENGTHS.pack(len(records), len(table)) + keys + table
        offsets = list(accumulate((record.size for record in records), initial=len(head)))
        name, parts = _pack_name(head), chain([head], *map(_parts, records))
        if not (
            self.cache.admits(offsets[-1])
            and self.cache.write(name, lambda stream: stream.writelines(parts))
        ):
            return False
        read = self._reader(name)
        for record, offset in zip(records, offsets, strict=False):
            record.part = partial(_part, read, offset, record.checks)
            self._packs.setdefault(name, {})[record.key] = [record]
            self._names_by_key[record.key].append(name)
        return True

    def _spill(self, records: Sequence[Record]) -> None:
        if self._scratch.size > _SCRATCH_BYTES:
            self._scratch = ScratchFile()
        for record in records:
            offsets = list(map(self._scratch.append, _parts(record)))
            read = partial(_read_scratch, self._scratch)
            record.part = partial(_part, read, offsets[0], record.checks)


_Reader = Callable[[int, int, int], bytes]  # given a part's offset, length and CRC-32


def _parts(record: Record) -> Iterator[bytes]:
    return map(record.part, range(len(record.checks)))


def _part(read: _Reader, offset: int, checks: list[list[int]], index: int) -> bytes:
    return read(offset + sum(length for length, _ in checks[:index]), *checks[index])


def _read_checked(cache: Cache, name: str, path: str, offset: int, length: int, crc: int) -> bytes:
    # The file is not kept open: on Windows, no other run could then remove it.
    with suppress(OSError), open(path, "rb", buffering=0 if length < 2**30 else -1) as file:
        file.seek(offset)
        if len(data := file.read(length)) == length and zlib.crc32(data) == crc:
            return data
    cache.remove(name)
    raise LostRecordError(name)


def _read_scratch(scratch: ScratchFile, offset: int, length: int, _crc: int) -> bytes:
    return scratch.read(offset, length)


def _keys(data: bytes) -> list[bytes]:
    return [data[start : start + _KEY_BYTES] for start in range(0, len(data), _KEY_BYTES)]


def _pack_name(head: bytes) -> str:
    return hashlib.sha256(head).hexdigest()[:32] + TEXTS


def _plain(value: Any) -> object:
    """A plugin may report a number as one of numpy's."""
    return value.item() if hasattr(value, "item") else str(value)
