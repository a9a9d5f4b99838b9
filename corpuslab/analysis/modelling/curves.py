"""The trials of `tune` as a figure."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from corpuslab.analysis.modelling.trials import Trial, is_wide
from corpuslab.figures import Bars, Chart, Curves
from corpuslab.models.scoring import perplexity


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
