"""Says under which option a search that finds nothing would find something.

That takes longer than the search, so of a large collection only a sample of the works is tried.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import regex

from corpuslab.runtime.arrays import look_up
from corpuslab.runtime.errors import CorpuslabError
from corpuslab.texts.joined import JoinedText
from corpuslab.texts.preparation import prepare, prepared_characters, prepared_strings
from corpuslab.texts.queries import has_wildcards, parse_query, prepared_query
from corpuslab.texts.recipe import FOLDS, Recipe
from corpuslab.texts.search import StringSearch
from corpuslab.texts.text import Text, Vocabulary

_BY_CHARACTER = tuple(name for name in FOLDS if name != "iteration-marks")
_ITERATION_MARK = regex.compile("[ゝゞヽヾ々〻〱-〵＼]")
_SAMPLE = 2**24  # tokens whose symbols are folded
_SOURCES, _PREPARED_AGAIN = 2**24, 2**20  # characters that are looked through, and then prepared


def option_that_finds(query: str, text: JoinedText, recipe: Recipe) -> str:
    """Return a sentence that names the option, or "" if none is found."""
    is_literal = not has_wildcards(query)
    if not is_literal and (recipe.raw or recipe.unit == "char"):
        where = "Under --raw" if recipe.raw else "Among characters"
        flags = ["with --unit word"] * (recipe.unit == "char") + ["without --raw"] * recipe.raw
        return (
            f"{where}, * and | stand for themselves. They are wildcards {' and '.join(flags)}, "
            "and `kwic --regex` takes a regular expression."
        )
    if recipe.raw or recipe.layer == "pos":
        return ""
    if recipe.layer == "lemma":
        return _as_lemma(query, text, recipe) if is_literal else ""
    sample = JoinedText(text.parts[:: len(text) // _SAMPLE + 1])
    finds = partial(_finds_after_folding, query, sample, recipe)
    if finds(unused := [name for name in FOLDS if name not in recipe.fold]):
        needed = list(unused)
        for name in unused:  # Drop each fold that it can do without.
            if len(needed) > 1 and finds([each for each in needed if each != name]):
                needed.remove(name)
        return f"It would be found with --fold {','.join([*recipe.fold, *needed])}."
    if recipe.unit == "word" and is_literal and _in_characters(query, sample, recipe):
        return "It is not among the words, but would be found with --unit char."
    return ""


def _finds_after_folding(
    query: str, text: JoinedText, recipe: Recipe, folds: Sequence[str]
) -> bool:
    folding = replace(recipe, fold=(*recipe.fold, *folds))
    with suppress(CorpuslabError):
        parsed = parse_query(query, folding)
        search, wanted = StringSearch(parsed.phrase, recipe.unit), str(parsed)
        by_character = replace(folding, fold=tuple(f for f in folding.fold if f in _BY_CHARACTER))
        old = text.vocabulary.symbols
        new = [
            b if a != " " else a
            for a, b in zip(old, prepared_strings(old, by_character), strict=True)
        ]
        changed = (b for a, b in zip(old, new, strict=True) if a != b)
        if parsed != parse_query(query, recipe) or any(
            symbol in wanted or not parsed.is_literal for symbol in changed
        ):
            vocabulary = Vocabulary(tuple(sorted(set(new))), recipe.unit)
            ids = vocabulary.ids_of(new)
            for _, piece in text.pieces("Trying other spellings"):
                folded = Text(vocabulary, look_up(ids, piece.symbols), piece.line_offsets)
                if len(search.in_text(folded)[0]):
                    return True
        # This fold needs the neighbours, so start from the source.
        if "iteration-marks" in folds and not wanted.isascii():
            for source in _sources(text, recipe, lambda each: bool(_ITERATION_MARK.search(each))):
                if len(search.in_text(prepare(source, folding).text)[0]):
                    return True
    return False


def _in_characters(query: str, text: JoinedText, recipe: Recipe) -> bool:
    as_characters = replace(recipe, unit="char")
    with suppress(CorpuslabError):
        wanted = prepared_query(query, as_characters)
        # Of these letters, normalising changes only the case.
        plain = max(regex.findall("[a-zA-Z]*", wanted), key=len).lower()
        for source in _sources(text, recipe, lambda each: plain in each.casefold()):
            tokens = prepared_characters(source, as_characters)
            if wanted in "".join(tokens.spell(tokens.ids)):
                return True
    return False


def _sources(text: JoinedText, recipe: Recipe, may_have: Callable[[str], bool]) -> Iterator[str]:
    seen = given = 0
    for part in text.parts:
        if seen > _SOURCES or given > _PREPARED_AGAIN:
            return
        seen += len(source := part.source().counted(recipe.only))
        if may_have(source):
            given += len(source)
            yield source


def _as_lemma(query: str, text: JoinedText, recipe: Recipe) -> str:
    with suppress(CorpuslabError):
        lemmas = prepare(query, replace(recipe, pos=(), only=None)).text.lines(1)
        if lemmas and len(StringSearch(lemmas[0], "word").in_works(text)[0]):
            return f"With --layer lemma, search for its lemma: “{lemmas[0]}”."
    return ""
