"""Attributes each text by the method that the user chose, or that is best on the known texts.

A method is tested on samples of the known works that are as long as the text. Each sample is judged
without its own work, by cross-validation. A long text is tested by the known works whole.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from corpuslab.hookspecs import Passage
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.options import match_key
from corpuslab_plugins.stylometry import works
from corpuslab_plugins.stylometry.classifiers import DeltaClassifier, ModelClassifier
from corpuslab_plugins.stylometry.features import Stretches
from corpuslab_plugins.stylometry.quoting import quote
from corpuslab_plugins.stylometry.ridge import MAX_CHUNKS, RidgeClassifier
from corpuslab_plugins.stylometry.works import ReadWork
from corpuslab_plugins.stylometry.written import WrittenFeatures, as_characters

NOBODY = "none of these"
_AGREEMENT_THRESHOLD = 2 / 3  # --open-set: the nearest author must win over this share of rounds.
_LONG_TEXT = 20_000  # tokens
_ENOUGH = 0.98  # If Delta is right so often on whole works, the slower classifier is not tried.
_SAME_LENGTH = 1.25  # Texts within this factor share their samples, of the shortest one's length.
_SAMPLES, _SAMPLE_TOKENS = 300, 600_000  # the most for one length; but every work gives one
_MAX_SAMPLED_WORKS, _FOLDS = 100, 5


class Test(NamedTuple):
    """How often a method was right on known samples of `length` tokens, or on whole works."""

    length: int | None
    correct: int
    total: int


class _Trial(NamedTuple):
    """The samples of one known work."""

    work: int
    author: int
    known: list[Integers]  # each author's works that may be learnt from
    stretches: Stretches
    kinds: Integers  # for each stretch, which of the lengths it is a sample of


@dataclass(frozen=True)
class Attribution:
    """One text's ranking of the candidate authors: the chosen one, then the rest by distance."""

    index: int  # among the works
    name: str
    author: str | None
    tokens: int
    method: str
    ranking: list[tuple[float, str]]  # (distance, author)
    key_features: Sequence[dict[str, Any]]
    agreement: float | None
    scores: Mapping[str, float]  # the classifier's; empty under another method
    test: Test | None = None

    @property
    def predicted(self) -> str | None:
        """None is "none of these"."""
        is_doubtful = self.agreement is not None and self.agreement <= _AGREEMENT_THRESHOLD
        return None if is_doubtful else self.ranking[0][1]

    @property
    def margin(self) -> float | None:
        return self.ranking[1][0] - self.ranking[0][0] if self.ranking[1:] else None

    @property
    def is_candidate(self) -> bool:
        """Whether the true author is among the candidates."""
        return any(match_key(name) == match_key(self.author or "") for _, name in self.ranking)

    @property
    def is_correct(self) -> bool:
        """Whether the true author was named or, if not a candidate, all were rejected."""
        if self.is_candidate:
            return match_key(self.predicted or "") == match_key(self.author or "")
        return self.predicted is None

    def row(self) -> dict[str, Any]:
        scores, test = sorted(self.scores.values()), self.test
        return {
            "text": self.name,
            "author": self.author,
            "predicted": self.predicted or NOBODY,
            "margin": self.margin,
            "nearest": min(self.ranking)[1],
            "runner_up": self.ranking[1][1] if self.ranking[1:] else None,
            "agreement": self.agreement,
            "method": self.method,
            "score_margin": scores[-1] - scores[-2] if scores[1:] else None,
            "tokens": self.tokens,
            "accuracy": test and test.correct / test.total,
            "samples": test and test.total,
            "sample_tokens": test and test.length,
        }


