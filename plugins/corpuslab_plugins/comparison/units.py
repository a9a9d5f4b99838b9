"""Divides each side of a comparison into works, and into the units that a test moves whole.

A unit is a work or, with --by, all of a side's works that have one value of that key.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from corpuslab.counts.stretches import Sparse, count_chosen, count_in_chunks, count_stretches
from corpuslab.runtime.arrays import Integers, Sliceable, chunks, tally
from corpuslab.runtime.long_arrays import LongArray
from corpuslab.runtime.options import match_key
from corpuslab.sdk.texts import Corpus, group_names, in_common, known_author, label

MAX_ENTRIES = 2**23  # the most nonzero cells of a table of counts that are held in memory
PARTS = 8  # A side of one unit is cut into this many, for a keyness score that needs several.


@dataclass(frozen=True)
class Division:
    """One side's n-gram tokens, divided into works, units or equal parts."""

    labels: Sequence[str]
    tokens: Sliceable  # the n-gram ids of the first part, then those of the second...
    offsets: Integers  # where each part starts, then where the last ends; no part is empty
    types: int  # Every id is below this.

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def sizes(self) -> Integers:
        return np.diff(self.offsets)

    @cached_property
    def counts(self) -> Sparse:
        """Each n-gram's count in each part, with shape (parts, types)."""
        counts = count_stretches(self.tokens, self.offsets, self.types)
        counts.data = counts.data.astype(np.int64)  # The array's own `astype` would also sort it.
        return counts

    @property
    def ranges(self) -> Integers:
        """For each n-gram, the number of parts that have it."""
        return self._survey[0]

    def columns(self, ids: Integers) -> Sparse:
        """How often these n-grams occur: a row for each part, and a column for each of `ids`."""
        if (by_ngram := self._survey[1]) is not None:
            return by_ngram[:, ids]
        distinct, order = np.unique(ids, return_inverse=True)
        counts = count_chosen(self.tokens, self.offsets, self.types, distinct)
        return counts.tocsc()[:, order].astype(np.int64)

    @cached_property
    def _survey(self) -> tuple[Integers, Sparse | None]:
        """Count the text once. Return the number of parts that have each n-gram, and the table of
        parts by n-grams, or None if that has over `MAX_ENTRIES` counts."""
        from scipy.sparse import vstack

        ranges, kept, entries = np.zeros(self.types, np.int64), list[Sparse](), 0
        whole = [self.counts] if "counts" in vars(self) else None  # They are in memory already.
        for counts in whole or count_in_chunks(self.tokens, self.offsets, self.types):
            ranges += tally(counts.indices, self.types)
            entries += counts.nnz
            kept = [*kept, counts] if entries <= MAX_ENTRIES else []
        if not kept:
            return ranges, None
        by_ngram = vstack(kept, format="csr").tocsc()
        by_ngram.data = by_ngram.data.astype(np.int64)
        return ranges, by_ngram

    def in_equal_parts(self) -> "Division":
        parts = min(PARTS, len(self.tokens))
        labels = [f"{self.labels[0]}, part {number + 1}" for number in range(parts)]
        offsets = np.arange(parts + 1) * len(self.tokens) // parts
        return Division(labels, self.tokens, offsets, self.types)


def comes_first(a: Sliceable, b: Sliceable) -> bool:
    """Order two sides by length, then by content, so that swapping them changes no test."""
    for chunk in chunks(len(a)) if len(a) == len(b) else ():
        if (in_a := a[chunk].tobytes()) != (in_b := b[chunk].tobytes()):
            return in_a < in_b
    return len(a) <= len(b)


class Document(NamedTuple):
    work: Hashable  # equal for the documents of one work
    name: str  # the work's file, and its number there if the file has several works
    metadata: Mapping[str, str]


class Side:
    """The works and the units of one side. A document with no n-gram is left out."""

    def __init__(
        self, documents: Sequence[Document], sizes: Integers, tokens: LongArray, types: int
    ) -> None:
        """`sizes` has the number of n-gram `tokens` in each of the documents."""
        self.documents = [documents[index] for index in np.flatnonzero(sizes).tolist()]
        self._sizes, self._tokens, self._types = sizes[sizes > 0], tokens, types
        self.works = self.units = self._divide([None] * len(self.documents))
        self.empty_works = len({document.work for document in documents}) - len(self.works)
        self.values: Sequence[str | None] = ()  # of --by, for each document

    def group(self, values: Sequence[str | None]) -> None:
        self.values, self.units = values, self._divide(values)

    @cached_property
    def for_keyness(self) -> Division:
        return self.units if len(self.units) > 1 else self.units.in_equal_parts()

    def authors(self) -> Counter[str]:
        """Return the number of works by each known author."""
        by_work = {document.work: known_author(document.metadata) for document in self.documents}
        return Counter(map(match_key, filter(None, by_work.values())))

    def _divide(self, values: Sequence[str | None]) -> Division:
        """Make a part of the documents with each value. One with no value goes with its work."""
        members: dict[Hashable, list[int]] = {}
        for index, (document, value) in enumerate(zip(self.documents, values, strict=True)):
            members.setdefault(value or document.work, []).append(index)
        labels = [values[indexes[0]] or self._label(indexes) for indexes in members.values()]
        order = np.array([index for indexes in members.values() for index in indexes])
        tokens, ends = self._tokens, np.cumsum(self._sizes)
        if (np.diff(order) < 0).any():
            tokens = tokens.stretches((ends - self._sizes)[order], ends[order])
        lasts = np.cumsum(list(map(len, members.values()))) - 1
        offsets = np.append(0, np.cumsum(self._sizes[order])[lasts])
        return Division(labels, tokens, offsets, self._types)

    def _label(self, indexes: Sequence[int]) -> str:
        shared = in_common([self.documents[index].metadata for index in indexes])
        return label(shared, self.documents[indexes[0]].name)


def list_documents(corpora: Sequence[Corpus], selecting: Sequence[bool]) -> list[list[Document]]:
    """Say which work each document of each side belongs to.

    A work is a file. But on a side that is `selecting` by --where-a or --where-b, it is a document
    if the selection is made inside files, or if there is only one file to select from.
    """

    def documents(corpus: Corpus, separate: bool) -> list[Document]:
        listed = []
        for index, used in enumerate(corpus.files):
            several = separate and used.report.documents > 1 and not used.is_book
            for number, metadata in zip(used.numbers, used.metadata, strict=True):
                name = f"{used.file.name}#{number + 1}" if several else used.file.name
                listed.append(Document((index, several and number), name, metadata))
        return listed

    sides = list(zip(corpora, selecting, strict=True))
    inside = not all(
        used.is_whole_file for corpus, selects in sides if selects for used in corpus.files
    )
    return [
        documents(corpus, selects and (inside or len(corpus.reports) == 1))
        for corpus, selects in sides
    ]


def group_sides(sides: Sequence[Side], key: str) -> None:
    a, b = sides
    values = group_names([document.metadata for document in a.documents + b.documents], key)
    a.group(values[: len(a.documents)])
    b.group(values[len(a.documents) :])
