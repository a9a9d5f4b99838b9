"""The words that `--no-stopwords`, `--no-names` and `--stoplist` hide. They are still counted."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from corpuslab.corpus.collection import Input, prepared_works
from corpuslab.corpus.files import errors_with_path, file_bytes
from corpuslab.corpus.prepared import Preparation, PreparedWork
from corpuslab.corpus.reading import RunLog
from corpuslab.counts.ngrams import NgramCounts
from corpuslab.hookspecs import Language
from corpuslab.runtime.arrays import Flags, Integers, look_up, previous
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.runtime.paths import printable_path
from corpuslab.sources.decoding import decode
from corpuslab.texts.passages import OffsetMap
from corpuslab.texts.preparation import prepared_strings
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.text import Text, Vocabulary
from corpuslab.texts.tokens import TokenSequence, matching

_NEARLY_ALWAYS = 0.9
_TITLES = (
    r"(?i)(?:mrs?|ms|dr|st|mme|mlle|m|sr|sra|sig|prof|capt|rev|hon)\Z"  # with a full stop after
)


@dataclass(frozen=True)
class HiddenWords:
    """Words to leave out of rankings and feature tables. It is false if there are none."""

    listed: frozenset[str] = frozenset()  # in lower case
    names: frozenset[str] = frozenset()  # as they are counted

    def __bool__(self) -> bool:
        return bool(self.listed or self.names)

    def has(self, word: str) -> bool:
        # A lemma such as "di+il" is hidden if all its parts are.
        return word in self.names or self.listed.issuperset(word.lower().split("+"))

    def in_any(self, ngrams: Sequence[str]) -> Flags:
        """For each n-gram, spelt with spaces, whether it has a hidden word."""
        if not self:
            return np.zeros(len(ngrams), bool)
        return np.array([any(map(self.has, ngram.split(" "))) for ngram in ngrams], bool)

    def flags(self, vocabulary: Vocabulary, ids: Integers) -> Flags:
        """For each of these symbol ids, in an array of any shape, whether it is hidden."""
        return self.in_any(vocabulary.symbols)[ids]

    def shown(self, ngrams: NgramCounts, ids: Integers) -> Integers:
        """Those of the n-gram ids that have no hidden word."""
        return ids[~self.flags(ngrams.vocabulary, ngrams.symbols(ids)).any(axis=1)] if self else ids


def find_hidden(
    texts: Sequence[tuple[Input, Recipe]],
    options: Mapping[str, Any],
    recipe: Recipe,
    log: RunLog,
    max_bytes: int,
) -> HiddenWords:
    """`texts` has each `Input` with its recipe. With a saved model there is none but `recipe`."""
    listed: set[str] = set()
    if stoplist := options.get("stoplist"):
        log.input_paths.append(Path(stoplist).expanduser())
        listed |= listed_words(
            _read_stoplist(stoplist, max_bytes), texts[0][1] if texts else recipe
        )
    if options.get("no_stopwords"):
        for name, own in [(text.name, own) for text, own in texts] or [("the model", recipe)]:
            if not (words := _function_words(own)):
                raise InputError(_no_list_message(name, own))
            listed |= words
    finder = NameFinder()
    for text, own in texts if options.get("no_names") else ():
        rules = cast("Language | None", own.rules)
        by_capitals, has_evidence = not (rules and rules.capitalises_nouns), False
        preparation = Preparation(replace(own, tagged=True), text.reading.split)
        for work in prepared_works(text, preparation, [], ""):
            has_evidence |= finder.add(work, by_capitals=by_capitals)
        if not has_evidence:
            log.warnings.append(
                f"--no-names cannot tell the names of {text.name} by their capitals. Give a "
                "tagged file, or list them in a --stoplist."
            )
    if options.get("no_names") and not texts:
        raise UsageError("--no-names needs the text, which a saved model lacks. Use --stoplist.")
    function_words = set[str]().union(*(_function_words(own) for _, own in texts))
    return HiddenWords(frozenset(listed), frozenset(finder.names(function_words)))


def _function_words(recipe: Recipe) -> set[str]:
    rules = cast("Language | None", recipe.rules)
    return listed_words(rules.function_words(), recipe) if rules and rules.function_words else set()


def _no_list_message(name: str, recipe: Recipe) -> str:
    if recipe.rules:
        return f"--no-stopwords has no list for {recipe.rules.summary}. Give one with --stoplist."
    return f"--no-stopwords needs the language of {name}. Name it with --language."


def listed_words(words: Iterable[str], recipe: Recipe) -> set[str]:
    """Spell a list's words as the text's words are spelt."""
    words = list(words)
    if recipe.no_punctuation:
        words += [word.replace("'", "") for word in words]
    spelling = replace(recipe, raw=False, keep_case=False)
    return set(filter(None, prepared_strings(words, spelling))) if words else set()


def _read_stoplist(name: str, max_bytes: int) -> list[str]:
    """Read words that white space, commas or semicolons part. A # or | starts a comment."""
    with errors_with_path(printable_path(name)):
        text = decode(file_bytes(Path(name).expanduser(), max_bytes), suggest_flag=False).text
    return re.findall(r'[^\s,;"、，]+', re.sub(r"(?m)(?:^|\s)[#|].*", "", text))


