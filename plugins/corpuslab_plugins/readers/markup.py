"""Parses XML safely, and walks its tree while keeping track of the file's lines.

The DOCTYPE is removed before lxml sees it, so that nothing is fetched or expanded. Entities that
stand for plain text, and the names that HTML defines, are substituted here instead.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeAlias

from corpuslab.hookspecs import InputError, Source
from corpuslab_plugins.readers.flow import Flow

if TYPE_CHECKING:
    from lxml import etree

Element: TypeAlias = "etree._Element"

_MAX_DEPTH = 256
_LAST_COUNTED_LINE = 65_535  # libxml2 counts no further
_TOO_DEEP = f"its elements are nested more than {_MAX_DEPTH} deep. Check that its tags are closed."
_ROOT = (
    r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->)*+"
    r"<(?:!(?i:DOCTYPE)\s+)?(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>\[]"
)
_PROLOG = r"(?is)(?:\s|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE\b)"
_DOCTYPE_TOKEN = r"""(?s)<!--.*?(?:-->|\Z)|"[^"]*+"?|'[^']*+'?|[\[\]>]"""
_DECLARATION = r"""<!ENTITY\s+([^\s%]\S{0,99})\s+(?:"([^"]*+)"|'([^']*+)'|(SYSTEM|PUBLIC))"""
_COMMENT = r"(?s:<!--.*?(?:-->|\Z))"
_REFERENCE = r"&([^\W\d][\w.:-]{0,99});"
_LITERAL = r"(?s)<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
_XML_ENTITIES = ("amp", "lt", "gt", "quot", "apos")
_EXPANSION_ERROR = (
    "it has XML entities that expand, which can exhaust the memory. "
    "If you trust it, save it with its entities expanded (xmllint --noent)."
)


def root_name(source: Source) -> str:
    """Return the first element's name in lower case, or "" if the file does not open with a tag."""
    head = source.text[:20_000]
    match = re.match(_ROOT, head) if head.lstrip().startswith("<") else None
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


def without_prolog(text: str, source: Source) -> str:
    """Prepare a web page for an HTML parser, which knows no XML declaration and no entities."""
    text = _without_declaration(text)
    return _resolve_entities(text, source) if "<!ENTITY" in text else _without_doctype(text)[0]


def parse_part(name: str, source: Source) -> Element:
    """Parse an XML member of the file's zip archive."""
    assert source.archive
    return parse_xml(source.decode(source.archive.read(name), own_encoding=True), source)


def name_of(element: Element) -> str:
    """Return the tag without its namespace, or "" for a comment."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def ancestors(element: Element, name: str) -> list[Element]:
    return list(element.iterancestors(f"{{*}}{name}"))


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
    # XML lets the first declaration of a name win.
    matches = [match for match in re.finditer(f"{_COMMENT}|{_DECLARATION}", doctype) if match[1]]
    declared = {match[1]: match for match in reversed(matches)}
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
