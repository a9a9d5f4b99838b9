"""The toolkit for writing a plugin's command.

The names in `__all__` are stable: they keep working in every later version. The modules inside
this package serve the built-in commands, and may change. Importing the package loads no numpy.
"""

from corpuslab.corpus.options import HIDING as HIDING
from corpuslab.corpus.options import READING
from corpuslab.output.result import Result
from corpuslab.runtime.parameters import Parameter
from corpuslab.sdk.commands import command
from corpuslab.sdk.options import MODEL, FileName, TextName
from corpuslab.sdk.session import Session
from corpuslab.sdk.types import Counts, LanguageModel, OpenedText
from corpuslab.texts.recipe import PREPARING

__all__ = [
    "MODEL",
    "PREPARING",
    "READING",
    "Counts",
    "FileName",
    "LanguageModel",
    "OpenedText",
    "Parameter",
    "Result",
    "Session",
    "TextName",
    "command",
]
