"""A sampler's run, as part of a result. Each part is empty where nothing was sampled."""

from collections.abc import Mapping
from typing import Any

from corpuslab.figures import Chart, Curves
from corpuslab.output.table import Table

Sampling = Mapping[str, Any] | None
MEANINGS = {
    "sweeps": "passes of the sampler over the text",
    "settled": "whether its likelihood had stopped moving; see --table trace",
}
_TITLE = "The sampler's trace: it has settled where this is level"


def summary(sampling: Sampling) -> dict[str, Any]:
    return {name: sampling[name] for name in MEANINGS} if sampling else {}


def tables(sampling: Sampling) -> dict[str, Table]:
    if not sampling:
        return {}
    trace = sampling["trace"]
    return {"trace": Table.of(_TITLE, {"sweep": range(1, len(trace) + 1), "log_likelihood": trace})}


def figures(sampling: Sampling) -> list[Chart]:
    if not sampling:
        return []
    return [Curves(_TITLE, "sweep", "log-likelihood", {"": dict(enumerate(sampling["trace"], 1))})]
