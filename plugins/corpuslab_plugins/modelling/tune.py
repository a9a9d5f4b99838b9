"""`tune`: which smoother, order and options (smoothing parameters) best predict held-out text."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from corpuslab.hookspecs import Smoother
from corpuslab.runtime import progress
from corpuslab.runtime.errors import UsageError, suggestion
from corpuslab.runtime.options import parse_names, parse_range
from corpuslab.sdk import MODEL, PREPARING, READING, Parameter, Result, Session, TextName, command
from corpuslab.sdk.options import DEFAULT_MODEL, MAX_ORDER
from corpuslab.sdk.results import Layout
from corpuslab_plugins.modelling.score import FoldCount, FoldSeed, NoShuffle

if TYPE_CHECKING:
    from corpuslab.models.method import Method

Grid = str | Sequence[str] | Mapping[str, Any] | None
_SEVERAL_MODELS = MODEL.changed(
    "model",
    help="The smoothing methods to try. 'all' skips those that use Gibbs sampling (such as "
    "pitman-yor) and those that give scores, not probabilities (stupid-backoff).",
    annotation=str | Sequence[str] | None,
    metavar="NAME[,NAME]|all",
    suggest=lambda: ["all"],
).changed(
    "order", help="The orders to try.", annotation=int | str | Sequence[int] | None, metavar="N|2-6"
)


@command(_SEVERAL_MODELS, READING, PREPARING)
def tune(
    session: Session,
    text: TextName,
    *,
    dev: Annotated[
        TextName | None, "Evaluate on this held-out text instead of cross-validating."
    ] = None,
    grid: Annotated[
        Grid,
        Parameter("Try only these values of a smoother's option.", metavar="KEY=V,V", repeat=True),
    ] = None,
    folds: FoldCount = None,
    no_shuffle: NoShuffle = False,
    seed: FoldSeed = 0,
) -> Result:
    """Find the method, order and options that predict held-out text best.

    A smoother's tunable options (such as alpha) are optimised, except those that --set fixes.
    If --grid names any of a smoother's options, only the listed values are tried.

    Example:
        >>> corpuslab.tune("essay", model="mle,witten-bell", order="2-3").summary["best"]["model"]
        'witten-bell'
    """
    from corpuslab.models.scoring import Folds
    from corpuslab.models.training import model_settings
    from corpuslab.sdk.training import rules_of
    from corpuslab_plugins.modelling import messages, tuning

    texts, options = session.texts, session.options
    splits, rules = Folds(folds or Folds.count, not no_shuffle, seed), rules_of(options)
    if dev is not None and (folds is not None or no_shuffle):
        raise UsageError("--dev takes the place of the folds. Drop one or the other.")
    methods, fixed = _candidate_methods(session, seed), set(options.get("set", ()))
    grids = _parse_grids(grid, methods, fixed)
    training, max_order = texts.read(texts.find(text)), max(method.order for method in methods)
    if dev is None:
        session.warn(*messages.fold_warnings(training.name, training.text, splits, "--dev"))
        validator = tuning.CrossValidator(splits.split(training.text), rules, max_order)
        target = f"held-out lines of {training.name}"
    else:
        held_out = texts.read(texts.find(dev))
        validator = tuning.CrossValidator([(training.text, held_out.text)], rules, max_order)
        target = held_out.name

    trials: list[tuning.Trial] = []
    for method in progress.track(methods, "Trying methods"):
        if values := grids[method.smoother.name]:
            trials += validator.grid(method, values)
        else:
            tunable = [o for o in method.smoother.options if o.search and o.name not in fixed]
            tried = validator.search(method, tunable)
            trials += tried if len(methods) == 1 else [tuning.best_trial(tried)]
    trials.sort(key=lambda trial: -trial.log_likelihood)
    best, closed = trials[0].method, rules.vocabulary == "closed"
    session.warn(*tuning.tuning_warnings(trials, grids[best.smoother.name], fixed))
    session.warn(*messages.oov_warnings(target, validator.unknown, validator.tokens, closed=closed))
    session.plugins.varied_options = {key for method in methods for key in method.options} - fixed
    settings = {k: v for k, v in model_settings(best, rules).items() if k not in best.options}
    settings |= {
        "model": list(grids),
        "order": sorted({method.order for method in methods}),
        "backoff": bool(options.get("backoff")),
        "grid": {key: values for axes in grids.values() for key, values in axes.items()},
    }
    notes, charts = tuning.notes(trials), partial(tuning.charts, trials)
    return session.result(
        tuning.opening_sentence(trials[0], target),
        settings=settings | (splits.settings() if dev is None else {}),
        summary={
            "best": {"model": best.smoother.name, "order": best.order, **best.options},
            "perplexity": trials[0].perplexity,
            "tokens": validator.tokens,
            "oov": validator.unknown,
        },
        tables={"trials": tuning.trial_table(trials)},
        _layout=Layout(notes, messages.MEANINGS, charts=charts, in_sentence=("best",)),
    )


def _candidate_methods(session: Session, seed: int) -> list["Method"]:
    """Return a Method (a smoother, an order and options) for each --model at each -n."""
    from corpuslab.sdk.training import default_order, method_of
    from corpuslab_plugins.modelling.messages import check_probability

    options, registry, unit = session.options, session.plugins.registry, session.unit
    names = parse_names(options.get("model")) or [DEFAULT_MODEL]
    if names == ["all"]:
        smoothers = [s for s in registry.all(Smoother) if not (s.form == "score" or s.sampled)]
    else:
        smoothers = [registry.get(Smoother, name) for name in names]
    methods = []
    for smoother in smoothers:
        check_probability(smoother)
        # A "flat" smoother has no lower order, so --backoff skips it when several are tried.
        backoff = options.get("backoff") and (len(smoothers) == 1 or smoother.form != "flat")
        values = session.plugins.options_of(smoother)
        for order in _parse_orders(options.get("order", default_order(smoother, unit))):
            flags = {**options, "order": order, "backoff": backoff}
            methods.append(method_of(smoother, values, flags, unit, seed))
    return methods


def _parse_orders(value: object) -> list[int]:
    ranges = ",".join(map(str, value)) if isinstance(value, list | tuple | range) else str(value)
    orders: set[int] = set()
    for part in ranges.split(","):
        low, high = parse_range(part, "-n", MAX_ORDER)
        orders.update(range(low, high + 1))
    return sorted(orders)


def _parse_grids(
    grid: Grid, methods: Sequence["Method"], fixed: set[str]
) -> dict[str, dict[str, list[Any]]]:
    """Return {smoother: {option: values to try}} from --grid. `fixed` has the keys of --set."""
    by_option: dict[str, list[object]] = {}
    if isinstance(grid, Mapping):
        lists = {k: [v] if isinstance(v, str | int | float) else v for k, v in grid.items()}
        grid = [f"{key}={','.join(map(str, values))}" for key, values in lists.items()]
    for argument in [grid] if isinstance(grid, str) else grid or ():
        key, _, values = argument.partition("=")
        if not parse_names(values):
            raise UsageError(f"--grid takes KEY=V,V, such as alpha=0.1,1, not '{argument}'.")
        by_option.setdefault(key.strip(), []).extend(parse_names(values))
    names = dict.fromkeys(option.name for method in methods for option in method.smoother.options)
    for key in by_option:
        if key not in names:
            raise UsageError(f"--grid: the model has no option '{key}'. {suggestion(key, names)}")
        if key in fixed:
            raise UsageError(f"{key} is in both --set and --grid. Drop one of them.")
    return {
        method.smoother.name: {
            o.name: list(dict.fromkeys(o.parse(v, f"--grid {o.name}") for v in by_option[o.name]))
            for o in method.smoother.options
            if o.name in by_option
        }
        for method in methods
    }
