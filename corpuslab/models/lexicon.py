"""A model's lexicon, or vocabulary: the symbols that it knows, and the markers <s>, </s>, <unk>."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress

import numpy as np

from corpuslab.runtime.arrays import Flags, look_up, tally
from corpuslab.runtime.errors import UsageError
from corpuslab.texts.text import END, START, UNKNOWN, Text, Vocabulary

MARKERS = {"none": (UNKNOWN,), "end": (END, UNKNOWN), "both": (END, START, UNKNOWN)}


@dataclass(frozen=True)
class Lexicon:
    """A model's symbol ids. The vocabulary size V may be larger, as <unk> can stand for many."""

    vocabulary: Vocabulary  # the ordinary symbols, then the markers; <unk> is the last
    boundaries: str  # a key of MARKERS
    size: int  # V, the number of symbols that the model can predict
    spare: int  # how many of the V symbols have no count in the training text

    def __len__(self) -> int:
        return len(self.vocabulary)

    @property
    def unknown(self) -> int:
        return len(self) - 1

    @property
    def start(self) -> int | None:
        return len(self) - 2 if self.boundaries == "both" else None

    @property
    def unknown_shares(self) -> int:
        """How many of the V symbols <unk> stands for: none in a closed vocabulary."""
        return self.size - (len(self) - 1 - (self.start is not None))

    @property
    def end(self) -> int | None:
        return self.vocabulary.id_of(END)

    @property
    def ordinary_count(self) -> int:
        """The number of ordinary symbols, whose ids come before the markers."""
        return len(self) - len(MARKERS[self.boundaries])

    def generable(self) -> Flags:
        """Flag the ids that may be generated: the ordinary symbols and </s>."""
        return np.arange(len(self)) < self.ordinary_count + (self.end is not None)

    def ids_of(self, symbols: Iterable[str]) -> list[int]:
        return list(map(int, self.vocabulary.ids_or(symbols, self.unknown)))

    def encode(self, text: Text) -> Text:
        """Return the text in this lexicon's ids, with its line markers and <unk>."""
        ids = self.vocabulary.ids_or(text.vocabulary.symbols, self.unknown)
        encoded = Text(self.vocabulary, look_up(ids, text.symbols), text.line_offsets)
        return encoded.with_boundaries(self.boundaries)


@dataclass(frozen=True)
class LexiconRules:
    """The options that decide which symbols of a training text a model knows."""

    vocabulary: str | int = "open"  # or "closed", or V itself
    max_vocabulary: int | None = None
    min_word_count: int = 1
    boundaries: str = "both"

    def build(self, text: Text) -> Lexicon:
        counts = tally(text.symbols, len(text.vocabulary))
        is_kept = counts >= self.min_word_count
        if self.max_vocabulary is not None:  # Ties go by id, which is by code point.
            is_kept[np.argsort(-counts, kind="stable")[self.max_vocabulary :]] = False
        if not is_kept.any():
            raise UsageError(
                f"No symbol of the training text occurs {self.min_word_count:,} times. "
                "Lower --min-word-count."
            )
        symbols = tuple(compress(text.vocabulary.symbols, is_kept.tolist()))
        has_unknown = bool(counts[~is_kept].any())
        seen_count = len(symbols) + (self.boundaries != "none") + has_unknown
        if isinstance(self.vocabulary, int):
            size = self.vocabulary
        else:
            size = seen_count + (self.vocabulary == "open" and not has_unknown)
        if size < seen_count:
            raise UsageError(
                f"--vocabulary {size} is fewer than the {seen_count:,} symbols and markers of the "
                "training text. Raise it, or use --max-vocabulary to keep only the most frequent."
            )
        vocabulary = Vocabulary(symbols + MARKERS[self.boundaries], text.vocabulary.unit)
        return Lexicon(vocabulary, self.boundaries, size, size - seen_count)
