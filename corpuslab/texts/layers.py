"""Lemmas and parts of speech: `--layer` and `--pos`, and the words of an annotated file.

They come from the file's own annotation, else from the tokenizer's, else from a lemmatizer.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import regex

from corpuslab.runtime import arrays
from corpuslab.runtime.arrays import Flags, Integers, following, look_up, previous
from corpuslab.runtime.errors import InputError
from corpuslab.sources.source import Annotation
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.tokenizing import UNIVERSAL_TAGS, WORD_CHARACTER, Warnings
from corpuslab.texts.tokens import BREAK, SPACE, TokenSequence, code_points

_NOTHING = Annotation()
_TAGGED_FILES = "a tagged file (CoNLL-U, vertical, word/TAG, or TEI with <w>)"


@dataclass(frozen=True)
class Annotated:
    """Annotations of the stretches of a document. Each stretch lasts until the next one starts."""

    offsets: Integers  # where each starts
    ids: Integers  # each one's index in `values`. 0 means that it is not annotated.
    values: Sequence[Annotation]

    @classmethod
    def of(cls, offsets: Integers, annotations: Sequence[Annotation | None]) -> "Annotated":
        distinct = list(dict.fromkeys([None, *annotations]))
        numbers = dict(zip(distinct, range(len(distinct)), strict=True))
        ids = np.fromiter(map(numbers.__getitem__, annotations), np.int32, len(annotations))
        values = [value or _NOTHING for value in distinct]
        return cls(np.append(-1, offsets), np.append(np.int32(0), ids), values)

    def at(self, offsets: Integers) -> Integers:
        return np.searchsorted(self.offsets, offsets, "right") - 1


@dataclass(frozen=True)
class WordTags:
    """The annotation of each word of a text."""

    ids: Integers  # for each word, its index in `values`
    values: Sequence[Annotation]

    @classmethod
    def of(cls, words: TokenSequence, annotated: Annotated) -> "WordTags":
        """A word that spans several annotated tokens gets their values, joined by +."""
        stops = words.starts + 1 if words.stops is None else words.stops
        firsts, lasts = annotated.at(words.starts), annotated.at(stops - 1)
        ids, values = annotated.ids[firsts], list(annotated.values)
        numbers: dict[tuple[int, ...], int] = {}
        for index in np.flatnonzero(lasts > firsts).tolist():
            parts = tuple(filter(None, annotated.ids[firsts[index] : lasts[index] + 1].tolist()))
            if parts and parts not in numbers:
                numbers[parts] = len(values)
                values.append(Annotation.joined([values[part] for part in parts]))
            ids[index] = numbers.get(parts, 0)
        return cls(ids, values)

    def take(self, chosen: Flags) -> "WordTags":
        return WordTags(self.ids[chosen], self.values)

    def has(self, field: str) -> bool:
        return any(getattr(value, field) for value in self.values)

    def matching(self, names: Sequence[str]) -> Flags:
        """Flag the words with one of these tags: universal, or the source's own or its start."""
        pattern = regex.compile(rf"(?i)(?:^|\+)(?:{'|'.join(map(regex.escape, names))})(?:$|[+:-])")
        tags = ("+".join([value.pos, value.universal, value.fine]) for value in self.values)
        return look_up(np.array([bool(pattern.search(each)) for each in tags]), self.ids)


def own_tokens(
    characters: TokenSequence, annotated: Annotated, keep_punctuation: bool
) -> tuple[TokenSequence, Flags, Flags, Flags]:
    """Find an annotated file's tokens. Those with no letter or digit are no words.

    Return the characters, with _ for a space inside a token; and for each, whether it is annotated,
    whether it is in a word, and whether a token starts there.
    """
    token = annotated.at(characters.starts)
    is_annotated, starts = annotated.ids[token] > 0, np.diff(token, prepend=-1) > 0
    visible = characters.ids > SPACE
    inner = (characters.ids == SPACE) & is_annotated & ~starts & following(~starts & visible)
    if (inner := inner & previous(visible)).any():
        types = [*characters.types, "_"]
        characters = characters.with_types(types, np.where(inner, len(types) - 1, characters.ids))
    has_letter = np.bincount(token, characters.flags(WORD_CHARACTER)) > 0
    return characters, is_annotated, has_letter[token] | keep_punctuation, starts


