"""Makes the words that the options of `pseudowords` ask for, with one speller or another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from corpuslab.hookspecs import Language, Speller, UsageError, WordAutomaton, WordList
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime.options import as_keywords
from corpuslab.runtime.parameters import flag_of
from corpuslab.sdk import Session
from corpuslab.sdk.results import quoted
from corpuslab_plugins.generators.constrained_sampling import model_automaton
from corpuslab_plugins.generators.constraints import MAX_LENGTH, WordConstraints
from corpuslab_plugins.generators.lexicon import RealWords, Row
from corpuslab_plugins.generators.matching import Matcher
from corpuslab_plugins.generators.real_words import casefold
from corpuslab_plugins.generators.screening import Resemblance, Test, screening_tests
from corpuslab_plugins.generators.selection import WordTests
from corpuslab_plugins.generators.spellers import NO_SYLLABLES
from corpuslab_plugins.generators.word_sampling import RejectionSampler

DEFAULT_OVERLAP = 2 / 3
_SMALL_LEXICON = 500  # words; a smaller lexicon lacks many of its language's bigrams


class Made(NamedTuple):
    method: str
    rows: list[Row]  # With targets, each has its target's statistics, as like_old20 and so on.
    tests: WordTests
    warnings: list[str]


@dataclass
class Request:
    session: Session
    real: RealWords
    seed: int

    def __post_init__(self) -> None:
        real, given = self.real, self.session.arguments
        self.constraints = WordConstraints.parse(given, real.entries.recipe, real.parse)
        if real.entries.phonemes and not self.constraints.vowels:
            self.constraints = replace(self.constraints, vowels=real.syllabifier.vowels)
        self.constraints.check_letters(real.model.model.lexicon, real.entries.spell)
        if self.constraints.syllables and not real.syllabifier.has_syllables:
            raise UsageError(f"--syllables: {NO_SYLLABLES}.")
        self.targets = self._targets(given["like"], given["like_file"])
        listed = {
            "being in the lexicon": real.known + self.targets,
            "--norms": real.norms,
            "--exclude": [word for each in given["exclude"] for word in real.read(each)],
        }
        self.excluded = {reason: set(casefold(words)) for reason, words in listed.items() if words}
        self.real_words = set[str]().union(*self.excluded.values())
        self._avoided = [word for each in given["avoid"] for word in real.read(each)]

    def make(self, method: tuple[Speller, Mapping[str, Any]] | None, count: int) -> Made:
        """Without a `method`, use syllables; or n-grams, if syllables give too few words."""
        ngram, syllables = (self.session.plugins.choose(Speller, n) for n in ("ngram", "syllables"))
        first = method or (syllables if self.real.syllabifier.has_syllables else ngram)
        made, wanted = self._attempt(*first, count), count * max(len(self.targets), 1)
        # Another speller cannot help if the words were there, but were outside a limit.
        is_limited = any(made.tests.rejected[flag_of(name)] for name in self.constraints.limits)
        may_change = not (method or self.targets or is_limited)
        if len(made.rows) < wanted and may_change and first != ngram:
            made = max(made, self._attempt(*ngram, count), key=lambda each: len(each.rows))
        is_small = len(self.real.words) < _SMALL_LEXICON and not self._model_has_no_context
        if len(made.rows) < wanted and is_small and (may_change or first == ngram):
            made = self._attempt(*ngram, count, any_bigram=True)
            if made.rows:
                made.warnings.append(
                    "The lexicon is so small that pairs of letters not in it were used."
                )
        if made.rows and made.method != first[0].name:
            made.warnings.append(
                "The lexicon's syllables gave too few words, so --method ngram was used."
            )
        return made

    def tests(self) -> WordTests:
        return WordTests(self.real, self.constraints, self.excluded, self._screening)

    @cached_property
    def offensive_language(self) -> Language | None:
        """The language whose offensive words are screened out; English for an unknown one."""
        language = self.real.language
        if language is None and not self.real.entries.phonemes:
            return self.session.plugins.registry.get(Language, "en")
        return language if language and language.offensive_words else None

    @cached_property
    def _screening(self) -> dict[str, Test]:
        real, avoided = self.real, Resemblance(self._avoided, however_short=True)
        own: dict[str, Test] = {"--avoid": avoided} if avoided.words else {}
        if not self.session.arguments["screen"]:
            return own
        language = self.offensive_language
        words = list(language.offensive_words()) if language and language.offensive_words else []
        is_word = real.language.is_word if real.language else None
        if real.entries.phonemes:  # The dictionary has only spellings.
            words, is_word = list(filter(None, map(real.entries.pronunciations.get, words))), None
        offensive = Resemblance(words, phonemes=bool(real.entries.phonemes))
        return own | screening_tests(self.real_words, real.affixes, is_word, offensive)

    def _targets(self, like: Sequence[str], like_file: str | None) -> list[str]:
        targets = list(dict.fromkeys(self.real.stimuli(like, like_file)))
        if any(len(self.real.symbols(word)) > MAX_LENGTH for word in targets):
            raise UsageError(f"--like takes single words, of at most {MAX_LENGTH} characters.")
        return targets

    @cached_property
    def _target_rows(self) -> list[Row]:
        return self.real.describe(self.targets)

    @property
    def _model_has_no_context(self) -> bool:
        return self.real.model.model.order == 1 or self.real.model.settings["model"] == "uniform"

    def _attempt(
        self, speller: Speller, options: Mapping[str, Any], count: int, any_bigram: bool = False
    ) -> Made:
        given, tests, random = (
            self.session.arguments,
            self.tests(),
            np.random.default_rng(self.seed),
        )
        automaton = self._learn(speller, options, any_bigram or self._model_has_no_context)
        sampler = RejectionSampler(self.real, automaton, self.constraints, tests, random)
        if not self.targets:
            rows, warnings = sampler.invent(count)
            return Made(speller.name, list(map(self.real.completed, rows)), tests, warnings)
        if speller.name == "ngram":
            if given["overlap"] is not None:
                raise UsageError("--overlap does not go with --method ngram. Drop one of them.")
            items = sampler.match_templates(self._target_rows, count)
        else:
            overlap = DEFAULT_OVERLAP if given["overlap"] is None else given["overlap"]
            rules = self.constraints, tests, overlap, given["keep_ending"], random
            items = Matcher(self.real, sampler.proposer, *rules).match(self._target_rows, count)
        rows, unmatched = [], []
        for target, own in zip(self._target_rows, items, strict=True):
            like = {f"like_{key}".removesuffix("_word"): value for key, value in target.items()}
            rows += [self.real.completed(row) | like for row in own]
            unmatched += [self.real.entries.spell(target["word"])] * (len(own) < count)
        more = f" and {len(unmatched) - 5:,} more" if len(unmatched) > 5 else ""
        names = quoted(unmatched[:5], "word") + more
        warning = f"Too few words match {names} and meet the other constraints."
        return Made(speller.name, rows, tests, [warning] * bool(unmatched))

    def _learn(
        self, speller: Speller, options: Mapping[str, Any], any_bigram: bool
    ) -> WordAutomaton:
        real, text, model = self.real, self.real.text, self.real.model.model

        def ngram_automaton() -> WordAutomaton:
            bigrams = self.constraints.allowed_bigrams(model.lexicon, text, any_bigram)
            return model_automaton(model, bigrams)

        letters = text.vocabulary.symbols, text.symbols, text.line_offsets
        words = WordList(*letters, real.weights, real.syllabifier.starts_segment(), ngram_automaton)
        with plugin_errors(speller):
            given = speller.learn(words, **as_keywords(options))
            source, symbol, target = (
                np.asarray(each, np.int64) for each in (given.source, given.symbol, given.target)
            )
            probability, ends = (
                np.asarray(given.probability, float),
                np.asarray(given.end_probability, float),
            )
            is_valid = source.shape == symbol.shape == target.shape == probability.shape and all(
                ((each >= 0) & (each < size)).all()
                for each, size in (
                    (source, len(ends)),
                    (target, len(ends)),
                    (symbol, len(letters[0])),
                )
            )
            if not is_valid or (np.diff(source) < 0).any():
                raise ValueError("its arcs must join its states, in the order of their sources")
        return WordAutomaton(source, symbol, probability, target, ends)
