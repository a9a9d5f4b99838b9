"""Tries methods on held-out text, and searches for their best options."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from corpuslab.counts.lookup import depths_in_lines, match_ngrams
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate, pruned
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import predicted, safe_log
from corpuslab.runtime import progress
from corpuslab.runtime.options import Option
from corpuslab.texts.text import Text

_FIRST_POINTS = 7  # of a search: they bracket the best, and draw its curve
_MOST_WHOLE_NUMBERS = 16


@dataclass(frozen=True)
class Trial:
    method: Method
    log_likelihood: float
    of_known: float  # the same, without the unknown tokens


class _Fold:
    """Counted once, and its held-out n-grams looked up once, for every trial."""

    def __init__(self, training: Text, held_out: Text, rules: LexiconRules, highest: int) -> None:
        self._counted = TrainingCounts(training, rules, highest, reused=True)
        lexicon = self._counted.lexicon
        self._text = text = lexicon.encoded(held_out)
        self._wanted = predicted(lexicon, text)
        self._depths = depths_in_lines(text.line_offsets, 0, len(text))
        keys = (ngrams.keys for ngrams in self._counted.ngrams[1:])
        self._matches = list(match_ngrams(keys, len(lexicon), text.symbols, self._depths))
        self.tokens = int(self._wanted.sum())
        self._known = text.symbols[self._wanted] != lexicon.unknown
        self.unknown = self.tokens - int(self._known.sum())

    def log_likelihoods(self, method: Method) -> tuple[float, float]:
        """Of all the tokens, and of the known ones."""
        estimated = estimate(self._counted, method)
        if any(method.prune):
            found = pruned(estimated, self._counted).probabilities(self._text)
        else:
            found = estimated.model.of_matches(self._text.symbols, self._depths, self._matches)
        logs = safe_log(found[self._wanted])
        return float(logs.sum()), float(logs[self._known].sum())


class CrossValidator:
    def __init__(
        self, splits: Iterable[tuple[Text, Text]], rules: LexiconRules, highest: int
    ) -> None:
        self._folds = [_Fold(*split, rules, highest) for split in splits]
        self.tokens = sum(fold.tokens for fold in self._folds)
        self.unknown = sum(fold.unknown for fold in self._folds)

    def trial(self, method: Method, **options: Any) -> Trial:
        method = replace(method, options={**method.options, **options})
        with progress.silenced():
            by_fold = [fold.log_likelihoods(method) for fold in self._folds]
        return Trial(method, *map(sum, zip(*by_fold, strict=True)))

    def grid(self, method: Method, values: Mapping[str, Sequence[Any]]) -> list[Trial]:
        points = [dict(zip(values, point, strict=True)) for point in product(*values.values())]
        return [self.trial(method, **point) for point in points]

    def search(self, method: Method, free: Sequence[Option]) -> list[Trial]:
        """The method as it stands, then each free option in turn; twice if there are several."""
        trials = [self.trial(method)]
        for option in free if len(free) == 1 else [*free, *free]:
            trials += self._along(best_of(trials).method, option)
        return list({tuple(each.method.options.items()): each for each in trials}.values())

    def _along(self, method: Method, option: Option) -> list[Trial]:
        assert option.search is not None
        low, high = option.search
        if isinstance(option.default, int):
            values = dict.fromkeys(map(round, np.linspace(low, high, _MOST_WHOLE_NUMBERS).tolist()))
            return self.grid(method, {option.name: list(values)})
        from scipy.optimize import minimize_scalar

        logarithmic, trials = is_wide(low, high), dict[float, Trial]()

        def loss(place: float) -> float:
            """Of the value at this place in the range, from 0 to 1."""
            value = low * (high / low) ** place if logarithmic else low + (high - low) * place
            trials[place] = self.trial(method, **{option.name: float(f"{value:.7g}")})
            return min(-trials[place].log_likelihood, 1e100)

        places = np.linspace(0, 1, _FIRST_POINTS)
        best = int(np.argmin(list(map(loss, places.tolist()))))
        bracket = places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)]
        if math.isfinite(trials[places[best]].log_likelihood):
            minimize_scalar(loss, bounds=bracket, method="bounded", options={"xatol": 2e-5})
        # The search ends with many steps that a reader could not tell apart.
        apart: list[float] = []
        for place in sorted(trials, key=lambda place: -trials[place].log_likelihood):
            apart += [place] * all(abs(place - other) > 0.02 for other in apart)
        return [trials[place] for place in apart]


def best_of(trials: Iterable[Trial]) -> Trial:
    return max(trials, key=lambda trial: trial.log_likelihood)


def is_wide(low: float, high: float) -> bool:
    """Whether a range is best taken in ratios."""
    return low > 0 and high / low >= 1000
