"""Finds pseudo-words that lie near real words, without measuring all their edit distances.

A long real word can have a low OLD20 through its own inflections. A pseudo-word can match that
only by lying next to another word that has many forms.
"""

from bisect import bisect_left

import numpy as np

from corpuslab.runtime.arrays import Flags, Integers
from corpuslab_plugins.generators.constrained_sampling import ConstrainedSampler
from corpuslab_plugins.generators.lexicon import RealWords, Row

_LOOKED_AT, _CHANGED = 400, 80  # real words
_INFLECTION = (
    2  # A word's forms are taken to share all but its ending, or at least so many letters.
)
_TRIES = 5  # changes for each word that is wanted, since the speller accepts few
_COMPARISONS, _FEWEST_ESTIMATED = 4_000_000, 250  # pairs of words; words
# In estimating OLD20, a word that is one letter further off counts `_DECAY` times less. The
# estimate rises by `_SLOPE` for that letter, and is usually right to within `_ERROR`.
_DECAY, _SLOPE, _ERROR = 5.0, 0.5, 0.1


class NearWords:
    def __init__(self, real: RealWords, proposer: ConstrainedSampler) -> None:
        self._real, self._proposer = real, proposer
        self._lengths = np.diff(real.text.line_offsets)

    def draw(self, mask: Flags, ending: str, count: int, random: np.random.Generator) -> Integers:
        """Return up to `count` real words with one letter changed, if the speller has them."""
        real, positions = self._real, np.arange(len(mask))
        lines = self._peers(mask)
        if not (len(lines) and len(free := positions[mask.sum(axis=1) > 1])):
            return np.zeros((0, len(mask)), np.int64)
        sample = random.permutation(lines)[:_LOOKED_AT].tolist()
        sample.sort(key=lambda line: -self._forms(real.words[line], ending))
        starts = real.text.line_offsets[random.choice(sample[:_CHANGED], tries := _TRIES * count)]
        words = real.text.symbols[starts[:, None] + positions].astype(np.int64)
        # The new letter is drawn from the lexicon's own, so that common letters are tried most.
        rows, changed = np.arange(tries), random.choice(free, tries)
        letters = real.text.symbols[random.integers(len(real.text), size=tries)]
        is_new = letters != words[rows, changed]
        is_alike = real.classes[letters] == real.classes[words[rows, changed]]
        words[rows, changed] = letters
        words = words[is_new & is_alike & mask[positions, words].all(axis=1)]
        return np.compress(self._proposer.accepts(words), words, axis=0)[:count]

    def ranked(self, rows: list[Row], measured: list[Row], mask: Flags, goal: float) -> list[Row]:
        """Sort rows by their "cost" and by how near to `goal` their OLD20 promises to be.

        The estimate follows the number of letters that differ from the nearest real words of the
        same length and ending. It is shifted so that it is right for the `measured` rows.
        """
        text, lines = self._real.text, self._peers(mask)
        if not (len(lines) and rows):
            return rows
        rows = rows[: max(_COMPARISONS // len(lines), _FEWEST_ESTIMATED)]
        words = np.array([row["ids"] for row in (*measured, *rows)], text.symbols.dtype)
        differing = np.zeros((len(words), len(lines)), np.uint8)
        for position in np.flatnonzero(mask.sum(axis=1) > 1).tolist():
            differing += (
                words[:, position, None] != text.symbols[text.line_offsets[lines] + position]
            )
        # This is a soft minimum of the distances: several near words count for more than one.
        at = np.flatnonzero(differing <= differing.min(axis=1)[:, None] + 1)
        density = np.bincount(
            at // len(lines), _DECAY ** -differing.take(at).astype(float), len(words)
        )
        estimates = -_SLOPE * np.log(density) / np.log(_DECAY)
        known, estimates = np.split(np.asarray(estimates), [len(measured)])
        estimates += np.mean([row["old20"] for row in measured]) - known.mean()
        costs = np.array([row["cost"] for row in rows]) + ((estimates - goal) / _ERROR) ** 2
        return [rows[at] for at in np.argsort(costs, kind="stable").tolist()]

    def _peers(self, mask: Flags) -> Integers:
        """The indexes of the real words of the mask's length, with the letters that it fixes."""
        text, lines = self._real.text, np.flatnonzero(self._lengths == len(mask))
        for position in np.flatnonzero(mask.sum(axis=1) == 1).tolist():
            lines = lines[mask[position, text.symbols[text.line_offsets[lines] + position]]]
        return lines

    def _forms(self, word: str, ending: str) -> int:
        stem, words = word[: -max(len(ending), _INFLECTION)], self._real.words
        return bisect_left(words, stem + "\U0010ffff") - bisect_left(words, stem)
