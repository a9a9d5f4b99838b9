"""Attribution by language model: the author whose model needs the fewest bits for the text.

More training text lowers any cross-entropy, and a smaller vocabulary flatters unknown words. So
every author's model learns from the same amount, and all share one vocabulary size.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from corpuslab import progress
from corpuslab.analysis.stylometry.by_delta import DECIDING, Verdict
from corpuslab.arrays import Integers
from corpuslab.errors import InputError
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import score_text
from corpuslab.models.trained import TrainedModel
from corpuslab.texts.text import Text, concatenate

_MOST_TRAINING, _MOST_SCORED = 300_000, 20_000  # tokens


class ModelClassifier:
    def __init__(self, texts: Sequence[Text], authors: Sequence[Integers], method: Method) -> None:
        self._texts, self._method = texts, method
        symbols = set().union(*(text.vocabulary.symbols for text in texts))
        self._rules = LexiconRules(len(symbols) + 1)
        sizes = [sorted(len(texts[index]) for index in group.tolist()) for group in authors]
        # What each has when its longest text is left out, if it has another.
        self.size = min(_MOST_TRAINING, *(sum(each[:-1]) or each[0] for each in sizes))
        self._model = lru_cache(len(authors) + 2)(self._trained)

    def verdict(self, text: int, authors: Sequence[Integers]) -> Verdict:
        sample = self._texts[text].thinned(_MOST_SCORED)
        with progress.silenced():
            models = [
                self._model(tuple(group.tolist())) if len(group) else None for group in authors
            ]
            logs = [
                score_text(model, sample).logs if model else np.array([-np.inf]) for model in models
            ]
        distances = np.array([-each.mean() / np.log(2) for each in logs])
        if any(model and np.isinf(each) for model, each in zip(models, distances, strict=True)):
            raise InputError(
                f"{self._method.smoother.name} gives probability zero to part of a text, so the "
                "authors cannot be ranked. Choose a --model that smooths."
            )
        best, rival = np.argsort(distances, kind="stable")[:2].tolist()
        if not np.isfinite(distances[rival]):
            return Verdict(distances)
        ends = sample.bounded("end").line_offsets[1:] - 1
        gains = np.bincount(sample.symbols, np.delete(logs[best] - logs[rival], ends))
        leading = [
            id_ for id_ in np.argsort(-gains, kind="stable")[:DECIDING].tolist() if gains[id_] > 0
        ]
        deciding = [
            {
                "feature": (symbol := sample.vocabulary.symbols[id_]),
                "per_1000": self._rate(symbol, [text]),
                "per_1000_nearest": self._rate(symbol, authors[best].tolist()),
                "per_1000_runner_up": self._rate(symbol, authors[rival].tolist()),
            }
            for id_ in leading
        ]
        return Verdict(distances, deciding)

    def _trained(self, group: tuple[int, ...]) -> TrainedModel:
        text = concatenate([self._texts[index] for index in group]).thinned(self.size)
        return TrainedModel(
            estimate(TrainingCounts(text, self._rules, self._method.order), self._method).model, {}
        )

    def _rate(self, symbol: str, group: Sequence[int]) -> float:
        texts = [self._texts[index] for index in group]
        rates = [np.mean(each.symbols == each.vocabulary.id_of(symbol)) for each in texts]
        return 1000 * float(np.mean(rates))
