"""TEI editions: a document for each text's body, or for each element that --element names."""

from collections import Counter
from collections.abc import Iterable, Iterator

from corpuslab.hookspecs import Document, InputError, Option, Reader, Source
from corpuslab_plugins.readers import markup
from corpuslab_plugins.readers.hyphens import BREAK, join_broken_words
from corpuslab_plugins.readers.markup import Element, ancestors, attributes_of, name_of, plain_text
from corpuslab_plugins.readers.tei import omissions
from corpuslab_plugins.readers.tei.persons import Persons
from corpuslab_plugins.readers.tei.transcription import Transcriber, removal_label

_ROOTS = ("tei", "tei.2", "teicorpus", "teicorpus.2")
# These map tags to their labels in the report of removed text.
_NOT_SPOKEN = {"speaker": "speaker's name", "stage": "stage direction"}
_NOT_PLAYED = {"castList": "cast list", "head": "heading", "set": "setting", "trailer": "heading"}
_TEXT_BUT_IDNO = ".//text()[not(parent::*[local-name()='idno'])]"


def claims(source: Source) -> int:
    """Return a confidence from 0 to 100: high for TEI, and low for any other XML."""
    root = markup.root_name(source)
    if root in _ROOTS:
        return 90
    is_xml = source.suffix in (".xml", ".tei") or source.text.startswith("<?xml")
    return 30 if is_xml and root not in ("", "html") else 0


def read(source: Source, reading: str, element: str, drama: str) -> list[Document]:
    root, name = markup.parse_xml(source.text, source), element.strip("<> ")
    omissions.warn_of_links(root, source)
    bodies = _outermost_bodies(root, source)
    headers = {_edition(body, source): _header_metadata(body) for body in bodies}
    # Built even without --element: the lookup tells `corpus add` which person lists to copy too.
    persons = Persons(root, source)
    unspoken = _unspoken_elements(bodies, name, source) if drama == "speeches" else {}
    transcriber = Transcriber(source, root, reading, name, unspoken | {name: ""})
    if name:
        described = _described_elements(root, headers, persons, name, reading, source)
    else:
        described = list(headers.items())
    documents = [transcriber.document(node, metadata) for node, metadata in described]
    if not name and list(headers) == bodies:
        omissions.warn_if_little_was_read(root, documents, source, is_tei=_is_tei(root))
    # An edition that marks its broken words with break="no" leaves only true hyphens unmarked.
    unmarked = sum(document.text.count(BREAK) for document in documents)
    return join_broken_words(documents, hyphenates=unmarked > source.text.count('break="no"'))


def _described_elements(
    root: Element,
    headers: dict[Element, dict[str, str]],
    persons: Persons,
    name: str,
    reading: str,
    source: Source,
) -> list[tuple[Element, dict[str, str]]]:
    """Return each `name` element with its metadata."""
    nodes = _find_elements(headers, name, reading)
    nodes = nodes or _find_elements(root.iter("{*}text"), name, reading)
    if not nodes:
        tags = Counter(name_of(node) for body in headers for node in body.iterdescendants("{*}*"))
        commonest = ", ".join(tag for tag, _ in tags.most_common(12))
        raise InputError(f"it has no <{name}> element. Name one that it has: {commonest}.")
    if any(ancestors(node, name) for node in nodes):
        source.warn(
            f"some <{name}> elements lie inside others. Each piece of text went to the innermost, "
            "which also has the attributes of those around it, unless it has its own."
        )
    described = []
    for node in nodes:
        outers = (node, *node.iterancestors())
        header = next((headers[outer] for outer in outers if outer in headers), {})
        attributes = _inherited_attributes(node, name)
        metadata = header | persons.metadata(attributes)
        for key, value in attributes.items():  # A pointer such as #romeo loses its #.
            metadata[key] = " ".join(part.removeprefix("#") for part in value.split())
        described.append((node, metadata))
    return described


