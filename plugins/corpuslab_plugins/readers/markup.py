"""Parses XML and HTML safely, and joins their text into a document that keeps the file's lines.

The DOCTYPE is removed before lxml sees it, so that nothing is fetched or expanded. Entities that
stand for plain text, and the names that HTML defines, are substituted here instead.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, TypeAlias

from corpuslab.hookspecs import Document, InputError, Source

if TYPE_CHECKING:
    from lxml import etree

Element: TypeAlias = "etree._Element"

_MAX_DEPTH = 256
_LAST_COUNTED_LINE = 65_535  # libxml2 counts no further
_VOID = "area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr"
_TOO_DEEP = f"its elements are nested more than {_MAX_DEPTH} deep. Check that its tags are closed."
_ROOT = (
    r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->)*+"
    r"<(?:!(?i:DOCTYPE)\s+)?(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>\[]"
)
_PROLOG = r"(?is)(?:\s|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE\b)"
_DOCTYPE_TOKEN = r"""(?s)<!--.*?(?:-->|\Z)|"[^"]*+"?|'[^']*+'?|[\[\]>]"""
_DECLARATION = r"""<!ENTITY\s+([^\s%]\S{0,99})\s+(?:"([^"]*+)"|'([^']*+)'|(SYSTEM|PUBLIC))"""
_REFERENCE = r"&([^\W\d][\w.:-]{0,99});"
_LITERAL = r"(?s)<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
_XML_ENTITIES = ("amp", "lt", "gt", "quot", "apos")
_EXPANSION_ERROR = (
    "it has XML entities that expand, which can exhaust the memory. "
    "If you trust it, save it with its entities expanded (xmllint --noent)."
)


def root_name(source: Source) -> str:
    """Return the first element's name in lower case, or "" if the file does not open with a tag."""
    match = re.match(_ROOT, source.text[:20_000])
    return match[1].lower() if match else ""


def parse_xml(text: str, source: Source) -> Element:
    from lxml import etree

    text = _resolve_entities(_without_declaration(text), source)
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, huge_tree=True, collect_ids=False
    )
    try:
        root = etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise InputError(_TOO_DEEP) from None
        fault = error.msg.split(", line ")[0].strip()
        raise InputError(
            f"it is not well-formed XML in line {error.lineno} ({fault}). "
            "Mend it in an XML editor, or try --reader html, which forgives more."
        ) from None
    if root.xpath("boolean(" + "/*" * (_MAX_DEPTH + 1) + ")"):
        raise InputError(_TOO_DEEP)
    return root


def parse_html(text: str, source: Source) -> Element:
    from lxml import etree

    text = _without_declaration(text)
    text = _resolve_entities(text, source) if "<!ENTITY" in text else _without_doctype(text)[0]
    # XHTML allows <p/>, which an HTML parser would take for an opening tag.
    text = re.sub(rf"(?i)<(?!(?:{_VOID})\b)([a-z][a-z\d]*+)([^<>]*+)(?<=/)>", r"<\1\2></\1>", text)
    # lxml would drop any text after these tags, though a browser shows it.
    text = re.sub(r"(?i)</(?:body|html)>", "", text)
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    root: Element | None = etree.fromstring(text.encode(errors="replace") or b" ", parser)
    if any("depth" in entry.message for entry in parser.error_log):
        raise InputError(_TOO_DEEP)
    return etree.Element("html") if root is None else root


