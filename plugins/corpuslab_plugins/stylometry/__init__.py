"""`distances` and `attribute`: compare many texts by their most frequent n-grams."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "distances.distances", "attribute.attribute")
