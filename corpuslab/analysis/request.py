"""What every command that reads a text has in common."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any, TypedDict

from corpuslab.analysis import memory
from corpuslab.analysis.flags import MAX_BYTES, READER_FLAGS
from corpuslab.counts.cache import Key, digest
from corpuslab.errors import UsageError
from corpuslab.hookspecs import Contribution
from corpuslab.host import HOOKS, PluginRegistry
from corpuslab.library import corpus, lookup, metadata, provenance
from corpuslab.library.corpus import Corpus
from corpuslab.library.files import ResolvedInput, suffix_of
from corpuslab.library.preparing import Rewrite
from corpuslab.library.reading import FileReader, FileReport
from corpuslab.library.selection import (
    Condition,
    Selection,
    Where,
    condition_strings,
    parse_conditions,
)
from corpuslab.options import Option, check_keys, resolve_options
from corpuslab.output.result import Result
from corpuslab.output.table import Table
from corpuslab.output.view import Layout
from corpuslab.sizes import parse_size
from corpuslab.sources import decoding
from corpuslab.texts import japanese, preparation
from corpuslab.texts.recipe import Recipe
from corpuslab.version import __version__

TextName = str | os.PathLike[str]
Texts = TextName | Sequence[TextName]


class ReadingOptions(TypedDict, total=False):
    """The keyword arguments that say what is read from a file. Each is a flag's name."""

    reader: str | None
    encoding: str | None
    split: str | None
    where: Where
    reading: str | None
    element: str | None
    column: str | None
    max_bytes: int | str
    set: Mapping[str, object] | None


class TextOptions(ReadingOptions, total=False):
    """With those that say how it is prepared."""

    unit: str
    raw: bool
    keep_case: bool
    no_punctuation: bool
    no_spaces: bool
    fold: str | Sequence[str] | None
    script: str | Sequence[str] | None


@dataclass(frozen=True)
class Input:
    """A text that has been found, and how it is to be read."""

    found: ResolvedInput
    reading: FileReader
    options: dict[str, Any]  # the library's, with those given laid over them

    @property
    def name(self) -> str:
        return self.found.name


def names_of(*given: Texts | None) -> list[list[TextName]]:
    """Each argument as a list. One error names all that must first be fetched."""
    groups = [[each] if isinstance(each, str | os.PathLike) else list(each or ()) for each in given]
    everything = [name for group in groups for name in group]
    if [os.fspath(name) for name in everything].count(lookup.STANDARD_INPUT) > 1:
        raise UsageError("Standard input (-) can be only one of the texts. Name the others' files.")
    lookup.check_fetched(everything)
    return groups


def check_names(command: str, options: Iterable[str], known: type[Mapping[str, Any]]) -> None:
    for name in options:
        if name not in known.__annotations__:
            near = get_close_matches(name, list(known.__annotations__), 1, 0.7)
            hint = f"Did you mean {near[0]}?" if near else f"See help(corpuslab.{command})."
            raise UsageError(f"{command}() has no option '{name}'. {hint}")


def _loaded_host() -> PluginRegistry:
    """One that threads can share, since nothing is left for it to find."""
    host = PluginRegistry()
    for kind in HOOKS:
        host.contributions(kind)
    return host


