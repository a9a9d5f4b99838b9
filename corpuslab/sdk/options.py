"""The model options, and types for the parameters that many commands have."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from corpuslab.corpus.options import Where
from corpuslab.runtime.parameters import OptionSet, Parameter
from corpuslab.texts.recipe import PREPARING

DEFAULT_MODEL = "modified-kneser-ney"
DEFAULT_ORDERS = {"char": 5, "word": 3}
MAX_ORDER = 32
BOUNDARIES = ("none", "end", "both")

TextName = Annotated[
    str | os.PathLike[str],
    Parameter(
        "A file, a folder, an archive, - for standard input, or a name in the library.", path="text"
    ),
]
"""The type of a parameter that names a text. The library holds the texts from `corpus add`."""

FileName = Annotated[str | os.PathLike[str], Parameter("A file.", path="file")]
"""The type of a parameter that names any other file."""

Conditions = Where
"""The type of an option that selects documents, as `--where` does."""

SavedModel = Annotated[FileName | None, "A saved model, or an ARPA file."]
Seed = Annotated[int, Parameter("The seed of every random choice.", minimum=0)]
FreshSeed = Annotated[  # for a command whose result should differ from run to run
    int | None, Parameter("Repeats an earlier result.", minimum=0, default_help="drawn, and shown")
]
WORDS_IF_ANY = PREPARING.changed(
    "unit", default=None, default_help="words, but characters if no words can be found"
)
"""The preparing options of a command that reads with `TextLoader.read_words_if_any`."""


def order_parameter(help: str, default_help: str = "", *, setting: bool = True) -> Parameter:
    return Parameter(
        help, short="-n", minimum=1, maximum=MAX_ORDER, default_help=default_help, setting=setting
    )


@dataclass(frozen=True)
class ModelOptions:
    model: Annotated[str, Parameter("The smoothing method.", plugin="smoother")] = DEFAULT_MODEL
    order: Annotated[
        int | None,
        order_parameter(
            "The length of the model's n-grams.",
            "{char} for characters, {word} for words".format(**DEFAULT_ORDERS),
        ),
    ] = None
    backoff: Annotated[bool, "Back off to the lower order only for unseen n-grams."] = False
    vocabulary: Annotated[
        str | int,
        Parameter(
            "The possible symbols: those seen and <unk> (open), only those seen, or N in all.",
            metavar="open|closed|N",
            suggest=lambda: ("open", "closed"),
        ),
    ] = "open"
    max_vocabulary: Annotated[
        int | None, Parameter("All but the N most frequent symbols become <unk>.", minimum=1)
    ] = None
    min_word_count: Annotated[int | None, Parameter("Rarer symbols become <unk>.", minimum=1)] = (
        None
    )
    prune: Annotated[
        int | str | Sequence[int] | None,
        Parameter("Drop the n-grams seen at most N times; or an N per order.", metavar="N[,N]"),
    ] = None
    boundaries: Annotated[str, Parameter("The markers around each line.", choices=BOUNDARIES)] = (
        "both"
    )


MODEL = OptionSet("model", "The model", ModelOptions)
