"""`segment`: finds words in a text that does not mark them."""

from corpuslab.hookspecs import Command, Segmenter, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.segmentation import segment

    return [segment.segment]


@hookimpl
def corpuslab_segmenters() -> list[Segmenter]:
    from corpuslab_plugins.segmentation import nested_pitman_yor

    return [nested_pitman_yor.SEGMENTER]
