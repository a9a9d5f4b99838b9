"""`generate` and `pseudowords`: new text and new words from a model."""

from corpuslab.hookspecs import Command, Generator, Speller, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "generate.generate", "pseudowords.pseudowords")


@hookimpl
def corpuslab_generators() -> list[Generator]:
    return load(__name__, "sample.GENERATOR")


@hookimpl
def corpuslab_spellers() -> list[Speller]:
    return load(__name__, "spellers.SYLLABLES", "spellers.NGRAM")
