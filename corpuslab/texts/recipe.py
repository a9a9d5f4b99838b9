"""The options for "preparing" a text: normalising a document and turning it into tokens."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import Option, parse_names
from corpuslab.runtime.parameters import OptionSet, Parameter
from corpuslab.texts.tokenizing import LanguageRules, WordFinder

FOLDS = (
    *("iteration-marks", "width", "kana", "voicing", "accents"),
    *("long-s", "vowel-points", "han-variants"),
)
"""The spelling differences that `--fold` can remove, in the order in which they are removed."""

_FOLD = Option("fold", "", "", choices=FOLDS)
# A saved model always lists these options, and any other only if it is not at its default.
_ALWAYS_STORED = (
    *("unit", "raw", "keep_case", "no_punctuation", "no_spaces", "fold", "script", "language"),
)
WORD_OPTIONS = ("tokenizer", "dictionary", "layer", "pos", "keep_punctuation")
"""The options that make words the default unit."""


@dataclass(frozen=True)
class Recipe:
    """The values of the preparing options, such as the unit, case and punctuation.

    Each annotated field is also a command option, and part of `settings`, cache keys and models.
    """

    unit: Annotated[str, Parameter("Count characters or words.", choices=("char", "word"))] = "char"
    script: Annotated[
        tuple[str, ...],
        Parameter(
            "Keep only these Unicode scripts: hiragana, katakana, kana, kanji, latin, greek...",
            metavar="S[,S]",
        ),
    ] = ()
    fold: Annotated[
        tuple[str, ...],
        Parameter(
            f"Ignore these spelling differences: {', '.join(FOLDS)}.",
            metavar="F[,F]",
            suggest=lambda: FOLDS,
        ),
    ] = ()
    no_punctuation: Annotated[bool, "Drop punctuation and symbols."] = False
    no_spaces: Annotated[bool, "Drop the spaces."] = False
    keep_case: Annotated[bool, "Keep capital letters."] = False
    raw: Annotated[bool, "Decode the file but do not normalise it, to match other tools."] = False
    tokenizer: Annotated[
        str | None,
        Parameter(
            "Count words, using this tokenizer.",
            plugin="tokenizer",
            default_help="chosen for each file",
        ),
    ] = None
    language: Annotated[
        str,
        Parameter(
            "The language whose rules apply. auto goes by the metadata, else by the text.",
            metavar="CODE|auto|none",
            plugin="language",
        ),
    ] = "auto"
    dictionary: Annotated[
        str | None,
        Parameter("Japanese: count words, using this MeCab dictionary.", metavar="FOLDER"),
    ] = None
    layer: Annotated[
        str,
        Parameter(
            "Count words as they are written, their lemmas, or their parts of speech.",
            choices=("form", "lemma", "pos"),
        ),
    ] = "form"
    pos: Annotated[
        tuple[str, ...],
        Parameter("Keep only these parts of speech: NOUN, VERB, ADJ...", metavar="TAG[,TAG]"),
    ] = ()
    keep_punctuation: Annotated[bool, "Count words, with each mark of punctuation as one."] = False
    only: Annotated[
        str | None,
        Parameter(
            "Keep only what is in quotations, or only the rest.", choices=("dialogue", "narration")
        ),
    ] = None
    find_words: WordFinder | None = field(default=None, compare=False, repr=False)
    rules: LanguageRules | None = field(default=None, compare=False, repr=False)  # of `language`
    tagged: bool = False  # whether to keep each word's annotation, where there is one

    @classmethod
    def of(cls, **options: Any) -> "Recipe":
        """Check the options and build a recipe. Equivalent options give equal recipes."""
        from corpuslab.texts.scripts import script_names

        values = {name: PREPARING.parameters[name].parse(v) for name, v in options.items()}
        folds = {_FOLD.parse(name) for name in parse_names(values.get("fold"))}
        values["fold"] = tuple(name for name in FOLDS if name in folds)
        values["script"] = script_names(parse_names(values.get("script")))
        tags = (tag.strip() for each in values.get("pos") or () for tag in each.split(","))
        values["pos"] = tuple(sorted(set(filter(None, tags))))
        if values.get("dictionary"):
            values["dictionary"] = os.path.abspath(os.path.expanduser(values["dictionary"]))
        recipe = cls(**values)
        layer = [f"--layer {recipe.layer}"] * (recipe.layer != "form")
        for_words = layer + ["--keep-punctuation"] * recipe.keep_punctuation
        if recipe.raw and (flags := recipe.removals() + for_words):
            raise UsageError(
                f"--raw leaves the text as it is, so it cannot go with {flags[0]}. "
                "Drop one of them."
            )
        if recipe.unit == "char" and (flags := for_words + ["--pos"] * bool(recipe.pos)):
            raise UsageError(f"{flags[0]} is for words. Use --unit word, or drop it.")
        if recipe.keep_punctuation and recipe.no_punctuation:
            raise UsageError("--keep-punctuation contradicts --no-punctuation. Drop one of them.")
        if recipe.no_spaces and recipe.unit == "word":
            raise UsageError("--no-spaces would leave no words for --unit word. Drop one of them.")
        return recipe

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Recipe":
        """Build the recipe of a saved model, ignoring its `split` and its tokenizer's options.

        Format 1 has no language, since its models were prepared by the rule that is now "none".
        """
        options = {k: v for k, v in stored.items() if k not in ("split", "set")}
        return cls.of(**{"language": "none", **options})

    def stored(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _ALWAYS_STORED} | self.changed()

    def changed(self) -> dict[str, Any]:
        return {k: value for k, value in self.options().items() if value != getattr(Recipe, k)}

    def options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in PREPARING.parameters}

    def removals(self) -> list[str]:
        """The flags in use that remove something from the text, such as "--no-spaces"."""
        options = {
            f"--script {','.join(self.script)}": self.script,
            "--no-punctuation": self.no_punctuation,
            "--no-spaces": self.no_spaces,
            f"--fold {','.join(self.fold)}": self.fold,
            f"--pos {','.join(self.pos)}": self.pos,
            f"--only {self.only}": self.only,
        }
        return [flag for flag, in_force in options.items() if in_force]

    @property
    def respells(self) -> bool:
        """Whether the rules apply that every language has, such as that for ligatures."""
        return not self.raw and self.language != "none"

    @property
    def needs_annotations(self) -> bool:
        return self.tagged or self.layer != "form" or bool(self.pos)

    @property
    def default_tokenizer(self) -> str:
        return "white-space" if self.raw else "letter-runs"

    def settings(self) -> dict[str, Any]:
        if self.unit == "word":
            tokenizer = self.tokenizer or self.default_tokenizer
        else:
            tokenizer = "code-points" if self.raw else "graphemes"
        lists = {"fold": list(self.fold), "script": list(self.script), "pos": list(self.pos)}
        return self.options() | lists | {"tokenizer": tokenizer, "dictionary": None}


PREPARING = OptionSet("preparing", "How the text is prepared", Recipe)
