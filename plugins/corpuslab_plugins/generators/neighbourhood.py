"""How close a word is to the real ones: OLD20 (Yarkoni, Balota and Yap 2008) and Coltheart's N."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import regex

from corpuslab.runtime.arrays import chunks

NEAREST = 20
_CELLS = 2**25
_FIRST_STAND_IN = 0xF0000  # private use


class Neighbourhood:
    """An edit is of one whole character, however many code points that has."""

    def __init__(self, words: Sequence[str], *, raw: bool) -> None:
        self._words, self._raw = sorted(words), raw
        self._stand_ins: dict[str, str] = {}
        self._coded = self._code(self._words)
        self._lengths = np.fromiter(map(len, self._coded), np.int64)

    def __len__(self) -> int:
        return len(self._words)

    def measure(self, words: Sequence[str]) -> list[dict[str, Any]]:
        from rapidfuzz.distance import Levenshtein
        from rapidfuzz.process import cdist

        coded, rows, nearest = self._code(words), [], min(NEAREST, len(self))
        for piece in chunks(len(words), max(_CELLS // len(self), 1)):
            distances = cdist(
                coded[piece],
                self._coded,
                scorer=Levenshtein.distance,
                dtype=np.uint8,
                score_cutoff=254,
                workers=-1,
            )
            for word, row in zip(coded[piece], distances, strict=True):
                reach = int(row[closest := row.argmin()])
                while len(close := np.flatnonzero(row <= reach)) < nearest:
                    reach += 1
                rows.append(
                    {
                        "old20": float(np.sort(row[close])[:nearest].mean()),
                        "neighbours": int(
                            ((row[close] == 1) & (self._lengths[close] == len(word))).sum()
                        ),
                        "nearest": self._words[closest],
                    }
                )
        return rows

    def _code(self, words: Sequence[str]) -> list[str]:
        def stand_in(match: "regex.Match[str]") -> str:
            if len(match[0]) == 1:
                return match[0]
            return self._stand_ins.setdefault(match[0], chr(_FIRST_STAND_IN + len(self._stand_ins)))

        return [
            word if self._raw or word.isascii() else regex.sub(r"\X", stand_in, word)
            for word in words
        ]
