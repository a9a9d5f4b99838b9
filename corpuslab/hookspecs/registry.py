"""Loads the plugins, isolates their failures, and gives each `--set` value to its plugin.

A contribution is one thing that a plugin provides, and its kind is its class, such as `Reader`.
"""

import re
import sys
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from functools import cache, cached_property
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

# The names used by the first release. Never add to them: another package may already use any other
# name, and its contribution then replaces a later built-in contribution of that name.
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
    """Whether only corpuslab may use the name. Queries and commands share their names."""
    return name in _RESERVED_NAMES.get("command" if kind == "query" else kind, "").split()


@dataclass(frozen=True)
class Plugin:
    name: str  # of the entry point
    package: str  # the distribution that installed it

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
    """The installed plugins. A hook is called when its kind of contribution is first needed."""

    def __init__(self, *, built_in_only: bool = False) -> None:
        self.failures: list[Failure] = []
        self._built_in_only = built_in_only
        self._modules: dict[Plugin, str] = {}
        self._by_kind: dict[type[Contribution], dict[str, tuple[Contribution, Plugin]]] = {}

    @classmethod
    def current(cls) -> "PluginRegistry":
        """Return a new registry, or a shared one while a `Memo` (`explore`'s cache) is active."""
        return memo.cached("registry", tuple, cls._fully_loaded if memo.is_active() else cls)

    @classmethod
    def _fully_loaded(cls) -> "PluginRegistry":
        """Return a registry that threads can share, since it has nothing left to load."""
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
        if kind not in self._by_kind:
            self._by_kind[kind] = {}
            for plugin, relay in self._plugins:
                with self._isolating(plugin):
                    provided = [item for items in getattr(relay, HOOKS[kind])() for item in items]
                    for contribution in provided:
                        _check_contribution(contribution, kind, plugin)
                    for contribution in provided:
                        self._admit(kind, contribution, plugin)
        return cast("list[tuple[Kind, Plugin]]", list(self._by_kind[kind].values()))

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [contribution for contribution, _ in self.contributions(kind)]

    def modules(self, *kinds: type[Contribution]) -> set[str]:
        """The names of the modules that contribute these kinds, and the engine's own."""
        plugins = {plugin for kind in kinds for _, plugin in self.contributions(kind)}
        return {__name__, *map(self._modules.__getitem__, plugins)}

    def get(self, kind: type[Kind], name: str) -> Kind:
        by_name = {contribution.name: contribution for contribution in self.all(kind)}
        if name not in by_name:
            raise self.unknown(kind, name, list(by_name))
        return by_name[name]

    def precedence(self, kind: type[Kind]) -> Callable[[dict[str, int]], dict[str, int]]:
        """Return a function that adjusts the claims of readers or tokenizers, by name.

        A plugin keeps the files that it claims, even if a built-in for them has been added since.
        """
        installed = self.contributions(kind)
        own = [each.name for each, plugin in installed if not plugin.built_in]
        kept = own + [each.name for each, _ in installed if is_reserved(kind_name(kind), each.name)]

        def adjust(claims: dict[str, int]) -> dict[str, int]:
            if any(claims.get(name, 0) > 1 for name in own):
                return {name: claim * (name in kept) for name, claim in claims.items()}
            return claims

        return adjust

    def commands(self) -> dict[str, tuple[Command, Plugin]]:
        """Return the commands. Another package's query adds a renamed `before` or `after`."""
        by_name = {each.name: (each, plugin) for each, plugin in self.contributions(Command)}
        for query, plugin in self.contributions(Query):
            is_free = query.name not in by_name or by_name[query.name][1].built_in
            if is_free and not plugin.built_in:
                attrs: dict[str, Any] = {k: getattr(query, k) for k in Contribution.__annotations__}
                by_name[query.name] = replace(by_name[query.side][0], **attrs), plugin
        return by_name

    def unknown(self, kind: type[Contribution], name: str, known_names: list[str]) -> UsageError:
        message = f"There is no {kind_name(kind)} called '{name}'. {suggestion(name, known_names)}"
        if self.failures:
            failure = self.failures[0]
            message += f"\nIt may belong to the plugin {failure.plugin}: {failure.error}"
        return UsageError(message)

    @cached_property
    def _plugins(self) -> list[tuple[Plugin, pluggy.HookRelay]]:
        """Each plugin with its hooks: the built-in plugins by name, and then the others."""
        entries = list(entry_points(group="corpuslab"))
        packages = {dist: dist.metadata["Name"] for dist in {e.dist for e in entries} if dist}
        installed = [(_plugin_of(entry, packages), entry) for entry in entries]
        installed.sort(key=lambda pair: (not pair[0].built_in, str(pair[0])))
        loaded = []
        for plugin, entry in installed:
            if plugin.built_in or not self._built_in_only:
                with self._isolating(plugin):
                    relay = (_built_in_relay if plugin.built_in else _relay)(
                        entry.load(), plugin.name
                    )
                    self._modules[plugin] = entry.module
                    loaded.append((plugin, relay))
        return loaded

    def _admit(self, kind: type[Contribution], contribution: Contribution, plugin: Plugin) -> None:
        """Add a contribution, or record a failure if its name is reserved or taken."""
        name, by_name = contribution.name, self._by_kind[kind]
        if not plugin.built_in and is_reserved(kind_name(kind), name):
            owner = "corpuslab"
        elif name in by_name and by_name[name][1].built_in == plugin.built_in:
            owner = by_name[name][1].package
        else:
            by_name[name] = (contribution, plugin)
            return
        error = f"its {kind_name(kind)} '{name}' was refused: {owner} has one of that name"
        self.failures.append(Failure(plugin, error))

    @contextmanager
    def _isolating(self, plugin: Plugin) -> Iterator[None]:
        """Record an exception in the block as the plugin's failure, instead of raising it."""
        try:
            with redirect_stdout(sys.stderr):  # What a plugin prints must not mix with a result.
                yield
        except (Exception, SystemExit) as error:
            self.failures.append(Failure(plugin, describe(error)))


