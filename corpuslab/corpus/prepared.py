"""A work's tokens and their offsets in its file, kept in the cache and loaded on demand.

To "prepare" is to normalise and tokenize. A `Recipe` holds the options for doing so.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from corpuslab.corpus import serialising
from corpuslab.corpus.cache import digest
from corpuslab.corpus.documents import Work
from corpuslab.corpus.files import errors_with_path
from corpuslab.corpus.packs import LostRecordError, Record, RecordStore, record_key
from corpuslab.corpus.tokenizers import Tokenizers
from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.memo import Recent
from corpuslab.sources.source import Document
from corpuslab.texts.layers import Annotated, WordTags
from corpuslab.texts.lines.splitting import SplitDocument, split_lines
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.preparation import prepare
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text, Vocabulary
from corpuslab.texts.tokenizing import Warnings

Rewrite = Callable[[Document], Document]  # an edit before tokenizing, such as marking gaps
_SYMBOLS, _TOKENS, _OFFSETS, _TAGS, _SOURCE = range(5)  # the parts of a record
_RECENT_BYTES = 2**25  # of what was last loaded, since a command often turns to one work again
_NUMBERING_BYTES = 2**19  # Vocabularies of less than this, in all, are quick to merge.


@dataclass(frozen=True)
class Preparation:
    """How works are prepared. What a `rewrite` makes is not cached."""

    recipe: Recipe
    split: str
    rewrite: Rewrite | None = None

    @cached_property
    def settings(self) -> str:
        """A hash of all the options and plugins that can change a token."""
        recipe, rules = self.recipe, self.recipe.rules
        tokenizers = cast("Tokenizers", recipe.find_words)
        settings = {
            "split": self.split,
            "recipe": recipe.options() | {"tagged": recipe.tagged},
            "language": rules and [rules.version, recipe.layer == "lemma" and {**rules.describe()}],
            "tokenizers": tokenizers.fingerprint() if recipe.unit == "word" else None,
        }
        return digest(settings)

    def key(self, work: Work) -> bytes:
        numbers = None if work.is_whole_file else work.numbers
        return record_key(self.settings, work.opened.identity, numbers)

    def make(self, work: Work) -> Record:
        """Split a work's documents into lines, let `rewrite` edit them, and tokenize the result."""
        documents, recipe = work.documents(), self.recipe
        with errors_with_path(work.file.path):
            joined = split_lines(documents, self.split, raw=recipe.raw)
            if self.rewrite:
                joined = replace(joined, document=self.rewrite(joined.document))
            document, counted = joined.document, joined.counted(recipe.only)
            annotations = document.annotations
            annotated = Annotated.of(document.origins()[0], annotations) if annotations else None
            prepared = prepare(counted, recipe, annotated, with_offsets=True)
        cautions, text = prepared.cautions, prepared.text
        is_all_or_nothing = counted == document.text or not counted.strip("\n")
        if recipe.only and is_all_or_nothing and not joined.quotations().spans:
            cautions = [*cautions, ("it has no quotation marks, so all of it is narration", "")]
        # With another dtype, numpy would first copy all of `starts`.
        document_starts = joined.document_starts.astype(prepared.starts.dtype)
        header = {
            "tokens": len(text),
            "lines": text.line_count,
            "longest_line": np.diff(text.line_offsets).max(initial=0),
            "document_offsets": np.searchsorted(prepared.starts, document_starts).tolist(),
            "split": joined.unit,
            "tokenizer": prepared.tokenizer,
            "warnings": prepared.warnings,
            "cautions": cautions,
        }
        is_as_read = document is documents[0] and work.is_whole_file and not annotations
        parts = [
            serialising.dump_symbols(text.vocabulary.symbols),
            serialising.dump_tokens(text),
            serialising.dump_offsets(prepared.starts, prepared.stops),
            serialising.dump_tags(prepared.tags),
        ]
        del prepared, text  # to spare memory
        parts.append(
            b"" if is_as_read and not joined.paragraphs else serialising.dump_source(joined)
        )
        return Record.of(self.key(work), header, parts)


class PreparedWorks:
    """Finds works that were prepared in one way, and keeps new ones."""

    def __init__(self, preparation: Preparation, store: RecordStore) -> None:
        self.preparation, self.store, self.recent = preparation, store, Recent(_RECENT_BYTES)

    def find(self, work: Work) -> "PreparedWork | None":
        records = [] if self.preparation.rewrite else self.store.find(self.preparation.key(work))
        return PreparedWork(work, records[0], self) if records else None

    def add(self, work: Work, record: Record) -> "PreparedWork":
        is_kept = not self.preparation.rewrite
        return PreparedWork(work, self.store.add(record) if is_kept else record, self)

    def get(self, work: Work) -> "PreparedWork":
        return self.find(work) or self.add(work, self.preparation.make(work))


