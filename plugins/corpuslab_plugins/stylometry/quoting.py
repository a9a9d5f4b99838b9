"""Finds a passage for a feature (an n-gram, given by its spelling) in a work."""

import numpy as np

from corpuslab.hookspecs import Passage
from corpuslab.runtime.arrays import spans
from corpuslab.texts.examples import Examples
from corpuslab.texts.passages import CONTEXT
from corpuslab.texts.search import Search
from corpuslab_plugins.stylometry.features import Stretches
from corpuslab_plugins.stylometry.works import ReadWork


class Quoter:
    """Quotes from a whole work, or only from some stretches of it."""

    def __init__(self, work: ReadWork, stretches: Stretches | None = None) -> None:
        self._work, self._positions = work, None if stretches is None else spans(*stretches)
        self._search = Search(
            work.text if stretches is None else work.text.select_stretches(*stretches)
        )

    def quote(self, feature: str) -> Passage | None:
        """Return a typical use of the feature, or None if there is no use."""
        firsts, lasts = self._search.string(feature)
        if not len(firsts):
            return None
        if self._positions is not None:
            firsts, lasts = self._positions[firsts], self._positions[lasts]
        places = self._work.places
        chosen = np.array([Examples.of(self._work.text, [places]).choose_one(firsts, lasts)])
        return places.passages(firsts[chosen], lasts[chosen], CONTEXT)[0]
