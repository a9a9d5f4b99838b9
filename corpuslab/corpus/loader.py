"""Finds and reads the texts of one command, and records how they were read for its result.

Reading options turn files into documents. Preparing options (a `Recipe`) turn those into tokens.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from corpuslab.corpus import collection, lookup, metadata, reading
from corpuslab.corpus.cache import Key, digest
from corpuslab.corpus.collection import Corpus, Rewrite, Work
from corpuslab.corpus.duplicates import duplicate_warnings
from corpuslab.corpus.files import ResolvedInput
from corpuslab.corpus.metadata import Selection, condition_strings, parse_conditions
from corpuslab.corpus.options import READER_OPTIONS, READING, ReadingOptions, Where
from corpuslab.corpus.reading import FileReader, FileReport, RunLog
from corpuslab.corpus.tokenizers import Tokenizers
from corpuslab.hookspecs.registry import PluginOptions
from corpuslab.runtime import memo
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.memory import parse_size
from corpuslab.runtime.options import match_key
from corpuslab.runtime.version import __version__
from corpuslab.sources import decoding
from corpuslab.sources.source import extension
from corpuslab.texts import preparation
from corpuslab.texts.recipe import PREPARING, Recipe

Name = str | os.PathLike[str]


@dataclass(frozen=True)
class Input:
    """A text's files, with the options for reading them."""

    resolved: ResolvedInput
    reading: FileReader
    options: dict[str, Any]  # the options saved by `corpus add`, overridden by this command's
    is_subset: bool  # whether `TextLoader.subset` selected its documents

    @property
    def name(self) -> str:
        return self.resolved.name


