"""Gives a command its model: trained under the model options, or loaded from a file.

A model's recipe is the options that normalised and tokenized ("prepared") its training text.
"""

import random
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from corpuslab.corpus.collection import Corpus, Input
from corpuslab.hookspecs import Smoother
from corpuslab.models import storage
from corpuslab.models.arpa import exceeds_one
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.mcmc import sampling_warnings
from corpuslab.models.method import Method
from corpuslab.models.scoring import Scores, perplexity, score_text
from corpuslab.models.training import TrainedModel, model_settings, train_model
from corpuslab.runtime.arrays import Floats
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import resolve_options
from corpuslab.runtime.parameters import usual_flag
from corpuslab.sdk.context import RunContext
from corpuslab.sdk.files import InputFile
from corpuslab.sdk.options import DEFAULT_MODEL, DEFAULT_ORDERS, MODEL, FileName, TextName
from corpuslab.sdk.results import method_phrase
from corpuslab.sdk.types import OpenedText
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text

Values = Mapping[str, Any]
# The facts that a saved model keeps about each input file. Its path is private, and left out.
_STORED_KEYS = ("name", "sha256", "reader", "encoding", "split", "options", "documents", "where")


@dataclass(frozen=True)
class NamedModel:
    """A trained model with a name for messages. Implements `LanguageModel`."""

    trained: TrainedModel
    name: str  # of its training text or its file
    is_saved: bool = False
    stated_order: int | None = None  # the order to report instead: 0 for `generate -n 0`

    @property
    def settings(self) -> dict[str, Any]:
        return self.trained.settings

    @property
    def description(self) -> str:
        name = "ARPA" if self.settings["model"] == "arpa" else self.settings["model"]
        order = self.trained.model.order if self.stated_order is None else self.stated_order
        method = method_phrase(name, order)
        return f"the {method} {'in' if self.is_saved else 'of'} {self.name}"

    def log_probabilities(self, text: OpenedText) -> Floats:
        scores = self._score(text)
        has_line_ends = self.trained.model.lexicon.end is not None
        return np.delete(scores.logs, scores.line_offsets[1:] - 1) if has_line_ends else scores.logs

    def perplexity(self, text: OpenedText) -> float:
        logs = self._score(text).logs
        return perplexity(float(logs.sum()), len(logs))

    def _score(self, text: OpenedText) -> Scores:
        if self.trained.model.is_score:
            raise UsageError(
                f"{self.settings['model']} gives a score, not a probability. "
                "Choose another --model."
            )
        return score_text(self.trained, cast("Corpus", text).text)


class Trainer:
    """Trains models with a run's model options. Creating it registers the smoother's options."""

    def __init__(self, session: RunContext, seed: int = 0) -> None:
        self._session, options = session, MODEL.among(session.options)
        smoother, values = session.plugins.choose(Smoother, options.get("model", DEFAULT_MODEL))
        self.method = method_of(smoother, values, options, session.unit, seed)
        self.rules = rules_of(options)

    @property
    def settings(self) -> dict[str, Any]:
        return model_settings(self.method, self.rules)

    def fit(self, text: Text, order: int | None = None) -> TrainedModel:
        method = replace(self.method, order=order or self.method.order)
        model = train_model(text, method, self.rules, stoppable=True)
        self._session.warn(*sampling_warnings(model.sampling))
        return model

    def train(self, name: TextName) -> NamedModel:
        resolved = self._session.texts.find(name)
        return self.train_on(resolved, self._session.texts.read(resolved).text)

    def train_on(self, resolved: Input, text: Text) -> NamedModel:
        """Train a model that can be saved. The session must have read no text but `resolved`."""
        recipe, inputs = stored_recipe(self._session, resolved), stored_inputs(self._session)
        return NamedModel(replace(self.fit(text), recipe=recipe, inputs=inputs), resolved.name)


def train_or_load(
    session: RunContext, text: TextName | None, saved: FileName | None, seed: int = 0
) -> NamedModel:
    if text is not None and saved is not None:
        raise UsageError("--from stands for the training text. Give one or the other.")
    if saved is not None:
        return _load(session, saved)
    if text is None:
        raise UsageError(
            f"{session.command} needs a text to train on, or a saved model with --from FILE."
        )
    return Trainer(session, seed).train(text)


def method_of(smoother: Smoother, values: Values, options: Values, unit: str, seed: int) -> Method:
    """Combine a smoother, its `--set` `values`, and the model `options` such as `--order`."""
    if options.get("backoff") and smoother.form == "flat":
        raise UsageError(
            f"{smoother.name} uses no lower order, so it has no back-off form. "
            "Drop --backoff, or choose another --model."
        )
    order = options.get("order") or default_order(smoother, unit)
    prune = _parse_prune(options.get("prune"))
    return Method(smoother, order, values, bool(options.get("backoff")), prune, seed)


def default_order(smoother: Smoother, unit: str) -> int:
    return smoother.default_order or DEFAULT_ORDERS[unit]


def rules_of(options: Mapping[str, Any]) -> LexiconRules:
    vocabulary = str(options.get("vocabulary", "open")).strip()
    if not re.fullmatch(r"open|closed|[1-9]\d{0,14}", vocabulary):
        raise UsageError(
            f"--vocabulary must be open, closed or a whole number, not '{vocabulary}'."
        )
    limits = {key: options[key] for key in ("max_vocabulary", "min_word_count") if key in options}
    if vocabulary != "open" and limits not in ({}, {"min_word_count": 1}):
        raise UsageError(
            "--max-vocabulary and --min-word-count give all rare and unknown symbols to <unk>, so "
            f"they cannot go with --vocabulary {vocabulary}. Drop one or the other."
        )
    size = int(vocabulary) if vocabulary.isdecimal() else vocabulary
    return LexiconRules(size, boundaries=options.get("boundaries", "both"), **limits)


