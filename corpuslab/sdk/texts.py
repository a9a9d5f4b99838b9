"""The names from `corpuslab.corpus` that built-in commands need beside `Session.texts`."""

from corpuslab.corpus.collection import Corpus, Input, first_work, prepared_works
from corpuslab.corpus.counting import count_ngrams, store_counts
from corpuslab.corpus.documents import Work
from corpuslab.corpus.hiding import HiddenWords
from corpuslab.corpus.loader import TextLoader
from corpuslab.corpus.metadata import in_common, known_author, label
from corpuslab.corpus.ordinals import as_number, is_date_key, ordinal
from corpuslab.corpus.prepared import Preparation, PreparedWork, PreparedWorks
from corpuslab.corpus.reading import FileReport, describe_inputs
from corpuslab.corpus.selection import condition_strings, group_names, parse_conditions
