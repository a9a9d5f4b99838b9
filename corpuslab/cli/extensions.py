"""The commands that plugins add."""

from typing import Any

import click

from corpuslab.cli import streams
from corpuslab.cli.asking_commands import query_command
from corpuslab.cli.flags import OUTPUT_FLAGS, flag
from corpuslab.cli.running import ResultCommand
from corpuslab.errors import CorpuslabError
from corpuslab.hookspecs import Command, Query
from corpuslab.host import PluginRegistry, plugin_errors
from corpuslab.options import as_keywords
from corpuslab.output.result import Result


class ExtensibleGroup(click.Group):
    """Plugins are looked for only when a name is not a built-in command's, and for help."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*self.commands, *(each.name for each in self._added(ctx))]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        for added in self._added(ctx):
            if added.name == cmd_name and isinstance(added, Command):
                return _as_click(added, _host(ctx))
            if added.name == cmd_name and isinstance(added, Query):
                return query_command(added.name, added.summary, added.side)
        raise _host(ctx).unknown(Command, cmd_name, self.list_commands(ctx))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows = [(name, each.get_short_help_str(80)) for name, each in self.commands.items()]
        rows += [(each.name, each.summary) for each in self._added(ctx)]
        with formatter.section("Commands"):
            formatter.write_dl(rows)
        for warning in _host(ctx).warnings:
            streams.say(f"Warning: {warning}")

    def _added(self, ctx: click.Context) -> list[Command | Query]:
        commands, queries = _host(ctx).contributions(Command), _host(ctx).contributions(Query)
        return [c for c, _ in commands] + [q for q, _ in queries if q.name not in self.commands]


def _host(ctx: click.Context) -> PluginRegistry:
    if "corpuslab.host" not in ctx.meta:
        ctx.meta["corpuslab.host"] = PluginRegistry()
    host: PluginRegistry = ctx.meta["corpuslab.host"]
    return host


def _as_click(command: Command, host: PluginRegistry) -> click.Command:
    flags = [flag(option) for option in command.options]
    if taken := {each.name for each in flags} & {each.name for each in OUTPUT_FLAGS}:
        raise CorpuslabError(
            f"The command '{command.name}' declares --{taken.pop()}, which every command already "
            "has. Tell its author."
        )

    def call(*arguments: str, **given: Any) -> Result:
        declared = zip(command.options, flags, strict=True)
        options = {option.name: option.parse(given[str(each.name)]) for option, each in declared}
        with plugin_errors(command):
            result = command.run(*arguments, **as_keywords(options))
            if not isinstance(result, Result):
                raise TypeError("it must return a corpuslab.Result")
        result.warnings = list(dict.fromkeys(host.warnings + result.warnings))
        return result

    arguments = [click.Argument([name]) for name in command.arguments]
    sections = {"Options": flags} if flags else {}
    return ResultCommand(
        command.name, command.summary, call, arguments=arguments, sections=sections
    )
