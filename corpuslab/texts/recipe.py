"""Every choice that turns a document into symbols."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from corpuslab.errors import UsageError
from corpuslab.options import Option, parse_names

FOLDS = ("iteration-marks", "width", "kana", "voicing", "accents")
"""In the order in which they apply."""

UNIT = Option("unit", "Count characters or words.", "char", choices=("char", "word"))
SPLIT = Option(
    "split",
    "What a line is. By default the file's own, but hard-wrapped prose becomes paragraphs.",
    "auto",
    choices=("auto", "line", "sentence", "paragraph"),
)
_FOLD = Option("fold", "", "", choices=FOLDS)


@dataclass(frozen=True)
class Recipe:
    unit: str = "char"
    raw: bool = False
    keep_case: bool = False
    no_punctuation: bool = False
    no_spaces: bool = False
    fold: tuple[str, ...] = ()
    script: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        *,
        unit: str = "char",
        fold: str | Iterable[str] | None = None,
        script: str | Iterable[str] | None = None,
        **switches: bool,
    ) -> "Recipe":
        """The checked recipe. Options that mean the same give equal recipes."""
        from corpuslab.texts.scripts import script_names

        folds = {_FOLD.parse(name) for name in parse_names(fold)}
        recipe = cls(
            unit=UNIT.parse(unit),
            fold=tuple(name for name in FOLDS if name in folds),
            script=script_names(parse_names(script)),
            **{name: bool(value) for name, value in switches.items()},
        )
        if recipe.raw and recipe.removals():
            raise UsageError(
                f"--raw leaves the text as it is, so it cannot go with {recipe.removals()[0]}. "
                "Drop one of them."
            )
        if recipe.no_spaces and recipe.unit == "word":
            raise UsageError("--no-spaces would leave no words for --unit word. Drop one of them.")
        return recipe

    @classmethod
    def stored(cls, options: Mapping[str, Any]) -> "Recipe":
        """From a saved model's, which also say how lines are split."""
        return cls.of(**{name: value for name, value in options.items() if name != "split"})

    def removals(self) -> list[str]:
        """The options in force that take something away, as they are typed."""
        options = {
            f"--script {','.join(self.script)}": self.script,
            "--no-punctuation": self.no_punctuation,
            "--no-spaces": self.no_spaces,
            f"--fold {','.join(self.fold)}": self.fold,
        }
        return [typed for typed, in_force in options.items() if in_force]

    def settings(self) -> dict[str, object]:
        tokenizer = {"char": ("graphemes", "code-points"), "word": ("letter-runs", "white-space")}
        return {
            **asdict(self),
            "fold": list(self.fold),
            "script": list(self.script),
            "tokenizer": tokenizer[self.unit][self.raw],
        }