class Request:
    """One command's run: its checked options, and the provenance and warnings that it gathers."""

    def __init__(
        self, command: str, options: ReadingOptions, known: type[Mapping[str, Any]] = TextOptions
    ) -> None:
        check_names(command, options, known)
        given: dict[str, Any] = {k: value for k, value in options.items() if value is not None}
        self.command = command
        self.host = memory.cached(
            "host", tuple, _loaded_host if memory.is_active() else PluginRegistry
        )
        self.warnings: list[str] = []
        self.max_bytes = parse_size(given.pop("max_bytes", MAX_BYTES), "--max-bytes")
        self._parameters: dict[str, object] = dict(given.pop("set", {}))
        for option in READER_FLAGS:
            if option.name in given:
                self._parameters[option.name] = option.parse(given.pop(option.name))
        self._where = condition_strings(given.pop("where", None))
        self._choices = {k: given.pop(k) for k in ("reader", "encoding", "split") if k in given}
        self.recipe = Recipe.of(**given)
        self._in_use: list[Contribution] = []
        # It checks the options before any file is read.
        self._reading = FileReader(
            self.host, **self._choices, raw=self.recipe.raw, parameters={}, max_bytes=self.max_bytes
        )
        parse_conditions(self._where)
        self._claimed: list[Option] = []
        self._used: list[FileReport] = []
        self.inputs: list[dict[str, object]] = []
        self._remarks: list[str] = []
        self.places: list[Path | int] = []

    def options_of(self, contribution: Contribution, **flags: object) -> dict[str, Any]:
        """Ask before the first `find`, which refuses the `--set` keys that nothing asked for.

        `flags` are values for options that also have a flag of their own; None is "not given".
        """
        for option in contribution.options:
            if flags.get(option.name) is not None:
                self._parameters[option.name] = option.parse(flags[option.name])
        self._in_use.append(contribution)
        return resolve_options(contribution.options, self._parameters)

    def claim(self, options: Sequence[Option]) -> dict[str, object]:
        """Takes what `--set` gave for these, so that nothing else with such a key gets it."""
        self._claimed += options
        return {o.name: self._parameters.pop(o.name) for o in options if o.name in self._parameters}

    def check_set(self) -> None:
        flags = [option.name for option in READER_FLAGS]
        declared = [*self._claimed, *self._declared()]
        check_keys(declared, (key for key in self._parameters if key not in flags))

    def find(self, text: TextName) -> Input:
        self.check_set()
        finding = partial(lookup.find, text, self.max_bytes)
        return self.adopt(
            memory.cached("files", lambda: (lookup.stamp(text), self.max_bytes), finding)
        )

    def adopt(self, found: ResolvedInput) -> Input:
        self.warnings += found.warnings
        self.places.append(found.place)
        return Input(found, *self._how_to_read(found.options))

    def narrowed(
        self, text: Input, where: tuple[Condition, ...], unless: tuple[Condition, ...] = ()
    ) -> Input:
        """One group of its documents, under a name that says which."""
        if not (where or unless):
            return text
        group = Selection(where, unless)
        found = replace(text.found, name=f"{text.name} ({group})")
        return Input(found, *self._how_to_read(found.options, group))

    def read(
        self,
        text: Input,
        *,
        with_offsets: bool = False,
        rewrite: Rewrite | None = None,
        recipe: Recipe | None = None,
    ) -> Corpus:
        reading = partial(
            corpus.read_corpus, text.found, text.reading, recipe or self.recipe, rewrite=rewrite
        )
        if memory.is_active() and not (rewrite or recipe):
            read = memory.cached(
                "corpus", partial(self.identity, text), partial(reading, with_offsets=True)
            )
        else:
            read = reading(with_offsets=with_offsets)
        self.record(text, read.reports)
        return read

    def identity(self, text: Input) -> tuple[object, ...]:
        """The same for two readings that give the same corpus, under the same names."""
        return self.counts_key(text, 0, ""), *(file.name for file in text.found.files)

    def counts_key(self, text: Input, order: int, boundaries: str) -> Key:
        keys = text.reading.selection.keys
        files = (
            [file.sha256, suffix_of(file.name)]
            # Only where it selects can a name or a metadata.csv change a count.
            + [[metadata.from_name(file.name).get(key), file.stated.get(key)] for key in keys]
            for file in text.found.files
        )
        versions = {"corpuslab": __version__, "decoding": decoding.VERSION, **preparation.VERSIONS}
        settings = {
            "folder": text.found.is_folder,
            "reading": text.reading.fingerprint(),
            "recipe": asdict(self.recipe),
            "order": order,
            "boundaries": boundaries,
            "versions": versions | (japanese.versions() if self.recipe.unit == "word" else {}),
        }
        return Key(digest(settings), tuple(map(digest, files)))

    def result(
        self,
        sentence: str,
        *,
        settings: Mapping[str, object],
        summary: Mapping[str, object],
        tables: Mapping[str, Table],
        layout: Layout,
        omit: Collection[str] = (),
    ) -> Result:
        """`omit` names options of plugins that had no single value."""
        reading = {
            "reader": self._choices.get("reader"),
            "encoding": self._reading.encoding,
            "split": self._reading.split,
            "where": self._where,
        }
        parameters = resolve_options(
            (o for o in self._declared() if o.name not in omit), self._parameters
        )
        return Result(
            self.command,
            sentence,
            summary=summary,
            tables=tables,
            settings=parameters | reading | dict(settings) | self._recipe_settings(),
            inputs=self.inputs,
            warnings=self.host.warnings + self.warnings + self._idle_flags(),
            _layout=replace(layout, remarks=tuple(dict.fromkeys(self._remarks))),
            _places=self.places,
        )

    def record(self, text: Input, reports: list[FileReport]) -> None:
        self._used += [report for report in reports if report.selected]
        where = {"where": [each for group in text.options["where"] for each in group]}
        self.inputs += [each | where for each in provenance.describe_inputs(text.found, reports)]
        self.warnings += provenance.file_warnings(text.found, reports)
        if remark := provenance.reading_note(
            text.found, reports, unwrapping=text.reading.split == "auto"
        ):
            self._remarks.append(remark)

    def remark(self, sentence: str) -> None:
        self._remarks.append(sentence)

    def record_file(self, path: Path, described: dict[str, object]) -> None:
        """An input that is no text."""
        self.places.append(path)
        self.inputs.append(described)

    def _how_to_read(
        self, stored: Mapping[str, Any], group: Selection | None = None
    ) -> tuple[FileReader, dict[str, Any]]:
        raw, group = self.recipe.raw, group or Selection()
        # --raw sets aside all that a reader would do, and so all that the library keeps for one.
        kept = ("encoding",) if raw else ("reader", "encoding", "split")
        choices = {key: stored[key] for key in kept if key in stored} | self._choices
        # A key that the command's own model or measure takes is not also some reader's.
        taken = {option.name for each in self._in_use for option in each.options}
        given = {key: value for key, value in self._parameters.items() if key not in taken}
        parameters = {**stored.get("set", {}), **given}
        # Each list narrows what the one before it selected.
        wheres = [*stored.get("where", []), *filter(None, [self._where])]
        wanted = sum(map(parse_conditions, wheres), ()) + group.conditions
        reading = FileReader(
            self.host,
            **choices,
            raw=raw,
            parameters=parameters,
            max_bytes=self.max_bytes,
            selection=Selection(wanted, group.unless),
        )
        return reading, choices | {"set": parameters, "where": wheres}

    def _declared(self) -> list[Option]:
        """Where two have one name, the later holds."""
        everyone = (*self._reading.readers, *self._in_use)
        return list({option.name: option for each in everyone for option in each.options}.values())

    def _recipe_settings(self) -> dict[str, object]:
        settings = self.recipe.settings() | {"dictionary": None}
        if special := next((each.tokenizer for each in self._used if each.tokenizer), None):
            names = (each.tokenizer.get("tokenizer", settings["tokenizer"]) for each in self._used)
            settings |= special | {"tokenizer": " and ".join(map(str, dict.fromkeys(names)))}
        return settings

    def _idle_flags(self) -> list[str]:
        taken = {name for report in self._used for name in report.options}
        return [
            f"--{option.name} had no effect: no file was read by a reader that takes it. "
            "--reader names the format."
            for option in READER_FLAGS
            if option.name in self._parameters and option.name not in taken
        ]
