"""`generate` and `pseudowords`: new text and new words from a model."""

from corpuslab.hookspecs import Command, Generator, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.generators import generate, pseudowords

    return [generate.generate, pseudowords.pseudowords]


@hookimpl
def corpuslab_generators() -> list[Generator]:
    from corpuslab_plugins.generators import sample

    return [sample.GENERATOR]
