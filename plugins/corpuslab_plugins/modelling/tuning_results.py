"""The trials of `tune`, which come best first, as a table, a sentence, warnings and a chart."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from corpuslab.hookspecs import Bars, Curves
from corpuslab.hookspecs.charts import Chart
from corpuslab.models.method import Method
from corpuslab.models.scoring import perplexity
from corpuslab.sdk.results import Column, Table, format_number, join_with_and, method_phrase
from corpuslab_plugins.modelling.cross_validation import CrossValidator, Trial, is_wide


def trial_table(trials: Sequence[Trial], validator: CrossValidator) -> Table:
    """List the trials, with a column for each option of any smoother that was tried."""
    known = validator.tokens - validator.unknown
    rows = [
        {
            "model": trial.method.smoother.name,
            "order": trial.method.order,
            **trial.method.options,
            "parameters": " ".join(_format_options(trial.method, with_defaults=True)),
            "log_likelihood": trial.log_likelihood,
            "perplexity": perplexity(trial.log_likelihood, validator.tokens),
            "perplexity_without_oov": perplexity(trial.known_log_likelihood, known)
            if known
            else None,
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


def opening_sentence(best: Trial, tokens: int, tested: str) -> str:
    if not math.isfinite(best.log_likelihood):
        return f"No model that was tried gives every token of {tested} a probability."
    method = best.method
    options = f" with {join_with_and(typed)}" if (typed := _format_options(method)) else ""
    return (
        f"Of those tried, the {method_phrase(method.smoother.name, method.order)}{options} "
        f"predicts {tested} best, at a perplexity of "
        f"{format_number(perplexity(best.log_likelihood, tokens))}."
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
    """Warn of zero probabilities, a win due to unknown tokens, or an optimum at a range's edge."""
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


def charts(trials: Sequence[Trial], tokens: int) -> list[Chart]:
    """Plot perplexity against the option that varies most, else the order, else the model."""
    finite = [trial for trial in trials if math.isfinite(trial.log_likelihood)]
    if not finite:
        return []
    option, x_values = _most_varied_option([trial.method for trial in finite])
    several_orders = len({trial.method.order for trial in finite}) > 1
    series: dict[str, dict[Any, float]] = defaultdict(dict)
    levels: dict[str, float] = {}  # horizontal lines, for methods with no value of the option
    for trial in finite:  # The best come first, so setdefault keeps the best at each point.
        method, height = trial.method, perplexity(trial.log_likelihood, tokens)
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
    log_axes = "x" if option and is_wide(min(x_values), max(x_values)) else ""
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
    """Return KEY=VALUE for each changed option; `with_defaults` adds all the searchable ones."""
    typed = []
    for option in method.smoother.options:
        value = method.options[option.name]
        if value != option.default or (option.search and with_defaults):
            shown = f"{value:.5g}" if isinstance(value, float) else value
            typed.append(f"{option.name}={'auto' if value is None else shown}")
    return typed
