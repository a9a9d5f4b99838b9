"""`compare` and `keywords`: how texts or groups of works differ, and whether by chance."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "compare.compare", "keywords.keywords")
