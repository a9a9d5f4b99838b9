"""PAGE, the XML of Transkribus, eScriptorium and OCR-D. A file is one page."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.markup import Element, name_of, parse_xml, root_name
from corpuslab_plugins.readers.printed.pages import Box, Line, Page, remove_margins
from corpuslab_plugins.readers.printed.paragraphs import read_pages

# Maps each type of region that is dropped to its label in the report of removed text.
_DROPPED = {
    "catch-word": "catchword",
    "footer": "footer",
    "header": "running head",
    "marginalia": "marginal note",
    "page-number": "page number",
    "signature-mark": "signature mark",
} | dict.fromkeys(("endnote", "footnote", "footnote-continued"), "note")
_PARTS = {"TextLine": ("{*}Word", " "), "Word": ("{*}Glyph", "")}  # with what joins them


def claims(source: Source) -> int:
    return 90 if root_name(source) == "pcgts" else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    root = parse_xml(source.text, source)
    if name_of(root).lower() != "pcgts":
        raise InputError("it is not PAGE XML. Drop --reader, or name another.")
    pages = []
    for element in root.iter("{*}Page"):
        pages.append(page := Page(PurePath(element.get("imageFilename", "")).stem))
        initial = ""  # a drop capital, which belongs to the next line
        for region in _regions_in_order(element):
            lines, kind = _lines(region), _type(region)
            if kind == "page-number" and lines:
                page.label = lines[0].text.strip("()[]-—–. ") or page.label
            if kind in _DROPPED:
                source.removed(_DROPPED[kind])
            elif kind == "drop-capital":
                initial += "".join(line.text for line in lines)
            elif lines:
                lines[0].text, lines[0].gap, initial = initial + lines[0].text, 1, ""
                page.lines += lines
        page.lines += [Line(initial, element.sourceline or 1)] if initial else []
    remove_margins(pages, source)
    return read_pages(pages, source, {})


def _regions_in_order(page: Element) -> list[Element]:
    """The regions in the reading order. Those that it leaves out follow, in the file's order."""

    def references(group: Element) -> Iterator[str | None]:
        yield group.get("regionRef")
        for child in sorted(group.iterfind("{*}*"), key=_index):
            yield from references(child)

    names = (name for group in page.iterfind("{*}ReadingOrder") for name in references(group))
    order = {name: rank for rank, name in enumerate(names) if name}

    def rank(region: Element) -> int:  # A table's cell has the rank of its table.
        ranks = (order.get(each.get("id", "")) for each in (region, *region.iterancestors()))
        return next((each for each in ranks if each is not None), 2**31)

    return sorted(page.iter("{*}TextRegion", "{*}TableCell"), key=rank)


def _type(region: Element) -> str:
    custom = re.search(r"structure\s*\{[^{}]*?type:([\w-]+)", region.get("custom", "")[:500])
    return custom[1] if custom else region.get("type", "")


def _lines(region: Element) -> list[Line]:
    """Regions, lines, words and glyphs each repeat the text, so it is taken from one level only."""
    lines = [Line(_text(x), x.sourceline or 1, box=_box(x)) for x in region.iterfind("{*}TextLine")]
    if not any(line.text.strip() for line in lines) and region.find("{*}TextRegion") is None:
        lines = [Line(text, region.sourceline or 1) for text in _text(region).split("\n")]
    return [line for line in lines if line.text.strip()]


def _text(element: Element) -> str:
    """The preferred transcription, which has the lowest index, or else that of the parts."""
    for alternative in sorted(element.iterfind("{*}TextEquiv"), key=_index):
        if text := (alternative.findtext("{*}Unicode") or alternative.findtext("{*}PlainText")):
            return text if name_of(element) not in _PARTS else " ".join(text.split())
    tag, separator = _PARTS.get(name_of(element), ("", ""))
    return separator.join(map(_text, element.iterfind(tag))) if tag else ""


def _index(element: Element) -> int:
    index = element.get("index", "")
    return int(index) if index.isdecimal() and len(index) < 10 else 0


def _box(line: Element) -> Box | None:
    coordinates = line.find("{*}Coords")
    points = "" if coordinates is None else coordinates.get("points", "")
    numbers = list(map(int, re.findall(r"\d{1,9}", points)))
    if len(numbers) < 4:
        return None
    box = Box(min(numbers[::2]), max(numbers[::2]), min(numbers[1::2]), max(numbers[1::2]))
    return box if 0 < box.bottom - box.top < box.end - box.start else None


_SUMMARY = "An OCR or handwriting page in PAGE XML, without its margins."
READER = Reader(name="page-xml", summary=_SUMMARY, claims=claims, read=read)
