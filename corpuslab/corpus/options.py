"""The reading options: which files and documents a command uses, and how they are decoded."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from corpuslab.runtime.parameters import OptionSet, Parameter

Where = str | Sequence[str] | Mapping[str, object] | None


@dataclass(frozen=True)
class ReadingOptions:
    split: Annotated[
        str,
        Parameter(
            "What counts as a line. auto keeps the file's lines, but unwraps hard-wrapped prose.",
            choices=("auto", "line", "sentence", "paragraph"),
        ),
    ] = "auto"
    where: Annotated[
        Where,
        Parameter(
            'Only the documents with this metadata. Also "KEY!=VALUE", "year<1860".',
            metavar="KEY=VALUE",
            repeat=True,
        ),
    ] = None
    reading: Annotated[
        str,
        Parameter(
            "TEI: use the original spelling, or the editor's.", choices=("original", "regularized")
        ),
    ] = "original"
    element: Annotated[str, "TEI: one document per such element; attributes become metadata."] = ""
    drama: Annotated[
        str,
        Parameter(
            "TEI: a play's speeches, or its speakers and directions too.",
            choices=("speeches", "all"),
        ),
    ] = "speeches"
    column: Annotated[str, "Tables: the column that holds the text."] = ""
    encoding: Annotated[str | None, "Decode with this encoding, whatever was detected."] = None
    reader: Annotated[
        str | None,
        Parameter("Read with this reader, whatever the file looks like.", plugin="reader"),
    ] = None
    max_bytes: Annotated[int | str, Parameter("Refuse a larger file.", metavar="SIZE")] = "2G"
    no_cache: Annotated[bool, Parameter("Neither read nor write the cache.", setting=False)] = False
    set: Annotated[Mapping[str, object] | None, "Set a plugin's option."] = None


READING = OptionSet("reading", "How a file is read", ReadingOptions)

READER_OPTIONS = ("reading", "element", "drama", "column")
"""Options of the built-in readers. Their flags are short for `--set NAME=VALUE`."""


@dataclass(frozen=True)
class HidingOptions:
    no_stopwords: Annotated[bool, "Hide the language's function words."] = False
    no_names: Annotated[bool, "Hide proper names."] = False
    stoplist: Annotated[
        str | os.PathLike[str] | None, Parameter("Hide the words in this file.", path="file")
    ] = None


HIDING = OptionSet("hiding", "Which words are left out of rankings and features", HidingOptions)
