"""TEI editions: a document for each text's body, or for each element that --element names."""

from collections import Counter
from collections.abc import Iterable, Iterator

from corpuslab.hookspecs import Document, InputError, Option, Reader, Source
from corpuslab_plugins.readers import markup
from corpuslab_plugins.readers.markup import Element, attributes_of, name_of, plain_text
from corpuslab_plugins.readers.tei.persons import Persons
from corpuslab_plugins.readers.tei.transcription import Transcriber, removal_label

_ROOTS = ("tei", "tei.2", "teicorpus", "teicorpus.2")
_NOT_SPOKEN = {"speaker", "stage"}
_TEXT_BUT_IDNO = ".//text()[not(parent::*[local-name()='idno'])]"


def claims(source: Source) -> int:
    """Return a confidence from 0 to 100: high for TEI, and low for any other XML."""
    root = markup.root_name(source)
    if root in _ROOTS:
        return 90
    is_xml = source.suffix in (".xml", ".tei") or source.text.startswith("<?xml")
    return 30 if is_xml and root not in ("", "html") else 0


def read(source: Source, reading: str, element: str) -> list[Document]:
    root, name = markup.parse_xml(source.text, source), element.strip("<> ")
    headers = {body: _header_metadata(body) for body in _outermost_bodies(root, source)}
    # Built even without --element: the lookup tells `corpus add` which person lists to copy too.
    persons = Persons(root, source)
    transcriber = Transcriber(source, reading, {name, *_NOT_SPOKEN} if name == "sp" else {name})
    if not name:
        return [transcriber.document(body, metadata) for body, metadata in headers.items()]
    nodes = _find_elements(headers, name, reading)
    nodes = nodes or _find_elements(root.iter("{*}text"), name, reading)
    if not nodes:
        tags = Counter(name_of(node) for body in headers for node in body.iterdescendants("{*}*"))
        commonest = ", ".join(tag for tag, _ in tags.most_common(12))
        raise InputError(f"it has no <{name}> element. Name one that it has: {commonest}.")
    if any(_ancestors(node, name) for node in nodes):
        source.warn(
            f"some <{name}> elements lie inside others. Each piece of text went to the innermost, "
            "which also has the attributes of those around it, unless it has its own."
        )
    documents = []
    for node in nodes:
        header = next((headers[outer] for outer in node.iterancestors() if outer in headers), {})
        attributes = _inherited_attributes(node, name)
        metadata = header | persons.metadata(attributes)
        for key, value in attributes.items():  # A pointer such as #romeo loses its #.
            metadata[key] = " ".join(part.removeprefix("#") for part in value.split())
        documents.append(transcriber.document(node, metadata))
    return documents


def _outermost_bodies(root: Element, source: Source) -> list[Element]:
    is_tei = name_of(root).lower() in _ROOTS
    if not is_tei:
        source.warn("it is XML but not TEI, so its notes and headers may be among its text.")
    for name in "body", "sourceDoc":
        if bodies := [body for body in root.iter(f"{{*}}{name}") if not _ancestors(body, name)]:
            for part in "teiHeader", "front", "back":
                noun = "header" if part == "teiHeader" else f"{part}-matter section"
                source.removed(noun, len(root.findall(f".//{{*}}{part}")))
            return bodies
    if is_tei:
        raise InputError("it has no <body>, and so no text. Give the edition itself.")
    return [root]


def _find_elements(roots: Iterable[Element], name: str, reading: str) -> list[Element]:
    """Find the `name` elements. Skip unnumbered ones inside a <note>, which are quotations."""

    def walk(parent: Element, in_note: bool) -> Iterator[Element]:
        if name_of(parent) == name and (not in_note or name == "note" or parent.get("n")):
            yield parent
        for child in parent:
            tag = name_of(child)
            if tag in (name, "note") or (tag and removal_label(child, tag, reading) is None):
                yield from walk(child, in_note or tag == "note")

    return [element for root in roots for element in walk(root, False)]


def _ancestors(element: Element, name: str) -> list[Element]:
    return list(element.iterancestors(f"{{*}}{name}"))


def _inherited_attributes(element: Element, name: str) -> dict[str, str]:
    """Return the element's attributes, plus any outer `who` and those of outer `name` elements."""
    attributes: dict[str, str] = {}
    for outer in reversed(list(element.iterancestors())):
        if name_of(outer) == name:
            attributes |= attributes_of(outer)
        elif who := outer.get("who"):
            attributes["who"] = who
    return attributes | attributes_of(element)


def _header_metadata(body: Element) -> dict[str, str]:
    for outer in body.iterancestors():
        if (titles := outer.find("{*}teiHeader/{*}fileDesc/{*}titleStmt")) is not None:
            authors = "; ".join(map(_author_name, titles.findall("{*}author")))
            return {"title": plain_text(titles.find("{*}title")), "author": authors}
    return {}


def _author_name(author: Element) -> str:
    """Return the name without the <idno> identifiers that often stand beside it."""
    name = author.find("{*}persName")
    parts = (author if name is None else name).xpath(_TEXT_BUT_IDNO)
    return " ".join(" ".join(map(str, parts)).split()) if isinstance(parts, list) else ""


_READINGS = ("original", "regularized")
_OPTIONS = (
    Option("reading", "The source's own spelling, or the editor's.", "original", choices=_READINGS),
    Option("element", "Make each such element a document.", ""),
)
_SUMMARY = "A TEI edition: one reading of its body, without notes."
READER = Reader(name="tei", summary=_SUMMARY, options=_OPTIONS, claims=claims, read=read)
