"""Makes pseudo-words that match real words (the targets of --like), for an experiment.

An item has its target's length, number of syllables and regular ending. Of many that do, those are
kept that are nearest to the target in OLD20, neighbours, bigram frequency and n-gram probability.
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice

import numpy as np

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers
from corpuslab_plugins.generators.constrained_sampling import ConstrainedSampler
from corpuslab_plugins.generators.constraints import WordConstraints
from corpuslab_plugins.generators.lexicon import RealWords, Row
from corpuslab_plugins.generators.near_words import NearWords
from corpuslab_plugins.generators.selection import WordTests
from corpuslab_plugins.generators.syllables import SEMIVOWEL

_DRAWS, _DRAWS_PER_ITEM, _MOST_DRAWS = 200, 40, 50_000
_SPARE = 2  # candidates that are measured beyond those that are wanted
_PULL = 30.0  # With --overlap 1, the target's own letter is made so many times likelier.
# A candidate's cost is the sum of its squared differences from the target, each in these units.
_OLD20, _LOG_NEIGHBOURS, _LOG_BIGRAM, _NATS_PER_LETTER = 0.15, 0.7, 0.1, 0.25
_TWIN_COST = 4  # for being one letter from another item of the same target
_MOST_COMPARED = 20  # With more items for each target, twins are not looked for.
# These are differences in OLD20: for one target's items, for the whole set, and the most by which
# the items of one target are moved to make up for those of others.
_CLOSE, _CLOSE_ON_AVERAGE, _MOST_DRIFT = 0.2, 0.025, 0.4
_A_SET = 10  # So many targets can make up for each other.


@dataclass
class Target:
    row: Row  # its statistics
    ids: Integers  # of its letters
    ending: str
    mask: Flags  # of shape (positions, ids): what an item may have
    is_free: Flags  # for each position, whether --overlap counts it
    nuclei: int | None  # its runs of vowels, which differ from its syllables in a word like "make"
    candidates: list[Row] = field(default_factory=list)

    def gap(self, rows: Sequence[Row]) -> float:
        """By how much these items' OLD20 exceeds the target's, on average."""
        own = self.row["old20"]
        return sum(row["old20"] - own for row in rows) / len(rows) if rows and own else 0

    def best(self, count: int, drift: float = 0) -> list[Row]:
        """The candidates of lowest cost, if their OLD20 should be `drift` below the target's."""

        def cost(row: Row) -> float:
            neighbours = math.log((row["neighbours"] + 1) / (self.row["neighbours"] + 1))
            old20 = (self.gap([row]) + drift) / _OLD20
            return float(row["cost"] + old20**2 + (neighbours / _LOG_NEIGHBOURS) ** 2)

        costs, chosen = dict(enumerate(map(cost, self.candidates))), list[Row]()
        while costs and len(chosen) < count:
            del costs[cheapest := min(costs, key=costs.__getitem__)]
            chosen.append(self.candidates[cheapest])
            for other in costs if count <= _MOST_COMPARED else ():
                words = self.candidates[other]["word"], chosen[-1]["word"]
                costs[other] += _TWIN_COST * (sum(map(operator.ne, *words)) == 1)
        return chosen


