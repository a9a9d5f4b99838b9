"""Web pages: the text that a browser shows, without menus, notes or ruby."""

import re

from corpuslab.hookspecs import Document, Reader, Source
from corpuslab_plugins.readers import gutenberg
from corpuslab_plugins.readers.aozora import decode_gaiji
from corpuslab_plugins.readers.flow import LINE, NOTHING, PARAGRAPH, Flow
from corpuslab_plugins.readers.markup import root_name
from corpuslab_plugins.readers.web.parsing import (
    Node,
    attributes_of,
    parse_html,
    plain_text,
    text_and_line,
)

_FIRST_TAGS = "head body meta title div p h1 h2 article section ruby"
_PARAGRAPHS = (
    "address article aside blockquote caption center details dialog dir div dl fieldset figcaption "
    "figure form h1 h2 h3 h4 h5 h6 header hgroup hr legend listing main menu ol p pre search "
    "section summary table ul xmp"
)
_GAPS = dict.fromkeys(_PARAGRAPHS.split(), PARAGRAPH) | dict.fromkeys(
    ("dd", "dt", "li", "td", "th", "tr"), LINE
)
_PREFORMATTED = ("listing", "plaintext", "pre", "textarea", "xmp")
_INVISIBLE_TAGS = (
    "audio button canvas datalist epub:case head iframe math noembed noframes noscript rp select "
    "svg template title video"
)
# Maps each dropped tag to its label in the report of removed text. "" drops it unreported.
_DROPPED = dict.fromkeys(_INVISIBLE_TAGS.split(), "") | {
    "del": "deletion",
    "footer": "footer",
    "nav": "navigation block",
    "rt": "ruby reading",
    "rtc": "ruby reading",
    "script": "script",
    "style": "style sheet",
}
# For each label in that report, the class, role or epub:type values that also drop an element.
_APPARATUS = {
    "colophon": ["bibliographical_information"],  # Aozora Bunko
    "navigation block": ["mw-editsection", "navigation"],
    "note": ["endnote", "endnotes", "footnote", "footnotes", "rearnote", "references"],
    "note mark": [
        "fnanchor",
        "msoendnotereference",
        "msofootnotereference",
        "noteref",
        "sdfootnoteanc",
    ],
}
_LABEL_OF_CLASS = {name: label for label, names in _APPARATUS.items() for name in names}
_PAGE_CLASSES = {"pagebreak", "pageno", "pagenum"}
_PAGE_NUMBER = r"(?i)\W*(?:(?:page|pg|p|s|seite)\b\W*)?(\d{1,5}[a-z]?|[ivxlc]{1,8})?\W*"
_HIDDEN_STYLE = r"(?i)(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse))"
_OFFICE_NOTE = r"\Asd(?:foot|end)note\d+ |mso-element:\s*(?:foot|end)note"  # LibreOffice, Word
_MAIN = "main:not([hidden]), [role=main i]:not(main), div[class=main_text]"


def claims(source: Source) -> int:
    root = root_name(source)
    if root == "html":
        return 80  # confidence, from 0 to 100
    if source.suffix in (".html", ".htm", ".xhtml"):
        return 60
    is_fragment = root in _FIRST_TAGS.split() and re.search(f"(?i)</{root}>|<body", source.text)
    return 25 if is_fragment else 0


def read(source: Source) -> list[Document]:
    return gutenberg.without_boilerplate([read_page(source.text, source)], source)


def read_page(text: str, source: Source, part: str = "", place: str = "") -> Document:
    """Read an HTML page, or only its main element if it has one.

    In an EPUB, `part` names the page, and `place` is the printed page on which it starts.
    """
    root = parse_html(text, source)
    main, page = root.css(_MAIN), _PageVisitor(source)
    page.flow.place = place
    if len(main) == 1:
        source.removed("page frame")
        page.aozora = attributes_of(main[0]).get("class") == "main_text"
    page.visit(main[0] if len(main) == 1 else root)
    # A page that is mostly <pre> is treated as plain text, whose lines may be hard-wrapped.
    marked_up = page.preformatted_size < page.flow.size / 2
    return page.flow.document(_metadata(root), marked_up=marked_up, part=part)


def _metadata(root: Node) -> dict[str, str]:
    metas = {
        m.get("name", "").lower(): m.get("content", "")
        for m in map(attributes_of, root.css("meta"))
    }
    return {
        "title": metas.get("dc.title") or plain_text(root.css_first("title")),
        "author": metas.get("author") or metas.get("dc.creator", ""),
        "language": attributes_of(root).get("lang") or attributes_of(root).get("xml:lang", ""),
    }


