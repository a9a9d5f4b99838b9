"""From bytes to characters: what the file says of itself comes first, and a guess last."""

import re
from dataclasses import dataclass

from corpuslab.runtime.errors import InputError
from corpuslab.sources import encodings
from corpuslab.sources.encodings import BROKEN
from corpuslab.sources.signatures import binary_file, refuse_known_binary

VERSION = 1
"""Part of every cache key. Raise it with any change in this package that can change a text."""

_MARKS = {
    b"\xef\xbb\xbf": "utf-8",
    b"\xff\xfe\0\0": "utf-32-le",
    b"\0\0\xfe\xff": "utf-32-be",
    b"\xff\xfe": "utf-16-le",
    b"\xfe\xff": "utf-16-be",
}
_DECLARATIONS = (
    rb"\A\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']([\w.-]+)",
    rb"(?i)<meta\s[^>]{0,200}?charset\s*=\s*[\"']?([\w.-]+)",
    rb"(?m)^Character set encoding: *(?:ISO )?([\w.-]+)",  # Project Gutenberg
    rb"\A.{0,40}-\*- *(?:en)?coding: *([\w.-]+)",  # Emacs
)
# What is declared in these names is in practice what Windows wrote.
_AS_WRITTEN = {"iso8859-1": "cp1252", "shift_jis": "cp932", "gb2312": "gb18030", "big5": "cp950"}
_CONTROLS = bytes([*range(8), *range(14, 26)])
_HEAD = 4096
_REMEDY = "If its letters look wrong, name the right one with --encoding."


@dataclass(frozen=True)
class Decoded:
    text: str  # with \n between lines
    encoding: str
    warnings: list[str]


def decode(data: bytes, encoding: str | None = None, *, suggest_flag: bool = True) -> Decoded:
    """Raises `InputError` for a file that is not text.

    Pass `suggest_flag=False` for a file to which `--encoding` does not apply.
    """
    refuse_known_binary(data)
    doubts: list[str] = []
    text, encoding = _as_told(data, encoding) if encoding else _as_found(data, doubts)
    doubts = [f"{doubt} {_REMEDY}" if suggest_flag else doubt for doubt in doubts]
    # MS-DOS ended a file with ^Z, and some programs pad one with NUL.
    text = text.removeprefix("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise binary_file()
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if BROKEN in text:
        doubts.append(_damage(text, encoding))
        text = text.rstrip(BROKEN).replace(BROKEN, "\ufffd")
    return Decoded(text, encoding, doubts)


def _as_told(data: bytes, encoding: str) -> tuple[str, str]:
    if encoding in ("utf-16", "utf-32"):  # These names leave the byte order open.
        order = _marked(data) or _wide(data) or ""
        encoding = order if order.startswith(encoding) else f"{encoding}-le"
    text, encoding = encodings.leniently(data, encoding)
    if "\0" in text.rstrip("\0") or not _mostly_whole(text, tolerated=3):
        raise InputError(f"it is not in {encoding}. Drop --encoding, or name another.")
    return text, encoding


def _as_found(data: bytes, doubts: list[str]) -> tuple[str, str]:
    if encoding := _marked(data):
        return encodings.leniently(data, encoding)
    head = data[:_HEAD].rstrip(b"\0")
    controls = len(head) - len(head.translate(None, _CONTROLS))
    if controls and (encoding := _wide(data)):
        return encodings.leniently(data, encoding)
    if b"\0" in head or controls > max(8, len(head) * 3 // 4):
        raise binary_file()
    if data.isascii():
        shifted = b"\x1b$" in data and re.search(rb"\x1b\$(?:[@B]|\([DOPQ])[!-~]{2}", data)
        return encodings.leniently(data, "iso2022_jp" if shifted else "utf-8")
    # Before any declaration, which stays as it was when an editor saves the file as UTF-8.
    text, encoding = encodings.leniently(data, "utf-8")
    if _mostly_whole(text):
        return text, encoding
    if declared := _declared(head):
        text, encoding = encodings.leniently(data, declared)
        if _mostly_whole(text):
            return text, encoding
    if wide := _wide(data):
        return encodings.leniently(data, wide)
    if controls > len(head) // 30:
        raise binary_file()

    from corpuslab.sources.detection import detect

    guess = detect(data)
    text, encoding = encodings.leniently(data, guess.encoding)
    if guess.doubtful:
        rivals = f" It may also be {' or '.join(guess.rivals)}." if guess.rivals else ""
        doubts.append(f"its encoding is not certain, and {encoding} is a guess.{rivals}")
    return text, encoding


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)


def _wide(data: bytes) -> str | None:
    from corpuslab.sources.wide import unmarked_wide_encoding

    return unmarked_wide_encoding(data[:_HEAD])


def _declared(head: bytes) -> str | None:
    for pattern in _DECLARATIONS:
        if (match := re.search(pattern, head)) and (name := encodings.known(match[1].decode())):
            return None if name.startswith(("utf", "ascii")) else _AS_WRITTEN.get(name, name)
    return None


def _mostly_whole(text: str, tolerated: int = 0) -> bool:
    """Whether its broken bytes are damage, and not a sign of another encoding.

    By chance up to a third of a legacy file's other characters decode as UTF-8.
    """
    if BROKEN not in text:
        return True
    broken = text.count(BROKEN)
    whole = len(text) - len(text.encode("ascii", "ignore")) - broken
    return broken <= tolerated or whole >= 3 * text.rstrip(BROKEN).count(BROKEN) + 1


def _damage(text: str, encoding: str) -> str:
    line = text.count("\n", 0, text.index(BROKEN)) + 1
    inside = text.rstrip(BROKEN).count(BROKEN)
    if not inside:
        return f"it ends in the middle of a character of {encoding}, in line {line}. Is it whole?"
    more = f", and {inside - 1:,} more later" if inside > 1 else ""
    return (
        f"line {line} has a byte that is broken in {encoding}{more}; \ufffd stands in its place. "
        "Mend the file, or name another --encoding."
    )
