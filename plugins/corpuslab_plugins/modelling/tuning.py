"""The trials of `tune`. Each scores a Method (a smoother, order and options) on held-out text."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from corpuslab.counts.matching import depths_in_lines, match_ngrams
from corpuslab.hookspecs import Bars, Curves
from corpuslab.hookspecs.charts import Chart
from corpuslab.models.counting import TrainingCounts
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.scoring import perplexity, predicted_positions, safe_log
from corpuslab.models.training import estimate, prune
from corpuslab.runtime import progress
from corpuslab.runtime.options import Option
from corpuslab.sdk.results import Column, Table, format_number, join_with_and, method_phrase
from corpuslab.texts.text import Text

_COARSE_POINTS = 7  # tried first, to bracket the best value and to draw the curve
_INTEGER_POINTS = 16  # the most values that are tried of an integer option


class Trial(NamedTuple):
    """A method with its options set, and how well it predicts the held-out text."""

    method: Method
    log_likelihood: float
    known_log_likelihood: float  # without the unknown tokens
    perplexity: float
    perplexity_without_oov: float | None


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
        estimated = estimate(self._counts, method)
        if any(method.prune):
            probabilities = prune(estimated, self._counts).probabilities(self._text)
        else:
            probabilities = estimated.model.probabilities_from_matches(
                self._text.symbols, self._depths, self._matches
            )
        logs = safe_log(probabilities[self._is_predicted])
        return float(logs.sum()), float(logs[self._is_known].sum())  # all tokens, known tokens


class CrossValidator:
    """Scores methods on fixed (training, held-out) splits, and searches for the best options."""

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
        total, known = map(sum, zip(*by_fold, strict=True))
        known_tokens = self.tokens - self.unknown
        without_oov = perplexity(known, known_tokens) if known_tokens else None
        return Trial(method, total, known, perplexity(total, self.tokens), without_oov)

    def grid(self, method: Method, values: Mapping[str, Sequence[Any]]) -> list[Trial]:
        points = [dict(zip(values, point, strict=True)) for point in product(*values.values())]
        return [self.trial(method, **point) for point in points]

    def search(self, method: Method, tunable: Sequence[Option]) -> list[Trial]:
        """Optimise each of the smoother's `tunable` options in turn, twice if there are several."""
        trials = [self.trial(method)]
        for option in tunable if len(tunable) == 1 else [*tunable, *tunable]:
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

        logarithmic, trials = needs_log_scale(low, high), dict[float, Trial]()

        def loss(position: float) -> float:
            """Try the value at `position`, which runs from 0 to 1 over the option's range."""
            value = low * (high / low) ** position if logarithmic else low + (high - low) * position
            trials[position] = self.trial(method, **{option.name: float(f"{value:.7g}")})
            return min(-trials[position].log_likelihood, 1e100)  # scipy needs a finite loss.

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


def needs_log_scale(low: float, high: float) -> bool:
    return low > 0 and high / low >= 1000


def trial_table(trials: Sequence[Trial]) -> Table:
    rows = [
        {
            "model": trial.method.smoother.name,
            "order": trial.method.order,
            **trial.method.options,
            "parameters": " ".join(_format_options(trial.method, with_defaults=True)),
            "log_likelihood": trial.log_likelihood,
            "perplexity": trial.perplexity,
            "perplexity_without_oov": trial.perplexity_without_oov,
        }
        for trial in trials
    ]
    kinds: dict[type, Any] = {bool: "boolean", int: "integer", str: "text"}
    options = (option for trial in trials for option in trial.method.smoother.options)
    option_kinds = {option.name: kinds.get(type(option.default), "number") for option in options}
    columns = (
        Column("model", "text"),
        Column("order", "integer"),
        *(Column(name, kind, on_screen=False) for name, kind in sorted(option_kinds.items())),
        Column("log_likelihood", "number", on_screen=False),
        Column("perplexity", "number", decimals=3),
        Column("perplexity_without_oov", "number", "without oov", decimals=3),
        Column("parameters", "text"),
    )
    return Table.from_rows("The best first", columns, rows, ranking=True)


def opening_sentence(best: Trial, test_name: str) -> str:
    if not math.isfinite(best.log_likelihood):
        return f"No model that was tried gives every token of {test_name} a probability."
    method = best.method
    options = f" with {join_with_and(pairs)}" if (pairs := _format_options(method)) else ""
    return (
        f"Of those tried, the {method_phrase(method.smoother.name, method.order)}{options} "
        f"predicts {test_name} best, at a perplexity of {format_number(best.perplexity)}."
    )


