"""Finds, reads and counts the texts of one command, under its reading and preparing options."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from corpuslab.corpus import collection, lookup, metadata, reading
from corpuslab.corpus.cache import Key, digest
from corpuslab.corpus.collection import Corpus, Rewrite, Work
from corpuslab.corpus.files import ResolvedInput, extension
from corpuslab.corpus.metadata import Selection, condition_strings, parse_conditions
from corpuslab.corpus.options import READER_OPTIONS, READING, ReadingOptions, Where
from corpuslab.corpus.reading import FileReader, FileReport, RunLog
from corpuslab.corpus.tokenizers import Tokenizers
from corpuslab.hookspecs.registry import PluginOptions
from corpuslab.runtime import memo
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.memory import parse_size
from corpuslab.runtime.version import __version__
from corpuslab.sources import decoding
from corpuslab.texts import preparation
from corpuslab.texts.recipe import PREPARING, Recipe

Name = str | os.PathLike[str]


@dataclass(frozen=True)
class Input:
    """A text that has been found, and how it is to be read."""

    resolved: ResolvedInput
    reading: FileReader
    options: dict[str, Any]  # those stored in the library, overridden by those given now

    @property
    def name(self) -> str:
        return self.resolved.name


class TextLoader:
    def __init__(
        self,
        options: Mapping[str, Any],
        plugins: PluginOptions,
        log: RunLog,
        names: Sequence[Name] = (),
    ) -> None:
        """`options` are those that the user gave, and `names` all the texts that they named."""
        self._plugins, self._log, self._unchecked = plugins, log, names
        self._used: list[FileReport] = []
        self.options: dict[str, Any] = {}
        self.configure(READING.among(options) | PREPARING.among(options))

    def configure(self, changes: Mapping[str, Any]) -> None:
        """Check and apply options before any file is read. A saved model brings its own."""
        options = self.options = self.options | dict(changes)
        if options.get("tokenizer"):
            options.setdefault("unit", "word")
        plugins = self._plugins
        plugins.given |= {name: options[name] for name in READER_OPTIONS if name in options}
        max_bytes = options.get("max_bytes", ReadingOptions.max_bytes)
        self.max_bytes = parse_size(max_bytes, "--max-bytes")
        self._where = condition_strings(options.get("where"))
        self._choices = {k: options[k] for k in ("reader", "encoding", "split") if k in options}
        recipe = Recipe.of(**PREPARING.among(options))
        self.tokenizers = Tokenizers(plugins.registry, recipe, plugins.given)
        self.recipe = replace(recipe, find_words=self.tokenizers)
        chosen = ReadingOptions(**self._choices, max_bytes=self.max_bytes)
        self._reading = FileReader(plugins.registry, chosen, Selection(), raw=recipe.raw)
        plugins.for_texts = [*self._reading.readers, *self.tokenizers.candidates]
        parse_conditions(self._where)

    def check_set(self) -> None:
        self._plugins.check(ignoring=READER_OPTIONS)

    def find(self, name: Name) -> Input:
        """Choose the command's plugins first: this also checks the `--set` keys."""
        self.check_set()
        names, self._unchecked = self._unchecked, ()
        if [os.fspath(each) for each in names].count(lookup.STANDARD_INPUT) > 1:
            raise UsageError("Standard input (-) can be only one of the texts. Name the others.")
        lookup.check_fetched(names)  # One error names all the texts that must be downloaded.
        find = partial(lookup.find, name, self.max_bytes)
        found = memo.cached("files", lambda: (lookup.change_key(name), self.max_bytes), find)
        return self.adopt(found)

    def adopt(self, found: ResolvedInput) -> Input:
        """Use files that the caller has found by other means."""
        self._log.warnings += found.warnings
        self._log.input_paths.append(found.place)
        return self._input(found, Selection())

    def subset(self, text: Input, where: Where, unless: Where = None) -> Input:
        """The documents that match `where` but not `unless`, under a name that says so."""
        group = Selection(parse_conditions(where), parse_conditions(unless))
        if not group.keys:
            return text
        return self._input(replace(text.resolved, name=f"{text.name} ({group})"), group)

    def read(
        self,
        text: Input,
        *,
        with_offsets: bool = False,
        rewrite: Rewrite | None = None,
        recipe: Recipe | None = None,
    ) -> Corpus:
        """Read and prepare all of a text. Passages can be had only `with_offsets`."""
        read = partial(collection.read_corpus, text.resolved, text.reading, recipe or self.recipe)
        if memo.is_active() and not (rewrite or recipe):
            identity = partial(self.identity, text)
            corpus = memo.cached("corpus", identity, partial(read, with_offsets=True))
        else:
            corpus = read(with_offsets=with_offsets, rewrite=rewrite)
        self.record(text, corpus.reports)
        return replace(corpus, name=text.name)

    def peek(self, text: Input, recipe: Recipe) -> Corpus:
        """Like `read`, but it leaves no trace in the result until `record` is called."""
        return collection.read_corpus(text.resolved, text.reading, recipe)

    def works(self, text: Input, reports: list[FileReport]) -> Iterator[Work]:
        """The text's works one by one, read but not yet prepared. `reports` gains one per file."""
        return collection.read_works(text.resolved, text.reading, reports)

    def identity(self, text: Input) -> tuple[object, ...]:
        """Equal for two inputs that give the same corpus under the same file names."""
        return self.counts_key(text, 0, ""), *(file.name for file in text.resolved.files)

    def counts_key(self, text: Input, order: int, boundaries: str) -> Key:
        keys, files = text.reading.selection.keys, []
        for file in text.resolved.files:
            # A file's name or its row in metadata.csv changes a count only through --where.
            named = metadata.from_name(file.name) if keys else {}
            values = [[named.get(key), file.outside_metadata.get(key)] for key in keys]
            files.append(digest([file.sha256, extension(file.name), *values]))
        versions = {"corpuslab": __version__, "decoding": decoding.VERSION, **preparation.VERSIONS}
        settings = {
            "folder": text.resolved.is_collection,
            "reading": text.reading.fingerprint(),
            "recipe": self.recipe.options(),
            "tokenizers": self.tokenizers.fingerprint() if self.recipe.unit == "word" else None,
            "order": order,
            "boundaries": boundaries,
            "versions": versions,
        }
        return Key(digest(settings), tuple(files))

    def record(self, text: Input, reports: list[FileReport]) -> None:
        self._used += [report for report in reports if report.selected]
        where = {"where": [each for group in text.options["where"] for each in group]}
        found, log = text.resolved, self._log
        log.inputs += [each | where for each in reading.describe_inputs(found, reports)]
        log.warnings += reading.file_warnings(found, reports)
        if note := reading.reading_note(found, reports, unwrapping=text.reading.split == "auto"):
            log.notes.append(note)

    def settings(self) -> dict[str, Any]:
        settings = {
            "reader": self._choices.get("reader"),
            "encoding": self._reading.encoding,
            "split": self._reading.split,
            "where": self._where,
            **self.recipe.settings(),
        }
        if special := next((each.tokenizer for each in self._used if each.tokenizer), None):
            names = (each.tokenizer.get("tokenizer", settings["tokenizer"]) for each in self._used)
            settings |= special | {"tokenizer": " and ".join(map(str, dict.fromkeys(names)))}
        return settings

    def unused_option_warnings(self) -> list[str]:
        taken = {name for report in self._used for name in report.options}
        warnings = [
            f"--{name} had no effect: no file was read by a reader that takes it. "
            "--reader names the format."
            for name in READER_OPTIONS
            if name in self._plugins.given and name not in taken
        ]
        found_words = self.recipe.unit == "word" or any(each.tokenizer for each in self._used)
        if self.recipe.tokenizer and not found_words:
            warnings.append("--tokenizer had no effect: characters were counted. Drop --unit char.")
        return warnings

    def _input(self, found: ResolvedInput, group: Selection) -> Input:
        raw, stored = self.recipe.raw, found.options
        # --raw uses no reader, so it ignores the library's choice of reader and of lines.
        kept = ("encoding",) if raw else ("reader", "encoding", "split")
        choices = {key: stored[key] for key in kept if key in stored} | self._choices
        parameters = {**stored.get("set", {}), **self._plugins.for_readers()}
        # Each list of conditions narrows what the one before it selected.
        wheres = [*stored.get("where", []), *filter(None, [self._where])]
        wanted = sum(map(parse_conditions, wheres), ()) + group.conditions
        selection = Selection(wanted, group.unless)
        chosen = ReadingOptions(**choices, set=parameters, max_bytes=self.max_bytes)
        reading = FileReader(self._plugins.registry, chosen, selection, raw=raw)
        return Input(found, reading, choices | {"set": parameters, "where": wheres})
