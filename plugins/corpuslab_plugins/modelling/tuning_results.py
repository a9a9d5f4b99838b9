"""The trials of `tune` as a table, and in words.

The trials of `tune` as a figure.
"""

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


def row_of(trial: Trial, validator: CrossValidator) -> dict[str, Any]:
    method, known = trial.method, validator.tokens - validator.unknown
    return {
        "model": method.smoother.name,
        "order": method.order,
        **method.options,
        "parameters": " ".join(_typed(method, with_defaults=True)),
        "log_likelihood": trial.log_likelihood,
        "perplexity": perplexity(trial.log_likelihood, validator.tokens),
        "perplexity_without_oov": perplexity(trial.of_known, known) if known else None,
    }


def table_of(rows: Sequence[Mapping[str, Any]], trials: Sequence[Trial]) -> Table:
    kinds: dict[type, Any] = {bool: "boolean", int: "integer", str: "text"}
    own = {
        o.name: kinds.get(type(o.default), "number")
        for t in trials
        for o in t.method.smoother.options
    }
    columns = (
        Column("model", "text"),
        Column("order", "integer"),
        *(Column(name, own[name], on_screen=False) for name in sorted(own)),
        Column("log_likelihood", "number", on_screen=False),
        Column("perplexity", "number", decimals=3),
        Column("perplexity_without_oov", "number", "without oov", decimals=3),
        Column("parameters", "text"),
    )
    return Table.of_rows("The best first", columns, rows, ranking=True)


def _typed(method: Method, *, with_defaults: bool = False) -> list[str]:
    """Its options as KEY=VALUE."""
    typed = []
    for option in method.smoother.options:
        value = method.options[option.name]
        if value != option.default or (option.search and with_defaults):
            shown = (
                f"{value:.5g}" if isinstance(value, float) else "auto" if value is None else value
            )
            typed.append(f"{option.name}={shown}")
    return typed


def sentence_of(best: Trial, tokens: int, tested: str) -> str:
    if not math.isfinite(best.log_likelihood):
        return f"No model that was tried gives every token of {tested} a probability."
    method = best.method
    options = f" with {join_with_and(typed)}" if (typed := _typed(method)) else ""
    return (
        f"Of those tried, the {method_phrase(method.smoother.name, method.order)}{options} "
        f"predicts {tested} best, at a perplexity of "
        f"{format_number(perplexity(best.log_likelihood, tokens))}."
    )


def notes_of(trials: Sequence[Trial]) -> tuple[str, ...]:
    if len(trials) == 1:
        return ("Only one model was tried. --model all or -n 2-6 gives it rivals.",)
    if any(value is None for trial in trials for value in trial.method.options.values()):
        return ("“auto” is estimated from the training text, for each order by itself.",)
    return ()


def tuning_warnings(
    trials: Sequence[Trial],
    validator: CrossValidator,
    grid: Mapping[str, Sequence[Any]],
    fixed: set[str],
) -> list[str]:
    best, found = trials[0].method, []
    if zeros := list(
        dict.fromkeys(t.method.smoother.name for t in trials if math.isinf(t.log_likelihood))
    ):
        found.append(
            f"A trial of {join_with_and(zeros)} gave some token probability zero, "
            "and so has no perplexity."
        )
    on_known = max(trials, key=lambda trial: trial.of_known)
    if on_known.method.smoother != best.smoother and on_known.of_known > trials[0].of_known:
        found.append(
            f"{best.smoother.name} leads only by what it gives to unknown symbols: on the known "
            f"ones {on_known.method.smoother.name} is better. With --min-word-count 2 every method "
            "learns that share in the same way."
        )
    for option in best.smoother.options:
        value, tried = (
            best.options[option.name],
            grid.get(option.name, () if grid else option.search),
        )
        numbers = [each for each in tried or () if isinstance(each, int | float)]
        is_edge = len(numbers) > 1 and value in (min(numbers), max(numbers))
        if is_edge and option.name not in fixed and value not in (option.minimum, option.maximum):
            found.append(
                f"The best {option.name}, {value:g}, is at the edge of what was tried. "
                f"Try beyond it with --grid {option.name}=V,V."
            )
    return found


def curves_of(trials: Sequence[Trial], tokens: int) -> list[Chart]:
    """Against the option that varies within a model, else against the order, else by model."""
    finite = [trial for trial in trials if math.isfinite(trial.log_likelihood)]
    if not finite:
        return []
    values: dict[tuple[str, int, str], set[Any]] = defaultdict(set)
    for method in (trial.method for trial in finite):
        for option, value in method.options.items():
            if isinstance(value, int | float):
                values[method.smoother.name, method.order, option].add(value)
    varied = max(values, key=lambda where: len(values[where]), default=None)
    key = varied[2] if varied and len(values[varied]) > 1 else None
    several_orders = len({trial.method.order for trial in finite}) > 1
    series: dict[str, dict[Any, float]] = defaultdict(dict)
    levels: dict[str, float] = {}
    for trial in finite:  # The best come first, and so keep their place.
        method, height = trial.method, perplexity(trial.log_likelihood, tokens)
        name = method.smoother.name
        if key is None:
            series[name if several_orders else ""].setdefault(
                method.order if several_orders else name, height
            )
            continue
        name += f", order {method.order}" * several_orders
        if method.options.get(key) is None:
            levels.setdefault(name + f", {key} estimated" * (key in method.options), height)
        else:
            series[name].setdefault(method.options[key], height)
    title, y_label = "Held-out perplexity: lower is better", "perplexity"
    if not (key or several_orders):
        return [Bars(title, y_label, dict(series))]
    heights = [height for points in series.values() for height in points.values()]
    wide = bool(key and varied and is_wide(min(values[varied]), max(values[varied])))
    logarithmic = "x" * wide + "y" * (max(heights) > 4 * min(heights))
    return [
        Curves(title, key or "order", y_label, dict(series), levels, logarithmic, mark_lowest=True)
    ]
