"""A command: call one function of the API, and deliver its result as the output flags ask."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from corpuslab.cli import progress_bar, streams
from corpuslab.cli.fetching import offer_to_fetch
from corpuslab.cli.flags import FORMAT, OUTPUT_FLAGS
from corpuslab.errors import NotFetchedError
from corpuslab.host import PluginRegistry, kind_name
from corpuslab.output import destination
from corpuslab.output.cells import escape_controls
from corpuslab.output.document import asides
from corpuslab.output.view import SCREEN_ROWS, TOP, View

if TYPE_CHECKING:
    from corpuslab.hookspecs import Contribution
    from corpuslab.output.result import Result


def api(name: str) -> Callable[..., Result]:
    """The API's function of that name, imported only when it is called: help needs no numpy."""

    def call(*arguments: Any, **options: Any) -> Result:
        result: Result = getattr(import_module("corpuslab"), name)(*arguments, **options)
        return result

    return call


class ResultCommand(click.Command):
    def __init__(
        self,
        name: str,
        summary: str,
        function: Callable[..., Result],
        *,
        arguments: Sequence[click.Argument] = (),
        sections: Mapping[str, Sequence[click.Option]] | None = None,
        kinds: Sequence[type[Contribution]] = (),
    ) -> None:
        """`sections` are the flags under their headings; help lists what there is of `kinds`."""
        self._function, self._arguments, self._kinds = function, arguments, kinds
        self._sections = {**(sections or {}), "Output": OUTPUT_FLAGS}
        flags = [flag for section in self._sections.values() for flag in section]
        super().__init__(name, params=[*arguments, *flags], help=summary)

    def invoke(self, ctx: click.Context) -> None:
        given: dict[str, Any] = dict(ctx.params)
        printed, output = FORMAT.parse(given.pop("format")), given.pop("output")
        top, table = given.pop("top"), given.pop("table")
        top = None if top is None else TOP.parse(top)
        values = [given.pop(str(argument.name)) for argument in self._arguments]
        if output is not None:
            # Before the work, which may be long.
            named = zip(self._arguments, values, strict=True)
            texts = [v for each, v in named if isinstance(v, str) and each.name != "string"]
            path, places = Path(output), list(map(Path, texts))
            writer = destination.format_of(path, printed)
            destination.check_target(path, places)

        data = io.BytesIO()
        try:
            with progress_bar.shown():
                result = self._function(*values, **given)
        except NotFetchedError as error:
            if not offer_to_fetch(error.names):
                raise
            return self.invoke(ctx)
        with progress_bar.shown():
            view = result._view(top, table)
            if output is not None:
                destination.save(view, path, writer, result._places)
            elif printed in destination.PRINTED:
                destination.PRINTED[printed](view, data)
        try:
            if output is not None:
                streams.say(f"Wrote {output}")
            elif printed in destination.PRINTED:
                streams.print_data(data.getvalue())
            else:
                _show(result._view(SCREEN_ROWS if top is None else top, table))
            sys.stdout.flush()
        finally:  # Last, where they are seen, and even if `head` has closed the pipe.
            for aside in asides(view):
                if printed == "table" or not aside.startswith("Note"):
                    streams.say(aside)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, flags in self._sections.items():
            with formatter.section(heading):
                formatter.write_dl([row for flag in flags if (row := flag.get_help_record(ctx))])
        host = PluginRegistry()
        for kind in self._kinds:
            with formatter.section(f"Installed: {kind_name(kind)}"):
                formatter.write_dl([_help_row(each) for each, _ in host.contributions(kind)])


def _help_row(contribution: Contribution) -> tuple[str, str]:
    options = (
        f"--set {each.name}={each.typed_default}: {each.summary}" for each in contribution.options
    )
    return contribution.name, " ".join([contribution.summary, *options])


def _show(view: View) -> None:
    if view.is_plain:
        streams.print_data(
            "".join(f"{escape_controls(line)}\n" for line, *_ in view.one_table()).encode()
        )
        return
    from corpuslab.output import terminal

    screen = streams.console(sys.stdout)
    streams.print_lines(screen, terminal.lines(view, screen.width))
