"""Screens out pseudo-words that are real after all, plainly made from real words, or offensive."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property

import regex

from corpuslab.hookspecs import Language
from corpuslab.texts.tokens import normalise
from corpuslab_plugins.generators.affixes import SHORTEST_STEM, Affixes
from corpuslab_plugins.generators.real_words import casefold

Test = Callable[[str], bool]  # whether a case-folded word fails
_FOR_ONE_EDIT, _FOR_EDIT_INSIDE = 4, range(6, 9)  # the lengths of such offensive words
_TO_HIRAGANA = {code: code - ord("ァ") + ord("ぁ") for code in range(ord("ァ"), ord("ヶ") + 1)}
_SAMPLE, _MOST, _CLEAR_LEAD = 200, 0.5, 0.2


def screening_tests(
    real: set[str], affixes: Affixes, is_word: Test | None, offensive: "Resemblance"
) -> dict[str, Test]:
    """The tests, by the reason that a result gives for what each removes."""
    tests: dict[str, Test | None] = {
        "being in the dictionary": is_word,
        "resembling an offensive word": offensive if offensive.words else None,
        "being a real word with an ending": lambda word: affixes.is_inflected(word, real),
        "being a real word with a prefix": lambda word: affixes.is_prefixed(word, real),
        "being two real words joined": lambda word: any(
            word[:cut] in real and word[cut:] in real
            for cut in range(SHORTEST_STEM, len(word) - SHORTEST_STEM + 1)
        ),
    }
    return {reason: test for reason, test in tests.items() if test}


class Resemblance:
    """Tests whether a word contains one of `words`, or is one letter from one.

    Accents, and the difference between hiragana and katakana, are ignored.
    """

    def __init__(
        self, words: Iterable[str], *, however_short: bool = False, phonemes: bool = False
    ) -> None:
        """Unless `however_short`, a short word only counts where it stands whole in another."""
        listed = {_plain(word) for word in casefold(list(words)) if word and " " not in word}
        # Two letters stand inside too many words, but two Chinese characters or kana do not.
        self.words = {
            w for w in listed if however_short or len(w) > (2 if phonemes or w < "\u2e80" else 1)
        }
        self._lengths = sorted(set(map(len, self.words)))
        self._near = [w for w in self.words if however_short or len(w) >= _FOR_ONE_EDIT]

    def __call__(self, word: str) -> bool:
        from rapidfuzz.distance import Levenshtein
        from rapidfuzz.process import extractOne

        word = _plain(word)
        inner = [word[at : at + n] for n in self._lengths for at in range(len(word) - n + 1)]
        return (
            not self.words.isdisjoint(inner)
            or not self._gapped.isdisjoint(_with_gaps(inner))
            or bool(extractOne(word, self._near, scorer=Levenshtein.distance, score_cutoff=1))
        )

    @cached_property
    def _gapped(self) -> set[str]:
        return set(_with_gaps(self.words))


def _with_gaps(words: Iterable[str]) -> list[str]:
    """Each long word with a gap for each letter in turn. Those that differ in one letter meet."""
    long = (word for word in words if len(word) in _FOR_EDIT_INSIDE)
    return [f"{word[:at]} {word[at + 1 :]}" for word in long for at in range(len(word))]


def _plain(word: str) -> str:
    if word.isascii():
        return word
    bare = normalise(regex.sub(r"(?<=[\p{Latin}\p{Greek}])\p{Mn}+", "", normalise(word, "NFD")))
    return bare.translate(_TO_HIRAGANA)


def language_of(words: Sequence[str], languages: Sequence[Language]) -> Language | None:
    """Tell the language of a word list, in which no word is more frequent than another.

    It has most of that language's function words, or else is mostly in its dictionary.
    """
    listed, shares = set(words), {}
    for language in languages:
        with suppress(Exception):  # Nobody asked for this language, so its fault is not fatal.
            if language.function_words and (own := set(language.function_words())):
                shares[language.name] = len(own & listed) / len(own)
    by_name, ranked = (
        {each.name: each for each in languages},
        sorted(shares, key=shares.__getitem__),
    )
    best, second = (shares[name] for name in ranked[:-3:-1])
    if best > max(_MOST, second + _CLEAR_LEAD):
        return by_name[ranked[-1]]
    sample = words[:: len(words) // _SAMPLE + 1]
    for name in dict.fromkeys([ranked[-1]] * (best > 0.05) + ["en"]):
        if (is_word := by_name[name].is_word) and sum(map(is_word, sample)) > 0.8 * len(sample):
            return by_name[name]
    return None
