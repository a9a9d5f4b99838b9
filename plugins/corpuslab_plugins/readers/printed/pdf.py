"""The text layer of a PDF. Line numbers count its lines of text from the first page on."""

import re
import threading
from statistics import median
from typing import Any

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.office.properties import without_placeholders
from corpuslab_plugins.readers.printed.pages import Line, Page, remove_margins
from corpuslab_plugins.readers.printed.paragraphs import read_pages
from corpuslab_plugins.readers.printed.pdf_lines import mark_gaps, page_lines

_LOCK = threading.Lock()  # PDFium is not thread-safe.
_UNMAPPED = "[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffd\uffff]"
_NOTE_MARK = r"\s*(\d{1,3}(?!\d)|[*†‡]+)"
_OCR = "Recognise its text with an OCR program, such as OCRmyPDF, and give the result."
_DAMAGED = "it is a PDF that is damaged or cut short. Get a whole copy."
_STAMP = 100  # A scanned page may have this many characters of text, such as a library's stamp.


def claims(source: Source) -> int:
    is_pdf = (
        b"%PDF-" in source.data[:1024] if source.suffix == ".pdf" else source.data[:5] == b"%PDF-"
    )
    return 90 if is_pdf else 0  # confidence, from 0 to 100


def read(source: Source) -> list[Document]:
    import pypdfium2 as pdfium

    if b"%PDF-" not in source.data[:1024]:
        raise InputError("it is not a PDF. Drop --reader, or name another.")
    if b"%%EOF" not in source.data.rstrip(b"\0 \r\n")[-2048:]:
        raise InputError(_DAMAGED)  # PDFium would silently read what pages it can find.
    try:
        with _LOCK, pdfium.PdfDocument(source.data) as pdf:
            pages, scans = _pages(pdf)
            properties = {key.lower(): pdf.get_metadata_value(key) for key in ("Title", "Author")}
    except (pdfium.PdfiumError, UnicodeError) as error:
        if "password" in str(error).lower():
            raise InputError("it is a PDF with a password. Save a copy without one.") from None
        raise InputError(_DAMAGED) from None
    _remove_unmapped(pages, source)
    remove_margins(pages, source)
    _remove_footnotes(pages, source)
    documents = read_pages(pages, source, without_placeholders(properties))
    if scans and not documents[0].text.strip():
        raise InputError(f"it is a scan: a PDF of images, with no text in it. {_OCR}")
    if scans:
        shown = ", ".join(map(str, scans[:10])) + (", ..." if scans[10:] else "")
        source.warn(
            f"of its {len(pages):,} pages, these are scans or pictures with next to no text: "
            f"{shown}. If they hold writing, run it through an OCR program."
        )
    return documents


def _pages(pdf: Any) -> tuple[list[Page], list[int]]:
    """Return the pages, and the numbers of those that are mostly an image and have little text."""
    pages, scans, number = [], [], 1
    for index in range(len(pdf)):
        pdf_page = pdf[index]
        lines = page_lines(pdf_page.get_textpage(), number)
        if sum(len(line.text) for line in lines) < _STAMP and _is_image(pdf_page, bool(lines)):
            scans.append(index + 1)
        pdf_page.close()
        pages.append(Page(pdf.get_page_label(index) or str(index + 1), lines))
        number += len(lines)
    mark_gaps(pages)
    return pages, scans


def _is_image(pdf_page: Any, has_text: bool) -> bool:
    from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE

    width, height = pdf_page.get_size()
    boxes = [image.get_bounds() for image in pdf_page.get_objects([FPDF_PAGEOBJ_IMAGE])]
    area = sum((right - left) * (top - bottom) for left, bottom, right, top in boxes)
    return bool(area > 0.5 * width * height if has_text else boxes)


def _remove_footnotes(pages: list[Page], source: Source) -> None:
    """Footnotes are the last lines of a page, in smaller type, and open with a number or a sign."""
    if not (lines := [line for page in pages for line in page.lines]):
        return
    longest = sorted(lines, key=lambda line: len(line.text))[len(lines) // 2 :]
    small = 0.9 * max(median(map(_height, longest)), median(map(_height, lines)))
    for page in pages:
        start = len(page.lines)
        while start and _height(page.lines[start - 1]) < small:
            start -= 1
        marks = [re.match(_NOTE_MARK, line.text) for line in page.lines[start:]]
        if not (start and marks and marks[0]):
            continue
        del page.lines[start:]
        for mark in filter(None, marks):
            source.removed("note")
            in_text = rf"(?<=[^\d\s])(?<!\d[.,]){re.escape(mark[1])}(?!\w)"
            if line := next((each for each in page.lines if re.search(in_text, each.text)), None):
                line.text = re.sub(in_text, "", line.text, count=1)


def _height(line: Line) -> float:
    return line.box.bottom - line.box.top if line.box else 0


def _remove_unmapped(pages: list[Page], source: Source) -> None:
    """A font that lacks a table of its characters gives control codes instead of letters."""
    unmapped = size = 0
    for line in (line for page in pages for line in page.lines):
        line.text, count = re.subn(_UNMAPPED, "\ufffd", line.text)
        unmapped, size = unmapped + count, size + len(line.text)
    if unmapped > size / 10:
        raise InputError(f"its fonts do not say which letters they draw. {_OCR}")
    if unmapped:
        source.warn(
            f"{unmapped:,} of its characters are not identified by their font, so \ufffd stands "
            "for them. If they are ligatures such as fi, run it through an OCR program."
        )


_SUMMARY = "A PDF's text, without running heads or page numbers."
READER = Reader(name="pdf", summary=_SUMMARY, claims=claims, read=read)
