"""`train --phrases`: recurring phrases (formulae, refrains), ranked by the bits that they save."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from corpuslab.counts.matching import Occurrences, depths_in_lines, match_ngrams
from corpuslab.models.model import Model
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.sdk.results import EXAMPLE_COLUMNS, Cells, Column, Table, example_cells, ngram_column
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.text import Text

_MAX_LISTED, _MAX_CANDIDATES = 1000, 20_000
_LARGE_ALPHABET = 150  # distinct characters. Scripts with more, such as Chinese, have short words.


class _Phrase(NamedTuple):
    bits_saved: float
    length: int
    starts: Integers  # the position at which each occurrence starts


def default_shortest(text: Text) -> int:
    """Return the length of about three words, in the text's tokens."""
    if text.vocabulary.unit == "word":
        return 3
    return 6 if len(text.vocabulary) > _LARGE_ALPHABET else 12


def phrase_table(model: Model, corpus: Corpus, shortest: int) -> Table:
    """Rank the phrases, leaving out any whose occurrences mostly overlap a better phrase's."""
    text, covered = corpus.text, np.zeros(len(corpus.text), bool)
    phrases: list[_Phrase] = []
    candidates = list(_candidates(model, text, shortest))
    candidates.sort(key=lambda phrase: (-phrase.bits_saved, int(phrase.starts[0]), phrase.length))
    for phrase in candidates[:_MAX_CANDIDATES]:
        positions = phrase.starts[:, None] + np.arange(phrase.length)
        uncovered = (covered[positions].mean(axis=1) < 0.5).sum()
        if uncovered >= max(2, len(positions) / 2) and len(phrases) < _MAX_LISTED:
            covered[positions] = True
            phrases.append(phrase)
    choose = corpus.examples.choose_one
    typical = [starts[choose(starts, starts + length - 1)] for _, length, starts in phrases]
    firsts = np.array(typical, np.int64)
    stops = firsts + np.array([phrase.length for phrase in phrases], np.int64)
    spans = [text.symbols[first:stop] for first, stop in zip(firsts, stops, strict=True)]
    cells: Cells = {
        "phrase": text.vocabulary.escape([text.vocabulary.join(span) for span in spans]),
        "count": [len(phrase.starts) for phrase in phrases],
        "bits_saved": [phrase.bits_saved for phrase in phrases],
        **example_cells(corpus.passages(firsts, stops - 1)),
    }
    columns = (
        ngram_column("phrase", text.vocabulary.unit),
        Column("count", "integer"),
        Column("bits_saved", "number", "bits saved", decimals=0),
        *EXAMPLE_COLUMNS,
    )
    return Table.from_cells("Recurring phrases", columns, cells, ranking=True, show_if_empty=True)


def _candidates(model: Model, text: Text, shortest: int) -> Iterator[_Phrase]:
    """Yield each recurring n-gram of the model, extended as far as all its occurrences agree."""
    savings = _cumulative_savings(model, text)
    # `symbols` is the text in the model's vocabulary (lexicon); `depths` limits each context.
    ids = model.lexicon.vocabulary.ids_or(text.vocabulary.symbols, model.lexicon.unknown)
    symbols, depths = ids[text.symbols], depths_in_lines(text.line_offsets, 0, len(text))
    # No n-gram may contain <unk>, which stands for many different words.
    depths[1:][symbols[:-1] == model.lexicon.unknown] = 0
    depths[symbols == model.lexicon.unknown] = 0
    keys = (level.keys for level in model.levels[1:])
    for order, matches in enumerate(match_ngrams(keys, len(model.lexicon), symbols, depths), 2):
        recurs = np.bincount(matches.ngrams)[matches.ngrams] > 1
        if order < min(shortest, model.order) or not recurs.any():
            continue
        firsts = matches.ngram_positions[recurs] - order + 1
        hits = Occurrences.of(text, firsts, matches.ngrams[recurs])
        rows, starts, stops = hits.extend_to_phrases(order)
        counts, ends = hits.counts[rows], hits.counts.cumsum()[rows]
        # Savings count neither the phrase's first occurrence nor any occurrence's first token.
        saved = (counts - 1) * (savings[stops] - savings[starts + 1])
        best = np.flatnonzero((stops - starts >= shortest) & (saved > 0))
        for at in best[np.argsort(-saved[best], kind="stable")[:_MAX_CANDIDATES]]:
            positions = hits.positions[ends[at] - counts[at] : ends[at]]
            length = int(stops[at] - starts[at])
            yield _Phrase(float(saved[at]), length, positions - positions[0] + starts[at])


def _cumulative_savings(model: Model, text: Text) -> Floats:
    """Return, up to each position, the bits that the model saves over unigram frequencies."""
    lexicon, encoded = model.lexicon, model.lexicon.encode(text)
    is_marker = (encoded.symbols >= lexicon.ordinary_count) & (encoded.symbols != lexicon.unknown)
    frequencies = np.bincount(text.symbols)[text.symbols] / len(text)
    savings = np.log2(model.probabilities(encoded)[~is_marker] / frequencies)
    return np.concatenate(([0], np.cumsum(savings)))
