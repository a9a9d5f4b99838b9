"""`corpus`, `cache` and `plugins`: the user's stored texts, cached counts and plugins."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    corpus = [f"library.corpus_{action}" for action in ("add", "list", "show", "fetch", "remove")]
    return load(__name__, *corpus, "cache.cache", "plugins.plugins")
