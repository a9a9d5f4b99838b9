"""Reads Word documents, with tracked changes accepted. Line numbers count the paragraphs."""

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers import markup
from corpuslab_plugins.readers.markup import Element, Visitor, attributes_of, parse_xml, plain_text

_PROPERTIES = "docProps/core.xml"
# Maps each dropped tag to its label in the report of removed text. "" drops it unreported.
_DROPPED = {
    "commentReference": "comment",
    "del": "deletion",
    "endnoteReference": "note",
    "footnoteReference": "note",
    "rt": "ruby reading",
    "txbxContent": "text frame",
} | dict.fromkeys(("Fallback", "moveFrom", "oMath", "pPr", "rPr"), "")
_CHARACTERS = {"noBreakHyphen": "-", "ptab": " ", "tab": " "}


def claims(source: Source) -> int:
    return 90 if _body_xml_name(source) else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    archive, body_name = source.archive, _body_xml_name(source)
    if not (archive and body_name):
        raise InputError("it is not a Word document (.docx). Drop --reader, or name another.")
    body = _BodyVisitor(source)
    body.visit(parse_xml(source.decode(archive.read(body_name)), source))
    running_heads = [n for n in archive.names if n.startswith(("word/header", "word/footer"))]
    source.removed("running head", len(running_heads))
    metadata = {}
    if _PROPERTIES in archive:
        properties = parse_xml(source.decode(archive.read(_PROPERTIES)), source)
        names = {"title": "{*}title", "author": "{*}creator"}
        metadata = {key: plain_text(properties.find(name)) for key, name in names.items()}
    return [body.flow.document(metadata)]


def _body_xml_name(source: Source) -> str | None:
    names = source.archive.names if source.archive else []
    return next((n for n in names if n.startswith("word/document") and n.endswith(".xml")), None)


class _BodyVisitor(Visitor):
    _paragraph = 0  # the current paragraph's number, which is reported as the line number

    def enter(self, element: Element, name: str, line: int) -> bool:
        label = "hidden run" if name == "r" and _is_hidden(element) else _DROPPED.get(name)
        if label is not None:
            self.source.removed(label, bool(label))
            return False
        self._paragraph += name == "p"
        if name in ("br", "cr"):
            self.flow.line_break()
        elif name in _CHARACTERS:
            self._write(_CHARACTERS[name])
        return True

    def leave(self, element: Element, name: str) -> None:
        # A deleted paragraph mark joins its paragraph to the next.
        if name == "p" and element.find("{*}pPr/{*}rPr/{*}del") is None:
            self.flow.gap(markup.PARAGRAPH)

    def text(self, text: str, parent: str, line: int) -> None:
        if parent == "t":
            self._write(text.replace("\n", " "))

    def _write(self, text: str) -> None:
        self.flow.text(text, max(self._paragraph, 1))


def _is_hidden(run: Element) -> bool:
    vanish = run.find("{*}rPr/{*}vanish")
    return vanish is not None and attributes_of(vanish).get("val") not in ("0", "false", "off")


_SUMMARY = "A Word document, with its changes accepted and without its notes."
READER = Reader(name="docx", summary=_SUMMARY, claims=claims, read=read)
