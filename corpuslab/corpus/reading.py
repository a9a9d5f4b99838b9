"""Runs a reader (the plugin for a file format) on each file, and reports how files were read."""

from codecs import BOM_UTF8
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from corpuslab.corpus import metadata
from corpuslab.corpus.cache import code_digest, digest
from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.options import ReadingOptions
from corpuslab.corpus.selection import Selection
from corpuslab.hookspecs import Language, Reader, Tokenizer
from corpuslab.hookspecs.registry import PluginRegistry, plugin_errors
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.runtime.options import as_keywords, resolve_options
from corpuslab.sources.encodings import check_encoding
from corpuslab.sources.source import Document, Source, Wanted

_MAX_WARNINGS = 5  # shown for one file


@dataclass
class FileReport:
    """How one file was read. It is cached, and then serves any file with the same content."""

    reader: str | None = None
    encoding: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # the reader's options
    removed: dict[str, int] = field(default_factory=dict)  # counts, such as {"ruby reading": 3}
    declared: dict[str, str] = field(default_factory=dict)  # metadata common to all its documents
    documents: int = 0  # how many the file has
    selected: int = 0  # how many of them `--where` kept
    # Documents that `--where` left out because their value, such as "c. 1850", cannot be compared.
    # It holds how many there are, then the condition and the value of the first.
    undecided: tuple[int, str, str] | None = None
    split: str = "line"
    tokenizer: dict[str, str] = field(default_factory=dict)
    consulted: dict[str, str] = field(default_factory=dict)  # `SiblingFiles.digest` by request
    name: str | None = None  # the file's name, if the reader looked at it
    companions: list[str] = field(default_factory=list)  # hashes of other files the reader used
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # the reader's, from `Source.note`
    fingerprint: str = ""  # of the selected text, if the file is part of a collection
    skipped: str | None = None  # the reason, if the file was skipped
    prepared: str = ""  # the key of its prepared text in the cache

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "FileReport":
        report = cls(**stored)
        report.warnings = list(report.warnings)  # the only field that is changed in place
        return report

    def stored(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value}

    def warn(self, problems: Iterable[tuple[str, str]]) -> None:
        """Add each problem with its remedy, unless it is there already."""
        warnings = (f"{problem}. {remedy}".strip() for problem, remedy in problems)
        self.warnings += [warning for warning in warnings if warning not in self.warnings]


def is_current(stored: Mapping[str, Any], file: File) -> bool:
    """Whether a stored report holds for a file: all else that the reader looked at is unchanged."""
    consulted = stored.get("consulted", {}).items()
    return stored.get("name", file.name) == file.name and all(
        file.siblings.digest(request) == old for request, old in consulted
    )


class FileReader:
    """Opens files as documents, with the reader that the user named or else the best suited."""

    def __init__(
        self, registry: PluginRegistry, options: ReadingOptions, selection: Selection, *, raw: bool
    ) -> None:
        """`options.max_bytes` must be a number. `selection` is used instead of `options.where`."""
        split, set_values = options.split or "auto", options.set or {}
        if raw and split not in ("auto", "line"):
            raise UsageError(f"--raw keeps the file's lines. Drop it, or drop --split {split}.")
        self.selection = selection
        self.split = "line" if raw else split
        self.encoding = check_encoding(options.encoding) if options.encoding else None
        name = options.reader or ("plain" if raw else None)
        self._reader_is_named, self._max_bytes = name is not None, int(options.max_bytes)
        self.readers = [registry.get(Reader, name)] if name else registry.all(Reader)
        self._precedence = registry.precedence(Reader)
        self._options = {r.name: resolve_options(r.options, set_values) for r in self.readers}
        # Everything but the file that can change a document, for the cache.
        versions = {r.name: [r.version, self._options[r.name]] for r in self.readers}
        code = code_digest(registry.modules(Reader, Tokenizer, Language))
        self.key = digest([versions, self.encoding, self._max_bytes, code])

    def open(self, file: File) -> tuple[FileReport, list[Document]]:
        """If the reader refuses the file, there are no documents, and the report says why."""
        report = FileReport()

        def neighbours(suffix: str, wanted: Wanted) -> list[Source]:
            sources = file.siblings.wanted(suffix, wanted)
            request = file.siblings.request(suffix, wanted)
            report.consulted[request] = file.siblings.digest(request)
            report.companions += [sibling.sha256 for sibling in sources]
            return sources

        source = Source(
            file.name,
            file.data,
            encoding=self.encoding,
            max_bytes=self._max_bytes,
            neighbours=neighbours,
        )
        try:
            documents = self._read(source, report)
        except InputError as error:
            documents, report = [], FileReport(consulted=report.consulted, skipped=str(error))
        report.name = file.name if source._name_was_used else None
        return report, documents

    def _read(self, source: Source, report: FileReport) -> list[Document]:
        reader = self.readers[0] if self._reader_is_named else self._detect_reader(source)
        with plugin_errors(reader):
            documents = reader.read(source, **as_keywords(self._options[reader.name]))
            documents = [each for each in documents if each.text and not each.text.isspace()]
        if not documents and reader.name != "plain" and len(source.data.strip()) > len(BOM_UTF8):
            causes = [f"{warning[0].upper()}{warning[1:]}" for warning in source.warnings[:2]]
            remedy = " ".join(causes) or "--reader names another format."
            raise InputError(f"read as {reader.name}, it has no text. {remedy}")
        if not documents:
            raise InputError("it is empty. Check that it was saved, or give another file.")
        report.reader, report.encoding = reader.name, source.encoding
        report.options, report.removed = self._options[reader.name], dict(source.removals)
        report.documents, report.notes = len(documents), list(dict.fromkeys(source.notes))
        report.warnings = list(dict.fromkeys(source.warnings))
        if (more := len(report.warnings) - _MAX_WARNINGS) > 1:
            report.warnings[_MAX_WARNINGS:] = [f"it has {more:,} more faults like those above."]
        return documents

    def _detect_reader(self, source: Source) -> Reader:
        """The reader surest of the format (`claims`), preferring any whose options the user set."""
        _ = source.archive  # Report a damaged or oversized zip as such, not as an unknown format.
        claims = {reader.name: 0 for reader in self.readers}
        for reader in self.readers:
            try:
                with suppress(InputError):
                    claims[reader.name] = int(reader.claims(source))
            except Exception:  # Nobody asked for this reader, so its fault must not be fatal.
                source.warn(f"the reader '{reader.name}' failed to look at it and was left out.")
        claims = self._precedence(claims)
        if not any(claims.values()):
            raise InputError("no reader knows its format. `corpuslab plugins` lists the readers.")

        def rank(reader: Reader) -> tuple[bool, int]:
            claim, values = claims[reader.name], self._options[reader.name]
            return claim > 0 and any(values[o.name] != o.default for o in reader.options), claim

        return max(self.readers, key=rank)