class NameFinder:
    """Counts, for each word, the uses that show it to be a name, and those that could."""

    def __init__(self) -> None:
        self._as_name, self._uses = Counter[str](), Counter[str]()

    def add(self, work: PreparedWork, *, by_capitals: bool) -> bool:
        """Add a work. Return whether it gave any evidence."""
        text, tags = work.text(), work.tags()
        if tags and tags.has("universal"):
            is_name, counts = tags.matching(["PROPN"]), np.ones(len(text), bool)
        elif by_capitals:
            is_name, counts = _capitals(text, work.offset_map())
        else:
            return False
        symbols, ids = text.vocabulary.symbols, text.symbols
        for counter, flags in (self._as_name, is_name & counts), (self._uses, counts):
            sums = np.bincount(ids[flags], minlength=len(symbols)).tolist()
            counter.update(dict(filter(lambda pair: pair[1], zip(symbols, sums, strict=True))))
        return bool(is_name.any() or tags)

    def names(self, function_words: set[str]) -> set[str]:
        """The words that are names nearly always, and their possessives. English "I" is not one."""
        usual = (w for w, count in self._as_name.items() if count >= _NEARLY_ALWAYS * self._uses[w])
        names = {
            w for w in usual if w.lower() not in function_words and not re.match("[iI]('|$)", w)
        }
        return names | {f"{name}'s" for name in names}


def _capitals(text: Text, offset_map: OffsetMap) -> tuple[Flags, Flags]:
    """For each word, whether it starts with a capital, and whether it stands in mid-sentence."""
    source = TokenSequence.of(offset_map.split.document.text + "\n")
    starts, is_capital = offset_map.starts, source.flags(r"\p{Lu}|\p{Lt}")
    # The last character before each word that is not a space or an underscore, as in _italics_.
    visible = np.flatnonzero(~source.flags(r"[^\S\n]|_"))
    before = visible[np.searchsorted(visible, starts) - 1]  # For the first word it is the final \n.
    is_elision = source.flags("['’]")[before] & source.flags(r"\p{Ll}")[before - 1]  # d'Artagnan
    in_sentence = source.flags(r"[\p{L}\p{M}\p{N},;]")[before] | is_elision & (before == starts - 1)
    is_title = look_up(matching(text.vocabulary.symbols, _TITLES), text.symbols)
    in_sentence |= previous(is_title) & source.flags(r"\.")[before]
    all_capitals = is_capital[starts] & is_capital[starts + 1]
    return is_capital[starts], in_sentence & ~all_capitals
