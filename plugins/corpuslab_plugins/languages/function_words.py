"""Each language's function words: articles, pronouns, prepositions, conjunctions, auxiliaries.

The lists in function_words.txt are model-written, and keep to those closed classes. The others come
from the stop-words package. Its lists for some large languages also have words such as "world".
"""

from functools import cache
from importlib.resources import files

_OWN = ["ca", "de", "el", "en", "es", "fr", "grc", "it", "ja", "la", "nl", "pt", "ru", "tr", "zh"]
_FROM_PACKAGE = [
    *("ar", "bg", "cs", "da", "fa", "fi", "gu", "he", "hi", "hu", "id", "ko", "ms", "nb", "pl"),
    *("ro", "sk", "sv", "uk", "vi"),
]
LANGUAGES = (*_OWN, *_FROM_PACKAGE)


@cache
def of(code: str) -> frozenset[str]:
    if code in _OWN:
        return frozenset(_own_lists()[code])
    import stop_words

    return frozenset(word for word in stop_words.get_stop_words(code) if " " not in word)


@cache
def _own_lists() -> dict[str, list[str]]:
    """The file has a paragraph for each language, whose first word is its code."""
    text = files(__package__).joinpath("function_words.txt").read_text("utf-8")
    return {words[0]: words[1:] for words in map(str.split, text.split("\n\n"))}
