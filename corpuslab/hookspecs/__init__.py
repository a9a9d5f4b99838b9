"""The plugin contract: every name that a plugin may import from here is in `__all__`.

A plugin is a module named in the entry-point group `corpuslab`. Each function that it marks with
`hookimpl` is named after a hook, such as `corpuslab_smoothers`, and returns a list of
contributions, such as smoothers. Every plugin is imported at every start, so slow imports such as
numpy belong inside its functions.
"""

from corpuslab.hookspecs.charts import Band, Bars, Curves, Dots, Hinton, Points, Strips, Tree
from corpuslab.hookspecs.contributions import (
    Association,
    Command,
    Distance,
    Divergence,
    Generator,
    Keyness,
    Language,
    Query,
    Reader,
    Section,
    Segmenter,
    Smoother,
    Speller,
    Tokenizer,
)
from corpuslab.hookspecs.contributions import Contribution as Contribution
from corpuslab.hookspecs.hooks import hookimpl
from corpuslab.hookspecs.study import (
    Finding,
    NotApplicableError,
    Profiles,
    StudiedText,
    Study,
    Symbols,
)
from corpuslab.hookspecs.types import (
    Chain,
    Contrast,
    Cooccurrences,
    HeldOut,
    Neighbours,
    NextSymbols,
    OrderCounts,
    Shares,
    Training,
    Unsplit,
    WordAutomaton,
    WordList,
)
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.runtime.options import Option
from corpuslab.sources.delimited import delimited_rows
from corpuslab.sources.source import Annotation, Document, Passage, Source
from corpuslab.sources.workbook import MergedCell as MergedCell
from corpuslab.sources.workbook import workbook_sheets as workbook_sheets
from corpuslab.texts.tokenizing import UNIVERSAL_TAGS as UNIVERSAL_TAGS
from corpuslab.texts.tokenizing import UNSPACED_LETTER, WORD_CHARACTER, Characters, Spacing, Words

__all__ = [
    "UNSPACED_LETTER",
    "WORD_CHARACTER",
    "Annotation",
    "Association",
    "Band",
    "Bars",
    "Chain",
    "Characters",
    "Command",
    "Contrast",
    "Cooccurrences",
    "Curves",
    "Distance",
    "Divergence",
    "Document",
    "Dots",
    "Finding",
    "Generator",
    "HeldOut",
    "Hinton",
    "InputError",
    "Keyness",
    "Language",
    "Neighbours",
    "NextSymbols",
    "NotApplicableError",
    "Option",
    "OrderCounts",
    "Passage",
    "Points",
    "Profiles",
    "Query",
    "Reader",
    "Section",
    "Segmenter",
    "Shares",
    "Smoother",
    "Source",
    "Spacing",
    "Speller",
    "Strips",
    "StudiedText",
    "Study",
    "Symbols",
    "Tokenizer",
    "Training",
    "Tree",
    "Unsplit",
    "UsageError",
    "WordAutomaton",
    "WordList",
    "Words",
    "delimited_rows",
    "hookimpl",
]
