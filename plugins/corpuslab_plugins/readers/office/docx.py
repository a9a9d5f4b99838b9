"""Reads Word documents, with tracked changes accepted."""

from __future__ import annotations

import posixpath
import re
from dataclasses import dataclass
from functools import cache

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.flow import PARAGRAPH
from corpuslab_plugins.readers.markup import (
    Element,
    Visitor,
    attributes_of,
    name_of,
    parse_part,
    plain_text,
)
from corpuslab_plugins.readers.office import rtf
from corpuslab_plugins.readers.office.fields import field_text, symbol
from corpuslab_plugins.readers.office.properties import without_placeholders
from corpuslab_plugins.readers.web.html import read_page

_PROPERTIES = "docProps/core.xml"
# Maps each dropped tag to its label in the report of removed text. "" drops it unreported.
_DROPPED = {
    "commentReference": "comment",
    "del": "deletion",
    "endnoteReference": "note",
    "footnoteReference": "note",
    "oMath": "equation",
    "rt": "ruby reading",
    "txBody": "text frame",
    "txbxContent": "text frame",
} | dict.fromkeys(("moveFrom", "pPr", "rPr", "sdtPr"), "")
_CHARACTERS = {"noBreakHyphen": "-", "ptab": " ", "tab": " "}
_SYMBOL_CODE = "[\0-\xff\uf000-\uf0ff]"  # the codes that a symbol font redefines
_MAX_CHUNK_DEPTH = 2  # of documents embedded in documents


def claims(source: Source) -> int:
    return 90 if _main_part(source) else 0  # confidence, from 0 to 100


def read(source: Source, depth: int = 0) -> list[Document]:
    archive, main = source.archive, _main_part(source)
    if not (archive and main):
        raise InputError("it is not a Word document (.docx). Drop --reader, or name another.")
    body = _BodyVisitor(source, main, depth)
    body.visit(parse_part(main, source))
    running_heads = [n for n in archive.names if n.startswith(("word/header", "word/footer"))]
    source.removed("running head", len(running_heads))
    metadata = {}
    if _PROPERTIES in archive:
        properties = parse_part(_PROPERTIES, source)
        names = {"title": "{*}title", "author": "{*}creator"}
        metadata = {key: plain_text(properties.find(name)) for key, name in names.items()}
    return [body.flow.document(without_placeholders(metadata))]


def _main_part(source: Source) -> str | None:
    """The package's relationships name the body. Spreadsheets and slides have a main part too."""
    if not source.archive:
        return None
    targets = [
        name for kind, name in _relationships("", source).values() if kind == "officeDocument"
    ]
    for name in *targets, "word/document.xml", "word/document2.xml":
        if name in source.archive and not name.startswith(("xl/", "ppt/", "visio/")):
            return name
    return None


def _relationships(part: str, source: Source) -> dict[str, tuple[str, str]]:
    """For each id that a part refers to: the kind of relationship, and the other part's name."""
    from urllib.parse import unquote

    folder, base = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{base}.rels")
    if not (source.archive and listing in source.archive):
        return {}
    names, targets = {name.lower(): name for name in source.archive.names}, {}
    for link in parse_part(listing, source).iter("{*}Relationship"):
        name = posixpath.normpath(posixpath.join(folder, unquote(link.get("Target", "")))).lstrip(
            "/"
        )
        kind = link.get("Type", "").rpartition("/")[2]
        targets[link.get("Id", "")] = kind, names.get(name.lower(), name)
    return targets


@dataclass
class _Field:
    instruction: str = ""
    result_start: int | None = None  # the size of the text when its stored result began


