"""`distances` and `attribute`: compare many texts by their most frequent n-grams."""

from corpuslab.hookspecs import Command, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.stylometry import attribute, distances

    return [distances.distances, attribute.attribute]
