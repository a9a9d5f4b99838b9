"""Prepares a document, that is, turns it into tokens, under the options in a `Recipe`.

The steps: normalise characters, apply `--fold`, drop punctuation, find words, apply `--script` and
`--pos`, and take the `--layer`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np

from corpuslab.runtime import arrays, memory, progress
from corpuslab.runtime.arrays import Flags, Integers, following, previous, runs, spans, sums_between
from corpuslab.runtime.workers import thread_map
from corpuslab.texts import layers, scripts, words
from corpuslab.texts.folds import apply_folds
from corpuslab.texts.layers import Annotated, WordTags
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text, Vocabulary, concatenate
from corpuslab.texts.tokenizing import UNSPACED_LETTER, WORD_CHARACTER, Warnings
from corpuslab.texts.tokens import BREAK, SPACE, TokenSequence, characters, tidy_spaces

_CHUNK = 2**20  # code points
_RESPELLINGS = ("iteration-marks", "width", "long-s", "vowel-points")


@dataclass(frozen=True)
class PreparedText:
    text: Text
    starts: Integers  # for each token, the offset in the document at which it starts
    stops: Integers | None  # where each token stops (exclusive); None if all are one code point
    warnings: Warnings  # of tokens that cannot be trusted
    tokenizer: dict[str, str]  # its name and dictionary; empty for the default tokenizer
    cautions: Warnings = field(default_factory=list)  # milder warnings
    tags: WordTags | None = None  # only if the recipe is `tagged`, and the words have them


def prepare(
    text: str, recipe: Recipe, annotated: Annotated | None = None, *, with_offsets: bool = False
) -> PreparedText:
    """Turn a document into tokens. `starts` and `stops` are reliable only if `with_offsets`."""
    annotated = annotated if recipe.unit == "word" else None
    if not annotated and (prepared := _prepare_in_chunks(text, recipe, with_offsets)):
        return prepared
    needed = (16 if recipe.unit == "char" else 30) * len(text)  # peak bytes for each code point
    memory.require(needed, "Preparing this file", "Cut it into files, and give their folder.")
    return _tokenize_and_index(text, *_characters(text, _before_lemmas(recipe)), recipe, annotated)


def prepared_characters(text: str, recipe: Recipe) -> TokenSequence:
    """The characters of `text`, after every step of the recipe that comes before tokenizing."""
    return _characters(text, recipe)[0]


def prepared_strings(strings: Sequence[str], recipe: Recipe) -> list[str]:
    """`prepared_characters` for many strings at once. None may have a line break."""
    tokens = prepared_characters("\n".join(strings), replace(recipe, no_punctuation=False))
    return "".join(tokens.spell(tokens.ids)).split("\n")[: len(strings)]


def _characters(text: str, recipe: Recipe) -> tuple[TokenSequence, Warnings]:
    if recipe.raw:
        return TokenSequence.of(text), []

    def apply_no_spaces(tokens: TokenSequence) -> TokenSequence:
        return tokens.without(tokens.ids == SPACE) if recipe.no_spaces else tokens

    if recipe.rules and recipe.rules.lower_case and not recipe.keep_case:
        text = text.translate(str.maketrans(dict(recipe.rules.lower_case)))
    tokens = characters(text, keep_case=recipe.keep_case, respell=recipe.respells)
    cautions: Warnings = []
    if recipe.fold:
        # Drop spaces first: in text split into words, one may precede an iteration mark.
        tokens, cautions = apply_folds(apply_no_spaces(tokens), recipe.fold)
    if recipe.no_punctuation:
        elides = bool(recipe.rules and recipe.rules.elides)
        tokens = _without_punctuation(apply_no_spaces(tokens), elides)
    return apply_no_spaces(tokens), cautions


def _before_lemmas(recipe: Recipe) -> Recipe:
    """A lemmatizer needs a word's accents, so most folds are applied to its lemma instead."""
    if recipe.unit == "word" and recipe.layer == "lemma":
        return replace(recipe, fold=tuple(name for name in recipe.fold if name in _RESPELLINGS))
    return recipe


def _prepare_in_chunks(text: str, recipe: Recipe, with_offsets: bool) -> PreparedText | None:
    """Prepare chunks of whole lines in threads. None if the text is short or cannot be cut."""
    edges = [0]
    while (stop := text.find("\n", edges[-1] + _CHUNK) + 1) and stop < len(text):
        edges.append(stop)
    if len(edges) == 1:
        return None

    def prepare_chunk(bounds: tuple[int, int]) -> PreparedText | None:
        chunk = text[slice(*bounds)]
        tokens, cautions = _characters(chunk, _before_lemmas(recipe))
        if (recipe.unit == "word" or recipe.no_punctuation) and tokens.has(UNSPACED_LETTER):
            return None  # Words and punctuation then depend on the whole text's use of spaces.
        return _tokenize_and_index(chunk, tokens, cautions, recipe, None)

    offsets = _JoinedOffsets(len(text) if with_offsets else 0)
    texts: list[Text] = []
    tokenizer: dict[str, str] = {}
    parts = thread_map(prepare_chunk, list(pairwise([*edges, len(text)])))
    for edge, part in zip(edges, parts, strict=True):
        if part is None or part.warnings or part.cautions or part.tags:
            return None
        if texts and part.tokenizer != tokenizer:
            return None
        texts.append(part.text)
        tokenizer = part.tokenizer
        if with_offsets:
            offsets.append(part, edge)
        progress.report("Preparing", len(texts), len(edges))
    return PreparedText(concatenate(texts), *offsets.filled(), [], tokenizer)


