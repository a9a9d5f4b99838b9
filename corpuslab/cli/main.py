"""The entry point. The exit status is 0 for success, 2 for a usage error and 1 for other errors."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

from corpuslab.cli import streams
from corpuslab.cli.commands import typer_command
from corpuslab.cli.menu import Menu
from corpuslab.hookspecs import Command
from corpuslab.hookspecs.registry import PluginRegistry
from corpuslab.runtime.errors import CorpuslabError, UsageError, describe
from corpuslab.runtime.version import __version__
from corpuslab.sdk.commands import Declaration

_INTERRUPTED = 130  # the shell's exit status for Ctrl-C: 128 + SIGINT
# Given a default for "help", typer treats -h as a plain switch, and does not import pydantic.
_HELP: dict[str, Any] = {"help_option_names": ["-h", "--help"], "default_map": {"help": False}}


class LazyGroup(TyperGroup):
    """Builds a typer command only when the user names it. `ctx.obj` is the `Menu` of commands."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(self._entries(ctx))

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        entry, registry = self._entries(ctx).get(cmd_name), ctx.obj.registry
        if entry is None:
            raise registry.unknown(Command, cmd_name, self.list_commands(ctx))
        if isinstance(entry, Declaration):
            return typer_command(entry, registry)
        return LazyGroup(
            name=entry.name, help=entry.summary, rich_markup_mode=None, context_settings=_HELP
        )

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        default = ctx.obj.entries()[self.name].default if ctx.parent else "--help"
        return super().parse_args(ctx, args or [default])

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, each.summary) for name, each in self._entries(ctx).items()])
        for warning in ctx.obj.registry.warnings:
            streams.warn(warning)

    def _entries(self, ctx: Any) -> dict[str, Any]:
        menu: Menu = ctx.obj
        return menu.entries(self.name if ctx.parent else None)


def _print_version(requested: bool) -> None:
    if requested:
        print(f"corpuslab {__version__}")
        raise typer.Exit


app = typer.Typer(
    name="corpuslab",
    cls=LazyGroup,
    add_completion=False,
    rich_markup_mode=None,
    epilog="To begin, compare two of the samples: corpuslab compare harbour essay",
    context_settings={**_HELP, "max_content_width": 100},
)


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")] = False,
) -> None:
    """Corpus analysis for the humanities."""


def main() -> NoReturn:
    # No command multiplies large matrices, and starting BLAS threads takes noticeable time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Commands leave few reference cycles, and searching for them takes a tenth of a short run.
    gc.set_threshold(200_000)
    status = run(sys.argv[1:])
    gc.freeze()  # Skip the garbage collection at exit too.
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    streams.tolerate_any_encoding()
    group, menu = typer.main.get_command(app), Menu(PluginRegistry())
    try:
        with group.make_context("corpuslab", list(arguments), obj=menu) as context:
            group.invoke(context)
        sys.stdout.flush()
    except typer.Exit as exit_:
        return exit_.exit_code
    except (KeyboardInterrupt, typer.Abort):
        return _INTERRUPTED
    except typer.TyperException as error:
        error_context = getattr(error, "ctx", None)
        command = error_context.command_path if error_context else "corpuslab"
        streams.say_error(f"{error.format_message().rstrip('.')}. See `{command} --help`.")
        return 2
    except Exception as error:
        if streams.is_closed_pipe(error):
            streams.abandon_output()
            return 0
        if "--debug" in arguments:
            raise
        for warning in error.warnings if isinstance(error, CorpuslabError) else ():
            streams.warn(warning)
        streams.say_error(_message(error))
        return 2 if isinstance(error, UsageError) else 1
    return 0


def _message(error: Exception) -> str:
    if isinstance(error, CorpuslabError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The memory ran out. Try a lower -n, or fewer texts at once."
    return f"{describe(error)}\nThis was not foreseen; --debug shows where it happened."
