"""Gives a command its model: trained under the model options, or loaded from a file."""

import random
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from corpuslab.corpus.collection import Corpus
from corpuslab.corpus.loader import Input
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
from corpuslab.runtime.parameters import typed_flag
from corpuslab.sdk.context import RunContext
from corpuslab.sdk.files import InputFile
from corpuslab.sdk.options import DEFAULT_MODEL, DEFAULT_ORDERS, MODEL, FileName, TextName
from corpuslab.sdk.results import method_phrase
from corpuslab.sdk.types import OpenedText
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text

Values = Mapping[str, Any]
# What a saved model keeps of each input. Paths are left out: they are private to its maker.
_STORED_KEYS = ("name", "sha256", "reader", "encoding", "split", "options", "documents", "where")


@dataclass(frozen=True)
class NamedModel:
    """Implements `LanguageModel`."""

    trained: TrainedModel
    name: str  # of its training text or its file
    is_saved: bool = False
    stated_order: int | None = None  # if it differs from the model's: 0 for `generate -n 0`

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
    def __init__(self, session: RunContext, seed: int = 0) -> None:
        self._session, given = session, MODEL.among(session.options)
        smoother, values = session.plugins.choose(Smoother, given.get("model", DEFAULT_MODEL))
        self.method = method_of(smoother, values, given, session.unit, seed)
        self.rules = rules_of(given)

    @property
    def settings(self) -> dict[str, Any]:
        return model_settings(self.method, self.rules)

    def fit(self, text: Text, order: int | None = None) -> TrainedModel:
        method = replace(self.method, order=order or self.method.order)
        model = train_model(text, method, self.rules, stoppable=True)
        self._session.warn(*sampling_warnings(model.sampling))
        return model

    def train(self, name: TextName) -> NamedModel:
        found = self._session.texts.find(name)
        return self.train_on(found, self._session.texts.read(found).text)

    def train_on(self, found: Input, text: Text) -> NamedModel:
        """A model that can be saved. `found` is the only text that the session has read."""
        recipe, inputs = stored_recipe(self._session, found), stored_inputs(self._session)
        return NamedModel(replace(self.fit(text), recipe=recipe, inputs=inputs), found.name)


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


def method_of(smoother: Smoother, values: Values, given: Values, unit: str, seed: int) -> Method:
    """`values` are the smoother's own options, and `given` the model options."""
    if given.get("backoff") and smoother.form == "flat":
        raise UsageError(
            f"{smoother.name} uses no lower order, so it has no back-off form. "
            "Drop --backoff, or choose another --model."
        )
    order = given.get("order") or default_order(smoother, unit)
    prune = _parse_prune(given.get("prune"))
    return Method(smoother, order, values, bool(given.get("backoff")), prune, seed)


def default_order(smoother: Smoother, unit: str) -> int:
    return smoother.default_order or DEFAULT_ORDERS[unit]


def rules_of(given: Mapping[str, Any]) -> LexiconRules:
    vocabulary = str(given.get("vocabulary", "open")).strip()
    if not re.fullmatch(r"open|closed|[1-9]\d{0,14}", vocabulary):
        raise UsageError(
            f"--vocabulary must be open, closed or a whole number, not '{vocabulary}'."
        )
    limits = {name: given[name] for name in ("max_vocabulary", "min_word_count") if name in given}
    if vocabulary != "open" and limits not in ({}, {"min_word_count": 1}):
        raise UsageError(
            "--max-vocabulary and --min-word-count give all rare and unknown symbols to <unk>, so "
            f"they cannot go with --vocabulary {vocabulary}. Drop one or the other."
        )
    size = int(vocabulary) if vocabulary.isdecimal() else vocabulary
    return LexiconRules(size, boundaries=given.get("boundaries", "both"), **limits)


def seed_or_fresh(seed: int | None) -> int:
    return random.SystemRandom().randrange(10**6) if seed is None else seed


def stored_inputs(session: RunContext) -> list[dict[str, Any]]:
    return [{key: each.get(key) for key in _STORED_KEYS} for each in session.log.inputs]


