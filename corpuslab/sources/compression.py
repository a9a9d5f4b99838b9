"""Single files compressed with gzip, bzip2 or xz, and the limit on what a file may unpack to."""

import io
import re
from importlib import import_module

from corpuslab.runtime import memory
from corpuslab.runtime.errors import InputError
from corpuslab.runtime.memory import format_size

# For each format's signature: its name, and the standard library's module for it.
_FORMATS = {
    rb"\x1f\x8b": ("gzip", "gzip"),
    rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)": ("bzip2", "bz2"),
    rb"\xfd7zXZ\0": ("xz", "lzma"),
}
_SUFFIXES = (".gz", ".bz2", ".xz")
_BLOCK = 2**22  # bytes


def plain_name(name: str) -> str:
    """The name of a file before it was compressed: "a.txt.gz" gives "a.txt"."""
    return name.rpartition(".")[0] or name if name.lower().endswith(_SUFFIXES) else name


def decompressed(data: bytes, max_bytes: int) -> bytes:
    """Decompress `data`. If it is not compressed, return the same object."""
    for signature, (name, module) in _FORMATS.items():
        if re.match(signature, data):
            return _decompress(data, name, module, max_bytes)
    return data


def check_unpacked_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise InputError(
            f"it unpacks to {format_size(size)} or more, over the limit of "
            f"{format_size(max_bytes)}. Raise --max-bytes."
        )


def _decompress(data: bytes, name: str, module: str, max_bytes: int) -> bytes:
    """These formats declare no size that can be trusted, so the limit is checked block by block."""
    unpacked = io.BytesIO()
    with import_module(module).open(io.BytesIO(data)) as stream:
        while True:
            try:
                block = stream.read(min(_BLOCK, max_bytes + 1))
            except MemoryError:
                raise
            except Exception:  # Each module has errors of its own.
                raise InputError(
                    f"it is a file in {name} format that is damaged or cut short. Copy it again."
                ) from None
            if not block:
                return unpacked.getvalue()
            unpacked.write(block)
            check_unpacked_size(unpacked.tell(), max_bytes)
            if unpacked.tell() % (16 * _BLOCK) == 0:
                memory.require(16 * _BLOCK, "Unpacking", "Unpack it yourself, into several files.")
