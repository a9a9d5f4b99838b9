"""Finds the files of a collection that have the same text, whatever their format."""

import hashlib
import re
import string
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import Literal

from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.reading import FileReport
from corpuslab.sources.source import Document

_MAX_DUPLICATES = 20  # groups of files that the warning names
# These work on UTF-8, which is several times faster than on decoded text.
_LOWER_CASE = bytes.maketrans(string.ascii_uppercase.encode(), string.ascii_lowercase.encode())
_PUNCTUATION = (string.punctuation + string.whitespace).encode()
# “ — … «, and spaces
_WIDE_PUNCTUATION = rb"\xe2\x80.", rb"\xc2[\xa0\xab\xad\xbb]", rb"\xe3\x80\x80"
_EDGE = 2_000  # bytes of letters at each end of a long text
_PARTIAL = "~"  # starts the fingerprint of such a text


def text_fingerprint(documents: Iterable[Document]) -> str:
    """A hash of a text's letters and digits. For speed, of a long text it takes only the ends."""
    text = "\n".join(document.text for document in documents)
    is_long = len(text) > 8 * _EDGE
    ends = [_letters(text[: 4 * _EDGE]), _letters(text[-4 * _EDGE :])] if is_long else []
    letters = b"".join(ends) if ends and min(map(len, ends)) > _EDGE + 50 else _letters(text)
    if len(letters) > 2 * _EDGE:
        return _PARTIAL + _hash(letters[:_EDGE] + letters[-_EDGE:])
    return _hash(letters) if letters else ""


def _letters(text: str) -> bytes:
    """The text without its spaces, line ends and punctuation, and with no ASCII capitals."""
    form: Literal["NFKC", "NFC"] = "NFKC" if "ﬁ" in text or "ﬂ" in text else "NFC"
    data = unicodedata.normalize(form, text).encode(errors="replace")
    for pattern in () if text.isascii() else _WIDE_PUNCTUATION:
        data = re.sub(pattern, b"", data)
    return data.translate(_LOWER_CASE, _PUNCTUATION)


def _hash(letters: bytes) -> str:
    return hashlib.blake2b(letters, digest_size=8).hexdigest()


def duplicate_warnings(
    resolved: ResolvedInput, reports: list[FileReport], read: Callable[[File], Iterable[Document]]
) -> list[str]:
    """Long texts with the same ends are read again, with `read`, and compared whole."""
    counts, names = Counter(report.fingerprint for report in reports), defaultdict(list)
    for file, report in zip(resolved.files, reports, strict=True):
        if (key := report.fingerprint) and counts[key] > 1:
            if key.startswith(_PARTIAL):
                key = _hash(_letters("\n".join(document.text for document in read(file))))
            names[key].append(file.name)
    groups = [" = ".join(group) for group in names.values() if len(group) > 1]
    if not groups:
        return []
    more = f"; and {len(groups) - _MAX_DUPLICATES:,} more" if groups[_MAX_DUPLICATES:] else ""
    return [
        f"{resolved.given_name} has files with the same text, and each copy was counted: "
        f"{'; '.join(groups[:_MAX_DUPLICATES])}{more}. Keep one of each."
    ]
