"""Normalises a string or a pattern to look for, as a `Recipe` has normalised the text."""

import math

import regex

from corpuslab.runtime.errors import UsageError
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.preparation import prepared_characters
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.tokenizing import UNSPACED_LETTER
from corpuslab.texts.tokens import STRAIGHT_QUOTES, normalise
from corpuslab.texts.words import tokenize

_MAX_REPEATS = 10**6  # The regex module expands each {n} when it compiles, which takes memory.


def prepared_query(query: str, recipe: Recipe) -> str:
    """Normalise a search string like the text. With `--unit char`, keep a space at either end."""
    if recipe.unit == "word":
        # In scripts without spaces, a search ignores word boundaries, so leave the query unsplit.
        has_unspaced = bool(regex.search(f"(?V1){UNSPACED_LETTER}", query))
        prepared = " ".join(_query_words(query, recipe, cut_inside_runs=not has_unspaced))
    elif recipe.raw:
        prepared = query
    else:
        prepared = _prepared_string(query, recipe)
        if not recipe.no_spaces and (prepared or query.isspace()):
            before = " " if query[0].isspace() else ""
            after = " " if prepared and query[-1].isspace() else ""
            prepared = before + prepared + after
    if not prepared:
        cause = " ".join(recipe.removals()) or ("--unit word" if recipe.unit == "word" else "")
        remedy = f"Drop {cause}, or give another." if query and cause else "Give one."
        raise UsageError(f"Nothing is left of the string to look for. {remedy}")
    if "\n" in prepared:
        raise UsageError("The string to look for would run over the end of a line. Give a part.")
    return prepared


def query_symbols(query: str, recipe: Recipe) -> list[str]:
    prepared = prepared_query(query, recipe)
    if recipe.unit == "char":
        return list(prepared) if recipe.raw else regex.findall(r"\X", prepared)
    return _query_words(query, recipe, cut_inside_runs=True)


def _query_words(query: str, recipe: Recipe, *, cut_inside_runs: bool) -> list[str]:
    if recipe.layer != "form":  # The query is then lemmas or tags, as they stand.
        return query.split() if recipe.layer == "pos" else _prepared_string(query, recipe).split()
    query = " ".join(query.split()) if recipe.raw else query
    tokens = prepared_characters(query, recipe)
    words = tokenize(tokens, query, recipe, is_query=True, cut_inside_runs=cut_inside_runs).words
    return words.spell(words.ids)


def as_in_text(query: str, symbols: list[str], text: JoinedText, recipe: Recipe) -> list[str]:
    """Respell a query's `symbols` if a tagged text has other tokens: "u.s.", or "NN" for "nn"."""
    if recipe.layer == "pos":
        by_case = {tag.upper(): tag for tag in text.vocabulary.symbols}
        known = text.vocabulary.id_of
        return [tag if known(tag) is not None else by_case.get(tag.upper(), tag) for tag in symbols]
    typed = _prepared_string(query, recipe).split() if recipe.unit == "word" else []
    if (
        typed
        and typed != symbols
        and all(text.vocabulary.id_of(word) is not None for word in typed)
    ):
        return typed
    return symbols


def compile_pattern(pattern: str, recipe: Recipe) -> "regex.Pattern[str]":
    """Compile a user's regular expression, with the recipe's case and folds applied to it."""
    counts = regex.findall(r"(?<!\\[pPNx]?)\{(\d{1,30})(?:,\d*)?\}", pattern)
    if math.prod(max(int(count), 1) for count in counts) > _MAX_REPEATS:
        raise UsageError("The pattern repeats too often. Lower the numbers in its { }.")
    flags = 0 if recipe.raw or recipe.keep_case else regex.IGNORECASE
    prepared = pattern if recipe.raw else normalise(pattern).translate(STRAIGHT_QUOTES)
    if folds := tuple(name for name in recipe.fold if name != "iteration-marks"):
        folding = Recipe(
            keep_case=True, fold=folds, language="none"
        )  # Pattern syntax is all ASCII.
        non_ascii = regex.compile(r"[^\0-\x7f\s]\p{M}*")
        prepared = non_ascii.sub(lambda m: regex.escape(_prepared_string(m[0], folding)), prepared)
    try:
        return regex.compile(prepared, flags)
    except (regex.error, RecursionError, ValueError, OverflowError) as error:
        raise UsageError(
            f"'{pattern[:60]}' is not a regular expression ({error}). Mend it, "
            "or put \\ before a special character."
        ) from None


def _prepared_string(text: str, recipe: Recipe) -> str:
    tokens = prepared_characters(text, recipe)
    return "".join(tokens.spell(tokens.ids))
