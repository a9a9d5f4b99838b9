"""Finds direct speech, by the quotation marks that a text mostly uses or by its opening dashes.

It reads the text as it was written, before its marks are straightened, in a single pass.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags
from corpuslab.texts.tokens import code_points

Span = tuple[int, int]  # from an opening mark to just after its closing mark
_OPENS, _CLOSES, _EITHER, _MAY_CLOSE = range(4)
_MAX_LENGTH = 5_000  # characters of a quotation that runs on beyond its paragraph without a mark
_WORD_START = r"(?<![^\s\p{Pd}(\[_])"
_ELISION = r"(?!(?i:em|tis|twas|twill|twould|im|e|n|un|ud|cause|\d\ds?)\b)"  # as in 'tis
_DASH = "(?:[—―–]|--)"
_DASH_LINE = rf"(?m)^[ \t\u3000]*({_DASH})(?![—―–-])"
# After speech, a dash and a small letter start the narrator's words: — Ven —dijo ella—, ven.
_NARRATOR = rf"(?<=[\p{{P}}\s]){_DASH} ?\p{{Ll}}[^—―–]*+(?:{_DASH}[.,;:]?)?"


def _by_context(mark: str) -> str:
    """The pattern of a mark that both opens and closes, as the straight one does."""
    return rf"((?<![^\s(\[]){mark}(?=[^\s,;:)]))|((?<=\S){mark}(?![^\s,.;:)\]]))|({mark})"


# Each pattern's groups are, in turn, a mark that opens, closes, may do either, and may close.
_STYLES = {
    "「 」": "(「)|(」)",
    "『 』": "(『)|(』)",
    "“ ”": r"(“(?<![\p{L}.,!?]“(?=\s))|〝)|([”〟“])",
    '" "': _by_context('["“”＂]'),
    "„ “": '(„)|([“”"])',
    "« »": r"(«)|(»)",
    "» «": r"(»(?=[^\s,.;:]))|(«|»)",
    # An apostrophe may end a word inside a speech, so a mark after a letter only may close.
    "‘ ’": rf"(`|‘|{_WORD_START}'(?=[\w_\p{{Pd}}]){_ELISION})|((?<=\p{{P}})[’'](?!\w))|(\0)"
    r"|((?<=\w)[’'](?!\w))",
}
_NESTING = ("「 」", "『 』", "“ ”", "« »")  # A quotation in these marks may hold another.
_SHOWN = {"‘ ’": ("‘’", "' '")}  # the name of a style if the text lacks its curly marks


@dataclass(frozen=True)
class Quotations:
    marks: str  # the style, such as "« »"; empty if nothing is quoted
    spans: list[Span]  # in order. A speech of several paragraphs has one for each.

    def flags(self, length: int) -> Flags:
        """For each code point of the text, whether it is in a quotation or is one of its marks."""
        edges = np.zeros(length + 1, np.int32)
        starts, stops = np.array(self.spans, np.int64).reshape(-1, 2).T
        np.add.at(edges, starts, 1)
        np.add.at(edges, stops, -1)
        return np.cumsum(edges[:-1], dtype=np.int32) > 0


class _Mark(NamedTuple):
    kind: int
    at: int


def find_quotations(text: str) -> Quotations:
    breaks = _paragraph_breaks(text)
    found = {style: _paired(text, style, breaks) for style in _likely_styles(text)}
    marks = max(found, key=lambda style: len(found[style]), default="")
    spans, dashes = found.get(marks, []), list(_dashed(text, breaks))
    if marks in _SHOWN and not any(mark in text for mark in _SHOWN[marks][0]):
        marks = _SHOWN[marks][1]
    # French and Russian books use both. A few dashes among many marks are only lists or pauses.
    if 4 * len(dashes) <= len(spans) or (marks in ("「 」", "『 』") and spans):
        return Quotations(marks if spans else "", spans)
    if 4 * len(spans) <= len(dashes):
        return Quotations("—", dashes)
    return Quotations(f"{marks} —", sorted(spans + dashes))


def keep_only(text: str, quotations: Quotations, part: str) -> str:
    """Replace all but the "dialogue" or the "narration" by line breaks, so that no offset moves."""
    quoted, codes = quotations.flags(len(text)), code_points(text).astype("<u4")
    dropped = quoted.copy() if part == "narration" else ~quoted
    for start, stop in quotations.spans:  # The marks belong to neither.
        opening = regex.match(r"--|[\p{P}`]", text, pos=start, endpos=stop)
        if opening and text[start] in "「『“〝\"＂”„«»‘'`—―–-":
            dropped[start : opening.end()] = True
        dropped[stop - 1] |= text[stop - 1] in "」』”〟\"＂“»«’'"
    codes[dropped] = ord("\n")
    return codes.tobytes().decode("utf-32-le", "surrogatepass")


def _likely_styles(text: str) -> Iterator[str]:
    """The styles whose opening mark the text has. Of those that share a mark, it picks one."""
    yield from (style for style in ("「 」", "『 』") if style[0] in text)
    low, curly, straight = text.count("„"), text.count("“") + text.count("〝"), text.count('"')
    if low > curly / 2:
        yield "„ “"
    elif curly > straight + text.count("”") / 4:
        yield "“ ”"
    elif straight or "”" in text or "＂" in text:
        yield '" "'
    if "«" in text or "»" in text:
        opening = r"(?<![\w.,;:!?…])"
        inward = len(regex.findall(rf"{opening}»\w", text)) > len(
            regex.findall(rf"{opening}«\s?\w", text)
        )
        yield "» «" if inward and text.find("»") < text.find("«") % (len(text) + 1) else "« »"
    yield "‘ ’"


def _paragraph_breaks(text: str) -> list[int]:
    """The offset of each paragraph's end. In hard-wrapped text, that is at a blank line."""
    is_wrapped = "\n\n" in text and len(regex.findall(r"\n\p{Ll}", text)) > text.count("\n") / 5
    ends = regex.finditer(r"\n[ \t]*+\n" if is_wrapped else "\n", text)
    return [*(end.start() for end in ends), len(text)]


