"""Decodes a file's bytes, and refuses a file that is not text.

Without `--encoding`, it tries a byte-order mark, UTF-8, a declaration in the file, then a guess.
"""

import re
from dataclasses import dataclass

from corpuslab.runtime.errors import InputError
from corpuslab.sources.encodings import BROKEN, codec_name, count_non_ascii, decode_leniently

_BYTE_ORDER_MARKS = {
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
# A file that declares one of these encodings is, in practice, in its Windows variant.
_WINDOWS_VARIANTS = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "big5": "cp950",
}
# The openings of files that say they are in UTF-8, or whose format allows nothing else.
_FIXED_UTF8 = (
    rb"(?i)\s*<\?xml(?![^>]{0,200}?encoding\s*=\s*+[\"'](?!utf-?8))",
    rb"(?is)\s*<.*?\bmeta\s[^>]{0,200}?charset\s*=\s*[\"']?utf-?8",
    rb"WEBVTT",
    rb"# (?:sent_id|newdoc|text =|global\.columns)",  # CoNLL-U
    rb'\s*(?:\[\s*)?\{\s*"[^"\n]{0,100}"\s*:',  # JSON
)
_ISO_2022 = {  # These are valid ASCII, and differ in the escape sequence that opens wide text.
    "iso2022_jp": rb"\x1b\$(?:[@B]|\([DOPQ])[!-~]{2}",
    "iso2022_kr": rb"\x1b\$\)C",
}
_CONTROL_BYTES = bytes([*range(8), *range(14, 26)])
_HEAD_BYTES = 4096
_ENCODING_HINT = "If its letters look wrong, name the right one with --encoding."

_SAVE_AS_TEXT = "Save its text as plain text or as .docx, and give that file."
_BINARY = f"it is a binary file, not text. {_SAVE_AS_TEXT}"
_NOT_PLAIN = "which cannot be read as plain text. Drop --raw and --reader."
_BINARY_SIGNATURES = {
    rb"%PDF-\d": f"a PDF, {_NOT_PLAIN}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": (
        "an image. Get its text with an OCR program, and give that."
    ),
    rb"\xd0\xcf\x11\xe0": (
        "an old Word or Excel file (.doc, .xls), or one with a password. "
        "Save it as .docx or .xlsx, without a password."
    ),
    rb"\{\\rtf": f"an RTF document, {_NOT_PLAIN}",
    rb"PK\x03\x04|PK\x05\x06": (
        f"a zip archive or an office document, which cannot be read as plain text. {_SAVE_AS_TEXT}"
    ),
    rb"\x1f\x8b\x08|\xfd7zXZ|BZh\d1AY|7z\xbc\xaf|Rar!\x1a": (
        "compressed in a way that cannot be opened here. Unpack it, and give what is in it."
    ),
}


@dataclass(frozen=True)
class Decoded:
    text: str  # with \n between lines
    encoding: str
    warnings: list[str]


