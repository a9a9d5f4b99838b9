"""`tune`: which method, order and options predict held-out text best."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Unpack

from corpuslab import progress
from corpuslab.analysis import flags
from corpuslab.analysis.modelling import choices, standings, telling
from corpuslab.analysis.modelling.choices import ModelOptions
from corpuslab.analysis.modelling.curves import curves_of
from corpuslab.analysis.modelling.source import text_options
from corpuslab.analysis.modelling.trials import CrossValidator, Trial, best_of
from corpuslab.analysis.request import Request, TextName
from corpuslab.errors import UsageError, suggestion
from corpuslab.hookspecs import Smoother
from corpuslab.library.lookup import check_fetched
from corpuslab.models.method import Method
from corpuslab.models.trained import settings_of
from corpuslab.options import parse_names, parse_range
from corpuslab.output.result import Result
from corpuslab.output.view import Layout

Grid = str | Sequence[str] | Mapping[str, Sequence[object]] | None


def tune(
    text: TextName,
    *,
    dev: TextName | None = None,
    grid: Grid = None,
    folds: int | None = None,
    no_shuffle: bool = False,
    seed: int = 0,
    **options: Unpack[ModelOptions],
) -> Result:
    """Rank methods, orders and options by cross-validation, or on the development text `dev`.

    `model` may be "all" or "a,b", and `order` "2-6" or "2,4". An option that is neither set nor in
    `grid` is searched for.
    """
    request, given = (
        Request("tune", text_options("tune", options)),
        choices.training_options(options),
    )
    dealing, rules = choices.folds_of(folds, no_shuffle, seed), choices.rules_of(given)
    if dev is not None and (folds is not None or no_shuffle):
        raise UsageError("--dev takes the place of the folds. Drop one or the other.")
    methods, fixed = _methods(request, given, seed), set(options.get("set") or ())
    grids = _grids(grid, methods, fixed)
    check_fetched([text] if dev is None else [text, dev])
    found = request.find(text)
    training, highest = request.read(found).text, max(method.order for method in methods)
    if dev is None:
        request.warnings += choices.fold_warnings(found.name, training, dealing, "--dev")
        validator, tested = (
            CrossValidator(dealing.of(training), rules, highest),
            f"held-out lines of {found.name}",
        )
    else:
        held_out = request.find(dev)
        validator = CrossValidator([(training, request.read(held_out).text)], rules, highest)
        tested = held_out.name

    trials: list[Trial] = []
    for method in progress.track(methods, "Trying methods"):
        if values := grids[method.smoother.name]:
            trials += validator.grid(method, values)
        else:
            free = [o for o in method.smoother.options if o.search and o.name not in fixed]
            tried = validator.search(method, free)
            trials += tried if len(methods) == 1 else [best_of(tried)]
    trials.sort(key=lambda trial: -trial.log_likelihood)
    rows = [standings.row_of(trial, validator) for trial in trials]
    best = trials[0].method
    request.warnings += standings.doubts_of(trials, validator, grids[best.smoother.name], fixed)
    request.warnings += telling.oov_warnings(
        tested, validator.unknown, validator.tokens, closed=rules.vocabulary == "closed"
    )
    settings = {k: v for k, v in settings_of(best, rules).items() if k not in best.options}
    settings |= {
        "model": list(grids),
        "order": sorted({method.order for method in methods}),
        "backoff": bool(given.get("backoff")),
        "grid": {key: values for each in grids.values() for key, values in each.items()},
    }
    return request.result(
        standings.sentence_of(trials[0], validator.tokens, tested),
        settings=settings
        | (choices.fold_settings(dealing) if dev is None else {"seed": dealing.seed}),
        summary={
            "best": {"model": best.smoother.name, "order": best.order, **best.options},
            "perplexity": rows[0]["perplexity"],
            "tokens": validator.tokens,
            "oov": validator.unknown,
        },
        tables={"trials": standings.table_of(rows, trials)},
        layout=Layout(
            standings.notes_of(trials),
            telling.MEANINGS,
            figures=partial(curves_of, trials, validator.tokens),
            in_sentence=("best",),
        ),
        omit={key for method in methods for key in method.options} - fixed,
    )


def _methods(request: Request, given: Mapping[str, Any], seed: int) -> list[Method]:
    names = parse_names(given.get("model")) or [flags.DEFAULT_MODEL]
    if names == ["all"]:
        smoothers = [
            each
            for each, _ in request.host.contributions(Smoother)
            if not (each.form == "score" or each.sampled)
        ]
    else:
        smoothers = [request.host.get(Smoother, name) for name in names]
    methods = []
    for smoother in smoothers:
        if smoother.form == "score":
            raise UsageError(
                f"{smoother.name} gives a score, not a probability, so it has no perplexity to "
                "tune. Choose another --model."
            )
        backoff = given.get("backoff") and (len(smoothers) == 1 or smoother.form != "flat")
        values, unit = request.options_of(smoother), request.recipe.unit
        orders = _orders(given.get("order", choices.default_order(smoother, unit)))
        chosen = ({**given, "order": order, "backoff": backoff} for order in orders)
        methods += [choices.method_of(smoother, values, each, unit, seed) for each in chosen]
    return methods


def _orders(given: object) -> list[int]:
    typed = ",".join(map(str, given)) if isinstance(given, list | tuple | range) else str(given)
    orders: set[int] = set()
    for part in typed.split(","):
        low, high = parse_range(part, flags.ORDER, "-n")
        orders.update(range(low, high + 1))
    return sorted(orders)


def _grids(
    grid: Grid, methods: Sequence[Method], fixed: set[str]
) -> dict[str, dict[str, list[Any]]]:
    """For each smoother, the values to try of those options that it has."""
    wanted: dict[str, list[object]] = {}
    if isinstance(grid, Mapping):
        lists = {k: [v] if isinstance(v, str | int | float) else v for k, v in grid.items()}
        grid = [f"{key}={','.join(map(str, values))}" for key, values in lists.items()]
    for typed in [grid] if isinstance(grid, str) else grid or ():
        key, _, values = typed.partition("=")
        if not parse_names(values):
            raise UsageError(f"--grid takes KEY=V,V, such as alpha=0.1,1, not '{typed}'.")
        wanted.setdefault(key.strip(), []).extend(parse_names(values))
    known = dict.fromkeys(option.name for each in methods for option in each.smoother.options)
    for key in wanted:
        if key not in known:
            raise UsageError(f"--grid: the model has no option '{key}'. {suggestion(key, known)}")
        if key in fixed:
            raise UsageError(f"{key} is in both --set and --grid. Drop one of them.")
    return {
        method.smoother.name: {
            o.name: list(dict.fromkeys(o.parse(v, f"--grid {o.name}") for v in wanted[o.name]))
            for o in method.smoother.options
            if o.name in wanted
        }
        for method in methods
    }