def keep_pos(words: TokenSequence, tags: WordTags | None, names: Sequence[str]) -> TokenSequence:
    """Replace each word of another part of speech by a line break."""
    return words.put(~required_tags(tags).matching(names), BREAK)


def unknown_tags(tags: WordTags | None, names: Sequence[str]) -> Warnings:
    """Warn of a name in --pos that is no universal tag and that the text does not have."""
    if not tags:
        return []
    has_universal = tags.has("universal")
    own = (name for name in names if not (has_universal and name.upper() in UNIVERSAL_TAGS))
    return [
        (f"it has no part of speech '{name}'", "`count --layer pos` lists those that it has.")
        for name in own
        if not tags.matching([name]).any()
    ]


def as_pos(words: TokenSequence, tags: WordTags | None) -> TokenSequence:
    tags = required_tags(tags)
    is_mark = ~words.flags(f".*?{WORD_CHARACTER}")
    spellings = ["\n", "PUNCT", *(_one_word(value.pos) or "X" for value in tags.values)]
    ids = np.where(is_mark & (tags.ids == 0), 1, tags.ids + 2) * (words.ids != BREAK)
    return words.with_types(spellings, ids)


def as_lemmas(
    words: TokenSequence,
    tags: WordTags | None,
    source: str,
    recipe: Recipe,
    normalise: Callable[[list[str]], list[str]],
) -> TokenSequence:
    """Replace each word by its lemma. `normalise` treats the lemmas as the text was treated."""
    if tags and tags.has("lemma"):
        lemmas = [_one_word(value.lemma) for value in tags.values]
        has_lemma = np.array(list(map(bool, lemmas)))[tags.ids] & (words.ids != BREAK)
        spellings = [*words.types, *lemmas]
        ids = np.where(has_lemma, tags.ids + len(words.types), words.ids)
    else:
        spellings, ids = _lemmatized(words, source, recipe)
    used = np.flatnonzero(arrays.tally(ids, len(spellings))[2:]) + 2
    for index, lemma in zip(used.tolist(), normalise([spellings[i] for i in used]), strict=True):
        spellings[index] = _one_word(lemma) or spellings[index]
    return words.with_types(spellings, ids)


def _lemmatized(words: TokenSequence, source: str, recipe: Recipe) -> tuple[list[str], Integers]:
    """Look up each distinct word once, and once more if it also occurs with a capital."""
    if not (recipe.rules and (lemmatize := recipe.rules.lemmatize)):
        raise InputError(f"it has no lemmas. {_remedy(recipe)}")
    firsts = code_points(source)[words.starts]
    capitals = np.array([chr(code).isupper() for code in range(int(firsts.max(initial=0)) + 1)])
    ids = 2 * words.ids.astype(np.int64) + capitals[firsts]
    first_of = np.zeros(2 * len(words.types), np.int64)
    first_of[ids] = firsts
    spellings = ["\n", " ", *[""] * (len(first_of) - 2)]
    for index in (np.flatnonzero(first_of[4:]) + 4).tolist():
        word = words.types[index // 2]
        spellings[index] = lemmatize(
            _capitalised(word, chr(first_of[index])) if index % 2 else word
        )
    return spellings, np.where(words.ids == BREAK, BREAK, ids)


def _capitalised(word: str, capital: str) -> str:
    return (capital if capital in "Iİ" else word[0].upper()) + word[1:]


def required_tags(tags: WordTags | None) -> WordTags:
    if not (tags and tags.has("pos")):
        raise InputError(
            f"it has no parts of speech. They come from {_TAGGED_FILES}, or for Japanese from the "
            "ja extra. Tag it first, for instance with UDPipe or Stanza."
        )
    return tags


def _remedy(recipe: Recipe) -> str:
    if recipe.language == "ja":
        return "Install the ja extra: pip install fugashi unidic-lite"
    if recipe.rules:
        return f"There is no lemmatizer for {recipe.rules.summary}. Give {_TAGGED_FILES}."
    return f"Name its language with --language, or give {_TAGGED_FILES}."


def _one_word(text: str) -> str:
    return "_".join(text.split())