_MAX_REPEATS = 3  # how many files are named for one warning; skipped files are always named


@dataclass
class RunLog:
    """The inputs, warnings and notes that a command gathers for its result while it runs."""

    inputs: list[dict[str, object]] = field(default_factory=list)  # a description of each file
    input_paths: list[Path | int] = field(default_factory=list)  # what `-o` must never overwrite
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on how the files were read
    file_warnings: list[str] = field(default_factory=list)  # Those that may explain an error.

    def warn_of_files(self, warnings: list[str]) -> None:
        self.warnings += warnings
        self.file_warnings += warnings


def file_warnings(resolved: ResolvedInput, reports: list[FileReport]) -> list[str]:
    companions = {sha256 for report in reports for sha256 in report.companions}
    warnings, seen = [], Counter[str]()
    for file, report in zip(resolved.files, reports, strict=True):
        if report.skipped and file.sha256 not in companions:
            warnings.append(f"Skipped {file.path}: {report.skipped}")
        for warning in report.warnings if report.selected else ():
            seen[warning] += 1
            if seen[warning] <= _MAX_REPEATS:
                warnings.append(f"{file.path}: {warning}")
    for warning, count in seen.items():
        if count > _MAX_REPEATS:
            warnings.append(
                f"Each of {count - _MAX_REPEATS:,} more in {resolved.given_name}: {warning}"
            )
    return warnings + _undecided_warnings(resolved, reports)


def _undecided_warnings(resolved: ResolvedInput, reports: list[FileReport]) -> list[str]:
    pairs = zip(resolved.files, reports, strict=True)
    if not (found := [(file.name, *each.undecided) for file, each in pairs if each.undecided]):
        return []
    (name, _, condition, value), count = found[0], sum(each[1] for each in found)
    documents = "1 document was" if count == 1 else f"{count:,} documents were"
    cause = f"has '{value[:40]}'" if value else "has no value"
    return [
        f"{resolved.given_name}: {documents} left out, since {condition} cannot be decided: "
        f"{name} {cause}. Give each a number, or a full date such as 1860-05-31."
    ]


def describe_inputs(resolved: ResolvedInput, reports: list[FileReport]) -> list[dict[str, object]]:
    inputs: list[dict[str, object]] = []
    for file, report in zip(resolved.files, reports, strict=True):
        if report.selected:
            named = metadata.from_name(file)
            del named["file"]
            inputs.append(
                {
                    "name": file.name,
                    "path": file.path,
                    "sha256": file.sha256,
                    "reader": report.reader,
                    "encoding": report.encoding,
                    "split": report.split,
                    "options": report.options,
                    "documents": report.selected,
                    "metadata": named | report.declared | file.outside_metadata,
                    "removed": report.removed,
                }
            )
    return inputs


def reading_note(
    resolved: ResolvedInput, reports: list[FileReport], language: str, *, unwrapping: bool
) -> str | None:
    """A sentence on how a text was read. None for plain UTF-8 that was used as it stands."""
    used = [report for report in reports if report.selected]
    removed = Counter[str]()
    for report in used:
        removed.update(report.removed)
    readers = Counter(str(report.reader) for report in used)
    encodings = Counter(report.encoding for report in used if report.encoding)
    unwrapped = sum(unwrapping and report.split == "paragraph" for report in used)
    selected = sum(report.selected for report in used)
    total = sum(report.documents for report in reports)
    facts = []
    if set(readers) != {"plain"} or set(encodings) != {"utf-8"}:
        in_encoding = f" ({', '.join(encodings)})" if encodings else ""
        facts.append(f"read as {' and '.join(readers)}{in_encoding}")
    facts += [language] * bool(language)
    if selected < total:
        facts.append(f"{selected:,} of {total:,} documents")
    elif total > len(used):
        facts.append(f"{total:,} documents")
    facts += dict.fromkeys(note for report in used for note in report.notes)
    if removed:
        counts = (f"{n:,} {noun}{'' if n == 1 else 's'}" for noun, n in removed.most_common())
        facts.append(f"removed {', '.join(counts)}")
    if unwrapped:
        files = f" of {unwrapped:,} of its files" if unwrapped < len(used) else ""
        facts.append(f"wrapped lines{files} joined into paragraphs (--split line keeps them)")
    return f"{resolved.name}: {'; '.join(facts)}." if facts else None
