"""Plain text that was taken from printed pages: it has form feeds, or ¬ where words are broken."""

import re
from statistics import median

from corpuslab.hookspecs import Document, Reader, Source
from corpuslab_plugins.readers import plain
from corpuslab_plugins.readers.hyphens import BREAK, join_broken_words
from corpuslab_plugins.readers.printed.pages import Line, Page, remove_margins
from corpuslab_plugins.readers.printed.paragraphs import ends_in_hyphen, ends_sentence


def claims(source: Source) -> int:
    text = source.text
    is_printed = "\f" in text or ("¬" in text and re.search(r"¬(?<=[^\s¬]¬)[ \t]*\n", text))
    return 10 if is_printed else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    """The lines are kept, for `--split` to treat like those of any plain text."""
    pages = _pages(source.text)
    if "\f" in source.text:
        remove_margins(pages, source)
    lines = [line for page in pages for line in page.lines]
    if not lines:
        return []
    width, spacing = median(len(x.text) for x in lines), _spacing(pages)
    # Without blank lines, `--split` finds the paragraphs by their indents and short last lines.
    has_blank_lines = any(line.gap > spacing for page in pages for line in page.lines[1:])
    parts: list[str] = []
    last: Line | None = None
    numbers, places = [], []
    for page in pages:
        for line in page.lines:
            gap = line.gap
            if line is page.lines[0]:
                ends = last is not None and has_blank_lines and _ends_paragraph(last, line, width)
                gap = spacing + ends if parts else 0
            is_broken = ends_in_hyphen(line.text)
            parts += [""] * gap + [line.text + BREAK * is_broken]
            numbers += [line.number] * (gap + 1)
            places += [f"p. {page.label}"] * (gap + 1)
            last = line
    document = Document("\n".join(parts), numbers, places=places if "\f" in source.text else ())
    plain.warn_if_not_prose(source, document)
    # A soft hyphen at the end of a line makes `--split` join the word.
    return join_broken_words([document], joint="\u00ad\n")


def _pages(text: str) -> list[Page]:
    pages, number = [], 1
    for label, content in enumerate(text.split("\f"), 1):
        pages.append(page := Page(str(label)))
        gap = 0
        for index, line in enumerate(content.split("\n")):
            if line.strip():
                page.lines.append(Line(line.rstrip(), number + index, gap))
            gap = 0 if line.strip() else gap + 1
        number += content.count("\n")
    return pages


def _spacing(pages: list[Page]) -> int:
    """The fewest blank lines between two lines of a page. Double-spaced text has one."""
    return min((line.gap for page in pages for line in page.lines[1:]), default=0)


def _ends_paragraph(last: Line, first: Line, width: float) -> bool:
    """Whether a paragraph ends between the last line of a page and the first of the next."""
    if first.text.lstrip()[:1].islower() or ends_in_hyphen(last.text):
        return False
    is_indented = len(first.text) - len(first.text.lstrip()) > len(last.text) - len(
        last.text.lstrip()
    )
    return len(last.text) < (0.85 if ends_sentence(last.text) else 0.6) * width or is_indented


_SUMMARY = "Text with form feeds, without running heads or page numbers."
READER = Reader(name="pages", summary=_SUMMARY, claims=claims, read=read)