def seed_or_fresh(seed: int | None) -> int:
    return random.SystemRandom().randrange(10**6) if seed is None else seed


def stored_inputs(session: RunContext) -> list[dict[str, Any]]:
    return [{key: each.get(key) for key in _STORED_KEYS} for each in session.log.inputs]


def stored_recipe(session: RunContext, text: Input) -> dict[str, Any]:
    """Return the recipe to save with a model, with `split` and the tokenizer's `--set` values."""
    texts, set_values = session.texts, session.plugins.set_values
    recipe = texts.recipe_for(text).stored() | {"split": text.reading.split}
    options = [o for t in texts.tokenizers.candidates for o in t.options if o.name in set_values]
    return recipe | ({"set": resolve_options(options, set_values)} if options else {})


def use_stored_recipe(session: RunContext, stored: Mapping[str, Any], file_name: str) -> None:
    """Prepare the session's texts by a saved model's recipe. Refuse options that contradict it."""
    recipe, flags, plugins = Recipe.from_stored(stored), session.texts.options, session.plugins
    saved_flags = recipe.options()
    conflicts = [
        usual_flag(name)
        for name in saved_flags
        if flags.get(name)
        and name not in ("language", "dictionary")
        and Recipe.of(**saved_flags | {name: flags[name]}) != recipe
    ]
    conflicts += ["--language"] * (session.texts.recipe.language not in ("auto", recipe.language))
    conflicts += ["--dictionary"] * bool(flags.get("dictionary") and not recipe.dictionary)
    saved_flags["dictionary"] = flags.get("dictionary") or recipe.dictionary  # It may have moved.
    saved_set = stored.get("set", {})
    if not conflicts:
        split = {} if "split" in flags or stored["split"] == "auto" else {"split": stored["split"]}
        plugins.set_values = saved_set | plugins.set_values
        session.texts.configure(saved_flags | split)
        options = [o for each in session.texts.tokenizers.candidates for o in each.options]
        new_values = resolve_options(options, plugins.set_values)
        old_values = resolve_options(options, saved_set)
        conflicts = [f"--set {name}" for name in new_values if new_values[name] != old_values[name]]
    if conflicts:
        raise UsageError(
            f"{file_name} prepares every text as its training text was, and that was without this "
            f"{conflicts[0]}. Drop the option, or train again with it."
        )


def _load(session: RunContext, saved: FileName) -> NamedModel:
    texts = session.texts
    file = InputFile(session, saved, texts.max_bytes)
    model = file.parse(lambda data: storage.load(data, texts.max_bytes, texts.options.get("unit")))
    for name, value in MODEL.among(session.options).items():
        value = list(_parse_prune(value)) if name == "prune" else value
        if str(value) != str(model.settings.get(name)):
            raise UsageError(
                f"{file.given_name} is trained already, so {usual_flag(name)} cannot change it. "
                "Drop that option, or train again."
            )
    if model.recipe:
        use_stored_recipe(session, model.recipe, file.given_name)
    else:
        _adapt_to_arpa(session, model, file.given_name)
    session.warn(*sampling_warnings(model.sampling))
    file.record("arpa" if model.settings["model"] == "arpa" else "model")
    return NamedModel(model, file.name, is_saved=True)


def _adapt_to_arpa(session: RunContext, model: TrainedModel, file_name: str) -> None:
    """An ARPA file has no recipe, but its symbols show the unit and whether case was kept."""
    vocabulary, flags = model.model.lexicon.vocabulary, session.texts.options
    if "language" not in flags:
        session.texts.configure({"language": "none"})
    if vocabulary.unit == "word" and flags.get("unit") == "char":
        raise UsageError(f"{file_name} is a model of words. Use --unit word.")
    if vocabulary.unit == "word" and not flags.get("unit"):
        session.texts.configure({"unit": "word"})
        session.warn(f"{file_name} is a model of words, so --unit word was taken.")
    symbols = [s for s in vocabulary.symbols if not s.startswith("\n")]  # without <s>, </s>, <unk>
    if not (flags.get("raw") or flags.get("keep_case")) and any(s != s.lower() for s in symbols):
        session.warn(
            f"{file_name} knows capital letters, but the text was put in lower case. "
            "--raw reads it as other tools do."
        )
    if exceeds_one(model.model):
        session.warn(
            f"The probabilities in {file_name} sum to more than 1, so a perplexity from them is "
            "too low. Check how the file was made."
        )


def _parse_prune(value: int | str | Sequence[int] | None) -> tuple[int, ...]:
    """Return the highest count dropped at each order. A single number applies from order 2 up."""
    if value is None:
        return ()
    text = str(value) if isinstance(value, int | str) else ",".join(map(str, value))
    parts = text.replace(",", " ").split()
    counts = [int(part) for part in parts if re.fullmatch(r"\d{1,15}", part)]
    is_valid = bool(parts) and len(counts) == len(parts)
    counts = [0, *counts] if len(counts) == 1 else counts
    if not is_valid or counts[0] or counts != sorted(counts):
        raise UsageError(
            f"--prune must be a count, or one for each order that starts at 0 and never falls "
            f"(0,0,1), not '{text}'. To drop rare symbols, use --min-word-count."
        )
    return tuple(counts)
