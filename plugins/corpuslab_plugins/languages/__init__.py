"""The built-in languages: their codes, lower case, function words, lemmas and so on."""

from corpuslab.hookspecs import Language, hookimpl
from corpuslab_plugins import load


@hookimpl
def corpuslab_languages() -> list[Language]:
    return list(load(__name__, "table.LANGUAGES")[0])