class _BodyVisitor(Visitor):
    def __init__(self, source: Source, part: str, depth: int) -> None:
        super().__init__(source)
        self._links, self._depth = _relationships(part, source), depth
        parts = [name for kind, name in self._links.values() if kind == "styles"]
        names = [n for n in (*parts, "word/styles.xml") if source.archive and n in source.archive]
        styles = parse_part(names[0], source).iter("{*}style") if names else ()
        self._styles = {attributes_of(style).get("styleId"): style for style in styles}
        self._style_hides = cache(self._hides)
        self._paragraph = 0  # the current paragraph's number, which is reported as the line number
        self._paragraph_style: str | None = None
        self._font = ""  # of the current run
        self._fields: list[_Field] = []  # the open ones, outermost first
        self._in_instruction = 0  # how many of those have not reached their result

    def enter(self, element: Element, name: str, line: int) -> bool:
        if (label := self._removal_label(element, name)) is not None:
            self.source.removed(label, bool(label))
            for mark in element.iterfind("{*}fldChar"):  # A hidden run may still close a field.
                self._field_mark(mark)
            return False
        if name == "p":
            self._paragraph += 1
            self._paragraph_style = _value(element.find("{*}pPr/{*}pStyle"))
        elif name == "r":
            fonts = element.find("{*}rPr/{*}rFonts")
            self._font = "" if fonts is None else attributes_of(fonts).get("ascii", "")
        elif name in ("br", "cr"):
            self.flow.line_break()
        elif name in _CHARACTERS:
            self._write(_CHARACTERS[name])
        elif name in ("sym", "symEx"):
            self._symbol(attributes_of(element))
        elif name == "fldChar":
            self._field_mark(element)
        elif name == "fldSimple" and not plain_text(element):
            self._write_field(attributes_of(element).get("instr", ""))
        elif name in ("altChunk", "subDoc"):
            self._chunk(self._links.get(attributes_of(element).get("id", ""), ("", "?"))[1])
        return True

    def leave(self, element: Element, name: str) -> None:
        # A paragraph mark that is deleted or moved away joins its paragraph to the next.
        marks = element.iterfind("{*}pPr/{*}rPr/{*}*") if name == "p" else None
        if marks is not None and not {"del", "moveFrom"} & set(map(name_of, marks)):
            self.flow.gap(PARAGRAPH)

    def text(self, text: str, parent: str, line: int) -> None:
        if parent == "t":
            if self._font.lower() == "symbol":
                text = "".join(
                    symbol(ord(c), self._font) if re.match(_SYMBOL_CODE, c) else c for c in text
                )
            self._write(text.replace("\n", " "))
        elif parent == "instrText" and self._fields:
            self._fields[-1].instruction += text[:2000]

    def _write(self, text: str) -> None:
        if not self._in_instruction:  # The result of a field inside an instruction is not shown.
            self.flow.text(text, max(self._paragraph, 1))

    def _removal_label(self, element: Element, name: str) -> str | None:
        """Return None to keep the element, else its label in the report of removed text."""
        if name == "r":
            return "hidden run" if self._is_hidden(element) else None
        if name in ("Choice", "Fallback") and (parent := element.getparent()) is not None:
            # The fallback is for programs that lack Word's extensions, as this one does.
            fallback = parent.find("{*}Fallback")
            chosen = (
                fallback if fallback is not None and len(fallback) else parent.find("{*}Choice")
            )
            return None if element is chosen else ""
        if name == "sdt" and element.find("{*}sdtPr/{*}showingPlcHdr") is not None:
            return "placeholder"
        if name == "tr" and element.find("{*}trPr/{*}del") is not None:
            return "deletion"
        return _DROPPED.get(name)

    def _is_hidden(self, run: Element) -> bool:
        """A run's own setting wins. Otherwise each style that hides text toggles the hiding."""
        if (vanish := run.find("{*}rPr/{*}vanish")) is not None:
            return _is_on(vanish)
        style = _value(run.find("{*}rPr/{*}rStyle"))
        return self._style_hides(style) != self._style_hides(self._paragraph_style)

    def _hides(self, style_id: str | None) -> bool:
        for _ in range(50):  # Styles may be based on each other in a circle.
            if style_id is None or (style := self._styles.get(style_id)) is None:
                break
            if (vanish := style.find("{*}rPr/{*}vanish")) is not None:
                return _is_on(vanish)
            style_id = _value(style.find("{*}basedOn"))
        return False

    def _field_mark(self, mark: Element) -> None:
        kind = attributes_of(mark).get("fldCharType")
        if kind == "begin":
            self._fields.append(_Field())
            self._in_instruction += 1
        elif self._fields:
            if self._fields[-1].result_start is None:
                self._fields[-1].result_start = self.flow.size
                self._in_instruction -= 1
            if kind == "end" and (field := self._fields.pop()).result_start == self.flow.size:
                self._write_field(field.instruction)

    def _write_field(self, instruction: str) -> None:
        text, had_ruby = field_text(instruction)
        self.source.removed("ruby reading", had_ruby)
        self._write(text)

    def _symbol(self, attributes: dict[str, str]) -> None:
        try:
            text = symbol(int(attributes.get("char", ""), 16), attributes.get("font", ""))
        except ValueError:
            text = ""
        self.source.removed("pictogram", not text)
        self._write(text)

    def _chunk(self, name: str) -> None:
        """Insert a document that is embedded whole, as mail merges and converters do."""
        try:
            if not (self.source.archive and name in self.source.archive):
                raise InputError("it is a separate file.")
            text = _chunk_text(Source(name, self.source.archive.read(name)), self._depth)
        except InputError as error:
            self.source.warn(f"its part {name} was left out: {error} Save it again from Word.")
            return
        for paragraph in text.split("\n"):
            self._paragraph += bool(paragraph)
            self._write(paragraph)
            self.flow.gap(PARAGRAPH)


def _chunk_text(chunk: Source, depth: int) -> str:
    if chunk.data.startswith(b"PK"):
        chunk = Source(chunk.name, chunk.data, max_bytes=100 * len(chunk.data) + 2**20)
        if depth >= _MAX_CHUNK_DEPTH:
            raise InputError("it is nested too deep.")
        return read(chunk, depth + 1)[0].text
    if rtf.claims(chunk):
        return rtf.read(chunk)[0].text
    if chunk.suffix in (".mht", ".mhtml"):
        import email

        parts = email.message_from_bytes(chunk.data).walk()
        page = next((part for part in parts if part.get_content_type() == "text/html"), None)
        data = page.get_payload(decode=True) if page else None
        return read_page(chunk.decode(data), chunk).text if isinstance(data, bytes) else ""
    is_html = chunk.suffix != ".txt" and chunk.text.lstrip().startswith("<")
    return read_page(chunk.text, chunk).text if is_html else chunk.text


def _value(element: Element | None) -> str | None:
    return None if element is None else attributes_of(element).get("val")


def _is_on(switch: Element) -> bool:
    return (_value(switch) or "").lower() not in ("0", "false", "off")


_SUMMARY = "A Word document, with its changes accepted and without its notes."
READER = Reader(name="docx", summary=_SUMMARY, claims=claims, read=read, version=2)
