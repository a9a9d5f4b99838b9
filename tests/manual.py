"""The manual's pages, and the examples in them."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = [
    path.relative_to(ROOT).as_posix()
    for path in [ROOT / "README.md", ROOT / "corpora/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
]
_FENCED = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)


@dataclass(frozen=True)
class Block:
    language: str
    source: str
    output: str  # the text block straight after it, if there is one


def read(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, *languages):
    fenced = [Block(*parts) for parts in _FENCED.findall(read(page))]
    return [block for block in fenced if not languages or block.language in languages]


def prose(page):
    return _FENCED.sub("", read(page))


def code_spans(page):
    """The inline code spans of a page's prose, with their line breaks removed."""
    return [
        " ".join(span.split()) for _, span in re.findall(r"(`+)(.+?)\1", prose(page), re.DOTALL)
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
