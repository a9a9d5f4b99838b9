"""Reads EPUB books: the HTML pages in reading order, as the spine lists them."""

import posixpath
from dataclasses import replace

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers import gutenberg
from corpuslab_plugins.readers.markup import Element, parse_part, plain_text
from corpuslab_plugins.readers.web.html import read_page

_CONTAINER, _ENCRYPTION = "META-INF/container.xml", "META-INF/encryption.xml"


def claims(source: Source) -> int:
    return 90 if source.archive and _CONTAINER in source.archive else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    from urllib.parse import unquote

    if not (archive := source.archive):
        raise InputError("it is not an EPUB book. Drop --reader, or name another.")

    paths = [
        file.get("full-path", "") for file in parse_part(_CONTAINER, source).iter("{*}rootfile")
    ]
    if not paths:
        raise InputError("it has no list of its pages. Get a whole copy.")
    package = parse_part(paths[0], source)
    metadata = {
        "title": plain_text(package.find(".//{*}title")),
        "author": "; ".join(map(plain_text, package.iter("{*}creator"))),
        "language": plain_text(package.find(".//{*}language")),
    }
    ciphers = (
        parse_part(_ENCRYPTION, source).iter("{*}CipherReference") if _ENCRYPTION in archive else ()
    )
    encrypted = {unquote(cipher.get("URI", "")) for cipher in ciphers}
    items = {item.get("id"): item for item in package.iter("{*}item")}
    pages: dict[str, Document] = {}
    place = ""  # A printed page may run on into the next file.
    for entry in package.iter("{*}itemref"):
        if (item := items.get(entry.get("idref"))) is None:
            raise InputError("it lists a page that it does not have. Get a whole copy.")
        item = _readable_fallback(item, items)
        link = unquote(item.get("href", "").partition("#")[0])
        name = posixpath.normpath(posixpath.join(posixpath.dirname(paths[0]), link))
        if name in encrypted:
            raise InputError("it is copy-protected (DRM). Get a copy that is not.")
        is_auxiliary = entry.get("linear") == "no" or "nav" in item.get("properties", "").split()
        if is_auxiliary or not _is_page(item):
            source.removed("cover or contents page")
        elif name not in pages:
            text = source.decode(archive.read(name), own_encoding=True)
            pages[name] = replace(read_page(text, source, name, place), metadata=metadata)
            place = "".join(pages[name].places[-1:]) or place
    return gutenberg.without_boilerplate(list(pages.values()), source)


def _is_page(item: Element) -> bool:
    return any(
        kind in item.get("media-type", "html").lower() for kind in ("html", "dtbook", "oeb1")
    )


def _readable_fallback(item: Element, items: dict[str | None, Element]) -> Element:
    """An item that is no HTML page may name another to stand in for it, and so on."""
    candidate = item
    for _ in range(10):
        if _is_page(candidate):
            return candidate
        candidate = items.get(candidate.get("fallback", ""), item)
    return item


READER = Reader(name="epub", summary="An EPUB book.", claims=claims, read=read, version=2)
