"""The output options, and running a command so that its result goes where they say."""

import io
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from corpuslab.cli import progress_bar, streams
from corpuslab.hookspecs.registry import PluginRegistry, is_reserved
from corpuslab.output import destination
from corpuslab.output.cells import escape_controls
from corpuslab.output.destination import WRITERS_BY_EXTENSION, WRITERS_BY_FORMAT
from corpuslab.output.result import Result
from corpuslab.output.view import SCREEN_ROWS, View
from corpuslab.runtime.errors import CorpuslabError, NotFetchedError
from corpuslab.runtime.memory import format_size
from corpuslab.runtime.parameters import NamedParameter, OptionSet, Parameter, as_strings
from corpuslab.sdk import FileName
from corpuslab.sdk.commands import Declaration, declarations


@dataclass(frozen=True)
class OutputOptions:
    format: Annotated[str, Parameter("What to print.", choices=("table", *WRITERS_BY_FORMAT))] = (
        "table"
    )
    output: Annotated[
        FileName | None,
        Parameter(f"Write a file instead: {' '.join(WRITERS_BY_EXTENSION)}.", short="-o"),
    ] = None
    top: Annotated[
        int | None,
        Parameter(
            "Rows of each ranking; 0 is all.",
            minimum=0,
            default_help=f"{SCREEN_ROWS} on a screen, else all",
        ),
    ] = None
    table: Annotated[str | None, "Give only this table."] = None
    debug: Annotated[bool, "Show the traceback of an error."] = False


OUTPUT = OptionSet("output", "Output", OutputOptions)


def output_parameters(declaration: Declaration) -> list[NamedParameter]:
    taken = [p.flag for p in declaration.own if is_reserved("flag", p.name) and not p.positional]
    if taken:
        raise CorpuslabError(
            f"The command '{declaration.name}' declares {taken[0]}, which every command already "
            "has. Tell its author."
        )
    if not declaration.has_result:
        return [OUTPUT.parameters["debug"]]
    return declaration.without_own(OUTPUT)


def deliver(
    declaration: Declaration, registry: PluginRegistry, given: Mapping[str, Any], to: OutputOptions
) -> None:
    if to.output is not None:  # A bad name must fail before the work, which may be long.
        path = Path(to.output)
        writer = destination.choose_writer(path, to.format)
        destination.check_target(path, _named_paths(declaration, given))
    result, data = _run(declaration, registry, given), io.BytesIO()
    with progress_bar.shown():
        view = result._view(to.top, to.table)
        if to.output is not None:
            destination.save(view, path, writer, result._input_paths)
        elif to.format in WRITERS_BY_FORMAT:
            WRITERS_BY_FORMAT[to.format](view, data)
    try:
        if to.output is not None:
            streams.say(f"Wrote {to.output}")
        elif to.format in WRITERS_BY_FORMAT:
            streams.print_data(data.getvalue())
        else:
            _show(result._view(SCREEN_ROWS if to.top is None else to.top, to.table))
        sys.stdout.flush()
    finally:  # These come last, where they are seen, and even if `head` has closed the pipe.
        for note in view.layout.reading_notes if to.format == "table" else ():
            streams.say(f"Note: {note}")
        for warning in result.warnings:
            streams.warn(warning)


def _run(declaration: Declaration, registry: PluginRegistry, given: Mapping[str, Any]) -> Result:
    while True:
        try:
            with progress_bar.shown():
                return declaration.call(registry, given)
        except NotFetchedError as error:
            if not _offer_to_fetch(error.names, registry):
                raise


def _offer_to_fetch(names: Sequence[str], registry: PluginRegistry) -> bool:
    """Whether the texts were downloaded. Only a person at a terminal is asked."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    from corpuslab.corpus.catalogue import catalogue

    streams.say("Not here or in the library, but in the catalogue:")
    for entry in map(catalogue().__getitem__, names):
        size = format_size(entry.size)
        streams.say(f"{entry.name}: {entry.title} ({size}). {entry.credit} {entry.terms}")
    print("Download now? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        return False
    with progress_bar.shown():
        fetched = declarations(registry)["corpus fetch"].call(registry, {"names": names})
    streams.say(fetched.sentence)
    return True


def _named_paths(declaration: Declaration, given: Mapping[str, Any]) -> list[Path]:
    values = (given[each.name] for each in declaration.own if each.path and given[each.name])
    return [Path(name) for value in values for name in as_strings(value)]


def _show(view: View) -> None:
    if view.is_plain:
        lines = (f"{escape_controls(line)}\n" for line, *_ in view.one_table())
        streams.print_data("".join(lines).encode())
        return
    from corpuslab.output import terminal

    screen = streams.console(sys.stdout)
    streams.print_lines(screen, terminal.lines(view, screen.width))
