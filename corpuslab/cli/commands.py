"""Builds the typer command, with its help, from a command's declaration."""

import inspect
from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperCommand

from corpuslab.cli.delivery import OUTPUT, OutputOptions, deliver, output_parameters
from corpuslab.hookspecs.registry import KINDS, PluginRegistry
from corpuslab.runtime.options import Option
from corpuslab.runtime.parameters import REQUIRED, NamedParameter
from corpuslab.sdk.commands import Declaration

Rows = list[tuple[str, str]]


def typer_command(declaration: Declaration, registry: PluginRegistry) -> Any:
    inputs, outputs = list(declaration.parameters.values()), output_parameters(declaration)

    def callback(**typed: Any) -> None:
        given = {each.name: typed[f"p{n}"] for n, each in enumerate(inputs)}
        to = {each.name: each.parse(typed[f"p{n}"]) for n, each in enumerate(outputs, len(inputs))}
        if declaration.has_result:
            deliver(declaration, registry, given, OutputOptions(**to))
        else:
            declaration.command.run(**{each.name: each.parse(given[each.name]) for each in inputs})

    class WithSections(TyperCommand):
        def collect_usage_pieces(self, ctx: Any) -> list[str]:
            return ["[OPTIONS]", *usage(declaration)]

        def format_options(self, ctx: Any, formatter: Any) -> None:
            for heading, rows in _help_sections(declaration, registry):
                if rows:
                    with formatter.section(heading):
                        formatter.write_dl(rows)

    # typer reads a function's signature, so the callback is given one.
    signature = [_typer_parameter(f"p{n}", each) for n, each in enumerate(inputs + outputs)]
    callback.__signature__ = inspect.Signature(signature)  # type: ignore[attr-defined]
    callback.__annotations__ = {}
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    # \b keeps an indented paragraph from being wrapped.
    details = declaration.details.replace("\n\n    ", "\n\n\b\n    ")
    name, text = declaration.name.split()[-1], f"{declaration.summary}\n\n{details}"
    app.command(name, cls=WithSections, help=text)(callback)
    return typer.main.get_command(app)


def usage(declaration: Declaration) -> list[str]:
    """The command's arguments, as in `A [B]`."""
    return [
        ("{}" if each.default is REQUIRED else "[{}]").format(each.placeholder)
        + "..." * each.is_repeated
        for each in declaration.own
        if each.positional
    ]


def help_label(parameter: NamedParameter) -> str:
    if parameter.positional:
        return parameter.placeholder
    return f"{', '.join(parameter.flags)} {parameter.placeholder}".strip()


def _typer_parameter(name: str, parameter: NamedParameter) -> inspect.Parameter:
    """typer only collects the strings. The declaration checks them, as it does for Python."""
    default = ... if parameter.default is REQUIRED else None
    kind: Any = list[str] if parameter.is_repeated else str
    if parameter.positional:
        # A missing choice is left to the declaration, whose message lists the choices.
        info = typer.Argument(None if parameter.allowed else default, metavar=parameter.placeholder)
    elif parameter.type is bool:
        negative = f"/{parameter.flags[-1]}" if parameter.default is True else ""
        flags = filter(None, [parameter.short, parameter.flag + negative])
        info, kind = typer.Option(parameter.default is True, *flags), bool
    else:
        info = typer.Option(default, *parameter.flags)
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
        yield (
            f"Installed: {kind}",
            [
                (
                    each.name,
                    " ".join([each.summary, *(": ".join(_set_row(o)) for o in each.options)]),
                )
                for each in registry.all(KINDS[kind])
            ],
        )


def _rows(parameters: list[NamedParameter]) -> Rows:
    return [
        (
            help_label(each),
            each.help + f"  [default: {each.shown_default}]" * bool(each.shown_default),
        )
        for each in parameters
        if not each.hidden
    ]


def _set_row(option: Option) -> tuple[str, str]:
    return f"--set {option.name}={option.typed_default}", option.summary
