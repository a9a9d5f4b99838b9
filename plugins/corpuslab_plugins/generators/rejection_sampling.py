"""Draws words until enough have passed every test, or until it is plain that no more will."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
import regex

from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats
from corpuslab.texts.text import Vocabulary
from corpuslab_plugins.generators import patterns
from corpuslab_plugins.generators.constrained_sampling import ConstrainedSampler
from corpuslab_plugins.generators.neighbourhood import Neighbourhood
from corpuslab_plugins.generators.word_lists import caseless

Row = dict[str, Any]

# Effort is counted in draws, not in seconds, so that one seed always gives one result.
_EFFORT, _EFFORT_FOR_EACH_FOUND = 150_000, 300
_REAL_WORDS_A_DRAW = 1500  # To measure a word against so many costs as much as to draw one.
_LARGEST_BATCH, _MATCHING_POOL = 20_000, 400
REPEATED = "being drawn before"


class RejectionSampler:
    def __init__(
        self,
        shaper: ConstrainedSampler,
        vocabulary: Vocabulary,
        real: Mapping[str, set[str]],
        neighbourhood: Neighbourhood,
        pattern: "regex.Pattern[str] | None",
        limits: Mapping[str, float],
        seed: int,
    ) -> None:
        """`real` has the caseless words to leave out, by reason; `limits` has min_old20 etc."""
        self.rejected: Counter[str] = Counter()
        self._shaper, self._vocabulary, self._real = shaper, vocabulary, real
        self._neighbourhood, self._pattern, self._limits = neighbourhood, pattern, limits
        self._random, self._taken = np.random.default_rng(seed), set[str]()
        self._credit = float(_EFFORT)

    def words(self, shapes: Sequence[Flags], count: int, near: float | None = None) -> list[Row]:
        """As they were drawn; or of a larger pool, those whose log probability is nearest."""
        masses = np.array(list(map(self._shaper.mass, shapes)))
        found: list[Row] = []
        batch = 2 * count + 20 if near is None else max(_MATCHING_POOL, 20 * count)
        judged: set[str] = set()
        while len(found) < count and masses.any() and (self._credit > 0 or not judged):
            progress.report("Making words", len(found), count)
            drawn = self._drawn(shapes, masses / masses.sum(), min(batch, _LARGEST_BATCH))
            rows = self._sifted(drawn, judged)
            if near is not None:
                rows.sort(key=lambda row: abs(row["log_probability"] - near))
            found += self._measured(rows, count - len(found))
            if near is not None and batch >= 10 * _MATCHING_POOL and not rows:
                break  # One word's shape must not use up the effort of all the others.
            batch *= 2
        return found

    def _drawn(self, shapes: Sequence[Flags], shares: Floats, count: int) -> list[Row]:
        rows = []
        for shape, number in zip(
            shapes, self._random.multinomial(count, shares).tolist(), strict=True
        ):
            if number:
                symbols, logs = self._shaper.draw(shape, number, self._random)
                spelt = zip(self._vocabulary.spell(symbols), logs.tolist(), strict=True)
                rows += [{"word": word, "log_probability": log} for word, log in spelt]
                self._credit -= number * max(len(shape) / 8, 1)
        return [rows[index] for index in self._random.permutation(len(rows)).tolist()]

    def _sifted(self, rows: list[Row], judged: set[str]) -> list[Row]:
        """By the tests that cost little."""
        kept = []
        for row, key in zip(rows, caseless([row["word"] for row in rows]), strict=True):
            reason = next((why for why, words in self._real.items() if key in words), None)
            if reason or key in judged or key in self._taken:
                self.rejected[reason or REPEATED] += 1
            else:
                kept.append(row | {"key": key})
            judged.add(key)
        if self._pattern:
            passed = patterns.matches(self._pattern, [row["word"] for row in kept])
            self.rejected["--pattern"] += passed.count(False)
            kept = list(compress(kept, passed))
        return list(filter(self._within_limits, kept))

    def _measured(self, rows: list[Row], wanted: int) -> list[Row]:
        found: list[Row] = []
        done, size = 0, wanted
        while len(found) < wanted and done < len(rows) and (self._credit > 0 or not done):
            part = rows[done : done + size]
            for row, measures in zip(
                part, self._neighbourhood.measure([row["word"] for row in part]), strict=True
            ):
                cost = len(self._neighbourhood) / _REAL_WORDS_A_DRAW + 3
                if len(found) < wanted and self._within_limits(row | measures):
                    found.append(row | measures)
                    self._taken.add(row["key"])
                    cost = -_EFFORT_FOR_EACH_FOUND
                self._credit -= cost
            done, size = done + size, min(max(2 * size, 32), 1000)
        return found

    def _within_limits(self, row: Row) -> bool:
        for key, limit in self._limits.items():
            end, name = key.split("_", 1)
            if name in row and (row[name] < limit if end == "min" else row[name] > limit):
                self.rejected[f"--{key.replace('_', '-')}"] += 1
                return False
        return True
