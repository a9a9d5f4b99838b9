"""The features that tell authors apart in a short text: words, and characters as written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from corpuslab.counts.stretches import Sparse
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers, spans
from corpuslab.runtime.workers import is_worth_processes, process_map
from corpuslab.sdk.texts import HiddenWords
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import code_points
from corpuslab_plugins.stylometry.features import FeatureTable, Stretches
from corpuslab_plugins.stylometry.works import ReadWork

_PARALLEL = 10**6  # Fewer tokens are not worth starting processes for.
LONGEST = 4  # characters in an n-gram
CULLING = 30  # A feature must be in this percentage of the known works, so that names are not.


@dataclass(frozen=True)
class WrittenFeatures:
    """Two tables with the same rows: the counted n-grams, and those of the written characters."""

    recipe: Recipe
    counted: FeatureTable
    characters: FeatureTable

    @classmethod
    def new(
        cls, recipe: Recipe, order: int, hidden: HiddenWords | None = None
    ) -> "WrittenFeatures":
        return cls(recipe, FeatureTable(order, hidden=hidden), FeatureTable(LONGEST, lowest=1))

    @property
    def tables(self) -> tuple[FeatureTable, FeatureTable]:
        return self.counted, self.characters

    def blank(self) -> "WrittenFeatures":
        return WrittenFeatures(self.recipe, self.counted.blank(), self.characters.blank())

    def add(self, parts: Sequence[tuple[ReadWork, Stretches]]) -> Integers:
        """Add a row for each stretch of each work's tokens. Return the rows' numbers."""
        tokens = sum(int((stops - starts).sum()) for _, (starts, stops) in parts)
        numbers = progress.track(range(len(parts)), "Counting") if parts[1:] else range(len(parts))
        in_turn = map(parts.__getitem__, numbers)
        jobs = ((None, (work.text, work.places, stretches)) for work, stretches in in_turn)
        parallel = is_worth_processes(tokens, _PARALLEL)
        counted = process_map(self._count, jobs, parallel=parallel)
        first = len(self.counted.sizes)
        for _, by_table in counted:
            for table, (counts, spellings) in zip(self.tables, by_table, strict=True):
                table.append(counts, spellings)
        return np.arange(first, len(self.counted.sizes))

    def _count(
        self, text: Text, places: OffsetMap, stretches: Stretches
    ) -> list[tuple[Sparse, list[str]]]:
        source = places.split.counted(self.recipe.only)
        if (hidden := self.counted.hidden) and places.stops is not None:  # Hide their letters too.
            flags, codes = (
                hidden.flags(text.vocabulary, text.symbols),
                code_points(source).astype("<u4"),
            )
            codes[spans(places.starts[flags], places.stops[flags])] = ord("\n")
            source = codes.tobytes().decode("utf-32-le", "surrogatepass")
        # A stretch runs up to the next token, and so has the punctuation after its last.
        bounds = np.append(places.starts, len(source))
        pieces = list(
            map(source.__getitem__, map(slice, *(bounds[at].tolist() for at in stretches)))
        )
        written = prepare("\n".join(pieces), _as_written(self.recipe), with_offsets=True)
        edges = np.searchsorted(written.starts, np.cumsum([0, *(len(each) + 1 for each in pieces)]))
        characters = self.characters.count(written.text, (edges[:-1], edges[1:]))
        return [self.counted.count(text, stretches), characters]


def as_characters(work: ReadWork, recipe: Recipe) -> ReadWork:
    """Return the whole work as the characters that `WrittenFeatures` counts."""
    places = work.places
    written = prepare(places.split.counted(recipe.only), _as_written(recipe), with_offsets=True)
    offset_map = OffsetMap(places.file, places.split, written.starts, written.stops)
    return ReadWork(work.info, len(written.text), lambda: written.text, lambda: offset_map)


def _as_written(recipe: Recipe) -> Recipe:
    return replace(recipe, unit="char", keep_case=True, tokenizer=None)
