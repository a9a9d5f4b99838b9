"""Draws pseudo-words until enough have passed every test, or the budget of draws is spent.

`ConstrainedSampler` meets the constraints on spelling, and `WordTests` applies the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from corpuslab.hookspecs import WordAutomaton
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats
from corpuslab.sdk.results import join_with_and
from corpuslab.texts.text import Text
from corpuslab_plugins.generators import patterns
from corpuslab_plugins.generators.constrained_sampling import ConstrainedSampler
from corpuslab_plugins.generators.constraints import WordConstraints
from corpuslab_plugins.generators.lexicon import RealWords, Row
from corpuslab_plugins.generators.selection import WordTests

# The budget is counted in draws, not in seconds, so that one seed always gives one result.
_BUDGET, _BUDGET_PER_ACCEPTED_WORD = 150_000, 300
_COMPARISONS_PER_DRAW = 1500  # This many edit distances cost as much as one draw.
_MAX_BATCH, _MATCHING_BATCH = 20_000, 400  # draws at once: at most, and at first for a --like word
_DRAWS_PER_SCREENING = 5  # A word that the screening rejects costs as much as so many draws.
_SAMPLE = 5000  # real words whose syllables are counted, to find the lengths for --syllables


@dataclass
class RejectionSampler:
    """Proposes words that fit the spelling, and rejects those that fail a test. Use it once."""

    real: RealWords
    automaton: WordAutomaton
    constraints: WordConstraints
    tests: WordTests
    random: np.random.Generator

    def __post_init__(self) -> None:
        self._lexicon, self._budget = self.real.model.model.lexicon, float(_BUDGET)
        self.proposer = self._proposer_for(self.constraints)

    def invent(self, count: int) -> tuple[list[Row], list[str]]:
        """Return `count` words or else, if no word can fit, a warning that names the conflict."""
        usual = self._usual_words()
        masks = self.constraints.masks(self._lexicon, self.constraints.templates(usual))
        if any(map(self.proposer.mass, masks)):
            return self._sample(masks, count), []
        relaxations, blocking = self.constraints.relaxations(), []
        for flag, relaxed in relaxations.items():
            masks = relaxed.masks(self._lexicon, relaxed.templates(usual))
            if any(map(self._proposer_for(relaxed).mass, masks)):
                blocking.append(flag)
        flags = join_with_and(list(relaxations)) or "the lengths"
        return [], [
            f"No word that follows the lexicon's spelling can meet {flags}, so every word was "
            f"rejected. Loosen {' or '.join(blocking) or 'these constraints'}."
        ]

    def match_templates(self, targets: Sequence[Row], count: int) -> list[list[Row]]:
        """Return `count` words with the template of each target, and near its probability."""
        words = (self.real.symbols(target["word"]) for target in targets)
        templates = list(map(self.constraints.template_of, words))
        goals = list(zip(targets, self.constraints.masks(self._lexicon, templates), strict=True))
        matched = []
        for target, mask in progress.track(goals, "Matching"):
            with progress.silenced():
                matched.append(self._sample([mask], count, near=target["log_probability"]))
        return matched

    def _usual_words(self) -> Text:
        """The real words whose lengths are imitated: with --syllables, those that have so many."""
        if not (wanted := self.constraints.syllables):
            return self.real.text
        words, count = self.real.words, self.real.syllabifier.count
        sample = range(0, len(words), len(words) // _SAMPLE + 1)
        lines = [at for at in sample if wanted[0] <= (count(words[at]) or 0) <= wanted[1]]
        return self.real.text.select_lines(np.array(lines)) if lines else self.real.text

    def _proposer_for(self, constraints: WordConstraints) -> ConstrainedSampler:
        letters = self._lexicon.vocabulary.symbols[: self._lexicon.ordinary_count]
        guide = None if self.real.entries.phonemes else constraints.pattern  # It is of characters.
        pattern = patterns.compile_automaton(guide, letters, len(self._lexicon))
        return ConstrainedSampler(self.automaton, pattern)

    def _sample(self, masks: Sequence[Flags], count: int, near: float | None = None) -> list[Row]:
        """Return up to `count` words. With `near`, prefer log probabilities close to that value."""
        masses = np.array(list(map(self.proposer.mass, masks)))
        words: list[Row] = []
        seen: set[str] = set()
        batch = 2 * count + 20 if near is None else max(_MATCHING_BATCH, 20 * count)
        while len(words) < count and masses.any() and (self._budget > 0 or not seen):
            progress.report("Making words", len(words), count)
            drawn = self._draw(masks, masses / masses.sum(), min(batch, _MAX_BATCH))
            rows = self.tests.new_words(drawn, seen)
            if near is not None:
                rows.sort(key=lambda row: abs(row["log_probability"] - near))
            words += self._apply_slow_tests(rows, count - len(words))
            if near is not None and batch >= 10 * _MATCHING_BATCH and not rows:
                break  # One word of --like must not spend the budget of all the others.
            batch *= 2
        return words

    def _draw(self, masks: Sequence[Flags], shares: Floats, count: int) -> list[Row]:
        rows, numbers = [], self.random.multinomial(count, shares).tolist()
        for mask, number in zip(masks, numbers, strict=True):
            if number:
                ids, vocabulary = (
                    self.proposer.draw(mask, number, self.random),
                    self._lexicon.vocabulary,
                )
                logs = self.real.log_probabilities(ids).tolist()
                words = zip(vocabulary.spell(ids), logs, strict=True)
                rows += [{"word": word, "log_probability": log} for word, log in words]
                self._budget -= number * max(len(mask) / 8, 1)  # Words over 8 letters cost more.
        return [rows[index] for index in self.random.permutation(len(rows)).tolist()]

    def _apply_slow_tests(self, rows: list[Row], wanted: int) -> list[Row]:
        kept: list[Row] = []
        screened, neighbourhood = filter(self._passes_screening, rows), self.real.neighbourhood
        size, is_first = wanted, True
        while len(kept) < wanted and (self._budget > 0 or is_first):
            if not (batch := list(islice(screened, size))):
                break
            with progress.silenced():
                measured = neighbourhood.measure([row["word"] for row in batch])
            for row, statistics in zip(batch, measured, strict=True):
                if len(kept) < wanted and self.tests.is_within_limits(row | statistics):
                    kept.append(row | statistics)
                    self.tests.accepted.add(row["key"])
                    self._budget += _BUDGET_PER_ACCEPTED_WORD
                else:  # Charge for the edit distances, plus an overhead of 3 draws for each word.
                    self._budget -= len(neighbourhood) / _COMPARISONS_PER_DRAW + 3
            size, is_first = min(max(2 * size, 32), 1000), False
        return kept

    def _passes_screening(self, row: Row) -> bool:
        passes = self.tests.passes_screening(row)
        self._budget -= 0 if passes else _DRAWS_PER_SCREENING
        return passes
