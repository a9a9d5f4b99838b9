"""Plain text, taken whole, with a warning if the file seems to be in a format that no reader knows.

The warning rests on no one format. It needs a large share of markup, of numbers or of labels.
"""

import re
from collections import Counter

from corpuslab.hookspecs import Document, Reader, Source

_SAMPLE = 2_000  # characters, from each of the file's start, middle and end
_MARKUP = r"""(?x)
    </?[A-Za-z!?][^<>\n]{0,200}> | &\#?\w{2,8};                        # SGML
  | \\[A-Za-z]+\*?(?:\{[^{}\n]{0,60}\})? | \{[^{}\n]{1,200}\}          # TeX, templates
  | \[\[[^\[\]\n]{1,200}\]\] | '''+ | (?m:^[ ]*={2,6}[^=\n]{1,80}={2,6})  # wikis
  | \[/\w{1,10}\] | \[\w{1,10}=[^\]\n]{0,200}\] | \([A-Z][A-Z$\d-]{0,9}(?=[ ]\(|[ ][^\s()]+\))
  | "\w{1,30}"[ ]?: | \b[A-Za-z_]\w{0,30}[ ]?=[ ]?["'\d][^\s]{0,40}    # keys and values
  | \b\w{1,30}(?:[|_^][A-Za-z][\w-]{0,30}|/[A-Z][A-Z\d$]{1,6}\b)+      # a word with its tags
  | \bhttps?://[^\s]{1,300}
"""
_SYNTAX_CHARACTER = r"""[<\\{\[=|_^/&]|'''|":|\([A-Z]+ """  # Every match of _MARKUP has one.
_NUMBER = r"(?<![^\s(\[<,;|])[-+]?\d[\d.,:;/_-]*+(?![^\s)\]>,;|])"
# A label opens a line: a tag, a code, a number, or a speaker's name.
_LABEL = r"""(?x)[ \t]*(
    <(?!s>|unk>)[^<>]{1,60}> | \[[^\[\]]{1,40}\] | [@*%\\.#$][A-Za-z]\w{0,20}(?=[:\s]|$)
  | \(?\d[\d.:/,-]{0,20}+(?![A-Za-z])
  | [^\s:：.,;!?"“'‘「]{1,20}(?:[ ][^\s:：.,;!?]{1,20}){0,2}
    (?:(?<![曰云說说道])(?<!said)[:：]|(?=\t))
  | [A-Z][A-Z\d]++(?:[ ][A-Z]{2,}){0,2}(?=\.|[ ]{2}|$)
  | (?!(?:Mrs?|[DS][rt]|Yes|No)\.)[A-Z][a-z]{1,12}(?=\.(?:[ ]|$))
)"""
_LAST_LABEL = r"(?<=\S)[ \t]+([A-Z][A-Z\d$-]{0,9}|\d+|_)\Z"  # the last column of a table of words
_MIN_MARKUP, _MIN_NUMBERS, _MIN_LABELS = 0.12, 0.25, 0.04  # shares of the visible characters


def read(source: Source) -> list[Document]:
    warn_if_not_prose(source, document := Document(source.text))
    return [document]


def warn_if_not_prose(source: Source, document: Document) -> None:
    text = document.text
    last = len(text) - _SAMPLE
    starts = (0, last // 2, last) if len(text) > 3 * _SAMPLE else ()
    excerpts = [_whole_lines(text, start) for start in starts] or [text]
    lines = [line.rstrip() for part in excerpts for line in part.split("\n") if line.strip()]
    if lines and (found := _markup(lines) or _numbers(lines) or _labels(lines)):
        kind, line = found
        offsets, numbers = document.origins()
        number = numbers[max(int(offsets.searchsorted(text.find(line), "right")) - 1, 0)]
        source.warn(
            f"it was read as plain text, but much of it is {kind}, which were counted too. Line "
            f"{number:,} is “{' '.join(line.split())[:80]}”. Export its bare text, or name a "
            "--reader."
        )


def _whole_lines(text: str, start: int) -> str:
    excerpt = text[start : start + _SAMPLE]
    return excerpt[excerpt.find("\n", 0, _SAMPLE // 2) + 1 :] if start else excerpt


def _markup(lines: list[str]) -> tuple[str, str] | None:
    """If the lines are largely markup, return that finding with a line that shows it."""
    marked = [line for line in lines if re.search(_SYNTAX_CHARACTER, line)]
    # <s>, </s> and <unk> are a language model's own symbols.
    sizes = [_size(re.findall(_MARKUP, re.sub("</?s>|<unk>", "", line))) for line in marked]
    if sum(sizes) < max(_MIN_MARKUP * _size(lines), 20):
        return None
    return "tags or commands", marked[sizes.index(max(sizes))]


def _numbers(lines: list[str]) -> tuple[str, str] | None:
    numeric = [line for line in lines if re.search(r"\d", line)]
    sizes = [_size(re.findall(_NUMBER, line)) for line in numeric]
    if sum(sizes) < max(_MIN_NUMBERS * _size(lines), 30):
        return None
    return "numbers", numeric[sizes.index(max(sizes))]


def _labels(lines: list[str]) -> tuple[str, str] | None:
    """Labels are few and come back often, if numbers are taken as all alike."""
    # In a play, only some lines open with a name. A last column is in nearly all of them.
    for find, min_lines in (re.compile(_LABEL).match, 0.15), (_last_label, 0.8):
        labelled = [(match[1], line) for line in lines if (match := find(line))]
        shapes = [re.sub(r"\d+", "0", label) for label, _ in labelled]
        counts = Counter(shapes)
        repeated = [pair for pair, shape in zip(labelled, shapes, strict=True) if counts[shape] > 1]
        # Codes such as %mor and @Begin need not be repeated to be labels.
        codes = [pair for pair in labelled if pair[0][0] in "@*%\\"]
        found = max(repeated, codes, key=len)
        share = _size([label for label, _ in found]) / _size(lines)
        needed = min_lines if share >= _MIN_LABELS else max(min_lines, 0.6)
        if len(found) >= max(needed * len(lines), 3):
            return "repeated labels or numbers", found[len(found) // 2][1]
    return None


def _last_label(line: str) -> re.Match[str] | None:
    if line[-1].islower() or line[-1] in "I.,;:!?\"'":
        return None
    is_row = line.count(" ") < 10 and not line.isupper()
    return re.search(_LAST_LABEL, line[-200:]) if is_row else None


def _size(strings: list[str]) -> int:
    """The number of visible characters."""
    return len("".join("".join(strings).split()))


READER = Reader(
    name="plain",
    summary="Plain text, taken whole.",
    claims=lambda _: 1,  # the lowest confidence, so any other reader that claims a file wins
    read=read,
)
