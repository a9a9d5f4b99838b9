"""The trials of `tune` as a table, and in words."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from corpuslab.analysis.modelling import telling
from corpuslab.analysis.modelling.trials import CrossValidator, Trial
from corpuslab.analysis.phrasing import join_with_and
from corpuslab.models.method import Method
from corpuslab.models.scoring import perplexity
from corpuslab.output.cells import format_number
from corpuslab.output.table import Column, Table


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
        f"Of those tried, the {telling.method_phrase(method.smoother.name, method.order)}{options} "
        f"predicts {tested} best, at a perplexity of "
        f"{format_number(perplexity(best.log_likelihood, tokens))}."
    )


def notes_of(trials: Sequence[Trial]) -> tuple[str, ...]:
    if len(trials) == 1:
        return ("Only one model was tried. --model all or -n 2-6 gives it rivals.",)
    if any(value is None for trial in trials for value in trial.method.options.values()):
        return ("“auto” is estimated from the training text, for each order by itself.",)
    return ()


def doubts_of(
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
