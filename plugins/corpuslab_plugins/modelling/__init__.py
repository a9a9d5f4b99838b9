"""`train`, `score` and `tune`: n-gram language models."""

from corpuslab.hookspecs import Command, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_commands() -> list[Command]:
    return load(__name__, "train.train", "score.score", "tune.tune")
