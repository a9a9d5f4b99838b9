"""Writes results to standard output and messages to standard error, in any console encoding."""

from __future__ import annotations

import codecs
import errno
import io
import os
import sys
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, TextIO

from corpuslab.output.cells import escape_controls

if TYPE_CHECKING:
    from rich.console import Console

    from corpuslab.output.terminal import Line

_TO_ASCII = {"␣": "_", "…": "~", "─": "-", "“": '"', "”": '"', "‖": "|"}
_TO_ASCII |= dict(zip("▁▂▃▄▅▆▇█▏▎▍▌▋▊▉×", "_.:-=+*#...::::x", strict=True))


def tolerate_any_encoding() -> None:
    """Write UTF-8 to files and pipes, for which Windows would choose a legacy code page.

    A character that a console lacks is written as a near equivalent, or else as \\u3042.
    """

    def substitute(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        missing = error.object[error.start : error.end]
        return "".join(_TO_ASCII.get(each) or ascii(each)[1:-1] for each in missing), error.end

    codecs.register_error("corpuslab", substitute)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="corpuslab")


def console(stream: TextIO) -> Console:
    from rich.console import Console

    class RaisingConsole(Console):  # By default, rich exits on a broken pipe.
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError

    # Output to a file or a pipe is the same whatever window it was started from.
    width = None if stream.isatty() or "COLUMNS" in os.environ else 80
    return RaisingConsole(file=stream, width=width, markup=False, emoji=False, highlight=False)


def print_lines(screen: Console, lines: Iterable[Line]) -> None:
    from rich.segment import SegmentLines

    remaining = iter(lines)
    while batch := list(islice(remaining, 1000)):
        screen.print(SegmentLines(batch, new_lines=True), crop=False)


def print_data(data: bytes) -> None:
    """Write exact UTF-8 to a pipe or a file. For a terminal, control codes are escaped."""
    if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        sys.stdout.write("\n".join(map(escape_controls, data.decode().split("\n"))))
        return
    sys.stdout.flush()
    unwritten = memoryview(data)
    while unwritten:  # An unbuffered stream may take only a part.
        unwritten = unwritten[sys.stdout.buffer.write(unwritten) or 0 :]


def warn(warning: str) -> None:
    say(f"Warning: {warning}", "yellow")


def say(message: str, colour: str | None = None) -> None:
    """Write a notice to standard error: wrapped in a terminal, and on one line in a log."""
    if sys.stderr.isatty():
        from rich.style import Style

        from corpuslab.output.terminal import paragraph

        screen = console(sys.stderr)
        style = Style(color=colour) if colour else None
        print_lines(screen, paragraph(message, screen.width, style))
    else:
        print(escape_controls(message), file=sys.stderr)


def say_error(message: str) -> None:
    print("Error: " + "\n".join(map(escape_controls, message.split("\n"))), file=sys.stderr)


def is_closed_pipe(error: BaseException) -> bool:
    """Whether the program that reads our output has gone. Windows reports that as EINVAL."""
    is_windows_pipe = sys.platform == "win32" and not sys.stdout.isatty()
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (is_windows_pipe and is_invalid)


def abandon_output() -> None:
    """After a pipe has closed, keep Python's final flush from printing an error."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
