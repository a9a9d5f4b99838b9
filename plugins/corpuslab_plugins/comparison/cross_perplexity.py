"""`compare --model`: each text's cross-entropy under the other's model, and under its own."""

from typing import Any

from corpuslab.hookspecs import Smoother
from corpuslab.models.lexicon import LexiconRules
from corpuslab.models.scoring import Folds, cross_validate, score_text
from corpuslab.models.training import train_model
from corpuslab.sdk import Session, training
from corpuslab_plugins.comparison.pair import SIDES, A, B, Pair
from corpuslab_plugins.modelling import messages

_MAX_SIZE_RATIO = 3  # Warn if one text is over this many times as long as the other.


class CrossPerplexity:
    """Scores each text under both texts' models. Bad options fail before any text is read."""

    def __init__(self, session: Session, model: str, order: int | None, seed: int) -> None:
        smoother = session.plugins.registry.get(Smoother, model)
        values = session.plugins.withhold(smoother.options)  # Keep --set alpha from reaching KL.
        messages.check_probability(smoother)
        self._warn = session.warn
        self._method = training.method_of(smoother, values, {"order": order}, session.unit, seed)
        self.settings = {
            "model": smoother.name,
            "model_order": self._method.order,
            "model_options": dict(self._method.options),
            "folds": Folds.count,
        }

    def statistics(self, pair: Pair) -> dict[str, Any]:
        """Return the four cross-entropies. A text's own model is cross-validated."""
        names, texts = pair.names, [corpus.text for corpus in pair.corpora]
        method, rules, summary = self._method, LexiconRules(), dict[str, Any]()
        for side, other in (A, B), (B, A):
            text, prefix = texts[side], f"cross_entropy_{SIDES[side]}"
            scores = score_text(train_model(texts[other], method, rules), text)
            summary[prefix + SIDES[other]] = scores.statistics()["cross_entropy"]
            self._warn(*messages.score_warnings(names[side], scores, closed=False))
            own_key = prefix + SIDES[side]
            if text.line_count > 1:
                held_out, _ = cross_validate(text, method, rules, Folds(seed=method.seed))
                summary[own_key] = held_out.statistics()["cross_entropy"]
            else:
                summary[own_key] = None
                self._warn(
                    f"{names[side]} has only one line, so none can be held out for {own_key}. "
                    "Use --split sentence."
                )
        small, large = sorted(SIDES, key=lambda side: len(texts[side]))
        if (ratio := len(texts[large]) / len(texts[small])) > _MAX_SIZE_RATIO:
            self._warn(
                f"The model of {names[large]} was trained on {ratio:.0f} times as much text, "
                "and that alone lowers the cross-entropies under it."
            )
        return summary
