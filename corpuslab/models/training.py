"""Training a model, with the record of how it was made."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from corpuslab.models.counting import TrainingCounts
from corpuslab.models.estimation import estimate, prune
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.model import Model
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats
from corpuslab.texts.text import Text


@dataclass(frozen=True)
class TrainedModel:
    """A model and its provenance: what commands use, and what is saved."""

    model: Model
    settings: dict[str, Any]
    baseline: Floats | None = None  # the same method's probabilities at order 1, for pplu
    tokens: int | None = None
    recipe: dict[str, Any] | None = None  # the options that prepared the text, with `split`
    inputs: list[dict[str, Any]] = field(default_factory=list)  # the training files
    sampling: dict[str, Any] | None = None  # the record of its sampler's run


def train_model(
    text: Text, method: Method, rules: LexiconRules, *, stoppable: bool = False
) -> TrainedModel:
    counted = TrainingCounts(text, rules, method.order)
    # Order 1 first: once Ctrl-C has stopped a sampler, no more work should follow.
    with progress.silenced():
        unigrams = estimate(counted, replace(method, order=1)) if method.order > 1 else None
    estimated = estimate(counted, method, stoppable=stoppable)
    return TrainedModel(
        prune(estimated, counted),
        model_settings(method, rules)
        | {"estimates": estimated.parameters, "notes": estimated.notes},
        (unigrams or estimated).model.levels[0].probability,
        counted.tokens,
        sampling=estimated.sampling,
    )


def model_settings(method: Method, rules: LexiconRules) -> dict[str, Any]:
    """Return the model options as they appear in a result's `settings`."""
    return {
        "model": method.smoother.name,
        "order": method.order,
        **method.options,
        "backoff": method.form == "backoff",
        "prune": list(method.prune),
        **asdict(rules),
        "seed": method.seed,
    }
