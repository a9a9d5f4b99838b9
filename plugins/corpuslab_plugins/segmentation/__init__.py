"""`segment`: finds words in a text that does not mark them."""

from corpuslab.hookspecs import Command, Segmenter, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "segment.segment")


@hookimpl
def corpuslab_segmenters() -> list[Segmenter]:
    return load(__name__, "nested_pitman_yor.SEGMENTER")
