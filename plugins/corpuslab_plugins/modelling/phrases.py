"""The formulae and refrains that a model remembers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from corpuslab.counts.lookup import depths_in_lines, match_ngrams
from corpuslab.counts.repeats import Occurrences
from corpuslab.models.model import Model
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    Cells,
    Column,
    Table,
    example_cells,
    ngram_column,
)
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.text import Text

_MOST_LISTED, _MOST_TRIED = 1000, 20_000
_LARGE_ALPHABET = 150


class _Phrase(NamedTuple):
    bits_saved: float
    length: int
    starts: Integers


def default_shortest(text: Text) -> int:
    """About three words."""
    return (
        3 if text.vocabulary.unit == "word" else 6 if len(text.vocabulary) > _LARGE_ALPHABET else 12
    )


def phrase_table(model: Model, corpus: Corpus, shortest: int) -> Table:
    """A phrase is left out if most of its occurrences overlap those of better ones."""
    text, covered = corpus.text, np.zeros(len(corpus.text), bool)
    chosen: list[_Phrase] = []
    for phrase in sorted(_candidates(model, text, shortest), key=_rank)[:_MOST_TRIED]:
        places = phrase.starts[:, None] + np.arange(phrase.length)
        fresh = (covered[places].mean(axis=1) < 0.5).sum()
        if fresh >= max(2, len(places) / 2) and len(chosen) < _MOST_LISTED:
            covered[places] = True
            chosen.append(phrase)
    firsts = np.array([phrase.starts[0] for phrase in chosen], np.int64)
    stops = firsts + np.array([phrase.length for phrase in chosen], np.int64)
    spelt = [text.vocabulary.join(text.symbols[i:j]) for i, j in zip(firsts, stops, strict=True)]
    cells: Cells = {
        "phrase": text.vocabulary.escape(spelt),
        "count": [len(phrase.starts) for phrase in chosen],
        "bits_saved": [phrase.bits_saved for phrase in chosen],
        **example_cells(corpus.passages(firsts, stops - 1)),
    }
    columns = (
        ngram_column("phrase", text.vocabulary.unit),
        Column("count", "integer"),
        Column("bits_saved", "number", "bits saved", decimals=0),
        *EXAMPLE_COLUMNS,
    )
    title = "Phrases that it remembers"
    return Table.of_cells(title, columns, cells, ranking=True, say_if_empty=True)


def _rank(phrase: _Phrase) -> tuple[float, int, int]:
    return -phrase.bits_saved, int(phrase.starts[0]), phrase.length


def _candidates(model: Model, text: Text, shortest: int) -> Iterator[_Phrase]:
    """Each recurring n-gram that the model lists, grown while all its occurrences go on alike."""
    gains = _gains(model, text)
    ids = model.lexicon.vocabulary.ids_or(text.vocabulary.symbols, model.lexicon.unknown)
    symbols, depths = ids[text.symbols], depths_in_lines(text.line_offsets, 0, len(text))
    depths[1:][symbols[:-1] == model.lexicon.unknown] = 0  # Two rare words are not one word.
    depths[symbols == model.lexicon.unknown] = 0
    keys = (level.keys for level in model.levels[1:])
    for order, listed in enumerate(match_ngrams(keys, len(model.lexicon), symbols, depths), 2):
        recurs = np.bincount(listed.ngrams)[listed.ngrams] > 1
        if order < min(shortest, model.order) or not recurs.any():
            continue
        found = Occurrences.of(text, listed.after_ngram[recurs] - order + 1, listed.ngrams[recurs])
        rows, starts, stops = found.grown(order)
        saved = (found.counts[rows] - 1) * (gains[stops] - gains[starts + 1])
        best, ends = (
            np.flatnonzero((stops - starts >= shortest) & (saved > 0)),
            found.counts.cumsum(),
        )
        for at in best[np.argsort(-saved[best], kind="stable")[:_MOST_TRIED]]:
            own = found.positions[ends[rows[at]] - found.counts[rows[at]] : ends[rows[at]]]
            yield _Phrase(float(saved[at]), int(stops[at] - starts[at]), own - own[0] + starts[at])


def _gains(model: Model, text: Text) -> Floats:
    """Up to each position, the bits that the model saves over the symbols' plain frequencies."""
    encoded = model.lexicon.encoded(text)
    is_marker = (encoded.symbols >= model.lexicon.ordinary) & (
        encoded.symbols != model.lexicon.unknown
    )
    frequencies = np.bincount(text.symbols)[text.symbols] / len(text)
    return np.concatenate(
        ([0], np.cumsum(np.log2(model.probabilities(encoded)[~is_marker] / frequencies)))
    )
