"""Joins the words that a printer broke at the end of a line or a page.

A reader puts `BREAK` after each hyphen that ends a printed line. Whether that hyphen belongs to the
word, as in "well-known", is decided by how the rest of the text spells it.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

from corpuslab.hookspecs import Document

BREAK = "\ufdd6"  # a Unicode noncharacter, so no text has it
SOFT_HYPHENS = ("\u00ad", "¬")  # These never belong to the word.
HYPHENS = ("-", "\u2010", "⸗", *SOFT_HYPHENS)
_LETTERS = r"[\p{L}\p{M}]{1,60}+"
_BROKEN_WORD = rf"(?P<hyphen>.?){BREAK}+\s*+(?=(?P<second>{_LETTERS})?(?P<after>.?))"
_COMPOUND = rf"\b({_LETTERS})[-\u2010⸗](?=({_LETTERS}))"
_ENGLISH = (  # compounds that English hyphenates
    r"(?i)(?:self|well|half|(?:twen|thir|for|fif|six|seven|eigh|nine)ty)-(?!ish|.ess|ing|pen)..."
)
_LINKS, _PREFIXES = ("in", "of", "the", "and", "to", "a"), ("pre", "sub", "two", "one", "in", "up")
_CONJUNCTIONS = ("and", "or", "und", "oder", "sowie", "bzw", "og", "och", "eller")


def join_broken_words(
    documents: list[Document], *, joint: str = "", hyphenates: bool = True
) -> list[Document]:
    """Resolve each `BREAK`. `joint` is put between the halves of a word.

    `hyphenates` is the guess, for a text too short to show it, of whether the printer broke words.
    """
    if not any(BREAK in document.text for document in documents):
        return documents
    import regex

    breaks = [list(regex.finditer(_BROKEN_WORD, document.text)) for document in documents]
    last_word = regex.compile(rf"(?r){_LETTERS.removesuffix('+')}").match
    halves = {
        match: (first[0], match["second"])
        for matches in breaks
        for match in matches
        if match["second"] and (first := last_word(match.string, 0, match.start()))
    }
    spelling = _Spelling("\n".join(each.text for each in documents), halves.values(), hyphenates)

    def edits(matches: list[regex.Match[str]], block_end: str) -> Iterator[tuple[int, int, str]]:
        for match in matches:
            gap, hyphen = match[0][len(match["hyphen"]) :].lstrip(BREAK), match["hyphen"]
            after_hyphen, word = match.end("hyphen"), halves.get(match)
            if hyphen not in HYPHENS:
                yield after_hyphen, match.end(), gap
            elif block_end in gap and not (word and word[1].islower()):
                yield after_hyphen, match.end(), gap  # The paragraph ends in a dash.
            elif hyphen in SOFT_HYPHENS:
                yield match.start(), match.end(), joint
            elif word and match["after"] == " " and spelling.is_suspended(*word):
                yield after_hyphen, match.end(), gap or " "
            else:
                is_link = match["after"] == "-" and match["second"] in _LINKS  # mother-in-law
                is_solid = word is not None and not is_link and spelling.is_solid(*word)
                yield match.start() if is_solid else after_hyphen, match.end(), joint

    return [
        document.edited(edits(matches, "\n" if document.marked_up else "\n\n"))
        for document, matches in zip(documents, breaks, strict=True)
    ]


class _Spelling:
    """How a text writes its words where no line break intervenes."""

    def __init__(self, text: str, broken: Iterable[tuple[str, str]], hyphenates: bool) -> None:
        import regex

        text = regex.sub(rf"\b{_LETTERS}.{BREAK}+\s*+{_LETTERS}", " ", text)
        self._exact = Counter(regex.findall(_LETTERS, unicodedata.normalize("NFC", text)))
        self._words: Counter[str] = Counter()
        for word, count in self._exact.items():
            self._words[_key(word)] += count
        self._compounds = Counter(regex.findall(_COMPOUND, _key(text)))
        self._firsts = {first for first, _ in self._compounds}
        self._seconds = {second for _, second in self._compounds}
        margins = [self._margin(*halves) for halves in broken]
        votes = sum((margin > 0) - (margin < 0) for margin in margins)
        self._hyphenates = votes > 0 or (votes == 0 and hyphenates)

    def is_solid(self, first: str, second: str) -> bool:
        """Whether the word is written without a hyphen."""
        if margin := self._margin(first, second):
            return margin > 0
        if (second[0].isupper() and not first.isupper()) or re.match(_ENGLISH, f"{first}-{second}"):
            return False
        # Two whole words, of which the text makes other compounds: "well-made", so "well-read".
        are_words = self._words[_key(first)] and self._exact[unicodedata.normalize("NFC", second)]
        compounds = _key(first) in self._firsts or _key(second) in self._seconds
        return self._hyphenates and not (are_words and compounds and len(first) > 2 < len(second))

    def is_suspended(self, first: str, second: str) -> bool:
        """Whether the hyphen stands for a word's missing half, as in "pre- and post-war"."""
        is_ending = (
            second in ("or", "and") and self._hyphenates and first not in _PREFIXES
        )  # sail-or
        return second in _CONJUNCTIONS and not (is_ending or self._words[_key(first + second)])

    def _margin(self, first: str, second: str) -> int:
        """How much more often the word is written without a hyphen than with one."""
        return self._words[_key(first + second)] - self._compounds[_key(first), _key(second)]


def _key(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()  # This also makes ſ an s.
