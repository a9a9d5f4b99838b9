"""Learns a lexicon's regular endings and prefixes from the words that share a stem.

Two endings alternate if many stems take both, as "ed" and "ing" do. One of them may be empty.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence

SHORTEST_STEM = 3
_LONGEST_ENDING, _LONGEST_PREFIX = 7, 5
_SAMPLE = 4000  # words
_MOST_FORMS = 60  # A string that more words start with is hardly a stem.
_REGULAR, _FEWEST = 0.005, 4  # An affix must be in this share of the words, and in so many.
_RELIABLE = 0.4  # the share of the words that end in an ending in which it must be one


class Affixes:
    def __init__(self, words: Sequence[str]) -> None:
        """`words` are sorted."""
        self._words = set(words)
        sample = words[:: len(words) // _SAMPLE + 1]
        fewest = max(_REGULAR * len(sample), _FEWEST)
        pairs = Counter(pair for word in sample for pair in _alternations(word, words))
        self._partners: dict[str, list[str]] = defaultdict(list)  # of each ending
        for (ending, other), count in pairs.most_common():
            if count >= fewest:
                self._partners[ending].append(other)
        # The d of "loved" alternates, but that of "sand" is in far more words that end in d alone.
        self._endings = set(self._partners)
        longest = {word: next(self._endings_of(word), "") for word in sample}
        uses = Counter(longest.values())
        true = Counter(e for word, e in longest.items() if self._has_partner(word, e, self._words))
        self._endings = {each for each in self._endings if true[each] >= _RELIABLE * uses[each] > 0}
        starts = Counter(
            word[:size]
            for word in sample
            for size in range(2, min(_LONGEST_PREFIX, len(word) - SHORTEST_STEM - 1) + 1)
            if word[size:] in self._words
        )
        self._prefixes = tuple(prefix for prefix, count in starts.items() if count >= fewest)

    def ending(self, word: str) -> str:
        """The longest regular ending that the word has, whether or not its stem is real."""
        return next(self._endings_of(word), "")

    def is_inflected(self, word: str, real: Container[str]) -> bool:
        """Whether the word is a real stem with a regular ending."""
        for size in range(1, min(_LONGEST_ENDING, len(word) - SHORTEST_STEM) + 1):
            stem, ending = word[:-size], word[-size:]
            if ending not in self._partners:
                continue
            if self._has_partner(word, ending, real):
                return True
            if ending in self._endings and "" in self._partners[ending]:
                # The spelling may change where they meet: stop-ped, happi-ly.
                doubled = stem[-1] == stem[-2] and stem[:-1] in real
                if doubled or (stem[-1] == "i" and stem[:-1] + "y" in real):
                    return True
        return False

    def is_prefixed(self, word: str, real: Container[str]) -> bool:
        rests = (word[len(each) :] for each in self._prefixes if word.startswith(each))
        return any(len(rest) > SHORTEST_STEM and rest in real for rest in rests)

    def _endings_of(self, word: str) -> Iterator[str]:
        sizes = range(min(_LONGEST_ENDING, len(word) - 2), 0, -1)
        return (word[-size:] for size in sizes if word[-size:] in self._endings)

    def _has_partner(self, word: str, ending: str, real: Container[str]) -> bool:
        stem = word.removesuffix(ending)
        return any(stem + other in real for other in self._partners.get(ending, ()))


def _alternations(word: str, words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Yield the word's ending and another word's, from where the two first differ."""
    for cut in range(len(word) - 1, max(SHORTEST_STEM, len(word) - _LONGEST_ENDING) - 1, -1):
        stem, first = word[:cut], bisect_left(words, word[:cut])
        stop = bisect_left(words, stem + "\U0010ffff", first)
        if stop - first > _MOST_FORMS:
            return
        for other in words[first:stop]:
            if other[cut : cut + 1] != word[cut] and len(other) - cut <= _LONGEST_ENDING:
                yield word[cut:], other[cut:]