def notes(trials: Sequence[Trial]) -> tuple[str, ...]:
    if len(trials) == 1:
        return ("Only one model was tried. Use --model all or -n 2-6 to try more.",)
    if any(value is None for trial in trials for value in trial.method.options.values()):
        return ("“auto” is estimated from the training text, for each order by itself.",)
    return ()


def tuning_warnings(
    trials: Sequence[Trial], grid: Mapping[str, Sequence[Any]], fixed: set[str]
) -> list[str]:
    best, warnings = trials[0].method, []
    if zeros := [t.method.smoother.name for t in trials if math.isinf(t.log_likelihood)]:
        warnings.append(
            f"A trial of {join_with_and(list(dict.fromkeys(zeros)))} gave some token probability "
            "zero, and so has no perplexity."
        )
    # max returns the first of equals, so another trial is returned only if it is strictly better.
    best_on_known = max(trials, key=lambda trial: trial.known_log_likelihood).method.smoother
    if best_on_known != best.smoother:
        warnings.append(
            f"{best.smoother.name} leads only by what it gives to unknown symbols: on the known "
            f"ones {best_on_known.name} is better. With --min-word-count 2 every method "
            "learns that share in the same way."
        )
    for option in best.smoother.options:
        value = best.options[option.name]
        tried = grid.get(option.name) if grid else option.search
        numbers = [number for number in tried or () if isinstance(number, int | float)]
        is_edge = len(numbers) > 1 and value in (min(numbers), max(numbers))
        if is_edge and option.name not in fixed and value not in (option.minimum, option.maximum):
            warnings.append(
                f"The best {option.name}, {value:g}, is at the edge of what was tried. "
                f"Try beyond it with --grid {option.name}=V,V."
            )
    return warnings


def charts(trials: Sequence[Trial]) -> list[Chart]:
    """Plot perplexity against the option that varies most, else the order, else the model."""
    finite = [trial for trial in trials if math.isfinite(trial.log_likelihood)]
    if not finite:
        return []
    option, x_values = _most_varied_option([trial.method for trial in finite])
    several_orders = len({trial.method.order for trial in finite}) > 1
    series: dict[str, dict[Any, float]] = defaultdict(dict)
    levels: dict[str, float] = {}  # horizontal lines, for methods with no value of the option
    for trial in finite:  # The best come first, so setdefault keeps the best at each point.
        method, height = trial.method, trial.perplexity
        name = method.smoother.name
        label = f"{name}, order {method.order}" if several_orders else name
        if not option and several_orders:
            series[name].setdefault(method.order, height)
        elif not option:
            series[""].setdefault(name, height)
        elif option not in method.options:
            levels.setdefault(label, height)
        elif method.options[option] is None:
            levels.setdefault(f"{label}, {option} estimated", height)
        else:
            series[label].setdefault(method.options[option], height)
    title = "Held-out perplexity: lower is better"
    if not (option or several_orders):
        return [Bars(title, "perplexity", dict(series))]
    heights = [height for points in series.values() for height in points.values()]
    log_axes = "x" if option and needs_log_scale(min(x_values), max(x_values)) else ""
    log_axes += "y" if max(heights) > 4 * min(heights) else ""
    x_label = option or "order"
    return [Curves(title, x_label, "perplexity", dict(series), levels, log_axes, mark_lowest=True)]


def _most_varied_option(methods: Sequence[Method]) -> tuple[str, set[float]]:
    """Return the option with most values in one model and order, and its values; "" if none."""
    values: dict[tuple[str, int, str], set[float]] = defaultdict(set)
    for method in methods:
        for option, value in method.options.items():
            if isinstance(value, int | float):
                values[method.smoother.name, method.order, option].add(value)
    varied = [(option, tried) for (*_, option), tried in values.items() if len(tried) > 1]
    return max(varied, key=lambda pair: len(pair[1]), default=("", set()))


def _format_options(method: Method, *, with_defaults: bool = False) -> list[str]:
    """Return KEY=VALUE for each changed option; `with_defaults` adds all the tunable ones."""
    pairs = []
    for option in method.smoother.options:
        value = method.options[option.name]
        if value != option.default or (option.search and with_defaults):
            shown = f"{value:.5g}" if isinstance(value, float) else value
            pairs.append(f"{option.name}={'auto' if value is None else shown}")
    return pairs
