"""Reads OpenDocument text, zipped (.odt) or flat (.fodt), with tracked changes accepted."""

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.flow import PARAGRAPH, SPACE
from corpuslab_plugins.readers.markup import (
    Element,
    Visitor,
    attributes_of,
    parse_part,
    parse_xml,
    plain_text,
    root_name,
)
from corpuslab_plugins.readers.office.properties import without_placeholders

_TYPE, _MANIFEST = "application/vnd.oasis.opendocument.", "META-INF/manifest.xml"
# Maps each dropped tag to its label in the report of removed text. "" drops it unreported.
_DROPPED = {
    "annotation": "comment",
    "note": "note",
    "ruby-text": "ruby reading",
    "text-box": "text frame",
    "custom-shape": "text frame",
    "hidden-text": "hidden run",
} | dict.fromkeys(
    (
        *("binary-data", "covered-table-cell", "desc", "forms", "image", "index-title-template"),
        *("number", "object", "script", "tracked-changes"),
    ),
    "",
)
_DRAWING_TITLE = "{urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0}title"


def claims(source: Source) -> int:
    if archive := source.archive:
        return 90 if "content.xml" in archive and "mimetype" in archive else 0  # confidence, 0-100
    return 90 if root_name(source) == "document" and _TYPE in source.text[:20_000] else 0


def read(source: Source) -> list[Document]:
    if archive := source.archive:
        if _MANIFEST in archive and b"encryption-data" in archive.read(_MANIFEST):
            raise InputError("it has a password. Save a copy without one.")
        names = ["content.xml", *(name for name in ("styles.xml", "meta.xml") if name in archive)]
        roots = [parse_part(name, source) for name in names]
    else:
        roots = [parse_xml(source.text, source)]
    if (body := roots[0].find("{*}body/{*}text")) is None:
        raise InputError(
            "it is not a text document of LibreOffice (.odt). Save a spreadsheet as .xlsx or .csv."
        )

    def every(path: str) -> list[Element]:
        return [element for root in roots for element in root.iterfind(path)]

    visitor = _BodyVisitor(source, _hidden_styles(every(".//{*}style")))
    visitor.visit(body)
    source.removed("deletion", len(body.findall(".//{*}deletion")))
    heads = every(".//{*}master-page/{*}*")
    source.removed("running head", sum(map(bool, map(plain_text, heads))))
    authors = every("{*}meta/{*}initial-creator") + every("{*}meta/{*}creator")
    found = {"title": every("{*}meta/{*}title"), "author": authors}
    metadata = {key: plain_text(elements[0]) for key, elements in found.items() if elements}
    return [visitor.flow.document(without_placeholders(metadata))]


def _hidden_styles(styles: list[Element]) -> dict[str, bool]:
    """For each style that sets or inherits `display`, whether it hides its text."""
    parents, own = {}, {}
    for style in styles:
        name = attributes_of(style).get("name", "")
        parents[name] = attributes_of(style).get("parent-style-name")
        for properties in style.iterfind("{*}text-properties"):
            if display := attributes_of(properties).get("display"):
                own[name] = display.lower() == "none"
    hidden = {}
    for name in parents:
        ancestor: str | None = name
        for _ in range(50):  # Styles may inherit from each other in a circle.
            if ancestor is None or ancestor in own:
                break
            ancestor = parents.get(ancestor)
        if ancestor in own:
            hidden[name] = own[ancestor]
    return hidden


class _BodyVisitor(Visitor):
    def __init__(self, source: Source, hidden_styles: dict[str, bool]) -> None:
        super().__init__(source)
        self._hidden_styles = hidden_styles
        self._hidden = [
            True
        ]  # for each open element. Text outside a paragraph is only indentation.
        self._paragraph = 0

    def enter(self, element: Element, name: str, line: int) -> bool:
        attributes = attributes_of(element)
        label = "" if element.tag == _DRAWING_TITLE else _DROPPED.get(name)
        if name == "section" and attributes.get("display", "").lower() == "none":
            label = "hidden run"
        if label is not None:
            self.source.removed(label, bool(label))
            return False
        is_paragraph = name in ("p", "h")
        self._paragraph += is_paragraph
        hides = self._hidden_styles.get(attributes.get("style-name", ""))
        self.source.removed("hidden run", bool(hides))
        self._hidden.append(self._hidden[-1] and not is_paragraph if hides is None else hides)
        if name in ("s", "tab"):
            self.flow.gap(SPACE)
        elif name == "line-break":
            self.flow.line_break()
        return True

    def leave(self, element: Element, name: str) -> None:
        self._hidden.pop()
        if name in ("p", "h"):
            self.flow.gap(PARAGRAPH)

    def text(self, text: str, parent: str, line: int) -> None:
        if not self._hidden[-1] and (text.strip() or parent not in ("frame", "ruby")):
            self.flow.text(text.replace("\n", " "), max(self._paragraph, 1))


_SUMMARY = "A LibreOffice document, with its changes accepted and without its notes."
READER = Reader(name="odt", summary=_SUMMARY, claims=claims, read=read)
