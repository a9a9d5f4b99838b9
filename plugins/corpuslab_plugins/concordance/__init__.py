"""`count`, `kwic`, `collocates`, `trend` and `text`: what a text contains, and where."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    commands = "count", "kwic", "collocates", "trend", "text"
    return load(__name__, *(f"{name}.{name}" for name in commands))