def name_of(element: Element) -> str:
    """Return the tag without its namespace, or "" for a comment."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def attributes_of(element: Element) -> dict[str, str]:
    return {str(key).rpartition("}")[2]: str(value) for key, value in element.items()}


def plain_text(element: Element | None) -> str:
    return "" if element is None else " ".join(str(element.xpath("string()")).split())


class Visitor:
    """Walks a tree in document order. Subclasses define `enter`, `text` and `leave`."""

    def __init__(self, source: Source) -> None:
        self.source, self.flow = source, Flow()  # `flow` collects the extracted text.

    def enter(self, element: Element, name: str, line: int) -> bool:
        """Handle a start tag. Return True to visit the content, or False to skip the element."""
        raise NotImplementedError

    def leave(self, element: Element, name: str) -> None:
        raise NotImplementedError

    def text(self, text: str, parent: str, line: int) -> None:
        raise NotImplementedError

    def visit(self, root: Element) -> None:
        line = root.sourceline or 1
        # The elements that are open, each with its name and the children still to come.
        stack: list[tuple[Element, str, Iterator[Element]]] = [(root, "", iter([root]))]
        while True:
            parent, parent_name, children = stack[-1]
            if (element := next(children, None)) is None:
                if len(stack) == 1:
                    return
                stack.pop()
                self.leave(parent, parent_name)
                text = parent.tail if parent is not root else None
            else:
                name = name_of(element)
                if name and (element.sourceline or _LAST_COUNTED_LINE) < _LAST_COUNTED_LINE:
                    line = element.sourceline or line
                if name and self.enter(element, name, line):
                    stack.append((element, name, iter(element)))
                    text = element.text
                else:
                    inside = element.xpath("string()") if name else element.text
                    line += str(inside).count("\n")
                    text = element.tail if element is not root else None
            if text:
                self.text(text, stack[-1][1], line)
                line += text.count("\n")


def _without_declaration(text: str) -> str:
    declaration = re.match(r"\s*<\?xml\s[^>]*>", text)
    return "\n" * declaration[0].count("\n") + text[declaration.end() :] if declaration else text


def _without_doctype(text: str) -> tuple[str, str]:
    """Return the text with its DOCTYPE blanked out, keeping line numbers, and the DOCTYPE."""
    if not (prolog := re.match(_PROLOG, text)):
        return text, ""
    start, in_subset = prolog.start(1), False
    for token in re.compile(_DOCTYPE_TOKEN).finditer(text, start):
        if token[0] in "[]":
            in_subset = token[0] == "["
        elif token[0] == ">" and not in_subset:
            doctype = text[start : token.end()]
            return text[:start] + "\n" * doctype.count("\n") + text[token.end() :], doctype
    raise InputError("its DOCTYPE never ends. Mend it in an XML editor.")


def _resolve_entities(text: str, source: Source) -> str:
    """Remove the DOCTYPE, and substitute the entities. Entities that nest are refused."""
    text, doctype = _without_doctype(text)
    declared = {match[1]: match for match in re.finditer(_DECLARATION, doctype)}
    budget = 2 * len(text) + 2**20  # Entities may add twice the text, plus a million characters.

    def substitute(reference: re.Match[str], *, nested: bool = False) -> str:
        nonlocal budget
        name = reference[1]
        if name is None or name in _XML_ENTITIES:
            return reference[0]
        if name not in declared:
            return _html_entity(name, source)
        if nested:
            raise InputError(_EXPANSION_ERROR)
        if declared[name][4]:  # SYSTEM or PUBLIC
            source.warn(f"the external entity &{name}; was left out: no other file is opened.")
            return ""
        replacement = (declared[name][2] or declared[name][3] or "").replace("\n", " ")
        budget -= len(replacement)
        if budget < 0:
            raise InputError(_EXPANSION_ERROR)
        return re.sub(_REFERENCE, lambda inner: substitute(inner, nested=True), replacement)

    return re.sub(f"{_LITERAL}|{_REFERENCE}", substitute, text) if "&" in text else text


def _html_entity(name: str, source: Source) -> str:
    from html.entities import html5

    if f"{name};" not in html5:
        source.warn(f"the entity &{name}; is not defined in it, so \ufffd stands in its place.")
    return "".join(f"&#{ord(character)};" for character in html5.get(f"{name};", "\ufffd"))


# The gaps (separators) between two runs of text, weakest first. WRAP is a line end in the source
# file: it becomes a space, or nothing in a script that is written without spaces.
NOTHING, SPACE, WRAP, LINE, PARAGRAPH = range(5)
_BLANKS = " \t\r\f"
_UNSPACED = (
    "[\u0e00-\u109f\u1780-\u17ff\u2e80-\u312f\u3190-\ua4cf\uf900-\ufaff\ufe00-\ufe0f\uff01-\uff9f"
    "\U0001b000-\U0001b16f\U00020000-\U000323af\U000e0100-\U000e01ef]"
)


class Flow:
    """Collects runs of text with their source lines. Of several gaps in a row, the largest wins."""

    def __init__(self) -> None:
        self.size = 0  # characters so far
        self._parts: list[str] = []
        self._offsets: list[int] = []  # where the text of each source line starts
        self._numbers: list[int] = []  # each source line's number
        self._gap, self._glued = NOTHING, False
        self._is_unspaced = re.compile(_UNSPACED).match

    def text(self, text: str, line: int) -> None:
        for index, piece in enumerate(text.split("\n")):
            run = piece.strip(_BLANKS)
            self.gap(WRAP if index else SPACE if piece[:1] != run[:1] else NOTHING)
            if run:
                self._add(run, line + index)
                self.gap(SPACE if piece[-1] != run[-1] else NOTHING)

    def preformatted(self, text: str, line: int) -> None:
        for index, piece in enumerate(text.split("\n")):
            if index:
                self.line_break()
            if piece.strip() or (piece and self._gap < LINE):
                self._add(piece, line + index)

    def gap(self, kind: int) -> None:
        self._gap = max(self._gap, kind)

    def line_break(self) -> None:
        """End the line. Two line breaks in a row end a paragraph."""
        self.gap(PARAGRAPH if self._gap >= LINE else LINE)

    def glue(self) -> None:
        """Join the next run to the last one, ignoring any white space between them."""
        self._glued = True

    def ends_with(self, *endings: str) -> bool:
        return bool(self._parts) and self._gap < LINE and self._parts[-1].endswith(endings)

    def last_word(self, stop: int | None = None) -> str:
        """Return the letters at the end of the text so far, or just before the index `stop`."""
        return re.split(r"\W", self._parts[-1][-60:stop])[-1] if self._parts else ""

    def drop_last_character(self) -> None:
        self._parts[-1] = self._parts[-1][:-1]
        self.size -= 1

    def document(
        self, metadata: Mapping[str, str], *, marked_up: bool = True, part: str = ""
    ) -> Document:
        text = "".join(self._parts)
        return Document(text, self._numbers or [1], self._offsets or [0], metadata, marked_up, part)

    def _add(self, run: str, line: int) -> None:
        separator = self._separator(run) if self._parts else ""
        if not self._numbers or line != self._numbers[-1]:
            self._offsets.append(self.size + len(separator))
            self._numbers.append(line)
        self._parts.append(separator + run)
        self.size += len(self._parts[-1])
        self._gap, self._glued = NOTHING, False

    def _separator(self, run: str) -> str:
        if self._gap >= LINE:
            return "\n" if self._gap == LINE else "\n\n"
        if self._gap == NOTHING or self._glued:
            return ""
        unspaced = self._is_unspaced(run) or self._is_unspaced(self._parts[-1][-1:])
        return "" if self._gap == WRAP and unspaced else " "
