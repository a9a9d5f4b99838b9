"""Draws pseudo-words until enough have passed every test, or the budget of draws is spent.

`ConstrainedSampler` meets the constraints on spelling. The others are met here, by rejection.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from corpuslab.models.lexicon import Lexicon
from corpuslab.models.scoring import score_text
from corpuslab.models.training import TrainedModel
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.parameters import flag_of
from corpuslab.sdk.results import join_with_and, quoted
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import query_symbols
from corpuslab.texts.text import Text, Vocabulary
from corpuslab_plugins.generators import patterns
from corpuslab_plugins.generators.constrained_sampling import ConstrainedSampler, ModelAutomaton
from corpuslab_plugins.generators.constraints import MAX_LENGTH, WordConstraints
from corpuslab_plugins.generators.real_words import Neighbourhood, as_text, casefold

Row = dict[str, Any]

_SMALL_LEXICON = 500  # words; a smaller lexicon lacks many of its language's bigrams
# The budget is counted in draws, not in seconds, so that one seed always gives one result.
_BUDGET, _BUDGET_PER_ACCEPTED_WORD = 150_000, 300
_COMPARISONS_PER_DRAW = 1500  # This many edit distances cost as much as one draw.
_MAX_BATCH, _MATCHING_BATCH = 20_000, 400


def draw_words(
    model: TrainedModel,
    text: Text,
    constraints: WordConstraints,
    count: int,
    targets: Sequence[str],
    excluded: Mapping[str, Sequence[str]],
    neighbourhood: Neighbourhood,
    seed: int,
) -> tuple[list[Row], Counter[str], list[str]]:
    """Return the pseudo-words, the number of draws rejected for each reason, and warnings.

    `text` is the lexicon, a word on each line. `count` words are made for each of `targets` (the
    words of --like), or in all if there are none. `excluded` has the words to reject, by reason.
    """
    lexicon = model.model.lexicon
    constraints.check_letters(lexicon)
    folded = {reason: set(casefold(words)) for reason, words in excluded.items() if words}

    def attempt(*, attested: bool) -> tuple[list[Row], Counter[str], list[str]]:
        bigrams = constraints.allowed_bigrams(lexicon, text, attested=attested)
        automaton = ModelAutomaton(model.model, bigrams)
        proposer = _constrained_sampler(automaton, constraints, lexicon)
        sampler = RejectionSampler(
            proposer, lexicon.vocabulary, constraints, folded, neighbourhood, seed
        )
        if targets:
            rows, warnings = _match(targets, count, model, constraints, sampler, neighbourhood.raw)
            return rows, sampler.rejected, warnings
        if any(
            map(proposer.mass, masks := constraints.masks(lexicon, constraints.templates(text)))
        ):
            return sampler.sample(masks, count), sampler.rejected, []
        return [], sampler.rejected, [_conflict_warning(automaton, constraints, lexicon, text)]

    attested = model.model.order > 1 and model.settings["model"] != "uniform"
    rows, rejected, warnings = attempt(attested=attested)
    if attested and len(rows) < count * max(len(targets), 1) and text.line_count < _SMALL_LEXICON:
        rows, rejected, warnings = attempt(attested=False)
        if rows:
            warnings.append("The lexicon is so small that pairs of letters not in it were used.")
    return rows, rejected, warnings


class RejectionSampler:
    def __init__(
        self,
        proposer: ConstrainedSampler,
        vocabulary: Vocabulary,
        constraints: WordConstraints,
        excluded: Mapping[str, set[str]],  # case-folded words, by the reason for rejecting them
        neighbourhood: Neighbourhood,
        seed: int,
    ) -> None:
        self.rejected: Counter[str] = Counter()
        self._proposer, self._vocabulary, self._constraints = proposer, vocabulary, constraints
        self._excluded, self._neighbourhood = excluded, neighbourhood
        self._random, self._accepted = np.random.default_rng(seed), set[str]()
        self._budget = float(_BUDGET)

    def sample(self, masks: Sequence[Flags], count: int, near: float | None = None) -> list[Row]:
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
                words = zip(self._vocabulary.spell(symbols), logs.tolist(), strict=True)
                rows += [{"word": word, "log_probability": log} for word, log in words]
                self._budget -= number * max(len(mask) / 8, 1)
        return [rows[index] for index in self._random.permutation(len(rows)).tolist()]

    def _apply_cheap_tests(self, rows: list[Row], seen: set[str]) -> list[Row]:
        kept = []
        for row, key in zip(rows, casefold([row["word"] for row in rows]), strict=True):
            reason = next((reason for reason, words in self._excluded.items() if key in words), "")
            if reason or key in seen or key in self._accepted:
                self.rejected[reason or "being drawn before"] += 1
            else:
                kept.append(row | {"key": key})
            seen.add(key)
        if self._constraints.pattern:
            passed = patterns.matches(self._constraints.pattern, [row["word"] for row in kept])
            self.rejected["--pattern"] += passed.count(False)
            kept = list(compress(kept, passed))
        return list(filter(self._within_limits, kept))

    def _apply_neighbourhood_tests(self, rows: list[Row], wanted: int) -> list[Row]:
        kept: list[Row] = []
        done, size = 0, wanted
        while len(kept) < wanted and done < len(rows) and (self._budget > 0 or not done):
            batch = rows[done : done + size]
            measured = self._neighbourhood.measure([row["word"] for row in batch])
            for row, statistics in zip(batch, measured, strict=True):
                if len(kept) < wanted and self._within_limits(row | statistics):
                    kept.append(row | statistics)
                    self._accepted.add(row["key"])
                    self._budget += _BUDGET_PER_ACCEPTED_WORD
                else:
                    self._budget -= len(self._neighbourhood) / _COMPARISONS_PER_DRAW + 3
            done, size = done + size, min(max(2 * size, 32), 1000)
        return kept

    def _within_limits(self, row: Row) -> bool:
        """Test the statistics that the row has so far, and count a rejection if one fails."""
        for parameter, limit in self._constraints.limits.items():
            bound, name = parameter.split("_", 1)
            if name in row and (row[name] < limit if bound == "min" else row[name] > limit):
                self.rejected[flag_of(parameter)] += 1
                return False
        return True


def _constrained_sampler(
    automaton: ModelAutomaton, constraints: WordConstraints, lexicon: Lexicon
) -> ConstrainedSampler:
    letters = lexicon.vocabulary.symbols[: lexicon.ordinary]
    pattern = patterns.compile_automaton(constraints.pattern, letters, len(lexicon))
    return ConstrainedSampler(automaton, pattern)


def _match(
    targets: Sequence[str],
    count: int,
    model: TrainedModel,
    constraints: WordConstraints,
    sampler: RejectionSampler,
    raw: bool,
) -> tuple[list[Row], list[str]]:
    if constraints.lengths or constraints.template:
        raise UsageError(
            "--like gives the length and the template itself. Drop --length and --template."
        )
    scores = score_text(model, as_text(targets, raw=raw))
    logs = np.add.reduceat(scores.logs, scores.line_offsets[:-1]).tolist()
    recipe = Recipe(raw=raw, keep_case=True)
    templates = [constraints.template_of(query_symbols(word, recipe)) for word in targets]
    if max(map(len, templates)) > MAX_LENGTH:
        raise UsageError(f"--like takes single words, of at most {MAX_LENGTH} characters.")
    masks, rows, unmatched = constraints.masks(model.model.lexicon, templates), [], []
    for word, log, mask in progress.track(list(zip(targets, logs, masks, strict=True)), "Matching"):
        with progress.silenced():
            matched = sampler.sample([mask], count, near=log)
        rows += [row | {"like": word, "like_log_probability": log} for row in matched]
        if len(matched) < count:
            unmatched.append(word)
    if not unmatched:
        return rows, []
    more = f" and {len(unmatched) - 5:,} more" if len(unmatched) > 5 else ""
    names = quoted(unmatched[:5], "word") + more
    return rows, [f"Too few words have the template of {names} and meet the other constraints."]


def _conflict_warning(
    automaton: ModelAutomaton, constraints: WordConstraints, lexicon: Lexicon, text: Text
) -> str:
    relaxations, blocking = constraints.relaxations(), []
    for flag, relaxed in relaxations.items():
        masks = relaxed.masks(lexicon, relaxed.templates(text))
        if any(map(_constrained_sampler(automaton, relaxed, lexicon).mass, masks)):
            blocking.append(flag)
    flags = join_with_and(list(relaxations)) or "the lengths"
    return (
        f"No word that follows the lexicon's spelling can meet {flags}, so every word was "
        f"rejected. Loosen {' or '.join(blocking) or 'them'}."
    )