def decode(data: bytes, encoding: str | None = None, *, suggest_flag: bool = True) -> Decoded:
    """Decode a file, detecting its encoding unless one is given. Raise `InputError` if binary.

    Pass `suggest_flag=False` for a file to which `--encoding` does not apply.
    """
    for signature, description in _BINARY_SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            raise InputError(f"it is {description}")
    warnings: list[str] = []
    if encoding and not _fixes_its_encoding(data):
        text, encoding = _decode_as(data, encoding)
    else:
        text, encoding = _detect_and_decode(data, warnings)
    warnings = [f"{warning} {_ENCODING_HINT}" if suggest_flag else warning for warning in warnings]
    # MS-DOS ended a file with ^Z, and some programs pad one with NUL.
    text = text.removeprefix("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(_BINARY)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if BROKEN in text:
        warnings.append(_damage_warning(text, encoding))
        text = text.rstrip(BROKEN).replace(BROKEN, "\ufffd")
    return Decoded(text, encoding, warnings)


def _fixes_its_encoding(data: bytes) -> bool:
    """Whether `--encoding` must be meant for other files, such as the rest of a mixed folder."""
    if _bom_encoding(data):
        return True
    head = data[:_HEAD_BYTES]
    is_declared = any(re.match(opening, head) for opening in _FIXED_UTF8)
    return is_declared and _is_mostly_valid(decode_leniently(data, "utf-8")[0])


def _decode_as(data: bytes, encoding: str) -> tuple[str, str]:
    if encoding in ("utf-16", "utf-32"):  # These names leave the byte order open.
        order = _utf16_or_utf32(data) or ""
        encoding = order if order.startswith(encoding) else f"{encoding}-le"
    text, encoding = decode_leniently(data, encoding)
    if "\0" in text.rstrip("\0") or not _is_mostly_valid(text, tolerated=3):
        raise InputError(f"it is not in {encoding}. Drop --encoding, or name another.")
    return text, encoding


def _detect_and_decode(data: bytes, warnings: list[str]) -> tuple[str, str]:
    if encoding := _bom_encoding(data):
        return decode_leniently(data, encoding)
    head = data[:_HEAD_BYTES].rstrip(b"\0")
    controls = len(head) - len(head.translate(None, _CONTROL_BYTES))
    if controls and b"\x1b$)C" not in head and (encoding := _utf16_or_utf32(data)):
        return decode_leniently(data, encoding)
    if b"\0" in head or controls > max(8, len(head) * 3 // 4):
        raise InputError(_BINARY)
    if data.isascii():
        escapes = _ISO_2022.items() if b"\x1b$" in data else ()
        encodings = (name for name, escape in escapes if re.search(escape, data))
        return decode_leniently(data, next(encodings, "utf-8"))
    if not controls and (japanese := _evident_shift_jis(data)):
        return japanese, "cp932"
    # Try UTF-8 first: an editor that saves a file as UTF-8 leaves its old declaration in place.
    text, encoding = decode_leniently(data, "utf-8")
    if _is_mostly_valid(text):
        return text, encoding
    if declared := _declared_encoding(head):
        text, encoding = decode_leniently(data, declared)
        if _is_mostly_valid(text):
            return text, encoding
    if wide := _utf16_or_utf32(data):
        return decode_leniently(data, wide)
    if controls > len(head) // 30:
        raise InputError(_BINARY)

    from corpuslab.sources.detection import decode_legacy

    if (decoded := decode_legacy(data, warnings)) is None:
        raise InputError(_BINARY)
    return decoded


def _evident_shift_jis(data: bytes) -> str | None:
    """The text, if the file is beyond doubt Japanese in Shift_JIS. This is quick to tell, and whole
    archives are in that encoding."""
    middle = data[len(data) // 2 :][:_HEAD_BYTES]
    if middle.count(b"\x82") + middle.count(b"\x83") < max(len(middle) // 10, 100):  # kana
        return None
    if _is_mostly_valid(decode_leniently(middle[:1000], "utf-8")[0]):
        return None
    try:
        text = data.decode("cp932")
    except UnicodeError:
        return None
    sample = text[len(text) // 2 :][:1000]
    has_kana = 6 * len(re.sub("[^ぁ-ヶ]+", "", sample)) > len(sample)
    return text if has_kana and not _declared_encoding(data[:_HEAD_BYTES]) else None


def _bom_encoding(data: bytes) -> str | None:
    encodings = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    return next(encodings, None)


def _utf16_or_utf32(data: bytes) -> str | None:
    from corpuslab.sources.detection import unmarked_wide_encoding

    return unmarked_wide_encoding(data[:_HEAD_BYTES])


def _declared_encoding(head: bytes) -> str | None:
    for pattern in _DECLARATIONS:
        if (match := re.search(pattern, head)) and (name := codec_name(match[1].decode())):
            return None if name.startswith(("utf", "ascii")) else _WINDOWS_VARIANTS.get(name, name)
    return None


def _is_mostly_valid(text: str, tolerated: int = 0) -> bool:
    """Whether the broken bytes are so few that they mean damage, and not the wrong encoding.

    By chance, up to a third of the non-ASCII characters of a legacy file are valid UTF-8.
    """
    if BROKEN not in text:
        return True
    broken = text.count(BROKEN)
    valid = count_non_ascii(text) - broken
    return broken <= tolerated or valid >= 3 * text.rstrip(BROKEN).count(BROKEN) + 1


def _damage_warning(text: str, encoding: str) -> str:
    line = text.count("\n", 0, text.index(BROKEN)) + 1
    broken_count = text.rstrip(BROKEN).count(BROKEN)
    if not broken_count:
        return f"it ends in the middle of a character of {encoding}, in line {line}. Is it whole?"
    more = f", and {broken_count - 1:,} more later" if broken_count > 1 else ""
    return (
        f"line {line} has a byte that is broken in {encoding}{more}; \ufffd stands in its place. "
        "Mend the file, or name another --encoding."
    )
