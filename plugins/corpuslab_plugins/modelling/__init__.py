"""`train`, `score` and `tune`: n-gram language models."""

from corpuslab.hookspecs import Command, hookimpl


@hookimpl
def corpuslab_commands() -> list[Command]:
    from corpuslab_plugins.modelling import score, train, tune

    return [train.train, score.score, tune.tune]
