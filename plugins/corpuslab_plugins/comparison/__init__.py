"""`compare`: how two texts differ, and whether that is more than chance."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "compare.compare")
