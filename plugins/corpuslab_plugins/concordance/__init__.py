"""`count`, `kwic` and `text`: what a text contains, and where."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "count.count", "kwic.kwic", "text.text")
