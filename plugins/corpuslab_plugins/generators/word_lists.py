"""Reads the lexicon and the other lists of `pseudowords`, which may also be running text."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import filterfalse

import numpy as np
import regex

from corpuslab.runtime.arrays import look_up, tally
from corpuslab.sdk import TextName
from corpuslab.sdk.texts import Input, TextLoader
from corpuslab.texts.preparation import prepared_strings
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import matching
from corpuslab_plugins.generators.lexicon_tables import LexiconTable, with_headwords
from corpuslab_plugins.generators.notation import Entry, Notation, Phonemes, is_comment

_MAX_ENTRY_LENGTH = 20  # characters in a line of a word list, on average
_LETTERS = regex.compile(r"[\p{L}\p{M}\u200c\u200d]+")
_NOT_LETTERS = (
    ("a space", r"\s"),
    ("a hyphen", r"\p{Pd}"),
    ("an apostrophe", "'"),
    ("a digit", r"\d"),
)
_FEWEST_FOR_MARKS = 20  # In a shorter list, a few hyphens may be chance.
REPEATED = "being repeated"


@dataclass
class Entries:
    """A list's distinct words, normalised. A phoneme is one character of `phonemes`."""

    source: Input
    recipe: Recipe
    words: list[str]
    column: str = ""  # the heading of its words, if it is a table
    notation: Notation = field(default_factory=Notation)
    phonemes: Phonemes | None = None
    syllables: dict[str, tuple[str, ...]] = field(default_factory=dict)  # where they are marked
    pronunciations: dict[str, str] = field(default_factory=dict)  # by headword, in lower case
    frequencies: Mapping[str, float] = field(default_factory=dict)  # if they were asked for
    left_out: dict[str, list[str]] = field(default_factory=dict)  # the entries, by the reason

    def spell(self, word: str) -> str:
        return self.phonemes.spell(word) if self.phonemes else word

    def words_of(self, typed: Sequence[str]) -> list[str]:
        """Read strings in this list's notation. A headword stands for its pronunciation.

        A string with a phoneme that the list lacks gives "".
        """
        if self.phonemes:
            spoken = (self.pronunciations.get(each.strip().lower()) for each in typed)
            return [a or self.phonemes_of(b) for a, b in zip(spoken, typed, strict=True)]
        words = [self.notation.parse(" ".join(each.split())).word for each in typed]
        return [word.strip() for word in prepared_strings(words, self.recipe)] if words else []

    def phonemes_of(self, transcription: str) -> str:
        assert self.phonemes
        return self.phonemes.encode(self._parse_alone(transcription).word)

    def mark_syllables(self, typed: Sequence[str]) -> None:
        """Let the syllable marks that a user has typed override the list's own."""
        for each, word in zip(typed, self.words_of(typed), strict=True):
            if word and len(pieces := self._parse_alone(each).syllables) > 1:
                self.syllables[word] = tuple(
                    map(self.phonemes.encode, pieces) if self.phonemes else self.words_of(pieces)
                )

    def _parse_alone(self, string: str) -> Entry:
        return replace(self.notation, has_headwords=False).parse(string.strip())

    def leave_out(self, words: Sequence[str], kept: Iterable[str], reason: str) -> list[str]:
        """Return `kept`, and note the reason for the rest of `words`."""
        if len(kept := list(kept)) < len(words):
            self.left_out[reason] = list(filterfalse(set(kept).__contains__, words))
        return kept

    def alphabetic(self, words: Sequence[str]) -> list[str]:
        """Leave out the words with a digit, a hyphen or a space, which no new word should have."""
        if self.phonemes:
            return list(words)
        kept = [word for word in words if word.isalpha() or _LETTERS.fullmatch(word)]
        for word in filterfalse(set(kept).__contains__, words if len(kept) < len(words) else ()):
            signs = (name for name, pattern in _NOT_LETTERS if regex.search(pattern, word))
            reason = f"having {next(signs, 'a sign that is no letter')}"
            self.left_out.setdefault(reason, []).append(word)
        return kept


def spelling(recipe: Recipe) -> Recipe:
    """The options that normalise a word's letters, without those that choose or replace words."""
    return replace(recipe, unit="char", layer="form", pos=())


def read_lexicon(
    texts: TextLoader, name: TextName, stated: str, with_frequencies: bool, column: str | None
) -> Entries:
    """`stated` is the value of --notation, and `column` that of --frequency-column."""
    file = _ListFile(texts, name)
    entries = Entries(file.source, file.recipe, [], file.heading, Notation.of(file.lines, stated))
    if entries.notation != Notation():
        words = _read_marked(entries, file.lines)
    elif _is_word_list(text := file.corpus.text):
        words = text.lines(text.line_count)
        if stated != "plain" and (marked := file.table.marked_spellings(file.lines)):
            entries.notation = marked[0]
            _read_marked(entries, list(marked[1].values()))
    else:
        words = file.as_running_text()
    file.record(entries.notation)
    if with_frequencies:
        entries.frequencies = _frequencies(entries, file, column)
    words = list(filter(None, (word.strip().removesuffix("'s") for word in words)))
    entries.words = list(dict.fromkeys(words))
    if file.lines:  # Running text has no entries that could be repeated.
        repeats = (
            Counter(words) - Counter(entries.words)
            if len(entries.words) < len(words)
            else Counter()
        )
        # The reader of word lists has already dropped some, and kept only their number.
        dropped = sum(report.removed.get("duplicate", 0) for report in file.corpus.reports)
        if repeats or dropped:
            entries.left_out[REPEATED] = [*repeats.elements(), *[""] * dropped]
    if (names := texts.recipe.script) and file.lines and not entries.phonemes:
        scripts = "".join(rf"\p{{Script={script}}}" for script in names)
        in_script = regex.compile(rf"[{scripts}][{scripts}\p{{M}}ーｰ'-]*").fullmatch
        entries.words = entries.leave_out(
            entries.words, filter(in_script, entries.words), "--script"
        )
    return entries


