"""Warnings of what an XML file holds or points to, but the TEI reader does not read."""

import re
from typing import Any, cast

from corpuslab.hookspecs import Document, Source
from corpuslab_plugins.readers.markup import Element, ancestors, plain_text

_WORDS = r"(?s)(?![^\s]*[\d_#/:][^\s]*\Z).*[^\W\d_].*"  # text, as opposed to an id or a number


def warn_of_links(root: Element, source: Source) -> None:
    """Warn of markup that takes text from elsewhere, since that is not followed."""

    def in_text(path: str) -> list[Element]:
        return [each for each in root.iterfind(path) if not ancestors(each, "teiHeader")]

    includes = in_text(".//{http://www.w3.org/2001/XInclude}include")
    if names := [each.get("href", "") for each in includes]:
        source.warn(
            f"it includes other files ({', '.join(names[:5])}{', ...' * (len(names) > 5)}), which "
            "were not opened. Give their folder, or merge them with xmllint --xinclude."
        )
    if apps := [each for each in in_text(".//{*}app[@from]") if ancestors(each, "body")]:
        source.warn(
            f"its apparatus points into the text (<app from>, first in line {apps[0].sourceline}). "
            "Those readings were left out, and only the base text was counted."
        )
    if copies := [each for each in in_text(".//*[@copyOf]") if not plain_text(each)]:
        source.warn(
            f"some elements stand for copies of others (copyOf, first in line "
            f"{copies[0].sourceline}). The copied text was counted only once."
        )


def warn_if_little_was_read(
    root: Element, documents: list[Document], source: Source, *, is_tei: bool
) -> None:
    """Some XML keeps its words in attributes, or outside the body."""
    extracted = sum(len(document.text) for document in documents)
    if extracted > len(source.text) / 10:
        return
    outside_header = "//*[not(ancestor-or-self::*[local-name()='teiHeader'])]"
    paths = [f"{outside_header}/text()", *["//@*"] * (not is_tei)]  # A union takes quadratic time.
    strings = [each for path in paths for each in cast("list[Any]", root.xpath(path))]
    content = [each for each in strings if re.fullmatch(_WORDS, each.strip()[:200])]
    if 10 * extracted < sum(len(each.strip()) for each in content):
        line = max(content, key=lambda each: len(each.strip())).getparent().sourceline
        shown = source.text.split("\n", line)[line - 1].strip()[:80]
        source.warn(
            f"next to none of its content was read as text. Line {line:,} is “{shown}”. "
            "Export its bare text, or name an --element."
        )
