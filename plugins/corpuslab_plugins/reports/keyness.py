"""The n-grams that set each text of a style report, or each group of them, apart from the rest."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.counts.ngrams import index_ngrams
from corpuslab.hookspecs import Contrast, Passage
from corpuslab.runtime.arrays import Floats, Integers
from corpuslab.texts.text import concatenate
from corpuslab_plugins.comparison import spellings
from corpuslab_plugins.comparison.units import Division
from corpuslab_plugins.measures import log_likelihood, mann_whitney, quartile_gap
from corpuslab_plugins.reports.sections.per_text import Quoted
from corpuslab_plugins.reports.symbols import PASSAGES_PER_NGRAM, TextSymbols

_CANDIDATES = 500  # of a group's n-grams by G², and as many by range, are ranked in full


class StudyKeyness:
    """The rest is the last text if that is a reference, and else all the other texts.

    Only the n-grams that a text has are scored for it, so the time is linear in the texts.
    """

    def __init__(
        self, texts: Sequence[TextSymbols], labels: Sequence[str], order: int, has_reference: bool
    ) -> None:
        index = index_ngrams(concatenate([symbols.text for symbols in texts]), order)
        self._ngrams, self._has_reference = index.ngrams, has_reference
        self._is_shown = np.zeros(len(index.ngrams), bool)
        self._is_shown[texts[0].hidden.shown(index.ngrams, np.arange(len(index.ngrams)))] = True
        by_text = np.split(index.ids, np.cumsum([len(symbols.ids) for symbols in texts])[:-1])
        tokens = [ids[ids < len(index.ngrams)] for ids in by_text]  # A larger id is no n-gram.
        # `_texts` and `_works` leave out the texts with no n-gram. `_rows` maps to their indexes.
        used = [number for number, ids in enumerate(tokens) if len(ids)]
        self._rows = {number: row for row, number in enumerate(used)}
        self._texts = [(texts[number], by_text[number]) for number in used]
        offsets = np.cumsum([0, *(len(tokens[number]) for number in used)])
        used_labels = [labels[number] for number in used]
        self._works = Division(used_labels, np.concatenate(tokens), offsets, len(index.ngrams))
        self._is_usable = len(used) > 1 and (not has_reference or len(texts) - 1 in used)
        self._listed: list[int] = []  # the ids of the n-grams returned so far
        if self._is_usable:
            self._sizes = self._works.sizes
            last = self._works.counts[[-1]].toarray()[0]
            self._totals = last if has_reference else index.ngrams.counts

    def of_text(self, number: int, count: int) -> Iterator[Quoted]:
        """Rank one text's n-grams by G²."""
        if not (self._is_usable and number in self._rows):
            return
        rows = np.array([self._rows[number]])
        ids, contrast, _ = self._contrast(rows)
        yield from self._top(rows, ids, contrast, log_likelihood.score(contrast), count)

    def of_group(self, numbers: Sequence[int], count: int) -> Iterator[Quoted]:
        """Rank a group's n-grams as `keywords` does, with each text as a unit."""
        works = self._works
        rows = np.array([self._rows[number] for number in numbers if number in self._rows], int)
        if not (self._is_usable and 0 < len(rows) < len(works)):
            return
        rest = (
            np.arange(len(works))[-1:]
            if self._has_reference
            else np.delete(np.arange(len(works)), rows)
        )
        ids, contrast, ranges = self._contrast(rows)
        others = (
            np.minimum(contrast.count_b, 1) if self._has_reference else works.ranges[ids] - ranges
        )
        is_spread = (ranges >= min(len(rows), 2)) & self._is_shown[ids]
        is_candidate = np.zeros(len(ids), bool)
        for values in log_likelihood.score(contrast), ranges / len(rows) - others / len(rest):
            is_candidate[np.lexsort((-contrast.count_a, -values, ~is_spread))[:_CANDIDATES]] = True
        scores = np.zeros(len(ids))
        rates = (self._unit_rates(side, ids[is_candidate]) for side in (rows, rest))
        scores[is_candidate] = quartile_gap.of_rates(*rates)
        scores *= contrast.count_a * contrast.total_b > contrast.count_b * contrast.total_a
        yield from self._top(rows, ids, contrast, scores, count, {"range": ranges})

    def spelling_warnings(self) -> list[str]:
        """Warn if any of the n-grams returned so far is only an edition's spelling."""

        def passages(id_: int) -> list[Passage]:
            return self._passages(np.arange(len(self._works)), id_)

        ids = np.array(list(dict.fromkeys(self._listed)), np.int64)
        return spellings.variant_warnings(
            self._ngrams, ids, [spellings.Parts.of([self._works])], passages
        )

    def _contrast(self, rows: Integers) -> tuple[Integers, Contrast, Integers]:
        """Return the n-gram ids in these texts, their contrast, and how many texts have each."""
        cells = self._works.counts[rows]
        ids, inverse, ranges = np.unique(cells.indices, return_inverse=True, return_counts=True)
        counts, size = (
            np.bincount(inverse, cells.data).astype(float),
            float(self._sizes[rows].sum()),
        )
        if self._has_reference:
            others, other_size = self._totals[ids] * 1.0, float(self._sizes[-1])
        else:
            others, other_size = self._totals[ids] - counts, len(self._works.tokens) - size
        return ids, Contrast(counts, others, size, other_size, len(ids)), ranges

    def _unit_rates(self, rows: Integers, ids: Integers) -> mann_whitney.Sparse:
        """Return these n-grams' rates in each text, or in the equal parts of a single text."""
        works = self._works
        if len(rows) > 1:
            return mann_whitney.per_thousand(works.columns(ids).tocsr()[rows], self._sizes[rows])
        tokens = works.tokens[works.offsets[rows[0]] : works.offsets[rows[0] + 1]]
        parts = Division([""], tokens, np.array([0, len(tokens)]), works.types).in_equal_parts()
        return mann_whitney.per_thousand(parts.counts[:, ids], parts.sizes)

    def _top(
        self,
        rows: Integers,
        ids: Integers,
        contrast: Contrast,
        scores: Floats,
        count: int,
        more: Mapping[str, Integers] | None = None,
    ) -> Iterator[Quoted]:
        positive = np.flatnonzero((scores > 0) & self._is_shown[ids])
        best, ngrams = top_k(positive, scores, lambda at: self._ngrams.spell(ids[at]), count)
        self._listed += ids[best].tolist()
        for at, ngram in zip(best.tolist(), ngrams, strict=True):
            row = {
                "order": self._ngrams.order,
                "ngram": ngram,
                "count": int(contrast.count_a[at]),
                **{name: int(values[at]) for name, values in (more or {}).items()},
                "per_1000": float(1000 * contrast.count_a[at] / contrast.total_a),
                "per_1000_against": float(1000 * contrast.count_b[at] / contrast.total_b),
                "score": float(scores[at]),
            }
            yield row, self._passages(rows, int(ids[at]))

    def _passages(self, rows: Integers, id_: int) -> list[Passage]:
        """Quote an n-gram from those of the texts that use it most."""
        if len(rows) > 1:
            uses = self._works.columns(np.array([id_])).toarray()[rows, 0] / np.sqrt(
                self._sizes[rows]
            )
            rows = rows[
                np.argsort(-uses, kind="stable")[: min(PASSAGES_PER_NGRAM, np.count_nonzero(uses))]
            ]
        return [
            passage
            for symbols, ids in map(self._texts.__getitem__, rows.tolist())
            for passage in symbols.examples(
                np.flatnonzero(ids == id_), self._ngrams.order, PASSAGES_PER_NGRAM // len(rows)
            )
        ]