class PluginOptions:
    """The `--set KEY=VALUE` values of one run (`given`), and the contributions that take them."""

    def __init__(self, registry: PluginRegistry, given: Mapping[str, object]) -> None:
        self.registry, self.set_values = registry, dict(given)
        self.for_texts: Sequence[Contribution] = ()  # the readers and tokenizers that may run
        self.varied_options: set[str] = set()  # varied by `tune`, so left out of `settings`
        self._chosen: list[Contribution] = []
        self._withheld: list[Option] = []

    def choose(self, kind: type[Kind], name: str, **flags: object) -> tuple[Kind, dict[str, Any]]:
        """Return the named contribution and its options' values, as `options_of` does."""
        contribution = self.registry.get(kind, name)
        return contribution, self.options_of(contribution, **flags)

    def options_of(self, contribution: Contribution, **flags: object) -> dict[str, Any]:
        """Mark a contribution as in use, and return a value for each of its options.

        `flags` override `--set`, for options that also have a flag. None means "not given".
        """
        for option in contribution.options:
            if flags.get(option.name) is not None:
                self.set_values[option.name] = option.parse(flags[option.name])
        self._chosen.append(contribution)
        return resolve_options(contribution.options, self.set_values)

    def withhold(self, options: Sequence[Option]) -> dict[str, Any]:
        """Return these options' values, and hide them from other options of the same names."""
        self._withheld += options
        values = {
            each.name: self.set_values.pop(each.name)
            for each in options
            if each.name in self.set_values
        }
        return resolve_options(options, values)

    def for_readers(self) -> dict[str, object]:
        """Return the `--set` values, except those taken by the command's model or measure."""
        used_keys = {option.name for each in self._chosen for option in each.options}
        return {key: value for key, value in self.set_values.items() if key not in used_keys}

    def check(self, ignoring: Collection[str] = ()) -> None:
        """Refuse any `--set` key that no contribution in use declares."""
        keys = (key for key in self.set_values if key not in ignoring)
        check_keys([*self._withheld, *self._declared()], keys)

    def settings(self) -> dict[str, Any]:
        fixed = (option for option in self._declared() if option.name not in self.varied_options)
        return resolve_options(fixed, self.set_values)

    def _declared(self) -> list[Option]:
        """Return the options in use. If two share a name, the chosen contribution's wins."""
        in_use = (*self.for_texts, *self._chosen)
        return list({option.name: option for each in in_use for option in each.options}.values())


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


def _relay(module: object, name: str) -> pluggy.HookRelay:
    """Register one plugin by itself, so that an error in its hooks cannot stop other plugins."""
    manager = pluggy.PluginManager("corpuslab")
    manager.add_hookspecs(hooks)
    manager.register(module, name=name)
    manager.check_pending()
    return manager.hook


_built_in_relay = cache(_relay)  # Making these anew would take a fifth of a short call from Python.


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
