"""Makes the command reference again, from the program: python docs/reference.py"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from corpuslab.cli.commands import help_label, usage
from corpuslab.cli.delivery import OUTPUT
from corpuslab.cli.menu import Menu
from corpuslab.hookspecs import Contribution
from corpuslab.hookspecs.registry import KINDS, PluginRegistry
from corpuslab.runtime.parameters import NamedParameter
from corpuslab.sdk import MODEL, PREPARING, READING
from corpuslab.sdk.commands import Declaration

Row = tuple[str, ...]
_NOTICE = "<!-- Made by docs/reference.py. Change the program, and run that. -->"
_SHARED_PAGE = "shared-options.md"
_SHARED = {each.name: each for each in (READING, PREPARING, MODEL, OUTPUT)}
_MENU = Menu(PluginRegistry(built_in_only=True))


def pages() -> dict[str, str]:
    parts = {"commands.md": _commands_page(), _SHARED_PAGE: _shared_page()}
    return {name: "\n\n".join(page) + "\n" for name, page in parts.items()}


def _commands_page() -> Iterator[str]:
    yield from ("# Commands", _NOTICE)
    yield (
        "`--help` after a command shows all its options, and `corpuslab --version` shows the "
        "version. An option marked … may be repeated."
    )
    yield " · ".join(f"[{name}](#{name.replace(' ', '-')})" for name in _MENU.declarations)
    for declaration in _MENU.declarations.values():
        yield from _described(declaration)


def _shared_page() -> Iterator[str]:
    yield from ("# Shared options", _NOTICE)
    yield "Each [command](commands.md) says which sets it takes. … marks what may be repeated."
    for name, options in _SHARED.items():
        yield from (f"## {name.capitalize()}", _option_table(options.parameters.values()))
    parameters = (p for each in _MENU.declarations.values() for p in each.parameters.values())
    flags = {each.plugin: each.flag for each in parameters if each.plugin}
    rows = (
        _plugin_row(flag, each)
        for kind, flag in sorted(flags.items())
        for each in _MENU.registry.all(KINDS[kind])
    )
    yield from ("## Built-in plugins", _table(("option", "what it is", "`--set`"), rows))


def _described(command: Declaration) -> Iterator[str]:
    prose, _, verbatim = f"{command.summary} {command.details}".partition("\n\n    ")
    own, links = list(command.own), []
    for options, parameters in command.shared:
        usual = _SHARED[options.name].parameters
        # What a command has changed in a shared option is listed with its own options.
        own += [each for each in parameters if each != usual[each.name]]
        lacking = [f"`{each.flag}`" for each in parameters if each.hidden]
        but = f" (but for {', '.join(lacking)})" if lacking else ""
        links.append(f"[{options.name}]({_SHARED_PAGE}#{options.name}){but}")
    links += [f"[output]({_SHARED_PAGE}#output)"] * command.has_result
    shared = f" Shared options: {', '.join(links)}." if links else ""
    yield f"## {command.name}"
    yield f"`{' '.join(['corpuslab', command.name, *usage(command)])}` — {_prose(prose)}{shared}"
    if verbatim:
        yield f"    {verbatim}"
    if own:
        yield _option_table(own)


def _option_table(parameters: Iterable[NamedParameter]) -> str:
    rows = (
        (f"`{help_label(each)}`{' …' * each.is_repeated}", _prose(each.help), each.shown_default)
        for each in parameters
        if not each.hidden
    )
    return _table(("argument or option", "effect", "default"), rows)


def _plugin_row(flag: str, contribution: Contribution) -> Row:
    options = (
        f"`{each.name}={each.typed_default}` {_prose(each.summary)}"
        for each in contribution.options
    )
    return f"`{flag} {contribution.name}`", _prose(contribution.summary), " ".join(options)


def _table(columns: Row, rows: Iterable[Row]) -> str:
    lines = (
        " | ".join(cell.replace("|", r"\|") for cell in row)
        for row in [columns, ("---",) * len(columns), *rows]
    )
    return "\n".join(f"| {line} |" for line in lines)


def _prose(text: str) -> str:
    """On one line, and with no <s> that Markdown would take for a tag."""
    return re.sub(r"(</?\w+>)", r"`\1`", " ".join(text.split()))


if __name__ == "__main__":
    for name, page in pages().items():
        Path(__file__).with_name(name).write_text(page, "utf-8", newline="\n")
