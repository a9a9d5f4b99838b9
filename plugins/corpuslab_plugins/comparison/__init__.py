"""`compare`: how two texts differ, and whether that is more than chance."""

from corpuslab.hookspecs import Command, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.comparison import compare

    return [compare.compare]
