"""Writes generated words as the training text writes them: with its capitals and its spacing.

A word gets its commonest spelling in a few of its uses. The uses that follow a mark of punctuation
or the start of a line are kept apart, so that a capital comes only where the text has one.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from corpuslab.counts.matching import find_sorted
from corpuslab.runtime.arrays import Integers, look_up, run_starts, sorted_with_order
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.passages import group_by_stretch
from corpuslab.texts.tokens import matching
from corpuslab.texts.words import PUNCTUATION

_USES = 7


def as_in_source(samples: Sequence[Sequence[str]], corpus: Corpus) -> list[str]:
    """Join each sample's words. A word that the text lacks stays as it is."""
    words, size = [word for sample in samples for word in sample], len(corpus.vocabulary)
    offsets = np.cumsum([0, *map(len, samples)])
    ids = corpus.vocabulary.ids_or(words, size).astype(np.int64)
    is_mark = np.append(matching(corpus.spellings, PUNCTUATION), False)

    def keys(ids: Integers, line_offsets: Integers) -> Integers:
        """Pair each token with the mark before it, or with `size` (a word) or `size` + 1 (none)."""
        before = np.roll(np.where(look_up(is_mark, ids), ids, np.int64(size)), 1)
        before[line_offsets[:-1][np.diff(line_offsets) > 0]] = size + 1
        return np.asarray(before * (size + 1) + ids)

    own, in_text = keys(ids, offsets), keys(corpus.ids, corpus.line_offsets)
    after_a_word = size * (size + 1) + ids
    forms = _forms(corpus, in_text, np.unique([*own, *after_a_word]).astype(np.int64))
    # A word that the text has only after marks, or only at the start of a line, takes any form.
    is_lacking = ~np.isin(after_a_word, list(forms)) & ~np.isin(own, list(forms))
    anywhere = _forms(corpus, corpus.ids.astype(np.int64), np.unique(ids[is_lacking]))
    spelt = [
        forms.get(key) or forms.get(usual) or anywhere.get(id_) or f" {word}"
        for word, id_, key, usual in zip(
            words, ids.tolist(), own.tolist(), after_a_word.tolist(), strict=True
        )
    ]
    return ["".join(spelt[start:stop]).strip() for start, stop in pairwise(offsets.tolist())]


def _forms(corpus: Corpus, keys: Integers, wanted: Integers) -> dict[int, str]:
    """The commonest spelling of each wanted key's token, after a space if the source has one."""
    positions = np.flatnonzero(find_sorted(wanted, keys)[1])
    sorted_keys, order = sorted_with_order(keys[positions])
    starts = run_starts(sorted_keys)
    counts = np.diff(starts, append=len(order))
    evenly = starts[:, None] + (2 * np.arange(_USES) + 1) * counts[:, None] // (2 * _USES)
    positions = positions[order[np.unique(evenly)]]
    votes: dict[int, Counter[str]] = defaultdict(Counter)
    for index, rows in group_by_stretch(corpus.offsets, positions):
        places, own = corpus.parts[index].offset_map(), positions[rows] - corpus.offsets[index]
        stops = places.starts + 1 if places.stops is None else places.stops
        text, gaps = places.split.document.text, np.where(own, stops[own - 1], -1)
        spans = keys[positions[rows]], gaps, places.starts[own], stops[own]
        for key, gap, start, stop in zip(*(each.tolist() for each in spans), strict=True):
            # Dropped punctuation counts as a space, unless it is CJK (U+3000 and above).
            is_apart = gap < 0 or any(sign.isspace() or sign < "\u3000" for sign in text[gap:start])
            votes[key][" " * is_apart + " ".join(text[start:stop].split())] += 1
    return {key: each.most_common(1)[0][0] for key, each in votes.items()}
