"""The names from `corpuslab.corpus` that built-in commands need beside `Session.texts`."""

from corpuslab.corpus.collection import Corpus, UsedFile, Work, prepare_documents, prepare_works
from corpuslab.corpus.counting import count_ngrams, store_counts
from corpuslab.corpus.hiding import HiddenWords
from corpuslab.corpus.loader import TextLoader
from corpuslab.corpus.metadata import (
    condition_strings,
    group_names,
    in_common,
    known_author,
    label,
    parse_conditions,
)
from corpuslab.corpus.reading import FileReport, Input, describe_inputs
