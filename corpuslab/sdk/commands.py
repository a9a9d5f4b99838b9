"""Turns an annotated function into a command, and a command into a function of the Python API."""

import inspect
import keyword
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, NamedTuple

from corpuslab.hookspecs import Command
from corpuslab.hookspecs.registry import PluginRegistry, plugin_errors
from corpuslab.output.result import Result
from corpuslab.runtime.errors import CorpuslabError, UsageError
from corpuslab.runtime.options import Option, as_keywords
from corpuslab.runtime.parameters import REQUIRED, NamedParameter, OptionSet, parameters_of
from corpuslab.sdk.session import Session
from corpuslab.texts.recipe import PREPARING


class Group(NamedTuple):
    """A name with subcommands under it, as `corpus` has."""

    name: str
    summary: str
    default: str  # the subcommand that runs when none is named


@dataclass(frozen=True, kw_only=True)
class TypedCommand(Command):
    """A command made by `@command`. Its arguments and options are the parameters of `run`."""

    shared: tuple[OptionSet, ...] = ()  # the sets of options that it shares with other commands
    unit: str | None = None  # its default for --unit
    group: Group | None = None


def command(
    *shared: OptionSet,
    name: str | None = None,
    unit: str | None = None,
    _group: Group | None = None,
) -> Callable[[Callable[..., Result]], Command]:
    """Declare a function as a command. Return the command from the hook `corpuslab_commands`.

    A parameter called `session` gets the `Session`. The other positional parameters are the
    command's arguments, and the keyword-only ones its options; see `Parameter`. The function's
    docstring is the help, up to a line "Example:". Every command also has the output options.

    Args:
        shared: The command's sets of options: any of `READING`, `PREPARING` and `MODEL`.
            The session applies them, so the function does not list them.
        name: The command's name. By default the function's, with hyphens for underscores.
        unit: "word" makes words the default of `--unit`, in place of characters.
        _group: For the built-in commands only.

    Example:
        >>> from corpuslab import sdk
        >>> @sdk.command(sdk.READING, sdk.PREPARING)
        ... def length(session: sdk.Session, text: sdk.TextName) -> sdk.Result:
        ...     "Count the tokens of a text."
        ...     opened = session.open(text)
        ...     return session.result(f"{opened.name} has {len(opened.ids)} tokens.")
    """

    def declare(function: Callable[..., Result]) -> Command:
        return TypedCommand(
            name=name or function.__name__.replace("_", " " if _group else "-"),
            summary=" ".join((inspect.getdoc(function) or "").partition("\n\n")[0].split()),
            run=function,
            shared=tuple(
                each.changed("unit", default=unit) if unit and each is PREPARING else each
                for each in shared
            ),
            unit=unit,
            group=_group,
        )

    return declare


