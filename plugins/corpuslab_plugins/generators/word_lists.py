"""Reads a word list, a pronouncing dictionary or running text as a list of distinct words."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import filterfalse

import numpy as np
import regex

from corpuslab.runtime.arrays import look_up, tally
from corpuslab.sdk import TextName
from corpuslab.sdk.texts import Corpus, Input, TextLoader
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
    notation: Notation = field(default_factory=Notation)
    phonemes: Phonemes | None = None
    syllables: dict[str, tuple[str, ...]] = field(default_factory=dict)  # where they are marked
    pronunciations: dict[str, str] = field(default_factory=dict)  # by headword, in lower case
    frequencies: Mapping[str, float] = field(default_factory=dict)  # if they were asked for
    left_out: dict[str, list[str]] = field(default_factory=dict)  # the entries, by the reason

    def spell(self, word: str) -> str:
        return self.phonemes.spell(word) if self.phonemes else word

    def words_of(self, typed: Sequence[str]) -> list[str]:
        """Read strings in this list's notation. A headword stands for its pronunciation."""
        if self.phonemes:
            spoken = (self.pronunciations.get(each.strip().lower()) for each in typed)
            return [a or self.phonemes_of(b) for a, b in zip(spoken, typed, strict=True)]
        words = [self.notation.parse(" ".join(each.split())).word for each in typed]
        return [word.strip() for word in prepared_strings(words, self.recipe)] if words else []

    def phonemes_of(self, transcription: str) -> str:
        assert self.phonemes
        bare = replace(self.notation, has_headwords=False)
        return self.phonemes.encode(bare.parse(transcription.strip()).word)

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


def read_entries(
    texts: TextLoader,
    name: TextName,
    *,
    lexicon: Entries | None = None,
    with_frequencies: bool = False,
    frequency_column: str | None = None,
) -> Entries:
    """A word list keeps its order. Beside a transcribed `lexicon`, it is read as phonemes too."""
    source, recipe = texts.find(name), spelling(texts.recipe)
    source = with_headwords(texts, source, table := LexiconTable(source))
    # --script applies to whole words: the Latin part of a mixed word is no word.
    corpus = texts.peek(source, replace(recipe, script=()))
    documents = (document for work in corpus.files for document in work.documents())
    lines = "\n".join(document.text for document in documents).split("\n")
    notation, own_recipe = Notation.of(lines), texts.recipe_for(source, replace(recipe, script=()))
    is_guess = notation.phonemes or len(lines) < _FEWEST_FOR_MARKS
    if lexicon and not notation.has_headwords and is_guess:  # It is written as the lexicon is.
        notation = Notation()
    entries = Entries(source, own_recipe, [], notation)
    if lexicon and lexicon.phonemes and not notation.has_headwords:
        words = lexicon.words_of(list(filterfalse(is_comment, lines)))
    elif notation != Notation():
        words = _read_marked(entries, lines, lexicon)
    elif _is_word_list(corpus.text):
        words = corpus.text.lines(corpus.text.line_count)
        if lexicon:
            words = words if lexicon.notation == Notation() else lexicon.words_of(words)
        elif column := table.marked_spellings(lines):
            entries.notation, marked = column
            _read_marked(entries, list(marked.values()), None)
    else:
        corpus, lines = texts.peek(source, replace(recipe, unit="word")), []
        words = list(corpus.text.vocabulary.symbols)
    texts.record(source, corpus.reports)
    if with_frequencies:
        entries.frequencies = _frequencies(entries, corpus, table, lines, frequency_column)
    words = list(filter(None, (word.strip().removesuffix("'s") for word in words)))
    entries.words = list(dict.fromkeys(words))
    if len(entries.words) < len(words):
        repeats = Counter(words)
        repeats.subtract(entries.words)
        entries.left_out[REPEATED] = list(repeats.elements())
    if recipe.script and lines and not entries.phonemes:
        scripts = "".join(rf"\p{{Script={script}}}" for script in recipe.script)
        in_script = regex.compile(rf"[{scripts}][{scripts}\p{{M}}ーｰ'-]*").fullmatch
        entries.words = entries.leave_out(
            entries.words, filter(in_script, entries.words), "--script"
        )
    return entries


def _read_marked(entries: Entries, lines: Sequence[str], lexicon: Entries | None) -> list[str]:
    """Return the words of these lines, and give `entries` their syllables and pronunciations."""
    parsed: list[Entry] = list(map(entries.notation.parse, filterfalse(is_comment, lines)))
    if lexicon and not lexicon.phonemes:  # Beside a lexicon of spellings, only headwords serve.
        return lexicon.words_of([entry.headword or entry.word for entry in parsed])
    if entries.notation.phonemes:
        given = lexicon.phonemes if lexicon else None
        phonemes = entries.phonemes = given or Phonemes.of(
            entries.notation, (e.word for e in parsed)
        )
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


def _frequencies(
    entries: Entries, corpus: Corpus, table: LexiconTable, lines: Sequence[str], column: str | None
) -> dict[str, float]:
    """From a table's column; or from the counts in running text, which has no `lines`."""
    if lines:
        listed = table.frequencies(lines, column)
        words, numbers = entries.words_of(list(listed)), list(listed.values())
    else:
        words = list(corpus.text.vocabulary.symbols)
        numbers = tally(corpus.text.symbols, len(words)).tolist()
    totals: dict[str, float] = defaultdict(float)
    for word, number in zip(words, numbers, strict=True):
        totals[word.removesuffix("'s")] += number
    return dict(totals)


def _is_word_list(text: Text) -> bool:
    """Return whether the lines are short, and under a fifth of them have more than one word."""
    is_separator = look_up(matching(text.vocabulary.symbols, r"[\s、。，]"), text.symbols)
    has_several = np.logical_or.reduceat(is_separator, text.line_offsets[:-1])
    return bool(has_several.mean() < 0.2 and len(text) < _MAX_ENTRY_LENGTH * text.line_count)