class TextLoader:
    """Opens the texts of one run, and logs their inputs and warnings for the result."""

    def __init__(
        self,
        options: Mapping[str, Any],
        plugins: PluginOptions,
        log: RunLog,
        names: Sequence[Name] = (),
    ) -> None:
        """`options` has only the options that the user set. `names` lists the command's texts."""
        self._plugins, self._log, self._unchecked = plugins, log, names
        self._used: list[FileReport] = []
        self.options: dict[str, Any] = {}
        self.configure(READING.among(options) | PREPARING.among(options))

    def configure(self, changes: Mapping[str, Any]) -> None:
        """Check and apply options before any file is read, such as those of a saved model."""
        options = self.options = self.options | dict(changes)
        if options.get("tokenizer"):
            options.setdefault("unit", "word")
        plugins = self._plugins
        plugins.set_values |= {name: options[name] for name in READER_OPTIONS if name in options}
        max_bytes = options.get("max_bytes", ReadingOptions.max_bytes)
        self.max_bytes = parse_size(max_bytes, "--max-bytes")
        self._where = condition_strings(options.get("where"))
        self._choices = {k: options[k] for k in ("reader", "encoding", "split") if k in options}
        recipe = Recipe.of(**PREPARING.among(options))
        self.tokenizers = Tokenizers(plugins.registry, recipe, plugins.set_values)
        self.recipe = replace(recipe, find_words=self.tokenizers)
        chosen = ReadingOptions(**self._choices, max_bytes=self.max_bytes)
        self._reading = FileReader(plugins.registry, chosen, Selection(), raw=recipe.raw)
        plugins.for_texts = [*self._reading.readers, *self.tokenizers.candidates]
        parse_conditions(self._where)

    def check_set(self) -> None:
        self._plugins.check(ignoring=READER_OPTIONS)

    def find(self, name: Name) -> Input:
        """Find a text's files. This also checks the `--set` keys, so choose the plugins first."""
        self.check_set()
        names, self._unchecked = self._unchecked, ()
        if [os.fspath(each) for each in names].count(lookup.STANDARD_INPUT) > 1:
            raise UsageError("Standard input (-) can be only one of the texts. Name the others.")
        lookup.check_fetched(names)  # One error names all the texts that must be downloaded.
        find = partial(lookup.find, name, self.max_bytes)
        resolved = memo.cached("files", lambda: (lookup.change_key(name), self.max_bytes), find)
        return self.adopt(resolved)

    def adopt(self, resolved: ResolvedInput) -> Input:
        """Like `find`, for files that the caller has already found."""
        self._log.warn_of_files(resolved.warnings)
        self._log.input_paths += [resolved.place, *resolved.other_paths]
        return self._input(resolved, Selection())

    def subset(self, text: Input, where: Where, unless: Where = None) -> Input:
        """The documents that match `where` but not `unless`, named as in "novels (author=X)"."""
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
        """Read and tokenize a whole text. `Corpus.passages` works only if `with_offsets`."""
        corpus = self._read(text, with_offsets, rewrite, recipe)
        self.record(text, corpus.reports)
        return corpus

    def read_all(self, texts: Sequence[Input]) -> list[Corpus]:
        """Read several texts, with offsets. If one fails, none is listed among the inputs."""
        corpora = [self._read(text, with_offsets=True) for text in texts]
        for text, corpus in zip(texts, corpora, strict=True):
            self.record(text, corpus.reports)
        return corpora

    def peek(self, text: Input, recipe: Recipe) -> Corpus:
        """Like `read`, but the caller must `record` the files if the result is to list them."""
        return collection.read_corpus(text.resolved, text.reading, recipe)

    def works(self, text: Input, reports: list[FileReport], key: str = "") -> Iterator[Work]:
        """Yield the text's works, not yet tokenized. Each file's report is added to `reports`.

        A file whose documents differ in author, or in the metadata `key`, is a work for each.
        """
        return collection.read_works(text.resolved, text.reading, reports, match_key(key))

    def identity(self, text: Input) -> tuple[object, ...]:
        """A key that is equal for two inputs with the same tokens and the same file names."""
        return self.counts_key(text, 0, ""), *(file.name for file in text.resolved.files)

    def counts_key(self, text: Input, order: int, boundaries: str) -> Key:
        keys, files = text.reading.selection.keys, []
        for file in text.resolved.files:
            # A file's name or its row in metadata.csv changes a count only through --where.
            named = metadata.from_name(file) if keys else {}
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
        """Add the files that were read to the result's inputs, warnings and notes."""
        self._used += [report for report in reports if report.selected]
        where = {"where": [each for group in text.options["where"] for each in group]}
        resolved, log = text.resolved, self._log
        log.inputs += [each | where for each in reading.describe_inputs(resolved, reports)]
        log.warn_of_files(reading.file_warnings(resolved, reports))
        log.warnings += duplicate_warnings(resolved, reports)
        if note := reading.reading_note(resolved, reports, unwrapping=text.reading.split == "auto"):
            log.notes.append(note)

    def settings(self) -> dict[str, Any]:
        settings = {
            "reader": self._choices.get("reader"),
            "encoding": self._reading.encoding,
            "split": self._reading.split,
            "where": self._where,
            **self.recipe.settings(),
        }
        if non_default := next((each.tokenizer for each in self._used if each.tokenizer), None):
            names = (each.tokenizer.get("tokenizer", settings["tokenizer"]) for each in self._used)
            settings |= non_default | {"tokenizer": " and ".join(map(str, dict.fromkeys(names)))}
        return settings

    def unused_option_warnings(self) -> list[str]:
        used_options = {name for report in self._used for name in report.options}
        warnings = [
            f"--{name} had no effect: no file was read by a reader that takes it. "
            "--reader names the format."
            for name in READER_OPTIONS
            if name in self._plugins.set_values and name not in used_options
        ]
        found_words = self.recipe.unit == "word" or any(each.tokenizer for each in self._used)
        if self.recipe.tokenizer and not found_words:
            warnings.append("--tokenizer had no effect: characters were counted. Drop --unit char.")
        return warnings

    def _read(
        self,
        text: Input,
        with_offsets: bool,
        rewrite: Rewrite | None = None,
        recipe: Recipe | None = None,
    ) -> Corpus:
        read = partial(collection.read_corpus, text.resolved, text.reading, recipe or self.recipe)
        if memo.is_active() and not (rewrite or recipe):
            identity = partial(self.identity, text)
            corpus = memo.cached("corpus", identity, partial(read, with_offsets=True))
        else:
            corpus = read(with_offsets=with_offsets, rewrite=rewrite)
        return replace(corpus, name=text.name)

    def _input(self, resolved: ResolvedInput, group: Selection) -> Input:
        raw, stored = self.recipe.raw, resolved.options
        # --raw only decodes the file, so it ignores a --reader or --split saved by `corpus add`.
        stored_keys = ("encoding",) if raw else ("reader", "encoding", "split")
        choices = {key: stored[key] for key in stored_keys if key in stored} | self._choices
        parameters = {**stored.get("set", {}), **self._plugins.for_readers()}
        # A document must meet both the saved --where conditions and this command's.
        wheres = [*stored.get("where", []), *filter(None, [self._where])]
        conditions = sum(map(parse_conditions, wheres), ()) + group.conditions
        selection = Selection(conditions, group.unless)
        chosen = ReadingOptions(**choices, set=parameters, max_bytes=self.max_bytes)
        reading = FileReader(self._plugins.registry, chosen, selection, raw=raw)
        options = choices | {"set": parameters, "where": wheres}
        return Input(resolved, reading, options, is_subset=bool(group.keys))
