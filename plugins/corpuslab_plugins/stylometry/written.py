"""The features that tell authors apart in a short text: words, and characters as written."""

from dataclasses import dataclass, replace

import numpy as np

from corpuslab.runtime.arrays import Integers
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab_plugins.stylometry.features import FeatureTable, Stretches
from corpuslab_plugins.stylometry.works import ReadWork

LONGEST = 4  # characters in an n-gram
CULLING = 30  # A feature must be in this percentage of the known works, so that names are not.


@dataclass(frozen=True)
class WrittenFeatures:
    """Two tables with the same rows: the counted n-grams, and those of the written characters."""

    recipe: Recipe
    counted: FeatureTable
    characters: FeatureTable

    @classmethod
    def new(cls, recipe: Recipe, order: int) -> "WrittenFeatures":
        return cls(recipe, FeatureTable(order), FeatureTable(LONGEST, lowest=1))

    @property
    def tables(self) -> tuple[FeatureTable, FeatureTable]:
        return self.counted, self.characters

    def blank(self) -> "WrittenFeatures":
        return WrittenFeatures(self.recipe, self.counted.blank(), self.characters.blank())

    def add(self, work: ReadWork, stretches: Stretches) -> Integers:
        """Add a row for each stretch of the work's tokens. Return the rows' numbers."""
        places, source = work.places, work.places.split.document.text
        # A stretch runs up to the next token, and so has the punctuation after its last.
        bounds = np.append(places.starts, len(source))
        pieces = list(
            map(source.__getitem__, map(slice, *(bounds[at].tolist() for at in stretches)))
        )
        written = prepare("\n".join(pieces), _as_written(self.recipe), with_offsets=True)
        edges = np.searchsorted(written.starts, np.cumsum([0, *(len(each) + 1 for each in pieces)]))
        self.characters.add(written.text, (edges[:-1], edges[1:]))
        return self.counted.add(work.text, stretches)


def as_characters(work: ReadWork, recipe: Recipe) -> ReadWork:
    """Return the whole work as the characters that `WrittenFeatures` counts."""
    places = work.places
    written = prepare(places.split.document.text, _as_written(recipe), with_offsets=True)
    offset_map = OffsetMap(places.file, places.split, written.starts, written.stops)
    return ReadWork(work.info, written.text, offset_map)


def _as_written(recipe: Recipe) -> Recipe:
    return replace(recipe, unit="char", keep_case=True, tokenizer=None)
