"""Normalises a string to look for, as a `Recipe` has normalised the text.

In a search for words, `*` stands for any characters of one word, and `|` parts alternative words.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import regex

from corpuslab.runtime.errors import UsageError
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.preparation import prepared_characters
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.search import WILDCARD, Phrase, matching_symbols
from corpuslab.texts.tokenizing import UNSPACED_LETTER
from corpuslab.texts.words import PUNCTUATION, tokenize

# A Japanese or Chinese keyboard types the full-width forms. A backslash makes each one ordinary.
_STAR, _BAR, _ESCAPE = r"(?<!\\)[*＊]+", r"(?<!\\)[|｜]", r"\\(?=[*＊|｜])"


class SearchQuery(NamedTuple):
    phrase: Phrase
    is_literal: bool  # whether it has no wildcard and no alternatives
    dropped: str  # the punctuation that was typed, but is not searched for

    def __str__(self) -> str:
        return " ".join(map("|".join, self.phrase)).replace(WILDCARD, "*")


def has_wildcards(query: str) -> bool:
    return bool(regex.search(f"{_STAR}|{_BAR}", query))


def parse_query(query: str, recipe: Recipe, text: JoinedText | None = None) -> SearchQuery:
    """Read a search string. Among characters and under --raw, `*` and `|` stand for themselves.

    With the `text` to search, a word is spelt as that text has it: see `as_in_text`.
    """
    is_literal = not (_knows_wildcards(recipe) and has_wildcards(query))
    typed = [[query]] if is_literal else _alternatives(query)
    phrase, dropped = [], ""
    for place in typed:
        alternatives = []
        for each in (unescaped(each, recipe) for each in place):
            prepared = (prepared_query if is_literal else _prepared_words)(each, recipe)
            if text is not None and recipe.unit == "word":
                prepared = " ".join(as_in_text(each, prepared.split(" "), text, recipe))
            dropped += dropped_punctuation(each, prepared, recipe)
            alternatives.append(prepared)
        phrase.append(tuple(dict.fromkeys(filter(None, alternatives))))
    if not any(phrase):
        raise _nothing_left(query, recipe)
    return SearchQuery(tuple(filter(None, phrase)), is_literal, "".join(dict.fromkeys(dropped)))


def unescaped(query: str, recipe: Recipe) -> str:
    return regex.sub(_ESCAPE, "", query) if _knows_wildcards(recipe) else query


def _knows_wildcards(recipe: Recipe) -> bool:
    return recipe.unit == "word" and not recipe.raw


def dropped_punctuation(typed: str, prepared: str, recipe: Recipe) -> str:
    """The marks of `typed` that are missing from `prepared`, each once."""
    if recipe.raw or recipe.layer == "pos":
        return ""
    whole = prepared_string(typed, replace(recipe, no_punctuation=False))
    return "".join(Counter(regex.findall(PUNCTUATION, whole)) - Counter(prepared))


def _alternatives(query: str) -> list[list[str]]:
    """For each place in the phrase, the words that may stand there."""
    closed_up = regex.sub(rf"\s*({_BAR})\s*", r"\1", regex.sub(_STAR, WILDCARD, query))
    places = [regex.split(_BAR, place) for place in closed_up.split()]
    if not all(map(all, places)):
        raise UsageError(
            "| needs a word on each side, as in eye|eyes. For the mark itself, write \\|."
        )
    return places


def prepared_query(query: str, recipe: Recipe) -> str:
    """Normalise a literal string like the text. With `--unit char`, keep a space at either end."""
    if recipe.unit == "word":
        prepared = _prepared_words(query, recipe)
    elif recipe.raw:
        prepared = query
    else:
        prepared = prepared_string(query, recipe)
        if not recipe.no_spaces and (prepared or query.isspace()):
            before = " " if query[0].isspace() else ""
            after = " " if prepared and query[-1].isspace() else ""
            prepared = before + prepared + after
    if not prepared:
        raise _nothing_left(query, recipe)
    if "\n" in prepared:
        raise UsageError("The string to look for would run over the end of a line. Give a part.")
    return prepared


def _prepared_words(query: str, recipe: Recipe) -> str:
    # In scripts without spaces, a search ignores word boundaries, so leave the query unsplit.
    has_unspaced = bool(regex.search(f"(?V1){UNSPACED_LETTER}", query))
    return " ".join(_query_words(query, recipe, cut_inside_runs=not has_unspaced))


def _nothing_left(query: str, recipe: Recipe) -> UsageError:
    remedy = "Give one."
    if query and recipe.removals():
        remedy = f"Drop {' '.join(recipe.removals())}, or give another."
    elif query.strip() and recipe.unit == "word":
        remedy = "For punctuation, use --keep-punctuation or --unit char, in place of --unit word."
    return UsageError(f"Nothing is left of the string to look for. {remedy}")


def query_symbols(query: str, recipe: Recipe) -> list[str]:
    prepared = prepared_query(query, recipe)
    if recipe.unit == "char":
        return list(prepared) if recipe.raw else regex.findall(r"\X", prepared)
    return _query_words(query, recipe, cut_inside_runs=True)


def _query_words(query: str, recipe: Recipe, *, cut_inside_runs: bool) -> list[str]:
    if recipe.layer != "form":  # The query is then lemmas or tags, as they stand.
        return query.split() if recipe.layer == "pos" else prepared_string(query, recipe).split()
    query = " ".join(query.split()) if recipe.raw else query
    tokens = prepared_characters(query, recipe)
    words = tokenize(tokens, query, recipe, is_query=True, cut_inside_runs=cut_inside_runs).words
    return words.spell(words.ids)


def as_in_text(query: str, symbols: list[str], text: JoinedText, recipe: Recipe) -> list[str]:
    """Respell a query's `symbols` if a tagged text has other tokens: "u.s.", or "NN" for "nn"."""
    if recipe.layer == "pos":
        by_case = {tag.upper(): tag for tag in text.vocabulary.symbols}
        tags = (tag if _has(text, tag) else tag.upper() for tag in symbols)
        return [tag if _has(text, tag) else by_case.get(tag, tag) for tag in tags]
    typed = prepared_string(query, recipe).split() if recipe.unit == "word" else []
    if WILDCARD in query and "".join(typed) == "".join(symbols):
        return symbols  # French l'* is two words, though l' alone would also match it.
    is_as_typed = typed and typed != symbols and all(_has(text, word) for word in typed)
    return typed if is_as_typed else symbols


def _has(text: JoinedText, word: str) -> bool:
    if WILDCARD in word:
        return bool(matching_symbols(word, text.vocabulary.symbols).any())
    return text.vocabulary.id_of(word) is not None


def prepared_string(text: str, recipe: Recipe) -> str:
    tokens = prepared_characters(text, recipe)
    return "".join(tokens.spell(tokens.ids))
