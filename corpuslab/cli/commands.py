"""Builds the typer command, with its help, from a command's declaration."""

import inspect
import os
import sys
from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperCommand

from corpuslab.cli.delivery import OUTPUT, OutputOptions, deliver, output_parameters
from corpuslab.hookspecs import Contribution
from corpuslab.hookspecs.registry import KINDS, PluginRegistry
from corpuslab.runtime.options import Option
from corpuslab.runtime.parameters import REQUIRED, NamedParameter
from corpuslab.runtime.paths import matching_paths
from corpuslab.sdk.commands import Declaration

HelpRows = list[tuple[str, str]]  # each is a label, such as "--top N", and its help

_MOST_LISTED = 40  # installed things of one kind that the help names


def typer_command(declaration: Declaration, registry: PluginRegistry) -> Any:
    # typer gets numbered keys, as an argument and an output option may share a name.
    inputs = {f"input{n}": each for n, each in enumerate(declaration.parameters.values())}
    outputs = {f"output{n}": each for n, each in enumerate(output_parameters(declaration))}
    parameters = inputs | outputs

    def callback(**strings: Any) -> None:
        arguments = {p.name: _decoded(p, strings.get(key)) for key, p in inputs.items()}
        if declaration.has_result:
            options = {p.name: p.parse(strings.get(key)) for key, p in outputs.items()}
            deliver(declaration, registry, arguments, OutputOptions(**options))
        else:
            declaration.command.run(**{p.name: p.parse(arguments[p.name]) for p in inputs.values()})

    class DeclaredCommand(TyperCommand):
        def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
            """Collect the user's strings, which the declaration will check and convert.

            typer's own conversion would import pydantic, which slows a short run by a fifth.
            """
            strings, extra, _ = self.make_parser(ctx).parse_args(args)
            if strings.pop("help", False):
                typer.echo(ctx.get_help())
                raise typer.Exit
            ctx.params = {key: value for key, value in strings.items() if value != ()}
            _expand_patterns(ctx.params, inputs)
            for key, each in parameters.items():
                if each.default is REQUIRED and ctx.params.get(key) is None:
                    ctx.fail(_missing_message(each))
            if extra:
                noun = "arguments" if len(extra) > 1 else "argument"
                hint = '. To read several files as one text, quote a pattern: "*.txt"'
                hint = hint if all(map(os.path.isfile, extra)) else ""
                ctx.fail(f"Got unexpected extra {noun} ({' '.join(extra)}){hint}")
            return []

        def collect_usage_pieces(self, ctx: Any) -> list[str]:
            return ["[OPTIONS]", *usage(declaration)]

        def format_options(self, ctx: Any, formatter: Any) -> None:
            for heading, rows in _help_sections(declaration, registry):
                if rows:
                    with formatter.section(heading):
                        formatter.write_dl(rows)

    # typer reads a function's signature, so the callback is given one.
    signature = [_typer_parameter(key, each) for key, each in parameters.items()]
    callback.__signature__ = inspect.Signature(signature)  # type: ignore[attr-defined]
    callback.__annotations__ = {}
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    # \b keeps an indented paragraph from being wrapped.
    details = declaration.details.replace("\n\n    ", "\n\n\b\n    ")
    name, text = declaration.name.split()[-1], f"{declaration.summary}\n\n{details}"
    app.command(name, cls=DeclaredCommand, help=text)(callback)
    return typer.main.get_command(app)


def usage(declaration: Declaration) -> list[str]:
    """Return the command's arguments for its usage line, such as ["A", "[B]"]."""
    words = []
    for each in (each for each in declaration.own_parameters if each.positional):
        word = each.placeholder if each.default is REQUIRED else f"[{each.placeholder}]"
        words.append(f"{word}..." if each.is_repeated else word)
    return words


def help_label(parameter: NamedParameter) -> str:
    if parameter.positional:
        return parameter.placeholder
    return f"{', '.join(parameter.flags)} {parameter.placeholder}".strip()


def _expand_patterns(values: dict[str, Any], parameters: dict[str, NamedParameter]) -> None:
    """Do for *.txt what a Unix shell does, where the command takes that many texts.

    Windows's shells leave this to the program. Any pattern that remains is read as one text.
    """
    texts = [key for key, each in parameters.items() if each.positional and each.path == "text"]
    for index, key in enumerate(texts):
        value, later = values.get(key), texts[index + 1 :]
        if value and parameters[key].is_repeated:
            values[key] = [path for each in value for path in matching_paths(each) or [each]]
        elif value and later and not any(map(values.get, later)):
            paths = matching_paths(value)
            if len(paths) == 1 + len(later):
                values.update(zip([key, *later], paths, strict=True))


def _decoded(parameter: NamedParameter, value: Any) -> Any:
    """Decode an argument as UTF-8 in an ASCII locale. A path keeps its bytes, so that it opens."""
    if isinstance(value, list | tuple):
        return [_decoded(parameter, item) for item in value]
    if not isinstance(value, str) or parameter.path or sys.getfilesystemencoding() != "ascii":
        return value
    return os.fsencode(value).decode("utf-8", "surrogateescape")


def _missing_message(parameter: NamedParameter) -> str:
    noun = "argument" if parameter.positional else "option"
    name = parameter.placeholder if parameter.positional else parameter.flag
    choices = f" Choose from: {', '.join(parameter.allowed)}." if parameter.allowed else ""
    return f"Missing {noun} '{name}'.{choices}"


def _typer_parameter(name: str, parameter: NamedParameter) -> inspect.Parameter:
    kind: Any = list[str] if parameter.is_repeated else str
    if parameter.positional:
        info = typer.Argument(None)
    elif parameter.type is bool:
        negative = f"/{parameter.flags[-1]}" if parameter.default is True else ""
        flags = filter(None, [parameter.short, parameter.flag + negative])
        info, kind = typer.Option(None, *flags), bool
    else:
        info = typer.Option(None, *parameter.flags)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=info, annotation=kind)


def _help_sections(
    declaration: Declaration, registry: PluginRegistry
) -> Iterator[tuple[str, HelpRows]]:
    yield "Arguments", _rows([each for each in declaration.own_parameters if each.positional])
    option_rows = _rows([each for each in declaration.own_parameters if not each.positional])
    yield "Options", option_rows + list(map(_set_option_row, declaration.plugin_options))
    for option_set, parameters in declaration.shared:
        yield option_set.title, _rows(parameters)
    yield OUTPUT.title, _rows(output_parameters(declaration))
    parameters_shown = (each for each in declaration.parameters.values() if not each.hidden)
    for kind in dict.fromkeys(each.plugin for each in parameters_shown if each.plugin):
        rows = list(map(_contribution_row, registry.all(KINDS[kind])))
        if len(rows) > _MOST_LISTED:
            rows = [(f"{len(rows)} in all", "`corpuslab plugins` lists them.")]
        yield f"Installed: {kind}", rows


def _rows(parameters: list[NamedParameter]) -> HelpRows:
    return [(help_label(each), _help_text(each)) for each in parameters if not each.hidden]


def _help_text(parameter: NamedParameter) -> str:
    default = parameter.shown_default
    return f"{parameter.help}  [default: {default}]" if default else parameter.help


def _contribution_row(contribution: Contribution) -> tuple[str, str]:
    options = (": ".join(_set_option_row(option)) for option in contribution.options)
    return contribution.name, " ".join([contribution.summary, *options])


def _set_option_row(option: Option) -> tuple[str, str]:
    return f"--set {option.name}={option.typed_default}", option.summary