class _JoinedOffsets:
    """Where the tokens of successive chunks start and stop in the whole document."""

    def __init__(self, code_points: int) -> None:
        # A text seldom has more tokens than code points, so the arrays start at that length.
        self._starts: Integers = np.empty(
            code_points, np.int32 if code_points < 2**31 else np.int64
        )
        self._stops: Integers | None = None  # None while every token is one code point
        self._size = 0

    def append(self, part: PreparedText, chunk_start: int) -> None:
        rows = slice(self._size, self._size + len(part.text))
        self._size, shift = rows.stop, self._starts.dtype.type(chunk_start)
        if self._size > len(self._starts):  # A ligature such as ﬃ gives several tokens.
            self._starts = np.resize(self._starts, 2 * self._size)
            self._stops = None if self._stops is None else np.resize(self._stops, 2 * self._size)
        np.add(part.starts, shift, out=self._starts[rows])
        if self._stops is None and part.stops is not None:
            self._stops = np.empty_like(self._starts)
            self._stops[: rows.start] = self._starts[: rows.start] + 1
        if self._stops is not None:
            stops = part.starts + 1 if part.stops is None else part.stops
            np.add(stops, shift, out=self._stops[rows])

    def filled(self) -> tuple[Integers, Integers | None]:
        stops = None if self._stops is None else self._stops[: self._size]
        return self._starts[: self._size], stops


def _tokenize_and_index(
    text: str,
    tokens: TokenSequence,
    cautions: Warnings,
    recipe: Recipe,
    annotated: Annotated | None,
) -> PreparedText:
    warnings, tokenizer, tags = [], {}, None
    if recipe.unit == "word":
        found = words.tokenize(tokens, text, recipe, annotated)
        warnings, tokenizer = found.warnings, dict(found.tokenizer)
        if found.annotated and recipe.needs_annotations:
            tags = WordTags.of(found.words, found.annotated)
        tokens = _chosen_words(found.words, tags, text, recipe)
        if recipe.layer == "lemma" and recipe.rules and not (tags and tags.has("lemma")):
            tokenizer |= recipe.rules.describe()
        cautions = cautions + found.cautions + layers.unknown_tags(tags, recipe.pos)
    elif recipe.script:
        tokens = scripts.keep_characters(tokens, recipe.script)

    is_kept = tokens.ids != BREAK
    breaks, tokens = np.flatnonzero(~is_kept), tokens.take(is_kept)
    offsets = np.concatenate(([0], breaks - np.arange(len(breaks)), [len(tokens)]))
    offsets = offsets[np.diff(offsets, prepend=-1) > 0]  # Drops the empty lines.
    prepared = _to_text(tokens, offsets, recipe.unit)
    tags = tags.take(is_kept) if tags and recipe.tagged and tags.has("pos") else None
    return PreparedText(prepared, tokens.starts, tokens.stops, warnings, tokenizer, cautions, tags)


def _chosen_words(
    tokens: TokenSequence, tags: WordTags | None, text: str, recipe: Recipe
) -> TokenSequence:
    if recipe.script:
        tokens = scripts.keep_words(tokens, recipe.script)
    if recipe.pos:
        tokens = layers.keep_pos(tokens, tags, recipe.pos)
    if recipe.layer == "lemma":
        return layers.as_lemmas(
            tokens, tags, text, recipe, partial(prepared_strings, recipe=recipe)
        )
    return layers.as_pos(tokens, tags) if recipe.layer == "pos" else tokens


def _to_text(tokens: TokenSequence, line_offsets: Integers, unit: str) -> Text:
    present = np.flatnonzero(arrays.tally(tokens.ids, len(tokens.types))).tolist()
    present.sort(key=tokens.types.__getitem__)
    new_ids = np.zeros(len(tokens.types), arrays.id_type(len(present)))
    new_ids[present] = np.arange(len(present))
    vocabulary = Vocabulary(tuple(map(tokens.types.__getitem__, present)), unit)
    return Text(vocabulary, arrays.look_up(new_ids, tokens.ids), line_offsets)


def _without_punctuation(tokens: TokenSequence, elides: bool) -> TokenSequence:
    """Remove punctuation and symbols, without joining the words on either side.

    Each becomes a space (a line break in text without spaces). An apostrophe in a word is dropped,
    unless the language `elides`, as French does in l'eau.
    """
    spaced_word = tokens.flags(WORD_CHARACTER) & ~tokens.flags(UNSPACED_LETTER)
    if not elides:
        tokens = tokens.without(tokens.flags("'") & previous(spaced_word) & following(spaced_word))
    marks = tokens.flags(words.PUNCTUATION)
    spacing = words.measure_spacing(tokens)
    if spacing and not spacing.split:
        ends_line = marks & _in_unspaced_text(tokens, marks)
        tokens, marks = tokens.put(ends_line, BREAK), marks & ~ends_line
    return tidy_spaces(tokens.put(marks, SPACE))


def _in_unspaced_text(tokens: TokenSequence, marks: Flags) -> Flags:
    """Flag punctuation and spaces beside a script like Japanese, and lines mostly in one."""
    unspaced = tokens.flags(UNSPACED_LETTER)
    among = np.zeros(len(tokens), bool)
    starts, stops = runs(marks | (tokens.ids == SPACE))
    beside = previous(unspaced)[starts] | following(unspaced)[stops - 1]
    among[spans(starts[beside], stops[beside])] = True
    starts, stops = runs(tokens.ids != BREAK)
    letters = sums_between(tokens.flags(r"\p{L}"), starts, stops)
    mostly = 2 * sums_between(unspaced, starts, stops) > letters
    among[spans(starts[mostly], stops[mostly])] = True
    return among
