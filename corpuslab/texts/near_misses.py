"""Says under which option a search that finds nothing would find something."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import regex

from corpuslab.runtime.errors import CorpuslabError
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.preparation import prepare, prepared_characters, prepared_strings
from corpuslab.texts.recipe import FOLDS, Recipe
from corpuslab.texts.search import Search, prepared_query
from corpuslab.texts.text import Text, Vocabulary

_BY_CHARACTER = tuple(name for name in FOLDS if name != "iteration-marks")


def option_that_finds(query: str, text: Text, sources: Sequence[OffsetMap], recipe: Recipe) -> str:
    """Return a sentence that names the option, or "" if none is found."""
    if recipe.raw or recipe.layer == "pos":
        return ""
    if recipe.layer == "lemma":
        return _as_lemma(query, text, recipe)
    unused = [name for name in FOLDS if name not in recipe.fold]

    def finds(folds: Sequence[str]) -> bool:
        return _finds_after_folding(query, text, sources, recipe, folds)

    if finds(unused):
        needed = list(unused)
        for name in unused:  # Drop each fold that it can do without.
            if len(needed) > 1 and finds([each for each in needed if each != name]):
                needed.remove(name)
        return f"It would be found with --fold {','.join([*recipe.fold, *needed])}."
    if recipe.unit == "word" and _in_characters(query, sources, recipe):
        return "It is not among the words, but would be found with --unit char."
    return ""


def _finds_after_folding(
    query: str, text: Text, sources: Sequence[OffsetMap], recipe: Recipe, folds: Sequence[str]
) -> bool:
    folding = replace(recipe, fold=(*recipe.fold, *folds))
    with suppress(CorpuslabError):
        wanted = prepared_query(query, folding)
        if "iteration-marks" in folds:  # This fold needs the neighbours, so start from the source.
            for source in (each.split.counted(recipe.only) for each in sources):
                has_marks = not source.isascii() and regex.search("[ゝゞヽヾ々〻〱-〵＼]", source)
                if has_marks and _has(prepare(source, folding).text, wanted):
                    return True
        by_character = replace(folding, fold=tuple(f for f in folding.fold if f in _BY_CHARACTER))
        old = text.vocabulary.symbols
        new = (
            b if a != " " else a
            for a, b in zip(old, prepared_strings(old, by_character), strict=True)
        )
        vocabulary = Vocabulary(tuple(new), recipe.unit)
        if vocabulary.symbols != old or wanted != prepared_query(query, recipe):
            return _has(replace(text, vocabulary=vocabulary), wanted)
    return False


def _has(text: Text, wanted: str) -> bool:
    symbols = "\n".join(text.vocabulary.symbols)
    is_spaced = text.vocabulary.unit == "word" and wanted.isascii()
    if not all(
        part in symbols for part in (wanted.split() if is_spaced else wanted.replace(" ", ""))
    ):
        return False
    return bool(len(text)) and bool(len(Search(text).string(wanted)[0]))


def _in_characters(query: str, sources: Sequence[OffsetMap], recipe: Recipe) -> bool:
    as_characters = replace(recipe, unit="char")
    with suppress(CorpuslabError):
        wanted = prepared_query(query, as_characters)
        for source in (each.split.counted(recipe.only) for each in sources):
            if source.isascii() and not recipe.keep_case and wanted not in source.lower():
                continue
            tokens = prepared_characters(source, as_characters)
            if wanted in "".join(tokens.spell(tokens.ids)):
                return True
    return False


def _as_lemma(query: str, text: Text, recipe: Recipe) -> str:
    with suppress(CorpuslabError):
        lemmas = prepare(query, replace(recipe, pos=(), only=None)).text.lines(1)
        if lemmas and _has(text, lemmas[0]):
            return f"With --layer lemma, search for its lemma: “{lemmas[0]}”."
    return ""
