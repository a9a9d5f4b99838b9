"""Scores smoothing methods on held-out text, and searches for the best values of their options."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from corpuslab.counts.lookup import depths_in_lines, match_ngrams
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate, prune
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import predicted_positions, safe_log
from corpuslab.runtime import progress
from corpuslab.runtime.options import Option
from corpuslab.texts.text import Text

_COARSE_POINTS = 7  # tried first, to bracket the best value and to draw the curve
_INTEGER_POINTS = 16  # the most values that are tried of an integer option


@dataclass(frozen=True)
class Trial:
    """A method with its options set, and its log-likelihood on the held-out text."""

    method: Method
    log_likelihood: float
    known_log_likelihood: float  # without the unknown tokens


class _Fold:
    """One training/held-out split. Counting and lookup are done once, and shared by all trials."""

    def __init__(self, training: Text, held_out: Text, rules: LexiconRules, max_order: int) -> None:
        self._counts = TrainingCounts(training, rules, max_order, reused=True)
        lexicon = self._counts.lexicon
        self._text = text = lexicon.encode(held_out)
        self._is_predicted = predicted_positions(lexicon, text)
        self._depths = depths_in_lines(text.line_offsets, 0, len(text))
        keys = (ngrams.keys for ngrams in self._counts.ngrams[1:])
        self._matches = list(match_ngrams(keys, len(lexicon), text.symbols, self._depths))
        self.tokens = int(self._is_predicted.sum())
        self._is_known = text.symbols[self._is_predicted] != lexicon.unknown
        self.unknown = self.tokens - int(self._is_known.sum())

    def log_likelihoods(self, method: Method) -> tuple[float, float]:
        """Return the log-likelihood of all the held-out tokens, and of the known ones alone."""
        estimated = estimate(self._counts, method)
        if any(method.prune):
            probabilities = prune(estimated, self._counts).probabilities(self._text)
        else:
            probabilities = estimated.model.probabilities_from_matches(
                self._text.symbols, self._depths, self._matches
            )
        logs = safe_log(probabilities[self._is_predicted])
        return float(logs.sum()), float(logs[self._is_known].sum())


class CrossValidator:
    """Runs trials of methods over a fixed set of folds."""

    def __init__(
        self, splits: Iterable[tuple[Text, Text]], rules: LexiconRules, max_order: int
    ) -> None:
        self._folds = [_Fold(*split, rules, max_order) for split in splits]
        self.tokens = sum(fold.tokens for fold in self._folds)
        self.unknown = sum(fold.unknown for fold in self._folds)

    def trial(self, method: Method, **options: Any) -> Trial:
        method = replace(method, options={**method.options, **options})
        with progress.silenced():
            by_fold = [fold.log_likelihoods(method) for fold in self._folds]
        return Trial(method, *map(sum, zip(*by_fold, strict=True)))

    def grid(self, method: Method, values: Mapping[str, Sequence[Any]]) -> list[Trial]:
        """Try every combination of the options' values."""
        points = [dict(zip(values, point, strict=True)) for point in product(*values.values())]
        return [self.trial(method, **point) for point in points]

    def search(self, method: Method, free: Sequence[Option]) -> list[Trial]:
        """Optimise each `free` option in turn, in two rounds if there are several."""
        trials = [self.trial(method)]
        for option in free if len(free) == 1 else [*free, *free]:
            trials += self._line_search(best_trial(trials).method, option)
        return list({tuple(trial.method.options.items()): trial for trial in trials}.values())

    def _line_search(self, method: Method, option: Option) -> list[Trial]:
        """Search one option's range: a coarse grid, then Brent's method near its best point."""
        assert option.search is not None
        low, high = option.search
        if isinstance(option.default, int):
            values = dict.fromkeys(map(round, np.linspace(low, high, _INTEGER_POINTS).tolist()))
            return self.grid(method, {option.name: list(values)})
        from scipy.optimize import minimize_scalar

        logarithmic, trials = is_wide(low, high), dict[float, Trial]()

        def loss(position: float) -> float:
            """Try the value at `position`, which runs from 0 to 1 over the option's range."""
            value = low * (high / low) ** position if logarithmic else low + (high - low) * position
            trials[position] = self.trial(method, **{option.name: float(f"{value:.7g}")})
            return min(-trials[position].log_likelihood, 1e100)

        positions = np.linspace(0, 1, _COARSE_POINTS)
        best = int(np.argmin(list(map(loss, positions.tolist()))))
        bracket = positions[max(best - 1, 0)], positions[min(best + 1, len(positions) - 1)]
        if math.isfinite(trials[positions[best]].log_likelihood):
            minimize_scalar(loss, bounds=bracket, method="bounded", options={"xatol": 2e-5})
        # The search ends in many tiny steps. Of trials that lie close together, keep the best.
        distinct: list[float] = []
        for position in sorted(trials, key=lambda position: -trials[position].log_likelihood):
            if all(abs(position - other) > 0.02 for other in distinct):
                distinct.append(position)
        return [trials[position] for position in distinct]


def best_trial(trials: Iterable[Trial]) -> Trial:
    return max(trials, key=lambda trial: trial.log_likelihood)


def is_wide(low: float, high: float) -> bool:
    """Return whether a range is wide enough to need a logarithmic scale."""
    return low > 0 and high / low >= 1000
