"""Finds a passage for a feature (an n-gram, given by its spelling) in a work."""

import numpy as np
import regex

from corpuslab.hookspecs import Passage
from corpuslab.runtime.arrays import Integers
from corpuslab.texts.examples import Examples
from corpuslab.texts.passages import CONTEXT
from corpuslab.texts.text import Vocabulary
from corpuslab_plugins.stylometry.features import Stretches
from corpuslab_plugins.stylometry.works import ReadWork


def quote(work: ReadWork, feature: str, within: Stretches | None = None) -> Passage | None:
    """Return a typical use of the feature, in the work or `within` some stretches; or None."""
    text, ids = work.text, _ids(work.text.vocabulary, feature)
    if not ids:
        return None
    firsts: Integers = np.flatnonzero(text.symbols[: len(text) - len(ids) + 1] == ids[0])
    for offset, id_ in enumerate(ids[1:], 1):
        firsts = firsts[text.symbols[firsts + offset] == id_]
    firsts = firsts[text.line_of(firsts) == text.line_of(firsts + len(ids) - 1)]
    if within is not None:  # Inside a stretch, more stretches have started than have stopped.
        started, stopped = (np.searchsorted(edges, firsts, "right") for edges in within)
        firsts = firsts[started > stopped]
    if not len(firsts):
        return None
    lasts = firsts + len(ids) - 1
    chosen = [Examples.of(text).choose_one(firsts, lasts)]
    return work.places.passages(firsts[chosen], lasts[chosen], CONTEXT)[0]


def _ids(vocabulary: Vocabulary, feature: str) -> list[int]:
    """Return the ids of the feature's symbols, or none if the vocabulary lacks one."""
    # A character is a grapheme cluster or, under --raw, a code point.
    ways = (
        [feature.split(" ")]
        if vocabulary.unit == "word"
        else [regex.findall(r"\X", feature), feature]
    )
    for symbols in ways:
        ids = [id_ for symbol in symbols if (id_ := vocabulary.id_of(symbol)) is not None]
        if len(ids) == len(symbols):
            return ids
    return []
