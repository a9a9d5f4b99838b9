"""Loads the plugins, keeps one's failure from harming others, and shares out `--set` values."""

import re
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from functools import cached_property
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeVar, cast

import pluggy

from corpuslab.hookspecs import hooks
from corpuslab.hookspecs.contributions import Command, Contribution, Query
from corpuslab.hookspecs.hooks import HOOKS
from corpuslab.runtime import memo
from corpuslab.runtime.errors import CorpuslabError, UsageError, describe, suggestion
from corpuslab.runtime.options import Option, check_keys, resolve_options

Kind = TypeVar("Kind", bound=Contribution)

# The names that the first release took. Never add to them: a plugin written since then may have
# any other name, and so it wins over a built-in one that came later.
_RESERVED_NAMES = {
    "command": "after attribute bayes before cache compare completion corpus count distances "
    "explore generate kwic plugins pseudowords restore score segment style text train tune",
    "distance": "argamon burrows cosine eder js min-max",
    "divergence": "js kl",
    "generator": "sample",
    "keyness": "js-share log-likelihood log-odds log-ratio zeta",
    "reader": "aozora csv docx epub gutenberg html jsonl markdown plain tei wordlist xlsx",
    "section": "dialogue distances distinctive entropy frequent hinton lengths markov methods "
    "punctuation richness size surprise",
    "segmenter": "nested-pitman-yor",
    "smoother": "absolute additive dirichlet good-turing interpolated kneser-ney linear mle "
    "modified-kneser-ney pitman-yor stupid-backoff uniform variable-order witten-bell",
    "tokenizer": "letter-runs mecab white-space",
    "option": "backoff boundaries encoding estimates fold keep_case max_vocabulary min_word_count "
    "model no_punctuation no_spaces notes order prune raw reader script seed segmenter split unit "
    "vocabulary where",
    "flag": "debug format help output table top",
}


def is_reserved(kind: str, name: str) -> bool:
    """Whether no other package may use the name. A query is also a command."""
    return name in _RESERVED_NAMES["command" if kind == "query" else kind].split()


@dataclass(frozen=True)
class Plugin:
    name: str
    package: str

    @property
    def built_in(self) -> bool:
        return self.package == "corpuslab"

    def __str__(self) -> str:
        return f"'{self.name}' ({self.package})"


@dataclass(frozen=True)
class Failure:
    plugin: Plugin
    error: str


class PluginRegistry:
    """The installed plugins. Each hook is called when its kind is first asked for."""

    def __init__(self, *, built_in_only: bool = False) -> None:
        self.failures: list[Failure] = []
        self._built_in_only = built_in_only
        self._found: dict[type[Contribution], dict[str, tuple[Contribution, Plugin]]] = {}

    @classmethod
    def current(cls) -> "PluginRegistry":
        """A new registry, or inside a `Memo` the one that all its commands share."""
        return memo.cached("registry", tuple, cls._fully_loaded if memo.is_active() else cls)

    @classmethod
    def _fully_loaded(cls) -> "PluginRegistry":
        """Threads can share it, since it has nothing left to load."""
        registry = cls()
        for kind in HOOKS:
            registry.contributions(kind)
        return registry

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
            for plugin, relay in self._plugins:
                with self._isolating(plugin):
                    offered = [item for items in getattr(relay, HOOKS[kind])() for item in items]
                    for contribution in offered:
                        _check_contribution(contribution, kind, plugin)
                    for contribution in offered:
                        self._admit(kind, contribution, plugin)
        return cast("list[tuple[Kind, Plugin]]", list(self._found[kind].values()))

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [contribution for contribution, _ in self.contributions(kind)]

    def get(self, kind: type[Kind], name: str) -> Kind:
        known = {contribution.name: contribution for contribution in self.all(kind)}
        if name not in known:
            raise self.unknown(kind, name, list(known))
        return known[name]

    def commands(self) -> dict[str, tuple[Command, Plugin]]:
        """Another package's query is a command too: `before` or `after`, under its own name."""
        found = {each.name: (each, plugin) for each, plugin in self.contributions(Command)}
        for query, plugin in self.contributions(Query):
            if not plugin.built_in and (query.name not in found or found[query.name][1].built_in):
                renamed: dict[str, Any] = {
                    k: getattr(query, k) for k in Contribution.__annotations__
                }
                found[query.name] = replace(found[query.side][0], **renamed), plugin
        return found

    def unknown(self, kind: type[Contribution], name: str, known: list[str]) -> UsageError:
        message = f"There is no {kind_name(kind)} called '{name}'. {suggestion(name, known)}"
        if self.failures:
            failure = self.failures[0]
            message += f"\nIt may belong to the plugin {failure.plugin}: {failure.error}"
        return UsageError(message)

    @cached_property
    def _plugins(self) -> list[tuple[Plugin, pluggy.HookRelay]]:
        """The built-in ones in the order of their names, then the others."""
        entries = list(entry_points(group="corpuslab"))
        packages = {dist: dist.metadata["Name"] for dist in {e.dist for e in entries} if dist}
        installed = [(_plugin_of(entry, packages), entry) for entry in entries]
        installed.sort(key=lambda pair: (not pair[0].built_in, str(pair[0])))
        loaded = []
        for plugin, entry in installed:
            if plugin.built_in or not self._built_in_only:
                with self._isolating(plugin):
                    # A manager each: in a shared one, one plugin's exception ends the hook call.
                    manager = pluggy.PluginManager("corpuslab")
                    manager.add_hookspecs(hooks)
                    manager.register(entry.load(), name=plugin.name)
                    manager.check_pending()
                    loaded.append((plugin, manager.hook))
        return loaded

    def _admit(self, kind: type[Contribution], contribution: Contribution, plugin: Plugin) -> None:
        name, found = contribution.name, self._found[kind]
        if not plugin.built_in and is_reserved(kind_name(kind), name):
            owner = "corpuslab"
        elif name in found and found[name][1].built_in == plugin.built_in:
            owner = found[name][1].package
        else:
            found[name] = (contribution, plugin)
            return
        error = f"its {kind_name(kind)} '{name}' was refused: {owner} has one of that name"
        self.failures.append(Failure(plugin, error))

    @contextmanager
    def _isolating(self, plugin: Plugin) -> Iterator[None]:
        try:
            with redirect_stdout(sys.stderr):  # What a plugin prints must not mix with a result.
                yield
        except (Exception, SystemExit) as error:
            self.failures.append(Failure(plugin, describe(error)))


