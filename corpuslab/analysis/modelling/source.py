"""Where a command's model comes from: a text to train on, or a saved file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

from corpuslab.analysis import flags
from corpuslab.analysis.command_lines import flag_of
from corpuslab.analysis.modelling import choices, telling
from corpuslab.analysis.modelling.saved import SavedFile, provenance, recipe_of
from corpuslab.analysis.request import Input, Request, TextName, TextOptions, check_names
from corpuslab.errors import UsageError
from corpuslab.hookspecs import Smoother
from corpuslab.models import files
from corpuslab.models.arpa.reading import exceeds_one
from corpuslab.models.trained import TrainedModel, settings_of, train_model
from corpuslab.texts.text import Text


def text_options(command: str, options: Mapping[str, Any]) -> TextOptions:
    check_names(command, options, choices.ModelOptions)
    wanted = TextOptions.__annotations__
    return cast("TextOptions", {name: value for name, value in options.items() if name in wanted})


class Trainer:
    """The request of a command that trains, with the method that its options name."""

    def __init__(self, command: str, options: Mapping[str, Any], seed: int) -> None:
        self.request = request = Request(command, text_options(command, options))
        given = choices.training_options(options)
        smoother = request.host.get(Smoother, given.get("model", flags.DEFAULT_MODEL))
        values = request.options_of(smoother)
        self.method = choices.method_of(smoother, values, given, request.recipe.unit, seed)
        self.rules = choices.rules_of(given)

    @property
    def settings(self) -> dict[str, Any]:
        return settings_of(self.method, self.rules)

    def fit(self, text: Text, order: int | None = None) -> TrainedModel:
        method = replace(self.method, order=order or self.method.order)
        model = train_model(text, method, self.rules, stoppable=True)
        self.request.warnings += telling.sampling_warnings(model.sampling)
        return model

    def train(self, name: TextName) -> tuple[TrainedModel, str]:
        """The model, and what to call its text."""
        found = self.request.find(name)
        return self.train_on(found, self.request.read(found).text), found.name

    def train_on(self, found: Input, text: Text) -> TrainedModel:
        """`found` is the only text that the request has read."""
        inputs = provenance(self.request.inputs)
        return replace(self.fit(text), recipe=recipe_of(self.request, found), inputs=inputs)


def model_of(
    command: str,
    train: TextName | None,
    saved: TextName | None,
    options: Mapping[str, Any],
    seed: int = 0,
) -> tuple[Request, TrainedModel, str]:
    """A request whose texts are prepared as the model's own was; the model; and its name."""
    if train is not None and saved is not None:
        raise UsageError("--from stands for the training text. Give one or the other.")
    if saved is not None:
        return _loaded(command, saved, options)
    if train is None:
        raise UsageError(f"{command} needs a text to train on, or a saved model with --from FILE.")
    trainer = Trainer(command, options, seed)
    return trainer.request, *trainer.train(train)


def _loaded(
    command: str, saved: TextName, options: Mapping[str, Any]
) -> tuple[Request, TrainedModel, str]:
    reading: dict[str, Any] = dict(text_options(command, options))
    file = SavedFile(saved, reading)
    model = file.opened(lambda data: files.load(data, file.max_bytes, reading.get("unit")))
    for name, value in choices.training_options(options).items():
        value = list(choices.prune_of(value)) if name == "prune" else value
        if str(value) != str(model.settings.get(name)):
            raise UsageError(
                f"{file.typed} is trained already, so {flag_of(name)} cannot change it. "
                "Drop that option, or train again."
            )
    if model.recipe:
        file.impose_recipe(reading, model.recipe)
    warnings = [] if model.recipe else _arpa_warnings(reading, model, file.typed)
    request = Request(command, cast("TextOptions", reading))
    request.warnings += warnings + telling.sampling_warnings(model.sampling)
    file.record(request, "arpa" if model.settings["model"] == "arpa" else "model")
    return request, model, file.name


def _arpa_warnings(reading: dict[str, Any], model: TrainedModel, typed: str) -> list[str]:
    """It has no recipe, but its symbols show some of what that must be."""
    vocabulary, warnings = model.model.lexicon.vocabulary, []
    if vocabulary.unit == "word" and reading.get("unit") == "char":
        raise UsageError(f"{typed} is a model of words. Use --unit word.")
    if vocabulary.unit == "word" and not reading.get("unit"):
        reading["unit"] = "word"
        warnings.append(f"{typed} is a model of words, so --unit word was taken.")
    symbols = [symbol for symbol in vocabulary.symbols if not symbol.startswith("\n")]
    if not (reading.get("raw") or reading.get("keep_case")) and any(
        s != s.lower() for s in symbols
    ):
        warnings.append(
            f"{typed} knows capital letters, but the text was put in lower case. "
            "--raw reads it as other tools do."
        )
    if exceeds_one(model.model):
        warnings.append(
            f"The figures in {typed} sum to more than 1, so they are not probabilities, and a "
            "perplexity from them is too low. Check how it was made."
        )
    return warnings
