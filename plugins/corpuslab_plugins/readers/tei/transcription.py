"""Extracts the text of a TEI element, in the original or the regularized reading."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import islice

from corpuslab.hookspecs import Annotation, Document, Source
from corpuslab_plugins.readers.annotated.sentences import CLOSING, OPENING
from corpuslab_plugins.readers.flow import LINE, NOTHING, PARAGRAPH, PRIVATE_USE, SPACE, WRAP, Flow
from corpuslab_plugins.readers.hyphens import BREAK, HYPHENS
from corpuslab_plugins.readers.markup import Element, Visitor, attributes_of, name_of, plain_text
from corpuslab_plugins.readers.tei.characters import declared_characters
from corpuslab_plugins.readers.tei.places import places
from corpuslab_plugins.tagsets import to_universal

_PARAGRAPHS = (
    "ab argument body byline castList closer dateline div div0 div1 div2 div3 div4 div5 div6 div7 "
    "epigraph head jhead juan lg list opener p postscript salute signed sp table titlePart "
    "trailer u"
)
_SEPARATORS = dict.fromkeys(_PARAGRAPHS.split(), PARAGRAPH) | dict.fromkeys(
    ("addrLine", "castItem", "cell", "def", "entry", "item", "l", "line", "row", "speaker"), LINE
)
_NOT_TEXT = (
    "certainty desc facsimile figDesc fs incident index interp interpGrp kinesic linkGrp "
    "listApp listPerson listWit metamark rp spanGrp standOff teiHeader vocal wit witDetail"
)
# Maps each dropped tag to its label in the report of removed text. "" drops it unreported.
_DROPPED = dict.fromkeys(_NOT_TEXT.split(), "") | {
    "del": "deletion",
    "docNumber": "catalogue number",  # CBETA
    "mulu": "contents heading",  # CBETA
    "figure": "figure",
    "fw": "running head",
    "note": "note",
    "rt": "ruby reading",
}
_PREFERRED = {
    "original": ("orig", "sic", "abbr", "am"),
    "regularized": ("reg", "corr", "expan", "ex"),
}
_OMITTED = {"original": ("ex",), "regularized": ("am", "surplus")}
# White space directly inside these elements is only indentation.
_IGNORE_SPACE = ("app", "choice", "rdgGrp", "ruby", "subst", "w")
_WORD_OPENERS = (
    "bibl",
    "forename",
    "label",
    "orth",
    "pos",
    "quote",
    "surname",
)  # never inside a word
_BREAKS = ("cb", "gb", "lb", "milestone", "pb")
_LOST_LETTERS = (
    r"(?i)(?:c(?:a|irca)?\.? ?)?(\d{1,3})(?:\+|[-–]\d+)? *(?:char|letter|zeichen|buchstab)"
)


class Transcriber(Visitor):
    """Turns elements of one file into documents. A word broken by a hyphen is left with `BREAK`.

    `wanted` is the tag of those elements, if any. `excluded` maps other tags to skip to their
    labels in the report of removed text.
    """

    def __init__(
        self, source: Source, root: Element, reading: str, wanted: str, excluded: Mapping[str, str]
    ) -> None:
        super().__init__(source)
        self._reading, self._excluded = reading, excluded
        self._places, self._characters = places(root, wanted), declared_characters(root)
        marks = list(root.iter("{*}anchor", "{*}milestone", "{*}delSpan"))
        self._ranks = {mark: rank for rank, mark in enumerate(marks)}
        self._marks = {attributes_of(mark).get("id"): mark for mark in marks}
        self._universal = to_universal(
            {_tag(word) for word in islice(root.iter("{*}w"), 2000)} - {""}
        )
        self._is_closing = re.compile(CLOSING).match

    def document(self, root: Element, metadata: dict[str, str]) -> Document:
        self.flow, self._root = Flow(), root
        self._spaceless: dict[Element, bool] = {}
        self._word: Element | None = None  # the annotated <w> that is open
        self._spelt: dict[Element, bool] = {}
        # The anchor that ends an open <delSpan>, and the elements around it, which may be skipped.
        self._deletion_ends: set[Element] = set()
        self._after_letter = False  # whether a <c> has just ended, in text that has one for each
        self.visit(root)
        return self.flow.document(metadata)

    def enter(self, element: Element, name: str, line: int) -> bool:
        self.flow.place = self._places.get(element, self.flow.place)
        label = None if element is self._root else removal_label(element, name, self._reading)
        is_last = label is not None or name in self._excluded or not len(element)
        if is_last and element in self._deletion_ends:
            self._deletion_ends = set()
        if element is not self._root:
            if label is not None:
                self.source.removed(label, bool(label))
                return False
            if name in self._excluded:
                self.source.removed(self._excluded[name], bool(self._excluded[name]))
                self.flow.gap(_SEPARATORS.get(name, WRAP))
                return False
        self.flow.gap(_SEPARATORS.get(name, NOTHING))
        if name in _BREAKS or element.get("ref", "").startswith("char:EOL"):
            self._break(element, name)
            return name != "g"
        if name == "g":
            return self._glyph(element, line)
        if name in ("gap", "space", "stage"):
            self._lacuna(element, name, line)
        elif name in ("w", "pc", "c"):
            if name == "w" and self._word is None and (annotation := self._annotation(element)):
                self._word = element
                self.flow.annotate(annotation)
            if name == "w" and self._lacks_spaces(element.getparent()):
                self.flow.gap(WRAP)
            if element.get("join") in ("left", "both") or self._is_closing(element.text or ""):
                self.flow.glue()
        elif name in ("caesura", "s"):
            self.flow.gap(WRAP if name == "s" else SPACE)
        elif name in _WORD_OPENERS and self.flow.last_run()[-1:].isalnum():
            self.flow.gap(WRAP)
        elif name == "delSpan":
            self._delete_span(element, line)
        return name != "gap"

    def leave(self, element: Element, name: str) -> None:
        self.flow.gap(_SEPARATORS.get(name, WRAP if name == "stage" else NOTHING))
        opening = name in ("w", "pc", "c") and element.text in OPENING
        if opening or element.get("join") in ("right", "both"):
            self.flow.glue()
        if element is self._word:
            self._word = None
            self.flow.annotate(None)
        if name == "c":
            self._after_letter = self._spells_letters(element.getparent())

    def text(self, text: str, parent: str, line: int) -> None:
        if self._deletion_ends:
            return
        if "-\n" in text:  # Some editions keep the printer's lines without <lb/>.
            text = re.sub(r"(?<=\w-)(?=\n\s*\w)", BREAK, text)
        if text.strip(" \t\n") or (parent == "c" and "\n" not in text):
            self.flow.text(text, line)
            self._after_letter = False
        elif parent not in _IGNORE_SPACE and not (self._after_letter and "\n" in text):
            self.flow.gap(WRAP)

    def _annotation(self, word: Element) -> Annotation | None:
        reference = re.split("[#:/]", word.get("lemmaRef", ""))[-1]
        lemma, tag = word.get("lemma") or word.get("hw") or reference, _tag(word)
        return (
            Annotation(lemma, tag, self._universal(tag), word.get("c5", ""))
            if lemma or tag
            else None
        )

    def _break(self, element: Element, name: str) -> None:
        """Handle a line or page break: rejoin a word that it splits, or else separate the words."""
        inside_word = element.get("break") == "no" or name == "g"
        tail = self.flow.last_run()  # It may be in the paragraph before, if a page breaks there.
        hyphen = tail.endswith(HYPHENS) and not tail.endswith((" -", "--"))
        if inside_word:
            if hyphen and self.flow.ends_with(*HYPHENS):
                self.flow.drop_last_character()
            self.flow.glue()
        elif hyphen and element.get("break") != "yes" and name != "milestone":
            self.flow.append(BREAK)
        elif name == "lb" or element.get("break") == "yes":
            self.flow.gap(WRAP)

    def _glyph(self, element: Element, line: int) -> bool:
        """Write the character that a <g> stands for. Return True if its own content will do."""
        content, reference = plain_text(element), element.get("ref", "").rpartition("#")[2]
        if content and not re.search(PRIVATE_USE, content):
            return True
        if reference in self._characters:
            self.text(self._characters[reference], "g", line)
        elif re.search("punct|hedera|leaf", reference + element.get("type", "")):  # between words
            self.flow.gap(SPACE)
        else:
            self.source.removed("unencoded character")
            self.text("〓", "g", line)
        return False

    def _delete_span(self, span: Element, line: int) -> None:
        end = self._marks.get(span.get("spanTo", "").removeprefix("#"))
        if end is not None and self._ranks[end] > self._ranks[span]:
            self.source.removed("deletion")
            self._deletion_ends = {end, *end.iterancestors()} - set(span.iterancestors())
        else:
            self.source.warn(
                f"the <delSpan> in line {line} has no anchor at its end, so its text was kept."
            )

    def _lacks_spaces(self, parent: Element | None) -> bool:
        """Return whether `parent` has several <w> words with no spaces between them."""
        if parent is None or name_of(parent) == "w":
            return False
        if parent not in self._spaceless:
            several = len(parent.findall("{*}w")) > 1
            self._spaceless[parent] = several and " " not in plain_text(parent)
        return self._spaceless[parent]

    def _spells_letters(self, parent: Element | None) -> bool:
        """Return whether `parent` has a <c> for each letter, with only indentation between them."""
        if parent is None:
            return False
        if parent not in self._spelt:
            letters = parent.findall("{*}c")
            has_spaces = any(each.text == " " for each in letters)
            are_indented = all("\n" in (each.tail or "") for each in letters[:-1])
            has_letters = sum((each.text or "").isalnum() for each in letters) > 1
            self._spelt[parent] = has_letters and (has_spaces or are_indented)
        return self._spelt[parent]

    def _lacuna(self, element: Element, name: str, line: int) -> None:
        """Write a □ for each lost character if the edition counts them, or else a word break."""
        extent = next(filter(None, map(element.get, ("quantity", "extent", "atLeast"))), "")
        if name == "gap" and (
            lost := re.match(_LOST_LETTERS, f"{extent} {element.get('unit', '')}")
        ):
            self.text("□" * int(lost[1]), name, line)
        elif name != "space" or extent != "0":
            self.source.removed("gap", name == "gap")
            self.flow.gap(WRAP)


def _tag(word: Element) -> str:
    """Older editions put the part of speech in `type` or `ana`, beside a lemma."""
    keys = ("pos", "type", "ana") if word.get("lemma") else ("pos",)
    return next(filter(None, map(word.get, keys)), "").removeprefix("#")


def removal_label(element: Element, name: str, reading: str) -> str | None:
    """Return None to keep the element, else its label in the report of removed text."""
    parent = element.getparent()
    parent_name = "" if parent is None else name_of(parent)
    if parent is not None and parent_name in ("choice", "app", "rdgGrp"):
        preferred_tags = _PREFERRED[reading] if parent_name == "choice" else ("lem",)
        chosen = _choose_variant(parent, preferred_tags)
        return None if element is chosen else _DROPPED.get(name, "variant")
    if name == "app" and element.get("from"):  # Its lemma repeats text that stands elsewhere.
        return "variant"
    if name == "t" and "foot" in element.get("place", ""):  # CBETA's Sanskrit or Pali for a term
        return "note"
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
