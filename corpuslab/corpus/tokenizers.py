"""Chooses a tokenizer for each text, and runs it."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from corpuslab.hookspecs import UNSPACED_LETTER, Characters, Tokenizer, Words
from corpuslab.hookspecs.registry import PluginRegistry, plugin_errors
from corpuslab.runtime.options import as_keywords, resolve_options
from corpuslab.texts.recipe import Recipe


class Tokenizers:
    """Splits text into words with the tokenizer that the user named, or else the best suited."""

    def __init__(
        self, registry: PluginRegistry, recipe: Recipe, set_values: Mapping[str, object]
    ) -> None:
        self._default = recipe.default_tokenizer
        name = recipe.tokenizer or (self._default if recipe.raw else None)
        self.candidates = [registry.get(Tokenizer, name)] if name else registry.all(Tokenizer)
        self._precedence = registry.precedence(Tokenizer)
        self._dictionary = recipe.dictionary
        self._options = {t.name: resolve_options(t.options, set_values) for t in self.candidates}

    def __call__(self, characters: Characters) -> tuple[Words, dict[str, str]]:
        tokenizer, failed = self._choose(characters)
        with plugin_errors(tokenizer):
            words = tokenizer.split(characters, **as_keywords(self._options[tokenizer.name]))
            inside = np.asarray(words.inside, bool)
            starts = None if words.starts is None else np.asarray(words.starts, bool)
            shape = characters.offsets.shape
            if inside.shape != shape or (starts is not None and starts.shape != shape):
                raise ValueError("it must give one flag for each character")
            description = {"tokenizer": tokenizer.name, **tokenizer.describe()}
            description |= {"dictionary": words.dictionary} if words.dictionary else {}
        words = replace(words, inside=inside, starts=starts)
        if not words.warning and _leaves_clauses_whole(characters, words):
            problem = f"the tokenizer '{tokenizer.name}' counted text without spaces as long words"
            words = replace(words, warning=problem, remedy="Count characters (--unit char).")
        if failed and not words.warning:
            problem = f"the tokenizer '{failed[0]}' failed to look at it and was left out"
            words = replace(words, warning=problem, remedy="Tell its author.")
        return words, {} if tokenizer.name == self._default else description

    def fingerprint(self) -> dict[str, Any]:
        """Everything about the tokenizers that can change a word, for the cache key."""
        parts: dict[str, list[Any]] = {}
        for each in self.candidates:
            if each.claims or len(self.candidates) == 1:
                with plugin_errors(each):
                    parts[each.name] = [each.version, self._options[each.name], {**each.describe()}]
        if self._dictionary and os.path.isdir(self._dictionary):
            files = sorted(os.scandir(self._dictionary), key=lambda file: file.name)
            parts["--dictionary"] = [
                [f.name, f.stat().st_size, f.stat().st_mtime_ns] for f in files
            ]
        return parts

    def _choose(self, characters: Characters) -> tuple[Tokenizer, list[str]]:
        """The tokenizer with the highest `claims` score, and the names of any that raised."""
        if len(self.candidates) == 1:
            return self.candidates[0], []
        claims, failed = {}, []
        for tokenizer in self.candidates:
            try:
                claims[tokenizer.name] = (
                    int(tokenizer.claims(characters)) if tokenizer.claims else 0
                )
            except Exception:  # Nobody asked for this tokenizer, so its fault must not be fatal.
                claims[tokenizer.name] = 0
                failed.append(tokenizer.name)
        claims = self._precedence(claims)
        return max(self.candidates, key=lambda tokenizer: claims[tokenizer.name]), failed


def _leaves_clauses_whole(characters: Characters, words: Words) -> bool:
    """Whether the tokenizer left long runs of an unspaced script, such as Thai, as single words."""
    if characters.is_query or not ((spacing := characters.spacing()) and spacing.overlong):
        return False
    unspaced = characters.matching(UNSPACED_LETTER) & words.inside
    joined = unspaced[1:] & unspaced[:-1]
    return bool(joined.any() and (words.starts is None or not words.starts[1:][joined].any()))