def read_list(texts: TextLoader, name: TextName, lexicon: Entries) -> list[str]:
    """Return a list's entries in order, for `lexicon.words_of`. Running text gives its words."""
    file = _ListFile(texts, name)
    notation, lines = Notation.of(file.lines), list(filterfalse(is_comment, file.lines))
    if notation.has_headwords:
        parsed = map(notation.parse, lines)
        is_alike = notation.phonemes == lexicon.notation.phonemes
        entries = [entry.word if is_alike else entry.headword for entry in parsed]
    elif _are_entries(
        cells := [line.partition("\t")[0].strip() for line in lines], notation, lexicon
    ):
        entries = cells
        if (
            lexicon.notation == Notation()
            and not notation.phonemes
            and len(lines) >= _FEWEST_FOR_MARKS
        ):
            entries = [notation.parse(cell).word for cell in cells]
    else:
        entries = file.as_running_text()
    file.record(notation)
    return list(filter(None, entries))


class _ListFile:
    """A text as its reader gives it: its `lines`, and its `table` if it is one."""

    def __init__(self, texts: TextLoader, name: TextName) -> None:
        self._texts, source = texts, texts.find(name)
        self.table = LexiconTable(source)
        self.source, self.heading = with_headwords(texts, source, self.table)
        # --script applies to whole words: the Latin part of a mixed word is no word.
        self.recipe = texts.recipe_for(self.source, replace(spelling(texts.recipe), script=()))
        self.corpus = texts.peek(self.source, self.recipe)
        documents = (document for work in self.corpus.files for document in work.documents())
        self.lines = list(map(str.strip, "\n".join(each.text for each in documents).split("\n")))

    def as_running_text(self) -> list[str]:
        """Return its distinct words. It then has no `lines`."""
        recipe = replace(spelling(self._texts.recipe), unit="word")
        self.corpus, self.lines = self._texts.peek(self.source, recipe), []
        return list(self.corpus.text.vocabulary.symbols)

    def record(self, notation: Notation) -> None:
        for report in self.corpus.reports if notation.phonemes else ():
            # The reader takes phonemes for markup, and warns of it.
            report.warnings = [each for each in report.warnings if "as plain text" not in each]
        self._texts.record(self.source, self.corpus.reports)


def _are_entries(lines: Sequence[str], notation: Notation, lexicon: Entries) -> bool:
    """Whether the lines are entries, which may be of two or three words, and not running text."""
    if notation.phonemes or lexicon.notation.phonemes == "spaced":
        return True
    is_prose = regex.compile(r"[,;、。，]|\s.*\s.*\s|.{40}").search
    return sum(map(bool, map(is_prose, lines))) < 0.2 * len(lines)


def _read_marked(entries: Entries, lines: Sequence[str]) -> list[str]:
    """Return the words of these lines, and give `entries` their syllables and pronunciations."""
    parsed = list(map(entries.notation.parse, filterfalse(is_comment, lines)))
    if entries.notation.phonemes:
        phonemes = entries.phonemes = Phonemes(entries.notation, (entry.word for entry in parsed))
        pieces = [tuple(map(phonemes.encode, entry.syllables or [entry.word])) for entry in parsed]
    else:
        # A space keeps a word's syllables apart while they are normalised.
        spaced = [" ".join(s.replace(" ", "_") for s in e.syllables or [e.word]) for e in parsed]
        pieces = [tuple(each.split()) for each in prepared_strings(spaced, entries.recipe)]
    words = list(map("".join, pieces))
    if entries.notation.syllable_mark:
        entries.syllables = dict(zip(words[::-1], pieces[::-1], strict=True))
    if entries.notation.has_headwords:  # The first of a word's pronunciations wins.
        headwords = (entry.headword.lower() for entry in parsed[::-1])
        entries.pronunciations = dict(zip(headwords, words[::-1], strict=True))
    return words


def _frequencies(entries: Entries, file: _ListFile, column: str | None) -> dict[str, float]:
    """From a table's column, or from the counts in running text."""
    if file.lines:
        listed = file.table.frequencies(file.lines, column)
        words, numbers = entries.words_of(list(listed)), list(listed.values())
    else:
        words = list(file.corpus.text.vocabulary.symbols)
        numbers = tally(file.corpus.text.symbols, len(words)).tolist()
    return file.table.totals([word.removesuffix("'s") for word in words], numbers)


def _is_word_list(text: Text) -> bool:
    """Return whether the lines are short, and under a fifth of them have more than one word."""
    is_separator = look_up(matching(text.vocabulary.symbols, r"[\s、。，]"), text.symbols)
    has_several = np.logical_or.reduceat(is_separator, text.line_offsets[:-1])
    return bool(has_several.mean() < 0.2 and len(text) < _MAX_ENTRY_LENGTH * text.line_count)