class PluginOptions:
    """The `--set` values of one run, and the contributions that may take them."""

    def __init__(self, registry: PluginRegistry, given: Mapping[str, object]) -> None:
        self.registry, self.given = registry, dict(given)
        self.for_texts: Sequence[Contribution] = ()  # the readers and tokenizers that may run
        self.varied_options: set[str] = (
            set()
        )  # options with no single value, left out of `settings`
        self._chosen: list[Contribution] = []
        self._withheld: list[Option] = []

    def choose(self, kind: type[Kind], name: str, **flags: object) -> tuple[Kind, dict[str, Any]]:
        """The contribution of this name, and a value for each of its options."""
        contribution = self.registry.get(kind, name)
        return contribution, self.options_of(contribution, **flags)

    def options_of(self, contribution: Contribution, **flags: object) -> dict[str, Any]:
        """`flags` are the values of options that also have a flag; None is "not given"."""
        for option in contribution.options:
            if flags.get(option.name) is not None:
                self.given[option.name] = option.parse(flags[option.name])
        self._chosen.append(contribution)
        return resolve_options(contribution.options, self.given)

    def withhold(self, options: Sequence[Option]) -> dict[str, Any]:
        """Resolve these options, and hide their keys from other contributions that have them."""
        self._withheld += options
        taken = {
            each.name: self.given.pop(each.name) for each in options if each.name in self.given
        }
        return resolve_options(options, taken)

    def for_readers(self) -> dict[str, object]:
        """A key that the command's own model or measure takes is not also passed to a reader."""
        taken = {option.name for each in self._chosen for option in each.options}
        return {key: value for key, value in self.given.items() if key not in taken}

    def check(self, ignoring: Collection[str] = ()) -> None:
        keys = (key for key in self.given if key not in ignoring)
        check_keys([*self._withheld, *self._declared()], keys)

    def settings(self) -> dict[str, Any]:
        fixed = (option for option in self._declared() if option.name not in self.varied_options)
        return resolve_options(fixed, self.given)

    def _declared(self) -> list[Option]:
        """Of two options with one name, the chosen contribution's holds."""
        everyone = (*self.for_texts, *self._chosen)
        return list({option.name: option for each in everyone for option in each.options}.values())


@contextmanager
def plugin_errors(contribution: Contribution) -> Iterator[None]:
    """Re-raise an unexpected error with the name of the contribution that raised it."""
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
    return next(each for each in HOOKS if issubclass(kind, each)).__name__.lower()


KINDS = {kind_name(kind): kind for kind in HOOKS}


def _plugin_of(entry: EntryPoint, packages: Mapping[Any, str | None]) -> Plugin:
    return Plugin(entry.name, packages.get(entry.dist) or entry.module)


def _check_contribution(contribution: object, kind: type[Contribution], plugin: Plugin) -> None:
    if not isinstance(contribution, kind):
        raise TypeError(f"{HOOKS[kind]} must return a list of {kind.__name__}")
    if not (isinstance(contribution.name, str) and isinstance(contribution.summary, str)):
        raise TypeError(f"the name and the summary of a {kind.__name__} must be strings")
    # A space makes a subcommand, such as `corpus add`.
    if not plugin.built_in and not re.fullmatch(r"[^\sA-Z,]+", contribution.name):
        raise TypeError(f"the name '{contribution.name}' must have no capital, space or comma")
    if not all(isinstance(option, Option) for option in contribution.options):
        raise TypeError(f"the options of '{contribution.name}' must be a tuple of Option")
    taken = [each.name for each in contribution.options if is_reserved("option", each.name)]
    if taken and kind is not Command:
        raise TypeError(f"'{contribution.name}' cannot have an option '{min(taken)}': it is taken")
