"""`count`, `kwic` and `text`: what a text contains, and where."""

from corpuslab.hookspecs import Command, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.concordance import count, kwic, text

    return [count.count, kwic.kwic, text.text]
