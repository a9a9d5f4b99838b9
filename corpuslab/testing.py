"""Checks that a plugin's author can run on a smoother. Every built-in smoother passes them."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from corpuslab.hookspecs import Smoother
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.models import storage
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.method import Method
from corpuslab.models.model import Model, distribution
from corpuslab.models.scoring import score_text
from corpuslab.models.training import TrainedModel, train_model
from corpuslab.runtime.arrays import Floats
from corpuslab.runtime.errors import CorpuslabError
from corpuslab.runtime.options import check_keys, resolve_options
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text

__all__ = ["check_smoother"]

_PROSE = (
    "the boats came in at dusk and the gulls came after them\nwe sat on the wall\n"
    "a man sold the catch at the gate\nthen it was dark and we went home\nthe sea was still"
)
_CORPORA = {
    "ordinary prose": _PROSE,
    "a text pasted twice": f"{_PROSE}\n{_PROSE}",
    "a text pasted nine times": "\n".join([_PROSE] * 9),
    "three short lines": "a\nab\nba",
    "one symbol": "a",
    "one symbol repeated": "a" * 50,
    "a text in which nothing repeats": "abcdefgh",
    "a context followed by every symbol": "aa\nab\nba\nbb",
}
_NEW_TEXT = "the bat sat\nba\naaaaaaab\nzq?z a"  # with symbols and contexts that no corpus has
_VOCABULARY_RULES = {
    "": LexiconRules(),
    " with --vocabulary closed": LexiconRules("closed"),
    " with --vocabulary 99 --boundaries none": LexiconRules(99, boundaries="none"),
}


def check_smoother(
    smoother: Smoother | str, *, set: Mapping[str, object] | None = None, allow_zero: bool = False
) -> None:
    """Check a smoother on several small, odd and repetitive corpora, at orders 1 to 5.

    The smoother must:

    - give probabilities that sum to 1 within 1e-9 in every context, seen or not, unless its form
      is "score";
    - give every symbol of a new text a probability above zero;
    - give the same model when it is trained twice;
    - give the same probabilities after the model is saved and loaded, natively and as ARPA.

    Args:
        smoother: A `Smoother`, or the name of an installed smoother.
        set: Values for the smoother's options, as with `--set`.
        allow_zero: Accept probabilities of zero, as maximum likelihood gives.

    Raises:
        AssertionError: A check failed. The message names the check and the case.

    Example:
        >>> from corpuslab.testing import check_smoother
        >>> check_smoother("additive", set={"alpha": 0.5})
    """
    smoother = PluginRegistry().get(Smoother, smoother) if isinstance(smoother, str) else smoother
    check_keys(smoother.options, set or {})
    new_text = _prepare(_NEW_TEXT)
    for case, text, method, rules in _cases(smoother, resolve_options(smoother.options, set or {})):
        try:
            model = train_model(text, method, rules)
            logs = score_text(model, new_text).logs
            fault = next(_faults(model, text, new_text, logs, allow_zero), None)
            retrained = train_model(text, method, rules)
            if not np.array_equal(logs, score_text(retrained, new_text).logs):
                fault = "it gives another model the second time"
        except CorpuslabError as error:
            raise AssertionError(f"{smoother.name}, {case}: {error}") from error
        if fault:
            raise AssertionError(f"{smoother.name}, {case}: {fault}.")


def _cases(
    smoother: Smoother, options: Mapping[str, object]
) -> Iterator[tuple[str, Text, Method, LexiconRules]]:
    for (name, corpus), order in product(_CORPORA.items(), (1, 2, 3, 5)):
        case, text = f"on {name} at order {order}", _prepare(corpus)
        method = Method(smoother, order, options)
        for flags, rules in _VOCABULARY_RULES.items():
            yield case + flags, text, method, rules
            if smoother.form == "interpolated":
                yield f"{case}{flags} (--backoff)", text, replace(method, backoff=True), rules
        yield f"{case} with --prune 1", text, replace(method, prune=(0, 1)), LexiconRules()


def _faults(
    trained: TrainedModel, text: Text, new_text: Text, logs: Floats, allow_zero: bool
) -> Iterator[str]:
    model = trained.model
    if not (np.isfinite(logs) | (allow_zero & np.isneginf(logs))).all():
        yield "a symbol of a new text has no probability"
    for total in () if model.is_score else _sums(model, [text, new_text]):
        if not (abs(total - 1) <= 1e-9 or (model.unseen_is_zero and total == 0)):
            yield f"a context's probabilities sum to {total:.12g}"
    tolerances = {"model": 0.0}
    if not model.flat or model.lexicon.start is not None:  # With no lower order, ARPA needs <s>.
        tolerances["model.arpa"] = 1e-6
    for name, tolerance in tolerances.items():
        storage.save(trained, name, stream := io.BytesIO())
        loaded = storage.load(stream.getvalue(), max_bytes=2**30)
        if not np.allclose(score_text(loaded, new_text).logs, logs, rtol=0, atol=tolerance):
            yield f"saved as {name}, it gives other probabilities"


def _sums(model: Model, texts: list[Text]) -> Iterator[float]:
    """Yield the total probability after each context near the start of the texts."""
    contexts: set[tuple[int, ...]] = {()}
    for symbols in (model.lexicon.encode(text).symbols[:25].tolist() for text in texts):
        stops = range(1, len(symbols) + 1)
        contexts |= {tuple(symbols[max(stop - model.order + 1, 0) : stop]) for stop in stops}
    for context in sorted(contexts):
        *known, unknown = distribution(model, context).tolist()
        yield sum(known) + unknown * model.lexicon.unknown_shares


def _prepare(text: str) -> Text:
    return prepare(text, Recipe()).text
