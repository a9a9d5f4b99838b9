"""The constraints on a pseudo-word, parsed from the options and turned into masks.

A template has one entry for each position of a word: C (a consonant), V (a vowel), a dot (either)
or a literal symbol. A mask, of shape (positions, ids), flags the symbols allowed at each position.
A `Lexicon` is the model's alphabet, though in messages "the lexicon" is the user's real words.
A `Recipe` holds the options that normalise a text, such as case folding.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import regex

from corpuslab.models.lexicon import Lexicon
from corpuslab.runtime.arrays import Flags, Integers
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import parse_range
from corpuslab.texts.patterns import compile_pattern
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import is_vowel, matching

MAX_LENGTH = 60  # characters
# Length marks, small kana, iteration marks, combining marks and joiners.
_NEVER_FIRST = (
    r"[ーｰっッぁぃぅぇぉゃゅょゎゕゖァィゥェォャュョヮヵヶㇰ-ㇿｧ-ｯゝゞヽヾ々\p{M}\u200c\u200d]"
)


@dataclass(frozen=True)
class WordConstraints:
    """What the user requires of each word. Strings are held as lists of symbols."""

    lengths: tuple[int, int] | None  # the shortest and the longest
    prefix: list[str]
    suffix: list[str]
    template: list[str]
    vowels: list[str]  # empty for the usual vowels
    pattern: "regex.Pattern[str] | None"
    limits: dict[str, float]  # by parameter name, such as min_old20
    syllables: tuple[int, int] | None  # the fewest and the most

    @classmethod
    def parse(
        cls, arguments: Mapping[str, Any], recipe: Recipe, split: Callable[[str], list[str]]
    ) -> "WordConstraints":
        """`split` returns the symbols of a string."""

        def symbols(name: str) -> list[str]:
            return split(arguments[name] or "")

        shape = (arguments["template"] or "").strip()
        shape = shape.upper() if re.fullmatch("[cv.]+", shape) else shape
        template = [
            symbol
            for part in re.findall("[CV.]|[^CV.]+", shape)
            for symbol in ([part] if part in "CV." else split(part))
        ]
        prefix, suffix = symbols("prefix"), symbols("suffix")
        if max(len(template), len(prefix) + len(suffix)) > MAX_LENGTH:
            raise UsageError(
                f"A word has at most {MAX_LENGTH} characters. Shorten --template, "
                "--prefix or --suffix."
            )
        length = arguments["length"]
        lengths = None if length is None else parse_range(length, "--length", MAX_LENGTH)
        vowels = symbols("vowels")
        pattern = compile_pattern(arguments["pattern"], recipe) if arguments["pattern"] else None
        limits = {
            name: limit
            for name, limit in arguments.items()
            if name.startswith(("min_", "max_")) and name != "min_frequency" and limit is not None
        }
        number = arguments["syllables"]
        syllables = None if number is None else parse_range(number, "--syllables", MAX_LENGTH)
        return cls(lengths, prefix, suffix, template, vowels, pattern, limits, syllables)

    def check_letters(self, lexicon: Lexicon, spell: Callable[[str], str]) -> None:
        letters = lexicon.vocabulary.symbols[: lexicon.ordinary_count]
        literals = [symbol for symbol in self.template if symbol not in ("C", "V", ".")]
        needed = {"--prefix": self.prefix, "--suffix": self.suffix, "--template": literals}
        for flag, symbols in needed.items():
            if missing := [symbol for symbol in symbols if symbol not in letters]:
                raise UsageError(
                    f"{flag}: no word of the lexicon has “{spell(missing[0])}”. "
                    "Use only its letters."
                )
        if "V" in self.template and not any(map(self._is_vowel, letters)):
            raise UsageError(
                "--template: none of the lexicon's letters is known as a vowel. "
                "Name the vowels with --vowels."
            )

    def templates(self, words: Text) -> Sequence[Sequence[str]]:
        """Return a template for each length: by default, the 5th to 95th percentile in `words`."""
        if self.template:
            fits = not self.lengths or self.lengths[0] <= len(self.template) <= self.lengths[1]
            return [self.template] if fits else []
        sizes = np.sort(np.diff(words.line_offsets))
        low, high = int(sizes[len(sizes) // 20]), int(sizes[len(sizes) * 19 // 20])
        affix_length = len(self.prefix) + len(self.suffix)
        low = max(low, 2, affix_length + 1)  # Leave room for 1 to 3 letters beside the affixes.
        high = max(high, affix_length + 3 if affix_length else 2)
        if self.pattern:  # A pattern may need any length, so allow real words' lengths up to 20.
            low, high = 2, max(high, min(int(sizes[-1]), 20))
        low, high = self.lengths or (min(low, MAX_LENGTH), min(max(low, high), MAX_LENGTH))
        return ["." * length for length in range(low, high + 1)]

    def template_of(self, word: Sequence[str]) -> str:
        return "".join("V" if self._is_vowel(symbol) else "C" for symbol in word)

    def masks(self, lexicon: Lexicon, templates: Sequence[Sequence[str]]) -> list[Flags]:
        symbols, ids = lexicon.vocabulary.symbols, np.arange(len(lexicon))

        def only(symbol: str) -> Flags:
            return np.asarray(ids == lexicon.vocabulary.id_of(symbol))

        letter, vowel = ids < lexicon.ordinary_count, np.array(list(map(self._is_vowel, symbols)))
        classes = {".": letter, "V": letter & vowel, "C": letter & ~vowel}
        may_be_first, masks = ~matching(symbols, _NEVER_FIRST), []
        for template in templates:
            mask = np.array([classes[s] if s in classes else only(s) for s in template])
            mask[0] &= may_be_first
            mask &= max(len(self.prefix), len(self.suffix)) <= len(mask)
            for rows, affix in (mask, self.prefix), (mask[::-1], self.suffix[::-1]):
                for row, symbol in zip(rows, affix, strict=False):
                    row &= only(symbol)
            masks.append(mask)
        return masks

    def allowed_bigrams(self, lexicon: Lexicon, words: Text, any_bigram: bool) -> Integers:
        """Return the bigrams of `words` and the affixes, or all, as sorted id * size + next_id."""
        size = len(lexicon)
        assert lexicon.start is not None and lexicon.end is not None
        if any_bigram:
            firsts = np.array([*range(lexicon.ordinary_count), lexicon.start])
            return np.ravel(firsts[:, None] * size + np.flatnonzero(lexicon.generable()))
        sequences = (
            lexicon.encode(words).symbols.astype(np.int64),
            np.array([lexicon.start, *lexicon.ids_of(self.prefix)], np.int64),
            np.array([*lexicon.ids_of(self.suffix), lexicon.end], np.int64),
        )
        keys = np.sort(np.concatenate([ids[:-1] * size + ids[1:] for ids in sequences]))
        return np.compress((np.diff(keys, prepend=-1) > 0) & (keys // size != lexicon.end), keys)

    def relaxations(self) -> dict[str, "WordConstraints"]:
        """For each spelling flag that the user gave, return the constraints without that flag."""
        without = {
            "--length": replace(self, lengths=None),
            "--prefix": replace(self, prefix=[]),
            "--suffix": replace(self, suffix=[]),
            "--template": replace(self, template=[]),
            "--pattern": replace(self, pattern=None),
        }
        return {flag: relaxed for flag, relaxed in without.items() if relaxed != self}

    def _is_vowel(self, symbol: str) -> bool:
        return symbol.lower() in map(str.lower, self.vowels) if self.vowels else is_vowel(symbol)
