"""ALTO, the XML in which libraries publish the OCR of their books and newspapers."""

from itertools import pairwise

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.markup import Element, name_of, parse_xml, root_name
from corpuslab_plugins.readers.printed.pages import Box, Line, Page, remove_margins
from corpuslab_plugins.readers.printed.paragraphs import read_pages

# Maps each margin to its label in the report of removed text.
_MARGINS = {"TopMargin": "running head", "BottomMargin": "footer"} | dict.fromkeys(
    ("LeftMargin", "RightMargin", "InnerMargin", "OuterMargin"), "marginal note"
)
_ZONES = {  # the same for the tags of blocks, by the start of their names, as in SegmOnto
    "runningtitle": "running head",
    "header": "running head",
    "footer": "footer",
    "numbering": "page number",
    "page-number": "page number",
    "quiremarks": "signature mark",
    "margintext": "marginal note",
}


def claims(source: Source) -> int:
    return 90 if root_name(source) == "alto" else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    root = parse_xml(source.text, source)
    if name_of(root).lower() != "alto":
        raise InputError("it is not ALTO. Drop --reader, or name another.")
    order = {ref.get("REF"): rank for rank, ref in enumerate(root.iter("{*}ElementRef"))}
    zones = {tag.get("ID"): _zone(tag) for tag in root.iterfind("{*}Tags/{*}*")}
    pages = []
    for index, element in enumerate(root.iter("{*}Page"), 1):
        physical = element.get("PHYSICAL_IMG_NR", "").lstrip("0")
        pages.append(page := Page(element.get("PRINTED_IMG_NR") or physical or str(index)))
        blocks = element.iter("{*}TextBlock")
        for block in sorted(blocks, key=lambda block: order.get(block.get("ID"), len(order))):
            lines = [line for line in map(_line, block.iter("{*}TextLine")) if line.text.strip()]
            labels = [zones.get(tag) for tag in block.get("TAGREFS", "").split()]
            labels += [_MARGINS.get(name_of(outer)) for outer in block.iterancestors()]
            if label := next(filter(None, labels), None):
                source.removed(label)
                page.label = lines[0].text if lines and label == "page number" else page.label
                continue
            for line in lines[:1]:
                line.gap = 1
            page.lines += lines
    remove_margins(pages, source)
    return read_pages(pages, source, {})


def _zone(tag: Element) -> str | None:
    name = tag.get("LABEL", "").lower()
    return next((label for start, label in _ZONES.items() if name.startswith(start)), None)


def _line(element: Element) -> Line:
    children = [child for child in element if name_of(child) in ("String", "SP", "HYP")]
    marks_spaces, text = element.find("{*}SP") is not None, ""
    for before, child in pairwise([element, *children]):
        if name_of(child) == "SP" or (name_of(before) == name_of(child) and not marks_spaces):
            text += " "
        text += child.get("CONTENT", "") if name_of(child) == "String" else ""
    strings = element.findall("{*}String")
    text = " ".join(text.split())
    if strings and strings[-1].get("SUBS_TYPE") == "HypPart1":
        # SUBS_CONTENT is the whole word, and so shows whether the hyphen belongs to it.
        half = strings[-1].get("CONTENT", "").rstrip("-¬⸗\u00ad")
        is_own = strings[-1].get("SUBS_CONTENT", "").startswith(f"{half}-")
        text = text.rstrip("-¬⸗\u00ad") + "-" * is_own + "\u00ad"
    elif element.find("{*}HYP") is not None:
        text = text.rstrip("-¬⸗\u00ad") + "\u00ad"
    return Line(text, element.sourceline or 1, box=_box(element))


def _box(element: Element) -> Box | None:
    try:
        x, y, width, height = (
            float(element.get(k, "")) for k in ("HPOS", "VPOS", "WIDTH", "HEIGHT")
        )
    except ValueError:
        return None
    return Box(x, x + width, y, y + height) if 0 < height < width < 1e9 else None


_SUMMARY = "An OCR page in ALTO, without its margins."
READER = Reader(name="alto", summary=_SUMMARY, claims=claims, read=read)
