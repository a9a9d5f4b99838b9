"""Measures a word against the real words: its distance to them, and how usual its bigrams are."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import regex

from corpuslab.counts.matching import find_sorted
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, chunks, run_starts
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import code_points, normalise

NEAREST = 20  # words, in OLD20
_MAX_DISTANCES = 2**25  # in memory at once
_FAR = 255  # Any greater distance becomes this, which fits in a byte.
_PRIVATE_USE = 0xF0000  # the first of a block of code points that no script has


def casefold(words: Sequence[str]) -> list[str]:
    """Fold the case of many words at once. Turkish İ becomes a plain i."""
    return normalise("\n".join(words).casefold().replace("i\u0307", "i")).split("\n")[: len(words)]


def as_text(words: Sequence[str], *, raw: bool) -> Text:
    """Return normalised words as a text, one to a line. If `raw`, a symbol is a code point."""
    return prepare("\n".join(words), Recipe(raw=raw, keep_case=True)).text


class Neighbourhood:
    """Measures OLD20 (Yarkoni, Balota and Yap 2008), Coltheart's N and bigram frequency.

    An edit changes one whole character, however many code points the character has. A real word
    is not its own neighbour.
    """

    def __init__(self, words: Sequence[str], *, raw: bool) -> None:
        self._words, self.raw = sorted(words), raw
        self._stand_ins: dict[str, str] = {}
        encoded = self._encode(self._words)
        lengths = np.fromiter(map(len, encoded), np.int64)
        self._indexes = {n: np.flatnonzero(lengths == n) for n in np.unique(lengths).tolist()}
        self._by_length = {n: [encoded[i] for i in at.tolist()] for n, at in self._indexes.items()}
        keys = np.sort(_bigram_keys(encoded))
        starts = run_starts(keys)
        self._bigrams, self._bigram_counts = keys[starts], np.diff(starts, append=len(keys))

    def __len__(self) -> int:
        return len(self._words)

    def measure(self, words: Sequence[str]) -> list[dict[str, Any]]:
        """Return each word's `old20`, `neighbours`, `nearest` real word and `distance` to that."""
        encoded, by_length = self._encode(words), defaultdict(list)
        for index, word in enumerate(encoded):
            by_length[len(word)].append(index)
        size = max(_MAX_DISTANCES // max(map(len, self._by_length.values())), 1)
        batches = [own[chunk] for own in by_length.values() for chunk in chunks(len(own), size)]
        rows: dict[int, dict[str, Any]] = {}
        for batch in progress.track(batches, "Finding neighbours"):
            rows |= dict(zip(batch, self._measure([encoded[i] for i in batch]), strict=True))
        return [rows[index] for index in range(len(words))]

    def bigram_counts(self, words: Sequence[str]) -> Floats:
        """For words of one length: how often the real words have each pair of adjacent characters.

        A word's row starts and ends with the pairs of its edges and its outer characters.
        """
        at, is_known = find_sorted(self._bigrams, _bigram_keys(self._encode(words)))
        return np.reshape(self._bigram_counts[at] * is_known, (len(words), -1)).astype(float)

    def bigram_frequency(self, word: str) -> float | None:
        inner = self.bigram_counts([word])[0, 1:-1]
        return float(inner.mean()) if len(inner) else None

    def _measure(self, words: list[str]) -> list[dict[str, Any]]:
        """The words have one length. Real words are tried in the order of how near their own is."""
        from rapidfuzz.distance import Levenshtein
        from rapidfuzz.process import cdist

        length, size = len(words[0]), len(self) + 1
        smallest = np.full((len(words), NEAREST), _FAR + 1)  # distances, in rising order
        nearest = np.full(len(words), (_FAR + 1) * size)  # its distance * size + its index
        neighbours = np.zeros(len(words), np.int64)
        for other in sorted(self._by_length, key=lambda other: abs(other - length)):
            # A distance is at least the difference in length.
            gap = min(abs(other - length), _FAR)
            active = np.flatnonzero((smallest[:, -1] > gap) | (nearest // size >= gap))
            if not len(active):
                break
            matrix = cdist(
                [words[at] for at in active.tolist()],
                self._by_length[other],
                scorer=Levenshtein.distance,
                dtype=np.uint8,
                score_cutoff=_FAR - 1,
                workers=-1,
            )
            limits = np.minimum(np.maximum(smallest[:, -1] - 1, nearest // size), _FAR).tolist()
            for row, distances in zip(active.tolist(), matrix, strict=True):
                close = _closest(distances, limits[row])
                if len(found := distances[close].astype(np.int64)):
                    smallest[row] = np.sort(np.append(smallest[row], found))[:NEAREST]
                    nearest[row] = min(
                        nearest[row], (found * size + self._indexes[other][close]).min()
                    )
                    neighbours[row] += np.count_nonzero(found == 1) * (other == length)
        return [
            {
                "old20": float(own[own <= _FAR].mean()) if own[0] <= _FAR else None,
                "neighbours": count,
                "nearest": self._words[key % size] if own[0] <= _FAR else "",
                "distance": int(own[0]) if own[0] <= _FAR else None,
            }
            for own, count, key in zip(smallest, neighbours.tolist(), nearest.tolist(), strict=True)
        ]

    def _encode(self, words: Sequence[str]) -> list[str]:
        """Replace each grapheme cluster of several code points by one private-use code point."""

        def stand_in(match: "regex.Match[str]") -> str:
            if len(match[0]) == 1:
                return match[0]
            return self._stand_ins.setdefault(match[0], chr(_PRIVATE_USE + len(self._stand_ins)))

        # Below U+0300 there is no combining character.
        if self.raw or code_points("".join(words)).max(initial=0) < 0x300:
            return list(words)
        return [word if word.isascii() else regex.sub(r"\X", stand_in, word) for word in words]


def _closest(distances: Integers, limit: int) -> Integers:
    """The indexes of the distances from 1 to `limit`, or of fewer that have the 20 smallest."""
    radius = limit if limit < _FAR else int(distances.min())
    while len(close := np.flatnonzero(distances <= radius)) <= NEAREST and radius < limit:
        radius = radius + 1 if len(distances) > NEAREST else limit
    return close[distances[close] > 0]


def _bigram_keys(words: Sequence[str]) -> Integers:
    """A number for each pair of adjacent characters. A line break stands for a word's edge."""
    codes = code_points("\n" + "\n".join(words) + "\n").astype(np.int64)
    return np.asarray(codes[:-1] << 21 | codes[1:])
