"""A text as a section sees it: the `Symbols` and `StudiedText` of the plugin contract."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from corpuslab.counts.ngrams import index_ngrams
from corpuslab.counts.ranking import top_k
from corpuslab.hookspecs import NotApplicableError, Passage, Smoother
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import Folds, cross_validate, score_text
from corpuslab.models.training import TrainedModel
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Flags, Floats, Integers, tally
from corpuslab.runtime.errors import InputError
from corpuslab.sdk.texts import Work, prepare_documents
from corpuslab.texts.characters import is_vowel
from corpuslab.texts.passages import OffsetMap, passages
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import script_shares
from corpuslab.texts.text import Text, concatenate
from corpuslab.texts.tokens import matching

_PASSAGES = 5
_LONGEST_SENTENCE = 1500  # characters on average; beyond it, full stops are not what ends them


@dataclass(frozen=True)
class Modelling:
    smoother: Smoother
    seed: int


class TextSymbols:
    def __init__(self, text: Text, offset_maps: Sequence[OffsetMap], modelling: Modelling) -> None:
        self.text, self._offset_maps, self._modelling = text, offset_maps, modelling
        self.unit, self.spellings = text.vocabulary.unit, text.vocabulary.symbols
        self.ids, self.line_offsets = text.symbols, text.line_offsets

    def lines(self) -> list[str]:
        return self.text.lines(self.text.line_count)

    def offsets(self) -> tuple[Integers, Integers]:
        before = np.cumsum(
            [0, *(len(offset_map.split.document.text) + 1 for offset_map in self._offset_maps)]
        )
        starts = [
            offset_map.starts + shift
            for offset_map, shift in zip(self._offset_maps, before, strict=False)
        ]
        stops = [
            (t.starts + 1 if t.stops is None else t.stops) + shift
            for t, shift in zip(self._offset_maps, before, strict=False)
        ]
        return np.concatenate(starts), np.concatenate(stops)

    def matching(self, pattern: str) -> Flags:
        return matching(self.spellings, pattern)

    def vowels(self) -> Flags:
        return np.array(list(map(is_vowel, self.spellings)))

    def scripts(self) -> dict[str, float]:
        return script_shares(self.spellings, tally(self.ids, len(self.spellings)).tolist())

    def frequent(self, order: int, count: int) -> list[tuple[str, int, float, list[Passage]]]:
        located = index_ngrams(self.text, order)
        counts = located.ngrams.counts
        ids, spelt = top_k(np.flatnonzero(counts), counts, located.ngrams.spell, count)
        return [
            (
                ngram,
                int(counts[id_]),
                counts[id_] / counts.sum(),
                self.some_passages(located.ids == id_, order),
            )
            for id_, ngram in zip(ids.tolist(), spelt, strict=True)
        ]

    def some_passages(self, starts_here: Flags, length: int) -> list[Passage]:
        """From all through the text."""
        found = np.flatnonzero(starts_here)
        step = -(-len(found) // _PASSAGES)
        some = found[step // 2 :: step]  # not the first, which is often on the title page
        return self.passages(some, some + length - 1)

    def passages(self, firsts: Integers, lasts: Integers, context: int = 30) -> list[Passage]:
        return passages(self._offset_maps, firsts, lasts, context // (1 + self._is_wide))

    @cached_property
    def _is_wide(self) -> bool:
        return bool(self.matching(r"\p{East_Asian_Width=Wide}").mean() > 0.5)

    def entropies(self, highest: int, size: int) -> list[float]:
        logs, tokens = np.zeros(highest), 0
        with progress.silenced():
            for rest, part in Folds(seed=self._modelling.seed).of(self.text.thinned(size)):
                counted = TrainingCounts(rest, LexiconRules(), highest)
                models = (estimate(counted, self._method(n)).model for n in range(1, highest + 1))
                logs += [score_text(TrainedModel(model, {}), part).logs.sum() for model in models]
                tokens += len(part) + part.line_count
        return list(map(float, -logs / tokens / math.log(2)))

    def surprisal(self, order: int) -> Floats:
        folds = Folds(seed=self._modelling.seed)
        with progress.silenced():
            scores, _ = cross_validate(self.text, self._method(order), LexiconRules(), folds)
        sums: Floats = np.add.reduceat(scores.logs, scores.line_offsets[:-1])
        return np.asarray(-sums / np.diff(scores.line_offsets) / math.log(2))

    def _method(self, order: int) -> Method:
        return Method(self._modelling.smoother, order)


class StudyText:
    """One text of the study; the reference may be many works."""

    def __init__(
        self, name: str, works: Sequence[Work], recipe: Recipe, split: str, modelling: Modelling
    ) -> None:
        self.name, self.works = name, works
        self._recipe, self._split, self._modelling = recipe, split, modelling
        self._prepared: dict[tuple[Recipe, str], TextSymbols | NotApplicableError] = {}

    def symbols(self, unit: str, lines: str = "counted") -> TextSymbols:
        recipe = replace(self._recipe, unit=unit)
        if lines != "counted" or unit == "word":
            recipe = replace(recipe, no_spaces=False)
        if lines != "counted":
            recipe = replace(recipe, script=(), no_punctuation=False)
        if lines == "sentences":
            self._check_sentences()
        key = recipe, "sentence" if lines == "sentences" else self._split
        if key not in self._prepared:
            try:
                self._prepared[key] = self._prepare(*key)
            except NotApplicableError as reason:
                self._prepared[key] = reason
        if isinstance(found := self._prepared[key], NotApplicableError):
            raise found
        return found

    def _prepare(self, recipe: Recipe, split: str) -> TextSymbols:
        try:
            prepared = [
                prepare_documents(w.file.name, w.documents, recipe, split, True) for w in self.works
            ]
        except InputError:
            raise NotApplicableError(
                "it is written without spaces, and no tokenizer here finds its words"
            ) from None
        if problems := [problem for each in prepared for problem, _ in each.warnings]:
            raise NotApplicableError(problems[0])
        if not len(text := concatenate([each.text for each in prepared])):
            raise NotApplicableError("nothing of it is left once it is prepared")
        for work, each in zip(self.works, prepared, strict=True):
            work.report.tokenizer = work.report.tokenizer or each.tokenizer
            work.report.split = each.split if split == self._split else work.report.split
        return TextSymbols(
            text, [each.offset_map for each in prepared if each.offset_map], self._modelling
        )

    def _check_sentences(self) -> None:
        written = self.symbols("char", "written")
        stops = tally(written.ids, len(written.spellings))[
            written.matching(r"\p{Sentence_Terminal}")
        ].sum()
        if stops * _LONGEST_SENTENCE < len(written.ids):
            raise NotApplicableError("it has no punctuation that ends sentences")
