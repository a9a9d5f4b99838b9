"""`before`, `after`, `bayes` and `restore`: queries on a text, a model or a table."""

from corpuslab.hookspecs import Command, Query, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.queries import bayes, before_after, restore

    return [before_after.before, before_after.after, restore.restore, bayes.bayes]


@hookimpl
def corpuslab_queries() -> list[Query]:
    from corpuslab_plugins.queries import lift

    return [lift.BEFORE, lift.AFTER]
