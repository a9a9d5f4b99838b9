"""`distances` and `attribute`: many texts, each described by its most frequent features."""

from corpuslab.hookspecs import Command, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.stylometry import attribute, distances

    return [distances.distances, attribute.attribute]
