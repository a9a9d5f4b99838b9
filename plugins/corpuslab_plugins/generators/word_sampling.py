"""Draws pseudo-words until enough have passed every test, or the budget of draws is spent.

`ConstrainedSampler` meets the constraints on spelling. This module rejects a drawn word that is
real, repeated, or outside the limits on probability and neighbourhood.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from corpuslab.models.scoring import score_text
from corpuslab.models.training import TrainedModel
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.parameters import flag_of
from corpuslab.sdk.results import join_with_and, quoted
from corpuslab.texts.queries import query_symbols
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab_plugins.generators import patterns
from corpuslab_plugins.generators.constrained_sampling import ConstrainedSampler, ModelAutomaton
from corpuslab_plugins.generators.constraints import MAX_LENGTH, WordConstraints
from corpuslab_plugins.generators.real_words import Neighbourhood, as_text, casefold

Row = dict[str, Any]

_SMALL_LEXICON = 500  # words; a smaller lexicon lacks many of its language's bigrams
# The budget is counted in draws, not in seconds, so that one seed always gives one result.
_BUDGET, _BUDGET_PER_ACCEPTED_WORD = 150_000, 300
_COMPARISONS_PER_DRAW = 1500  # This many edit distances cost as much as one draw.
_MAX_BATCH, _MATCHING_BATCH = 20_000, 400  # draws at once: at most, and at first for a --like word


@dataclass
class RejectionSampler:
    """Proposes words that fit the spelling, and rejects those that fail a test. Use it once."""

    model: TrainedModel
    text: Text  # the real words (the "lexicon" of the messages), one on each line
    constraints: WordConstraints
    excluded: Mapping[str, set[str]]  # case-folded words, by the reason for rejecting them
    neighbourhood: Neighbourhood
    seed: int
    any_bigram: bool = False  # Allow pairs of letters that the lexicon lacks.

    def __post_init__(self) -> None:
        model, self._lexicon = self.model.model, self.model.model.lexicon
        self.constraints.check_letters(self._lexicon)
        self.any_bigram |= model.order == 1 or self.model.settings["model"] == "uniform"
        bigrams = self.constraints.allowed_bigrams(self._lexicon, self.text, self.any_bigram)
        self._automaton = ModelAutomaton(model, bigrams)
        self._proposer = self._proposer_for(self.constraints)
        self._random, self._accepted = np.random.default_rng(self.seed), set[str]()
        self._budget, self._rejected = float(_BUDGET), Counter[str]()

    def draw_words(
        self, count: int, targets: Sequence[str]
    ) -> tuple[list[Row], Counter[str], list[str]]:
        """Return the pseudo-words, the number of draws rejected for each reason, and warnings.

        `count` is per target (a word of --like) or, without targets, the total.
        """
        rows, warnings = self._match(targets, count) if targets else self._invent(count)
        is_enough = len(rows) >= count * max(len(targets), 1)
        if is_enough or self.any_bigram or self.text.line_count >= _SMALL_LEXICON:
            return rows, self._rejected, warnings
        del self._automaton, self._proposer  # Free memory for the larger automaton.
        rows, rejected, warnings = replace(self, any_bigram=True).draw_words(count, targets)
        if rows:
            warnings.append("The lexicon is so small that pairs of letters not in it were used.")
        return rows, rejected, warnings

    def _invent(self, count: int) -> tuple[list[Row], list[str]]:
        """Return `count` words or else, if no word can fit, a warning that names the conflict."""
        masks = self.constraints.masks(self._lexicon, self.constraints.templates(self.text))
        if any(map(self._proposer.mass, masks)):
            return self._sample(masks, count), []
        relaxations, blocking = self.constraints.relaxations(), []
        for flag, relaxed in relaxations.items():
            masks = relaxed.masks(self._lexicon, relaxed.templates(self.text))
            if any(map(self._proposer_for(relaxed).mass, masks)):
                blocking.append(flag)
        flags = join_with_and(list(relaxations)) or "the lengths"
        return [], [
            f"No word that follows the lexicon's spelling can meet {flags}, so every word was "
            f"rejected. Loosen {' or '.join(blocking) or 'these constraints'}."
        ]

    def _match(self, targets: Sequence[str], count: int) -> tuple[list[Row], list[str]]:
        """Return `count` words with the template of each target, and near its probability."""
        if self.constraints.lengths or self.constraints.template:
            raise UsageError(
                "--like gives the length and the template itself. Drop --length and --template."
            )
        recipe = Recipe(raw=self.neighbourhood.raw, keep_case=True)
        scores = score_text(self.model, as_text(targets, raw=recipe.raw))
        logs = np.add.reduceat(scores.logs, scores.line_offsets[:-1]).tolist()
        templates = [self.constraints.template_of(query_symbols(word, recipe)) for word in targets]
        if max(map(len, templates)) > MAX_LENGTH:
            raise UsageError(f"--like takes single words, of at most {MAX_LENGTH} characters.")
        masks, rows, unmatched = self.constraints.masks(self._lexicon, templates), [], []
        goals = list(zip(targets, logs, masks, strict=True))
        for word, log, mask in progress.track(goals, "Matching"):
            with progress.silenced():
                matched = self._sample([mask], count, near=log)
            rows += [row | {"like": word, "like_log_probability": log} for row in matched]
            if len(matched) < count:
                unmatched.append(word)
        if not unmatched:
            return rows, []
        more = f" and {len(unmatched) - 5:,} more" if len(unmatched) > 5 else ""
        names = quoted(unmatched[:5], "word") + more
        warning = f"Too few words have the template of {names} and meet the other constraints."
        return rows, [warning]

    def _proposer_for(self, constraints: WordConstraints) -> ConstrainedSampler:
        letters = self._lexicon.vocabulary.symbols[: self._lexicon.ordinary_count]
        pattern = patterns.compile_automaton(constraints.pattern, letters, len(self._lexicon))
        return ConstrainedSampler(self._automaton, pattern)

    def _sample(self, masks: Sequence[Flags], count: int, near: float | None = None) -> list[Row]:
        """Return up to `count` words. With `near`, prefer log probabilities close to that value."""
        masses = np.array(list(map(self._proposer.mass, masks)))
        words: list[Row] = []
        seen: set[str] = set()
        batch = 2 * count + 20 if near is None else max(_MATCHING_BATCH, 20 * count)
        while len(words) < count and masses.any() and (self._budget > 0 or not seen):
            progress.report("Making words", len(words), count)
            drawn = self._draw(masks, masses / masses.sum(), min(batch, _MAX_BATCH))
            rows = self._apply_cheap_tests(drawn, seen)
            if near is not None:
                rows.sort(key=lambda row: abs(row["log_probability"] - near))
            words += self._apply_neighbourhood_tests(rows, count - len(words))
            if near is not None and batch >= 10 * _MATCHING_BATCH and not rows:
                break  # One word of --like must not spend the budget of all the others.
            batch *= 2
        return words

    def _draw(self, masks: Sequence[Flags], shares: Floats, count: int) -> list[Row]:
        rows, numbers = [], self._random.multinomial(count, shares).tolist()
        for mask, number in zip(masks, numbers, strict=True):
            if number:
                symbols, logs = self._proposer.draw(mask, number, self._random)
                words = zip(self._lexicon.vocabulary.spell(symbols), logs.tolist(), strict=True)
                rows += [{"word": word, "log_probability": log} for word, log in words]
                self._budget -= number * max(len(mask) / 8, 1)  # Words over 8 letters cost more.
        return [rows[index] for index in self._random.permutation(len(rows)).tolist()]

    def _apply_cheap_tests(self, rows: list[Row], seen: set[str]) -> list[Row]:
        kept = []  # A row's "key" is its word, case-folded.
        for row, key in zip(rows, casefold([row["word"] for row in rows]), strict=True):
            reason = next((reason for reason, words in self.excluded.items() if key in words), "")
            if reason or key in seen or key in self._accepted:
                self._rejected[reason or "being drawn before"] += 1
            else:
                kept.append(row | {"key": key})
            seen.add(key)
        if self.constraints.pattern:
            passed = patterns.matches(self.constraints.pattern, [row["word"] for row in kept])
            self._rejected["--pattern"] += passed.count(False)
            kept = list(compress(kept, passed))
        return list(filter(self._within_limits, kept))

    def _apply_neighbourhood_tests(self, rows: list[Row], wanted: int) -> list[Row]:
        kept: list[Row] = []
        done, size = 0, wanted
        while len(kept) < wanted and done < len(rows) and (self._budget > 0 or not done):
            batch = rows[done : done + size]
            measured = self.neighbourhood.measure([row["word"] for row in batch])
            for row, statistics in zip(batch, measured, strict=True):
                if len(kept) < wanted and self._within_limits(row | statistics):
                    kept.append(row | statistics)
                    self._accepted.add(row["key"])
                    self._budget += _BUDGET_PER_ACCEPTED_WORD
                else:  # Charge for the edit distances, plus an overhead of 3 draws for each word.
                    self._budget -= len(self.neighbourhood) / _COMPARISONS_PER_DRAW + 3
            done, size = done + size, min(max(2 * size, 32), 1000)
        return kept

    def _within_limits(self, row: Row) -> bool:
        """Test the statistics that the row has so far, and count a rejection if one fails."""
        for parameter, limit in self.constraints.limits.items():
            bound, name = parameter.split("_", 1)
            if name in row and (row[name] < limit if bound == "min" else row[name] > limit):
                self._rejected[flag_of(parameter)] += 1
                return False
        return True