def stored_recipe(session: RunContext, text: Input) -> dict[str, Any]:
    texts, given = session.texts, session.plugins.given
    stored = texts.recipe.stored() | {"split": text.reading.split}
    options = [o for each in texts.tokenizers.candidates for o in each.options if o.name in given]
    return stored | ({"set": resolve_options(options, given)} if options else {})


def use_stored_recipe(session: RunContext, stored: Mapping[str, Any], file_name: str) -> None:
    """Prepare the session's texts as a saved model's was. Options that differ are refused."""
    recipe, given, plugins = Recipe.from_stored(stored), session.texts.options, session.plugins
    own = recipe.options()
    differing = [
        typed_flag(name)
        for name in own
        if given.get(name) and Recipe.of(**own | {name: given[name]}) != recipe
    ]
    settable = stored.get("set", {})
    if not differing:
        split = {} if "split" in given or stored["split"] == "auto" else {"split": stored["split"]}
        plugins.given = settable | plugins.given
        session.texts.configure(own | split)
        options = [o for each in session.texts.tokenizers.candidates for o in each.options]
        now, then = resolve_options(options, plugins.given), resolve_options(options, settable)
        differing = [f"--set {name}" for name in now if now[name] != then[name]]
    if differing:
        raise UsageError(
            f"{file_name} prepares every text as its training text was, and that was without this "
            f"{differing[0]}. Drop the option, or train again with it."
        )


def _load(session: RunContext, saved: FileName) -> NamedModel:
    texts = session.texts
    file = InputFile(session, saved, texts.max_bytes)
    model = file.parse(lambda data: storage.load(data, texts.max_bytes, texts.options.get("unit")))
    for name, value in MODEL.among(session.options).items():
        value = list(_parse_prune(value)) if name == "prune" else value
        if str(value) != str(model.settings.get(name)):
            raise UsageError(
                f"{file.given_name} is trained already, so {typed_flag(name)} cannot change it. "
                "Drop that option, or train again."
            )
    if model.recipe:
        use_stored_recipe(session, model.recipe, file.given_name)
    else:
        _adapt_to_arpa(session, model, file.given_name)
    session.warn(*sampling_warnings(model.sampling))
    file.record("arpa" if model.settings["model"] == "arpa" else "model")
    return NamedModel(model, file.name, is_saved=True)


def _adapt_to_arpa(session: RunContext, model: TrainedModel, typed: str) -> None:
    """An ARPA file has no recipe, but its symbols show the unit and whether case was kept."""
    vocabulary, given = model.model.lexicon.vocabulary, session.texts.options
    if vocabulary.unit == "word" and given.get("unit") == "char":
        raise UsageError(f"{typed} is a model of words. Use --unit word.")
    if vocabulary.unit == "word" and not given.get("unit"):
        session.texts.configure({"unit": "word"})
        session.warn(f"{typed} is a model of words, so --unit word was taken.")
    symbols = [symbol for symbol in vocabulary.symbols if not symbol.startswith("\n")]
    if not (given.get("raw") or given.get("keep_case")) and any(s != s.lower() for s in symbols):
        session.warn(
            f"{typed} knows capital letters, but the text was put in lower case. "
            "--raw reads it as other tools do."
        )
    if exceeds_one(model.model):
        session.warn(
            f"The probabilities in {typed} sum to more than 1, so a perplexity from them is too "
            "low. Check how the file was made."
        )


def _parse_prune(given: int | str | Sequence[int] | None) -> tuple[int, ...]:
    """The highest count that is dropped at each order. A single number holds from order 2 up."""
    if given is None:
        return ()
    typed = str(given) if isinstance(given, int | str) else ",".join(map(str, given))
    parts = typed.replace(",", " ").split()
    counts = [int(part) for part in parts if re.fullmatch(r"\d{1,15}", part)]
    valid = bool(parts) and len(counts) == len(parts)
    counts = [0, *counts] if len(counts) == 1 else counts
    if not valid or counts[0] or counts != sorted(counts):
        raise UsageError(
            f"--prune must be a count, or one for each order that starts at 0 and never falls "
            f"(0,0,1), not '{typed}'. To drop rare symbols, use --min-word-count."
        )
    return tuple(counts)
