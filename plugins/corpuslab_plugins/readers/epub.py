"""Reads EPUB books: the HTML pages in reading order, as the spine lists them."""

import posixpath
from dataclasses import replace

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers import gutenberg
from corpuslab_plugins.readers.html import read_page
from corpuslab_plugins.readers.markup import Element, parse_xml, plain_text

_CONTAINER, _ENCRYPTION = "META-INF/container.xml", "META-INF/encryption.xml"


def claims(source: Source) -> int:
    return 90 if source.archive and _CONTAINER in source.archive else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    from urllib.parse import unquote

    if not (archive := source.archive):
        raise InputError("it is not an EPUB book. Drop --reader, or name another.")

    def xml(name: str) -> Element:
        return parse_xml(source.decode(archive.read(name)), source)

    paths = [file.get("full-path", "") for file in xml(_CONTAINER).iter("{*}rootfile")]
    if not paths:
        raise InputError("it has no list of its pages. Get a whole copy.")
    package = xml(paths[0])
    metadata = {
        "title": plain_text(package.find(".//{*}title")),
        "author": "; ".join(map(plain_text, package.iter("{*}creator"))),
    }
    ciphers = xml(_ENCRYPTION).iter("{*}CipherReference") if _ENCRYPTION in archive else ()
    encrypted = {unquote(cipher.get("URI", "")) for cipher in ciphers}
    items = {item.get("id"): item for item in package.iter("{*}item")}
    pages: dict[str, Document] = {}
    for entry in package.iter("{*}itemref"):
        if (item := items.get(entry.get("idref"))) is None:
            raise InputError("it lists a page that it does not have. Get a whole copy.")
        link = unquote(item.get("href", "").partition("#")[0])
        name = posixpath.normpath(posixpath.join(posixpath.dirname(paths[0]), link))
        if name in encrypted:
            raise InputError("it is copy-protected (DRM). Get a copy that is not.")
        is_auxiliary = entry.get("linear") == "no" or "nav" in item.get("properties", "").split()
        if is_auxiliary or "html" not in item.get("media-type", "html"):
            source.removed("cover or contents page")
        elif name not in pages:
            page = read_page(source.decode(archive.read(name)), source, name)
            pages[name] = replace(page, metadata=metadata)
    return gutenberg.without_boilerplate(list(pages.values()), source)


READER = Reader(name="epub", summary="An EPUB book.", claims=claims, read=read)
