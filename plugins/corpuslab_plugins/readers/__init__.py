"""The built-in file formats.

These modules are imported whenever a text is read, so each imports its parser (lxml, lexbor,
PDFium...) inside the function that needs it, and keeps its regular expressions uncompiled.
"""

from corpuslab.hookspecs import Reader, hookimpl
from corpuslab_plugins import load

_MODULES = (
    *("plain", "aozora", "gutenberg", "kanripo", "tei", "subtitles", "wordlist"),
    *("web.html", "web.epub", "web.markdown", "office.docx", "office.odt", "office.rtf"),
    *("printed.text", "printed.pdf", "printed.alto", "printed.page_xml"),
    *("annotated.conllu", "annotated.vertical", "annotated.word_tag"),
)
_TABLES = "tables.CSV", "tables.JSONL", "tables.XLSX"


@hookimpl
def corpuslab_readers() -> list[Reader]:
    return load(__name__, *(f"{name}.READER" for name in _MODULES), *_TABLES)
