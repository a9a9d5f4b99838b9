"""One text of a report as tokens, with the statistics that a section can ask of it."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from corpuslab.counts.frequencies import top_k
from corpuslab.counts.ngrams import index_ngrams
from corpuslab.hookspecs import Annotation, NotApplicableError, Passage, Smoother
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import Folds, cross_validate, score_text
from corpuslab.models.training import TrainedModel, estimate
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, tally
from corpuslab.sdk.texts import HiddenWords, PreparedWork
from corpuslab.texts.examples import Examples
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.scripts import script_shares
from corpuslab.texts.tokens import TokenSequence, is_vowel, matching

PASSAGES_PER_NGRAM = 5


class TextSymbols:
    """One text's characters or words. `hookspecs.Symbols` documents the members."""

    def __init__(
        self, works: Sequence[PreparedWork], smoother: Smoother, seed: int, hidden: HiddenWords
    ) -> None:
        self._works, self._joined, self.hidden = works, JoinedText(works), hidden
        self.text = text = self._joined.text
        self._smoother, self._folds = smoother, Folds(seed=seed)  # to cross-validate over lines
        self.unit, self.spellings = text.vocabulary.unit, text.vocabulary.symbols
        self.ids, self.line_offsets = text.symbols, text.line_offsets

    @classmethod
    def pooled(cls, texts: Sequence["TextSymbols"]) -> "TextSymbols":
        works, first = [work for symbols in texts for work in symbols._works], texts[0]
        return cls(works, first._smoother, first._folds.seed, first.hidden)

    def annotations(self) -> tuple[Integers, Sequence[Annotation]]:
        ids, values = [], list[Annotation]()
        for tags in (work.tags() for work in self._works):
            if tags is None:
                raise NotApplicableError(
                    "it has no parts of speech, which need a tagged file, or Japanese with the ja "
                    "extra"
                )
            ids.append(tags.ids + len(values))
            values += tags.values
        return np.concatenate(ids), values

    def dialogue(self) -> tuple[str, int, float]:
        """Return the commonest style of marks, the quotations, and their share of the letters."""
        styles, quoted, letters = Counter[str](), 0, 0
        for split in (work.source() for work in self._works):
            is_letter = TokenSequence.of(split.document.text).flags(r"\p{L}")
            quotations = split.quotations()
            styles[quotations.marks] += len(quotations.spans)
            quoted += int(is_letter[quotations.flags(len(is_letter))].sum())
            letters += int(is_letter.sum())
        return styles.most_common(1)[0][0], styles.total(), quoted / max(letters, 1)

    def lines(self) -> list[str]:
        return self.text.lines(self.text.line_count)

    def offsets(self) -> tuple[Integers, Integers]:
        # Offsets continue from one file to the next. The shift is int64, so that they cannot wrap.
        starts, stops, shift = [], [], np.int64(0)
        for part in (work.offset_map() for work in self._works):
            starts.append(part.starts + shift)
            stops.append((part.starts + 1 if part.stops is None else part.stops) + shift)
            shift += len(part.split.document.text) + 1
        return np.concatenate(starts), np.concatenate(stops)

    def matching(self, pattern: str) -> Flags:
        return matching(self.spellings, pattern)

    def vowels(self) -> Flags:
        return np.array(list(map(is_vowel, self.spellings)))

    def scripts(self) -> dict[str, float]:
        return script_shares(self.spellings, tally(self.ids, len(self.spellings)).tolist())

    def passages(self, firsts: Integers, lasts: Integers, context: int = 30) -> list[Passage]:
        context = context // 2 if self._is_wide else context
        return self._joined.passages(firsts, lasts, context)

    def examples(self, starts: Integers, length: int, count: int) -> list[Passage]:
        typical = Examples.of(self.text, self._joined.offsets).choose_one(
            starts, starts + length - 1
        )
        step = -(-len(starts) // count)
        spread = np.arange(step // 2, len(starts), step)
        chosen = starts[np.append(typical, np.delete(spread, np.abs(spread - typical).argmin()))]
        return self.passages(chosen, chosen + length - 1)

    def frequent(self, order: int, count: int) -> list[tuple[str, int, float, list[Passage]]]:
        index = index_ngrams(self.text, order)
        counts, rows = index.ngrams.counts, []
        shown = self.hidden.shown(index.ngrams, np.flatnonzero(counts))
        ids, ngrams = top_k(shown, counts, index.ngrams.spell, count)
        for id_, ngram in zip(ids.tolist(), ngrams, strict=True):
            starts = np.flatnonzero(index.ids == id_)
            examples = self.examples(starts, order, PASSAGES_PER_NGRAM)
            rows.append((ngram, int(counts[id_]), counts[id_] / counts.sum(), examples))
        return rows

    def entropies(self, highest: int, size: int) -> list[float]:
        methods = [Method(self._smoother, order) for order in range(1, highest + 1)]
        logs, tokens = np.zeros(highest), 0
        with progress.silenced():
            for training, test in self._folds.split(self.text.sample(size)):
                counts = TrainingCounts(training, LexiconRules(), highest)
                models = (TrainedModel(estimate(counts, method).model, {}) for method in methods)
                logs += [score_text(model, test).logs.sum() for model in models]
                tokens += len(test) + test.line_count
        return list(map(float, -logs / tokens / math.log(2)))

    def surprisal(self, order: int) -> Floats:
        method = Method(self._smoother, order)
        with progress.silenced():
            scores, _ = cross_validate(self.text, method, LexiconRules(), self._folds)
        sums: Floats = np.add.reduceat(scores.logs, scores.line_offsets[:-1])
        return np.asarray(-sums / np.diff(scores.line_offsets) / math.log(2))

    @cached_property
    def _is_wide(self) -> bool:
        """Whether most types take two columns on a screen, as Chinese characters do."""
        return bool(self.matching(r"\p{East_Asian_Width=Wide}").mean() > 0.5)
