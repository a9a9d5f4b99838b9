"""`before`, `after`, `bayes` and `restore`: queries on a text, a model or a table."""

from corpuslab.hookspecs import Command, Query, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(
        __name__, "before_after.before", "before_after.after", "restore.restore", "bayes.bayes"
    )


@hookimpl
def corpuslab_queries() -> list[Query]:
    return load(__name__, "lift.BEFORE", "lift.AFTER")
