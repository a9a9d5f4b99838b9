"""`corpus`, `cache` and `plugins`: the library, the cache and what is installed."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(
        __name__,
        "library.corpus_add",
        "library.corpus_list",
        "library.corpus_show",
        "library.corpus_fetch",
        "library.corpus_remove",
        "cache.cache",
        "plugins.plugins",
    )
