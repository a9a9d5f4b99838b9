"""The real words of `pseudowords`, with what is learnt from them and measured against them."""

import math
import os
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import regex

from corpuslab.hookspecs import InputError, Language, UsageError
from corpuslab.models.scoring import score_text
from corpuslab.models.training import TrainedModel
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.sdk import Session, TextName
from corpuslab.sdk.training import Trainer
from corpuslab.texts.queries import query_symbols
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab_plugins.generators.affixes import Affixes
from corpuslab_plugins.generators.real_words import Neighbourhood, as_text, casefold
from corpuslab_plugins.generators.screening import language_of
from corpuslab_plugins.generators.syllables import Syllabifier
from corpuslab_plugins.generators.word_lists import read_lexicon, read_list

Row = dict[str, Any]
_WORDS_FOR_ORDER_4 = 10_000


class RealWords:
    """`words` are those that are imitated. `known` has every entry, also those left out."""

    def __init__(self, session: Session, trainer: Trainer, name: TextName) -> None:
        self._session, self._trainer = session, trainer
        texts, given = session.texts, session.arguments
        lowest, column = given["min_frequency"], given["frequency_column"]
        uses_frequencies = given["weighted"] or lowest is not None
        if column is not None and not uses_frequencies:
            raise UsageError("--frequency-column is for --weighted or --min-frequency. Add one.")
        entries = read_lexicon(texts, name, given["notation"], uses_frequencies, column)
        self.entries = entries
        if "--script" in entries.left_out and not entries.words:
            raise InputError(f"{entries.source.name} has no word in that script. Drop --script.")
        self.name, self.known, words = entries.source.name, entries.words, entries.words
        if chooses_words(texts.recipe):  # The text's other words are real too.
            words = list(texts.peek(entries.source, texts.recipe).text.vocabulary.symbols)
            self.known = list(dict.fromkeys(self.known + words))
        if not (words := entries.alphabetic(words)):
            raise InputError(
                f"{self.name} has no words that are made of letters. Give a word list or a text."
            )
        if lowest is not None:
            frequent = (
                word for word in words if entries.frequencies.get(word, -math.inf) >= lowest
            )
            if not (words := entries.leave_out(words, frequent, "--min-frequency")):
                highest = max(entries.frequencies.values(), default=0)
                raise InputError(f"The highest frequency is {highest:g}. Lower --min-frequency.")
        self.words, self.raw = sorted(words), entries.recipe.raw or bool(entries.phonemes)
        self.text = as_text(self.words, raw=self.raw)
        self.norms = self.read(given["norms"]) if given["norms"] else []

    def read(self, name: TextName) -> list[str]:
        """Read the distinct words of another list. Warn of those that cannot be used."""
        typed = read_list(self._session.texts, name, self.entries)
        words = self.entries.words_of(typed)
        if unknown := [each for each, word in zip(typed, words, strict=True) if not word]:
            self._session.warn(
                f"{os.fspath(name)}: {len(unknown):,} of its {len(typed):,} entries were left out, "
                f"such as “{unknown[0][:40]}”, since they cannot be written as {self.name} writes "
                "its words."
            )
        return list(filter(None, dict.fromkeys(word.removesuffix("'s") for word in words)))

    def stimuli(self, typed: Sequence[str], name: TextName | None) -> list[str]:
        """The user's own words, typed or from a list, in their order. None may be lost."""
        typed = [*typed, *(read_list(self._session.texts, name, self.entries) if name else ())]
        self.entries.mark_syllables(typed)
        words = self.entries.words_of(typed)
        for each in (each for each, word in zip(typed, words, strict=True) if not word):
            raise self._unwritable(each)
        return words

    def _unwritable(self, typed: str) -> UsageError:
        if not self.entries.phonemes:
            return UsageError(f"Nothing is left of the word “{typed[:40]}”. Give another.")
        return UsageError(
            f"{self.name} is in phonemes, and has neither the word nor the phonemes "
            f"“{typed[:40]}”. Write it as the lexicon would."
        )

    def symbols(self, word: str) -> list[str]:
        return list(word) if self.raw else regex.findall(r"\X", word)

    @cached_property
    def weights(self) -> Integers:
        """With --weighted, a word counts once more for each doubling of its frequency."""
        frequencies = self.entries.frequencies if self._session.arguments["weighted"] else {}
        if min(frequencies.values(), default=0) < 0:
            raise UsageError(
                "--weighted needs counts, and some frequencies are negative. "
                "Name a column of counts with --frequency-column."
            )
        if not (lowest := min(filter(None, frequencies.values()), default=0)):
            return np.ones(len(self.words), np.int64)
        ratios = (max(frequencies.get(word, 0) / lowest, 1) for word in self.words)
        return np.array([1 + int(math.log2(min(ratio, 2**30))) for ratio in ratios])

    @cached_property
    def model(self) -> TrainedModel:
        order = self._session.options.get("order")
        order = order or (4 if len(self.words) >= _WORDS_FOR_ORDER_4 else 3)
        lines = np.arange(len(self.words)).repeat(self.weights)
        is_weighted = len(lines) > len(self.words)
        return self._trainer.fit(self.text.select_lines(lines) if is_weighted else self.text, order)

    @cached_property
    def language(self) -> Language | None:
        """That of the spellings. Of a pronouncing dictionary, that of its headwords."""
        recipe, languages = self.entries.recipe, self._session.plugins.registry.all(Language)
        if recipe.rules or recipe.language == "none":
            return next((each for each in languages if each.name == recipe.language), None)
        spellings = sorted(self.entries.pronunciations) if self.entries.phonemes else self.words
        return language_of(casefold(spellings), languages) if spellings else None

    @cached_property
    def syllabifier(self) -> Syllabifier:
        vowels = self.parse(self._session.arguments["vowels"] or "")
        counter = self.language.count_syllables if self.language else None
        return Syllabifier(self.text, self.entries, vowels, counter)

    @cached_property
    def classes(self) -> Integers:
        """`Syllabifier.classes`, for each id of the model. Its markers count as consonants."""
        classes = self.syllabifier.classes
        return np.append(classes, np.zeros(len(self.model.model.lexicon) - len(classes), int))

    @cached_property
    def affixes(self) -> Affixes:
        return Affixes(sorted(set(casefold(self.words))))

    @cached_property
    def neighbourhood(self) -> Neighbourhood:
        return Neighbourhood(self.norms or self.known, raw=self.raw)

    def parse(self, string: str) -> list[str]:
        """The symbols of a string that the user typed, such as a prefix."""
        if not (string := string.strip()):
            return []
        if not self.entries.phonemes:
            return query_symbols(string, self.entries.recipe)
        if not (phonemes := self.entries.phonemes_of(string)):
            raise self._unwritable(string)
        return list(phonemes)

    def ending(self, word: str) -> str:
        """The word's regular ending. "Thing" has none, since a stem needs a syllable."""
        ending, syllabifier = self.affixes.ending(word), self.syllabifier
        has_stem = syllabifier.is_syllabary or syllabifier.nuclei(word.removesuffix(ending))
        return ending if has_stem else ""

    def log_probabilities(self, ids: Integers) -> Floats:
        """Those of words of one length, which are given as rows of ids, under the n-gram model."""
        offsets = np.arange(len(ids) + 1) * ids.shape[1]
        return self._score(Text(self.text.vocabulary, ids.ravel(), offsets))

    def _score(self, text: Text) -> Floats:
        scores = score_text(self.model, text)
        return np.asarray(np.add.reduceat(scores.logs, scores.line_offsets[:-1]))

    def describe(self, words: Sequence[str]) -> list[Row]:
        """Return a row of all the statistics for each word."""
        logs = self._score(as_text(words, raw=self.raw)).tolist() if words else []
        measured = zip(words, logs, self.neighbourhood.measure(words), strict=True)
        return [self.completed({"word": w, "log_probability": p, **row}) for w, p, row in measured]

    def completed(self, row: Row) -> Row:
        """Return the row with its word's number of syllables and mean bigram frequency."""
        word = row["word"]
        frequency = self.neighbourhood.bigram_frequency(word)
        return row | {"syllables": self.syllabifier.count(word), "bigram_frequency": frequency}


def chooses_words(recipe: Recipe) -> bool:
    """Whether the options take only some words, or their lemmas, from running text."""
    return bool(recipe.layer == "lemma" or recipe.pos or recipe.dictionary)
