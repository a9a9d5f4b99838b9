"""Extracts the text of a TEI element, in the original or the regularized reading."""

from __future__ import annotations

import re
from collections import Counter
from functools import cached_property

from corpuslab.hookspecs import Document, Source
from corpuslab_plugins.readers import markup
from corpuslab_plugins.readers.markup import Element, Visitor, name_of, plain_text

_PARAGRAPHS = (
    "ab argument body byline castList closer dateline div div0 div1 div2 div3 div4 div5 div6 div7 "
    "epigraph head lg list opener p postscript salute signed sp table titlePart trailer u"
)
_SEPARATORS = dict.fromkeys(_PARAGRAPHS.split(), markup.PARAGRAPH) | dict.fromkeys(
    ("addrLine", "castItem", "cell", "item", "l", "line", "row", "speaker"), markup.LINE
)
_NOT_TEXT = (
    "certainty desc facsimile figDesc fs incident index interp interpGrp kinesic linkGrp "
    "listPerson listWit metamark rp spanGrp standOff teiHeader vocal wit witDetail"
)
# Maps each dropped tag to its label in the report of removed text. "" drops it unreported.
_DROPPED = dict.fromkeys(_NOT_TEXT.split(), "") | {
    "del": "deletion",
    "figure": "figure",
    "fw": "running head",
    "note": "note",
    "rt": "ruby reading",
}
_PREFERRED = {"original": ("orig", "sic", "abbr", "am"), "regularized": ("reg", "corr", "expan")}
_OMITTED = {"original": ("ex",), "regularized": ("am", "surplus")}
# White space directly inside these elements is only indentation.
_IGNORE_SPACE = ("app", "choice", "rdgGrp", "ruby", "subst", "w")
_WORD_OPENERS = ("bibl", "caesura", "forename", "label", "surname")  # never inside a word
_BREAKS = ("cb", "gb", "lb", "milestone", "pb")
_HYPHENS = ("-", "\u2010", "\u00ad", "¬", "⸗")
# Tokens that take no space before them, and tokens that take none after.
_CLOSING = r"[.,;:!?…%)\]}”’]+\Z|(?i:n['’]t|['’](?:s|d|m|ll|re|ve))\Z"
_OPENING = ("(", "[", "{", "“", "‘", "¿", "¡")
_BROKEN_WORD = r"\b(\w++)[-\u2010]\s*+<lb\b[^<>]*+>\s*+(\w+)"


