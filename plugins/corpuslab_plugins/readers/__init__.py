"""The built-in file formats.

These modules are imported whenever a text is read, so each imports its parser (lxml, openpyxl,
markdown-it) inside the function that needs it, and keeps its regular expressions uncompiled.
"""

from corpuslab.hookspecs import Document, Reader, hookimpl

_PLAIN = Reader(
    name="plain",
    summary="Plain text, taken whole.",
    claims=lambda _: 1,
    read=lambda source: [Document(source.text)],
)


@hookimpl
def corpuslab_readers() -> list[Reader]:
    from corpuslab_plugins.readers import (
        aozora,
        docx,
        epub,
        gutenberg,
        html,
        markdown,
        tables,
        tei,
        wordlist,
        xlsx,
    )

    modules = (aozora, gutenberg, tei, html, epub, docx, markdown, wordlist)
    return [_PLAIN, *(module.READER for module in modules), tables.CSV, tables.JSONL, xlsx.READER]
