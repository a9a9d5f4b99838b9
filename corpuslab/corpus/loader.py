"""Finds and reads the texts of one command, and records how they were read for its result.

Reading options turn files into documents. Preparing options (a `Recipe`) turn those into tokens.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from corpuslab.corpus import collection, hiding, lookup, metadata, reading
from corpuslab.corpus.cache import Cache, digest
from corpuslab.corpus.collection import Corpus, Input
from corpuslab.corpus.documents import Work
from corpuslab.corpus.duplicates import duplicate_warnings
from corpuslab.corpus.files import File, ResolvedInput
from corpuslab.corpus.hiding import HiddenWords
from corpuslab.corpus.languages import UNKNOWN, FoundLanguage, Languages
from corpuslab.corpus.options import HIDING, READER_OPTIONS, READING, ReadingOptions, Where
from corpuslab.corpus.packs import RecordStore, record_key
from corpuslab.corpus.prepared import Preparation, PreparedWork, Rewrite
from corpuslab.corpus.reading import FileReader, FileReport, RunLog
from corpuslab.corpus.rules_used import RulesUsed
from corpuslab.corpus.selection import Selection, condition_strings, parse_conditions
from corpuslab.corpus.stored_counts import Key
from corpuslab.corpus.tokenizers import Tokenizers
from corpuslab.hookspecs.registry import PluginOptions
from corpuslab.runtime import memo
from corpuslab.runtime.errors import CorpuslabError, InputError, UsageError
from corpuslab.runtime.memory import parse_size
from corpuslab.runtime.options import match_key
from corpuslab.runtime.parameters import flag_of
from corpuslab.sources.source import Document, extension
from corpuslab.texts.recipe import PREPARING, WORD_OPTIONS, Recipe

Name = str | os.PathLike[str]
_MOST_NEIGHBOURS = 20  # texts that are looked at for the language of a short one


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
        self._plugins, self._log, self._names, self._unchecked = plugins, log, names, names
        self._used: list[FileReport] = []
        self._found: dict[str, Input] = {}  # by the name given, including those only looked at
        self._looked_at: set[str] = set()  # found for their language, but not yet by the command
        self._languages, self._rules = Languages(plugins.registry), RulesUsed()
        self._hidden: HiddenWords | None = None
        self.store = RecordStore(Cache(enabled=not options.get("no_cache")))
        self.options: dict[str, Any] = {}
        self.configure(READING.among(options) | PREPARING.among(options) | HIDING.among(options))

    def configure(self, changes: Mapping[str, Any]) -> None:
        """Check and apply options before any file is read, such as those of a saved model."""
        options = self.options = self.options | dict(changes)
        hides = [flag_of(name) for name in HIDING.among(options)]
        if hides or any(
            options.get(name) not in (None, False, "", "form", (), []) for name in WORD_OPTIONS
        ):
            options.setdefault("unit", "word")
        plugins = self._plugins
        plugins.set_values |= {name: options[name] for name in READER_OPTIONS if name in options}
        max_bytes = options.get("max_bytes", ReadingOptions.max_bytes)
        self.max_bytes = parse_size(max_bytes, "--max-bytes")
        self._where = condition_strings(options.get("where"))
        self._choices = {k: options[k] for k in ("reader", "encoding", "split") if k in options}
        recipe = Recipe.of(**PREPARING.among(options))
        if hides and (recipe.unit == "char" or recipe.layer == "pos"):
            raise UsageError(f"{hides[0]} hides words. Count words or lemmas, or drop it.")
        self.tokenizers = Tokenizers(plugins.registry, recipe, plugins.set_values)
        self.recipe = replace(recipe, find_words=self.tokenizers, language=recipe.language.lower())
        if self.recipe.language not in ("auto", "none", UNKNOWN):
            rules = self._languages.require(recipe.language)
            self.recipe = replace(self.recipe, language=rules.name, rules=rules)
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
        key = os.fspath(name)
        if key in self._looked_at:
            self._looked_at.remove(key)
        else:
            self._found[key] = self._input(self._resolve(name), Selection())
        self._log_found(self._found[key].resolved)
        return self._found[key]

    def adopt(self, resolved: ResolvedInput) -> Input:
        """Like `find`, for files that the caller has already found."""
        self._log_found(resolved)
        return self._input(resolved, Selection())

    def recipe_for(self, text: Input, recipe: Recipe | None = None) -> Recipe:
        """The recipe, with the text's own language if `--language` is auto."""
        recipe = recipe or self.recipe
        if recipe.language != "auto":
            return recipe
        found = self._language(text)
        return replace(recipe, language=found.code, rules=found.language)

    def first_recipe(self) -> Recipe:
        """The recipe for the command's first text, by which a string to look for is prepared."""
        if self.recipe.language != "auto" or not self._names:
            return self.recipe
        return self.recipe_for(self._look_at(self._names[0]))

    def hidden_words(self) -> HiddenWords:
        """The words to leave out of rankings, judged from all the texts that were found."""
        if self._hidden is None:
            texts = [text for key, text in self._found.items() if key not in self._looked_at]
            pairs = (
                [(text, self.recipe_for(text)) for text in texts]
                if HIDING.among(self.options)
                else []
            )
            self._hidden = hiding.find_hidden(
                pairs, self.options, self.recipe, self._log, self.max_bytes
            )
        return self._hidden

    def subset(self, text: Input, where: Where, unless: Where = None) -> Input:
        """The documents that match `where` but not `unless`, named as in "novels (author=X)"."""
        group = Selection(parse_conditions(where), parse_conditions(unless))
        if not group.keys:
            return text
        part = self._input(replace(text.resolved, name=f"{text.name} ({group})"), group)
        return replace(part, whole=text)

    def read(
        self, text: Input, *, rewrite: Rewrite | None = None, recipe: Recipe | None = None
    ) -> Corpus:
        """Read and tokenize a text. Its tokens and passages are loaded as they are needed."""
        corpus = self._read(text, rewrite, recipe)
        self.record(text, corpus.reports)
        return corpus

    def read_all(self, texts: Sequence[Input]) -> list[Corpus]:
        """Read several texts. If one fails, none is listed among the inputs."""
        corpora = list(map(self._read, texts))
        for text, corpus in zip(texts, corpora, strict=True):
            self.record(text, corpus.reports)
        return corpora

    def read_words_if_any(self, texts: Sequence[Input]) -> list[Corpus]:
        """Without --unit, read words; or characters, if no tokenizer can find a text's words."""
        if "unit" not in self.options and not self.recipe.no_spaces:
            self.configure({"unit": "word"})
            with suppress(InputError):  # Any unrelated error is raised again below.
                return self.read_all(texts)
            self.configure({"unit": "char"})
            self._log.warnings.append(
                "No words were found, so characters were counted. --unit word says why."
            )
        return self.read_all(texts)

    def peek(self, text: Input, recipe: Recipe) -> Corpus:
        """Like `read`, but the caller must `record` the files if the result is to list them."""
        return collection.read_corpus(text, self.preparation(text, recipe))

    def preparation(self, text: Input, recipe: Recipe | None = None) -> Preparation:
        return Preparation(self.recipe_for(text, recipe), text.reading.split)

    def prepared_works(self, text: Input, reports: list[FileReport]) -> Iterator[PreparedWork]:
        """Yield the text's works as they are tokenized, and add each file's report to `reports`."""
        if not memo.is_active():
            return collection.prepared_works(text, self.preparation(text), reports)
        corpus = self._read(text)  # Commands that run at the same time then share one reading.
        reports += corpus.reports
        return iter(corpus.parts)

    def works(self, text: Input, reports: list[FileReport], key: str = "") -> Iterator[Work]:
        """Yield the text's works, not yet tokenized. Each file's report is added to `reports`.

        A file whose documents differ in author, or in the metadata `key`, is a work for each.
        """
        for selected in collection.selected_files(text):
            reports.append(selected.work.report)
            yield from selected.works(match_key(key))

    def identity(self, text: Input) -> tuple[object, ...]:
        """A key that is equal for two inputs with the same tokens, file names and metadata."""
        files = text.resolved.files
        described = [[file.path, file.name, file.outside_metadata] for file in files]
        return self.counts_key(text, 0, ""), text.name, digest(described)

    def counts_key(self, text: Input, order: int, boundaries: str) -> Key:
        keys, files = text.reading.selection.keys, []
        for file in text.resolved.files:
            # A file's name or its row in metadata.csv changes a count only through --where.
            named = metadata.from_name(file) if keys else {}
            values = [[named.get(key), file.outside_metadata.get(key)] for key in keys]
            files.append(record_key(file.sha256, extension(file.name), values).hex())
        settings = [text.reading.key, self.preparation(text).settings, order, boundaries]
        chosen = digest([text.resolved.is_collection, text.reading.selection])
        return Key(digest(settings), chosen, tuple(files))

    def record(self, text: Input, reports: list[FileReport]) -> None:
        """Add the files that were read to the result's inputs, warnings and notes."""
        self._used += [report for report in reports if report.selected]
        self.store.flush()
        where = {"where": [each for group in text.options["where"] for each in group]}
        resolved, log = text.resolved, self._log
        log.inputs += [each | where for each in reading.describe_inputs(resolved, reports)]
        log.warn_of_files(reading.file_warnings(resolved, reports))
        log.warnings += duplicate_warnings(resolved, reports, partial(_selected, text))
        found = self._language(text) if self.recipe.language == "auto" else FoundLanguage()
        language = self._rules.add(text.name, self.recipe_for(text), reports, found)
        unwrapping = text.reading.split == "auto"
        if note := reading.reading_note(resolved, reports, language, unwrapping=unwrapping):
            log.notes.append(note)

    def settings(self) -> dict[str, Any]:
        settings = {
            "reader": self._choices.get("reader"),
            "encoding": self._reading.encoding,
            "split": self._reading.split,
            "where": self._where,
            **self.recipe.settings(),
        }
        settings["language"] = self._rules.languages(self.recipe)
        settings |= {
            name: os.fspath(value) if name == "stoplist" else True
            for name, value in HIDING.among(self.options).items()
        }
        if non_default := {k: v for each in self._used[::-1] for k, v in each.tokenizer.items()}:
            names = (each.tokenizer.get("tokenizer", settings["tokenizer"]) for each in self._used)
            settings |= non_default | {"tokenizer": " and ".join(map(str, dict.fromkeys(names)))}
        return settings

    def closing_warnings(self) -> list[str]:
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
        if self.recipe.dictionary and not any(
            "dictionary" in each.tokenizer for each in self._used
        ):
            warnings.append("--dictionary had no effect: no Japanese words were counted.")
        return warnings + self._rules.warnings() + self.store.cache.warnings()

    def _resolve(self, name: Name) -> ResolvedInput:
        find = partial(lookup.find, name, self.max_bytes)
        return memo.cached("files", lambda: (lookup.change_key(name), self.max_bytes), find)

    def _log_found(self, resolved: ResolvedInput) -> None:
        self._log.warn_of_files(resolved.warnings)
        self._log.input_paths += [resolved.place, *resolved.other_paths]

    def _look_at(self, name: Name) -> Input:
        """Find a text before the command does. Standard input can be read only once."""
        if (key := os.fspath(name)) not in self._found:
            lookup.check_fetched(self._names)
            self._found[key] = self._input(self._resolve(name), Selection())
            self._looked_at.add(key)
        return self._found[key]

    def _neighbours(self) -> Iterator[Input]:
        for name in self._names[:_MOST_NEIGHBOURS]:
            with suppress(CorpuslabError):
                yield self._look_at(name)

    def _language(self, text: Input) -> FoundLanguage:
        if self.recipe.raw and not HIDING.among(self.options):
            return FoundLanguage()
        return self._languages.of(text, self._neighbours())

    def _read(
        self, text: Input, rewrite: Rewrite | None = None, recipe: Recipe | None = None
    ) -> Corpus:
        preparation = replace(self.preparation(text, recipe), rewrite=rewrite)
        read = partial(collection.read_corpus, text, preparation)
        if rewrite or recipe:
            return read()
        return memo.cached("corpus", partial(self.identity, text), read)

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
        return Input(resolved, reading, self.store, options)


def _selected(text: Input, file: File) -> Iterable[Document]:
    return text.open(file).work.documents()