class Judge:
    """`method` is "auto", "classifier", or the name of `by_distance`: "delta" or "model"."""

    def __init__(
        self,
        all_works: Sequence[ReadWork],
        authors: Mapping[str, Integers],
        by_distance: DeltaClassifier | ModelClassifier,
        written: WrittenFeatures,
        method: str,
    ) -> None:
        self._works, self._authors, self._by_distance = all_works, authors, by_distance
        self._written, self._infos = written, [work.info for work in all_works]
        is_too_large = sum(map(len, authors.values())) > 2 * MAX_CHUNKS
        self._method = "delta" if method == "auto" and is_too_large else method
        self._as_characters = lru_cache(1)(
            lambda index: as_characters(all_works[index], written.recipe)
        )

    def attribute(
        self, unknown: Sequence[int], labelled: Sequence[int]
    ) -> tuple[list[Attribution], list[Attribution]]:
        """Return the attributions of the unknown works, and of each known one from the others."""
        held_out = self._by_distances(labelled)
        method, whole = self._method, _whole_work_test(held_out)
        if method == "classifier" or (
            method == "auto" and whole and whole.correct < _ENOUGH * whole.total
        ):
            classified = list(map(self._classified, progress.track(held_out, "Classifying")))
            other = _whole_work_test(classified)
            if method == "classifier" or (whole and other and other.correct > whole.correct):
                held_out, whole = classified, other
        held_out = [replace(each, test=whole) for each in held_out]

        attributions = self._by_distances(unknown)
        testable = [each.index for each in held_out if each.is_candidate]
        lengths = _sample_lengths([each.tokens for each in attributions])
        tests = self._sample_tests(testable, sorted(set(lengths.values())))
        for number, each in enumerate(progress.track(attributions, "Classifying")):
            if each.tokens >= _LONG_TEXT:
                is_classified, test = bool(held_out[0].scores), whole
            else:
                is_classified, test = tests[lengths[each.tokens]]
            attributions[number] = replace(
                self._classified(each) if is_classified else each, test=test
            )
        return attributions, held_out

    def quote(self, text: Attribution, row: Mapping[str, Any]) -> Passage | None:
        """Quote a deciding feature from the text or, if it has none, from the runner-up's works."""
        candidates = [text.index] if row["per_1000"] else self._authors[text.ranking[1][1]].tolist()
        read = self._as_characters if row["unit"] == "written" else self._works.__getitem__
        return next(
            filter(None, (quote(read(index), row["feature"]) for index in candidates)), None
        )

    @cached_property
    def _ridge(self) -> RidgeClassifier:
        return RidgeClassifier(self._works, list(self._authors.values()), self._written)

    def _without(self, index: int) -> list[Integers]:
        return works.hold_out(self._authors, self._infos, index)

    def _by_distances(self, indexes: Sequence[int]) -> list[Attribution]:
        names, attributions = works.distinct_names([self._infos[index] for index in indexes]), []
        method = "model" if self._method == "model" else "delta"
        for index, name in progress.track(list(zip(indexes, names, strict=True)), "Attributing"):
            found = self._by_distance.classify(index, self._without(index))
            pairs = zip(found.distances.tolist(), self._authors, strict=True)
            ranking = sorted(pair for pair in pairs if math.isfinite(pair[0]))
            author, tokens = self._infos[index].author, self._works[index].size
            attributions.append(
                Attribution(
                    index,
                    name,
                    author,
                    tokens,
                    method,
                    ranking,
                    found.key_features,
                    found.agreement,
                    {},
                )
            )
        return attributions

    def _classified(self, text: Attribution) -> Attribution:
        values, key_features = self._ridge.classify(text.index, self._without(text.index))
        scores = {
            name: value
            for name, value in zip(self._authors, values.tolist(), strict=True)
            if math.isfinite(value)
        }
        best = max(scores, key=scores.__getitem__)
        ranking = sorted(text.ranking, key=lambda pair: pair[1] != best)
        return replace(
            text, method="classifier", ranking=ranking, key_features=key_features, scores=scores
        )

    def _sample_tests(
        self, testable: Sequence[int], lengths: Sequence[int]
    ) -> dict[int, tuple[bool, Test | None]]:
        """For each length, say whether to use the classifier, and how the method then does."""
        may_classify = self._method in ("auto", "classifier")
        if not (testable and lengths):  # Nothing can be tested, so `auto` goes by what is usual.
            return dict.fromkeys(lengths, (may_classify, None))
        sampled = testable[:: -(-len(testable) // _MAX_SAMPLED_WORKS)]
        trials = [
            _Trial(index, author, others, *self._samples(index, lengths, len(sampled)))
            for index, author, others in self._folds(set(sampled))
        ]
        kinds = np.concatenate([trial.kinds for trial in trials])
        sizes = np.concatenate([trial.stretches[1] - trial.stretches[0] for trial in trials])

        def hits(choose: Callable[[int, Stretches, Sequence[Integers]], Integers]) -> Integers:
            is_right = [
                choose(trial.work, trial.stretches, trial.known) == trial.author
                for trial in progress.track(trials, "Testing on samples")
            ]
            return np.bincount(kinds, np.concatenate(is_right)).astype(int)

        totals, is_better = np.bincount(kinds), np.zeros(len(lengths), bool)
        correct: Integers = np.full(len(lengths), -1)
        if self._method != "classifier":
            correct = hits(self._by_distance.nearest_to_samples)
        if may_classify and (correct < totals).any():
            other = hits(self._ridge.best_for_samples)
            is_better, correct = other > correct, np.maximum(other, correct)
        # A known work may be shorter than the text, so the samples' own length is what is reported.
        return {
            length: (
                bool(is_better[n]),
                Test(int(np.median(sizes[kinds == n])), int(correct[n]), int(totals[n])),
            )
            for n, length in enumerate(lengths)
        }

    def _folds(self, wanted: Collection[int]) -> Iterator[tuple[int, int, list[Integers]]]:
        """Yield each wanted work, its author, and each author's works outside its fold.

        A fold takes works from all the authors alike. Holding out one work alone would leave its
        author with less text than the others, which a real unknown text's author does not suffer.
        """
        groups = list(self._authors.values())
        ranks: dict[tuple[str, str], int] = {}  # Copies of a work share a fold.
        for group in groups:
            identities = dict.fromkeys(self._infos[index].identity for index in group.tolist())
            # An author's only work is never held out.
            ranks |= {
                each: n % _FOLDS if len(identities) > 1 else -1 for n, each in enumerate(identities)
            }
        folds = np.array([ranks.get(info.identity, -1) for info in self._infos])
        for fold in range(_FOLDS):
            others = [group[folds[group] != fold] for group in groups]
            for author, group in enumerate(groups):
                held_out = group[folds[group] == fold].tolist()
                yield from ((index, author, others) for index in held_out if index in wanted)

    def _samples(
        self, index: int, lengths: Sequence[int], works_sampled: int
    ) -> tuple[Stretches, Integers]:
        """Return stretches from all through a work, and the index in `lengths` of each."""
        size, starts, kinds = self._works[index].size, list[int](), list[int]()
        for kind, length in enumerate(lengths):
            budget = min(_SAMPLES, _SAMPLE_TOKENS // len(lengths) // length) // works_sampled
            count = max(min(budget, size // length), 1)
            starts += [
                max((2 * n + 1) * size // (2 * count) - length // 2, 0) for n in range(count)
            ]
            kinds += [kind] * count
        return (
            np.array(starts),
            np.minimum(np.add(starts, np.take(lengths, kinds)), size),
        ), np.array(kinds)


def _whole_work_test(held_out: Sequence[Attribution]) -> Test | None:
    """Leave out the works whose authors have no other, since nothing could be right for those."""
    tested = [each.is_correct for each in held_out if each.is_candidate]
    return Test(None, sum(tested), len(tested)) if tested else None


def _sample_lengths(sizes: Sequence[int]) -> dict[int, int]:
    """Return the length of the samples for each size of a short text."""
    lengths, last = {}, 0
    for size in sorted(size for size in sizes if size < _LONG_TEXT):
        last = lengths[size] = size if size >= _SAME_LENGTH * last else last
    return lengths