@dataclass
class Matcher:
    real: RealWords
    proposer: ConstrainedSampler
    constraints: WordConstraints
    tests: WordTests
    overlap: float  # the greatest share of a target's other letters that an item may keep
    keeps_ending: bool
    random: np.random.Generator

    def match(self, words: Sequence[Row], count: int) -> list[list[Row]]:
        """Return up to `count` items for each target, which is given as its row of statistics."""
        targets, draws = list(map(self._target, words)), max(_DRAWS, _DRAWS_PER_ITEM * count)
        self._round(targets, count + _SPARE, partial(self._draw, draws))
        for exactly, more in (True, 4), (False, 4), (False, 30):
            # One candidate more is needed, since a similar target may take one.
            lacking = [each for each in targets if len(each.candidates) <= count]
            for target in lacking if more > 4 else ():  # As a last resort, only syllables count.
                target.nuclei = None
            # Few candidates may be within a limit that the user has set.
            size = (count + _SPARE) * (more if self.constraints.limits else 1)
            self._round(lacking, size, partial(self._draw, more * draws, exactly=exactly, pull=1))
        distant = [each for each in targets if abs(each.gap(each.best(count))) > _CLOSE]
        self._round(distant, count + _SPARE, partial(self._draw_nearer, count, draws), drift=0)
        drift, excess = _balance(targets, count)
        for _ in range(2):
            if excess > _CLOSE_ON_AVERAGE:
                limit = _CLOSE + 2 * excess  # Targets that are further off can do no better.
                able = [t for t in targets if t.candidates and t.gap(t.best(count, drift)) < limit]
                self._round(able, count, partial(self._draw_nearer, count, draws), drift)
                drift, excess = _balance(targets, count)
        items, taken = [], self.tests.accepted
        for target in targets:
            target.candidates = [row for row in target.candidates if row["key"] not in taken]
            items.append(target.best(count, drift))
            taken.update(row["key"] for row in items[-1])
        return items

    def _target(self, row: Row) -> Target:
        word, lexicon = row["word"], self.real.model.model.lexicon
        symbols, ending = self.real.symbols(word), self._ending(word)
        ids, stops = np.array(lexicon.ids_of(symbols)), np.cumsum(list(map(len, symbols)))
        (mask,) = self.constraints.masks(lexicon, ["." * len(ids)])
        in_ending = (stops > len(word) - len(ending)) & (ids != lexicon.unknown)
        mask[in_ending] &= np.arange(len(lexicon)) == ids[in_ending, None]
        # A y may be the only letter of its class, so that an item of the same shape must keep it.
        is_free = (mask.sum(axis=1) > 1) & (self.real.classes[ids] != SEMIVOWEL)
        return Target(row, ids, ending, mask, is_free, self.real.syllabifier.nuclei(word))

    def _ending(self, word: str) -> str:
        return self.real.ending(word) if self.keeps_ending and not self.constraints.suffix else ""

    def _draw(
        self, count: int, target: Target, exactly: bool = True, pull: float = _PULL
    ) -> Integers:
        """With `exactly`, vowels and consonants stand just where the target has them."""
        classes, free = self.real.classes, target.is_free
        mask = (target.mask & ((classes == classes[target.ids, None]) | (not exactly))) * 1.0
        mask[free, target.ids[free]] *= pull ** (self.overlap**2) if self.overlap else 0
        if not self.proposer.mass(mask):
            return np.zeros((0, len(mask)), np.int64)
        return self.proposer.draw(mask, min(count, _MOST_DRAWS), self.random)

    def _draw_nearer(self, count: int, draws: int, target: Target) -> Integers:
        """Also draw words that lie next to real ones, unless the target's items are too near."""
        drawn = self._draw(draws, target, pull=_PULL / 10)
        if target.gap(target.best(count)) < -_CLOSE:
            return drawn
        near = self._near.draw(target.mask, target.ending, 2 * draws, self.random)
        return np.vstack([drawn, near])

    @cached_property
    def _near(self) -> NearWords:
        return NearWords(self.real, self.proposer)

    def _round(
        self,
        targets: Sequence[Target],
        size: int,
        draw: Callable[[Target], Integers],
        drift: float | None = None,
    ) -> None:
        """Add up to `size` candidates to each target. Measuring them together is far quicker.

        With a `drift`, those are chosen whose OLD20 promises to be so much below the target's.
        """
        proposed = []
        for target in progress.track(targets, "Matching"):
            rows = self._ranked(target, draw(target))
            if drift is not None and target.row["old20"]:
                goal = target.row["old20"] - drift
                rows = self._near.ranked(rows, target.candidates, target.mask, goal)
            fitting = filter(partial(self._fits, target), rows)
            passing = filter(self.tests.passes_screening, fitting)
            proposed += [(target, row) for row in islice(passing, size)]
        measured = self.real.neighbourhood.measure([row["word"] for _, row in proposed])
        for (target, row), statistics in zip(proposed, measured, strict=True):
            if self.tests.is_within_limits(row := row | statistics):
                target.candidates.append(row)

    def _ranked(self, target: Target, drawn: Integers) -> list[Row]:
        """Return the draws that pass the quick tests, by their cost without the edit distances."""
        shared = (drawn == target.ids)[:, target.is_free].sum(axis=1)
        too_alike = shared > self.overlap * target.is_free.sum() + 1e-9
        self.tests.rejected["--overlap"] += int(too_alike.sum())
        vocabulary, drawn = self.real.model.model.lexicon.vocabulary, drawn[~too_alike]
        if not (distinct := {word: at for at, word in enumerate(vocabulary.spell(drawn))}):
            return []
        words, drawn = list(distinct), drawn[list(distinct.values())]
        logs = self.real.log_probabilities(drawn)
        gaps = (logs - target.row["log_probability"]) / (len(target.ids) + 1) / _NATS_PER_LETTER
        costs = self._bigram_costs(target, words) + np.nan_to_num(gaps, posinf=0, neginf=0) ** 2
        rows = [
            {
                "word": words[at],
                "ids": drawn[at],
                "log_probability": logs.item(at),
                "cost": costs.item(at),
            }
            for at in np.argsort(costs, kind="stable").tolist()
        ]
        return self.tests.new_words(rows, {row["key"] for row in target.candidates})

    def _bigram_costs(self, target: Target, words: Sequence[str]) -> Floats:
        """The mean of the counts follows the commonest bigrams, and that of their logarithms the
        rarest. Both are matched, the second with the word's edges."""
        counts = self.real.neighbourhood.bigram_counts([target.row["word"], *words]) + 1
        inner = counts[:, 1:-1] if counts.shape[1] > 2 else counts
        means = np.array([np.log10(inner.mean(axis=1)), np.log10(counts).mean(axis=1)])
        return np.asarray((((means[:, 1:] - means[:, :1]) / _LOG_BIGRAM) ** 2).sum(axis=0))

    def _fits(self, target: Target, row: Row) -> bool:
        word, syllabifier, reason = row["word"], self.real.syllabifier, ""
        if self._ending(word) != target.ending:
            reason = "having another ending"
        elif (
            target.nuclei not in (None, syllabifier.nuclei(word))
            or syllabifier.count(word) != target.row["syllables"]
        ):
            reason = "having another number of syllables"
        if reason:
            self.tests.rejected[reason] += 1
        return not reason


def _balance(targets: Sequence[Target], count: int) -> tuple[float, float]:
    """Where some targets' items cannot but be far from real words, the others make up for it.

    Return how far below its target's OLD20 an item should be, and the mean excess that remains.
    """
    drift = excess = 0.0
    for _ in range(6 if len(targets) >= _A_SET else 0):
        drift = float(np.clip(drift + 1.5 * excess, -_MOST_DRIFT, _MOST_DRIFT))
        excess = sum(each.gap(each.best(count, drift)) for each in targets) / len(targets)
    return drift, excess
