"""Vertical files, as of the Corpus Workbench, Sketch Engine, TreeTagger and MeCab.

Each line is a token with its tags, or else an XML-like tag that marks a text or a sentence.
"""

import re
from collections import Counter

from corpuslab.hookspecs import Annotation, Document, InputError, Reader, Source
from corpuslab_plugins.readers.annotated.sentences import Sentences, annotator

_TAG = r"<(?:(/?)([A-Za-z_][\w:.-]*+)((?:\s[^\t]*?)?)(/?)|[?!].*)>"
_ATTRIBUTE = r"""\b([\w:.-]++)\s*=\s*(?:"([^"]*)"|'([^']*)')"""
_SENTENCES = ("s", "sentence", "sent", "l", "seg")
_PARAGRAPHS = ("p", "paragraph", "head", "lg", "div", "chapter")
_DOCUMENTS = ("text", "doc", "article", "speaker", "speech", "u", "sp")
_FULL_STOPS = frozenset(".!?。！？")


def claims(source: Source) -> int:
    if source.suffix in (".vrt", ".vert"):
        return 85  # confidence, from 0 to 100
    head = source.text[:10_000]
    if "\t" not in head and "\n<s>\n" not in head:
        return 0
    is_cut = len(source.text) > len(head)
    lines = [line.strip() for line in head.split("\n")[: -1 if is_cut else None]]
    tags = [line for line in lines if line == "EOS" or re.fullmatch(_TAG, line)]
    rows = [line.split("\t") for line in lines if line and line != "EOS" and line[0] != "<"]
    if len(rows) < 3 or sum(" " not in cells[0] for cells in rows) < 0.9 * len(rows):
        return 0
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if tags:  # Indented XML has tabs too, but its text has tags in its lines.
        is_xml = sum("</" in line and not line.startswith("</") for line in lines) > len(rows) / 10
        return 85 if count >= 0.9 * len(rows) and not is_xml and (width > 1 or "<s>" in tags) else 0
    # Unlike a word list, running text repeats its punctuation. Unlike a table, it has no header.
    tag_counts = Counter(cells[1] for cells in rows if len(cells) > 1)
    is_tagged = count >= 0.9 * len(rows) and width > 1 and not any(map(str.isdigit, tag_counts))
    has_stops = any(cells[0] in _FULL_STOPS and not cells[-1].isdigit() for cells in rows)
    return 80 if is_tagged and has_stops and rows[0][0].lower() not in ("word", "token") else 0


def read(source: Source) -> list[Document]:
    text = source.text
    reader = _VerticalReader(
        marks_spaces=bool(re.search(r"<g ?/>", text)),
        # With nothing to mark sentences or paragraphs, a full stop ends a line.
        splits_at_stops=not re.search(r"(?m)^(?:<(?:s|p|sentence)[ >]|EOS$)|\S\n\n\S", text),
    )
    is_tag, column = re.compile(_TAG).fullmatch, _word_column(text[:20_000])
    annotate = annotator(
        line.strip().split("\t")[column:]
        for line in text[:20_000].split("\n")[:-1] or [text]
        if line[:1] != "<"
    )
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("<") and (tag := is_tag(line)):
            reader.tag(tag)
        elif re.match(r"<\w+ \w+=[^\t]*$", line) if line.startswith("<") else False:
            raise InputError(f"the tag in line {number} is damaged or cut short. Mend that line.")
        elif line and line != "EOS":
            cells = line.split("\t")
            if cells[0] != "-DOCSTART-":
                reader.token(
                    cells[min(column, len(cells) - 1)].strip(),
                    number,
                    annotate(tuple(cells[column + 1 : column + 5])),
                )
        elif line or not reader.open_sentences:
            reader.end_line()
    reader.end_line()
    if unclosed := next((name for name, _ in reader.open if name in _DOCUMENTS + _SENTENCES), None):
        source.warn(f"it ends inside a <{unclosed}>. Check that the file is whole.")
    return [sentences.document() for sentences in reader.documents]


def _word_column(head: str) -> int:
    """The column that the file declares as `word`, or else the first that is not only numbers."""
    declared = re.search(r"<!-- #vrt positional-attributes:([^>]*)-->", head)
    if declared and "word" in declared[1].split():
        return declared[1].split().index("word")
    rows = [line.split("\t") for line in head.split("\n")[:-1] if "\t" in line and line[0] != "<"]
    columns = enumerate(zip(*rows, strict=False))
    return next((index for index, cells in columns if not all(map(str.isdigit, cells))), 0)


class _VerticalReader:
    def __init__(self, *, marks_spaces: bool, splits_at_stops: bool) -> None:
        self._marks_spaces, self._splits_at_stops = marks_spaces, splits_at_stops
        self.documents: list[Sentences] = []
        self.open: list[tuple[str, dict[str, str]]] = []  # each open element, with its attributes
        self.open_sentences = 0
        self._is_new_document, self._sentence_number, self._place = True, 0, ""
        self._forms: list[str] = []
        self._numbers: list[int] = []
        self._spaces: list[bool] = []
        self._annotations: list[Annotation] = []

    def token(self, form: str, number: int, annotation: Annotation) -> None:
        if self._is_new_document:
            metadata = {k: v for _, values in self.open for k, v in values.items()}
            self.documents.append(Sentences(metadata))
            self._is_new_document = False
        self._forms.append(_unescape(form))
        self._numbers.append(number)
        self._annotations.append(annotation)
        self._spaces.append(True)
        if self._splits_at_stops and form in _FULL_STOPS:
            self.end_line()

    def tag(self, tag: re.Match[str]) -> None:
        closes, name, is_empty = bool(tag[1]), (tag[2] or "").lower(), bool(tag[4])
        if name == "g" and self._spaces:  # glue: the source had no space here
            self._spaces[-1] = False
        if is_empty or not name:
            return
        attributes = {k: _unescape(a or b) for k, a, b in re.findall(_ATTRIBUTE, tag[3])}
        is_document = name in _DOCUMENTS or (not self.open and name not in _SENTENCES + _PARAGRAPHS)
        is_document = is_document and (name in _DOCUMENTS or not (self._forms or self.documents))
        if is_document or name in _SENTENCES + _PARAGRAPHS:
            self.end_line()
        if name in _PARAGRAPHS and self.documents:
            self.documents[-1].end_paragraph()
        self._is_new_document |= is_document
        if name in _SENTENCES:
            self._sentence_number += not closes
            own_id = attributes.get("id") or attributes.get("xml:id") or attributes.get("n")
            self._place = "" if closes else own_id or f"sentence {self._sentence_number}"
            self.open_sentences = int(not closes)
        # An element also ends where the next of its name starts: some files have no end tags.
        names = [each for each, _ in self.open]
        if name in names:
            del self.open[names.index(name) :]
        if not closes and len(self.open) < 50:
            self.open.append((name, attributes if is_document else {}))

    def end_line(self) -> None:
        if self._forms:
            spaces = self._spaces if self._marks_spaces else ()
            self.documents[-1].add(
                self._forms, self._numbers, self._annotations, self._place, spaces
            )
            self._forms, self._numbers, self._spaces, self._annotations = [], [], [], []


def _unescape(text: str) -> str:
    if "&" not in text or ";" not in text:
        return text
    from html import unescape

    return unescape(text).replace("\n", " ")


_SUMMARY = "A vertical file: its tokens, without their tags."
READER = Reader(name="vertical", summary=_SUMMARY, claims=claims, read=read)
