"""The Kanseki Repository's texts, in the Mandoku format: Chinese classics, page by page."""

import re
from collections import Counter

from corpuslab.hookspecs import Document, Reader, Source
from corpuslab_plugins.readers.flow import LINE, PARAGRAPH, Flow

_PAGE = r"<pb:([^<>\n]{1,100})>"  # such as <pb:KR1h0004_WYG_001-1a>
_FIELD = r"(?m)^#\+(?:PROPERTY:[ \t]*(\w+)|(TITLE|AUTHOR):)[ \t]*(.*)"
_METADATA = {
    "title": "title",
    "author": "author",
    "id": "id",
    "baseedition": "edition",
    "juan": "juan",
}
# The edition prints a note in two small columns, here (right/left). One may fill only the first.
_NOTE = r"\([^()\n]*\)"
_MISSING_CHARACTER = r"&[\w-]{1,20};|\[[^\[\]\n]{0,20}[-+*/@][^\[\]\n]{0,20}\]"
_NUMBERING = r"\A(?:\*+ +(?:[\d.]+ *)?|\d+(?:\.\d+)+ *)"  # of a heading or a section


def claims(source: Source) -> int:
    head = source.text[:3000]
    is_kanripo = "mode: mandoku" in head or ("<pb:" in head and "¶" in head)
    return 80 if is_kanripo else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    metadata: dict[str, str] = {}
    for key, other_key, value in re.findall(_FIELD, source.text[:20_000]):
        if name := _METADATA.get((key or other_key).lower()):
            metadata.setdefault(name, value.strip())
    lines = source.text.split("\n")
    flow, full_width = Flow(), _full_width(lines)
    for number, line in enumerate(lines, 1):
        if line.startswith(("#", "@")):
            source.removed("comment", not line.startswith(("#+", "# -*-")))
            continue
        is_heading = line.startswith("*")
        flow.gap(PARAGRAPH if is_heading or not line.strip() else 0)
        # `split` gives the text, a page's name, the text after it, and so on.
        for index, piece in enumerate(re.split(_PAGE, line)):
            if index % 2:
                flow.place = f"p. {piece.rpartition('_')[2]}"
            else:
                flow.text(_bare(piece, source), number)
        flow.gap(PARAGRAPH if is_heading else LINE if 0 < _width(line) < full_width else 0)
    return [flow.document(metadata)]


def _bare(text: str, source: Source) -> str:
    text, notes = re.subn(_NOTE, "", re.sub(r"<md:[^<>]*>|¶", "", text).strip())
    text, missing = re.subn(_MISSING_CHARACTER, "〓", re.sub(_NUMBERING, "", text))
    source.removed("note", notes)
    source.removed("unencoded character", missing)
    return text


def _width(line: str) -> int:
    """How many characters high a printed column is. A note's two halves stand side by side."""
    line = re.sub(r"/[^()/]*\)|<\w+:[^<>]*>|[()¶ ]", "", re.sub(_MISSING_CHARACTER, "〓", line))
    return len(line)


def _full_width(lines: list[str]) -> int:
    """The height below which a printed column ends its paragraph. 0 if the lines vary."""
    widths = [width for line in lines if "¶" in line and (width := _width(line))]
    usual, count = Counter(widths).most_common(1)[0] if widths else (0, 0)
    return usual - 1 if usual >= 12 and count >= 0.3 * len(widths) else 0


_SUMMARY = "A text of the Kanseki Repository (Kanripo), without notes or page marks."
READER = Reader(name="kanripo", summary=_SUMMARY, claims=claims, read=read)
