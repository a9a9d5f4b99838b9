"""Files that are not text, known by their first bytes."""

import re

from corpuslab.runtime.errors import InputError

_AS_TEXT = "Save its text as plain text or as .docx, and give that file."
_KINDS = {
    rb"%PDF-\d": f"a PDF. {_AS_TEXT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": (
        "an image. Get its text with an OCR program, and give that."
    ),
    rb"\xd0\xcf\x11\xe0": (
        "an old Word or Excel file (.doc, .xls), or one with a password. "
        "Save it as .docx or .xlsx, without a password."
    ),
    rb"\{\\rtf": f"an RTF document. {_AS_TEXT}",
    rb"PK\x03\x04|PK\x05\x06": (
        f"a zip archive or an office document, which cannot be read as plain text. {_AS_TEXT}"
    ),
    rb"\x1f\x8b\x08|\xfd7zXZ|BZh\d1AY|7z\xbc\xaf|Rar!\x1a": (
        "a compressed file, but not a zip. Unpack it, and give what is in it."
    ),
}


def refuse_known_binary(data: bytes) -> None:
    for signature, kind in _KINDS.items():
        if re.match(signature, data, re.DOTALL):
            raise InputError(f"it is {kind}")


def binary_file() -> InputError:
    return InputError(f"it is a binary file, not text. {_AS_TEXT}")
