"""Builds the typer command, with its help, from a command's declaration."""

import inspect
from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperCommand

from corpuslab.cli.delivery import OUTPUT, OutputOptions, deliver, output_parameters
from corpuslab.hookspecs import Contribution
from corpuslab.hookspecs.registry import KINDS, PluginRegistry
from corpuslab.runtime.options import Option
from corpuslab.runtime.parameters import REQUIRED, NamedParameter
from corpuslab.sdk.commands import Declaration

Rows = list[tuple[str, str]]


def typer_command(declaration: Declaration, registry: PluginRegistry) -> Any:
    inputs, outputs = list(declaration.parameters.values()), output_parameters(declaration)
    keyed = {f"p{number}": each for number, each in enumerate(inputs + outputs)}

    def callback(**typed: Any) -> None:
        values = [typed.get(key) for key in keyed]
        given = {each.name: value for each, value in zip(inputs, values, strict=False)}
        pairs = zip(outputs, values[len(inputs) :], strict=True)
        if declaration.has_result:
            to = OutputOptions(**{each.name: each.parse(value) for each, value in pairs})
            deliver(declaration, registry, given, to)
        else:
            declaration.command.run(**{each.name: each.parse(given[each.name]) for each in inputs})

    class DeclaredCommand(TyperCommand):
        def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
            """Collect the strings only: the declaration checks them, as it does for Python.

            typer's own conversion would import pydantic, which adds a fifth to a short run.
            """
            typed, extra, _ = self.make_parser(ctx).parse_args(args)
            if typed.pop("help", False):
                typer.echo(ctx.get_help())
                raise typer.Exit
            ctx.params = {key: value for key, value in typed.items() if value != ()}
            for key, each in keyed.items():
                if each.default is REQUIRED and ctx.params.get(key) is None:
                    ctx.fail(_missing(each))
            if extra:
                noun = "arguments" if len(extra) > 1 else "argument"
                ctx.fail(f"Got unexpected extra {noun} ({' '.join(extra)})")
            return []

        def collect_usage_pieces(self, ctx: Any) -> list[str]:
            return ["[OPTIONS]", *usage(declaration)]

        def format_options(self, ctx: Any, formatter: Any) -> None:
            for heading, rows in _help_sections(declaration, registry):
                if rows:
                    with formatter.section(heading):
                        formatter.write_dl(rows)

    # typer reads a function's signature, so the callback is given one.
    signature = [_typer_parameter(key, each) for key, each in keyed.items()]
    callback.__signature__ = inspect.Signature(signature)  # type: ignore[attr-defined]
    callback.__annotations__ = {}
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    # \b keeps an indented paragraph from being wrapped.
    details = declaration.details.replace("\n\n    ", "\n\n\b\n    ")
    name, text = declaration.name.split()[-1], f"{declaration.summary}\n\n{details}"
    app.command(name, cls=DeclaredCommand, help=text)(callback)
    return typer.main.get_command(app)


def usage(declaration: Declaration) -> list[str]:
    """The command's arguments, as in `A [B]`."""
    words = []
    for each in (each for each in declaration.own if each.positional):
        word = each.placeholder if each.default is REQUIRED else f"[{each.placeholder}]"
        words.append(f"{word}..." if each.is_repeated else word)
    return words


def help_label(parameter: NamedParameter) -> str:
    if parameter.positional:
        return parameter.placeholder
    return f"{', '.join(parameter.flags)} {parameter.placeholder}".strip()


def _missing(parameter: NamedParameter) -> str:
    what = "argument" if parameter.positional else "option"
    name = parameter.placeholder if parameter.positional else parameter.flag
    choices = f" Choose from: {', '.join(parameter.allowed)}." if parameter.allowed else ""
    return f"Missing {what} '{name}'.{choices}"


def _typer_parameter(name: str, parameter: NamedParameter) -> inspect.Parameter:
    kind: Any = list[str] if parameter.is_repeated else str
    if parameter.positional:
        info = typer.Argument(None)
    elif parameter.type is bool:
        negative = f"/{parameter.flags[-1]}" if parameter.default is True else ""
        flags = filter(None, [parameter.short, parameter.flag + negative])
        info, kind = typer.Option(False, *flags), bool
    else:
        info = typer.Option(None, *parameter.flags)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=info, annotation=kind)


def _help_sections(
    declaration: Declaration, registry: PluginRegistry
) -> Iterator[tuple[str, Rows]]:
    yield "Arguments", _rows([each for each in declaration.own if each.positional])
    own = _rows([each for each in declaration.own if not each.positional])
    yield "Options", own + [_set_row(option) for option in declaration.plugin_options]
    for options, parameters in declaration.shared:
        yield options.title, _rows(parameters)
    yield OUTPUT.title, _rows(output_parameters(declaration))
    shown = (each for each in declaration.parameters.values() if not each.hidden)
    for kind in dict.fromkeys(each.plugin for each in shown if each.plugin):
        yield f"Installed: {kind}", list(map(_contribution_row, registry.all(KINDS[kind])))


def _rows(parameters: list[NamedParameter]) -> Rows:
    return [(help_label(each), _help_text(each)) for each in parameters if not each.hidden]


def _help_text(parameter: NamedParameter) -> str:
    default = parameter.shown_default
    return f"{parameter.help}  [default: {default}]" if default else parameter.help


def _contribution_row(contribution: Contribution) -> tuple[str, str]:
    options = (": ".join(_set_row(option)) for option in contribution.options)
    return contribution.name, " ".join([contribution.summary, *options])


def _set_row(option: Option) -> tuple[str, str]:
    return f"--set {option.name}={option.typed_default}", option.summary
