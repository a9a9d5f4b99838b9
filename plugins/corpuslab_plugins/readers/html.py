"""Web pages: the text that a browser shows, without menus, notes or ruby."""

import re
from typing import cast

from corpuslab.hookspecs import Document, Reader, Source
from corpuslab_plugins.readers import gutenberg, markup
from corpuslab_plugins.readers.aozora import decode_gaiji
from corpuslab_plugins.readers.markup import Element, Visitor, parse_html, plain_text, root_name

_FIRST_TAGS = "head body meta title div p h1 h2 article section ruby"
_PARAGRAPHS = (
    "address article aside blockquote caption center details div dl fieldset figcaption figure "
    "form h1 h2 h3 h4 h5 h6 header hr main ol p pre section summary table ul"
)
_GAPS = dict.fromkeys(_PARAGRAPHS.split(), markup.PARAGRAPH) | dict.fromkeys(
    ("dd", "dt", "li", "td", "th", "tr"), markup.LINE
)
_INVISIBLE_TAGS = (
    "audio button canvas head iframe math noscript object rp select svg template title video"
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
    "note mark": ["fnanchor", "noteref"],
    "page number": ["pagebreak", "pageno", "pagenum"],
}
_LABEL_OF_CLASS = {name: label for label, names in _APPARATUS.items() for name in names}
_HIDDEN_STYLE = r"display\s*:\s*none"
_MAIN = "//main|//*[@role='main']|//div[@class='main_text']"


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


def read_page(text: str, source: Source, part: str = "") -> Document:
    """Read an HTML page, or only its main element if it has one. `part` names an EPUB page."""
    root = parse_html(text, source)
    main = cast("list[Element]", root.xpath(_MAIN))
    page = _PageVisitor(source)
    if len(main) == 1:
        source.removed("page frame")
        page.aozora = main[0].get("class") == "main_text"
        page.visit(main[0])
    else:
        page.visit(root)
    # A page that is mostly <pre> is treated as plain text, whose lines may be hard-wrapped.
    marked_up = page.preformatted_size < page.flow.size / 2
    return page.flow.document(_metadata(root), marked_up=marked_up, part=part)


def _metadata(root: Element) -> dict[str, str]:
    metas = {meta.get("name", "").lower(): meta.get("content", "") for meta in root.iter("meta")}
    return {
        "title": metas.get("dc.title") or plain_text(root.find(".//title")),
        "author": metas.get("author") or metas.get("dc.creator", ""),
    }


def _is_note_mark(element: Element, name: str) -> bool:
    """Return whether the element is a superscript number that is also a link."""
    inner = element.find("a" if name == "sup" else "sup")
    return inner is not None and bool(re.fullmatch(r"\[?[\d*†]{1,4}\]?", plain_text(element)))


class _PageVisitor(Visitor):
    aozora = False  # whether the page is one of Aozora Bunko's
    preformatted_size = 0  # characters inside <pre>
    _open_pre = 0  # how many <pre> elements are open

    def enter(self, element: Element, name: str, line: int) -> bool:
        if (label := self._removal_label(element, name)) is not None:
            self.source.removed(label, bool(label))
            self.flow.gap(_GAPS.get(name, markup.NOTHING))
            return False
        if name == "br" and self.aozora:  # Aozora Bunko ends each paragraph with <br>.
            self.flow.gap(markup.PARAGRAPH)
        elif name == "br":
            self.flow.line_break()
        elif name == "img" and element.get("class") == "gaiji":
            self.flow.text(decode_gaiji(element.get("alt", "")), line)
        self._open_pre += name == "pre"
        self.flow.gap(_GAPS.get(name, markup.NOTHING))
        return True

    def leave(self, element: Element, name: str) -> None:
        self._open_pre -= name == "pre"
        self.flow.gap(_GAPS.get(name, markup.NOTHING))

    def text(self, text: str, parent: str, line: int) -> None:
        if self._open_pre:
            self.preformatted_size += len(text)
            self.flow.preformatted(text, line)
        else:
            self.flow.text(text, line)

    def _removal_label(self, element: Element, name: str) -> str | None:
        """Return None to keep the element, else its label in the report of removed text."""
        if name in ("a", "sup") and _is_note_mark(element, name):
            return "note mark"
        if name in _DROPPED or not element.attrib:
            return _DROPPED.get(name)
        if element.get("hidden") is not None or re.search(_HIDDEN_STYLE, element.get("style", "")):
            return "hidden element"
        classes = " ".join(element.get(key, "") for key in ("class", "role", "epub:type")).split()
        if self.aozora and "notes" in classes:
            if self.flow.ends_with("※"):  # The note describes a missing character.
                self.flow.drop_last_character()
                self.flow.text(decode_gaiji(plain_text(element)), element.sourceline or 1)
            return "note"
        labels = (_LABEL_OF_CLASS.get(value.removeprefix("doc-")) for value in classes)
        return next(filter(None, labels), None)


READER = Reader(name="html", summary="A web page, without ruby or menus.", claims=claims, read=read)
