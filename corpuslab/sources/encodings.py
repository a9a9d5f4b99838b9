"""Names of encodings, and decoding that survives a broken byte."""

import codecs
import re

from corpuslab.runtime.errors import UsageError, suggestion

BROKEN = "\udcff"
"""Stands for a broken byte while they are counted; no encoding gives a lone surrogate."""

_USUAL = ("utf-8", "utf-16", "cp932", "euc_jp", "gb18030", "big5", "euc_kr", "cp1252", "cp1251")
_ALIASES = {
    "ansi": "cp1252",
    "windows-31j": "cp932",
    "windows-874": "cp874",
    "windows-932": "cp932",
    "windows-936": "gbk",
    "windows-949": "cp949",
    "windows-950": "cp950",
    "x-euc-jp": "euc_jp",
    "x-sjis": "cp932",
}
# Files go by the name of a standard, but hold what a vendor or a later edition added to it.
_WIDER = {
    "big5": ("cp950", "big5hkscs"),
    "cp932": ("shift_jis_2004",),
    "cp950": ("big5hkscs",),
    "euc_jp": ("euc_jis_2004",),
    "euc_kr": ("cp949",),
    "gb2312": ("gb18030",),
    "gbk": ("gb18030",),
    "iso2022_jp": ("iso2022_jp_ext", "iso2022_jp_2", "iso2022_jp_2004"),
    "shift_jis": ("cp932", "shift_jis_2004"),
}
_NOT_FOR_FILES = ("idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7")


def known(name: str) -> str | None:
    """Python's name for an encoding of text."""
    name = name.strip().lower()
    try:
        found = codecs.lookup(_ALIASES.get(name, name)).name
        return None if found in _NOT_FOR_FILES or "a".encode(found) == b"" else found
    except (LookupError, ValueError):
        return None


def checked(name: str) -> str:
    if (found := known(name)) is None:
        raise UsageError(f"--encoding: there is no encoding '{name}'. {suggestion(name, _USUAL)}")
    return found


def leniently(data: bytes, encoding: str) -> tuple[str, str]:
    """The text, with `BROKEN` for each broken byte, and the member of the family that read it."""
    family = (encoding, *_WIDER.get(encoding, ()))
    for member in family:
        try:
            return data.decode(member), member
        except UnicodeError:
            continue
    if encoding == "utf-8" and "\ufffd".encode() not in data:
        # Every legacy file is tried as UTF-8, so its million faults must not each call a handler.
        return data.decode(encoding, "replace").replace("\ufffd", BROKEN), encoding
    readings = [(data.decode(member, "corpuslab-broken"), member) for member in family]
    return min(readings, key=lambda reading: reading[0].count(BROKEN))


def _skip_broken(error: UnicodeError) -> tuple[str, int]:
    """Goes on where the pairs of a double-byte encoding are in step again."""
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding.startswith(("euc", "gb", "cp949")):
        run = re.compile(rb"[\x80-\xff]{0,4000}").match(error.object, error.start)
        if run and run[0] and len(run[0]) % 2 == 0:
            return BROKEN, error.start + 2
    return BROKEN, error.end


codecs.register_error("corpuslab-broken", _skip_broken)
