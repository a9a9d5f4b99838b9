"""Makes the command reference again, from the program: python docs/reference.py"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from corpuslab.cli.commands import corpuslab
from corpuslab.cli.flags import OUTPUT_FLAGS, READING_FLAGS, RECIPE_FLAGS, TEXT_HELP
from corpuslab.cli.model_flags import TRAINING
from corpuslab.cli.running import ResultCommand
from corpuslab.cli.suggestions import PLUGIN_FLAGS
from corpuslab.hookspecs import Contribution
from corpuslab.host import PluginRegistry

Row = tuple[str, ...]
_NOTICE = "<!-- Made by docs/reference.py. Change the program, and run that. -->"
_SHARED_PAGE = "shared-options.md"
_SHARED = {
    "reading": READING_FLAGS,
    "preparing": RECIPE_FLAGS,
    "training": TRAINING,
    "output": OUTPUT_FLAGS,
}


def pages() -> dict[str, str]:
    parts = {"commands.md": _commands_page(), _SHARED_PAGE: _shared_page()}
    return {name: "\n\n".join(page) + "\n" for name, page in parts.items()}


def _commands_page() -> Iterator[str]:
    commands = dict(_commands(corpuslab))
    yield from ("# Commands", _NOTICE)
    yield (
        f"{TEXT_HELP} `--help` after a command shows all its options, and `corpuslab --version` "
        "shows the version. An option marked … may be repeated."
    )
    yield " · ".join(f"[{name}](#{name.replace(' ', '-')})" for name in commands)
    for name, command in commands.items():
        yield from _described(name, command)


def _shared_page() -> Iterator[str]:
    yield from ("# Shared options", _NOTICE)
    yield "Each [command](commands.md) says which groups it takes. … marks what may be repeated."
    for heading, options in _SHARED.items():
        yield from (f"## {heading.capitalize()}", _option_table(options))
    host = PluginRegistry()
    built_in = (
        _plugin_row(flag, each)
        for flag, kind in PLUGIN_FLAGS.items()
        for each, plugin in host.contributions(kind)
        if plugin.package == "corpuslab"
    )
    yield from ("## Built-in plugins", _table(("option", "what it is", "`--set`"), built_in))


def _commands(group: click.Group, prefix: str = "") -> Iterator[tuple[str, click.Command]]:
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from _commands(command, f"{name} ")
        else:
            yield prefix + name, command


def _described(name: str, command: click.Command) -> Iterator[str]:
    # With the program's settings, since a command keeps the help flags of its first context.
    context = click.Context(command, **corpuslab.context_settings)
    usage = " ".join(["corpuslab", name, *command.collect_usage_pieces(context)[1:]])
    prose, _, verbatim = (command.help or "").replace(TEXT_HELP, "").partition("\b\n")
    params = command.params if isinstance(command, ResultCommand) else []
    own, links = [each for each in params if isinstance(each, click.Option)], []
    for heading, group in _SHARED.items():
        # A command with only a few of a group lists those as its own.
        if len(lacking := [each for each in group if each not in own]) <= 1:
            own = [each for each in own if each not in group]
            but = "".join(f" (but for `{each.opts[-1]}`)" for each in lacking)
            links.append(f"[{heading}]({_SHARED_PAGE}#{heading}){but}")
    shared = f" Shared options: {', '.join(links)}." if links else ""
    yield f"## {name}"
    yield f"`{usage}` — {_prose(prose)}{shared}"
    if verbatim:
        yield "\n".join(f"    {line}" for line in verbatim.splitlines())
    if own:
        yield _option_table(own)


def _option_table(options: Iterable[click.Option]) -> str:
    return _table(("option", "effect", "default"), map(_option_row, options))


def _option_row(option: click.Option) -> Row:
    effect, _, default = (option.help or "").partition("[default: ")
    default = str(option.default) if option.show_default else default.removesuffix("]")
    typed = f"{', '.join(option.opts)} {option.metavar or ''}".strip()
    return f"`{typed}`{' …' * option.multiple}", _prose(effect), default


def _plugin_row(flag: str, contribution: Contribution) -> Row:
    options = (
        f"`{each.name}={each.typed_default}` {_prose(each.summary)}"
        for each in contribution.options
    )
    return f"`--{flag} {contribution.name}`", _prose(contribution.summary), " ".join(options)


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
