"""Stylometry: `distances`, `attribute`, `cluster`, `hands` and `classes`."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load

_COMMANDS = "distances", "attribute", "cluster", "hands", "classes"


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, *(f"{name}.{name}" for name in _COMMANDS))