class PreparedWork:
    """A work as a `texts.joined.Part`. Its methods load what they return."""

    def __init__(self, work: Work, record: Record, owner: PreparedWorks) -> None:
        self.work, self.name, self._record, self._owner = work, work.file.name, record, owner
        self.key, self.unit = record.key, owner.preparation.recipe.unit
        header: dict[str, Any] = record.header
        self.size: int = header["tokens"]
        self.line_count: int = header["lines"]
        self.longest_line: int = header["longest_line"]
        self.document_offsets: list[int] = header["document_offsets"]  # of their first tokens
        self.split: str = header["split"]  # the value of --split, with `auto` resolved
        self.tokenizer: dict[str, str] = header["tokenizer"]  # empty for the default one
        self.warnings: Warnings = header["warnings"]  # of tokens that cannot be trusted
        self.cautions: Warnings = header["cautions"]  # milder ones

    def update_report(self) -> None:
        report = self.work.report
        report.split, report.tokenizer, report.prepared = self.split, self.tokenizer, self.key.hex()
        report.warn(self.warnings + self.cautions)

    def vocabulary(self) -> Vocabulary:
        return Vocabulary(serialising.load_symbols(self._part(_SYMBOLS)), self.unit)

    def tokens(self) -> tuple[Integers, Integers]:
        return serialising.load_tokens(self._part(_TOKENS))

    def text(self) -> Text:
        # A symbol takes about ten times its length, as a string and in a dictionary.
        size = 10 * self._record.checks[_SYMBOLS][0] + self._record.checks[_TOKENS][0]
        return self._owner.recent.get(
            (self.key, _TOKENS), lambda: Text(self.vocabulary(), *self.tokens()), size
        )

    def source(self) -> SplitDocument:
        if self._record.checks[_SOURCE][0]:
            return serialising.load_source(self._part(_SOURCE))
        (document,) = self.work.documents()
        return SplitDocument(document, self.split, [document.part], np.zeros(1, np.int64))

    def offset_map(self) -> OffsetMap:
        def load() -> OffsetMap:
            offsets = serialising.load_offsets(self._part(_OFFSETS), self.size)
            return OffsetMap(self.name, self.source(), *offsets)

        size = self.work.file.size // self.work.report.documents + 8 * self.size
        return self._owner.recent.get((self.key, self.name), load, size)

    def tags(self) -> WordTags | None:
        return serialising.load_tags(self._part(_TAGS))

    def _part(self, index: int) -> bytes:
        try:
            return self._record.part(index)
        except LostRecordError:
            record = self._owner.preparation.make(self.work)
            data, self._record = record.part(index), self._owner.store.add(record)
            return data


def cached_numbering(
    works: Sequence[PreparedWork], merge: Callable[[], tuple[Vocabulary, list[Integers]]]
) -> tuple[Vocabulary, list[Integers]]:
    """Return the works' joint vocabulary and, for each work, its symbols' ids in that vocabulary.

    Merging many vocabularies takes longer than a search, so a large result is kept in the cache.
    """
    owner = works[0]._owner
    is_large = sum(work._record.checks[_SYMBOLS][0] for work in works[1:]) >= _NUMBERING_BYTES
    if not (is_large and owner.store.cache.limit) or owner.preparation.rewrite:
        return merge()
    key = record_key("numbering", [work.key for work in works])
    for record in owner.store.find(key):
        with suppress(LostRecordError):
            symbols, new_ids = serialising.load_numbering(record.part(0))
            return Vocabulary(symbols, works[0].unit), new_ids
    vocabulary, new_ids = merge()
    owner.store.add(Record.of(key, {}, [serialising.dump_numbering(vocabulary.symbols, new_ids)]))
    owner.store.flush()
    return vocabulary, new_ids


def stored_text(store: RecordStore, key: str, unit: str) -> Text:
    """The text that `FileReport.prepared` names, even if its file is gone.

    Raises `LostRecordError` if the cache no longer has it.
    """
    for record in store.find(bytes.fromhex(key)):
        vocabulary = Vocabulary(serialising.load_symbols(record.part(_SYMBOLS)), unit)
        return Text(vocabulary, *serialising.load_tokens(record.part(_TOKENS)))
    raise LostRecordError(key)
