"""The symbols that a model knows, and what it makes of the others."""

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
    vocabulary: Vocabulary  # its symbols, then the markers of its boundaries; <unk> is the last
    boundaries: str
    size: int  # V
    spare: int  # the shares of V that no symbol of the training text has, nor a counted <unk>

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
        """For how many of the V symbols <unk> stands: none in a closed vocabulary."""
        return self.size - (len(self) - 1 - (self.start is not None))

    @property
    def end(self) -> int | None:
        return self.vocabulary.id_of(END)

    @property
    def ordinary(self) -> int:
        """How many ids come before the markers."""
        return len(self) - len(MARKERS[self.boundaries])

    def writable(self) -> Flags:
        """For each id, whether it may be generated: a symbol or </s>."""
        return np.arange(len(self)) < self.ordinary + (self.end is not None)

    def ids_of(self, symbols: Iterable[str]) -> list[int]:
        return list(map(int, self.vocabulary.ids_or(symbols, self.unknown)))

    def encoded(self, text: Text) -> Text:
        """Over this vocabulary, with its markers."""
        ids = self.vocabulary.ids_or(text.vocabulary.symbols, self.unknown)
        known = Text(self.vocabulary, look_up(ids, text.symbols), text.line_offsets)
        return known.bounded(self.boundaries)


@dataclass(frozen=True)
class LexiconRules:
    vocabulary: str | int = "open"  # or "closed", or V itself
    max_vocabulary: int | None = None
    min_word_count: int = 1
    boundaries: str = "both"

    def lexicon_of(self, text: Text) -> Lexicon:
        counts = tally(text.symbols, len(text.vocabulary))
        kept = counts >= self.min_word_count
        if self.max_vocabulary is not None:  # Ties go by code point, as the ids do.
            kept[np.argsort(-counts, kind="stable")[self.max_vocabulary :]] = False
        if not kept.any():
            raise UsageError(
                f"No symbol of the training text occurs {self.min_word_count:,} times. "
                "Lower --min-word-count."
            )
        symbols = tuple(compress(text.vocabulary.symbols, kept.tolist()))
        seen = len(symbols) + (self.boundaries != "none") + bool(counts[~kept].any())
        if isinstance(self.vocabulary, int):
            size = self.vocabulary
        else:
            size = seen + (self.vocabulary == "open" and not counts[~kept].any())
        if size < seen:
            raise UsageError(
                f"--vocabulary {size} is fewer than the {seen:,} symbols and markers of the "
                "training text. Raise it, or use --max-vocabulary to keep only the most frequent."
            )
        vocabulary = Vocabulary(symbols + MARKERS[self.boundaries], text.vocabulary.unit)
        return Lexicon(vocabulary, self.boundaries, size, size - seen)