def _outermost_bodies(root: Element, source: Source) -> list[Element]:
    if not _is_tei(root):
        source.warn("it is XML but not TEI, so its notes and headers may be among its text.")
    for name in "body", "sourceDoc":
        outer = [f"{{*}}{tag}" for tag in (name, "front", "back", "note", "teiHeader")]
        found = root.iter(outer[0])
        if bodies := [body for body in found if next(body.iterancestors(*outer), None) is None]:
            for part in "teiHeader", "front", "back":
                noun = "header" if part == "teiHeader" else f"{part}-matter section"
                source.removed(noun, len(root.findall(f".//{{*}}{part}")))
            return bodies
    if _is_tei(root):
        cause = f"Also, {source.warnings[0]}" if source.warnings else "Give the edition itself."
        raise InputError(f"it has no <body>, and so no text. {cause}")
    return [root]


def _edition(body: Element, source: Source) -> Element:
    """EpiDoc puts an inscription's text in a division, beside its translation and commentary."""
    editions = body.findall(".//{*}div[@type='edition']")
    if not editions:
        return body
    edition = next((each for each in editions if plain_text(each)), editions[0])
    siblings = [*edition.itersiblings("{*}div", preceding=True), *edition.itersiblings("{*}div")]
    if others := [div.get("type", "other") for div in siblings]:
        source.note("only its first edition")
        for kind in others:
            source.removed(f"{kind[:20]} section")
    return edition


def _unspoken_elements(bodies: list[Element], wanted: str, source: Source) -> dict[str, str]:
    """The tags to leave out of speeches and, if most of the text is speeches, of the whole play."""
    speeches = [sp for body in bodies for sp in body.iter("{*}sp") if not ancestors(sp, "sp")]
    if not speeches:
        return {}
    size = sum(len(plain_text(body)) for body in bodies)
    directions = [
        stage for body in bodies for stage in body.iter("{*}stage") if not ancestors(stage, "sp")
    ]
    is_play = sum(len(plain_text(each)) for each in speeches + directions) > size / 2
    unspoken = _NOT_SPOKEN | (_NOT_PLAYED if is_play else {})
    if wanted not in unspoken:
        what = "only its speeches" if is_play else "its speeches without their speakers"
        source.note(f"{what} (--drama all keeps speakers and directions)")
    return unspoken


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


def _is_tei(root: Element) -> bool:
    return name_of(root).lower() in _ROOTS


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
            title = plain_text(titles.find("{*}title"))
            return {"title": title, "author": authors, "language": _language(body, outer)}
    return {}


def _language(body: Element, tei: Element) -> str:
    """The language nearest the text. That of the whole file is often only the header's."""
    inner = [*body.iterfind(".//{*}div[@type='edition']"), body, *ancestors(body, "text")]
    used = [each.get("ident") for each in tei.iterfind("{*}teiHeader//{*}langUsage/{*}language")]
    codes = [attributes_of(each).get("lang") for each in inner]
    return next(filter(None, [*codes, *used[: len(used) == 1], attributes_of(tei).get("lang")]), "")


def _author_name(author: Element) -> str:
    """Return the name without the <idno> identifiers that often stand beside it."""
    name = author.find("{*}persName")
    parts = (author if name is None else name).xpath(_TEXT_BUT_IDNO)
    return " ".join(" ".join(map(str, parts)).split()) if isinstance(parts, list) else ""


_READINGS = ("original", "regularized")
_OPTIONS = (
    Option("reading", "The source's own spelling, or the editor's.", "original", choices=_READINGS),
    Option("element", "Make each such element a document.", ""),
    Option("drama", "What to keep of a play.", "speeches", choices=("speeches", "all")),
)
_SUMMARY = "A TEI edition: one reading of its body, without notes."
READER = Reader(name="tei", summary=_SUMMARY, options=_OPTIONS, claims=claims, read=read, version=2)
