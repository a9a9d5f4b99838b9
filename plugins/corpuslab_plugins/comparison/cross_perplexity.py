"""`compare --model`: each text under the other's model, and under its own."""

from collections.abc import Sequence
from typing import Any

from corpuslab.hookspecs import Smoother
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.scoring import Folds, cross_validate, score_text
from corpuslab.models.training import train_model
from corpuslab.sdk import Session, training
from corpuslab.texts.text import Text
from corpuslab_plugins.modelling import messages

_LIKE_SIZES = 3  # the greatest ratio


class CrossPerplexity:
    def __init__(self, session: Session, model: str, order: int | None, seed: int) -> None:
        smoother = session.plugins.registry.get(Smoother, model)
        values = session.plugins.withhold(smoother.options)  # KL has an alpha too, set by --alpha.
        messages.check_probability(smoother)
        self.method = training.method_of(smoother, values, {"order": order}, session.unit, seed)
        self.warnings: list[str] = []

    def statistics(self, names: Sequence[str], texts: Sequence[Text]) -> dict[str, Any]:
        rules, found = LexiconRules(), dict[str, Any]()
        for own, other in (0, 1), (1, 0):
            letter, text = "ab"[own], texts[own]
            scores = score_text(train_model(texts[other], self.method, rules), text)
            found[f"cross_entropy_{letter}{'ab'[other]}"] = scores.figures()["cross_entropy"]
            self.warnings += messages.score_warnings(names[own], scores, closed=False)
            found[key := f"cross_entropy_{letter * 2}"] = None
            if text.line_count > 1:
                held_out, _ = cross_validate(text, self.method, rules, Folds(seed=self.method.seed))
                found[key] = held_out.figures()["cross_entropy"]
            else:
                self.warnings.append(
                    f"{names[own]} has only one line, so none can be held out for {key}. "
                    "Use --split sentence."
                )
        small, large = sorted((0, 1), key=lambda side: len(texts[side]))
        if len(texts[large]) > _LIKE_SIZES * len(texts[small]):
            ratio = len(texts[large]) / len(texts[small])
            self.warnings.append(
                f"The model of {names[large]} learnt from {ratio:.0f} times as much text, "
                "and that alone lowers the cross-entropies under it."
            )
        return found

    def settings(self) -> dict[str, Any]:
        method = self.method
        chosen = {"model": method.smoother.name, "model_order": method.order}
        return chosen | {"model_options": dict(method.options), "folds": Folds.count}