class Transcriber(Visitor):
    """Turns an element into a document, skipping descendants whose tags are in `excluded`."""

    def __init__(self, source: Source, reading: str, excluded: set[str]) -> None:
        super().__init__(source)
        self._reading, self._excluded = reading, excluded
        self._is_closing = re.compile(_CLOSING).match

    def document(self, root: Element, metadata: dict[str, str]) -> Document:
        self.flow, self._root = markup.Flow(), root
        self._spaceless: dict[Element, bool] = {}
        self.visit(root)
        return self.flow.document(metadata)

    def enter(self, element: Element, name: str, line: int) -> bool:
        if element is not self._root:
            if (label := removal_label(element, name, self._reading)) is not None:
                self.source.removed(label, bool(label))
                return False
            if name in self._excluded:
                self.source.removed(f"{name} element", name != name_of(self._root))
                self.flow.gap(_SEPARATORS.get(name, markup.WRAP))
                return False
        self.flow.gap(_SEPARATORS.get(name, markup.NOTHING))
        if name in _BREAKS or element.get("ref", "").startswith("char:EOL"):
            self._break(element, name)
        elif name in ("gap", "space", "stage"):
            self._lacuna(element, name, line)
        elif name == "g" and not plain_text(element):
            self.source.removed("unencoded character")
            self.flow.text("〓", line)
        elif name in ("w", "pc", "c"):
            text = element.text or ""
            if name == "w" and self._lacks_spaces(element.getparent()):
                self.flow.gap(markup.WRAP)
            if element.get("join") in ("left", "both") or self._is_closing(text):
                self.flow.glue()
        elif name in _WORD_OPENERS and self.flow.last_word():
            self.flow.gap(markup.WRAP)
        return name != "gap"

    def leave(self, element: Element, name: str) -> None:
        self.flow.gap(_SEPARATORS.get(name, markup.WRAP if name == "stage" else markup.NOTHING))
        opening = name in ("w", "pc", "c") and element.text in _OPENING
        if opening or element.get("join") in ("right", "both"):
            self.flow.glue()

    def text(self, text: str, parent: str, line: int) -> None:
        if text.strip(" \t\n") or (parent == "c" and "\n" not in text):
            self.flow.text(text, line)
        elif parent not in _IGNORE_SPACE:
            self.flow.gap(markup.WRAP)

    def _break(self, element: Element, name: str) -> None:
        """Handle a line or page break: rejoin a word that it splits, or else separate the words."""
        inside_word = element.get("break") == "no" or name == "g"
        hyphen = self.flow.ends_with(*_HYPHENS) and not self.flow.ends_with(" -", "--")
        halves = self.flow.last_word(-1), "".join(re.findall(r"\A\s*(\w+)", element.tail or ""))
        may_be_real_hyphen = self.flow.ends_with("-", "\u2010") and not inside_word
        if hyphen and not (may_be_real_hyphen and halves not in self._soft_hyphens):
            self.flow.drop_last_character()
        if inside_word or hyphen:
            self.flow.glue()
        elif name == "lb" or element.get("break") == "yes":
            self.flow.gap(markup.WRAP)

    @cached_property
    def _soft_hyphens(self) -> set[tuple[str, str]]:
        """The two halves of each word that is hyphenated only because an <lb/> splits it.

        The word's spelling elsewhere in the file decides. A tie follows most other split words.
        """
        words = Counter(re.findall(r"\w+(?:-\w+)*", self.source.text.lower()))
        margins = {  # how much more often a word is written without a hyphen than with one
            (a, b): words[(a + b).lower()] - words[f"{a}-{b}".lower()]
            for a, b in re.findall(_BROKEN_WORD, self.source.text)
        }
        mostly_solid = sum((margin > 0) - (margin < 0) for margin in margins.values()) > 0
        return {
            halves
            for halves, margin in margins.items()
            if margin > 0 or (margin == 0 and mostly_solid and halves[1].islower())
        }

    def _lacks_spaces(self, parent: Element | None) -> bool:
        """Return whether `parent` has several <w> words with no spaces between them."""
        if parent is None or name_of(parent) == "w":
            return False
        if parent not in self._spaceless:
            several = len(parent.findall("{*}w")) > 1
            self._spaceless[parent] = several and " " not in plain_text(parent)
        return self._spaceless[parent]

    def _lacuna(self, element: Element, name: str, line: int) -> None:
        """Write a □ for each lost character if the edition counts them, or else a word break."""
        count = element.get("quantity") or element.get("extent", "")
        is_counted = element.get("unit", "").startswith(("char", "letter")) and count.isdecimal()
        if name == "gap" and is_counted and len(count) <= 3:
            self.flow.text("□" * int(count), line)
        else:
            self.source.removed("gap", name == "gap")
            self.flow.gap(markup.WRAP)


def removal_label(element: Element, name: str, reading: str) -> str | None:
    """Return None to keep the element, else its label in the report of removed text."""
    parent = element.getparent()
    parent_name = "" if parent is None else name_of(parent)
    if parent is not None and parent_name in ("choice", "app", "rdgGrp"):
        preferred_tags = _PREFERRED[reading] if parent_name == "choice" else ("lem",)
        chosen = _choose_variant(parent, preferred_tags)
        return None if element is chosen else _DROPPED.get(name, "variant")
    if name == "ref" and element.get("type", "").lower() == "noteanchor":
        return "note mark"
    if name == "del" and parent_name == "restore":
        return None
    return "variant" if name in _OMITTED[reading] else _DROPPED.get(name)


def _choose_variant(parent: Element, preferred_tags: tuple[str, ...]) -> Element | None:
    for name in preferred_tags:
        for path in f"{{*}}{name}", f"{{*}}rdgGrp/{{*}}{name}/..":
            if (variant := parent.find(path)) is not None:
                return variant
    return next((child for child in parent if name_of(child) not in ("", *_DROPPED)), None)
