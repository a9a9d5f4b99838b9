"""Parses HTML as a browser does, with lexbor, and keeps track of the file's lines.

lexbor does not record lines. So before parsing, a marker with the line's number is put in front
of each run of text.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, TypeAlias

from corpuslab.hookspecs import InputError, Source
from corpuslab_plugins.readers.markup import without_prolog

if TYPE_CHECKING:
    from selectolax.lexbor import LexborNode

Node: TypeAlias = "LexborNode"

_MARKER = "\ufdd7([0-9]{1,12})\ufdd8"  # between two Unicode noncharacters
_VOID = "area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr"
_CDATA = r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)"
# A browser reopens an unclosed tag of these kinds in every later block, which takes quadratic time.
_FORMATTING = r"(?i)(</?)(?:b|big|code|em|font|i|nobr|s|small|strike|strong|tt|u)(?=[\s/>])"
_OPTIONAL_END = frozenset(("p", "li", "dd", "dt", "td", "th", "tr", "option", "rt", "rb", "rp"))
_MAX_DEPTH = 5_000


def parse_html(text: str, source: Source) -> Node:
    from html import escape

    from selectolax.lexbor import LexborHTMLParser

    text = without_prolog(text, source)
    # XHTML has CDATA sections, prefixed names and <p/>, all of which an HTML parser would misread.
    if "<![CDATA[" in text:
        text = re.sub(_CDATA, lambda m: m[0] if m[1] is None else escape(m[1], quote=False), text)
    if prefix := re.search(r"<(\w{1,20}):html\b", text[:20_000]):
        text = re.sub(f"(</?){prefix[1]}:", r"\1", text)
    text = re.sub(rf"(?i)<(?!(?:{_VOID})\b)([a-z][\w:-]*+)([^<>]*+)(?<=/)>", r"<\1\2></\1>", text)
    text = re.sub(_FORMATTING, r"\1formatting", text)
    _check_depth(text)
    root = LexborHTMLParser(_with_markers(text).encode(errors="replace")).root
    assert root is not None  # The parser always makes an <html>.
    return root


def text_and_line(node: Node) -> tuple[str, int | None]:
    """A text node's text, and the line in which it starts. White space alone has no line."""
    text = node.text_content or ""
    if "\ufdd7" not in text or not (marker := re.search(_MARKER, text)):
        return text, None
    return re.sub(_MARKER, "", text), max(int(marker[1]) - text.count("\n", 0, marker.start()), 1)


def plain_text(node: Node | None) -> str:
    return "" if node is None else " ".join(re.sub(_MARKER, "", node.text()).split())


def attributes_of(node: Node) -> dict[str, str]:
    return {key: re.sub(_MARKER, "", value or "") for key, value in node.attributes.items()}


def _with_markers(text: str) -> str:
    line, position = 1, 0

    def mark(match: re.Match[str]) -> str:
        nonlocal line, position
        line, position = line + text.count("\n", position, match.end()), match.end()
        return f"{match[0]}\ufdd7{line}\ufdd8"

    return re.sub(r"(?:\A|>)\s*+(?=[^<])", mark, text)


def _check_depth(text: str) -> None:
    """Refuse a page that is nested so deep that parsing it would take quadratic time."""
    blocks = inline = 0
    tags = re.findall(rf"<(/?)(?!(?:{_VOID}|a)\b)([a-z][\w:-]*)", text.lower())
    for closes, name in tags if len(tags) > _MAX_DEPTH else ():
        if name in _OPTIONAL_END:
            inline = 0
        elif name in ("formatting", "span"):
            inline = max(inline + (-1 if closes else 1), 0)
        else:
            blocks = max(blocks + (-1 if closes else 1), 0)
        if blocks + inline > _MAX_DEPTH:
            raise InputError(
                f"its elements are nested more than {_MAX_DEPTH:,} deep. "
                "Check that its tags are closed."
            )
