"""One file's documents, from the cache or from its reader, and the works among them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from corpuslab.corpus import metadata, serialising
from corpuslab.corpus.duplicates import text_fingerprint
from corpuslab.corpus.files import File
from corpuslab.corpus.packs import LostRecordError, Record, RecordStore, record_key
from corpuslab.corpus.reading import FileReader, FileReport, is_current
from corpuslab.corpus.selection import Selection
from corpuslab.runtime import memory
from corpuslab.runtime.errors import CorpuslabError, InputError
from corpuslab.sources.source import Document, extension


@dataclass
class OpenedFile:
    """A file that was read, in this run or an earlier one. Its text is loaded on demand."""

    file: File
    reading: FileReader
    record: Record
    store: RecordStore | None = None  # None in a worker process
    held: list[Document] | None = None  # the documents, if they are to stay in memory

    @classmethod
    def find(cls, file: File, reading: FileReader, store: RecordStore) -> "OpenedFile | None":
        for record in store.find(_key(file, reading)):
            if is_current(record.header["report"], file):
                return cls(file, reading, record, store)
        return None

    @classmethod
    def read(cls, file: File, reading: FileReader) -> "OpenedFile":
        """Run the reader. If it refuses the file, the report says why."""
        remedy = "Cut it into files, and give their folder."
        memory.require(file.size * 4, f"Reading {file.path}", remedy)  # up to 4 bytes a character
        try:
            report, documents = reading.open(file)
        except CorpuslabError as error:
            raise type(error)(f"{file.path}: {error}") from error.__cause__
        members = [document.part for document in documents]
        declared = [metadata.normalised(document.metadata) for document in documents]
        report.declared, report.fingerprint = (
            metadata.in_common(declared),
            text_fingerprint(documents),
        )
        header = {
            "report": report.stored(),
            "metadata": declared,
            "is_book": all(members) and len(set(members)) == len(members),
            "is_annotated": any(document.annotations for document in documents),
        }
        record = Record.of(_key(file, reading), header, [serialising.dump_documents(documents)])
        return cls(file, reading, record, held=documents)

    @classmethod
    def open(cls, file: File, reading: FileReader, store: RecordStore) -> "OpenedFile":
        found = cls.find(file, reading, store)
        return found or cls(file, reading, store.add(cls.read(file, reading).record), store)

    @property
    def metadata(self) -> list[dict[str, str]]:
        """What the file itself says of each document."""
        declared: list[dict[str, str]] = self.record.header["metadata"]
        return declared

    @property
    def identity(self) -> tuple[Any, ...]:
        """All that the documents depend on."""
        report = self.record.header["report"]
        return self.record.key, report.get("consulted"), report.get("name")

    def documents(self) -> list[Document]:
        if self.held is not None or not self.metadata:
            return self.held or []
        try:
            return serialising.load_documents(self.record.part(0), self.metadata)
        except LostRecordError:
            again = self.read(self.file, self.reading)
            self.record = self.store.add(again.record) if self.store else again.record
            return again.documents()


def _key(file: File, reading: FileReader) -> bytes:
    return record_key(reading.key, file.sha256, extension(file.name))


@dataclass(frozen=True)
class Work:
    """Documents that are prepared as one text: all those selected from a file, or a single one."""

    name: str
    author: str | None
    opened: OpenedFile
    numbers: Sequence[int]  # of its documents in the file, from 0
    metadata: list[dict[str, str]]  # of each of those documents
    report: FileReport  # shared by the works of one file

    @property
    def file(self) -> File:
        return self.opened.file

    @property
    def is_whole_file(self) -> bool:
        return len(self.numbers) == self.report.documents

    @property
    def is_book(self) -> bool:
        """Whether the file's documents are the chapters of one book, as in an EPUB."""
        return bool(self.opened.record.header["is_book"])

    @property
    def is_annotated(self) -> bool:
        return bool(self.opened.record.header["is_annotated"])

    def documents(self) -> list[Document]:
        documents = self.opened.documents()
        if not self.is_whole_file:  # The file's other works will need them too.
            self.opened.held = documents
        return list(map(documents.__getitem__, self.numbers))


@dataclass(frozen=True)
class SelectedFile:
    """A file, with the documents that `--where` keeps as one work. There may be none."""

    work: Work
    all_metadata: list[dict[str, str]]  # of every document, whether it is kept or not

    @classmethod
    def of(cls, opened: OpenedFile, selection: Selection, in_collection: bool) -> "SelectedFile":
        file, report = opened.file, FileReport.from_stored(opened.record.header["report"])
        if report.skipped and not in_collection:
            raise InputError(f"{file.path}: {report.skipped}")
        from_name = metadata.from_name(file)
        values = [from_name | own | file.outside_metadata for own in opened.metadata]
        numbers = [number for number, each in enumerate(values) if selection.matches(each)]
        report.selected, report.undecided = len(numbers), selection.undecided(values)
        work = Work(file.name, None, opened, numbers, [values[n] for n in numbers], report)
        if not (in_collection and numbers):
            report.fingerprint = ""
        elif not work.is_whole_file:
            report.fingerprint = text_fingerprint(map(opened.documents().__getitem__, numbers))
        return cls(work, values)

    def works(self, key: str | None) -> Iterator[Work]:
        """One work, or one for each document if they differ in author or in the metadata `key`.

        If `key` is None, always one.
        """
        work = self.work
        if not work.numbers or key is None:
            yield from [work] * bool(work.numbers)
            return
        authors = list(map(metadata.known_author, work.metadata))
        if len(set(authors)) == len({values.get(key) for values in work.metadata}) == 1:
            yield Work(work.name, authors[0], work.opened, work.numbers, work.metadata, work.report)
            return
        for number, author, values in zip(work.numbers, authors, work.metadata, strict=True):
            name = f"{work.name}#{number + 1}"
            yield Work(name, author, work.opened, [number], [values], work.report)
