"""The built-in file formats.

These modules are imported whenever a text is read, so each imports its parser (lxml, openpyxl,
markdown-it) inside the function that needs it, and keeps its regular expressions uncompiled.
"""

from corpuslab.hookspecs import Document, Reader, hookimpl
from corpuslab_plugins import load

_FORMATS = "aozora", "gutenberg", "tei", "html", "epub", "docx", "markdown", "wordlist"
_TABLES = "tables.CSV", "tables.JSONL", "xlsx.READER"
_PLAIN = Reader(
    name="plain",
    summary="Plain text, taken whole.",
    claims=lambda _: 1,  # the lowest confidence, so any other reader that claims a file wins
    read=lambda source: [Document(source.text)],
)


@hookimpl
def corpuslab_readers() -> list[Reader]:
    return [_PLAIN, *load(__name__, *(f"{name}.READER" for name in _FORMATS), *_TABLES)]
