"""The tests that a drawn word must pass, with a count of the words that each one rejected."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import compress

from corpuslab.runtime.parameters import flag_of
from corpuslab_plugins.generators import patterns
from corpuslab_plugins.generators.constraints import WordConstraints
from corpuslab_plugins.generators.lexicon import RealWords, Row
from corpuslab_plugins.generators.real_words import casefold
from corpuslab_plugins.generators.screening import Test

REPEATED = "being drawn before"


class WordTests:
    def __init__(
        self,
        real: RealWords,
        constraints: WordConstraints,
        excluded: Mapping[str, set[str]],
        screening: Mapping[str, Test],
    ) -> None:
        """`excluded` has case-folded words, and `screening` tests, by the reason for rejecting."""
        self._real, self._constraints = real, constraints
        self._excluded, self.screening = excluded, screening
        self.rejected: Counter[str] = Counter()
        self.accepted: set[str] = set()  # the keys of the words that were kept

    def new_words(self, rows: Sequence[Row], seen: set[str]) -> list[Row]:
        """Apply the quick tests. Give each row a "key", its word case-folded; `seen` gets those."""
        kept = []
        for row, key in zip(rows, casefold([row["word"] for row in rows]), strict=True):
            reason = self._listing(key) or REPEATED * (key in seen or key in self.accepted)
            if reason:
                self.rejected[reason] += 1
            else:
                kept.append(row | {"key": key})
            seen.add(key)
        if pattern := self._constraints.pattern:
            passed = patterns.matches(pattern, [self._real.entries.spell(r["word"]) for r in kept])
            self.rejected["--pattern"] += passed.count(False)
            kept = list(compress(kept, passed))
        return list(filter(self.is_within_limits, kept))

    def passes_screening(self, row: Row) -> bool:
        """Apply the slower tests that need no edit distances."""
        reason, syllables = "", self._constraints.syllables
        if syllables:
            count = self._real.syllabifier.count(row["word"]) or 0
            reason = "--syllables" * (not syllables[0] <= count <= syllables[1])
        if not reason and self._constraints.limits.get("min_distance", 0) > 1:
            reason = "--min-distance" * self._is_part_of_a_word(row["key"])
        if reason := reason or self._failed_test(row["key"]):
            self.rejected[reason] += 1
        return not reason

    def is_within_limits(self, row: Row) -> bool:
        """Test the statistics that the row has so far, and count a rejection if one fails."""
        for parameter, limit in self._constraints.limits.items():
            bound, name = parameter.split("_", 1)
            if name in row and (row[name] < limit if bound == "min" else row[name] > limit):
                self.rejected[flag_of(parameter)] += 1
                return False
        return True

    def reason_against(self, word: str) -> str:
        """Why a word would be rejected as real or by the screening, or "" if it would not."""
        (key,) = casefold([word])
        return self._listing(key) or self._failed_test(key)

    def _listing(self, key: str) -> str:
        return next((reason for reason, words in self._excluded.items() if key in words), "")

    def _failed_test(self, key: str) -> str:
        return next((reason for reason, fails in self.screening.items() if fails(key)), "")

    def _is_part_of_a_word(self, key: str) -> bool:
        """Whether a real word starts or ends with it, as Legolas does with Legol."""
        for words, part in zip(self._sorted_both_ways, (key, key[::-1]), strict=True):
            if "".join(words[(at := bisect_left(words, part)) : at + 1]).startswith(part):
                return True
        return False

    @cached_property
    def _sorted_both_ways(self) -> tuple[list[str], list[str]]:
        words = casefold(self._real.norms or self._real.known)
        return sorted(words), sorted(word[::-1] for word in words)
