"""Finds the files of a collection that have the same text, whatever their format."""

import re
import string
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Iterable

from corpuslab.corpus.files import ResolvedInput
from corpuslab.corpus.reading import FileReport
from corpuslab.sources.source import Document

_MAX_DUPLICATES = 20  # groups of files that the warning names
# These work on UTF-8, which is several times faster than on decoded text.
_LOWER_CASE = bytes.maketrans(string.ascii_uppercase.encode(), string.ascii_lowercase.encode())
_PUNCTUATION = (string.punctuation + string.whitespace).encode()
_WIDE_PUNCTUATION = (
    rb"\xe2\x80.",
    rb"\xc2[\xa0\xab\xad\xbb]",
    rb"\xe3\x80\x80",
)  # “ — … «, and spaces


def text_fingerprint(documents: Iterable[Document]) -> str:
    """A hash of a text that ignores its spaces, line ends and punctuation, and ASCII capitals."""
    size = checksum = 0
    for document in documents:
        has_ligatures = "ﬁ" in document.text or "ﬂ" in document.text
        text = unicodedata.normalize("NFKC" if has_ligatures else "NFC", document.text)
        data = text.encode(errors="replace")
        for pattern in () if document.text.isascii() else _WIDE_PUNCTUATION:
            data = re.sub(pattern, b"", data)
        letters = data.translate(_LOWER_CASE, _PUNCTUATION)
        size, checksum = size + len(letters), zlib.crc32(letters, checksum)
    return f"{size}:{checksum}" if size else ""


def duplicate_warnings(resolved: ResolvedInput, reports: list[FileReport]) -> list[str]:
    names = defaultdict(list)
    for file, report in zip(resolved.files, reports, strict=True):
        if report.fingerprint:
            names[report.fingerprint].append(file.name)
    groups = [" = ".join(group) for group in names.values() if len(group) > 1]
    if not groups:
        return []
    more = f"; and {len(groups) - _MAX_DUPLICATES:,} more" if groups[_MAX_DUPLICATES:] else ""
    return [
        f"{resolved.given_name} has files with the same text, and each copy was counted: "
        f"{'; '.join(groups[:_MAX_DUPLICATES])}{more}. Keep one of each."
    ]