def _paired(text: str, style: str, breaks: list[int]) -> list[Span]:
    """Pair each opening mark with its closing mark. One that has none ends with its paragraph."""
    marks = [_Mark((m.lastindex or 1) - 1, m.start()) for m in regex.finditer(_STYLES[style], text)]
    partners = _partners_in_paragraphs(marks, breaks) if style in _NESTING else {}
    spans: list[Span] = []
    index = 0
    while index < len(marks):
        kind, start = marks[index]
        paragraph_end = breaks[bisect_left(breaks, start)]
        # French repeats » at the start of each further paragraph of a speech.
        continues = style == "« »" and text[start - 1 : start] == "\n" and bool(spans)
        if kind not in (_OPENS, _EITHER) and not continues:
            index += 1
            continue
        following, stop = index + 1, None
        while following < len(marks) and marks[following].kind == _MAY_CLOSE:
            if stop is None and marks[following].at < paragraph_end:
                stop = marks[following].at + 1
            following += 1
        after = marks[following] if following < len(marks) else _Mark(_OPENS, len(text))
        if index in partners:
            stop, following = marks[partners[index]].at + 1, partners[index] + 1
        elif _closes(text, after, start, paragraph_end):
            stop, following = after.at + 1, following + 1
        elif stop is None and style == "‘ ’" and not _is_reopened(text, after, paragraph_end):
            stop = start  # It was an apostrophe.
        elif stop is None:
            stop = _unclosed_end(text, start, after.at, paragraph_end)
        spans += [(start, stop)] * (stop > start)
        index = following
    return spans


def _partners_in_paragraphs(marks: list[_Mark], breaks: list[int]) -> dict[int, int]:
    """Match marks like brackets, within each paragraph. Map each opening index to its closing."""
    partners, opened, paragraph = {}, list[int](), 0
    for index, (kind, at) in enumerate(marks):
        if at > breaks[paragraph]:
            opened, paragraph = [], bisect_left(breaks, at)
        if kind == _OPENS:
            opened.append(index)
        elif opened:
            partners[opened.pop()] = index
    return partners


def _closes(text: str, mark: _Mark, start: int, paragraph_end: int) -> bool:
    """Whether the next mark closes the quotation that opens at `start`."""
    if mark.at <= paragraph_end:
        return mark.kind != _OPENS
    starts_line = text[mark.at - 1] == "\n" and text[mark.at : mark.at + 1] != "」"
    return mark.kind == _CLOSES and mark.at - start <= _MAX_LENGTH and not starts_line


def _is_reopened(text: str, mark: _Mark, paragraph_end: int) -> bool:
    """Whether the next paragraph opens with this mark, and so goes on with the speech."""
    is_next = paragraph_end < mark.at < min(paragraph_end + 20, len(text))
    return is_next and text[paragraph_end : mark.at].isspace()


def _unclosed_end(text: str, start: int, next_mark: int, paragraph_end: int) -> int:
    """The end of the paragraph; but of the sentence, if another quotation opens in between."""
    if next_mark >= paragraph_end and paragraph_end - start <= _MAX_LENGTH:
        return paragraph_end
    limit = min(next_mark, paragraph_end)
    sentence_end = regex.search(r"\p{Sentence_Terminal}+", text, pos=start, endpos=limit)
    return sentence_end.end() if sentence_end else limit


def _dashed(text: str, breaks: list[int]) -> Iterator[Span]:
    """A paragraph that opens with a dash is speech, but for the narrator's words between dashes."""
    done = 0
    for line in regex.finditer(_DASH_LINE, text):
        start = line.start(1)
        if start < done or not regex.match(r"\W{0,5}\w", text, pos=line.end()):
            continue
        done = breaks[bisect_left(breaks, start)]
        for narrator in regex.finditer(_NARRATOR, text, pos=line.end(), endpos=done):
            yield start, narrator.start()
            start = narrator.end()
        yield from [(start, done)] * bool(text[start:done].strip())
