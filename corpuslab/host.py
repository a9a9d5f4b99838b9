"""Finds the plugins, and keeps one plugin's failure from becoming everyone's."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from importlib.metadata import EntryPoint, entry_points
from typing import TypeVar, cast

import pluggy

from corpuslab import hookspecs
from corpuslab.errors import CorpuslabError, UsageError, describe, suggestion
from corpuslab.hookspecs import (
    Command,
    Contribution,
    Distance,
    Divergence,
    Generator,
    Keyness,
    Query,
    Reader,
    Section,
    Segmenter,
    Smoother,
)
from corpuslab.options import Option

Kind = TypeVar("Kind", bound=Contribution)

HOOKS: dict[type[Contribution], str] = {
    Reader: "corpuslab_readers",
    Divergence: "corpuslab_divergences",
    Distance: "corpuslab_distances",
    Keyness: "corpuslab_keyness_scores",
    Smoother: "corpuslab_smoothers",
    Query: "corpuslab_queries",
    Generator: "corpuslab_generators",
    Segmenter: "corpuslab_segmenters",
    Section: "corpuslab_sections",
    Command: "corpuslab_commands",
}
BUILT_IN_COMMANDS = [
    "explore",
    "compare",
    "count",
    "kwic",
    "style",
    "distances",
    "attribute",
    "before",
    "after",
    "text",
    "train",
    "score",
    "tune",
    "generate",
    "pseudowords",
    "restore",
    "segment",
    "bayes",
    "corpus",
    "cache",
    "plugins",
    "completion",
]

# What a result's `settings` has beside the options of plugins, and a saved model relies on.
_SETTINGS = {
    *("model", "segmenter", "order", "seed", "boundaries", "vocabulary", "backoff", "prune"),
    *("max_vocabulary", "min_word_count", "estimates", "notes", "reader", "encoding", "split"),
    *("where", "unit", "raw", "keep_case", "no_punctuation", "no_spaces", "fold", "script"),
}


@dataclass(frozen=True)
class Plugin:
    name: str
    package: str
    version: str

    def __str__(self) -> str:
        return f"'{self.name}' ({self.package})"


@dataclass(frozen=True)
class Failure:
    plugin: Plugin
    error: str


class PluginRegistry:
    """The installed plugins. The built-in ones come first, and so keep their names."""

    def __init__(self) -> None:
        self.failures: list[Failure] = []
        self._hooks: list[tuple[Plugin, pluggy.HookRelay]] = []
        self._found: dict[type[Contribution], dict[str, tuple[Contribution, Plugin]]] = {}
        installed = [(_plugin_of(entry), entry) for entry in entry_points(group="corpuslab")]
        installed.sort(key=lambda pair: (pair[0].package != "corpuslab", str(pair[0])))
        for plugin, entry in installed:
            with self._isolating(plugin):
                # A registry each: pluggy would let one plugin's exception end a shared hook call.
                registry = pluggy.PluginManager("corpuslab")
                registry.add_hookspecs(hookspecs)
                registry.register(entry.load(), name=plugin.name)
                registry.check_pending()
                self._hooks.append((plugin, registry.hook))

    @property
    def warnings(self) -> list[str]:
        return [
            f"The plugin {plugin} failed and was left out, in whole or in part. "
            "`corpuslab plugins` shows the error."
            for plugin in dict.fromkeys(failure.plugin for failure in self.failures)
        ]

    def contributions(self, kind: type[Kind]) -> list[tuple[Kind, Plugin]]:
        if kind not in self._found:
            self._found[kind] = {}
            for plugin, hooks in self._hooks:
                with self._isolating(plugin):
                    offered = [item for items in getattr(hooks, HOOKS[kind])() for item in items]
                    for contribution in offered:
                        _check_shape(contribution, kind)
                    for contribution in offered:
                        self._admit(kind, contribution, plugin)
        return cast("list[tuple[Kind, Plugin]]", list(self._found[kind].values()))

    def get(self, kind: type[Kind], name: str) -> Kind:
        known = {contribution.name: contribution for contribution, _ in self.contributions(kind)}
        if name not in known:
            raise self.unknown(kind, name, list(known))
        return known[name]

    def unknown(self, kind: type[Contribution], name: str, known: list[str]) -> UsageError:
        message = f"There is no {kind_name(kind)} called '{name}'. {suggestion(name, known)}"
        if self.failures:
            failure = self.failures[0]
            message += f"\nIt may belong to the plugin {failure.plugin}: {failure.error}"
        return UsageError(message)

    def _admit(self, kind: type[Contribution], contribution: Contribution, plugin: Plugin) -> None:
        name, found = contribution.name, self._found[kind]
        is_command = kind is Command or (kind is Query and plugin.package != "corpuslab")
        if name in found or (is_command and name in BUILT_IN_COMMANDS):
            owner = found[name][1].package if name in found else "corpuslab"
            error = f"its {kind_name(kind)} '{name}' was refused: {owner} has one of that name"
            self.failures.append(Failure(plugin, error))
        else:
            found[name] = (contribution, plugin)

    @contextmanager
    def _isolating(self, plugin: Plugin) -> Iterator[None]:
        try:
            with redirect_stdout(sys.stderr):  # What a plugin prints is not a result.
                yield
        except (Exception, SystemExit) as error:
            self.failures.append(Failure(plugin, describe(error)))


@contextmanager
def plugin_errors(contribution: Contribution) -> Iterator[None]:
    """Lays an unforeseen exception at the door of the contribution that raised it."""
    try:
        yield
    except (CorpuslabError, MemoryError):
        raise
    except Exception as error:
        raise CorpuslabError(
            f"The {kind_name(type(contribution))} '{contribution.name}' failed: {describe(error)}. "
            "Tell its author; --debug shows where."
        ) from error


def kind_name(kind: type[Contribution]) -> str:
    return kind.__name__.lower()


def _plugin_of(entry: EntryPoint) -> Plugin:
    metadata = entry.dist.metadata if entry.dist else None
    if metadata is None or "Name" not in metadata or "Version" not in metadata:
        return Plugin(entry.name, entry.module, "")
    return Plugin(entry.name, metadata["Name"], metadata["Version"])


def _check_shape(contribution: object, kind: type[Contribution]) -> None:
    if not isinstance(contribution, kind):
        raise TypeError(f"{HOOKS[kind]} must return a list of {kind.__name__}")
    if not (isinstance(contribution.name, str) and isinstance(contribution.summary, str)):
        raise TypeError(f"the name and the summary of a {kind.__name__} must be strings")
    if not re.fullmatch(r"[^\sA-Z,]+", contribution.name):
        raise TypeError(f"the name '{contribution.name}' must have no capital, space or comma")
    if not all(isinstance(option, Option) for option in contribution.options):
        raise TypeError(f"the options of '{contribution.name}' must be a tuple of Option")
    if kind is not Command and (taken := _SETTINGS & {each.name for each in contribution.options}):
        raise TypeError(f"'{contribution.name}' cannot have an option '{min(taken)}': it is taken")
