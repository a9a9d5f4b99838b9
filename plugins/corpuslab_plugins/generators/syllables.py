"""Finds a lexicon's vowels and the segments of its syllables, and counts a word's syllables."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
import regex

from corpuslab.runtime.arrays import Flags, Integers, following, look_up, previous, tally
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import is_vowel, matching, normalise
from corpuslab_plugins.generators.word_lists import Entries

_MORE_VOWELS = "ɑɐɒɘɚɜɝɞɤɨɯɵɶʉʊʌʏɪɩᵻաեէըիոօաეიოუაәөүұӑӗ"
_CODED_VOWELS = r"[VQY\d{}@$#&§°()*<^!]"  # in SAMPA and DISC, beside a, e, i, o and u
# In these scripts a character is a syllable or a mora.
_SYLLABIC = (
    r"[ーｰ\p{Hiragana}\p{Katakana}\p{Hangul}\p{Han}\p{Ethiopic}\p{Cherokee}\p{Canadian_Aboriginal}"
    r"\p{Yi}\u0900-\u0dff]"
)
# Small kana end the mora before them, and an Indic consonant with a virama has no vowel.
_NO_SYLLABLE = r"[ぁぃぅぇぉゃゅょゎァィゥェォャュョヮｧ-ｮ]|.*\p{ccc=9}[\u200c\u200d]?\Z"
_SEMIVOWELS, _LONE = "yw", 0.3  # Such a letter is a vowel if this share of its uses is beside none.
_FEWEST_VOWELS = 0.15  # of all letters
_LEARNT_WORDS = 20_000
CONSONANT, VOWEL, SEMIVOWEL = range(3)


class Syllabifier:
    def __init__(
        self,
        text: Text,
        entries: Entries,
        vowels: Sequence[str],
        by_language: Callable[[str], int] | None,
    ) -> None:
        """`text` has a line for each word. `vowels` are those that the user named, if any."""
        self._text, self._entries, symbols = text, entries, text.vocabulary.symbols
        shares = tally(text.symbols, len(symbols)) / len(text)
        self.is_syllabary = not vowels and shares[matching(symbols, _SYLLABIC)].sum() > 0.8
        self.classes = self._classes(vowels)  # of each symbol
        self.vowels = [symbols[at] for at in np.flatnonzero(self.classes).tolist()]
        vowel_share = shares[self.classes > 0].sum()
        self.has_syllables = self.is_syllabary or vowel_share > (0 if vowels else _FEWEST_VOWELS)
        self._by_language = None if vowels or entries.phonemes else by_language
        self._has_kana = bool(matching(symbols, r"[\p{Hiragana}\p{Katakana}]").any())
        # A spaced transcription writes a diphthong as one sign, and Cyrillic has no vowel digraphs.
        is_cyrillic = shares[matching(symbols, r"\p{Cyrillic}")].sum() > 0.5
        self._joins_vowels = entries.notation.phonemes != "spaced" and not is_cyrillic
        vowel = "|".join(map(re.escape, sorted(self.vowels, key=len, reverse=True))) or "(?!)"
        self._nucleus = re.compile(f"((?i:{vowel}){'+' * self._joins_vowels})")

    def starts_segment(self) -> Flags | None:
        """`WordList.starts_segment`."""
        if not self.has_syllables:
            return None
        classes = look_up(self.classes, self._text.symbols) > 0
        if self.is_syllabary:
            starts = ~classes
        else:
            starts = (classes != previous(classes)) | (classes & (not self._joins_vowels))
        starts[self._text.line_offsets[:-1]] = True
        return starts

    def count(self, word: str) -> int | None:
        """The lexicon's own count, else an estimate from the spelling, if one can be made."""
        if marked := self._entries.syllables.get(word):
            return len(marked)
        if not self.has_syllables or (self._has_kana and regex.search(r"\p{Han}", word)):
            return None
        if self.is_syllabary:
            return sum(not regex.match(_NO_SYLLABLE, each) for each in regex.findall(r"\X", word))
        if self._entries.syllables:
            return max(sum(map(self._learnt_count, self._contexts(word))), 1)
        return self._by_language(word) if self._by_language else max(self.nuclei(word), 1)

    def nuclei(self, word: str) -> int:
        return len(self._nucleus.findall(word))

    def _classes(self, given: Sequence[str]) -> Integers:
        """In a syllabary, the characters that are no syllable by themselves count as `VOWEL`."""
        text, symbols = self._text, self._text.vocabulary.symbols
        if self.is_syllabary:
            return matching(symbols, _NO_SYLLABLE) * VOWEL
        if given:
            return np.where([s.lower() in map(str.lower, given) for s in symbols], VOWEL, CONSONANT)
        spelt = list(map(self._entries.spell, symbols))
        names = [normalise(name, "NFD") for name in spelt]
        flags = [is_vowel(name) or name[0].lower() in _MORE_VOWELS for name in spelt]
        is_coded = self._entries.notation.phonemes == "unspaced"
        classes: Integers = (np.array(flags) | (matching(names, _CODED_VOWELS) & is_coded)) * VOWEL
        vowels, is_first = look_up(classes, text.symbols) > 0, np.zeros(len(text), bool)
        is_first[text.line_offsets[:-1]] = True
        beside = (previous(vowels) & ~is_first) | following(vowels & ~is_first)
        for letter in _SEMIVOWELS:
            is_letter = np.array([name[0].lower() == letter for name in names]) & (classes == 0)
            uses = look_up(is_letter, text.symbols)
            if (uses & ~beside).sum() > _LONE * uses.sum():
                classes[is_letter] = SEMIVOWEL
        return classes

    def _contexts(self, word: str) -> Iterator[tuple[str, ...]]:
        """For each run of vowels, yield it with more and then with less of what is around it."""
        parts = self._nucleus.split(word)
        for at in range(1, len(parts), 2):
            after = parts[at + 1] + ("$" if at + 2 == len(parts) else parts[at + 2][:1])
            before = "^" * (at == 1) + parts[at - 1]
            sides = (before[-2:], after), (before[-1:], after), ("", after), ("", "")
            yield tuple(f"{left}|{parts[at]}|{right}" for left, right in sides)

    def _learnt_count(self, contexts: tuple[str, ...]) -> int:
        return next((self._learnt[each] for each in contexts if each in self._learnt), 1)

    @cached_property
    def _learnt(self) -> Mapping[str, int]:
        """How many marked syllables a run of vowels usually has: none for the e of "make"."""
        votes: dict[str, Counter[int]] = defaultdict(Counter)
        marked = sorted(self._entries.syllables.items())
        for word, syllables in marked[:: len(marked) // _LEARNT_WORDS + 1]:
            runs = [match.start() for match in self._nucleus.finditer(word)]
            counts, start = [0] * len(runs), 0
            for syllable in syllables if runs else ():
                # A syllable goes with the run of its first vowel, or else with the run before it.
                vowel = self._nucleus.search(syllable)
                counts[max(bisect_right(runs, start + (vowel.start() if vowel else 0)) - 1, 0)] += 1
                start += len(syllable)
            for contexts, count in zip(self._contexts(word), counts, strict=True):
                for context in contexts:
                    votes[context][count] += 1
        return {key: each.most_common(1)[0][0] for key, each in votes.items() if each.total() > 1}
