"""Runs a command, and prints or saves its result as the output options say."""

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
    table: Annotated[str | None, "Print or save only this table."] = None
    debug: Annotated[bool, "Show the traceback of an error."] = False


OUTPUT = OptionSet("output", "Output", OutputOptions)
Values = Mapping[str, Any]  # the value that the user gave for each of a command's parameters


def output_parameters(declaration: Declaration) -> list[NamedParameter]:
    """Return the output options that a command takes. Refuse a command that redeclares one."""
    clashes = [
        p.flag
        for p in declaration.own_parameters
        if is_reserved("flag", p.name) and not p.positional
    ]
    if clashes:
        raise CorpuslabError(
            f"The command '{declaration.name}' declares {clashes[0]}, which every command already "
            "has. Tell its author."
        )
    if not declaration.has_result:
        return [OUTPUT.parameters["debug"]]
    return declaration.without_own(OUTPUT)


def deliver(
    declaration: Declaration, registry: PluginRegistry, values: Values, options: OutputOptions
) -> None:
    if options.output is not None:  # Check the file's name before the work, which may be long.
        path = Path(options.output)
        writer = destination.choose_writer(path, options.format)
        destination.check_target(path, _named_paths(declaration, values))
    result, data = _run(declaration, registry, values), io.BytesIO()
    with progress_bar.shown():
        view = result._view(options.top, options.table)
        if options.output is not None:
            destination.save(view, path, writer, result._input_paths)
        elif options.format in WRITERS_BY_FORMAT:
            WRITERS_BY_FORMAT[options.format](view, data)
    try:
        if options.output is not None:
            streams.say(f"Wrote {options.output}")
            if path.suffix == ".txt" and destination.is_input(path, result._input_paths):
                streams.warn("That file is in a folder of texts, and will be read as one. Move it.")
        elif options.format in WRITERS_BY_FORMAT:
            streams.print_data(data.getvalue())
        else:
            _show(result._view(SCREEN_ROWS if options.top is None else options.top, options.table))
        sys.stdout.flush()
    finally:  # Notes and warnings come last to be seen, even if `head` has closed the pipe.
        for note in view.layout.reading_notes if options.format == "table" else ():
            streams.say(f"Note: {note}")
        for warning in result.warnings:
            streams.warn(warning)


def _run(declaration: Declaration, registry: PluginRegistry, values: Values) -> Result:
    while True:
        try:
            with progress_bar.shown():
                return declaration.call(registry, values)
        except NotFetchedError as error:
            if not _offer_to_fetch(error.names, registry):
                raise


def _offer_to_fetch(names: Sequence[str], registry: PluginRegistry) -> bool:
    """Ask to download texts, if the user is at a terminal. Return whether they were downloaded."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    from corpuslab.corpus.catalogue import catalogue

    streams.say("Not a file or a text in your library, but in the catalogue of downloads:")
    for entry in map(catalogue().__getitem__, names):
        size = format_size(entry.size)
        streams.say(f"{entry.name}: {entry.title} ({size}). {entry.credit} {entry.terms}")
    print("Download now? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        return False
    with progress_bar.shown():
        result = declarations(registry)["corpus fetch"].call(registry, {"names": names})
    streams.say(result.sentence)
    return True


def _named_paths(declaration: Declaration, values: Values) -> list[Path]:
    paths = (
        values[each.name] for each in declaration.own_parameters if each.path and values[each.name]
    )
    return [Path(name) for value in paths for name in as_strings(value)]


def _show(view: View) -> None:
    if view.is_plain:
        lines = (f"{escape_controls(line)}\n" for line, *_ in view.one_table())
        streams.print_data("".join(lines).encode())
        return
    from corpuslab.output import terminal

    screen = streams.console(sys.stdout)
    streams.print_lines(screen, terminal.lines(view, screen.width))
