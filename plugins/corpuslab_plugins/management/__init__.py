"""`corpus`, `cache` and `plugins`: the library, the cache and what is installed."""

from corpuslab.hookspecs import Command, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.management import cache, library, plugins

    return [
        library.corpus_add,
        library.corpus_list,
        library.corpus_show,
        library.corpus_fetch,
        library.corpus_remove,
        cache.cache,
        plugins.plugins,
    ]
