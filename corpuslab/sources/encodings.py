"""Names of encodings, and decoding that survives a broken byte."""

import codecs
import re

from corpuslab.runtime.errors import UsageError, suggestion

BROKEN = "\udcff"
"""Marks a byte that cannot be decoded. It is a lone surrogate, so valid text never contains it."""

_COMMON_ENCODINGS = "utf-8 utf-16 cp932 euc_jp gb18030 big5 euc_kr cp1252 cp1251"
_ALIASES = {
    "ansi": "cp1252",
    "windows-932": "cp932",
    "windows-936": "gbk",
    "windows-949": "cp949",
    "windows-950": "cp950",
    "csiso2022kr": "iso2022_kr",
}
# A file labelled with a standard often has characters that a vendor or a later edition added.
_SUPERSETS = {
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
# The bytes 80 to 9F are control codes in these, but quotation marks and dashes on Windows.
_WINDOWS_CODE_PAGES = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "iso8859-11": "cp874",
    "tis-620": "cp874",
}
_NOT_FOR_FILES = ("idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7")


def codec_name(name: str) -> str | None:
    """Python's name for an encoding, given any of its own labels or of the WHATWG standard's."""
    name = name.strip().lower()
    try:
        codec = codecs.lookup(_ALIASES.get(name, name)).name
    except (LookupError, ValueError):
        import webencodings

        web_encoding = webencodings.lookup(name) if name.isascii() else None
        codec = web_encoding.codec_info.name if web_encoding else ""
    try:
        return None if codec in _NOT_FOR_FILES or "a".encode(codec) == b"" else codec
    except (LookupError, ValueError):
        return None


def check_encoding(name: str) -> str:
    if (codec := codec_name(name)) is None:
        hint = suggestion(name, _COMMON_ENCODINGS.split())
        raise UsageError(f"--encoding: there is no encoding '{name}'. {hint}")
    return codec


def decode_leniently(data: bytes, encoding: str) -> tuple[str, str]:
    """Return the text, with `BROKEN` for each bad byte, and the encoding or superset used."""
    if encoding in _WINDOWS_CODE_PAGES and re.search(rb"[\x80-\x9f]", data):
        encoding = _WINDOWS_CODE_PAGES[encoding]
    candidates = (encoding, *_SUPERSETS.get(encoding, ()))
    for candidate in candidates:
        try:
            return data.decode(candidate), candidate
        except UnicodeError:
            continue
    if encoding == "utf-8" and "\ufffd".encode() not in data:
        # Every legacy file is tried as UTF-8, so a handler call for each bad byte is too slow.
        return data.decode(encoding, "replace").replace("\ufffd", BROKEN), encoding
    attempts = [(data.decode(candidate, "corpuslab-broken"), candidate) for candidate in candidates]
    return min(attempts, key=lambda attempt: attempt[0].count(BROKEN))


def count_non_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _skip_broken(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler. It skips bad bytes, staying in step with two-byte characters."""
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding.startswith(("euc", "gb", "cp949")):
        run = re.compile(rb"[\x80-\xff]{0,4000}").match(error.object, error.start)
        if run and run[0] and len(run[0]) % 2 == 0:
            return BROKEN, error.start + 2
    return BROKEN, error.end


codecs.register_error("corpuslab-broken", _skip_broken)