def _is_note_mark(node: Node, name: str) -> bool:
    """Return whether the element is a superscript number that is also a link."""
    has_inner = any(child.tag == ("a" if name == "sup" else "sup") for child in node.iter())
    return has_inner and bool(re.fullmatch(r"\[?[\d*†]{1,4}\]?", plain_text(node)))


class _PageVisitor:
    def __init__(self, source: Source) -> None:
        self.source, self.flow = source, Flow()
        self.aozora = False  # whether the page is one of Aozora Bunko's
        self.preformatted_size = 0  # characters inside <pre>
        self._open_pre = 0  # how many <pre> elements are open
        self._line = 1

    def visit(self, root: Node) -> None:
        stack = [("", iter([root]))]  # each open element's name, and its children still to come
        while stack:
            if (node := next(stack[-1][1], None)) is None:
                name = stack.pop()[0]
                self._open_pre -= name in _PREFORMATTED
                self.flow.gap(_GAPS.get(name, NOTHING))
            elif node.is_text_node:
                self._text(node)
            elif node.is_element_node:
                name = node.tag or ""
                self.flow.gap(_GAPS.get(name, NOTHING))
                if self._enter(node, name):
                    stack.append((name, node.iter(include_text=True)))

    def _enter(self, node: Node, name: str) -> bool:
        """Handle a start tag. Return True to visit the content, or False to skip the element."""
        attributes = attributes_of(node)
        if (label := self._removal_label(node, name, attributes)) is not None:
            self.source.removed(label, bool(label))
            return False
        if name == "br" and self.aozora:  # Aozora Bunko ends each paragraph with <br>.
            self.flow.gap(PARAGRAPH)
        elif name == "br":
            self.flow.line_break()
        elif name == "img" and attributes.get("class") == "gaiji":
            self.flow.text(decode_gaiji(attributes.get("alt", "")), self._line)
        self._open_pre += name in _PREFORMATTED
        return True

    def _text(self, node: Node) -> None:
        text, marked_line = text_and_line(node)
        line = marked_line or self._line
        self._line = line + text.count("\n")
        if self._open_pre:
            self.preformatted_size += len(text)
            self.flow.preformatted(text, line)
        else:
            self.flow.text(text, line)

    def _removal_label(self, node: Node, name: str, attributes: dict[str, str]) -> str | None:
        """Return None to keep the element, else its label in the report of removed text."""
        if name in ("a", "sup") and _is_note_mark(node, name):
            return "note mark"
        if name == "dialog" and "open" not in attributes:
            return "hidden element"
        if name in _DROPPED or name in ("html", "body") or not attributes:
            return _DROPPED.get(name)
        kinds = " ".join(attributes.get(key, "") for key in ("class", "role", "epub:type"))
        classes = [value.removeprefix("doc-") for value in kinds.lower().split()]
        if _PAGE_CLASSES.intersection(classes) and self._turns_page(node, name, attributes):
            return "page number"
        is_hidden = attributes.get("hidden", "until-found").lower() != "until-found"
        if is_hidden or re.search(_HIDDEN_STYLE, attributes.get("style", "")):
            return "hidden element"
        if re.search(_OFFICE_NOTE, f"{attributes.get('id', '')} {attributes.get('style', '')}"):
            return "note"
        if self.aozora and "notes" in classes:
            if self.flow.ends_with("※"):  # The note describes a missing character.
                self.flow.drop_last_character()
                self.flow.text(decode_gaiji(plain_text(node)), self._line)
            return "note"
        return next(filter(None, map(_LABEL_OF_CLASS.get, classes)), None)

    def _turns_page(self, node: Node, name: str, attributes: dict[str, str]) -> bool:
        """Note a page number. The class "pagebreak" may also be on text that starts a new page."""
        number = re.fullmatch(_PAGE_NUMBER, plain_text(node)[:40])
        is_label = "pagebreak" not in attributes.get("class", "").lower() and len(node.text()) < 60
        if not is_label and (not number or (re.fullmatch(r"h\d", name) and number[1])):
            return False
        labels = (
            re.fullmatch(_PAGE_NUMBER, attributes.get(k, "")) for k in ("title", "aria-label")
        )
        if page := next((match[1] for match in (number, *labels) if match and match[1]), None):
            self.flow.place = f"p. {page}"
        return True


READER = Reader(
    name="html", summary="A web page, without ruby or menus.", claims=claims, read=read, version=2
)