class Declaration:
    """A command's parameters and help, for the command line, the Python API and the manual."""

    def __init__(self, command: Command, *, built_in: bool = True, has_result: bool = True) -> None:
        self.command, self.built_in, self.has_result = command, built_in, has_result
        self.name, self.summary = command.name, command.summary
        self._typed = command if isinstance(command, TypedCommand) else None
        self.group = self._typed.group if self._typed else None
        body = (inspect.getdoc(command.run) or "").partition("\n\n")[2] if self._typed else ""
        details, _, example = f"\n{body}".partition("\nExample:\n")
        self.details, self.example = details.strip(), textwrap.dedent(example)

    @property
    def python_name(self) -> str:
        return _identifier(self.name)

    @cached_property
    def own_parameters(self) -> list[NamedParameter]:
        """The command's arguments, and its options that are not in a shared set."""
        if not self._typed:
            return list(_plain_command_parameters(self.command))
        with plugin_errors(self.command):
            return [each for each in parameters_of(self.command.run) if each.name != "session"]

    @cached_property
    def shared(self) -> list[tuple[OptionSet, list[NamedParameter]]]:
        sets = self._typed.shared if self._typed else ()
        return [(options, self.without_own(options)) for options in sets]

    @cached_property
    def parameters(self) -> dict[str, NamedParameter]:
        shared = [each for _, options in self.shared for each in options]
        return {each.name: each for each in self.own_parameters + shared}

    @property
    def plugin_options(self) -> tuple[Option, ...]:
        """The `--set` options of a plugin's `Query`, if this command was made from one."""
        return self.command.options if self._typed else ()

    def without_own(self, options: OptionSet) -> list[NamedParameter]:
        """Drop shared options that clash with the command's own, so new ones break no plugin."""
        names = {each.name for each in self.own_parameters}
        shorts = {each.short for each in self.own_parameters}
        return [
            replace(each, short="") if each.short in shorts else each
            for each in options.parameters.values()
            if each.name not in names
        ]

    def call(self, registry: PluginRegistry, values: Mapping[str, Any]) -> Result:
        """Check the values, and run the command. A value of None counts as not given."""
        own_values = {each.name: each.parse(values.get(each.name)) for each in self.own_parameters}
        shared_values = {
            name: self.parameters[name].parse(value)
            for name, value in values.items()
            if name not in own_values and value is not None and value is not False
        }
        if self._typed and self._typed.unit:
            shared_values.setdefault("unit", self._typed.unit)
        with nullcontext() if self.built_in else plugin_errors(self.command):
            if not self._typed:
                result = self._run_plain_command(own_values)
            elif "session" in inspect.signature(self.command.run).parameters:
                session = Session(self.name, registry, self.parameters, own_values, shared_values)
                try:
                    result = self.command.run(session=session, **own_values)
                except CorpuslabError as error:
                    error._explained_by(session.log.file_warnings)
                    raise
            else:
                result = self.command.run(**own_values)
            if not isinstance(result, Result):
                raise TypeError("it must return a corpuslab.Result")
        if not self.built_in:
            result.warnings = list(dict.fromkeys(registry.warnings + result.warnings))
        return result

    def function(self) -> Callable[..., Result]:
        """Return the command as the function `corpuslab.NAME`, with a signature and docstring."""
        signature = self.signature()

        def function(*arguments: Any, **options: Any) -> Result:
            for name in options.keys() - self.parameters.keys():
                near = get_close_matches(name, list(self.parameters), 1, 0.7)
                hint = f"Did you mean {near[0]}?" if near else f"See help(corpuslab.{api_name})."
                raise UsageError(f"{api_name}() has no option '{name}'. {hint}")
            return self.call(
                PluginRegistry.current(), signature.bind(*arguments, **options).arguments
            )

        api_name = function.__name__ = function.__qualname__ = self.python_name
        function.__module__, function.__doc__ = "corpuslab", self.docstring()
        function.__signature__ = signature  # type: ignore[attr-defined]
        function.__annotations__ = {k: each.api_type for k, each in self.parameters.items()}
        function.__annotations__["return"] = Result
        return function

    def signature(self) -> inspect.Signature:
        kinds = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD
        parameters = [
            inspect.Parameter(
                name, kinds[each.positional], default=each.default, annotation=each.api_type
            )
            for name, each in self.parameters.items()
        ]
        return inspect.Signature(parameters, return_annotation=Result)

    def docstring(self, *, brief: bool = False) -> str:
        """Return the function's docstring. `brief` omits the shared options and the example."""
        lines = [
            f"{each.name}: {each.help}" + (each.default_help and f" Default: {each.default_help}.")
            for each in (self.own_parameters if brief else self.parameters.values())
        ]
        sections = {"Args": "\n".join(lines), "Example": "" if brief else self.example}
        parts = [f"{k}:\n{textwrap.indent(text, '    ')}" for k, text in sections.items() if text]
        return "\n\n".join(filter(None, [self.summary, self.details, *parts]))

    def _run_plain_command(self, own_values: Mapping[str, Any]) -> object:
        values, command = list(own_values.values()), self.command
        options = zip(command.options, values[len(command.arguments) :], strict=True)
        option_values = {option.name: option.parse(value) for option, value in options}
        return command.run(*values[: len(command.arguments)], **as_keywords(option_values))


def declarations(registry: PluginRegistry) -> dict[str, Declaration]:
    return {
        name: Declaration(command, built_in=plugin.built_in)
        for name, (command, plugin) in registry.commands().items()
    }


def _plain_command_parameters(command: Command) -> Iterator[NamedParameter]:
    """Yield the parameters of a `Command` that was made directly, without `@command`."""
    for name in command.arguments:
        yield NamedParameter(
            name=_identifier(name),
            annotation=str,
            positional=True,
            path=None if name == "string" else "text",
            default=REQUIRED,
        )
    for option in command.options:
        # The option checks its own value, so only a switch has its real type here.
        yield NamedParameter(
            option.summary,
            name=_identifier(option.name),
            annotation=bool if isinstance(option.default, bool) else Any,
            default=option.default,
            default_help="auto" if option.default is None else "",
            metavar="|".join(option.choices)
            or {int: "N", float: "X"}.get(type(option.default), ""),
            suggest=option.choices.__iter__,
        )


def _identifier(name: str) -> str:
    name = re.sub(r"\W|^(?=\d)", "_", name)
    return f"{name}_" if keyword.iskeyword(name) else name
